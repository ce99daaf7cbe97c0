/*
 * A taxi's trips and moves change only with its row in td_fleet, so they are read when that is.
 * The scans check no privileges: the right to read the fleet is the right to know where it is.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/fmgroids.h"
#include "utils/rel.h"

#include "engine/fleet/expect.h"
#include "pg/live/points.h"
#include "pg/live/stages.h"
#include "pg/live/track_cache.h"
#include "pg/live/via.h"
#include "pg/model/token_triggers.h"
#include "pg/support/query.h"
#include "pg/support/row_search.h"
#include "pg/support/values.h"

/*
 * A driver who pings but never reports leaves every job `assigned`. Only those that end after the
 * last ping, give or take this much, can be under way; and an old ping says nothing of a new job.
 */
#define PING_REACH (6 * TD_HOUR)

/* For more taxis than this, it pays to ask first whether any has a rider or a move. */
#define FEW_TAXIS 8

/* Positions in layout.c. */
enum
{
	TRIP_STATUS = 1,
	TRIP_TAXI_ID = 3,
	TRIP_ORIGIN,
	TRIP_DESTINATION,
	TRIP_REQUESTED_AT,
	TRIP_TAXI_ZONE,
	TRIP_DEPART_AT,
	TRIP_PICKUP_AT,
	TRIP_DROPOFF_AT,
	TRIP_PICKUP_AFTER = 13,
	TRIP_TAXI_FREE_AT = 18,
	TRIP_SCENARIO,
	TRIP_ORIGIN_LON,
	TRIP_DESTINATION_LON = TRIP_ORIGIN_LON + 2,
	TRIP_TAXI_LON = TRIP_ORIGIN_LON + 4,
	TRIP_VIA = TRIP_TAXI_LON + 4,
	TRIP_ANSWER_BY = TRIP_VIA + 3,
	TRIP_ARRIVED_AT = TRIP_ANSWER_BY + 2,
	TRIP_VIA_DONE,
	TRIP_SHARED = TRIP_VIA_DONE + 5,
	TRIP_STAGES
};

enum
{
	MOVE_TAXI_ID,
	MOVE_ORIGIN,
	MOVE_DESTINATION,
	MOVE_DEPART_AT,
	MOVE_ARRIVE_AT,
	MOVE_SCENARIO,
	MOVE_ORIGIN_LON,
	MOVE_DESTINATION_LON = MOVE_ORIGIN_LON + 2
};

typedef enum Knowledge
{
	DOUBTED,
	WITHOUT_JOBS, /* they are not needed */
	WITH_JOBS
} Knowledge;

struct TdTrackCache
{
	const TdNamedFleet *named;
	Knowledge *of;
	int *doubted;
	int doubted_count;
};

typedef struct Reader
{
	TdTrackCache *cache;
	const TdScenario *scenario;
	TdRowSearch trips;
	TdRowSearch moves; /* opened when first needed */
	Datum assigned;
	Datum picked_up;
	bool may_have_riders;
	bool may_have_moves;
} Reader;

/* The fleet must stay where it is, and its environment holds the cache. */
TdTrackCache *
td_track_cache_begin(const TdNamedFleet *named)
{
	const TdFleet *fleet = named->fleet;
	TdTrackCache *cache = TD_NEW(fleet->env, TdTrackCache, 1);

	*cache = (TdTrackCache){named, TD_NEW(fleet->env, Knowledge, fleet->count),
							TD_NEW(fleet->env, int, fleet->count), fleet->count};
	for (int taxi = 0; taxi < fleet->count; taxi++)
		cache->doubted[taxi] = taxi;
	return cache;
}

void
td_track_cache_doubt(TdTrackCache *cache, int taxi)
{
	if (cache->of[taxi] != DOUBTED)
		cache->doubted[cache->doubted_count++] = taxi;
	cache->of[taxi] = DOUBTED;
}

/* False for a null, and for a time that the engine cannot work with. */
static bool
read_time(const TdRowSearch *row, int column, TdTime *at)
{
	NullableDatum value = td_found_value(row, column);

	if (value.isnull || DatumGetTimestampTz(value.value) < TD_FIRST_INSTANT ||
		DatumGetTimestampTz(value.value) > TD_LAST_INSTANT)
		return false;
	*at = DatumGetTimestampTz(value.value);
	return true;
}

