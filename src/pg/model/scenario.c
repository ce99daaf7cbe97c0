/* Looking up what a call or a row names in a loaded scenario. */
#include "postgres.h"

#include "pg/model/scenario.h"
#include "pg/support/values.h"

char *td_scenario_setting;

void
td_unknown_zone(const TdScenario *scenario, int64 id, const char *role)
{
	ereport(
		ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		errmsg("%s " INT64_FORMAT " is not a zone of scenario \"%s\"", role, id, scenario->name),
		errhint(
			"Use a zone_id from td_zone, or add this one there. To leave such rows out of a query, "
			"add a condition like: origin IN (SELECT zone_id FROM td_zone)."));
}

static void
warn_of(const TdScenario *scenario, TdRelation table, const char *unknown)
{
	ereport(WARNING, errcode(ERRCODE_FOREIGN_KEY_VIOLATION),
			errmsg("%s names %s, which scenario \"%s\" does not have", td_layout[table].name,
				   unknown, scenario->name),
			errdetail("Such rows are left out."),
			errhint("Add it, or correct the rows. td_check() lists all such problems."));
}

/* Warns once for each thing that a table names in vain, until the model is loaded again. */
void
td_leave_row_out(const TdScenario *scenario, TdRelation table, const char *unknown)
{
	const char **said = unconstify(TdScenario *, scenario)->unknown[table];

	for (int i = 0; i < TD_MOST_WARNINGS; i++)
	{
		if (said[i] == NULL)
		{
			said[i] = td_copy_text(&scenario->model.env, unknown);
			warn_of(scenario, table, unknown);
		}
		if (strcmp(said[i], unknown) == 0)
			return;
	}
}

/* For a model that another connection loaded. */
void
td_repeat_warnings(const TdScenario *scenario)
{
	for (int table = 0; table < TD_REL_TOKEN; table++)
	{
		for (int i = 0; i < TD_MOST_WARNINGS && scenario->unknown[table][i] != NULL; i++)
			warn_of(scenario, (TdRelation) table, scenario->unknown[table][i]);
	}
}

/* The number of a zone that a table's row names, or TD_NO_ZONE if the row is to be left out. */
int
td_zone_of_row(const TdScenario *scenario, Datum id, TdRelation table)
{
	int zone = td_zone_number(&scenario->model.zones, DatumGetInt64(id));
	char name[sizeof("zone ") + MAXINT8LEN];

	/* A city with no zones at all is not one with a bad row. */
	if (scenario->model.zones.count == 0)
		ereport(ERROR, errcode(ERRCODE_FOREIGN_KEY_VIOLATION),
				errmsg("%s names zone " INT64_FORMAT ", but scenario \"%s\" has no zones",
					   td_layout[table].name, DatumGetInt64(id), scenario->name),
				errhint("Add them to td_zone. td_check() lists all such problems."));
	if (zone == TD_NO_ZONE)
	{
		snprintf(name, sizeof(name), "zone " INT64_FORMAT, DatumGetInt64(id));
		td_leave_row_out(scenario, table, name);
	}
	return zone;
}

void
td_out_of_range(const char *column, const char *value)
{
	ereport(
		ERROR, errcode(ERRCODE_CHECK_VIOLATION),
		errmsg("%s is %s, which its CHECK constraint does not allow", column, value),
		errhint("The constraint has been dropped or changed. Correct the row, and put it back."));
}

/* The engine relies on the ranges of the tables' CHECK constraints, which a user can drop. */
double
td_number_within(Datum value, double least, double most, const char *column)
{
	double number = DatumGetFloat8(value);

	if (!(number >= least && number <= most))
		td_out_of_range(column, psprintf("%g", number));
	return number;
}

TdTime
td_duration_within(Datum value, TdTime least, TdTime most, const char *column)
{
	TdTime duration = td_duration(value);

	if (duration < least || duration > most)
		td_out_of_range(column, DatumGetCString(DirectFunctionCall1(interval_out, value)));
	return duration;
}

TdPolicy
td_policy_or_default(const TdScenario *scenario, const char *policy)
{
	return td_policy_parse(&scenario->model.env, policy != NULL ? policy : scenario->policy);
}

/* The profile's number, or -1. */
int
td_find_profile(const TdScenario *scenario, const text *name)
{
	return td_find_text(scenario->profile_names, scenario->model.travel.profile_count, name);
}
