/* td_events and td_prune_events. They go by the caller's rights to td_trip. */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/snapmgr.h"

#include "pg/live/event_cursor.h"
#include "pg/live/event_log.h"
#include "pg/model/scenario.h"
#include "pg/support/columns.h"
#include "pg/support/result.h"
#include "pg/support/row_security.h"
#include "pg/support/values.h"

#define MOST_EVENTS "10000"

/* Of the transactions whose events are pruned, the newest are listed and the rest are a range. */
#define LISTED_WRITERS "1000"

#define GT " OPERATOR(pg_catalog.>) "
#define LT " OPERATOR(pg_catalog.<) "
#define GE " OPERATOR(pg_catalog.>=) "
#define LE " OPERATOR(pg_catalog.<=) "

/* The parameters are the scenario and a cursor. */
#define CURSOR_TYPES TEXTOID, INT8OID, INT8ARRAYOID, INT8ARRAYOID, INT8ARRAYOID
#define LATE_WRITERS "unnest($3, $4, $5) AS late (first, until, read_to)"

enum
{
	CURSOR_PARAMETERS = 5
};

/* The result has the cursor in the place of next_writer. */
enum
{
	WRITER,
	NEXT_WRITER,
	EVENT_ID,
	COLUMN_COUNT = EVENT_ID + 3 + TD_EVENT_FIELD_COUNT
};

static void
require_trips(Datum scenario, AclMode right)
{
	if (pg_class_aclcheck(td_catalog.relations[TD_REL_TRIP], GetUserId(), right) != ACLCHECK_OK)
		aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_TABLE, td_layout[TD_REL_TRIP].name);
	td_require_whole(scenario, TD_TABLE(TD_REL_TRIP), right);
}

static void
require_scenario(Datum scenario)
{
	static TdQuery query = {"SELECT @._td_require_scenario($1)", {TEXTOID}, .as_owner = true};

	td_query(&query, &scenario, NULL, NULL, NULL);
}

static void
put_cursor(const TdEventCursor *cursor, Datum *parameters)
{
	TdColumns late = td_columns((Oid[]){INT8ARRAYOID, INT8ARRAYOID, INT8ARRAYOID}, 3);

	for (int i = 0; i < cursor->late.count; i++)
	{
		const TdWriterRange *range = &cursor->late.ranges[i];

		td_columns_add(&late,
					   (Datum[]){Int64GetDatum(range->from), Int64GetDatum(range->until),
								 Int64GetDatum(range->read_to)},
					   NULL);
	}
	parameters[0] = Int64GetDatum(cursor->last_id);
	td_columns_finish(&late, parameters + 1);
}

static void
require_unbroken(const char *after, const Datum *parameters)
{
	static TdQuery missed = {
		"SELECT FROM @._td_event_pruned WHERE scenario" EQ "$1 AND (last_event_id" GT "$2"
		" OR EXISTS (SELECT FROM " LATE_WRITERS " WHERE read_to" LT "last_event_id"
		" AND writers OPERATOR(pg_catalog.&&) pg_catalog.int8range(first, until)))",
		{CURSOR_TYPES},
		.by_key = true,
		.as_owner = true};
	static TdQuery known = {
		"SELECT FROM @.td_event WHERE scenario" EQ "$1 AND event_id" EQ "$2 UNION ALL"
		" SELECT FROM @._td_event_pruned WHERE scenario" EQ "$1 AND last_event_id" EQ "$2",
		{TEXTOID, INT8OID},
		.by_key = true,
		.as_owner = true};
	const char *scenario = TextDatumGetCString(parameters[0]);

	if (td_query(&missed, parameters, NULL, NULL, NULL) > 0)
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("events after cursor \"%s\" of scenario \"%s\" have been pruned", after,
					   scenario),
				errhint("Read td_trip for the present state, and start again with NULL."));
	if (td_query(&known, parameters, NULL, NULL, NULL) == 0)
		ereport(
			ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			errmsg("the events of scenario \"%s\" do not include cursor \"%s\"", scenario, after),
			errdetail("It is another scenario's, its event is gone, or this server is behind."),
			errhint("Read td_trip for the present state, and start again with NULL."));
}

static void
read_number(void *number, const Datum *values, const bool *nulls)
{
	*(Datum *) number = values[0];
}

/* A new reader starts after what was pruned, but for whatever is still to be committed. */
static TdEventCursor
first_cursor(Datum scenario)
{
	static TdQuery query = {"SELECT last_event_id FROM @._td_event_pruned WHERE scenario" EQ "$1",
							{TEXTOID},
							.by_key = true,
							.as_owner = true};
	Datum last_id;

	if (td_query(&query, &scenario, NULL, read_number, &last_id) == 0)
		return td_parse_cursor("0");
	return (TdEventCursor){DatumGetInt64(last_id), td_running_writers(GetActiveSnapshot())};
}

typedef struct Reading
{
	ReturnSetInfo *result;
	MemoryContext context;
	TdEventCursor cursor;
	TdWriters running;
} Reading;

