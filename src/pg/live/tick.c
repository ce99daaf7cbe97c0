#include "postgres.h"

#include "miscadmin.h"
#include "utils/snapmgr.h"

#include "engine/dispatch/tick.h"
#include "pg/live/ledger.h"
#include "pg/live/notify.h"
#include "pg/support/columns.h"

#include "pg/live/tick.h"
#include "pg/support/result.h"
#include "pg/support/row_lock.h"

/* Its parts point at each other, so it must not be copied. */
typedef struct Tick
{
	TdLedger ledger;
	TdClaims claims;
	TdBoard board;
	bool *claimed; /* for each taxi */
} Tick;

static bool
claim_taxi(void *host, int taxi)
{
	Tick *tick = host;
	TdObstacle ignored = {0};

	if (!tick->claimed[taxi])
		tick->claimed[taxi] =
			td_try_lock(TD_REL_FLEET, tick->ledger.roster->rows[taxi], &ignored) == TD_LOCKED;
	return tick->claimed[taxi];
}

/* A job that lost its taxi in this tick is covered by that taxi's lock. */
static bool
claim_job(void *host, const TdJob *job)
{
	const TdEntry *entry = job->label;
	TdObstacle ignored = {0};

	return entry->as_read.taxi != TD_NO_TAXI ||
		   td_try_lock(TD_REL_TRIP, entry->row, &ignored) == TD_LOCKED;
}

/* The engine works on a copy of the fleet, so that an error leaves the cache as it was. */
static void
begin_tick(Tick *tick, FunctionCallInfo fcinfo, const char *policy_text, TdTime at)
{
	TdLedger *ledger = &tick->ledger;

	td_push_fresh_snapshot();

	TdScenario *scenario = td_scenario_open(fcinfo);
	TdPolicy policy = td_policy_or_default(scenario, policy_text);

	*ledger = td_ledger_open(scenario);
	tick->claims = (TdClaims){claim_taxi, claim_job, tick};
	tick->claimed = TD_NEW(&ledger->env, bool, ledger->roster->fleet->count);
	tick->board = (TdBoard){
		.dispatcher = td_dispatcher(&ledger->env, &scenario->model,
									td_fleet_copy(&ledger->env, ledger->roster->fleet), policy),
		.now = at,
		.claims = &tick->claims};
}

static void
end_tick(Tick *tick)
{
	TdLedger *ledger = &tick->ledger;
	const TdFleet *fleet = tick->board.dispatcher.fleet;

	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		if (tick->claimed[taxi])
			*TD_APPEND(&ledger->env, ledger->taxis) =
				(TdTaxiChange){taxi, fleet->taxis[taxi].zone, fleet->taxis[taxi].free_at};
	}
	td_ledger_write(ledger);
	PopActiveSnapshot();
}

/* The board sorts its list, and the ledger's stays in the order of the requests. */
static void
put_jobs_on_board(Tick *tick)
{
	for (int i = 0; i < tick->ledger.jobs.count; i++)
		*TD_APPEND(&tick->ledger.env, tick->board.jobs) = tick->ledger.jobs.items[i];
}

/* A tick makes only so many moves, so one that is repeated must not make as many again. */
static bool
has_moved_lately(const Tick *tick)
{
	static TdQuery query = {"SELECT FROM @.td_move WHERE scenario" EQ
							"$1 AND depart_at OPERATOR(pg_catalog.>) $2"
							" AND depart_at OPERATOR(pg_catalog.<) $3 LIMIT 1",
							{TEXTOID, TIMESTAMPTZOID, TIMESTAMPTZOID},
							.by_key = true};
	const TdScenario *scenario = tick->ledger.scenario;
	TdTime half = scenario->model.rules.tick_interval / 2;
	Datum values[] = {scenario->name_datum, TimestampTzGetDatum(tick->board.now - half),
					  TimestampTzGetDatum(tick->board.now + half)};

	return td_query(&query, values, NULL, NULL, NULL) > 0;
}

static void
report_moves(const Tick *tick, ReturnSetInfo *result, TdColumns *moves)
{
	for (int i = 0; i < tick->board.moves.count; i++)
	{
		const TdMove *move = &tick->board.moves.items[i];
		TdAssignmentRow row;

		td_fill_move(&row, tick->ledger.scenario, move, tick->ledger.roster->ids[move->taxi]);
		td_result_add(result, row.values, row.nulls);
		td_notify(tick->ledger.scenario, &row);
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
	Tick tick;

	td_require(PG_ARGISNULL(0), "at");
	PreventCommandIfReadOnly("td_tick()");
	begin_tick(&tick, fcinfo, td_text_argument(fcinfo, 1),
			   td_checked_instant(PG_GETARG_DATUM(0), "at"));
	td_ledger_read_open_at(&tick.ledger, tick.board.now);
	put_jobs_on_board(&tick);
	if (tick.board.dispatcher.policy.repositions && has_moved_lately(&tick))
		tick.board.dispatcher.policy.repositions = false;
	td_run_tick(&tick.board);
	for (int i = 0; i < tick.ledger.jobs.count; i++)
	{
		const TdEntry *entry = tick.ledger.jobs.items[i]->label;
		TdAssignmentRow row;

		if (!td_entry_changed(entry))
			continue;
		td_entry_row(&tick.ledger, entry, &row);
		td_result_add(result, row.values, row.nulls);
	}
	report_moves(&tick, result, &moves);
	end_tick(&tick);
	if (moves.rows > 0)
	{
		Datum values[6] = {tick.ledger.scenario->name_datum};

		td_columns_finish(&moves, values + 1);
		td_query(&insert_moves, values, NULL, NULL, NULL);
	}
	return (Datum) 0;
}

/* For jobs that have just lost their taxi. Those that find none now stay queued. */
void
td_dispatch_again(FunctionCallInfo fcinfo, Datum request_ids, TdTime at)
{
	Tick tick;

	begin_tick(&tick, fcinfo, NULL, at);
	td_ledger_read_ids(&tick.ledger, request_ids);
	put_jobs_on_board(&tick);
	td_serve_queued(&tick.board);
	end_tick(&tick);
}

PG_FUNCTION_INFO_V1(td_redispatch);
Datum
td_redispatch(PG_FUNCTION_ARGS)
{
	td_dispatch_again(fcinfo, PG_GETARG_DATUM(0), td_checked_instant(PG_GETARG_DATUM(1), "at"));
	PG_RETURN_VOID();
}
