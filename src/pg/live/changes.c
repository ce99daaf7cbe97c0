/*
 * Each written row is stamped with its transaction. The rows that other transactions changed
 * between two snapshots are then those stamped by one that the first snapshot could not see, and an
 * index finds them. This transaction's own changes, and their rollback, are noted in memory.
 */
#include "postgres.h"

#include "access/transam.h"
#include "access/xact.h"
#include "lib/ilist.h"
#include "utils/snapmgr.h"

#include "pg/live/changes.h"

/* A subtransaction of this backend. */
typedef struct Moment
{
	FullTransactionId transaction;
	SubTransactionId subtransaction;
} Moment;

typedef struct TaxiState
{
	Moment changed; /* last, by this backend */
	bool stale;
	bool listed; /* in the list of stale taxis, which it may no longer be */
} TaxiState;

/* The transactions that a snapshot cannot see. */
typedef struct Unseen
{
	int64 from;				/* this one and all later */
	TD_LIST(int64) earlier; /* and these, in order */
} Unseen;

struct TdChanges
{
	dlist_node node;
	MemoryContextCallback on_free;
	const TdEnv *env;
	int taxi_count;
	TaxiState *states;
	int *stale;
	int stale_count;
	Unseen unseen;
	Unseen next_unseen;
	Moment loaded;
	Moment last_change;
	int64 own_commit; /* our last since the cache was read, or 0; it has nothing new to tell */
	FullTransactionId read_after; /* last_writer when the cache was last read */
	bool reusable;
	bool is_reading; /* after an error, some taxis are of one snapshot and some of another */
};

static dlist_head all_changes = DLIST_STATIC_INIT(all_changes);

/* The last transaction in which this backend stamped a row. */
static FullTransactionId last_writer;

static Moment
this_moment(void)
{
	return (Moment){GetTopFullTransactionIdIfAny(), GetCurrentSubTransactionId()};
}

static bool
undone_by(Moment moment, SubTransactionId aborted)
{
	return FullTransactionIdEquals(moment.transaction, last_writer) &&
		   moment.subtransaction >= aborted;
}

void
td_mark_stale(TdChanges *changes, int taxi)
{
	TaxiState *state = &changes->states[taxi];

	if (!state->listed)
		changes->stale[changes->stale_count++] = taxi;
	state->stale = state->listed = true;
}

void
td_mark_fresh(TdChanges *changes, int taxi)
{
	changes->states[taxi].stale = false;
}

bool
td_is_stale(const TdChanges *changes, int taxi)
{
	return changes->states[taxi].stale;
}

/* The stamp for a row that is about to be written. */
Datum
td_own_revision(void)
{
	last_writer = GetTopFullTransactionId();
	return Int64GetDatum((int64) U64FromFullTransactionId(last_writer));
}

/* Comes after td_own_revision. */
void
td_note_own_change(TdChanges *changes, int taxi)
{
	Moment now = this_moment();

	td_mark_stale(changes, taxi);
	changes->states[taxi].changed = now;
	if (!undone_by(changes->last_change, now.subtransaction))
		changes->last_change = now;
}

/* Called while a transaction or subtransaction is rolled back, so it must not fail. */
static void
undo(SubTransactionId aborted)
{
	dlist_iter iter;

	if (!FullTransactionIdIsValid(last_writer) ||
		!FullTransactionIdEquals(last_writer, GetTopFullTransactionIdIfAny()))
		return;
	dlist_foreach(iter, &all_changes)
	{
		TdChanges *changes = dlist_container(TdChanges, node, iter.cur);

		if (undone_by(changes->loaded, aborted))
			changes->reusable = false;
		if (!undone_by(changes->last_change, aborted))
			continue;
		for (int taxi = 0; taxi < changes->taxi_count; taxi++)
		{
			if (undone_by(changes->states[taxi].changed, aborted))
				td_mark_stale(changes, taxi);
		}
	}
}

/* A cache that was read between this transaction's writes may have seen half of a change. */
static void
note_commit(void)
{
	FullTransactionId own = GetTopFullTransactionIdIfAny();
	dlist_iter iter;

	dlist_foreach(iter, &all_changes)
	{
		TdChanges *changes = dlist_container(TdChanges, node, iter.cur);

		if (FullTransactionIdIsValid(own) && !FullTransactionIdEquals(own, changes->read_after))
			changes->own_commit = (int64) U64FromFullTransactionId(own);
	}
}

static void
transaction_event(XactEvent event, void *unused)
{
	if (event == XACT_EVENT_COMMIT)
		note_commit();
	if (event == XACT_EVENT_ABORT || event == XACT_EVENT_PREPARE)
		undo(TopSubTransactionId);
}

static void
subtransaction_event(SubXactEvent event, SubTransactionId id, SubTransactionId parent, void *unused)
{
	if (event == SUBXACT_EVENT_ABORT_SUB)
		undo(id);
}

void
td_changes_init(void)
{
	RegisterXactCallback(transaction_event, NULL);
	RegisterSubXactCallback(subtransaction_event, NULL);
}

static bool
is_unseen(const Unseen *unseen, int64 stamp)
{
	return stamp >= unseen->from || (unseen->earlier.count > 0 &&
									 bsearch(&stamp, unseen->earlier.items, unseen->earlier.count,
											 sizeof(int64), td_compare_int64s) != NULL);
}

