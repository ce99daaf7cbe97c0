/* td_sync_fleet: compares the operator's query with td_fleet, and writes only what differs. */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/datum.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"

#include "engine/city/point.h"
#include "engine/fleet/fleet.h"
#include "pg/live/follow_taxi.h"
#include "pg/model/scenario.h"
#include "pg/support/columns.h"
#include "pg/support/engine_env.h"
#include "pg/support/result.h"
#include "pg/support/row_security.h"
#include "pg/support/turn.h"
#include "pg/support/user_query.h"
#include "pg/support/values.h"

/*
 * The columns that a sync keeps, after taxi_id and zone_id: the constant, the name, the type, the
 * type of an array of the values, and a cast back. An array cannot hold arrays of different
 * lengths, so features are held as text.
 */
/* clang-format off */
#define SYNCED(COLUMN) \
	COLUMN(FREE_AT, "free_at", TIMESTAMPTZOID, TIMESTAMPTZARRAYOID, "") \
	COLUMN(ON_DUTY, "on_duty", BOOLOID, BOOLARRAYOID, "") \
	COLUMN(SEATS, "seats", INT4OID, INT4ARRAYOID, "") \
	COLUMN(FEATURES, "features", TEXTARRAYOID, TEXTARRAYOID, "::pg_catalog.text[]") \
	COLUMN(SHIFT_START, "shift_start", TIMESTAMPTZOID, TIMESTAMPTZARRAYOID, "") \
	COLUMN(SHIFT_END, "shift_end", TIMESTAMPTZOID, TIMESTAMPTZARRAYOID, "")
/* clang-format on */

/* The first parameter is the scenario, and the second says which taxi each row is. */
#define SYNCED_ARRAYS "$3, $4, $5, $6, $7, $8, $9, $10, $11"

#define AS_CONSTANT(constant, name, type, array, cast) constant,
#define AS_QUERY_COLUMN(constant, name, type, array, cast) {name, type},
#define AS_ARRAY_TYPE(constant, name, type, array, cast) array,
#define AS_NAME(constant, name, type, array, cast) ", " name
#define AS_VALUE(constant, name, type, array, cast) ", given." name cast

#define GIVEN_ROWS                                                                                 \
	"unnest($2, " SYNCED_ARRAYS ") AS given (taxi, zone_id" SYNCED(AS_NAME) ", lon, lat)"
#define ARRAY_TYPES INT8ARRAYOID, SYNCED(AS_ARRAY_TYPE) FLOAT8ARRAYOID, FLOAT8ARRAYOID
#define WRITTEN_COLUMNS "zone_id" SYNCED(AS_NAME) "@{, lon, lat|}"
#define WRITTEN_VALUES "given.zone_id" SYNCED(AS_VALUE) "@{, given.lon, given.lat|}"
#define SELECT_TAXIS                                                                               \
	"SELECT taxi_id, zone_id" SYNCED(                                                              \
		AS_NAME) ", @{lon, lat|NULL, NULL}, ctid FROM @.td_fleet WHERE scenario" EQ "$1"
#define IS_LISTED " AND taxi_id" EQ "ANY ($2)"

enum
{
	TAXI_ID,
	ZONE_ID,
	SYNCED(AS_CONSTANT) LON,
	LAT,
	COLUMN_COUNT
};

#define POINT_COLUMNS ((1U << LON) | (1U << LAT))
#define PLACE_COLUMNS ((1U << ZONE_ID) | POINT_COLUMNS)

static const TdColumn columns[] = {{"taxi_id", TEXTOID, true},
								   {"zone_id", INT8OID},
								   SYNCED(AS_QUERY_COLUMN){"lon", FLOAT8OID},
								   {"lat", FLOAT8OID}};
static const Oid array_types[] = {TEXTARRAYOID, ARRAY_TYPES};

typedef struct Taxi
{
	Datum values[COLUMN_COUNT];
	bool nulls[COLUMN_COUNT];
	bool is_in_fleet;
} Taxi;

typedef struct Sync
{
	TdEnv env;
	const TdScenario *scenario;
	Datum name;
	TdColumnSet given;
	TD_LIST(Taxi) wanted; /* in the order of their ids */
	TdColumns touched;	  /* the ids of those that change or leave */
	TdColumns leaving;
	TdColumns updates;
	TD_LIST(Datum) moved; /* the ids of those that change place */
	int without_zone;
} Sync;

