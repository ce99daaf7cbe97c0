#include "postgres.h"

#include "utils/array.h"
#include "utils/snapmgr.h"

#include "engine/dispatch/tour_repair.h"
#include "pg/live/gaps.h"
#include "pg/live/points.h"
#include "pg/live/trip_writes.h"
#include "pg/live/try_query.h"
#include "pg/support/columns.h"
#include "pg/support/row_lock.h"

/* Of _td_close_gap. */
enum
{
	TAXI_ID,
	ZONE_ID,
	LON,
	FREE_AT = LON + 2,
	SET_OFF_AT,
	AT
};

#define FROM_OWN_TRIPS TD_FROM_TRIPS_OF("$2", "*")

static void
read_end(void *end, const Datum *values, const bool *nulls)
{
	*(TdFreeAt *) end = (TdFreeAt){
		{values[0], nulls[0]}, {values[1], nulls[1]}, {values[2], nulls[2]}, {values[3], nulls[3]}};
}

/* The end of the taxi's last open trip. It leaves `end` alone unless that is after this time. */
void
td_find_end_after(Datum scenario, Datum taxi_id, Datum after, TdFreeAt *end)
{
	static TdQuery query = {
		"SELECT destination, dropoff_at, destination_lon, destination_lat" FROM_OWN_TRIPS
		" WHERE dropoff_at OPERATOR(pg_catalog.>) $3 ORDER BY dropoff_at DESC, depart_at DESC LIMIT 1",
		{TEXTOID, TEXTOID, TIMESTAMPTZOID},
		.writes = true,
		.by_key = true,
		.as_owner = true};

	td_query(&query, (Datum[]){scenario, taxi_id, after}, NULL, read_end, end);
}

/* For a query of TD_CLOSE_GAPS. If that fails, the old times are late but in order. */
void
td_try_to_close_gaps(TdQuery *query, const Datum *values, const bool *nulls)
{
	td_try_query(query, values, nulls, "the other riders of a shared taxi keep their old times",
				 "Once that is corrected, the taxi's next report brings them up to date.");
}

static void
add_id(void *ids, const Datum *values, const bool *nulls)
{
	td_columns_add(ids, values, nulls);
}

/* By their ids, as the taxi may have left the fleet. */
static void
read_remaining(TdOpenTrips *open, Datum taxi_id, TdTime ending_after)
{
	static TdQuery query = {"SELECT request_id" FROM_OWN_TRIPS " WHERE status" EQ
							"'picked_up' OR dropoff_at OPERATOR(pg_catalog.>) $3",
							{TEXTOID, TEXTOID, TIMESTAMPTZOID},
							.by_key = true};
	TdColumns ids = td_columns(&(Oid){TEXTARRAYOID}, 1);
	Datum array;

	td_query(&query,
			 (Datum[]){open->scenario->name_datum, taxi_id, TimestampTzGetDatum(ending_after)},
			 NULL, add_id, &ids);
	td_columns_finish(&ids, &array);
	td_read_trips_by_id(open, array);
	td_sort_by_taxi(&open->jobs);
}

static TdGap
gap_argument(FunctionCallInfo fcinfo, const TdScenario *scenario)
{
	int zone = td_zone_argument(scenario, PG_GETARG_DATUM(ZONE_ID), "zone_id");

	return (TdGap){td_stored_place(zone, (Datum[]){PG_GETARG_DATUM(LON), PG_GETARG_DATUM(LON + 1)},
								   (bool[]){PG_ARGISNULL(LON), PG_ARGISNULL(LON + 1)}),
				   PG_ARGISNULL(FREE_AT) ? TD_ALWAYS : td_clamped_instant(PG_GETARG_DATUM(FREE_AT)),
				   td_checked_instant(PG_GETARG_DATUM(SET_OFF_AT), "set_off_at")};
}

/* A place or a time that an operator has given the taxi stands. */
static void
close_gap(TdOpenTrips *open, int taxi, const TdGap *gap)
{
	const TdFleet *fleet = open->named->fleet;
	const TdTrack *track = taxi != TD_NO_TAXI ? td_track_of(fleet, taxi) : NULL;
	TdTaxi row = taxi != TD_NO_TAXI ? fleet->taxis[taxi] : td_plain_taxi(gap->from, TD_ALWAYS);
	TdTaxiChange change = {taxi,
						   track != NULL ? track->place : row.place,
						   track != NULL ? track->free_at : row.free_at,
						   {.isnull = true}};
	TdPlan plan = {&open->env, &open->scenario->model};
	TdJob last = *open->jobs.items[0];

	for (int i = 1; i < open->jobs.count; i++)
		last = open->jobs.items[i]->dropoff_at >= last.dropoff_at ? *open->jobs.items[i] : last;
	(void) td_plan_load(&plan, &row, open->jobs.items, open->jobs.count);

	TdTaxi end = td_tour_close_gap(&plan, gap, track, open->now);

	if (td_is_same_place(&change.place, &last.request.destination) ||
		change.place.zone == TD_NO_ZONE)
		change.place = end.place;
	if (change.free_at == last.dropoff_at)
		change.free_at = end.free_at;
	if (taxi != TD_NO_TAXI)
		*TD_APPEND(&open->env, open->taxis) = change;
	td_write_trips(open);
}

PG_FUNCTION_INFO_V1(td_close_gap);
Datum
td_close_gap(PG_FUNCTION_ARGS)
{
	td_require(PG_ARGISNULL(TAXI_ID), "taxi_id");
	td_require(PG_ARGISNULL(ZONE_ID), "zone_id");
	td_require(PG_ARGISNULL(SET_OFF_AT), "set_off_at");
	td_require(PG_ARGISNULL(AT), "at");
	for (bool done = false; !done; PopActiveSnapshot())
	{
		TdObstacle obstacle = {0};

		td_push_fresh_snapshot();

		TdOpenTrips open = td_open_trips(td_scenario_open_live(fcinfo),
										 td_checked_instant(PG_GETARG_DATUM(AT), "at"));
		TdGap gap = gap_argument(fcinfo, open.scenario);
		int taxi = td_find_taxi(open.named, PG_GETARG_TEXT_PP(TAXI_ID));

		done = taxi == TD_NO_TAXI ||
			   td_try_lock(TD_REL_FLEET, open.named->rows[taxi], &obstacle) == TD_LOCKED;
		if (!done)
		{
			td_await(&obstacle);
			continue;
		}
		read_remaining(&open, PG_GETARG_DATUM(TAXI_ID), Min(gap.set_off_at, open.now));
		if (open.jobs.count > 0)
			close_gap(&open, taxi, &gap);
	}
	PG_RETURN_VOID();
}
