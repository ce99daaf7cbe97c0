/*
 * The triggers by which a taxi that can no longer do its unstarted jobs gives them up. Between the
 * row trigger and the statement's, a released job is queued but still names its taxi.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/datum.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/live/gaps.h"
#include "pg/live/notify.h"
#include "pg/live/points.h"
#include "pg/live/release.h"
#include "pg/live/stages.h"
#include "pg/live/try_query.h"
#include "pg/support/catalog.h"
#include "pg/support/query.h"
#include "pg/support/row_security.h"

/* Lets the index td_trip_open serve. */
#define IS_OPEN "status" EQ "ANY ('{queued,assigned,picked_up}')"
#define IS_ASSIGNED_TO_TAXI "scenario" EQ "$1 AND status" EQ "'assigned' AND taxi_id" EQ "$2"
#define IS_RELEASED "scenario" EQ "$1 AND status" EQ "'queued' AND taxi_id IS NOT NULL"

static NullableDatum
column_of(const TriggerData *trigger, HeapTuple row, const char *name)
{
	TupleDesc columns = RelationGetDescr(trigger->tg_relation);
	int number = SPI_fnumber(columns, name);
	NullableDatum column;

	if (number <= 0)
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
				errmsg("column \"%s\" of td_fleet is missing", name),
				errhint("If it was renamed, undo that."));
	column.value = heap_getattr(row, number, columns, &column.isnull);
	return column;
}

static NullableDatum
latest(const TriggerData *trigger, const char *name)
{
	return column_of(
		trigger, trigger->tg_newtuple != NULL ? trigger->tg_newtuple : trigger->tg_trigtuple, name);
}

static bool
is_changed(const TriggerData *trigger, const char *name)
{
	NullableDatum before = column_of(trigger, trigger->tg_trigtuple, name);
	NullableDatum after = latest(trigger, name);
	TupleDesc columns = RelationGetDescr(trigger->tg_relation);
	Form_pg_attribute column = TupleDescAttr(columns, SPI_fnumber(columns, name) - 1);

	if (before.isnull || after.isnull)
		return before.isnull != after.isnull;
	return !datum_image_eq(before.value, after.value, column->attbyval, column->attlen);
}

static bool
is_moved(const TriggerData *trigger)
{
	return is_changed(trigger, "zone_id") ||
		   (td_catalog.release > TD_RELEASE_0_1 && !latest(trigger, "lon").isnull &&
			(is_changed(trigger, "lon") || is_changed(trigger, "lat")));
}

/* A limit on the plan counts only when it changes: otherwise a late taxi keeps its jobs. */
static NullableDatum
new_limit(const TriggerData *trigger, const char *name)
{
	return is_changed(trigger, name) ? latest(trigger, name) : (NullableDatum){.isnull = true};
}

static uint64
run(TdQuery *query, const NullableDatum *parameters, TdRowReader reader, void *state)
{
	Datum values[TD_MAX_QUERY_PARAMETERS];
	bool nulls[TD_MAX_QUERY_PARAMETERS];

	for (int i = 0; query->types[i] != InvalidOid; i++)
	{
		values[i] = parameters[i].value;
		nulls[i] = parameters[i].isnull;
	}
	td_push_fresh_snapshot();

	uint64 rows = td_query(query, values, nulls, reader, state);

	PopActiveSnapshot();
	return rows;
}

static void
announce_renamed(void *scenario, const Datum *values, const bool *nulls)
{
	const int channel = TD_ASSIGNMENT_FIELD_COUNT;

	if (nulls[channel] || td_status_named(values[TD_ASSIGNMENT_STATUS]) != TD_ASSIGNED)
		return;

	TdPlace ends[] = {td_stored_place(TD_NO_ZONE, &values[channel + 1], &nulls[channel + 1]),
					  td_stored_place(TD_NO_ZONE, &values[channel + 3], &nulls[channel + 3])};

	td_notify_on(TextDatumGetCString(values[channel]), scenario, values, nulls, ends);
}

