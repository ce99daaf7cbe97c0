/* The tours of all the busy taxis, kept from one shared request to the next. */
#ifndef TD_POOL_H
#define TD_POOL_H

#include "engine/dispatch/draft.h"

/* A place that a taxi passes, and a time before which it does not leave it. */
typedef struct TdWaypoint
{
	TdTime at;
	int zone;
} TdWaypoint;

/* What a search needs to rule a taxi out, kept apart from its draft so that it is quick to read. */
typedef struct TdItinerary
{
	TD_LIST(TdWaypoint) waypoints; /* none if the taxi has no job */
	TdWaypoint start;			   /* it counts until `at` */
	int turn_zone;				   /* TD_NO_ZONE unless it can turn */
	bool is_on_points;
	TdTime turn_step; /* for which that was worked out, and from which ping */
	TdTime turn_ping_at;
	TdTime opened_at;
} TdItinerary;

typedef struct TdPool
{
	TdDraft *drafts; /* for each taxi */
	TdItinerary *itineraries;
	float *radii_km; /* for each zone: no waypoint lies further from its centre */
	bool has_points;
	bool is_carried; /* by a live host, whose decisions must not depend on its earlier calls */
} TdPool;

extern TdPool *td_pool_of(TdTick *tick);
extern const TdDraft *td_pool_draft(TdTick *tick, int taxi);
extern void td_pool_forget_past(TdTick *tick);
extern void td_pool_close(TdTick *tick);

#endif
