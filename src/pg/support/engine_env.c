#include "postgres.h"

#include "datatype/timestamp.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "pgtime.h"
#include "utils/memutils.h"

#include "pg/support/engine_env.h"

#define UNIX_SECONDS_AT_2000 ((int64) (POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE) * SECS_PER_DAY)

static void *
allocate(void *host, size_t bytes)
{
	return MemoryContextAllocHuge(host, bytes);
}

static void
stop_if_asked(void)
{
	CHECK_FOR_INTERRUPTS();
}

static void
fail(TdFault fault, const char *message, const char *hint)
{
	static const int codes[] = {
		[TD_FAULT_ARGUMENT] = ERRCODE_INVALID_PARAMETER_VALUE,
		[TD_FAULT_LIMIT] = ERRCODE_PROGRAM_LIMIT_EXCEEDED,
		[TD_FAULT_TIME_RANGE] = ERRCODE_DATETIME_VALUE_OUT_OF_RANGE,
	};
	char *text = pstrdup(message);
	int length = (int) strlen(text);

	/* The engine shortens a user's text by bytes, which can split a character. */
	for (int valid = 0;
		 (valid = pg_encoding_verifymbstr(GetDatabaseEncoding(), text, length)) < length;)
		text[valid] = '?';
	ereport(ERROR, errcode(codes[fault]), errmsg("%s", text), errhint("%s", hint));
}

TdEnv
td_env_in(MemoryContext context)
{
	return (TdEnv){allocate, pfree, stop_if_asked, fail, context};
}

/* Only the next change can be asked for, so this starts over a year early and walks forward. */
static TdClockSpan
find_span(const void *zone, TdTime at)
{
	TdClockSpan span = {.until = td_round_down(at, TD_SECOND) - 400 * TD_DAY};

	while (span.until <= at)
	{
		pg_time_t from = span.until / TD_SECOND + UNIX_SECONDS_AT_2000;
		pg_time_t change;
		long offset;
		long next_offset;
		int is_dst;
		int next_is_dst;
		int found = pg_next_dst_boundary(&from, &offset, &is_dst, &change, &next_offset,
										 &next_is_dst, zone);

		if (found < 0)
			ereport(ERROR, errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
					errmsg("time is out of range for the scenario's time zone"));
		span.from = span.until;
		span.until =
			found == 0 || change <= from ? TD_NEVER : (change - UNIX_SECONDS_AT_2000) * TD_SECOND;
		span.offset = offset * TD_SECOND;
	}
	return span;
}

/*
 * With a colon before it, a name can only mean a file of the time zone database. Without, 'UTC2' is
 * a POSIX rule for two hours west, and to timezone() 'CET' is an abbreviation with no summer time.
 */
static char *
as_file(const char *time_zone)
{
	char *file = psprintf(":%s", time_zone);

	return pg_tzset(file) != NULL ? file : NULL;
}

static _Noreturn void
refuse_time_zone(const char *time_zone)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("time zone \"%s\" is not recognised", time_zone),
			errhint("Use a name from pg_timezone_names, such as 'America/New_York'."));
}

/* The database also has files that stand for the server's own setting, or for none. */
bool
td_is_time_zone_name(const char *time_zone)
{
	static const char *const placeless[] = {"localtime", "posixrules", "Factory"};
	const char *slash = strrchr(time_zone, '/');

	for (size_t i = 0; i < lengthof(placeless); i++)
	{
		if (pg_strcasecmp(slash != NULL ? slash + 1 : time_zone, placeless[i]) == 0)
			return false;
	}
	return as_file(time_zone) != NULL;
}

/* For a time zone that is about to be stored. */
void
td_require_time_zone_name(const char *time_zone)
{
	if (!td_is_time_zone_name(time_zone))
		refuse_time_zone(time_zone);
}

/* What SQL's timezone() must be given to follow the same clock as td_clock_in. */
const char *
td_time_zone_for_sql(const char *time_zone)
{
	const char *file = as_file(time_zone);

	return file != NULL ? file : time_zone;
}

/* Also takes a POSIX rule without a sign, which 0.1.0 let a scenario store. */
TdClock
td_clock_in(const char *time_zone)
{
	pg_tz *zone = pg_tzset(time_zone);
	bool is_offset = as_file(time_zone) == NULL && strchr(time_zone, '/') == NULL &&
					 (strpbrk(time_zone, "+-") != NULL || isdigit((unsigned char) *time_zone)) &&
					 strpbrk(time_zone, "0123456789") != NULL;

	if (zone == NULL || is_offset || !pg_tz_acceptable(zone))
		refuse_time_zone(time_zone);
	return (TdClock){.find_span = find_span, .zone = zone};
}
