#include "postgres.h"

#include "catalog/pg_type.h"

#include "pg/model/habits_load.h"
#include "pg/support/catalog.h"
#include "pg/support/query.h"
#include "pg/support/values.h"

static TdIdleHabit
idle_habit_of(Datum value)
{
	const text *name = DatumGetTextPP(value);

	if (td_text_is(name, "drift"))
		return TD_IDLE_DRIFT;
	if (td_text_is(name, "rank"))
		return TD_IDLE_RANK;
	if (!td_text_is(name, "stay"))
		td_out_of_range("td_scenario.idle_drivers", text_to_cstring(name));
	return TD_IDLE_STAY;
}

/* A day's hours are repeated through the week. */
static const double *
shares_at_work(const TdEnv *env, Datum array)
{
	const char *column = "td_scenario.fleet_by_hour";
	TdElements given = td_elements(array, column, TD_HOURS_A_WEEK);
	double *shares = TD_NEW(env, double, TD_HOURS_A_WEEK);

	if (given.count != 24 && given.count != TD_HOURS_A_WEEK)
		td_out_of_range(column, psprintf("%d elements", given.count));
	for (int hour = 0; hour < TD_HOURS_A_WEEK; hour++)
	{
		if (given.nulls[hour % given.count])
			td_out_of_range(column, "NULL");
		shares[hour] = td_number_within(given.values[hour % given.count], 0, 1, column);
	}
	return shares;
}

static void
read_habits(void *state, const Datum *values, const bool *nulls)
{
	TdScenario *scenario = state;
	TdHabits *habits = &scenario->model.habits;

	if (!nulls[0])
		habits->patience =
			td_duration_within(values[0], TD_SECOND, TD_DAY, "td_scenario.rider_patience");
	habits->no_show_share = td_number_within(values[1], 0, 1, "td_scenario.no_show_share");
	habits->no_show_wait = td_duration_within(values[2], 0, TD_HOUR, "td_scenario.no_show_wait");
	habits->decline_share = td_number_within(values[3], 0, 1, "td_scenario.decline_share");
	habits->idle_habit = idle_habit_of(values[4]);
	habits->idle_after = td_duration_within(values[5], TD_SECOND, TD_DAY, "td_scenario.idle_after");
	if (!nulls[6])
		habits->at_work = shares_at_work(&scenario->model.env, values[6]);
	scenario->warm_up = td_duration_within(values[7], 0, 360 * TD_DAY, "td_scenario.warm_up");
	habits->shared_share = td_number_within(values[8], 0, 1, "td_scenario.shared_share");
}

void
td_load_habits(TdScenario *scenario)
{
	static TdQuery habits = {
		"SELECT @{rider_patience, no_show_share, no_show_wait, decline_share, idle_drivers,"
		" idle_after, fleet_by_hour, warm_up, shared_share FROM @.td_scenario WHERE scenario" EQ
		"$1|WHERE false}",
		{TEXTOID}};

	(void) td_query(&habits, &scenario->name_datum, NULL, read_habits, scenario);
}
