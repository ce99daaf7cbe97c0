/* The composite types td_request and td_assignment. */
#ifndef TD_PG_REQUEST_H
#define TD_PG_REQUEST_H

#include "engine/dispatch/tick_state.h"
#include "pg/live/named_fleet.h"
#include "pg/support/values.h"

typedef enum TdRequestField
{
	TD_REQUEST_ORIGIN,
	TD_REQUEST_DESTINATION,
	TD_REQUEST_REQUESTED_AT,
	TD_REQUEST_ID,
	TD_REQUEST_PICKUP_AFTER,
	TD_REQUEST_SEATS,
	TD_REQUEST_NEEDS,
	TD_REQUEST_FIELD_COUNT
} TdRequestField;

typedef struct TdRequestRow
{
	Datum values[TD_REQUEST_FIELD_COUNT];
	bool nulls[TD_REQUEST_FIELD_COUNT];
} TdRequestRow;

/* These are also the first columns of td_trip. */
typedef enum TdAssignmentField
{
	TD_ASSIGNMENT_REQUEST_ID,
	TD_ASSIGNMENT_STATUS,
	TD_ASSIGNMENT_REASON,
	TD_ASSIGNMENT_TAXI_ID,
	TD_ASSIGNMENT_ORIGIN,
	TD_ASSIGNMENT_DESTINATION,
	TD_ASSIGNMENT_REQUESTED_AT,
	TD_ASSIGNMENT_TAXI_ZONE,
	TD_ASSIGNMENT_DEPART_AT,
	TD_ASSIGNMENT_PICKUP_AT,
	TD_ASSIGNMENT_DROPOFF_AT,
	TD_ASSIGNMENT_WAIT,
	TD_ASSIGNMENT_IDLE,
	TD_ASSIGNMENT_FIELD_COUNT
} TdAssignmentField;

#define TD_ASSIGNMENT_COLUMNS                                                                      \
	"request_id, status, reason, taxi_id, origin, destination, requested_at, taxi_zone, "          \
	"depart_at, pickup_at, dropoff_at, wait, idle"

/* Its values point into itself, so it must not be copied. */
typedef struct TdAssignmentRow
{
	Datum values[TD_ASSIGNMENT_FIELD_COUNT];
	bool nulls[TD_ASSIGNMENT_FIELD_COUNT];
	Interval wait;
	Interval idle;
	TdPlace ends[2]; /* the origin and the destination, whose points a notification has */
} TdAssignmentRow;

extern TdRequestRow td_request_argument(FunctionCallInfo fcinfo, int argument);
extern TdRequest td_request_terms(const TdEnv *env, const Datum *values, const bool *nulls);
extern TdRequest td_request_from_row(const TdEnv *env, const TdScenario *scenario,
									 const Datum *values, const bool *nulls);
extern void td_fill_assignment(TdAssignmentRow *row, const TdScenario *scenario, const TdJob *job,
							   Datum request_id, const text *taxi_id);
extern void td_fill_move(TdAssignmentRow *row, const TdScenario *scenario, const TdMove *move,
						 const text *taxi_id);
extern const char *td_explain_reason(TdReason reason);
extern TdStatus td_status_named(Datum name);

#endif
