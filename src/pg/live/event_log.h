/* Writing td_event. It goes with td_trip, and needs no grant of its own. */
#ifndef TD_PG_EVENT_LOG_H
#define TD_PG_EVENT_LOG_H

#include "fmgr.h"

#include "engine/fleet/job.h"

#define TD_EVENT_FIELDS                                                                            \
	"request_id, taxi_id, status, reason, origin, destination, depart_at, pickup_at, dropoff_at,"  \
	" answer_by, origin_lon, origin_lat, destination_lon, destination_lat"

typedef enum TdEventField
{
	TD_EVENT_REQUEST_ID,
	TD_EVENT_TAXI_ID,
	TD_EVENT_STATUS,
	TD_EVENT_REASON,
	TD_EVENT_ORIGIN,
	TD_EVENT_DESTINATION,
	TD_EVENT_DEPART_AT,
	TD_EVENT_PICKUP_AT,
	TD_EVENT_DROPOFF_AT,
	TD_EVENT_ANSWER_BY,
	TD_EVENT_ORIGIN_LON,
	TD_EVENT_ORIGIN_LAT,
	TD_EVENT_DESTINATION_LON,
	TD_EVENT_DESTINATION_LAT,
	TD_EVENT_FIELD_COUNT
} TdEventField;

/* A scenario that keeps events. */
typedef struct TdFeed
{
	Datum scenario;
	char *notify_channel; /* NULL: none */
	TdTime slip_threshold;
} TdFeed;

extern const TdFeed *td_find_feed(FunctionCallInfo fcinfo, Datum scenario);
extern void td_log_event(const TdFeed *feed, const char *kind, const NullableDatum *fields);
extern bool td_read_last_event(const TdFeed *feed, NullableDatum *fields);

#endif