static void
follow_new_id(const TriggerData *trigger)
{
	static TdQuery query = {
		"UPDATE @.td_trip SET taxi_id = $3 WHERE scenario" EQ "$1 AND taxi_id" EQ "$2 AND status" EQ
		"$4 AND " IS_OPEN " RETURNING " TD_ASSIGNMENT_COLUMNS
		", (SELECT notify_channel FROM @.td_scenario WHERE scenario" EQ "$1),"
		" @{origin_lon, origin_lat, destination_lon, destination_lat|NULL, NULL, NULL, NULL}",
		{TEXTOID, TEXTOID, TEXTOID, TEXTOID},
		.writes = true,
		.by_key = true,
		.follows_grants = true};
	static TdQuery mentions = {
		"UPDATE @.td_trip SET pinned_to = CASE WHEN pinned_to" EQ "$2 THEN $3 ELSE pinned_to END,"
		" declined_by = pg_catalog.array_replace(declined_by, $2, $3) WHERE scenario" EQ
		"$1 AND " IS_OPEN " AND (pinned_to" EQ "$2 OR $2" EQ "ANY (declined_by))",
		{TEXTOID, TEXTOID, TEXTOID},
		.writes = true,
		.by_key = true,
		.as_owner = true};
	static const char *const statuses[] = {"assigned", "picked_up"};
	NullableDatum scenario = latest(trigger, "scenario");

	if (td_catalog.release > TD_RELEASE_0_1)
		run(&mentions,
			(NullableDatum[]){scenario, column_of(trigger, trigger->tg_trigtuple, "taxi_id"),
							  latest(trigger, "taxi_id")},
			NULL, NULL);
	for (size_t i = 0; i < lengthof(statuses); i++)
		run(&query,
			(NullableDatum[]){scenario,
							  column_of(trigger, trigger->tg_trigtuple, "taxi_id"),
							  latest(trigger, "taxi_id"),
							  {CStringGetTextDatum(statuses[i])}},
			announce_renamed, TextDatumGetCString(scenario.value));
}

/* When the first job that a taxi loses would have begun, and where and when the taxi was free. */
typedef struct LostJob
{
	NullableDatum depart_at;
	TdFreeAt start;
} LostJob;

static void
read_lost_job(void *job, const Datum *values, const bool *nulls)
{
	*(LostJob *) job = (LostJob){{values[0], nulls[0]},
								 {{values[1], nulls[1]},
								  {values[2], nulls[2]},
								  {values[3], nulls[3]},
								  {values[4], nulls[4]}}};
	if (!nulls[0] && !nulls[5])
		td_read_halt_reached(values[5], 0, DatumGetTimestampTz(values[0]),
							 &((LostJob *) job)->start);
}

#define FIRST_LOST(condition)                                                                      \
	"SELECT depart_at, taxi_zone, taxi_free_at, @{taxi_lon, taxi_lat, stages|NULL, NULL, NULL}"    \
	" FROM @.td_trip WHERE " IS_ASSIGNED_TO_TAXI " AND " condition                                 \
	" ORDER BY depart_at, taxi_free_at NULLS FIRST, dropoff_at LIMIT 1"

/* The later jobs were planned from the end of the first, so they go too. */
static void
release_from(NullableDatum scenario, NullableDatum taxi, const LostJob *lost)
{
	static TdQuery release = {"UPDATE @.td_trip SET status = 'queued' WHERE " IS_ASSIGNED_TO_TAXI
							  " AND depart_at OPERATOR(pg_catalog.>=) $3",
							  {TEXTOID, TEXTOID, TIMESTAMPTZOID},
							  .writes = true,
							  .by_key = true};

	run(&release, (NullableDatum[]){scenario, taxi, lost->depart_at}, NULL, NULL);
}