static bool
read_place(const Reader *reader, const TdRowSearch *row, int zone_column, int lon_column,
		   TdPlace *place)
{
	NullableDatum id = td_found_value(row, zone_column);
	NullableDatum lon = td_found_value(row, lon_column);
	NullableDatum lat = td_found_value(row, lon_column + 1);

	*place = td_place_in(
		id.isnull ? TD_NO_ZONE
				  : td_zone_number(&reader->scenario->model.zones, DatumGetInt64(id.value)));
	if (td_is_point(lon, lat))
		*place = td_place_at(place->zone, DatumGetFloat8(lon.value), DatumGetFloat8(lat.value));
	return place->zone != TD_NO_ZONE;
}

/* A row that is damaged tells nothing. Ticks and reports, which would change it, say so. */
static bool
read_job(const Reader *reader, TdJob *job)
{
	const TdRowSearch *row = &reader->trips;
	TdRequest *request = &job->request;

	(void) read_time(row, TRIP_PICKUP_AFTER, &request->pickup_after);
	(void) read_time(row, TRIP_ANSWER_BY, &job->answer_by);
	job->has_arrived = !td_found_value(row, TRIP_ARRIVED_AT).isnull;
	(void) read_time(row, TRIP_TAXI_FREE_AT, &job->taxi_free_at);
	return read_place(reader, row, TRIP_ORIGIN, TRIP_ORIGIN_LON, &request->origin) &&
		   read_place(reader, row, TRIP_DESTINATION, TRIP_DESTINATION_LON, &request->destination) &&
		   read_place(reader, row, TRIP_TAXI_ZONE, TRIP_TAXI_LON, &job->taxi_place) &&
		   read_time(row, TRIP_REQUESTED_AT, &request->requested_at) &&
		   read_time(row, TRIP_DEPART_AT, &job->depart_at) &&
		   read_time(row, TRIP_PICKUP_AT, &job->pickup_at) &&
		   read_time(row, TRIP_DROPOFF_AT, &job->dropoff_at);
}

/* Stops that the city has lost since are passed by. */
static void
read_stops(const Reader *reader, TdJob *job)
{
	NullableDatum via = td_found_value(&reader->trips, TRIP_VIA);

	if (via.isnull)
		return;
	td_read_via(reader->cache->named->fleet->env, reader->scenario, via.value, &job->request);
	if (!td_is_in_city(&job->request))
		job->request.via_count = 0;

	int done = DatumGetInt32(td_found_value(&reader->trips, TRIP_VIA_DONE).value);

	job->via_done = Max(0, Min(done, job->request.via_count));
}

static void
read_sharing(const Reader *reader, TdJob *job)
{
	NullableDatum shared = td_found_value(&reader->trips, TRIP_SHARED);
	NullableDatum stages = td_found_value(&reader->trips, TRIP_STAGES);

	job->request.is_shared = !shared.isnull && DatumGetBool(shared.value);
	if (!stages.isnull)
		td_read_stages(reader->cache->named->fleet->env, reader->scenario, stages.value, job);
}

static void
search_jobs(Reader *reader, int taxi, TdStatus status, TdTime ending_after)
{
	const TdNamedFleet *named = reader->cache->named;
	const TdCondition wanted[] = {
		{TRIP_SCENARIO, F_TEXTEQ, reader->scenario->name_datum},
		{TRIP_STATUS, F_TEXTEQ, status == TD_PICKED_UP ? reader->picked_up : reader->assigned},
		{TRIP_TAXI_ID, F_TEXTEQ, PointerGetDatum(named->ids[taxi])},
		{TRIP_DROPOFF_AT, F_TIMESTAMPTZ_GT, TimestampTzGetDatum(ending_after)}};

	td_search_rows(&reader->trips, wanted, lengthof(wanted));
}

