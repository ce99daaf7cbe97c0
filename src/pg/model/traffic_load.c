/* Reads td_traffic, which changes often, into a scenario that stays loaded. */
#include "postgres.h"

#include "utils/memutils.h"

#include "pg/model/row_limits.h"
#include "pg/model/scenario.h"
#include "pg/support/engine_env.h"
#include "pg/support/query.h"
#include "pg/support/values.h"

typedef struct Loader
{
	const TdScenario *scenario;
	TdEnv env;
	TdTrafficRows rows;
} Loader;

static void
read_row(void *state, const Datum *values, const bool *nulls)
{
	Loader *loader = state;
	int ends[2];

	for (int i = 0; i < 2; i++)
	{
		ends[i] =
			nulls[i] ? TD_ANY_ZONE : td_zone_of_row(loader->scenario, values[i], TD_REL_TRAFFIC);
		if (!nulls[i] && ends[i] == TD_NO_ZONE)
			return;
	}

	TdTrafficRow row = {
		ends[0],
		ends[1],
		nulls[2] ? TD_ALWAYS : td_clamped_instant(values[2]),
		nulls[3] ? TD_NEVER : td_clamped_instant(values[3]),
		td_number_within(values[4], 0.01, 10, "td_traffic.speed_factor"),
	};

	*TD_APPEND(&loader->env, loader->rows) = row;
}

/* Under the active snapshot. After an error the scenario keeps the traffic that it had. */
void
td_scenario_load_traffic(TdScenario *scenario)
{
	static TdQuery query = {
		"SELECT origin, destination, pg_catalog.lower(during), pg_catalog.upper(during), speed_factor"
		" FROM @.td_traffic WHERE NOT pg_catalog.isempty(during) AND scenario" EQ "$1",
		{TEXTOID}};
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "taxidispatch traffic", ALLOCSET_SMALL_SIZES);
	Loader loader = {scenario, td_env_in(context)};

	td_check_row_limit(scenario->name_datum, TD_REL_TRAFFIC);
	td_query(&query, &scenario->name_datum, NULL, read_row, &loader);
	td_travel_set_traffic(&scenario->model.travel,
						  td_traffic_build(&loader.env, scenario->model.zones.count, &loader.rows));
	td_free(&loader.env, loader.rows.items);
	MemoryContextSetParent(context, scenario->context);
	if (scenario->traffic_context != NULL)
		MemoryContextDelete(scenario->traffic_context);
	scenario->traffic_context = context;
}