static Taxi
taxi_from(const Datum *values, const bool *nulls)
{
	Taxi taxi = {0};

	memcpy(taxi.values, values, sizeof(taxi.values));
	memcpy(taxi.nulls, nulls, sizeof(taxi.nulls));
	if (!nulls[FEATURES])
		taxi.values[FEATURES] =
			CStringGetTextDatum(OidOutputFunctionCall(F_ARRAY_OUT, values[FEATURES]));
	return taxi;
}

static void
fill_if_null(Taxi *taxi, int column, Datum value)
{
	if (taxi->nulls[column])
		taxi->values[column] = value;
	taxi->nulls[column] = false;
}

/* A zone that is given wins. A point that is wild or outside the city is none. */
static void
locate(const Sync *sync, Taxi *taxi)
{
	double lon = taxi->nulls[LON] ? NAN : DatumGetFloat8(taxi->values[LON]);
	double lat = taxi->nulls[LAT] ? NAN : DatumGetFloat8(taxi->values[LAT]);
	TdPlace place = td_is_on_earth(lon, lat) ? td_locate(&sync->scenario->model.zones, lon, lat)
											 : td_place_in(TD_NO_ZONE);

	if (!taxi->nulls[ZONE_ID])
		(void) td_zone_argument(sync->scenario, taxi->values[ZONE_ID], "zone_id");
	else if (place.zone != TD_NO_ZONE)
		fill_if_null(taxi, ZONE_ID, td_zone_id(sync->scenario, place.zone));
	if (place.zone == TD_NO_ZONE || td_catalog.release == TD_RELEASE_0_1)
		taxi->nulls[LON] = taxi->nulls[LAT] = true;
}

static void
read_wanted(void *state, const Datum *values, const bool *nulls)
{
	Sync *sync = state;
	Taxi taxi = taxi_from(values, nulls);

	td_require(nulls[TAXI_ID], "taxi_id");
	td_check_fleet_size(&sync->env, sync->wanted.count + 1);
	locate(sync, &taxi);
	sync->without_zone += taxi.nulls[ZONE_ID];
	fill_if_null(&taxi, ON_DUTY, BoolGetDatum(true));
	fill_if_null(&taxi, SEATS, Int32GetDatum(4));
	fill_if_null(&taxi, FEATURES, CStringGetTextDatum("{}"));
	taxi.values[TAXI_ID] = PointerGetDatum(td_copy_text_datum(&sync->env, values[TAXI_ID]));
	taxi.values[FEATURES] = PointerGetDatum(td_copy_text_datum(&sync->env, taxi.values[FEATURES]));
	*TD_APPEND(&sync->env, sync->wanted) = taxi;
}

static int
compare_ids(const void *a, const void *b)
{
	CHECK_FOR_INTERRUPTS();
	return td_compare_texts(DatumGetTextPP(((const Taxi *) a)->values[TAXI_ID]),
							DatumGetTextPP(((const Taxi *) b)->values[TAXI_ID]));
}

static void
read_query(Sync *sync, const char *sql)
{
	static const TdUserQuery query = {"taxis", columns, COLUMN_COUNT};

	const char *wrapped = td_user_sql(&query, sql, sync->scenario->time_zone, &sync->given);

	if ((sync->given & POINT_COLUMNS) == POINT_COLUMNS)
		sync->given |= PLACE_COLUMNS;
	else if (sync->given & (1U << ZONE_ID))
		sync->given &= ~POINT_COLUMNS;
	else
		ereport(
			ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
			errmsg("the taxis query has no column \"zone_id\""),
			errhint(
				"Name its columns with AS. It needs taxi_id, and zone_id or both lon and lat."));
	td_read_sql(wrapped, read_wanted, sync);

	Taxi *taxis = sync->wanted.items;

	td_sort(taxis, sync->wanted.count, sizeof(Taxi), compare_ids);
	for (int i = 1; i < sync->wanted.count; i++)
	{
		if (compare_ids(&taxis[i - 1], &taxis[i]) == 0)
			ereport(ERROR, errcode(ERRCODE_UNIQUE_VIOLATION),
					errmsg("the taxis query gives taxi \"%s\" more than once",
						   TextDatumGetCString(taxis[i].values[TAXI_ID])),
					errhint("Give one row for each taxi."));
	}
}

/* NULL if the query lacks it. */
static Taxi *
find_wanted(const Sync *sync, Datum id)
{
	Taxi key = {.values[TAXI_ID] = PointerGetDatum(DatumGetTextPP(id))};

	return sync->wanted.count == 0
			   ? NULL
			   : bsearch(&key, sync->wanted.items, sync->wanted.count, sizeof(Taxi), compare_ids);
}

