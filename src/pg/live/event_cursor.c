#include "postgres.h"

#include "access/transam.h"
#include "access/xact.h"
#include "lib/stringinfo.h"

#include "pg/live/event_cursor.h"

#define MOST_DIGITS 18
#define MOST_RANGES 1000000

/* Reads a number that follows `mark`, which is '\0' for none. */
static bool
take_number(const char **rest, char mark, int64 *number)
{
	if (mark != '\0' && *(*rest)++ != mark)
		return false;

	size_t digits = strspn(*rest, "0123456789");

	if (digits == 0 || digits > MOST_DIGITS)
		return false;
	*number = strtoll(*rest, NULL, 10);
	*rest += digits;
	return true;
}

static bool
parse(const char *rest, TdEventCursor *cursor)
{
	int64 reached = 0;
	int count = 0;

	for (const char *c = rest; *c != '\0'; c++)
		count += *c == ',';
	if (count > MOST_RANGES || !take_number(&rest, '\0', &cursor->last_id))
		return false;
	cursor->late = (TdWriters){palloc(count * sizeof(TdWriterRange)), count};
	for (int i = 0; i < count; i++)
	{
		TdWriterRange *range = &cursor->late.ranges[i];

		if (!take_number(&rest, ',', &range->from) || !take_number(&rest, '-', &range->until) ||
			!take_number(&rest, ':', &range->read_to) || range->from < reached ||
			range->until <= range->from || range->read_to >= cursor->last_id)
			return false;
		reached = range->until;
	}
	return *rest == '\0';
}

TdEventCursor
td_parse_cursor(const char *text)
{
	TdEventCursor cursor;

	if (!parse(text, &cursor))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("\"%s\" is not a cursor of td_events", text),
				errhint("Pass the cursor of the last row that you read, or NULL to start."));
	return cursor;
}

char *
td_cursor_text(const TdEventCursor *cursor)
{
	StringInfoData text;

	initStringInfo(&text);
	appendStringInfo(&text, INT64_FORMAT, cursor->last_id);
	for (int i = 0; i < cursor->late.count; i++)
	{
		const TdWriterRange *range = &cursor->late.ranges[i];

		appendStringInfo(&text, "," INT64_FORMAT "-" INT64_FORMAT ":" INT64_FORMAT, range->from,
						 range->until, range->read_to);
	}
	return text.data;
}

/* There must be room for it. */
static void
append(TdWriters *writers, TdWriterRange range)
{
	TdWriterRange *last = writers->count > 0 ? &writers->ranges[writers->count - 1] : NULL;

	if (range.from >= range.until)
		return;
	if (last != NULL && last->until == range.from && last->read_to == range.read_to)
		last->until = range.until;
	else
		writers->ranges[writers->count++] = range;
}

static int64
widen(TransactionId id, FullTransactionId near)
{
	return (int64) U64FromFullTransactionId(near) + (int32) (id - XidFromFullTransactionId(near));
}

static int
compare_ids(const void *a, const void *b)
{
	return (*(const int64 *) a > *(const int64 *) b) - (*(const int64 *) a < *(const int64 *) b);
}

/* The transactions whose rows the snapshot hides. A standby lists them all as subtransactions. */
TdWriters
td_running_writers(Snapshot snapshot)
{
	const TransactionId *listed = snapshot->takenDuringRecovery ? snapshot->subxip : snapshot->xip;
	int count = snapshot->takenDuringRecovery ? snapshot->subxcnt : (int) snapshot->xcnt;
	FullTransactionId near = ReadNextFullTransactionId();
	int64 own = (int64) U64FromFullTransactionId(GetTopFullTransactionIdIfAny());
	int64 unlisted = widen(snapshot->xmax, near);
	int64 *ids = palloc(count * sizeof(int64));
	TdWriters running = {palloc((count + 2) * sizeof(TdWriterRange))};

	for (int i = 0; i < count; i++)
		ids[i] = widen(listed[i], near);
	qsort(ids, count, sizeof(int64), compare_ids);
	for (int i = 0; i < count; i++)
	{
		if (ids[i] != own && ids[i] < unlisted && (i == 0 || ids[i] != ids[i - 1]))
			append(&running, (TdWriterRange){ids[i], ids[i] + 1});
	}
	append(&running, (TdWriterRange){unlisted, own});
	append(&running, (TdWriterRange){Max(unlisted, own + 1), PG_INT64_MAX});
	return running;
}

/*
 * The range that holds the writer, or NULL. It looks from `*next` on, and lowers `*until` to where
 * the answer changes.
 */
static const TdWriterRange *
range_of(const TdWriters *writers, int64 writer, int *next, int64 *until)
{
	while (*next < writers->count && writers->ranges[*next].until <= writer)
		(*next)++;
	if (*next == writers->count)
		return NULL;

	const TdWriterRange *range = &writers->ranges[*next];
	bool holds = range->from <= writer;

	*until = Min(*until, holds ? range->until : range->from);
	return holds ? range : NULL;
}

/* The event must be the lowest that the snapshot shows and the cursor has not read. */
void
td_advance_cursor(TdEventCursor *cursor, const TdWriters *running, int64 event_id, int64 writer,
				  int64 next_writer)
{
	bool is_restored = range_of(running, writer, &(int){0}, &(int64){0}) != NULL;
	int64 last_id = Max(cursor->last_id, event_id);
	size_t most = 2 * ((size_t) cursor->late.count + running->count + 1);
	TdWriters late = {palloc(most * sizeof(TdWriterRange))};
	int next_late = 0;
	int next_running = 0;

	for (int64 from = 0, until; from < PG_INT64_MAX; from = until)
	{
		until = from < next_writer ? next_writer : PG_INT64_MAX;

		const TdWriterRange *known = range_of(&cursor->late, from, &next_late, &until);
		bool may_hide_lower = range_of(running, from, &next_running, &until) != NULL &&
							  from < next_writer && !is_restored;
		int64 read_to = known != NULL ? known->read_to : cursor->last_id;

		if (!may_hide_lower)
			read_to = Max(read_to, event_id);

		/* No event fits between two numbers in a row. */
		if (read_to < last_id && !(known == NULL && read_to + 1 == event_id))
			append(&late, (TdWriterRange){from, until, read_to});
	}
	pfree(cursor->late.ranges);
	*cursor = (TdEventCursor){last_id, late};
}
