#include "postgres.h"

#include "miscadmin.h"
#include "utils/snapmgr.h"

#include "engine/dispatch/tick.h"
#include "engine/dispatch/waiting_calls.h"
#include "pg/live/bookings.h"
#include "pg/live/live_tick.h"
#include "pg/live/make_way.h"
#include "pg/live/notify.h"
#include "pg/live/open_trips.h"
#include "pg/live/tick.h"
#include "pg/support/result.h"
#include "pg/support/row_lock.h"

/* A tick makes only so many moves, so one that is repeated must not make as many again. */
static bool
has_moved_lately(const TdLiveTick *live)
{
	static TdQuery query = {"SELECT FROM @.td_move WHERE scenario" EQ
							"$1 AND depart_at OPERATOR(pg_catalog.>) $2"
							" AND depart_at OPERATOR(pg_catalog.<) $3 LIMIT 1",
							{TEXTOID, TIMESTAMPTZOID, TIMESTAMPTZOID},
							.by_key = true};
	const TdScenario *scenario = live->open.scenario;
	TdTime half = scenario->model.rules.tick_interval / 2;
	Datum values[] = {scenario->name_datum, TimestampTzGetDatum(live->tick.now - half),
					  TimestampTzGetDatum(live->tick.now + half)};

	return td_query(&query, values, NULL, NULL, NULL) > 0;
}

static void
report_moves(TdLiveTick *live, ReturnSetInfo *result)
{
	for (int i = 0; i < live->tick.moves.count; i++)
	{
		const TdMove *move = &live->tick.moves.items[i];
		TdAssignmentRow row;

		td_fill_move(&row, live->open.scenario, move, live->open.named->ids[move->taxi]);
		td_result_add(result, row.values, row.nulls);
		td_notify(live->open.scenario, &row);
		td_gather_move(&live->moves, live->open.scenario, live->open.named, move);
	}
}

PG_FUNCTION_INFO_V1(td_tick);
Datum
td_tick(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = td_result_begin(fcinfo);
	TdLiveTick live;

	td_require(PG_ARGISNULL(0), "at");
	PreventCommandIfReadOnly("td_tick()");
	td_begin_tick_in_place(&live, fcinfo, td_text_argument(fcinfo, 1),
						   td_checked_instant(PG_GETARG_DATUM(0), "at"));
	td_read_trips_open_at(&live.open, live.tick.now);
	td_hand_over_jobs(&live);
	if (live.tick.dispatcher.policy.repositions && has_moved_lately(&live))
		live.tick.dispatcher.policy.repositions = false;
	td_run_tick_in_place(&live);
	for (int i = 0; i < live.open.jobs.count; i++)
	{
		const TdOpenTrip *trip = live.open.jobs.items[i]->label;
		TdAssignmentRow row;

		if (!td_trip_changed(trip))
			continue;
		td_trip_row(&live.open, trip, &row);
		td_result_add(result, row.values, row.nulls);
	}
	report_moves(&live, result);
	td_end_tick(&live);
	return (Datum) 0;
}

/* For work on some jobs only, which has not refreshed the times of the others as a tick does. */
static void
make_way_for_given_jobs(TdLiveTick *live)
{
	TdJobs *jobs = &live->tick.jobs;

	td_sort_by_taxi(jobs);
	for (int i = 0; i < jobs->count; i++)
	{
		const TdJob *job = jobs->items[i];

		if (job->taxi != TD_NO_TAXI &&
			job->taxi != ((const TdOpenTrip *) job->label)->as_read.taxi &&
			(i == 0 || jobs->items[i - 1]->taxi != job->taxi))
			td_retime_earlier_jobs(&live->open, job, live->tick.now);
	}
}

static bool
is_given(const TdLiveTick *live, const text *id)
{
	for (int i = 0; i < live->tick.jobs.count; i++)
	{
		if (td_compare_texts(((const TdOpenTrip *) live->tick.jobs.items[i]->label)->request_id,
							 id) == 0)
			return true;
	}
	return false;
}

static TdJobs
other_bookings(const TdLiveTick *live)
{
	const TdOpenTrips *open = &live->open;
	TdJobs bookings = td_read_bookings(&open->env, open->scenario, open->named,
									   &(TdRequest){live->tick.now, TD_ALWAYS});
	int kept = 0;

	for (int i = 0; i < bookings.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!is_given(live, bookings.items[i]->label))
			bookings.items[kept++] = bookings.items[i];
	}
	bookings.count = kept;
	return bookings;
}

static bool
has_queued_shared(const TdJobs *jobs)
{
	for (int i = 0; i < jobs->count; i++)
	{
		if (jobs->items[i]->status == TD_QUEUED && jobs->items[i]->request.is_shared)
			return true;
	}
	return false;
}

/* A shared rider may join any taxi's tour, so the tick needs every job that has a taxi. */
static void
add_planned_jobs(TdLiveTick *live)
{
	TdOpenTrips *open = &live->open;
	TdOpenTrips all = {open->env, open->scenario, open->named, open->now};
	int given = open->jobs.count;

	td_read_trips_open_at(&all, live->tick.now);
	for (int i = 0; i < all.jobs.count; i++)
	{
		TdJob *job = all.jobs.items[i];

		CHECK_FOR_INTERRUPTS();
		if (job->taxi != TD_NO_TAXI && !is_given(live, ((TdOpenTrip *) job->label)->request_id))
			*TD_APPEND(&open->env, open->jobs) = job;
	}
	for (int i = given; i < open->jobs.count; i++)
		*TD_APPEND(&open->env, live->tick.jobs) = open->jobs.items[i];
	td_number_trips(open, 0);
}

/* Serves the queued ones among the jobs that were handed over, which need not be all. */
void
td_serve_given_jobs(TdLiveTick *live)
{
	TdJobs bookings = other_bookings(live);
	bool needs_all = has_queued_shared(&live->tick.jobs);

	if (needs_all)
		add_planned_jobs(live);
	live->tick.bookings = bookings.count > 0 ? &bookings : NULL;
	td_serve_queued(&live->tick);
	live->tick.bookings = NULL;
	if (needs_all)
		td_make_way_in_tick(live);
	else
		make_way_for_given_jobs(live);
}

/* For jobs that have just lost their taxi. Those that find none now stay queued. */
void
td_dispatch_again(FunctionCallInfo fcinfo, Datum request_ids, TdTime at)
{
	TdLiveTick live;

	td_begin_tick(&live, fcinfo, NULL, at);
	td_read_trips_by_id(&live.open, request_ids);
	td_hand_over_jobs(&live);
	td_serve_given_jobs(&live);
	td_end_tick(&live);
}

/* Under a policy whose calls wait for a free taxi, when one may have become free. */
void
td_offer_waiting_calls(FunctionCallInfo fcinfo, TdTime at)
{
	TdLiveTick live;

	td_begin_tick(&live, fcinfo, NULL, at);
	td_read_waiting_trips(&live.open);
	td_hand_over_jobs(&live);
	if (live.tick.jobs.count > 0)
	{
		td_believe(live.tick.dispatcher.model, live.tick.dispatcher.fleet, at, NULL);
		td_serve_waiting_calls(&live.tick);
	}
	td_end_tick(&live);
}

PG_FUNCTION_INFO_V1(td_redispatch);
Datum
td_redispatch(PG_FUNCTION_ARGS)
{
	td_dispatch_again(fcinfo, PG_GETARG_DATUM(0), td_checked_instant(PG_GETARG_DATUM(1), "at"));
	PG_RETURN_VOID();
}
