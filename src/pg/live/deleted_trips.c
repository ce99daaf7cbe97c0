/*
 * The triggers by which deleting an open trip frees its taxi. Whatever was to follow the trip, a
 * later job or the taxi's own row, starts where and when the trip did. They write as the tables'
 * owner, so the right to delete a trip is all that it takes.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "miscadmin.h"
#include "utils/rel.h"
#include "utils/timestamp.h"
#include "utils/tuplestore.h"

#include "engine/fleet/job.h"
#include "pg/live/gaps.h"
#include "pg/live/points.h"
#include "pg/live/release.h"
#include "pg/live/stages.h"
#include "pg/support/catalog.h"
#include "pg/support/columns.h"
#include "pg/support/engine_env.h"
#include "pg/support/query.h"
#include "pg/support/values.h"

#define IS_PLANNED "(status" EQ "'assigned' OR status" EQ "'picked_up')"

/* In the order of `names`. A start is a time, a zone and a point. */
enum
{
	SCENARIO,
	TAXI_ID,
	STATUS,
	REQUESTED_AT,
	DEPART_AT,
	DROPOFF_AT,
	DESTINATION,
	TAXI_START,
	RIDE_START = TAXI_START + 4,
	SHARED = RIDE_START + 4,
	VIA_DONE,
	STAGES,
	COLUMN_COUNT
};

static const char *const names[COLUMN_COUNT] = {
	"scenario",	   "taxi_id",	   "status",	 "requested_at", "depart_at", "dropoff_at",
	"destination", "taxi_free_at", "taxi_zone",	 "taxi_lon",	 "taxi_lat",  "pickup_at",
	"origin",	   "origin_lon",   "origin_lat", "shared",		 "via_done",  "stages"};

typedef struct Trip
{
	Datum values[COLUMN_COUNT];
	bool nulls[COLUMN_COUNT];
	bool is_riding;
} Trip;

typedef struct Deleted
{
	TdEnv env;
	TD_LIST(Trip) trips;
	bool is_truncated; /* so they are all still in the table */
} Deleted;

static void
take_trip(void *state, const Datum *values, const bool *nulls)
{
	Deleted *deleted = state;
	Trip trip = {.is_riding = td_text_is(DatumGetTextPP(values[STATUS]), "picked_up")};

	if ((!trip.is_riding && !td_text_is(DatumGetTextPP(values[STATUS]), "assigned")) ||
		nulls[TAXI_ID] || nulls[DEPART_AT] || nulls[DROPOFF_AT] ||
		nulls[(trip.is_riding ? RIDE_START : TAXI_START) + 1])
		return;
	memcpy(trip.values, values, sizeof(trip.values));
	memcpy(trip.nulls, nulls, sizeof(trip.nulls));
	for (int column = SCENARIO; column <= TAXI_ID; column++)
		trip.values[column] = PointerGetDatum(td_copy_text_datum(&deleted->env, values[column]));
	if (!trip.nulls[STAGES])
		trip.values[STAGES] = PointerGetDatum(
			td_copy_text_datum(&deleted->env, PointerGetDatum(PG_DETOAST_DATUM(values[STAGES]))));
	*TD_APPEND(&deleted->env, deleted->trips) = trip;
}

static void
take_deleted_rows(Deleted *deleted, const TriggerData *trigger)
{
	TupleDesc columns = RelationGetDescr(trigger->tg_relation);
	TupleTableSlot *slot = MakeSingleTupleTableSlot(columns, &TTSOpsMinimalTuple);
	Tuplestorestate *rows = trigger->tg_oldtable;
	int numbers[COLUMN_COUNT];

	for (int column = 0; column < COLUMN_COUNT; column++)
		numbers[column] = SPI_fnumber(columns, names[column]);

	/* Other triggers read the same rows. */
	tuplestore_select_read_pointer(rows, tuplestore_alloc_read_pointer(rows, EXEC_FLAG_REWIND));
	tuplestore_rescan(rows);
	while (tuplestore_gettupleslot(rows, true, false, slot))
	{
		Datum values[COLUMN_COUNT];
		bool nulls[COLUMN_COUNT];

		CHECK_FOR_INTERRUPTS();
		for (int column = 0; column < COLUMN_COUNT; column++)
			values[column] = slot_getattr(slot, numbers[column], &nulls[column]);
		take_trip(deleted, values, nulls);
	}
	ExecDropSingleTupleTableSlot(slot);
}

