/* The rows of the view td_rank_queue. */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/snapmgr.h"

#include "engine/fleet/belief.h"
#include "engine/fleet/rank.h"
#include "pg/live/fleet_cache.h"
#include "pg/support/query.h"
#include "pg/support/result.h"
#include "pg/support/values.h"

typedef struct Waiting
{
	TdTime since;
	int listed; /* its place in the zone's list, which breaks ties */
	int taxi;
} Waiting;

static int
compare_waiting(const void *left, const void *right)
{
	const Waiting *a = left;
	const Waiting *b = right;

	return a->since != b->since ? (a->since < b->since ? -1 : 1) : a->listed - b->listed;
}

static void
list_rank(ReturnSetInfo *result, const TdScenario *scenario, const TdNamedFleet *named, int zone,
		  TdTime now)
{
	const TdFleet *fleet = named->fleet;
	const TdZoneTaxis *listed = &fleet->in_zone[zone];
	Waiting *queue = palloc(sizeof(Waiting) * listed->count);
	int count = 0;

	for (int i = 0; i < listed->count; i++)
	{
		int taxi = listed->items[i].taxi;

		if (td_stands_in_rank(&scenario->model, fleet, taxi, now) &&
			now < fleet->taxis[taxi].shift_end &&
			td_break_within(&fleet->taxis[taxi], now, now + 1) == NULL)
			queue[count++] = (Waiting){td_ranked_since(fleet, taxi), i, taxi};
	}
	td_sort(queue, count, sizeof(Waiting), compare_waiting);
	for (int i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		td_result_add(result,
					  (Datum[]){td_zone_id(scenario, zone), Int32GetDatum(i + 1),
								PointerGetDatum(named->ids[queue[i].taxi]),
								TimestampTzGetDatum(queue[i].since)},
					  (bool[]){false, false, false, queue[i].since == TD_ALWAYS});
	}
	pfree(queue);
}

PG_FUNCTION_INFO_V1(td_ranked_taxis);
Datum
td_ranked_taxis(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = td_result_begin(fcinfo);
	TdTime now = td_checked_instant(PG_GETARG_DATUM(0), "at");

	td_push_fresh_snapshot();

	TdScenario *scenario = td_scenario_open(fcinfo);
	const TdNamedFleet *named = td_fleet_cache_sync(scenario);

	PopActiveSnapshot();
	td_believe(&scenario->model, named->fleet, now, NULL);
	for (int zone = 0; zone < scenario->model.zones.count; zone++)
	{
		if (scenario->model.zones.items[zone].is_rank)
			list_rank(result, scenario, named, zone, now);
	}
	return (Datum) 0;
}
