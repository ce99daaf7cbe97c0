#include "postgres.h"

#include "access/htup_details.h"
#include "funcapi.h"
#include "utils/array.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/typcache.h"

#include "pg/live/request.h"
#include "pg/support/catalog.h"
#include "pg/support/whole_row.h"

#define MOST_NEEDS 100

static const char *const status_names[TD_STATUS_COUNT] = {"queued",	   "assigned",	"picked_up",
														  "completed", "cancelled", "rejected"};
static const char *const reason_names[TD_REASON_COUNT] = {
	"",		 "outside_city", "no_route", "no_taxi", "seats",   "needs",	   "unreachable",
	"shift", "max_wait",	 "declined", "no_show", "expired", "uncovered"};

static void
check_needs(Datum needs)
{
	ArrayType *array = DatumGetArrayTypeP(needs);
	int count = ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));

	if (array_contains_nulls(array))
		td_require(true, "an element of needs");
	if (count > MOST_NEEDS)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("a request has %d needs, above the limit of %d", count, MOST_NEEDS),
				errhint("List only the features that the taxi must have, such as '{ramp}'."));
}

static void
require_zones(const bool *nulls)
{
	td_require(nulls[TD_REQUEST_ORIGIN], "origin");
	td_require(nulls[TD_REQUEST_DESTINATION], "destination");
}

/* All that can be checked and converted without a scenario. */
static TdRequest
check_request(const Datum *values, const bool *nulls)
{
	TdRequest request = {.pickup_after = TD_ALWAYS, .seats = 1};

	td_require(nulls[TD_REQUEST_REQUESTED_AT], "requested_at");
	request.requested_at = td_checked_instant(values[TD_REQUEST_REQUESTED_AT], "requested_at");
	if (!nulls[TD_REQUEST_PICKUP_AFTER])
		request.pickup_after = td_checked_instant(values[TD_REQUEST_PICKUP_AFTER], "pickup_after");
	if (!nulls[TD_REQUEST_SEATS])
		request.seats = DatumGetInt32(values[TD_REQUEST_SEATS]);
	if (request.seats < 1)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("seats must be at least 1, not %d", request.seats),
				errhint("Give the number of riders, or NULL for one."));
	if (!nulls[TD_REQUEST_NEEDS])
		check_needs(values[TD_REQUEST_NEEDS]);
	return request;
}

/* A request without its places. The values are in the order of TdRequestField. */
TdRequest
td_request_terms(const TdEnv *env, const Datum *values, const bool *nulls)
{
	TdRequest request = check_request(values, nulls);

	if (!nulls[TD_REQUEST_NEEDS])
		request.needs = td_names(env, values[TD_REQUEST_NEEDS]);
	return request;
}

/* The same, between its zones. */
TdRequest
td_request_from_row(const TdEnv *env, const TdScenario *scenario, const Datum *values,
					const bool *nulls)
{
	require_zones(nulls);

	TdRequest request = td_request_terms(env, values, nulls);

	request.origin.zone = td_zone_argument(scenario, values[TD_REQUEST_ORIGIN], "origin");
	request.destination.zone =
		td_zone_argument(scenario, values[TD_REQUEST_DESTINATION], "destination");
	return request;
}

TdRequestRow
td_request_argument(FunctionCallInfo fcinfo, int argument)
{
	td_require(PG_ARGISNULL(argument), "request");

	HeapTupleHeader header = PG_GETARG_HEAPTUPLEHEADER(argument);
	HeapTupleData tuple = {.t_len = HeapTupleHeaderGetDatumLength(header), .t_data = header};
	TupleDesc fields =
		lookup_rowtype_tupdesc(HeapTupleHeaderGetTypeId(header), HeapTupleHeaderGetTypMod(header));
	TdRequestRow row;

	td_catalog_refresh(fcinfo);
	for (int field = 0; field < TD_REQUEST_FIELD_COUNT; field++)
		row.values[field] = heap_getattr(&tuple, td_column_number(TD_REL_REQUEST, field), fields,
										 &row.nulls[field]);
	ReleaseTupleDesc(fields);
	return row;
}

PG_FUNCTION_INFO_V1(td_request);
Datum
td_request(PG_FUNCTION_ARGS)
{
	TdRequestRow row;

	td_catalog_refresh(fcinfo);
	for (int field = 0; field < TD_REQUEST_FIELD_COUNT; field++)
	{
		row.values[field] = PG_GETARG_DATUM(field);
		row.nulls[field] = PG_ARGISNULL(field);
	}
	require_zones(row.nulls);
	(void) check_request(row.values, row.nulls);

	/* Only the type's OID is kept: PL/pgSQL keeps fn_extra across an ALTER TYPE. */
	Oid *type = fcinfo->flinfo->fn_extra;

	if (type == NULL)
	{
		type = MemoryContextAlloc(fcinfo->flinfo->fn_mcxt, sizeof(Oid));
		*type = get_func_rettype(fcinfo->flinfo->fn_oid);
		fcinfo->flinfo->fn_extra = type;
	}

	TupleDesc fields = lookup_rowtype_tupdesc(*type, -1);
	HeapTuple request = td_form_row(fields, row.values, row.nulls);

	ReleaseTupleDesc(fields);
	return HeapTupleGetDatum(request);
}

/* Made once for the life of the connection. */
static Datum
constant_text(text **cached, const char *name)
{
	if (*cached == NULL)
	{
		MemoryContext outer = MemoryContextSwitchTo(TopMemoryContext);

		*cached = cstring_to_text(name);
		MemoryContextSwitchTo(outer);
	}
	return PointerGetDatum(*cached);
}