static void
take_all_rows(Deleted *deleted)
{
	static TdQuery query = {
		"SELECT scenario, taxi_id, status, requested_at, depart_at, dropoff_at, destination, taxi_free_at,"
		" taxi_zone, taxi_lon, taxi_lat, pickup_at, origin, origin_lon, origin_lat, shared, via_done, stages"
		" FROM @.td_trip WHERE " IS_PLANNED,
		.writes = true, .as_owner = true};

	deleted->is_truncated = true;
	td_query(&query, NULL, NULL, take_trip, deleted);
}

static int
compare_in(const Trip *a, const Trip *b, int column)
{
	return td_compare_texts(DatumGetTextPP(a->values[column]), DatumGetTextPP(b->values[column]));
}

/* Each taxi's last trip comes first, so that the start is handed back from trip to trip. */
static int
compare_trips(const void *left, const void *right)
{
	const Trip *a = left;
	const Trip *b = right;
	int order = compare_in(a, b, SCENARIO);

	if (order == 0)
		order = compare_in(a, b, TAXI_ID);
	return order != 0 ? order
					  : timestamp_cmp_internal(DatumGetTimestampTz(b->values[DROPOFF_AT]),
											   DatumGetTimestampTz(a->values[DROPOFF_AT]));
}

static void
read_present(void *present, const Datum *values, const bool *nulls)
{
	*(TimestampTz *) present = DatumGetTimestampTz(values[0]);
}

/* Of the scenario as it was with these trips. */
static TimestampTz
present_with(const Trip *trips, int count)
{
	static TdQuery query = {"SELECT " TD_PRESENT_OF_TRIPS " FROM (SELECT requested_at, dropoff_at"
							" FROM @.td_trip WHERE scenario" EQ "$1 AND " IS_PLANNED
							" UNION ALL SELECT $2, $3) AS trip",
							{TEXTOID, TIMESTAMPTZOID, TIMESTAMPTZOID},
							.writes = true,
							.by_key = true,
							.as_owner = true};
	TimestampTz requested_at = DT_NOBEGIN;
	TimestampTz dropoff_at = DT_NOBEGIN;
	TimestampTz present = DT_NOBEGIN;

	for (int i = 0; i < count; i++)
	{
		requested_at = Max(requested_at, DatumGetTimestampTz(trips[i].values[REQUESTED_AT]));
		dropoff_at = Max(dropoff_at, DatumGetTimestampTz(trips[i].values[DROPOFF_AT]));
	}
	td_query(&query,
			 (Datum[]){trips[0].values[SCENARIO], TimestampTzGetDatum(requested_at),
					   TimestampTzGetDatum(dropoff_at)},
			 NULL, read_present, &present);
	return present;
}

#define FROM_REMAINING TD_FROM_TRIPS_OF("$2", "shared, dropoff_at")
#define OF_TAXI " WHERE scenario" EQ "$1 AND taxi_id" EQ "$2"

static int
start_of(const Trip *trip)
{
	return trip->is_riding ? RIDE_START : TAXI_START;
}

/* So that what follows sees a job that was being added. */
static void
hold_taxi(const Trip *trip)
{
	static TdQuery query = {"UPDATE @.td_fleet SET free_at = free_at" OF_TAXI,
							{TEXTOID, TEXTOID},
							.writes = true,
							.by_key = true,
							.as_owner = true};

	td_query(&query, trip->values, NULL, NULL, NULL);
}

/* A taxi that has since been put elsewhere than at the trip's end stays there. */
static void
put_taxi(const Trip *trip, const TdFreeAt *end)
{
	static TdQuery query = {
		"UPDATE @.td_fleet SET free_at = $5, zone_id = $6, lon = $7, lat = $8" OF_TAXI
		" AND free_at" EQ "$3 AND zone_id" EQ "$4",
		{TEXTOID, TEXTOID, TIMESTAMPTZOID, INT8OID, TIMESTAMPTZOID, INT8OID, FLOAT8OID, FLOAT8OID},
		.writes = true,
		.by_key = true,
		.as_owner = true};
	bool lacks_point = !td_is_point(end->lon, end->lat);

	td_query(&query,
			 (Datum[]){trip->values[SCENARIO], trip->values[TAXI_ID], trip->values[DROPOFF_AT],
					   trip->values[DESTINATION], end->at.value, end->zone_id.value, end->lon.value,
					   end->lat.value},
			 (bool[]){false, false, false, trip->nulls[DESTINATION], end->at.isnull, false,
					  lacks_point, lacks_point},
			 NULL, NULL);
}

