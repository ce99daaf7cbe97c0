/* The frame of any call that reports or corrects one step of one trip. */
#ifndef TD_PG_TRIP_STEP_H
#define TD_PG_TRIP_STEP_H

#include "pg/live/trip_writes.h"

typedef enum TdStep
{
	TD_STEP_ACCEPTED,
	TD_STEP_DECLINED,
	TD_STEP_ARRIVED,
	TD_STEP_PICKED_UP,
	TD_STEP_STOPPED,
	TD_STEP_COMPLETED,
	TD_STEP_NO_SHOW,
	TD_STEP_CANCELLED /* the only one that is not a driver's */
} TdStep;

/* A row of td_trip, as far as it tells whether a step is new, repeated or impossible. */
typedef struct TdTripState
{
	TdStatus status;
	const char *status_name;
	text *taxi_id; /* NULL if it has none */
	ItemPointerData row;
	int64 end_zone_id;
	TdPlace end_point;
	bool is_accepted;
	bool has_arrived;
	bool is_no_show;
	bool is_declined; /* by the driver who reports */
} TdTripState;

typedef struct TdReport
{
	FunctionCallInfo fcinfo;
	ReturnSetInfo *result;
	bool returns_trip; /* a whole row of td_trip, in place of a td_assignment */
	TdEnv env;
	const char *verb; /* for errors: cannot <verb> request "x" */
	TdStep step;
	const char *id;
	const text *driver; /* NULL for the office */
	TdTime at;
	NullableDatum zone_id; /* of a drop-off */
	TdPlace point;		   /* optional, and without its zone */

	/* Whether `trip` has the step already. It raises an error if the step is impossible. */
	bool (*is_repeat)(const struct TdReport *report);
	TdTripState trip;
} TdReport;

/* A locked trip with the other open jobs of its taxi. Its parts point at each other. */
typedef struct TdHeldTrip
{
	TdOpenTrips open;
	int taxi; /* TD_NO_TAXI if the trip has none, or that has left the fleet */
	TdOpenTrip *trip;
	TdPlan plan; /* of the open jobs */
} TdHeldTrip;

typedef void (*TdStepTaker)(TdReport *report, TdHeldTrip *held);

extern TdReport td_report_begin(FunctionCallInfo fcinfo, const char *function);
extern TdStep td_step_argument(FunctionCallInfo fcinfo, int number);
extern TdPlace td_point_arguments(FunctionCallInfo fcinfo, int first);
extern bool td_has_step(const TdTripState *trip, TdStep step);
extern bool td_find_trip(TdReport *report, const TdScenario *scenario);
extern TdOpenTrip *td_reported_trip(const TdReport *report, const TdOpenTrips *open);
extern void td_take_step(TdReport *report, TdStepTaker take);
extern TdTaxi td_taxi_as_recorded(const TdHeldTrip *held);
extern void td_forget_other_arrivals(TdHeldTrip *held);
extern TdPlace td_end_of_ride(const TdReport *report, const TdHeldTrip *held, TdPlace or_else);
extern void td_write_step(TdReport *report, TdHeldTrip *held, TdTaxi end, bool is_at_pickup);
extern void td_return_trip(const TdReport *report);

#endif
