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

#include "pg/live/release.h"
#include "pg/support/catalog.h"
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
	COLUMN_COUNT = RIDE_START + 4
};

static const char *const names[COLUMN_COUNT] = {
	"scenario",	  "taxi_id",	 "status",		 "requested_at", "depart_at",
	"dropoff_at", "destination", "taxi_free_at", "taxi_zone",	 "taxi_lon",
	"taxi_lat",	  "pickup_at",	 "origin",		 "origin_lon",	 "origin_lat"};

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
		" taxi_zone, taxi_lon, taxi_lat, pickup_at, origin, origin_lon, origin_lat"
		" FROM @.td_trip WHERE " IS_PLANNED,
		.writes = true, .as_owner = true};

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

#define OF_TAXI " WHERE scenario" EQ "$1 AND taxi_id" EQ "$2"
#define HAND_BACK_TYPES                                                                            \
	TEXTOID, TEXTOID, TIMESTAMPTZOID, INT8OID, TIMESTAMPTZOID, INT8OID, FLOAT8OID, FLOAT8OID,      \
		TIMESTAMPTZOID

/* A tick works out the next job's other times. A taxi that has since been put elsewhere stays
 * there. */
static void
hand_back(const Trip *trip, TimestampTz present)
{
	static TdQuery steps[] = {
		/* It holds the taxi, so that the next two see a job that was being added. */
		{"UPDATE @.td_fleet SET free_at = free_at" OF_TAXI,
		 {HAND_BACK_TYPES},
		 .writes = true,
		 .by_key = true,
		 .as_owner = true},
		{"UPDATE @.td_trip SET taxi_free_at = $5, taxi_zone = $6, taxi_lon = $7, taxi_lat = $8,"
		 " depart_at = CASE WHEN pickup_after IS NULL THEN least(depart_at, greatest($9, $5, requested_at))"
		 " ELSE depart_at END" OF_TAXI " AND status" EQ "'assigned' AND taxi_free_at" EQ
		 "$3 AND taxi_zone" EQ "$4"
		 " AND dropoff_at OPERATOR(pg_catalog.>) $3",
		 {HAND_BACK_TYPES},
		 .writes = true,
		 .by_key = true,
		 .as_owner = true},
		{"UPDATE @.td_fleet SET free_at = $5, zone_id = $6, lon = $7, lat = $8" OF_TAXI
		 " AND free_at" EQ "$3 AND zone_id" EQ "$4",
		 {HAND_BACK_TYPES},
		 .writes = true,
		 .by_key = true,
		 .as_owner = true}};
	const int start = trip->is_riding ? RIDE_START : TAXI_START;
	const int from[] = {SCENARIO,  TAXI_ID,	  DROPOFF_AT, DESTINATION, start,
						start + 1, start + 2, start + 3,  DEPART_AT};
	Datum values[lengthof(from)];
	bool nulls[lengthof(from)];

	for (size_t i = 0; i < lengthof(from); i++)
	{
		values[i] = trip->values[from[i]];
		nulls[i] = trip->nulls[from[i]];
	}
	values[lengthof(from) - 1] =
		TimestampTzGetDatum(Max(present, DatumGetTimestampTz(trip->values[DEPART_AT])));
	for (size_t i = 0; i < lengthof(steps); i++)
		td_query(&steps[i], values, nulls, NULL, NULL);
}

/* A trip that should have ended is taken to have been driven, and leaves its taxi at its end. */
static void
free_taxis(const Trip *trips, int count)
{
	for (int first = 0, end = 0; first < count; first = end)
	{
		while (end < count && compare_in(&trips[first], &trips[end], SCENARIO) == 0)
			end++;

		TimestampTz present = present_with(&trips[first], end - first);

		for (int i = first; i < end; i++)
		{
			CHECK_FOR_INTERRUPTS();
			if (DatumGetTimestampTz(trips[i].values[DROPOFF_AT]) > present)
				hand_back(&trips[i], present);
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
	free_taxis(deleted.trips.items, deleted.trips.count);
	return PointerGetDatum(NULL);
}