/* Shared riders who came before the lost job may be aboard for longer. */
static void
put_taxi_back(NullableDatum scenario, NullableDatum taxi, const LostJob *lost, bool keeps_place,
			  bool keeps_time)
{
	static TdQuery put_back = {
		"UPDATE @.td_fleet SET zone_id = CASE WHEN $3 THEN zone_id ELSE $4 END,"
		"@{ lon = CASE WHEN $3 THEN lon ELSE $7 END, lat = CASE WHEN $3 THEN lat ELSE $8 END,|}"
		" free_at = CASE WHEN $5 THEN free_at ELSE $6 END WHERE scenario" EQ "$1 AND taxi_id" EQ
		"$2",
		{TEXTOID, TEXTOID, BOOLOID, INT8OID, BOOLOID, TIMESTAMPTZOID, FLOAT8OID, FLOAT8OID},
		.writes = true,
		.by_key = true,
		.follows_grants = true};
	TdFreeAt end = lost->start;

	if (td_catalog.release > TD_RELEASE_0_1 && !lost->depart_at.isnull)
		td_find_end_after(scenario.value, taxi.value, lost->depart_at.value, &end);
	if (!td_is_point(end.lon, end.lat))
		end.lon.isnull = end.lat.isnull = true;
	run(&put_back,
		(NullableDatum[]){scenario,
						  taxi,
						  {BoolGetDatum(keeps_place)},
						  end.zone_id,
						  {BoolGetDatum(keeps_time)},
						  end.at,
						  end.lon,
						  end.lat},
		NULL, NULL);
}

/* By when the taxi's rides must now be over, if the scenario asks for that. */
static NullableDatum
new_finish(const TriggerData *trigger, NullableDatum scenario)
{
	static TdQuery query = {"SELECT FROM @.td_scenario WHERE scenario" EQ
							"$1 AND finish_within_shift",
							{TEXTOID},
							.by_key = true,
							.as_owner = true};
	NullableDatum end = new_limit(trigger, "shift_end");

	end.isnull = end.isnull || td_catalog.release == TD_RELEASE_0_1 ||
				 run(&query, &scenario, NULL, NULL) == 0;
	return end;
}

#define FROM_OWN_TRIPS TD_FROM_TRIPS_OF("$2", "seats, pickup_at, dropoff_at")

/* Whether those who are in the taxi once a shared trip has begun take more than $9 seats. */
#define IS_CROWDED                                                                                         \
	"shared AND $9 IS NOT NULL AND $9 OPERATOR(pg_catalog.<) (SELECT pg_catalog.sum(seats)" FROM_OWN_TRIPS \
	" WHERE dropoff_at OPERATOR(pg_catalog.>) td_trip.pickup_at"                                           \
	" AND pickup_at OPERATOR(pg_catalog.<=) td_trip.pickup_at)"

static void
release_jobs(const TriggerData *trigger, bool stays)
{
	static TdQuery first_lost = {
		FIRST_LOST(
			"NOT ($3 AND $4 OPERATOR(pg_catalog.>=) seats AND $5 OPERATOR(pg_catalog.@>) needs"
			" AND ($6 IS NULL OR depart_at OPERATOR(pg_catalog.>=) $6)"
			" AND ($7 IS NULL OR pickup_at OPERATOR(pg_catalog.<) $7)"
			" AND ($8 IS NULL OR dropoff_at OPERATOR(pg_catalog.<=) $8)"
			"@{ AND (" IS_CROWDED ") IS NOT TRUE|})"),
		{TEXTOID, TEXTOID, BOOLOID, INT4OID, TEXTARRAYOID, TIMESTAMPTZOID, TIMESTAMPTZOID,
		 TIMESTAMPTZOID, INT4OID},
		.by_key = true,
		.follows_grants = true};
	NullableDatum scenario = column_of(trigger, trigger->tg_trigtuple, "scenario");
	NullableDatum taxi =
		column_of(trigger, stays ? trigger->tg_newtuple : trigger->tg_trigtuple, "taxi_id");
	NullableDatum works = {BoolGetDatum(stays && DatumGetBool(latest(trigger, "on_duty").value))};
	LostJob lost;

	if (run(&first_lost,
			(NullableDatum[]){scenario, taxi, works, latest(trigger, "seats"),
							  latest(trigger, "features"), new_limit(trigger, "shift_start"),
							  new_limit(trigger, "shift_end"), new_finish(trigger, scenario),
							  new_limit(trigger, "seats")},
			read_lost_job, &lost) == 0)
		return;
	release_from(scenario, taxi, &lost);

	/* A place or a time that the statement itself has set stands. */
	if (stays)
		put_taxi_back(scenario, taxi, &lost, is_moved(trigger), is_changed(trigger, "free_at"));
}

