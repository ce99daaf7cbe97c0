#include "postgres.h"

#include "miscadmin.h"
#include "utils/snapmgr.h"

#include "pg/live/live_call.h"
#include "pg/live/points.h"
#include "pg/support/query.h"
#include "pg/support/result.h"

/* td_candidates' rows end before the point. */
static Datum
list_candidates(TdLiveCall call)
{
	TdJob *job = &call.job;

	td_push_fresh_snapshot();
	td_call_look(&call);
	PopActiveSnapshot();

	TdRanking ranking = td_rank_taxis(&call.dispatcher, job, job->request.requested_at, true);

	for (int i = 0; i < ranking.all.count; i++)
	{
		const TdChoice *choice = &ranking.all.items[i];

		CHECK_FOR_INTERRUPTS();
		td_plan_job(&call.scenario->model, job, &call.named->fleet->taxis[choice->offer.taxi],
					&choice->offer);

		Datum values[] = {
			Int32GetDatum(i + 1),
			PointerGetDatum(call.named->ids[job->taxi]),
			td_zone_id(call.scenario, job->taxi_place.zone),
			TimestampTzGetDatum(job->depart_at),
			TimestampTzGetDatum(job->pickup_at),
			TimestampTzGetDatum(job->dropoff_at),
			td_interval(td_job_wait(job)),
			Float8GetDatum((double) (job->depart_at - ranking.now) / TD_MINUTE),
			Float8GetDatum((double) (choice->offer.arrive_at - job->depart_at) / TD_MINUTE),
			Float8GetDatum(choice->future / TD_MINUTE + 0.0),
			Float8GetDatum((double) choice->score / TD_MINUTE),
			CStringGetTextDatum(ranking.scored_by),
			0,
			0,
		};
		bool nulls[lengthof(values)] = {0};

		td_put_point(&job->taxi_place, &values[lengthof(values) - 2], &nulls[lengthof(values) - 2]);
		td_result_add(call.result, values, nulls);
	}
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(td_candidates);
Datum
td_candidates(PG_FUNCTION_ARGS)
{
	return list_candidates(td_call_begin(fcinfo, (TdRide){td_request_argument(fcinfo, 0)}));
}

PG_FUNCTION_INFO_V1(td_ride_candidates);
Datum
td_ride_candidates(PG_FUNCTION_ARGS)
{
	TdRide ride = td_ride_arguments(fcinfo);

	if (ride.is_shared)
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("td_ride_candidates does not rank taxis for a shared ride"),
				errhint("Call td_quote for the shared offer, or leave shared out."));
	return list_candidates(td_call_begin(fcinfo, ride));
}
