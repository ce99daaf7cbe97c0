/* How much of a fleet's time is lost standing where rides end and few begin. */
#ifndef TD_STRANDED_H
#define TD_STRANDED_H

#include "engine/fleet/fleet.h"

typedef struct TdZoneFlow
{
	int64_t pickups;
	int64_t dropoffs;
	double standing; /* of taxis, beyond each one's `grace` */
} TdZoneFlow;

typedef struct TdFlows
{
	TdZoneFlow *zones;
	TdTime grace;
	TdTime start_at;
	TdTime end_at; /* the last request so far */
} TdFlows;

extern double td_stranded_share(TdFlows *flows, const TdFleet *fleet);

static inline void
td_note_flow(TdFlows *flows, const TdJob *job)
{
	flows->end_at = job->request.requested_at;
	if (!td_is_planned(job))
		return;
	flows->zones[job->request.origin.zone].pickups++;
	flows->zones[job->request.destination.zone].dropoffs++;
	flows->zones[job->taxi_place.zone].standing +=
		(double) TD_MAX(0, TD_MIN(job->idle, job->depart_at - flows->start_at) - flows->grace);
}

#endif