static bool
differs(const Taxi *a, const Taxi *b, int column)
{
	if (a->nulls[column] || b->nulls[column])
		return a->nulls[column] != b->nulls[column];
	if (array_types[column] != TEXTARRAYOID)
		return a->values[column] != b->values[column];
	return !datum_image_eq(a->values[column], b->values[column], false, -1);
}

static bool
is_engaged(const Sync *sync, Datum id)
{
	/* Given a list of statuses, the planner may walk all the scenario's open trips. */
	static TdQuery query = {"SELECT FROM @.td_trip WHERE scenario" EQ "$1 AND taxi_id" EQ
							"$2 AND status" EQ "'assigned'"
							" UNION ALL SELECT FROM @.td_trip WHERE scenario" EQ "$1 AND taxi_id" EQ
							"$2 AND status" EQ "'picked_up'"
							" UNION ALL SELECT FROM @.td_move WHERE scenario" EQ "$1 AND taxi_id" EQ
							"$2 AND arrive_at OPERATOR(pg_catalog.>) CURRENT_TIMESTAMP LIMIT 1",
							{TEXTOID, TEXTOID},
							.by_key = true};

	return td_query(&query, (Datum[]){sync->name, id}, NULL, NULL, NULL) > 0;
}

/* The columns that change. A taxi's jobs, or a move, decide where and when it is free. */
static TdColumnSet
bring_in_line(const Sync *sync, Taxi *taxi, const Taxi *wanted)
{
	const TdColumnSet position = PLACE_COLUMNS | (1U << FREE_AT);
	TdColumnSet changes = 0;

	for (int column = ZONE_ID; column < COLUMN_COUNT; column++)
	{
		if (differs(taxi, wanted, column))
			changes |= sync->given & (1U << column);
	}
	if (wanted->nulls[ZONE_ID])
		changes &= ~PLACE_COLUMNS;
	if ((changes & position) && is_engaged(sync, taxi->values[TAXI_ID]))
		changes &= ~position;
	for (int column = ZONE_ID; column < COLUMN_COUNT; column++)
	{
		if (changes & (1U << column))
		{
			taxi->values[column] = wanted->values[column];
			taxi->nulls[column] = wanted->nulls[column];
		}
	}
	return changes;
}

static void
compare_taxi(void *state, const Datum *values, const bool *nulls)
{
	Sync *sync = state;
	Taxi taxi = taxi_from(values, nulls);
	Taxi *wanted = find_wanted(sync, values[TAXI_ID]);

	if (wanted == NULL)
		td_columns_add(&sync->leaving, values, NULL);
	else
		wanted->is_in_fleet = true;
	if (wanted == NULL || bring_in_line(sync, &taxi, wanted) != 0)
		td_columns_add(&sync->touched, values, NULL);
}

/* Runs a statement whose parameters are the scenario and the arrays, unless those are empty. */
static void
run_on(Sync *sync, TdQuery *query, const TdColumns *rows, TdRowReader reader)
{
	Datum values[TD_MAX_QUERY_PARAMETERS] = {sync->name};

	if (rows->rows == 0)
		return;
	td_columns_finish(rows, values + 1);
	td_push_fresh_snapshot();
	td_query(query, values, NULL, reader, sync);
	PopActiveSnapshot();
}

static void
resume_ride(void *sync, const Datum *values, const bool *nulls)
{
	Taxi *taxi = find_wanted(sync, values[TAXI_ID]);

	for (int column = ZONE_ID; taxi != NULL && column <= FREE_AT; column++)
	{
		if (!nulls[column])
		{
			taxi->values[column] = values[column];
			taxi->nulls[column] = false;
			taxi->nulls[LON] = taxi->nulls[LAT] = true;
		}
	}
}

static TdColumns
newcomers(const Sync *sync, int column_count)
{
	TdColumns rows = td_columns(array_types, column_count);

	for (int i = 0; i < sync->wanted.count; i++)
	{
		const Taxi *taxi = &sync->wanted.items[i];

		CHECK_FOR_INTERRUPTS();
		if (!taxi->is_in_fleet && !taxi->nulls[ZONE_ID])
			td_columns_add(&rows, taxi->values, taxi->nulls);
	}
	return rows;
}

