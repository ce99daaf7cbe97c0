/*
 * How far a reader has got in the feed. Events are numbered as they are written, under the lock of
 * their trip, so the numbers give each trip's order, but not the order of commits. A cursor is
 * therefore the highest number read, and the transactions that were then running, which may yet
 * show lower ones. Its text is "57", or "57,900-902:41" if transactions 900 and 901 have been read
 * only up to event 41.
 *
 * Rows restored from another cluster name transactions that mean nothing here. They are known by
 * being visible while their writer seems to be running, and lie below all that is written here.
 */
#ifndef TD_PG_EVENT_CURSOR_H
#define TD_PG_EVENT_CURSOR_H

#include "utils/snapshot.h"

typedef struct TdWriterRange
{
	int64 from;
	int64 until; /* exclusive */
	int64 read_to;
} TdWriterRange;

/* In order, and not overlapping. */
typedef struct TdWriters
{
	TdWriterRange *ranges;
	int count;
} TdWriters;

typedef struct TdEventCursor
{
	int64 last_id;
	TdWriters late; /* those read to less than last_id */
} TdEventCursor;

extern TdEventCursor td_parse_cursor(const char *text);
extern char *td_cursor_text(const TdEventCursor *cursor);
extern TdWriters td_running_writers(Snapshot snapshot);
extern void td_advance_cursor(TdEventCursor *cursor, const TdWriters *running, int64 event_id,
							  int64 writer, int64 next_writer);

#endif
