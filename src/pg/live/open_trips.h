/* Open rows of td_trip as the engine's jobs. */
#ifndef TD_PG_OPEN_TRIPS_H
#define TD_PG_OPEN_TRIPS_H

#include "funcapi.h"

#include "pg/live/request.h"

/* A job's label. */
typedef struct TdOpenTrip
{
	TdJob job;
	TdJob as_read; /* with stages of its own */
	text *request_id;
	text *taxi_id; /* as read; the taxi may have left the fleet since */
	ItemPointerData row;
	int dropoff_zone;
	TdPlace dropoff_point; /* optional: where a completed ride ended */

	/* What the driver has said; TD_NEVER if nothing. They lapse when the job changes its taxi. */
	TdTime accepted_at;
	TdTime arrived_at;
	TdTime stopped_at;	 /* at the last stop on the way that it has reached */
	TdTime overtaken_at; /* as read; the job's own tells only of this call */
	text *pinned_to;	 /* as read, or NULL; a taxi that has left the fleet pins nothing */
	Datum declined_by;	 /* as read, or 0 */
	bool is_touched;	 /* it is to be written, even if the job is as read */
} TdOpenTrip;

typedef struct TdTaxiChange
{
	int taxi;
	TdPlace place;
	TdTime free_at;
	NullableDatum pickup_at; /* that the driver has just reported */
} TdTaxiChange;

/*
 * Whoever changes a trip that has a taxi must lock and update the taxi's row. So if that row can
 * be locked as a snapshot shows it, the snapshot also shows the taxi's trips as they are.
 */
typedef struct TdOpenTrips
{
	TdEnv env;
	TdScenario *scenario;
	TdNamedFleet *named;
	TdTime now; /* of the call: a job that gets a new taxi is offered from then */
	TdJobs jobs;
	TD_LIST(TdTaxiChange) taxis;
} TdOpenTrips;

/* Which of a taxi's assigned trips are still open, though by their plan they are over. */
typedef enum TdLateTrips
{
	TD_LATE_NONE,
	TD_LATE_OVERDUE, /* all */
	TD_LATE_IN_SILENCE
} TdLateTrips;

extern TdLateTrips td_late_trips_of(const TdFleet *fleet, int taxi, TdTime at);
extern TdOpenTrips td_open_trips(TdScenario *scenario, TdTime now);
extern void td_read_trips_open_at(TdOpenTrips *open, TdTime at);
extern void td_read_trips_of_taxi(TdOpenTrips *open, int taxi, TdTime ending_after);
extern void td_read_trips_of_taxi_open_at(TdOpenTrips *open, int taxi, TdTime at);
extern void td_read_waiting_trips(TdOpenTrips *open);
extern void td_read_trips_by_id(TdOpenTrips *open, Datum request_ids);
extern void td_number_trips(TdOpenTrips *open, int first);

#endif