/* An arrival marks its driver as one who reports, and such a driver has few jobs that are open. */
static bool
is_waiting_at_pickup(Reader *reader, int taxi)
{
	if (!reader->cache->named->reports_pickups[taxi])
		return false;
	for (search_jobs(reader, taxi, TD_ASSIGNED, TD_ALWAYS); td_find_row(&reader->trips);)
	{
		if (!td_found_value(&reader->trips, TRIP_ARRIVED_AT).isnull)
			return true;
	}
	return false;
}

static void
add_jobs(Reader *reader, int taxi, TdStatus status, TdTime ending_after)
{
	TdFleet *fleet = reader->cache->named->fleet;

	for (search_jobs(reader, taxi, status, ending_after); td_find_row(&reader->trips);)
	{
		TdJob job = {.request = {.pickup_after = TD_ALWAYS, .seats = 1},
					 .status = status,
					 .taxi = taxi,
					 .taxi_free_at = TD_ALWAYS,
					 .answer_by = TD_NEVER};

		if (!read_job(reader, &job))
			continue;
		read_stops(reader, &job);
		read_sharing(reader, &job);

		TdTrack *track = td_edit_track(fleet, taxi);
		TdJob *kept = TD_NEW(fleet->env, TdJob, 1);

		*kept = job;
		*TD_APPEND(fleet->env, track->jobs) = kept;
	}
}

static TdRowSearch *
moves_of(Reader *reader)
{
	if (reader->moves.table == NULL)
		reader->moves = td_open_search(TD_INDEX_MOVE_TAXI);
	return &reader->moves;
}

static bool
ends_with_job(const TdTrack *track)
{
	const TdJob *last = track->jobs.count > 0 ? track->jobs.items[track->jobs.count - 1] : NULL;

	return last != NULL && last->dropoff_at == track->free_at && last->depart_at < last->dropoff_at;
}

/* Only a move with which the taxi's record ends is of any use. */
static void
add_move(Reader *reader, int taxi)
{
	const TdNamedFleet *named = reader->cache->named;
	const TdTrack *known = td_track_of(named->fleet, taxi);
	TdTime free_at = known != NULL ? known->free_at : named->fleet->taxis[taxi].free_at;

	if (free_at == TD_ALWAYS || (known != NULL && ends_with_job(known)))
		return;

	TdRowSearch *row = moves_of(reader);
	const TdCondition wanted[] = {{MOVE_TAXI_ID, F_TEXTEQ, PointerGetDatum(named->ids[taxi])},
								  {MOVE_ARRIVE_AT, F_TIMESTAMPTZ_EQ, TimestampTzGetDatum(free_at)}};

	for (td_search_rows(row, wanted, lengthof(wanted)); td_find_row(row);)
	{
		TdMove move = {taxi, .arrive_at = free_at, .taxi_free_at = TD_ALWAYS};

		if (!td_text_is(DatumGetTextPP(td_found_value(row, MOVE_SCENARIO).value),
						reader->scenario->name) ||
			!read_place(reader, row, MOVE_ORIGIN, MOVE_ORIGIN_LON, &move.origin) ||
			!read_place(reader, row, MOVE_DESTINATION, MOVE_DESTINATION_LON, &move.destination) ||
			!read_time(row, MOVE_DEPART_AT, &move.depart_at) || move.depart_at > free_at)
			continue;

		TdTrack *track = td_edit_track(named->fleet, taxi);

		if (!track->has_move || move.depart_at > track->move.depart_at)
			track->move = move;
		track->has_move = true;
	}
}

static bool
has_telling_ping(const TdTrack *track)
{
	return td_has_pinged(track) &&
		   (track->reports_pickups || track->ping.at + PING_REACH > track->free_at);
}

static void
clear_track(const TdNamedFleet *named, int taxi)
{
	TdTrack *track = td_edit_track(named->fleet, taxi);

	while (track->jobs.count > 0)
	{
		TdJob *job = track->jobs.items[--track->jobs.count];

		td_free(named->fleet->env, unconstify(TdVia *, job->request.via));
		td_free(named->fleet->env, job->stages);
		td_free(named->fleet->env, job);
	}
	track->has_move = false;
	track->reports_pickups = named->reports_pickups[taxi];
}