void
td_fill_assignment(TdAssignmentRow *row, const TdScenario *scenario, const TdJob *job,
				   Datum request_id, const text *taxi_id)
{
	static text *statuses[TD_STATUS_COUNT];
	static text *reasons[TD_REASON_COUNT];
	Datum *values = row->values;

	memset(row->nulls, false, sizeof(row->nulls));
	values[TD_ASSIGNMENT_REQUEST_ID] = request_id;
	values[TD_ASSIGNMENT_STATUS] = constant_text(&statuses[job->status], status_names[job->status]);
	values[TD_ASSIGNMENT_REASON] = constant_text(&reasons[job->reason], reason_names[job->reason]);
	row->ends[0] = job->request.origin;
	row->ends[1] = job->request.destination;
	for (int end = 0; end < 2; end++)
	{
		bool is_outside = row->ends[end].zone == TD_NO_ZONE;

		values[TD_ASSIGNMENT_ORIGIN + end] =
			is_outside ? 0 : td_zone_id(scenario, row->ends[end].zone);
		row->nulls[TD_ASSIGNMENT_ORIGIN + end] = is_outside;
	}
	values[TD_ASSIGNMENT_REQUESTED_AT] = TimestampTzGetDatum(job->request.requested_at);
	row->nulls[TD_ASSIGNMENT_REASON] = job->reason == TD_NO_REASON;
	row->nulls[TD_ASSIGNMENT_TAXI_ID] = taxi_id == NULL;
	values[TD_ASSIGNMENT_TAXI_ID] = PointerGetDatum(taxi_id);
	if (!td_is_planned(job))
	{
		for (int field = TD_ASSIGNMENT_TAXI_ZONE; field < TD_ASSIGNMENT_FIELD_COUNT; field++)
		{
			values[field] = 0;
			row->nulls[field] = true;
		}
		return;
	}

	row->wait = (Interval){.time = td_job_wait(job)};
	row->idle = (Interval){.time = job->idle};
	values[TD_ASSIGNMENT_TAXI_ZONE] = td_zone_id(scenario, job->taxi_place.zone);
	values[TD_ASSIGNMENT_DEPART_AT] = TimestampTzGetDatum(job->depart_at);
	values[TD_ASSIGNMENT_PICKUP_AT] = TimestampTzGetDatum(job->pickup_at);
	values[TD_ASSIGNMENT_DROPOFF_AT] = TimestampTzGetDatum(job->dropoff_at);
	values[TD_ASSIGNMENT_WAIT] = IntervalPGetDatum(&row->wait);
	values[TD_ASSIGNMENT_IDLE] = IntervalPGetDatum(&row->idle);
}

/* A move is a drive from `taxi_zone` to `destination` that has no request. */
void
td_fill_move(TdAssignmentRow *row, const TdScenario *scenario, const TdMove *move,
			 const text *taxi_id)
{
	static text *moving;
	const struct
	{
		TdAssignmentField field;
		Datum value;
	} given[] = {
		{TD_ASSIGNMENT_STATUS, constant_text(&moving, "moving")},
		{TD_ASSIGNMENT_TAXI_ID, PointerGetDatum(taxi_id)},
		{TD_ASSIGNMENT_ORIGIN, td_zone_id(scenario, move->origin.zone)},
		{TD_ASSIGNMENT_DESTINATION, td_zone_id(scenario, move->destination.zone)},
		{TD_ASSIGNMENT_TAXI_ZONE, td_zone_id(scenario, move->origin.zone)},
		{TD_ASSIGNMENT_DEPART_AT, TimestampTzGetDatum(move->depart_at)},
		{TD_ASSIGNMENT_DROPOFF_AT, TimestampTzGetDatum(move->arrive_at)},
	};

	row->ends[0] = move->origin;
	row->ends[1] = move->destination;
	memset(row->values, 0, sizeof(row->values));
	memset(row->nulls, true, sizeof(row->nulls));
	for (size_t i = 0; i < lengthof(given); i++)
	{
		row->values[given[i].field] = given[i].value;
		row->nulls[given[i].field] = false;
	}
}

/* For an error, ending with the name that a rejected row would have. */
const char *
td_explain_reason(TdReason reason)
{
	static const char *const sentences[TD_REASON_COUNT] = {
		[TD_REASON_OUTSIDE_CITY] = "a place is outside the city",
		[TD_REASON_NO_ROUTE] = "the ride has no route",
		[TD_REASON_NO_TAXI] = "no taxi is on duty",
		[TD_REASON_SEATS] = "there are too few seats",
		[TD_REASON_NEEDS] = "a feature that it needs is lacking",
		[TD_REASON_UNREACHABLE] = "there is no route to the pickup",
		[TD_REASON_SHIFT] = "it falls outside the shift",
		[TD_REASON_MAX_WAIT] = "the wait would be too long",
		[TD_REASON_DECLINED] = "the drivers have declined it",
		[TD_REASON_NO_SHOW] = "the rider did not come",
		[TD_REASON_EXPIRED] = "the rider has waited too long",
		[TD_REASON_UNCOVERED] = "the known shifts cannot cover it"};

	return psprintf("%s (%s)", sentences[reason], reason_names[reason]);
}

TdStatus
td_status_named(Datum name)
{
	for (int status = 0; status < TD_STATUS_COUNT; status++)
	{
		if (td_text_is(DatumGetTextPP(name), status_names[status]))
			return (TdStatus) status;
	}
	ereport(ERROR, errcode(ERRCODE_CHECK_VIOLATION),
			errmsg("td_trip has the unknown status \"%s\"", TextDatumGetCString(name)),
			errhint("Correct the row, and put back the CHECK constraint on status."));
}
