/* The stops that remain when a trigger takes trips out of a plan in which rides overlap. */
#ifndef TD_PG_GAPS_H
#define TD_PG_GAPS_H

#include "pg/live/free_at.h"
#include "pg/support/query.h"

#define TD_TRIPS_WITH_STATUS(columns, taxi, status)                                                \
	"SELECT " columns " FROM @.td_trip WHERE scenario" EQ "$1 AND taxi_id" EQ taxi                 \
	" AND status" EQ status

/* A taxi's open trips in scenario $1. Given a list of statuses, the planner may walk all the
 * scenario's. */
#define TD_FROM_TRIPS_OF(taxi, columns)                                                            \
	" FROM (" TD_TRIPS_WITH_STATUS(                                                                \
		columns, taxi, "'assigned'") " UNION ALL " TD_TRIPS_WITH_STATUS(columns, taxi,             \
																		"'picked_up'") ") AS trip"

/*
 * Closes each taxi's first gap in scenario $1 at time $2. `lost` has a row for each lost trip: its
 * taxi, when, from when and where that was to set off, and the stage of its next stop or NULL.
 */
#define TD_CLOSE_GAPS(lost)                                                                           \
	"SELECT @._td_close_gap(taxi_id, zone_id, lon, lat, free_at, since, $2, $1)"                      \
	" FROM (SELECT DISTINCT ON (taxi_id) taxi_id, coalesce(set_off_at, since) AS since,"              \
	" CASE WHEN set_off_at OPERATOR(pg_catalog.>) since THEN set_off_at ELSE free_at END AS free_at," \
	" coalesce(from_zone, zone_id) AS zone_id,"                                                       \
	" CASE WHEN from_zone IS NULL THEN lon ELSE from_lon END AS lon,"                                 \
	" CASE WHEN from_zone IS NULL THEN lat ELSE from_lat END AS lat"                                  \
	" FROM (" lost ") AS lost (taxi_id, since, free_at, zone_id, lon, lat, stage),"                   \
	" pg_catalog.jsonb_to_record(stage) AS drive (from_zone bigint, from_lon double precision,"       \
	" from_lat double precision, set_off_at timestamp with time zone)"                                \
	" ORDER BY 1, 2, 3 NULLS FIRST) AS gap"

extern void td_find_end_after(Datum scenario, Datum taxi_id, Datum after, TdFreeAt *end);
extern void td_try_to_close_gaps(TdQuery *query, const Datum *values, const bool *nulls);

#endif
