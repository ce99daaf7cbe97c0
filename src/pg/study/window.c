#include "postgres.h"

#include "pg/study/window.h"
#include "pg/support/values.h"

/* 2024-01-01, a Monday. */
#define FALLBACK_START (8766 * TD_DAY)

static void
check_order(TdWindow window)
{
	if (window.end_at < window.start_at)
	{
		char *start = pstrdup(timestamptz_to_str(window.start_at));

		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("end_at %s is before start_at %s", timestamptz_to_str(window.end_at), start),
				errhint("Give a start_at that is not after end_at."));
	}
}

/* What the caller left out is unbounded. */
TdWindow
td_window_arguments(FunctionCallInfo fcinfo, int first)
{
	TdWindow window = {TD_ALWAYS, TD_NEVER, INT64_MAX};

	if (!PG_ARGISNULL(first))
		window.start_at = td_checked_instant(PG_GETARG_DATUM(first), "start_at");
	if (!PG_ARGISNULL(first + 1))
		window.end_at = td_checked_instant(PG_GETARG_DATUM(first + 1), "end_at");
	if (!PG_ARGISNULL(first + 2))
		window.max_requests = Min(PG_GETARG_INT64(first + 2), INT64_MAX - 1);
	if (window.max_requests < 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("max_requests must not be negative: " INT64_FORMAT, window.max_requests),
				errhint("Give a count, or NULL for no limit."));
	check_order(window);
	return window;
}

static bool
is_endless(TdWindow window)
{
	return window.end_at == TD_NEVER && window.max_requests == INT64_MAX;
}

/* Fills in what the caller left out, from the scenario's window. */
TdWindow
td_window_for_drawing(TdScenario *scenario, TdWindow given)
{
	TdWindow usual = scenario->window;

	if (usual.start_at == TD_ALWAYS || usual.start_at == TD_NEVER)
		usual.start_at =
			FALLBACK_START - td_clock_span(&scenario->model.clock, FALLBACK_START).offset;
	if (given.start_at == TD_ALWAYS)
		given.start_at = usual.start_at;
	if (is_endless(given))
	{
		given.end_at =
			usual.end_at == TD_NEVER ? TD_NEVER : given.start_at + (usual.end_at - usual.start_at);
		given.max_requests = usual.max_requests;
	}
	if (is_endless(given))
		given.end_at = given.start_at + TD_DAY;
	check_order(given);
	return given;
}
