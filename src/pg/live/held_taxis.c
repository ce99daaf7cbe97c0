/* It polls, and so joins no lock's queue: it can neither deadlock nor run into lock_timeout. */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/tableam.h"
#include "miscadmin.h"
#include "storage/latch.h"
#include "storage/procarray.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"
#include "utils/wait_event.h"

#include "pg/live/held_taxis.h"
#include "pg/live/named_fleet.h"

/* The rider must stand to gain this much. */
#define WORTH_WAITING (2 * TD_MINUTE)

#define MOST_WAIT_MS 500
#define POLL_MS 1

/* These have outlasted a wait. One that was left open must not slow every call. */
static TransactionId slow_holders[TD_MOST_HELD_TAXIS];

void
td_note_held_taxi(TdHeldTaxis *held, ItemPointerData row, TdTime pickup_at)
{
	if (held->count == TD_MOST_HELD_TAXIS)
		return;
	held->items[held->count].row = row;
	held->items[held->count++].pickup_at = pickup_at;
}

/* Whether the holder has made the taxi busy until then, as another dispatch mostly has. */
static bool
is_being_taken(ItemPointerData row, TdTime until)
{
	Relation table = table_open(td_catalog.relations[TD_REL_FLEET], AccessShareLock);
	TupleTableSlot *slot = table_slot_create(table, NULL);
	TableScanDesc scan = table_beginscan_tid(table, SnapshotAny);
	bool is_null = true;
	Datum free_at = 0;

	table_tuple_get_latest_tid(scan, &row);
	if (table_tuple_fetch_row_version(table, &row, SnapshotAny, slot))
		free_at = slot_getattr(slot, td_column_number(TD_REL_FLEET, TD_FLEET_FREE_AT), &is_null);
	ExecDropSingleTupleTableSlot(slot);
	table_endscan(scan);
	table_close(table, NoLock);
	return !is_null && DatumGetTimestampTz(free_at) >= until;
}

static bool
is_slow(TransactionId holder)
{
	for (int i = 0; i < TD_MOST_HELD_TAXIS; i++)
	{
		if (slow_holders[i] == holder)
			return true;
	}
	return false;
}

static void
note_slow(TransactionId holder)
{
	memmove(slow_holders + 1, slow_holders, sizeof(slow_holders) - sizeof(TransactionId));
	slow_holders[0] = holder;
}

/*
 * True if a taxi worth waiting for has been let go, and the call should decide again. All the waits
 * of a call share `deadline`, which starts as 0.
 */
bool
td_wait_for_held_taxi(const TdHeldTaxis *held, TdTime next_best_pickup_at, TimestampTz *deadline)
{
	TransactionId awaited[TD_MOST_HELD_TAXIS];
	int count = 0;

	if (held->count == 0 || (*deadline != 0 && GetCurrentTimestamp() >= *deadline))
		return false;
	if (*deadline == 0)
		*deadline = TimestampTzPlusMilliseconds(GetCurrentTimestamp(), MOST_WAIT_MS);
	for (int i = 0; i < held->count; i++)
	{
		if (held->items[i].pickup_at + WORTH_WAITING > next_best_pickup_at ||
			is_being_taken(held->items[i].row, next_best_pickup_at - WORTH_WAITING))
			continue;

		TransactionId holder = td_holder_of(TD_REL_FLEET, held->items[i].row);

		if (!TransactionIdIsValid(holder))
			return true;
		if (!is_slow(holder))
			awaited[count++] = holder;
	}
	while (count > 0 && GetCurrentTimestamp() < *deadline)
	{
		for (int i = 0; i < count; i++)
		{
			if (!TransactionIdIsInProgress(awaited[i]))
				return true;
		}
		(void) WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH, POLL_MS,
						 PG_WAIT_EXTENSION);
		ResetLatch(MyLatch);
		CHECK_FOR_INTERRUPTS();
	}
	for (int i = 0; i < count; i++)
		note_slow(awaited[i]);
	return false;
}
