/* Taking jobs from a taxi within a trigger. The statement's td_dispatch_released hands them on. */
#ifndef TD_PG_RELEASE_H
#define TD_PG_RELEASE_H

/*
 * The present, over some rows of td_trip. If they are from another time than the clock's, as in a
 * rehearsal, theirs counts.
 */
#define TD_PRESENT_OF_TRIPS                                                                        \
	"greatest(pg_catalog.max(requested_at), CASE WHEN CURRENT_TIMESTAMP OPERATOR(pg_catalog.<)"    \
	" (pg_catalog.max(dropoff_at) OPERATOR(pg_catalog.+) INTERVAL '24 hours')"                     \
	" THEN CURRENT_TIMESTAMP END)"

extern void td_release_for_break(Datum scenario, Datum taxi_id, Datum during);

#endif
