/* Every call comes through here, so the rows are found without a statement. */
#include "postgres.h"

#include "common/hashfn.h"
#include "miscadmin.h"
#include "storage/lock.h"
#include "utils/fmgroids.h"

#include "pg/live/bookings.h"
#include "pg/live/points.h"
#include "pg/live/via.h"
#include "pg/support/row_search.h"
#include "pg/support/values.h"

/* Bookings that are further than this from a request's own time are not read. */
#define REACH TD_DAY

/* Positions in layout.c. */
enum
{
	TRIP_REQUEST_ID,
	TRIP_STATUS,
	TRIP_ORIGIN = 4,
	TRIP_DESTINATION,
	TRIP_REQUESTED_AT,
	TRIP_PICKUP_AFTER = 13,
	TRIP_SEATS,
	TRIP_NEEDS,
	TRIP_SCENARIO = 19,
	TRIP_ORIGIN_LON,
	TRIP_DESTINATION_LON = TRIP_ORIGIN_LON + 2,
	TRIP_VIA = 28,
	TRIP_PINNED_TO = 30,
	TRIP_DECLINED_BY = 35
};

typedef struct Reader
{
	const TdEnv *env;
	const TdScenario *scenario;
	const TdNamedFleet *named;
	TdRowSearch rows;
} Reader;

static TdTime
read_time(const Reader *reader, int column)
{
	NullableDatum at = td_found_value(&reader->rows, column);

	return at.isnull ? TD_ALWAYS : td_clamped_instant(at.value);
}

static TdPlace
read_place(const Reader *reader, int zone_column, int lon_column)
{
	NullableDatum id = td_found_value(&reader->rows, zone_column);
	NullableDatum lon = td_found_value(&reader->rows, lon_column);
	NullableDatum lat = td_found_value(&reader->rows, lon_column + 1);
	int zone = id.isnull ? TD_NO_ZONE
						 : td_zone_number(&reader->scenario->model.zones, DatumGetInt64(id.value));

	if (!td_is_point(lon, lat))
		return td_place_in(zone);
	return td_place_at(zone, DatumGetFloat8(lon.value), DatumGetFloat8(lat.value));
}

static void
read_takers(const Reader *reader, TdRequest *request)
{
	NullableDatum pinned_to = td_found_value(&reader->rows, TRIP_PINNED_TO);
	NullableDatum declined_by = td_found_value(&reader->rows, TRIP_DECLINED_BY);

	if (!pinned_to.isnull)
	{
		request->pinned_taxi = td_find_taxi(reader->named, DatumGetTextPP(pinned_to.value));
		request->is_pinned = request->pinned_taxi != TD_NO_TAXI;
	}
	if (declined_by.isnull)
		return;

	TdElements ids = td_elements(declined_by.value, "declined_by", TD_MAX_TAXIS);
	int *refused = TD_NEW(reader->env, int, ids.count);

	for (int i = 0; i < ids.count; i++)
	{
		if (!ids.nulls[i])
			refused[request->refused_count++] =
				td_find_taxi(reader->named, DatumGetTextPP(ids.values[i]));
	}
	request->refused = refused;
}

/* False for a row whose zones the city has lost: it needs no taxi kept for it. */
static bool
read_details(const Reader *reader, TdRequest *request)
{
	NullableDatum needs = td_found_value(&reader->rows, TRIP_NEEDS);
	NullableDatum via = td_found_value(&reader->rows, TRIP_VIA);

	request->origin = read_place(reader, TRIP_ORIGIN, TRIP_ORIGIN_LON);
	request->destination = read_place(reader, TRIP_DESTINATION, TRIP_DESTINATION_LON);
	request->seats = DatumGetInt32(td_found_value(&reader->rows, TRIP_SEATS).value);
	if (!needs.isnull)
		request->needs = td_names(reader->env, needs.value);
	if (!via.isnull)
		td_read_via(reader->env, reader->scenario, via.value, request);
	if (!td_is_in_city(request))
		request->via_count = 0;
	read_takers(reader, request);
	return td_is_in_city(request);
}

/* A job's label is its id. */
static int
compare_by_request(const void *left, const void *right)
{
	const TdJob *a = *(TdJob *const *) left;
	const TdJob *b = *(TdJob *const *) right;

	if (a->request.requested_at != b->request.requested_at)
		return TD_COMPARE(a->request.requested_at, b->request.requested_at);
	return td_compare_texts(a->label, b->label);
}

/* Under the active snapshot, numbered in the order in which they were made. */
TdJobs
td_read_bookings(const TdEnv *env, const TdScenario *scenario, const TdNamedFleet *named,
				 const TdRequest *request)
{
	Reader reader = {env, scenario, named, td_open_search(TD_INDEX_TRIP_OPEN)};
	const TdCondition queued[] = {{TRIP_SCENARIO, F_TEXTEQ, scenario->name_datum},
								  {TRIP_STATUS, F_TEXTEQ, CStringGetTextDatum("queued")}};
	TdTime from = TD_MAX(request->requested_at, td_wanted_at(request) - REACH);
	TdJobs jobs = {0};

	for (td_search_rows(&reader.rows, queued, lengthof(queued)); td_find_row(&reader.rows);)
	{
		TdTime at = read_time(&reader, TRIP_PICKUP_AFTER);

		if (at < from || at > td_wanted_at(request) + REACH)
			continue;

		TdRequest booking = {read_time(&reader, TRIP_REQUESTED_AT), at};

		if (!td_is_booking(&booking) || !read_details(&reader, &booking))
			continue;

		TdJob *job = TD_NEW(env, TdJob, 1);

		*job = td_new_job(booking);
		job->label = td_copy_text_datum(env, td_found_value(&reader.rows, TRIP_REQUEST_ID).value);
		*TD_APPEND(env, jobs) = job;
	}
	td_close_search(&reader.rows);
	td_sort(jobs.items, jobs.count, sizeof(TdJob *), compare_by_request);
	for (int i = 0; i < jobs.count; i++)
		jobs.items[i]->order = i;
	return jobs;
}

/*
 * Under refuse_uncovered, transactions that book take turns, or two could count on the same taxi.
 * False if this one has only now got its turn, and must look again under a fresh snapshot.
 */
bool
td_has_turn_to_book(const TdScenario *scenario, const TdRequest *request)
{
	LOCKTAG turn;

	if (!scenario->model.rules.refuses_uncovered || !td_is_booking(request))
		return true;

	/* The last field sets this lock apart from those of pg_advisory_lock. */
	SET_LOCKTAG_ADVISORY(
		turn, MyDatabaseId, td_catalog.relations[TD_REL_TRIP],
		hash_bytes((const unsigned char *) scenario->name, (int) strlen(scenario->name)), 0x7462);
	return LockAcquire(&turn, ExclusiveLock, false, false) != LOCKACQUIRE_OK;
}
