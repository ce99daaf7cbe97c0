/* td_assign: giving a job to a chosen taxi. */
#include "postgres.h"

#include "utils/snapmgr.h"

#include "engine/dispatch/by_hand.h"
#include "pg/live/desk.h"
#include "pg/live/live_call.h"
#include "pg/live/step_checks.h"
#include "pg/support/columns.h"

/* The order's `driver` is the chosen taxi, or NULL to lift the pin. */
static bool
is_repeat(const TdReport *order)
{
	const TdTripState *trip = &order->trip;
	bool is_same_taxi =
		order->driver == NULL ||
		(trip->taxi_id != NULL && td_compare_texts(trip->taxi_id, order->driver) == 0);

	if (trip->status == TD_QUEUED ||
		(trip->status == TD_ASSIGNED && (is_same_taxi || !trip->has_arrived)))
		return false;
	if (trip->status == TD_ASSIGNED)
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("cannot assign request \"%s\": its taxi has arrived", order->id),
				errhint("Report first that its driver has declined it."));
	if (!is_same_taxi || (trip->status != TD_PICKED_UP && trip->status != TD_COMPLETED))
		td_refuse_status(
			order, "Only a trip that is queued, or still waits for its taxi, can be assigned.");
	return true;
}

/* The job's refusals and the row's stay in step, since the one is written from the other. */
static void
overrule_refusal(TdOpenTrip *trip, int taxi)
{
	TdRequest *request = &trip->job.request;

	if (!td_was_refused_by(request, taxi))
		return;

	const Oid type = TEXTARRAYOID;
	TdColumns kept = td_columns(&type, 1);
	TdElements ids = td_elements(trip->declined_by, "declined_by", TD_MAX_TAXIS);
	int *refused = palloc(sizeof(int) * (size_t) ids.count);

	for (int i = 0; i < ids.count; i++)
	{
		if (request->refused[i] == taxi)
			continue;
		refused[kept.rows] = request->refused[i];
		td_columns_add(&kept, &ids.values[i], &ids.nulls[i]);
	}
	request->refused = refused;
	request->refused_count = kept.rows;
	td_columns_finish(&kept, &trip->declined_by);
}

static void
assign(const TdReport *order, TdLiveTick *live, int taxi)
{
	TdOpenTrip *trip = td_read_at_desk(live, order);
	TdRequest *request = &trip->job.request;

	if (taxi == TD_NO_TAXI)
	{
		request->is_pinned = false;
		trip->is_touched = trip->pinned_to != NULL;
		return;
	}
	trip->is_touched = !request->is_pinned || request->pinned_taxi != taxi;
	overrule_refusal(trip, taxi);

	TdReason reason = td_pin_job(&live->tick, &trip->job, taxi);

	if (reason != TD_NO_REASON)
		ereport(
			ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			errmsg("taxi \"%s\" cannot take request \"%s\": %s", text_to_cstring(order->driver),
				   order->id,
				   reason == TD_REASON_NO_TAXI
					   ? "it is off duty, silent, on a break without an end, or in no known zone"
					   : td_explain_reason(reason)),
			errhint("Choose another taxi, or correct this one's rows of td_fleet and td_break."));
}

PG_FUNCTION_INFO_V1(td_assign);
Datum
td_assign(PG_FUNCTION_ARGS)
{
	td_prepare_to_return_trip(fcinfo);

	TdReport order = td_report_begin(fcinfo, "td_assign()");

	td_require(PG_ARGISNULL(2), "at");
	order.returns_trip = true;
	order.verb = "assign";
	order.driver = PG_ARGISNULL(1) ? NULL : PG_GETARG_TEXT_PP(1);
	order.at = td_checked_instant(PG_GETARG_DATUM(2), "at");
	order.is_repeat = is_repeat;
	for (bool done = false; !done;)
	{
		TdLiveTick live;

		td_begin_tick(&live, fcinfo, NULL, order.at);
		done = !td_find_trip(&order, live.open.scenario);

		int taxi = done || order.driver == NULL
					   ? TD_NO_TAXI
					   : td_taxi_argument(live.open.scenario, live.open.named, order.driver);

		if (done || !td_hold_at_desk(&live, &order, taxi))
		{
			PopActiveSnapshot();
			continue;
		}
		assign(&order, &live, taxi);
		td_end_at_desk(&live);
		done = true;
	}
	td_return_trip(&order);
	return (Datum) 0;
}
