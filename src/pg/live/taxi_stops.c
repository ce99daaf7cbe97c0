/* The rows of td_taxi_stops for one taxi: its tour, as the engine reads it from the open trips. */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/snapmgr.h"

#include "engine/fleet/tour.h"
#include "pg/live/open_trips.h"
#include "pg/live/points.h"
#include "pg/support/query.h"
#include "pg/support/result.h"
#include "pg/support/row_security.h"

static const char *const kind_names[] = {
	[TD_STOP_PICKUP] = "pickup", [TD_STOP_VIA] = "via", [TD_STOP_DROPOFF] = "dropoff"};

/* A job that is not staged keeps no time for its stops on the way, so they follow its last report.
 */
static TdTime
time_of(const TdModel *model, const TdTourStop *stop)
{
	const TdJob *job = stop->job;
	TdTime at = ((const TdOpenTrip *) job->label)->stopped_at;

	if (stop->kind != TD_STOP_VIA)
		return stop->at;
	if (job->is_staged || job->via_done == 0 || at == TD_NEVER)
		return stop->stage.arrive_at;
	for (int i = job->via_done; i < stop->index; i++)
	{
		const TdVia *left = &job->request.via[i - 1];

		at = TD_MIN(td_paid_arrival(model, &left->place, &left[1].place, at + left->wait),
					job->dropoff_at);
	}
	return at;
}

static void
add_stops(ReturnSetInfo *result, const TdScenario *scenario, const TdTour *tour)
{
	TdCursor taxi = td_cursor_after(tour, 0, TD_ALWAYS);

	for (int i = 0; i < tour->stops.count; i++)
	{
		const TdTourStop *stop = &tour->stops.items[i];
		TdVisit visit = td_visit_of(stop);

		CHECK_FOR_INTERRUPTS();
		td_cursor_pass(&tour->model->rules, &taxi, stop, &visit);

		Datum values[] = {Int32GetDatum(i + 1),
						  PointerGetDatum(((const TdOpenTrip *) stop->job->label)->request_id),
						  CStringGetTextDatum(kind_names[stop->kind]),
						  td_zone_id(scenario, stop->place->zone),
						  0,
						  0,
						  TimestampTzGetDatum(time_of(tour->model, stop)),
						  Int64GetDatum(taxi.seats)};
		bool nulls[lengthof(values)] = {0};

		td_put_point(stop->place, &values[4], &nulls[4]);
		td_result_add(result, values, nulls);
	}
}

/* The trips are read under the query's own snapshot, so that all its taxis are of one moment. */
PG_FUNCTION_INFO_V1(td_stops_of_taxi);
Datum
td_stops_of_taxi(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = td_result_begin(fcinfo);

	if (PG_ARGISNULL(0))
		return (Datum) 0;
	td_push_fresh_snapshot();

	TdScenario *scenario = td_scenario_open(fcinfo);

	td_require_whole(scenario->name_datum, TD_TABLE(TD_REL_TRIP), ACL_SELECT);

	TdOpenTrips open = td_open_trips(scenario, TD_ALWAYS);
	int taxi = td_find_taxi(open.named, PG_GETARG_TEXT_PP(0));
	TdTour tour = {&open.env, &scenario->model};

	PopActiveSnapshot();
	if (taxi != TD_NO_TAXI)
		td_read_trips_of_taxi(&open, taxi, TD_ALWAYS);
	if (open.jobs.count == 0)
		return (Datum) 0;
	td_sort_by_taxi(&open.jobs);
	td_tour_load(&tour, taxi, &open.named->fleet->taxis[taxi], open.jobs.items, open.jobs.count);
	add_stops(result, scenario, &tour);
	return (Datum) 0;
}