/* The taxi's row must be locked. A driver who has set off finishes that job first. */
void
td_release_for_break(Datum scenario, Datum taxi_id, Datum during)
{
	static TdQuery first_lost = {
		FIRST_LOST("@{arrived_at IS NULL AND|} $3 OPERATOR(pg_catalog.&&)"
				   " pg_catalog.tstzrange(depart_at, greatest(depart_at, dropoff_at))"
				   " AND depart_at OPERATOR(pg_catalog.>=) (SELECT " TD_PRESENT_OF_TRIPS
				   " FROM @.td_trip WHERE scenario" EQ "$1 AND " IS_OPEN ")"),
		{TEXTOID, TEXTOID, TSTZRANGEOID},
		.by_key = true,
		.follows_grants = true};
	NullableDatum key[] = {{scenario}, {taxi_id}, {during}};
	LostJob lost;

	if (run(&first_lost, key, read_lost_job, &lost) == 0)
		return;
	release_from(key[0], key[1], &lost);
	put_taxi_back(key[0], key[1], &lost, false, false);
}

PG_FUNCTION_INFO_V1(td_release_jobs);
Datum
td_release_jobs(PG_FUNCTION_ARGS)
{
	const TriggerData *trigger = td_row_trigger(fcinfo, TD_REL_FLEET);

	td_catalog_recheck();
	td_require_whole_live(column_of(trigger, trigger->tg_trigtuple, "scenario").value);

	bool stays = TRIGGER_FIRED_BY_UPDATE(trigger->tg_event) && !is_changed(trigger, "scenario");

	if (stays && is_changed(trigger, "taxi_id"))
		follow_new_id(trigger);
	release_jobs(trigger, stays);
	return PointerGetDatum(NULL);
}

/* The released jobs of one scenario. */
typedef struct Released
{
	MemoryContext context;
	NullableDatum scenario;
	NullableDatum request_ids;
	NullableDatum at;
} Released;

static NullableDatum
kept(const Released *released, Datum value, bool is_null)
{
	MemoryContext outer = MemoryContextSwitchTo(released->context);
	NullableDatum copy = {is_null ? 0 : datumCopy(value, false, -1), is_null};

	MemoryContextSwitchTo(outer);
	return copy;
}

static void
read_scenario(void *state, const Datum *values, const bool *nulls)
{
	Released *released = state;

	released->scenario = kept(released, values[0], nulls[0]);
}

static void
read_released(void *state, const Datum *values, const bool *nulls)
{
	Released *released = state;

	released->request_ids = kept(released, values[0], nulls[0]);
	released->at = (NullableDatum){values[1], nulls[1]};
}

/* The index of open trips starts with the scenario, so this steps from one to the next. */
static bool
find_released(Released *released)
{
	static TdQuery next_scenario = {
		"SELECT scenario FROM @.td_trip WHERE scenario OPERATOR(pg_catalog.>) $1 AND " IS_OPEN
		" ORDER BY scenario LIMIT 1",
		{TEXTOID},
		.by_key = true};
	static TdQuery jobs = {"SELECT pg_catalog.array_agg(request_id), " TD_PRESENT_OF_TRIPS
						   " FROM @.td_trip WHERE " IS_RELEASED,
						   {TEXTOID},
						   .by_key = true};

	while (run(&next_scenario, &released->scenario, read_scenario, released) > 0)
	{
		CHECK_FOR_INTERRUPTS();
		run(&jobs, &released->scenario, read_released, released);
		if (!released->request_ids.isnull)
			return true;
	}
	return false;
}

