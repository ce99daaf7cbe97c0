/* td_quote: the answer that td_dispatch_ride would give, with nothing locked or written. */
#include "postgres.h"

#include "utils/snapmgr.h"

#include "engine/dispatch/quote.h"
#include "pg/live/first_answer.h"
#include "pg/support/query.h"
#include "pg/support/result.h"

static void
add_quote(const TdLiveCall *call, const TdQuote *quote)
{
	const TdJob *job = &call->job;
	bool lacks_pickup = quote->pickup_at == TD_NEVER;
	bool lacks_route = quote->ride_time == TD_NEVER;
	TdAssignmentRow row;

	td_fill_assignment(&row, call->scenario, job, 0, td_taxi_id(call->named, job->taxi));

	const NullableDatum columns[] = {
		{BoolGetDatum(job->request.is_shared)},
		{row.values[TD_ASSIGNMENT_STATUS]},
		{row.values[TD_ASSIGNMENT_REASON], row.nulls[TD_ASSIGNMENT_REASON]},
		{row.values[TD_ASSIGNMENT_TAXI_ID], row.nulls[TD_ASSIGNMENT_TAXI_ID]},
		{TimestampTzGetDatum(quote->pickup_at), lacks_pickup},
		{TimestampTzGetDatum(quote->pickup_low), lacks_pickup},
		{TimestampTzGetDatum(quote->pickup_high), lacks_pickup},
		{TimestampTzGetDatum(lacks_pickup ? 0 : quote->pickup_at + quote->ride_time), lacks_pickup},
		{td_interval(quote->ride_time), lacks_route},
		{Float8GetDatum(quote->ride_km), isnan(quote->ride_km)},
		{BoolGetDatum(quote->is_on_time), !td_is_booking(&job->request)}};
	Datum values[lengthof(columns)];
	bool nulls[lengthof(columns)];

	for (size_t i = 0; i < lengthof(columns); i++)
	{
		values[i] = columns[i].value;
		nulls[i] = columns[i].isnull;
	}
	td_result_add(call->result, values, nulls);
}

static void
add_offer(TdLiveCall *call, bool is_shared)
{
	call->job.request.is_shared = is_shared;
	(void) td_find_first_answer(call, NULL);

	TdQuote quote = td_quote_job(&call->dispatcher, &call->job);

	add_quote(call, &quote);
}

PG_FUNCTION_INFO_V1(td_quote);
Datum
td_quote(PG_FUNCTION_ARGS)
{
	TdLiveCall call = td_call_begin(fcinfo, td_ride_arguments(fcinfo));

	td_push_fresh_snapshot();
	td_call_look(&call);
	add_offer(&call, false);
	if (call.ride.is_shared)
		add_offer(&call, true);
	PopActiveSnapshot();
	return (Datum) 0;
}
