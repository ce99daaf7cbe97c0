#include "postgres.h"

#include "miscadmin.h"

#include "pg/study/edges.h"
#include "pg/support/engine_env.h"
#include "pg/support/result.h"
#include "pg/support/values.h"

static int
node_argument(const TdNetwork *network, int64 id, const char *name)
{
	int node = td_network_find(network, id);

	if (node == TD_NO_NODE)
		ereport(WARNING, errmsg("%s " INT64_FORMAT " is not on any edge", name, id));
	return node;
}

PG_FUNCTION_INFO_V1(td_route);
Datum
td_route(PG_FUNCTION_ARGS)
{
	td_require(PG_ARGISNULL(0), "edges");
	td_require(PG_ARGISNULL(1), "source");
	td_require(PG_ARGISNULL(2), "target");
	td_require(PG_ARGISNULL(3), "depart_at");

	TdTime depart_at = td_checked_instant(PG_GETARG_DATUM(3), "depart_at");
	ReturnSetInfo *result = td_result_begin(fcinfo);
	TdScenario *scenario = td_scenario_load_speeds(fcinfo);
	TdEnv env = td_env_in(CurrentMemoryContext);
	TdNetwork network = td_read_edges(&env, scenario, td_text_argument(fcinfo, 0), NULL);
	int source = node_argument(&network, PG_GETARG_INT64(1), "source");
	int target = node_argument(&network, PG_GETARG_INT64(2), "target");
	bool *is_target = TD_NEW(&env, bool, network.node_ids.count);
	TD_LIST(const TdArc *) backward = {0};

	if (source == TD_NO_NODE || target == TD_NO_NODE)
		return (Datum) 0;
	is_target[target] = true;
	td_network_search(&network, &scenario->model.clock, source, depart_at, is_target, 1);
	for (int node = target; node != source && network.arrivals[node] != TD_NEVER;)
	{
		const TdArc *arc = &network.arcs.items[network.reached_by[node]];

		*TD_APPEND(&env, backward) = arc;
		node = arc->tail;
	}
	for (int seq = 1; seq <= backward.count; seq++)
	{
		const TdArc *arc = backward.items[backward.count - seq];
		Datum values[] = {Int32GetDatum(seq),
						  Int64GetDatum(arc->edge),
						  Int64GetDatum(network.node_ids.items[arc->tail]),
						  Int64GetDatum(network.node_ids.items[arc->head]),
						  TimestampTzGetDatum(network.arrivals[arc->tail]),
						  TimestampTzGetDatum(network.arrivals[arc->head])};
		bool nulls[lengthof(values)] = {0};

		CHECK_FOR_INTERRUPTS();
		td_result_add(result, values, nulls);
	}
	return (Datum) 0;
}