static TdFreeAt
free_before(const Trip *trip)
{
	const Datum *values = &trip->values[start_of(trip)];
	const bool *nulls = &trip->nulls[start_of(trip)];

	return (TdFreeAt){
		{values[1], nulls[1]}, {values[0], nulls[0]}, {values[2], nulls[2]}, {values[3], nulls[3]}};
}

/* A tick works out the next job's other times. */
static void
hand_back(const Trip *trip, TimestampTz present)
{
	static TdQuery query = {
		"UPDATE @.td_trip SET taxi_free_at = $5, taxi_zone = $6, taxi_lon = $7, taxi_lat = $8,"
		" depart_at = CASE WHEN pickup_after IS NULL THEN least(depart_at, greatest($9, $5, requested_at))"
		" ELSE depart_at END" OF_TAXI " AND status" EQ "'assigned' AND taxi_free_at" EQ
		"$3 AND taxi_zone" EQ "$4 AND dropoff_at OPERATOR(pg_catalog.>) $3",
		{TEXTOID, TEXTOID, TIMESTAMPTZOID, INT8OID, TIMESTAMPTZOID, INT8OID, FLOAT8OID, FLOAT8OID,
		 TIMESTAMPTZOID},
		.writes = true,
		.by_key = true,
		.as_owner = true};
	const int start = start_of(trip);
	const int from[] = {SCENARIO,  TAXI_ID,	  DROPOFF_AT, DESTINATION, start,
						start + 1, start + 2, start + 3,  DEPART_AT};
	TdFreeAt end = free_before(trip);
	Datum values[lengthof(from)];
	bool nulls[lengthof(from)];

	for (size_t i = 0; i < lengthof(from); i++)
	{
		values[i] = trip->values[from[i]];
		nulls[i] = trip->nulls[from[i]];
	}
	values[lengthof(from) - 1] =
		TimestampTzGetDatum(Max(present, DatumGetTimestampTz(trip->values[DEPART_AT])));
	td_query(&query, values, nulls, NULL, NULL);
	put_taxi(trip, &end);
}

static bool
has_shared_trip(const Trip *trips, int count, TimestampTz present)
{
	static TdQuery query = {"SELECT" FROM_REMAINING
							" WHERE shared AND dropoff_at OPERATOR(pg_catalog.>) $3 LIMIT 1",
							{TEXTOID, TEXTOID, TIMESTAMPTZOID},
							.writes = true,
							.by_key = true,
							.as_owner = true};

	for (int i = 0; i < count; i++)
	{
		if (DatumGetBool(trips[i].values[SHARED]))
			return true;
	}
	return td_query(&query,
					(Datum[]){trips->values[SCENARIO], trips->values[TAXI_ID],
							  TimestampTzGetDatum(present)},
					NULL, NULL, NULL) > 0;
}

/* When the taxi was to set off for the trip's pickup, or else from it. */
static Datum
begins_at(const Trip *trip)
{
	return trip->values[trip->is_riding && !trip->nulls[RIDE_START] ? RIDE_START : DEPART_AT];
}

static int
next_stop(const Trip *trip)
{
	return trip->is_riding ? 1 + Max(0, Min(DatumGetInt32(trip->values[VIA_DONE]), TD_MAX_VIA)) : 0;
}

/* Of those who board at one halt, only the first tells since when the taxi was free. */
static bool
begins_before(const Trip *a, const Trip *b)
{
	NullableDatum a_free = free_before(a).at;
	NullableDatum b_free = free_before(b).at;

	if (begins_at(a) != begins_at(b))
		return DatumGetTimestampTz(begins_at(a)) < DatumGetTimestampTz(begins_at(b));
	return a_free.isnull || (!b_free.isnull &&
							 DatumGetTimestampTz(a_free.value) < DatumGetTimestampTz(b_free.value));
}

