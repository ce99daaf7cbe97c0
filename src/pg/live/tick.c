#include "postgres.h"

#include "miscadmin.h"
#include "utils/snapmgr.h"

#include "engine/dispatch/tick.h"
#include "pg/live/notify.h"
#include "pg/live/open_trips.h"
#include "pg/support/columns.h"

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
}

static void
end_tick(LiveTick *live)
{
	TdOpenTrips *open = &live->open;
	const TdFleet *fleet = live->tick.dispatcher.fleet;

	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		if (live->claimed[taxi])
			*TD_APPEND(&open->env, open->taxis) =
				(TdTaxiChange){taxi, fleet->taxis[taxi].place.zone, fleet->taxis[taxi].free_at};
	}
	td_write_trips(open);
	PopActiveSnapshot();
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
report_moves(const LiveTick *live, ReturnSetInfo *result, TdColumns *moves)
{
	for (int i = 0; i < live->tick.moves.count; i++)
	{
		const TdMove *move = &live->tick.moves.items[i];
		TdAssignmentRow row;

		td_fill_move(&row, live->open.scenario, move, live->open.named->ids[move->taxi]);
		td_result_add(result, row.values, row.nulls);
		td_notify(live->open.scenario, &row);
		td_columns_add(
			moves,
			(Datum[]){row.values[TD_ASSIGNMENT_TAXI_ID], row.values[TD_ASSIGNMENT_ORIGIN],
					  row.values[TD_ASSIGNMENT_DESTINATION], row.values[TD_ASSIGNMENT_DEPART_AT],
					  row.values[TD_ASSIGNMENT_DROPOFF_AT]},
			NULL);
	}
}

PG_FUNCTION_INFO_V1(td_tick);
Datum
td_tick(PG_FUNCTION_ARGS)
{
	static TdQuery insert_moves = {
		"INSERT INTO @.td_move (scenario, taxi_id, origin, destination, depart_at, arrive_at)"
		" SELECT $1, * FROM unnest($2, $3, $4, $5, $6)",
		{TEXTOID, TEXTARRAYOID, INT8ARRAYOID, INT8ARRAYOID, TIMESTAMPTZARRAYOID,
		 TIMESTAMPTZARRAYOID},
		.writes = true,
		.by_key = true};
	TdColumns moves = td_columns(insert_moves.types + 1, 5);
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
	report_moves(&live, result, &moves);
	end_tick(&live);
	if (moves.rows > 0)
	{
		Datum values[6] = {live.open.scenario->name_datum};

		td_columns_finish(&moves, values + 1);
		td_query(&insert_moves, values, NULL, NULL, NULL);
	}
	return (Datum) 0;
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
	end_tick(&live);
}

PG_FUNCTION_INFO_V1(td_redispatch);
Datum
td_redispatch(PG_FUNCTION_ARGS)
{
	td_dispatch_again(fcinfo, PG_GETARG_DATUM(0), td_checked_instant(PG_GETARG_DATUM(1), "at"));
	PG_RETURN_VOID();
}