static int
add_newcomers(Sync *sync)
{
	/* A taxi that was removed with a rider on board may be back before that ride has ended. */
	static TdQuery rides = {
		"SELECT taxi_id, destination, dropoff_at FROM @.td_trip WHERE scenario" EQ
		"$1 AND status" EQ "'picked_up'" IS_LISTED " ORDER BY dropoff_at FOR SHARE",
		{TEXTOID, TEXTARRAYOID},
		.writes = true};
	static TdQuery insert = {"INSERT INTO @.td_fleet (scenario, taxi_id, " WRITTEN_COLUMNS
							 ") SELECT $1, taxi, " WRITTEN_VALUES " FROM " GIVEN_ROWS,
							 {TEXTOID, TEXTARRAYOID, ARRAY_TYPES},
							 .writes = true,
							 .follows_grants = true};
	TdColumns rows = newcomers(sync, 1);

	run_on(sync, &rides, &rows, resume_ride);
	rows = newcomers(sync, COLUMN_COUNT);
	run_on(sync, &insert, &rows, NULL);
	return rows.rows;
}

/* Leavers go off duty in the same statement, so that none is given the jobs of another. */
static void
gather_update(void *state, const Datum *values, const bool *nulls)
{
	Sync *sync = state;
	Taxi taxi = taxi_from(values, nulls);
	const Taxi *wanted = find_wanted(sync, values[TAXI_ID]);

	if (wanted == NULL)
		taxi.values[ON_DUTY] = BoolGetDatum(false);
	else if (bring_in_line(sync, &taxi, wanted) & PLACE_COLUMNS)
		*TD_APPEND(&sync->env, sync->moved) = wanted->values[TAXI_ID];
	taxi.values[TAXI_ID] = values[COLUMN_COUNT];
	td_columns_add(&sync->updates, taxi.values, taxi.nulls);
}

/* The taxis are read again, as they may have been given jobs before they were locked. */
static void
update_touched(Sync *sync)
{
	static TdQuery reread = {
		SELECT_TAXIS IS_LISTED, {TEXTOID, TEXTARRAYOID}, .follows_grants = true};
	static TdQuery update = {"UPDATE @.td_fleet f SET (" WRITTEN_COLUMNS ") = (" WRITTEN_VALUES
							 ") FROM " GIVEN_ROWS " WHERE f.ctid" EQ "given.taxi",
							 {TEXTOID, TIDARRAYOID, ARRAY_TYPES},
							 .writes = true,
							 .by_key = true,
							 .follows_grants = true};

	sync->updates = td_columns(update.types + 1, COLUMN_COUNT);
	run_on(sync, &reread, &sync->touched, gather_update);

	/* First, as the UPDATE may hand jobs to these taxis. */
	for (int i = 0; i < sync->moved.count; i++)
		td_outdate_ping(sync->moved.items[i], sync->name);
	run_on(sync, &update, &sync->updates, NULL);
}

PG_FUNCTION_INFO_V1(td_sync_fleet);
Datum
td_sync_fleet(PG_FUNCTION_ARGS)
{
	static TdQuery fleet = {SELECT_TAXIS, {TEXTOID}, .follows_grants = true};
	static TdQuery lock = {"SELECT FROM @.td_fleet WHERE scenario" EQ "$1" IS_LISTED
						   " ORDER BY taxi_id FOR NO KEY UPDATE",
						   {TEXTOID, TEXTARRAYOID},
						   .writes = true};
	static TdQuery remove = {"DELETE FROM @.td_fleet WHERE scenario" EQ "$1" IS_LISTED,
							 {TEXTOID, TEXTARRAYOID},
							 .writes = true};

	td_require(PG_ARGISNULL(0), "taxis");
	PreventCommandIfReadOnly("td_sync_fleet()");

	ReturnSetInfo *result = td_result_begin(fcinfo);
	Sync sync = {td_env_in(CurrentMemoryContext), .name = td_scenario_name(fcinfo),
				 .touched = td_columns(array_types, 1), .leaving = td_columns(array_types, 1)};

	td_take_turn(TD_TURN_FLEET, sync.name);
	td_push_fresh_snapshot();
	sync.scenario = td_scenario_open_live(fcinfo);
	td_require_whole(sync.name, TD_TABLE(TD_REL_FLEET), ACL_DELETE);
	read_query(&sync, td_text_argument(fcinfo, 0));
	td_query(&fleet, &sync.name, NULL, compare_taxi, &sync);
	PopActiveSnapshot();
	run_on(&sync, &lock, &sync.touched, NULL);

	int added = add_newcomers(&sync);

	update_touched(&sync);
	run_on(&sync, &remove, &sync.leaving, NULL);
	td_result_add(result,
				  (Datum[]){Int32GetDatum(added),
							Int32GetDatum(sync.touched.rows - sync.leaving.rows),
							Int32GetDatum(sync.leaving.rows), Int32GetDatum(sync.without_zone)},
				  (bool[4]){0});
	return (Datum) 0;
}
