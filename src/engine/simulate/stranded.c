#include "engine/simulate/stranded.h"

/* At least twice as many rides end there as begin, and that is three deviations beyond chance. */
static bool
is_dead_end(const TdZoneFlow *flow)
{
	return flow->dropoffs >= 2 * flow->pickups &&
		   (double) (flow->dropoffs - flow->pickups) >
			   3 * sqrt((double) (flow->dropoffs + flow->pickups));
}

/* Once, with the fleet as the run has left it. */
double
td_stranded_share(TdFlows *flows, const TdFleet *fleet)
{
	double stranded = 0;

	for (const TdTaxi *taxi = fleet->taxis; taxi < fleet->taxis + fleet->count; taxi++)
	{
		TdTime stood =
			TD_MIN(flows->end_at, taxi->shift_end) - TD_MAX(td_ready_at(taxi), flows->start_at);

		if (taxi->on_duty)
			flows->zones[taxi->place.zone].standing += (double) TD_MAX(0, stood - flows->grace);
	}
	for (int zone = 0; zone < fleet->zone_count; zone++)
		stranded += is_dead_end(&flows->zones[zone]) ? flows->zones[zone].standing : 0;
	return stranded /
		   TD_MAX(1, (double) fleet->on_duty_count * (double) (flows->end_at - flows->start_at));
}