#define FROM_REMAINING TD_FROM_TRIPS_OF("released.taxi_id", "shared, dropoff_at")

/* While the released jobs still tell where their taxis were to set off from. */
static void
close_gaps(const Released *released)
{
	static TdQuery query = {
		TD_CLOSE_GAPS(
			"SELECT taxi_id, depart_at, taxi_free_at, taxi_zone, taxi_lon, taxi_lat,"
			" stages OPERATOR(pg_catalog.->) 0 FROM @.td_trip AS released WHERE " IS_RELEASED
			" AND EXISTS (SELECT" FROM_REMAINING
			" WHERE shared AND dropoff_at OPERATOR(pg_catalog.>) released.depart_at)"),
		{TEXTOID, TIMESTAMPTZOID},
		.writes = true,
		.by_key = true,
		.as_owner = true};

	td_try_to_close_gaps(&query, (Datum[]){released->scenario.value, released->at.value}, NULL);
}

/* A broken or half-deleted model must not keep a driver from going home. */
static void
try_to_dispatch(const Released *released)
{
	static TdQuery query = {"SELECT @._td_redispatch($1, $2, $3)",
							{TEXTARRAYOID, TIMESTAMPTZOID, TEXTOID},
							.writes = true};

	td_try_query(
		&query,
		(Datum[]){released->request_ids.value, released->at.value, released->scenario.value}, NULL,
		"jobs that lost their taxi stay queued",
		"Once that is corrected, td_tick dispatches them.");
}

/* Once for the statement, so that the fleet is read once and the most urgent rider goes first. */
PG_FUNCTION_INFO_V1(td_dispatch_released);
Datum
td_dispatch_released(PG_FUNCTION_ARGS)
{
	static TdQuery release_all = {"UPDATE @.td_trip SET status = 'queued' WHERE status" EQ
								  "'assigned'",
								  .writes = true, .by_key = true};
	static TdQuery clear_plans = {
		"UPDATE @.td_trip SET taxi_id = NULL, taxi_zone = NULL, taxi_free_at = NULL, depart_at = NULL,"
		" pickup_at = NULL, dropoff_at = NULL, wait = NULL, idle = NULL"
		"@{, taxi_lon = NULL, taxi_lat = NULL, answer_by = NULL, accepted_at = NULL, arrived_at = NULL,"
		" stages = NULL|}"
		" WHERE " IS_RELEASED,
		{TEXTOID},
		.writes = true,
		.follows_grants = true,
		.by_key = true};

	if (!CALLED_AS_TRIGGER(fcinfo))
		ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
				errmsg("this function serves only the triggers of taxidispatch"));

	bool truncated = TRIGGER_FIRED_BY_TRUNCATE(((TriggerData *) fcinfo->context)->tg_event);
	Released released = {CurrentMemoryContext, {CStringGetTextDatum("")}};

	td_catalog_refresh(fcinfo);
	if (truncated && td_row_security_applies(TD_TABLE(TD_REL_TRIP)))
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("row security on td_trip can hide the trips that TRUNCATE would release"),
				errhint("Use DELETE, which removes only the taxis that you can see."));
	if (truncated)
		td_query(&release_all, NULL, NULL, NULL, NULL);
	while (find_released(&released))
	{
		if (!truncated && td_catalog.release > TD_RELEASE_0_1)
			close_gaps(&released);
		run(&clear_plans, &released.scenario, NULL, NULL);
		if (!truncated)
			try_to_dispatch(&released);
	}
	return PointerGetDatum(NULL);
}
