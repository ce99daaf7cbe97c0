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

typedef struct GivenNode
{
	bool has_row;
	bool has_node;
	int64 id;
} GivenNode;

/* The zones of `zone_nodes`. */
typedef struct ZoneNodes
{
	const TdScenario *scenario;
	GivenNode *given; /* for each of the scenario's zones */
	int count;

	/* In the order of the zones' ids, once the network is known. */
	Datum *zone_ids;
	int *nodes;
} ZoneNodes;

static void
read_zone_node(void *state, const Datum *values, const bool *nulls)
{
	ZoneNodes *zones = state;

	td_require(nulls[0], "zone_id");

	GivenNode *given = &zones->given[td_zone_argument(zones->scenario, values[0], "zone_id")];

	if (given->has_row)
		ereport(ERROR, errcode(ERRCODE_UNIQUE_VIOLATION),
				errmsg("the zone_nodes query gives zone " INT64_FORMAT " more than once",
					   DatumGetInt64(values[0])),
				errhint("Give one node for each zone."));
	*given = (GivenNode){true, !nulls[1], DatumGetInt64(values[1])};
	zones->count++;
}

static ZoneNodes
read_zone_nodes(const TdEnv *env, const TdScenario *scenario, const char *sql)
{
	static const TdColumn columns[] = {{"zone_id", INT8OID, true},
									   {"node", INT8OID, true, .preferred_name = "node_id"}};
	static const TdUserQuery query = {"zone_nodes", columns, lengthof(columns)};
	ZoneNodes zones = {scenario, TD_NEW(env, GivenNode, scenario->model.zones.count)};

	td_read_sql(td_user_sql(&query, sql, scenario->time_zone, NULL), read_zone_node, &zones);
	return zones;
}

static void
find_nodes(ZoneNodes *zones, const TdNetwork *network)
{
	zones->zone_ids = TD_NEW(network->env, Datum, zones->count);
	zones->nodes = TD_NEW(network->env, int, zones->count);
	for (int zone = 0, found = 0; found < zones->count; zone++)
	{
		GivenNode given = zones->given[zone];

		if (!given.has_row)
			continue;
		zones->zone_ids[found] = td_zone_id(zones->scenario, zone);
		zones->nodes[found] = given.has_node ? td_network_find(network, given.id) : TD_NO_NODE;
		if (zones->nodes[found] == TD_NO_NODE)
			ereport(WARNING, errmsg("zone " INT64_FORMAT
									" gets no travel times: its node is not on any edge",
									DatumGetInt64(zones->zone_ids[found])));
		found++;
	}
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

/*
 * Counts the rows without writing any, until they pass the limit or the other origins cannot take
 * them past it. On a large network that is slow, so a warning says early what is likely.
 */
static void
check_row_count(const ZoneNodes *zones, TdMatrix *matrix)
{
	TdProgress progress = td_progress("td_build_travel_times", zones->count, "origins' counts");
	int64 most_an_origin = (int64) zones->count * td_most_matrix_rows(matrix);
	TdCurveRows rows = {0};
	int64 total = 0;
	bool has_warned = false;

	for (int origin = 0; total + (zones->count - origin) * most_an_origin > TD_MAX_TIMETABLE_ROWS;
		 origin++, td_progress_step(&progress))
	{
		if (zones->nodes[origin] == TD_NO_NODE)
			continue;
		td_matrix_search(matrix, origin);
		for (int destination = 0; destination < zones->count; destination++)
		{
			td_matrix_rows(matrix, destination, &rows);
			total += rows.count;
		}
		if (total > TD_MAX_TIMETABLE_ROWS)
			ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
					errmsg("%d zones at this step would make more than %d rows", zones->count,
						   TD_MAX_TIMETABLE_ROWS),
					errhint("Use a longer step, or fewer zones."));

		int64 likely = total * zones->count / (origin + 1);

		if (likely > TD_MAX_TIMETABLE_ROWS && !has_warned)
			ereport(
				WARNING,
				errmsg("%d zones at this step are likely to make about " INT64_FORMAT
					   " rows, and the limit is %d",
					   zones->count, likely, TD_MAX_TIMETABLE_ROWS),
				errhint(
					"The count goes on. To save time, cancel it, and use a longer step or fewer zones."));
		has_warned |= likely > TD_MAX_TIMETABLE_ROWS;
	}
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

	ZoneNodes zones = read_zone_nodes(&env, scenario, td_text_argument(fcinfo, 1));
	TdNetwork network = td_read_edges(&env, scenario, td_text_argument(fcinfo, 0),
									  &(TdMatrixSize){zones.count, step});

	find_nodes(&zones, &network);

	const TdTravel *travel = &scenario->model.travel;
	TdMatrix matrix = td_matrix(&network, travel->profiles, travel->profile_count, zones.nodes,
								zones.count, step);

	PopActiveSnapshot();
	check_row_count(&zones, &matrix);
	delete_old_rows(&zones);
	PG_RETURN_INT64(store_matrix(&zones, &matrix));
}
