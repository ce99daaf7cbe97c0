#include "postgres.h"

#include "miscadmin.h"
#include "utils/snapmgr.h"

#include "engine/dispatch/tick.h"
#include "engine/dispatch/waiting_calls.h"
#include "pg/live/make_way.h"
#include "pg/live/notify.h"
#include "pg/live/open_trips.h"
#include "pg/live/tick.h"
#include "pg/support/result.h"
#include "pg/support/row_lock.h"

/* Its parts point at each other, so it must not be copied. */
typedef struct LiveTick
{
	TdOpenTrips open;
	TdClaims claims;
	TdTick tick;
	bool *claimed; /* for each taxi */
	TdMoveRows moves;
} LiveTick;

static bool
claim_taxi(void *host, int taxi)
{
	LiveTick *live = host;
	TdObstacle ignored = {0};

	if (!live->claimed[taxi])
		live->claimed[taxi] =
			td_try_lock(TD_REL_FLEET, live->open.named->rows[taxi], &ignored) == TD_LOCKED;
	return live->claimed[taxi];
}

/* A job that lost its taxi in this tick is covered by that taxi's lock. */
static bool
claim_job(void *host, const TdJob *job)
{
	const TdOpenTrip *trip = job->label;
	TdObstacle ignored = {0};

	return trip->as_read.taxi != TD_NO_TAXI ||
		   td_try_lock(TD_REL_TRIP, trip->row, &ignored) == TD_LOCKED;
}

/* The engine works on a copy of the fleet, so that an error leaves the cache as it was. */
static void
begin_tick(LiveTick *live, FunctionCallInfo fcinfo, const char *policy_text, TdTime at)
{
	TdOpenTrips *open = &live->open;

	td_push_fresh_snapshot();

	TdScenario *scenario = td_scenario_open_live(fcinfo);
	TdPolicy policy = td_policy_or_default(scenario, policy_text);

	*open = td_open_trips(scenario);
	live->claims = (TdClaims){claim_taxi, claim_job, live};
	live->claimed = TD_NEW(&open->env, bool, open->named->fleet->count);
	live->tick =
		(TdTick){.dispatcher = td_dispatcher(&open->env, &scenario->model,
											 td_fleet_copy(&open->env, open->named->fleet), policy),
				 .now = at,
				 .claims = &live->claims};
	live->moves = (TdMoveRows){0};
	td_copy_tracks(live->tick.dispatcher.fleet, open->named->fleet);
}

/* Where and when a taxi's plan ends, whatever is believed of it. */
static TdTaxiChange
record_of(const TdFleet *fleet, int taxi)
{
	const TdTrack *track = td_track_of(fleet, taxi);

	return (TdTaxiChange){taxi,
						  track != NULL ? track->place : fleet->taxis[taxi].place,
						  track != NULL ? track->free_at : fleet->taxis[taxi].free_at,
						  {.isnull = true}};
}

/* A taxi's row is written when one of its trips is, even if its plan ends as before. */
static bool *
taxis_with_changed_trips(const TdOpenTrips *open)
{
	bool *is_changed = TD_NEW(&open->env, bool, open->named->fleet->count);

	for (int i = 0; i < open->jobs.count; i++)
	{
		const TdOpenTrip *trip = open->jobs.items[i]->label;

		if (!td_trip_changed(trip))
			continue;
		if (trip->job.taxi != TD_NO_TAXI)
			is_changed[trip->job.taxi] = true;
		if (trip->as_read.taxi != TD_NO_TAXI)
			is_changed[trip->as_read.taxi] = true;
	}
	return is_changed;
}

static void
end_tick(LiveTick *live)
{
	TdOpenTrips *open = &live->open;
	const TdFleet *fleet = live->tick.dispatcher.fleet;
	const bool *has_changed_trip = taxis_with_changed_trips(open);

	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		if (!live->claimed[taxi])
			continue;

		TdTaxiChange before = record_of(open->named->fleet, taxi);
		TdTaxiChange after = record_of(fleet, taxi);

		if (has_changed_trip[taxi] || before.free_at != after.free_at ||
			!td_is_same_place(&before.place, &after.place))
			*TD_APPEND(&open->env, open->taxis) = after;
	}
	td_gather_cut_moves(&live->moves, open->scenario, open->named, fleet->tracks);
	td_write_trips(open);
	PopActiveSnapshot();
	td_write_moves(open->scenario, &live->moves);
}

/* The tick sorts its list, while the open trips stay in the order of the requests. */
static void
hand_over_jobs(LiveTick *live)
{
	for (int i = 0; i < live->open.jobs.count; i++)
		*TD_APPEND(&live->open.env, live->tick.jobs) = live->open.jobs.items[i];
}

/* A tick makes only so many moves, so one that is repeated must not make as many again. */
static bool
has_moved_lately(const LiveTick *live)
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
report_moves(LiveTick *live, ReturnSetInfo *result)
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
	LiveTick live;

	td_require(PG_ARGISNULL(0), "at");
	PreventCommandIfReadOnly("td_tick()");
	begin_tick(&live, fcinfo, td_text_argument(fcinfo, 1),
			   td_checked_instant(PG_GETARG_DATUM(0), "at"));
	td_read_trips_open_at(&live.open, live.tick.now);
	hand_over_jobs(&live);
	if (live.tick.dispatcher.policy.repositions && has_moved_lately(&live))
		live.tick.dispatcher.policy.repositions = false;
	td_run_tick(&live.tick);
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
	end_tick(&live);
	return (Datum) 0;
}

/* For work on some jobs only, which has not refreshed the times of the others as a tick does. */
static void
make_way_for_given_jobs(LiveTick *live)
{
	TdJobs *jobs = &live->tick.jobs;

	td_sort_by_taxi(jobs);
	for (int i = 0; i < jobs->count; i++)
	{
		const TdJob *job = jobs->items[i];

		if (job->taxi != TD_NO_TAXI && td_trip_changed(job->label) &&
			(i == 0 || jobs->items[i - 1]->taxi != job->taxi))
			td_retime_earlier_jobs(&live->open, job, live->tick.now);
	}
}

/* For jobs that have just lost their taxi. Those that find none now stay queued. */
void
td_dispatch_again(FunctionCallInfo fcinfo, Datum request_ids, TdTime at)
{
	LiveTick live;

	begin_tick(&live, fcinfo, NULL, at);
	td_read_trips_by_id(&live.open, request_ids);
	hand_over_jobs(&live);
	td_serve_queued(&live.tick);
	make_way_for_given_jobs(&live);
	end_tick(&live);
}

/* Under a policy whose calls wait for a free taxi, when one may have become free. */
void
td_offer_waiting_calls(FunctionCallInfo fcinfo, TdTime at)
{
	LiveTick live;

	begin_tick(&live, fcinfo, NULL, at);
	td_read_waiting_trips(&live.open);
	hand_over_jobs(&live);
	if (live.tick.jobs.count > 0)
	{
		td_believe(live.tick.dispatcher.model, live.tick.dispatcher.fleet, at, NULL);
		td_serve_waiting_calls(&live.tick);
	}
	end_tick(&live);
}

PG_FUNCTION_INFO_V1(td_redispatch);
Datum
td_redispatch(PG_FUNCTION_ARGS)
{
	td_dispatch_again(fcinfo, PG_GETARG_DATUM(0), td_checked_instant(PG_GETARG_DATUM(1), "at"));
	PG_RETURN_VOID();
}
