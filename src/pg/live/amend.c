/* td_amend: changing an open trip's request, and then its plan. */
#include "postgres.h"

#include "utils/snapmgr.h"

#include "engine/dispatch/by_hand.h"
#include "pg/live/amendment.h"
#include "pg/live/bookings.h"
#include "pg/live/desk.h"
#include "pg/live/live_call.h"
#include "pg/live/stages.h"
#include "pg/live/step_checks.h"

#define AT_ARGUMENT 14
#define IS_OVER "The trip is over. Make a new request, with a new id."

/* Whether an amendment is a repeat shows only once it is compared with the trip. */
static bool
refuse_if_dropped(const TdReport *order)
{
	if (order->trip.status == TD_CANCELLED || order->trip.status == TD_REJECTED)
		td_refuse_status(order, IS_OVER);
	return false;
}

static void
refuse_for(const TdReport *order, TdReason reason)
{
	if (reason != TD_NO_REASON)
		ereport(
			ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			errmsg("cannot amend request \"%s\": %s", order->id, td_explain_reason(reason)),
			errhint(
				"The trip stays as it was. If it is pinned to a taxi, td_assign with a NULL taxi_id frees it."));
}

static void
require_in_city(const TdReport *order, const TdPlace *place, const char *name)
{
	if (place->zone == TD_NO_ZONE)
		ereport(
			ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			errmsg("cannot amend request \"%s\": %s", order->id,
				   td_explain_reason(TD_REASON_OUTSIDE_CITY)),
			errdetail("It is %s, at longitude %.15g and latitude %.15g.", name, place->lon,
					  place->lat),
			errhint(
				"The trip stays as it was. Give the longitude first, and a point for which td_zone_at finds a zone."));
}

/* False if the trip is as the amendment would have it. */
static bool
is_news(const TdReport *order, const TdAmendment *amendment)
{
	const TdRequest *request = &amendment->new_request;
	bool has_other_news = amendment->has_new_terms || amendment->has_new_notes;

	if (!has_other_news && !amendment->has_new_destination)
		return false;
	if (order->trip.status == TD_COMPLETED)
		td_refuse_status(order, IS_OVER);
	if (order->trip.status == TD_PICKED_UP && has_other_news)
		td_refuse_status(order, "Only the destination of a ride under way can be changed.");
	require_in_city(order, &request->origin, "the origin");
	require_in_city(order, &request->destination, "the destination");
	for (int i = 0; i < request->via_count; i++)
		require_in_city(order, &request->via[i].place, psprintf("stop %d on the way", i + 1));
	return true;
}

/* Locks the trip and writes its new request. False if there is none. */
static bool
change_request(TdReport *order, TdAmendment *amendment)
{
	for (;;)
	{
		TdLiveTick live;

		td_begin_tick(&live, order->fcinfo, NULL, order->at);
		(void) td_find_trip(order, live.open.scenario);

		/* A rider who is on board early has no pickup left to work back to. */
		*amendment = td_read_amendment(order->fcinfo, &order->env, live.open.scenario,
									   order->trip.status == TD_PICKED_UP ? TD_NEVER : order->at);

		bool has_news = is_news(order, amendment);
		bool is_held = has_news &&
					   td_has_turn_to_book(live.open.scenario, &amendment->new_request) &&
					   td_hold_at_desk(&live, order, TD_NO_TAXI);

		if (is_held)
			td_write_amendment(live.open.scenario, amendment);
		PopActiveSnapshot();
		if (is_held || !has_news)
			return has_news;
	}
}

/* They go with the old request, which may have other stops or be the only one that is shared. */
static void
read_old_stages(const TdOpenTrips *open, const TdAmendment *amendment, const TdRequest *before,
				TdJob *job)
{
	TdRequest amended = job->request;

	job->request = *before;
	job->is_staged = false;
	if (amendment->old_stages != 0)
		td_read_stages(&open->env, open->scenario, amendment->old_stages, job);
	job->request = amended;
}

/* An error takes back the new request too. */
static void
change_plan(TdReport *order, const TdAmendment *amendment)
{
	TdLiveTick live;

	td_begin_tick(&live, order->fcinfo, NULL, order->at);
	(void) td_find_trip(order, live.open.scenario);
	if (!td_hold_at_desk(&live, order, TD_NO_TAXI))
		td_raise_serialization_failure();

	TdOpenTrip *trip = td_read_at_desk(&live, order);
	TdRequest before = td_recorded_request(&order->env, live.open.scenario, amendment->old_ride);

	/* The taxi's row is written with the trip's, which tells other connections to read it again. */
	trip->is_touched = true;
	if (amendment->has_new_terms || amendment->has_new_destination)
	{
		read_old_stages(&live.open, amendment, &before, &trip->job);
		refuse_for(order, td_replan_job(&live.tick, &trip->job, &before));
	}
	if (trip->job.status != TD_PICKED_UP && !trip->job.has_arrived)
		trip->arrived_at = TD_NEVER;
	td_end_at_desk(&live);
}

PG_FUNCTION_INFO_V1(td_amend);
Datum
td_amend(PG_FUNCTION_ARGS)
{
	td_prepare_to_return_trip(fcinfo);

	TdReport order = td_report_begin(fcinfo, "td_amend()");
	TdAmendment amendment;

	td_require(PG_ARGISNULL(AT_ARGUMENT), "at");
	order.returns_trip = true;
	order.verb = "amend";
	order.at = td_checked_instant(PG_GETARG_DATUM(AT_ARGUMENT), "at");
	order.is_repeat = refuse_if_dropped;
	if (change_request(&order, &amendment))
		change_plan(&order, &amendment);
	td_return_trip(&order);
	return (Datum) 0;
}