/* Our own transaction counts as unseen: it may yet be prepared, and committed by another. */
static void
list_unseen(const TdEnv *env, Unseen *unseen, Snapshot snapshot)
{
	FullTransactionId next = ReadNextFullTransactionId();
	FullTransactionId own = GetTopFullTransactionIdIfAny();
	const TransactionId *running = snapshot->takenDuringRecovery ? snapshot->subxip : snapshot->xip;
	int count = snapshot->takenDuringRecovery ? snapshot->subxcnt : (int) snapshot->xcnt;

	unseen->from = (int64) U64FromFullTransactionId(next) +
				   (int32) (snapshot->xmax - XidFromFullTransactionId(next));
	unseen->earlier.count = 0;
	for (int i = 0; i < count; i++)
		*TD_APPEND(env, unseen->earlier) = unseen->from + (int32) (running[i] - snapshot->xmax);
	if (FullTransactionIdIsValid(own) && (int64) U64FromFullTransactionId(own) < unseen->from)
		*TD_APPEND(env, unseen->earlier) = (int64) U64FromFullTransactionId(own);
	td_sort(unseen->earlier.items, unseen->earlier.count, sizeof(int64), td_compare_int64s);
}

/* An imported snapshot can be older than the last one. */
static bool
sees_at_least(const Unseen *now, const Unseen *before)
{
	for (int i = 0; i < now->earlier.count; i++)
	{
		if (!is_unseen(before, now->earlier.items[i]))
			return false;
	}
	return now->from >= before->from;
}

static void
forget(void *changes)
{
	dlist_delete(&((TdChanges *) changes)->node);
}

/* For a cache that is read whole under the active snapshot. It lasts as long as `env`'s memory. */
TdChanges *
td_changes_begin(const TdEnv *env, int taxi_count, bool reusable)
{
	TdChanges *changes = TD_NEW(env, TdChanges, 1);

	changes->env = env;
	changes->taxi_count = taxi_count;
	changes->states = TD_NEW(env, TaxiState, taxi_count);
	changes->stale = TD_NEW(env, int, taxi_count);
	changes->loaded = this_moment();
	changes->read_after = last_writer;
	changes->reusable = reusable;
	list_unseen(env, &changes->unseen, GetActiveSnapshot());
	changes->on_free = (MemoryContextCallback){.func = forget, .arg = changes};
	MemoryContextRegisterResetCallback(env->host, &changes->on_free);
	dlist_push_head(&all_changes, &changes->node);
	return changes;
}

/* The next td_changes_read, or the one that is running, returns false. */
void
td_changes_give_up(TdChanges *changes)
{
	changes->reusable = false;
}

/* Opens the scan when it is first needed. `until` is exclusive. */
static void
read_stamps(const TdChanges *changes, const TdChangeReader *reader, void *cache, TdIndexScan *scan,
			int64 from, int64 until)
{
	if (from == changes->own_commit)
		from++;
	if (until - 1 == changes->own_commit)
		until--;
	if (from >= until)
		return;
	if (scan->scan == NULL)
		*scan = td_scan_open(reader->by_revision, GetActiveSnapshot());
	td_scan_for_range(scan, from, until);
	reader->take_rows(cache, scan);
}

static void
read_changes_of_others(const TdChanges *changes, const TdChangeReader *reader, void *cache)
{
	const Unseen *before = &changes->unseen;
	const Unseen *now = &changes->next_unseen;
	TdIndexScan scan = {0};

	for (int i = 0; i < before->earlier.count; i++)
	{
		int64 stamp = before->earlier.items[i];

		if (!is_unseen(now, stamp))
			read_stamps(changes, reader, cache, &scan, stamp, stamp + 1);
	}
	read_stamps(changes, reader, cache, &scan, before->from, now->from);
	if (scan.scan != NULL)
		td_scan_close(&scan);
}

static void
read_stale_taxis(TdChanges *changes, const TdChangeReader *reader, void *cache)
{
	TdIndexScan scan = {0};

	for (; changes->stale_count > 0; changes->stale_count--)
	{
		int taxi = changes->stale[changes->stale_count - 1];

		if (changes->states[taxi].stale)
		{
			if (scan.scan == NULL)
				scan = td_scan_open(reader->by_taxi, GetActiveSnapshot());
			reader->read_taxi(cache, &scan, taxi);
		}
		changes->states[taxi].listed = false;
	}
	if (scan.scan != NULL)
		td_scan_close(&scan);
}

/* Brings a cache up to the active snapshot. False if it must be read afresh. */
bool
td_changes_read(TdChanges *changes, const TdChangeReader *reader, void *cache)
{
	if (!changes->reusable || changes->is_reading)
		return false;
	list_unseen(changes->env, &changes->next_unseen, GetActiveSnapshot());
	if (!sees_at_least(&changes->next_unseen, &changes->unseen))
		return false;

	Unseen before = changes->unseen;

	changes->is_reading = true;
	read_changes_of_others(changes, reader, cache);
	read_stale_taxis(changes, reader, cache);
	changes->own_commit = 0;
	changes->read_after = last_writer;
	changes->unseen = changes->next_unseen;
	changes->next_unseen = before;
	changes->is_reading = false;
	return changes->reusable;
}