static Knowledge
read_jobs(Reader *reader, int taxi)
{
	const TdNamedFleet *named = reader->cache->named;
	TdFleet *fleet = named->fleet;

	if (reader->may_have_riders)
		add_jobs(reader, taxi, TD_PICKED_UP, TD_ALWAYS);

	const TdTrack *known = td_track_of(fleet, taxi);

	if ((known == NULL || (known->jobs.count == 0 && !has_telling_ping(known))) &&
		!is_waiting_at_pickup(reader, taxi))
		return WITHOUT_JOBS;

	TdTrack *track = td_edit_track(fleet, taxi);

	track->reports_pickups = named->reports_pickups[taxi];
	add_jobs(reader, taxi, TD_ASSIGNED,
			 track->jobs.count > 0 || track->reports_pickups ? TD_ALWAYS
															 : track->ping.at - PING_REACH);
	td_sort_by_taxi(&track->jobs);
	return WITH_JOBS;
}

static Knowledge
read_track(Reader *reader, int taxi)
{
	if (reader->cache->named->fleet->tracks != NULL)
		clear_track(reader->cache->named, taxi);

	Knowledge knowledge = read_jobs(reader, taxi);

	if (reader->may_have_moves)
		add_move(reader, taxi);
	return knowledge;
}

static bool
has_any(TdRowSearch *search, const TdCondition *wanted, int count)
{
	td_search_rows(search, wanted, count);
	return td_find_row(search);
}

static void
read_doubted(TdTrackCache *cache, const TdScenario *scenario)
{
	Reader reader = {cache, scenario, td_open_search(TD_INDEX_TRIP_OPEN),
					 .assigned = CStringGetTextDatum("assigned"),
					 .picked_up = CStringGetTextDatum("picked_up")};
	const TdCondition riders[] = {{TRIP_SCENARIO, F_TEXTEQ, scenario->name_datum},
								  {TRIP_STATUS, F_TEXTEQ, reader.picked_up}};
	bool are_few = cache->doubted_count <= FEW_TAXIS;

	reader.may_have_riders = are_few || has_any(&reader.trips, riders, lengthof(riders));
	reader.may_have_moves = are_few || has_any(moves_of(&reader), NULL, 0);
	for (; cache->doubted_count > 0; cache->doubted_count--)
	{
		int taxi = cache->doubted[cache->doubted_count - 1];

		CHECK_FOR_INTERRUPTS();
		cache->of[taxi] = read_track(&reader, taxi);
	}
	td_close_search(&reader.trips);
	if (reader.moves.table != NULL)
		td_close_search(&reader.moves);
}

/* Under the active snapshot, once the taxis' rows and pings are those that it shows. */
void
td_track_cache_sync(TdTrackCache *cache, const TdScenario *scenario)
{
	TdTracks *tracks = cache->named->fleet->tracks;

	for (int i = 0; tracks != NULL && i < tracks->changed.count; i++)
	{
		int taxi = tracks->changed.items[i];

		tracks->of[taxi].reports_pickups = cache->named->reports_pickups[taxi];
		if (cache->of[taxi] == WITHOUT_JOBS && has_telling_ping(&tracks->of[taxi]))
			td_track_cache_doubt(cache, taxi);
	}
	if (cache->doubted_count > 0)
		read_doubted(cache, scenario);
}

/* Our own statements write a taxi's row with its trips. A user's need not, so all is read again. */
PG_FUNCTION_INFO_V1(td_note_edit);
Datum
td_note_edit(PG_FUNCTION_ARGS)
{
	if (!CALLED_AS_TRIGGER(fcinfo))
		ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
				errmsg("this function serves only the triggers of taxidispatch"));
	if (td_is_writing())
		return PointerGetDatum(NULL);
	td_catalog_look(fcinfo);

	Oid table = RelationGetRelid(((TriggerData *) fcinfo->context)->tg_relation);

	if (table == td_catalog.relations[TD_REL_TRIP] || table == td_catalog.relations[TD_REL_MOVE])
		td_renew_for_trigger(TD_PART_FLEET, (TriggerData *) fcinfo->context);
	return PointerGetDatum(NULL);
}