static void
close_gap(const Trip *trips, int count, TimestampTz present)
{
	static TdQuery query = {
		TD_CLOSE_GAPS(
			"SELECT $3, since, free_at, zone_id, lon, lat, stages OPERATOR(pg_catalog.->) next_stop"
			" FROM unnest($4, $5, $6, $7, $8, $9, $10) AS deleted (since, free_at, zone_id, lon, lat, next_stop, stages)"),
		{TEXTOID, TIMESTAMPTZOID, TEXTOID, TIMESTAMPTZARRAYOID, TIMESTAMPTZARRAYOID, INT8ARRAYOID,
		 FLOAT8ARRAYOID, FLOAT8ARRAYOID, INT4ARRAYOID, JSONBARRAYOID},
		.writes = true,
		.as_owner = true};
	Datum values[10] = {trips->values[SCENARIO], TimestampTzGetDatum(present),
						trips->values[TAXI_ID]};
	TdColumns lost = td_columns(query.types + 3, lengthof(values) - 3);

	for (const Trip *trip = trips; trip < trips + count; trip++)
	{
		TdFreeAt start = free_before(trip);

		td_columns_add(&lost,
					   (Datum[]){begins_at(trip), start.at.value, start.zone_id.value,
								 start.lon.value, start.lat.value, Int32GetDatum(next_stop(trip)),
								 trip->values[STAGES]},
					   (bool[]){false, start.at.isnull, false, start.lon.isnull, start.lat.isnull,
								false, trip->nulls[STAGES]});
	}
	td_columns_finish(&lost, values + 3);
	td_try_to_close_gaps(&query, values, NULL);
}

/* Rides that overlap have no chain to hand a start back along. */
static void
take_out_of_tour(const Deleted *deleted, const Trip *trips, int count, TimestampTz present)
{
	const Trip *first = trips;

	for (const Trip *trip = trips; trip < trips + count; trip++)
	{
		if (begins_before(trip, first))
			first = trip;
	}

	TdFreeAt before = free_before(first);

	if (!first->nulls[STAGES])
		td_read_halt_reached(first->values[STAGES], next_stop(first),
							 DatumGetTimestampTz(begins_at(first)), &before);

	TdFreeAt end = before;

	if (!deleted->is_truncated)
		td_find_end_after(first->values[SCENARIO], first->values[TAXI_ID], begins_at(first), &end);
	put_taxi(trips, &end);
	if (end.at.value != before.at.value)
		close_gap(trips, count, present);
}

/* A trip that should have ended is taken to have been driven, and leaves its taxi at its end. */
static void
free_taxi(const Deleted *deleted, const Trip *trips, int count, TimestampTz present)
{
	while (count > 0 && DatumGetTimestampTz(trips[count - 1].values[DROPOFF_AT]) <= present)
		count--;
	if (count == 0)
		return;
	hold_taxi(trips);
	if (has_shared_trip(trips, count, present))
	{
		take_out_of_tour(deleted, trips, count, present);
		return;
	}
	for (int i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		hand_back(&trips[i], present);
	}
}

/* The first of the trips from `first` to `end` that differs from it in this column. */
static int
end_of_group(const Trip *trips, int first, int end, int column)
{
	int next = first;

	while (next < end && compare_in(&trips[first], &trips[next], column) == 0)
		next++;
	return next;
}

static void
free_taxis(const Deleted *deleted)
{
	const Trip *trips = deleted->trips.items;

	for (int first = 0; first < deleted->trips.count;)
	{
		int end = end_of_group(trips, first, deleted->trips.count, SCENARIO);
		TimestampTz present = present_with(&trips[first], end - first);

		while (first < end)
		{
			int next = end_of_group(trips, first, end, TAXI_ID);

			CHECK_FOR_INTERRUPTS();
			free_taxi(deleted, &trips[first], next - first, present);
			first = next;
		}
	}
}

PG_FUNCTION_INFO_V1(td_free_taxis);
Datum
td_free_taxis(PG_FUNCTION_ARGS)
{
	const TriggerData *trigger = CALLED_AS_TRIGGER(fcinfo) ? (TriggerData *) fcinfo->context : NULL;
	Deleted deleted = {td_env_in(CurrentMemoryContext)};

	td_catalog_look(fcinfo);
	if (trigger == NULL)
		ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
				errmsg("this function serves only the triggers of taxidispatch"));

	/* The repair of an altered table may take a DELETE. */
	if (!td_all_are_intact() ||
		RelationGetRelid(trigger->tg_relation) != td_catalog.relations[TD_REL_TRIP])
		return PointerGetDatum(NULL);
	if (TRIGGER_FIRED_BY_TRUNCATE(trigger->tg_event))
		take_all_rows(&deleted);
	else if (TRIGGER_FIRED_BY_DELETE(trigger->tg_event) && trigger->tg_oldtable != NULL)
		take_deleted_rows(&deleted, trigger);
	td_sort(deleted.trips.items, deleted.trips.count, sizeof(Trip), compare_trips);
	free_taxis(&deleted);
	return PointerGetDatum(NULL);
}
