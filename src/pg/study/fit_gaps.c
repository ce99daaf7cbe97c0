#include "postgres.h"

#include "utils/snapmgr.h"

#include "pg/study/fit_gaps.h"
#include "pg/support/query.h"

typedef struct Routes
{
	const TdZones *zones;
	bool *is_timed; /* by origin and destination */
} Routes;

static void
read_route(void *state, const Datum *values, const bool *nulls)
{
	const Routes *routes = state;
	int origin = td_zone_number(routes->zones, DatumGetInt64(values[0]));
	int destination = td_zone_number(routes->zones, DatumGetInt64(values[1]));

	if (origin != TD_NO_ZONE && destination != TD_NO_ZONE)
		routes->is_timed[origin * routes->zones->count + destination] = true;
}

/* It reads the tables and not the model, which may not load while a city is half built. */
TdGaps
td_find_gaps(Datum scenario, const TdRecords *calls)
{
	static TdQuery query = {"SELECT origin, destination FROM @.td_od WHERE scenario" EQ
							"$1 UNION ALL"
							" SELECT origin, destination FROM @.td_od_time WHERE scenario" EQ "$1",
							{TEXTOID}};
	int zones = calls->zones.count;
	Routes routes = {&calls->zones, palloc0(sizeof(bool) * zones * zones)};
	TdGaps gaps = {0};
	int most = 0;

	td_push_fresh_snapshot();
	td_query(&query, &scenario, NULL, read_route, &routes);
	PopActiveSnapshot();
	for (int start = 0, end = 0; start < calls->trips.count; start = end)
	{
		const TdRecord *call = &calls->trips.items[start];

		while (end < calls->trips.count && td_same_pair(call, &calls->trips.items[end]))
			end++;
		gaps.pairs_called++;
		if (routes.is_timed[call->origin * zones + call->destination])
			continue;
		gaps.pairs++;
		gaps.calls += end - start;
		if (end - start > most)
		{
			most = end - start;
			gaps.busiest = call;
		}
	}
	return gaps;
}

void
td_warn_of_gaps(const TdGaps *gaps, const TdRecords *calls)
{
	if (gaps->pairs == 0)
		return;
	ereport(
		WARNING,
		errmsg("%d of the %d requests are between zones that have no travel time", gaps->calls,
			   calls->trips.count),
		errdetail(
			"The busiest such pair is from zone %lld to zone %lld. A simulation rejects such requests as no_route.",
			(long long) calls->zones.items[gaps->busiest->origin].id,
			(long long) calls->zones.items[gaps->busiest->destination].id),
		errhint(
			"Load a matrix into td_od_time, fill td_od and td_speed, or run td_build_travel_times. The demand need not be fitted again."));
}