static void
read_event(void *state, const Datum *values, const bool *nulls)
{
	Reading *reading = state;
	MemoryContext outer = MemoryContextSwitchTo(reading->context);
	Datum row[COLUMN_COUNT];

	td_advance_cursor(&reading->cursor, &reading->running, DatumGetInt64(values[EVENT_ID]),
					  DatumGetInt64(values[WRITER]), DatumGetInt64(values[NEXT_WRITER]));
	MemoryContextSwitchTo(outer);
	memcpy(row, values, sizeof(row));
	row[NEXT_WRITER] = CStringGetTextDatum(td_cursor_text(&reading->cursor));
	td_result_add(reading->result, &row[NEXT_WRITER], &nulls[NEXT_WRITER]);
}

#define EVENT_COLUMNS "writer, next_writer, event_id, recorded_at, kind, " TD_EVENT_FIELDS

PG_FUNCTION_INFO_V1(td_events);
Datum
td_events(PG_FUNCTION_ARGS)
{
	/* OFFSET keeps the planner from finding the late events by walking the whole scenario. */
	static TdQuery unread = {
		"(SELECT " EVENT_COLUMNS " FROM " LATE_WRITERS ", LATERAL (SELECT * FROM @.td_event"
		" WHERE writer" GE "first AND writer" LT "until OFFSET 0) AS e"
		" WHERE scenario" EQ "$1 AND event_id" GT "read_to AND event_id" LE "$2) UNION ALL"
		" (SELECT " EVENT_COLUMNS " FROM @.td_event WHERE scenario" EQ "$1 AND event_id" GT "$2"
		" ORDER BY event_id LIMIT " MOST_EVENTS ") ORDER BY event_id LIMIT " MOST_EVENTS,
		{CURSOR_TYPES},
		.by_key = true,
		.as_owner = true};
	const char *after = td_text_argument(fcinfo, 0);
	Datum parameters[CURSOR_PARAMETERS] = {td_scenario_name(fcinfo)};
	Reading reading = {td_result_begin(fcinfo), CurrentMemoryContext,

					   .running = td_running_writers(GetActiveSnapshot())};

	td_catalog_refresh(fcinfo);
	require_trips(parameters[0], ACL_SELECT);
	td_require_whole(parameters[0], TD_TABLE(TD_REL_MOVE), ACL_SELECT);
	require_scenario(parameters[0]);
	reading.cursor = after != NULL ? td_parse_cursor(after) : first_cursor(parameters[0]);
	put_cursor(&reading.cursor, parameters + 1);
	if (after != NULL)
		require_unbroken(after, parameters);
	td_query(&unread, parameters, NULL, read_event, &reading);
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(td_prune_events);
Datum
td_prune_events(PG_FUNCTION_ARGS)
{
	/* It stops at the first event to keep, so that a clock that was set back leaves no holes. */
	static TdQuery prune = {
		"WITH gone AS (DELETE FROM @.td_event WHERE scenario" EQ "$1 AND event_id" LT "coalesce("
		"(SELECT event_id FROM @.td_event WHERE scenario" EQ "$1 AND recorded_at" GE "$2"
		" ORDER BY event_id LIMIT 1), 9223372036854775807) RETURNING event_id, writer),"
		" noted AS (INSERT INTO @._td_event_pruned AS p (last_event_id, writers, scenario)"
		" SELECT pg_catalog.max(event_id),"
		" pg_catalog.range_agg(pg_catalog.int8range(writer, writer, '[]')), $1 FROM gone"
		" HAVING pg_catalog.count(*)" GT "0 ON CONFLICT (scenario) DO UPDATE"
		" SET last_event_id = greatest(p.last_event_id, excluded.last_event_id),"
		" writers = p.writers OPERATOR(pg_catalog.+) excluded.writers)"
		" SELECT pg_catalog.count(*) FROM gone",
		{TEXTOID, TIMESTAMPTZOID},
		.writes = true,
		.by_key = true,
		.as_owner = true};
	static TdQuery shorten = {
		"UPDATE @._td_event_pruned SET writers = writers OPERATOR(pg_catalog.+) (SELECT"
		" coalesce(pg_catalog.multirange(pg_catalog.range_merge(pg_catalog.range_agg(part))), '{}')"
		" FROM (SELECT part FROM pg_catalog.unnest(writers) AS part ORDER BY part DESC"
		" OFFSET " LISTED_WRITERS ") AS older) WHERE scenario" EQ "$1",
		{TEXTOID},
		.writes = true,
		.by_key = true,
		.as_owner = true};
	Datum parameters[] = {td_scenario_name(fcinfo), PG_GETARG_DATUM(0)};
	Datum count;

	td_require(PG_ARGISNULL(0), "before");
	PreventCommandIfReadOnly("td_prune_events()");
	td_catalog_refresh(fcinfo);
	require_trips(parameters[0], ACL_DELETE);
	require_scenario(parameters[0]);
	td_query(&prune, parameters, NULL, read_number, &count);
	if (DatumGetInt64(count) > 0)
		td_query(&shorten, parameters, NULL, NULL, NULL);
	return count;
}
