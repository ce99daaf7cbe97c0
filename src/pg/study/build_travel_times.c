#include "postgres.h"

#include "miscadmin.h"
#include "utils/date.h"
#include "utils/snapmgr.h"

#include "engine/road/matrix.h"
#include "pg/study/edges.h"
#include "pg/support/engine_env.h"
#include "pg/support/inserter.h"
#include "pg/support/progress.h"
#include "pg/support/row_security.h"
#include "pg/support/turn.h"
#include "pg/support/user_query.h"
#include "pg/support/values.h"

/* The zones of `zone_nodes`, in the order of their ids. */
typedef struct ZoneNodes
{
	const TdScenario *scenario;
	const TdNetwork *network;
	Datum *zone_ids;
	int *nodes;
	int count;
} ZoneNodes;

static void
read_zone_node(void *state, const Datum *values, const bool *nulls)
{
	ZoneNodes *zones = state;

	td_require(nulls[0], "zone_id");
	(void) td_zone_argument(zones->scenario, values[0], "zone_id");
	if (zones->count > 0 && zones->zone_ids[zones->count - 1] == values[0])
		ereport(ERROR, errcode(ERRCODE_UNIQUE_VIOLATION),
				errmsg("the zone_nodes query gives zone " INT64_FORMAT " more than once",
					   DatumGetInt64(values[0])),
				errhint("Give one node for each zone."));

	int node = nulls[1] ? TD_NO_NODE : td_network_find(zones->network, DatumGetInt64(values[1]));

	if (node == TD_NO_NODE)
		ereport(WARNING,
				errmsg("zone " INT64_FORMAT " gets no travel times: its node is not on any edge",
					   DatumGetInt64(values[0])));
	zones->zone_ids[zones->count] = values[0];
	zones->nodes[zones->count++] = node;
}

static ZoneNodes
read_zone_nodes(const TdScenario *scenario, const TdNetwork *network, const char *sql)
{
	static const TdColumn columns[] = {{"zone_id", INT8OID, true},
									   {"node", INT8OID, true, .preferred_name = "node_id"}};
	static const TdUserQuery query = {"zone_nodes", columns, lengthof(columns), "zone_id"};
	int most = scenario->model.zones.count;
	ZoneNodes zones = {scenario, network, TD_NEW(network->env, Datum, most),
					   TD_NEW(network->env, int, most)};

	td_read_sql(td_user_sql(&query, sql, scenario->time_zone, NULL), read_zone_node, &zones);
	return zones;
}

static TdTime
step_argument(FunctionCallInfo fcinfo)
{
	td_require(PG_ARGISNULL(2), "step");

	TdTime step = td_duration(PG_GETARG_DATUM(2));

	if (step < TD_MINUTE || step > TD_DAY)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("step is out of range: %s",
					   DatumGetCString(DirectFunctionCall1(interval_out, PG_GETARG_DATUM(2)))),
				errhint("Give an interval from 1 minute to 24 hours."));
	return step;
}

static void
delete_old_rows(const ZoneNodes *zones)
{
	static TdQuery query = {"DELETE FROM @.td_od_time WHERE scenario" EQ "$1 AND origin" EQ
							"ANY ($2) AND (destination" EQ "ANY ($2)) IS TRUE",
							{TEXTOID, INT8ARRAYOID},
							.writes = true};
	Datum values[] = {
		zones->scenario->name_datum,
		PointerGetDatum(construct_array(zones->zone_ids, zones->count, INT8OID, sizeof(int64),
										FLOAT8PASSBYVAL, TYPALIGN_DOUBLE))};

	td_query(&query, values, NULL, NULL, NULL);
}

static int64
store_matrix(const ZoneNodes *zones, TdMatrix *matrix)
{
	static TdQuery query = {
		"INSERT INTO @.td_od_time (scenario, origin, destination, days, time_of_day, travel_time)"
		" SELECT $1, * FROM unnest($2, $3, $4, $5, $6)",
		{TEXTOID, INT8ARRAYOID, INT8ARRAYOID, TEXTARRAYOID, TIMEARRAYOID, INTERVALARRAYOID},
		.writes = true};
	TdProgress progress = td_progress("td_build_travel_times", zones->count, "origins");
	TdInserter inserter = td_inserter_open(&query, 5, zones->scenario->name_datum);
	TdCurveRows rows = {0};
	int64 total = 0;

	for (int origin = 0; origin < zones->count; origin++, td_progress_step(&progress))
	{
		if (zones->nodes[origin] == TD_NO_NODE)
			continue;
		td_matrix_search(matrix, origin);
		for (int destination = 0; destination < zones->count; destination++)
		{
			td_matrix_rows(matrix, destination, &rows);
			total += rows.count;
			for (int i = 0; i < rows.count; i++)
				td_insert(&inserter,
						  (Datum[]){zones->zone_ids[origin], zones->zone_ids[destination],
									CStringGetTextDatum(td_days_names[rows.items[i].days]),
									TimeADTGetDatum(rows.items[i].time_of_day),
									td_interval((TdTime) rows.items[i].value)});
		}

		/* Judged by the origins so far, so that the refusal does not come after hours. */
		if (total >
			(int64) TD_MAX_TIMETABLE_ROWS / zones->count * Min(2 * (origin + 1), zones->count))
			ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
					errmsg("%d zones at this step would make more than %d rows", zones->count,
						   TD_MAX_TIMETABLE_ROWS),
					errhint("Use a longer step, or fewer zones."));
	}
	td_inserter_close(&inserter);
	return total;
}

PG_FUNCTION_INFO_V1(td_build_travel_times);
Datum
td_build_travel_times(PG_FUNCTION_ARGS)
{
	td_require(PG_ARGISNULL(0), "edges");
	td_require(PG_ARGISNULL(1), "zone_nodes");
	PreventCommandIfReadOnly("td_build_travel_times()");

	TdTime step = step_argument(fcinfo);
	TdEnv env = td_env_in(CurrentMemoryContext);

	td_take_turn(TD_TURN_TRAVEL_TIMES, td_scenario_name(fcinfo));
	td_push_fresh_snapshot();

	TdScenario *scenario = td_scenario_load_speeds(fcinfo);

	td_require_whole(scenario->name_datum, TD_TABLE(TD_REL_OD_TIME), ACL_DELETE);

	TdNetwork network = td_read_edges(&env, scenario, td_text_argument(fcinfo, 0));
	ZoneNodes zones = read_zone_nodes(scenario, &network, td_text_argument(fcinfo, 1));
	const TdTravel *travel = &scenario->model.travel;
	TdMatrix matrix = td_matrix(&network, travel->profiles, travel->profile_count, zones.nodes,
								zones.count, step);

	PopActiveSnapshot();
	delete_old_rows(&zones);
	PG_RETURN_INT64(store_matrix(&zones, &matrix));
}
