#include "postgres.h"

#include "access/heapam.h"
#include "access/multixact.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "storage/lmgr.h"
#include "storage/procarray.h"
#include "utils/acl.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/support/row_lock.h"

static void
check_may_update(Relation table)
{
	Oid oid = RelationGetRelid(table);

	if (pg_class_aclcheck(oid, GetUserId(), ACL_UPDATE) != ACLCHECK_OK &&
		pg_attribute_aclcheck_all(oid, GetUserId(), ACL_UPDATE, ACLMASK_ANY) != ACLCHECK_OK)
		aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_TABLE, RelationGetRelationName(table));
}

/*
 * A transaction whose lock on the row is in our way; invalid if it has just ended. TM_FailureData
 * will not do: when several transactions have locked the row, its xmax is not a transaction.
 */
static TransactionId
holder_of(TupleTableSlot *slot)
{
	const BufferHeapTupleTableSlot *stored = (BufferHeapTupleTableSlot *) slot;
	MultiXactMember *members;

	LockBuffer(stored->buffer, BUFFER_LOCK_SHARE);

	uint16 flags = stored->base.tuple->t_data->t_infomask;
	TransactionId xmax = HeapTupleHeaderGetRawXmax(stored->base.tuple->t_data);

	LockBuffer(stored->buffer, BUFFER_LOCK_UNLOCK);
	if (flags & HEAP_XMAX_INVALID)
		return InvalidTransactionId;
	if (!(flags & HEAP_XMAX_IS_MULTI))
		return HEAP_XMAX_IS_KEYSHR_LOCKED(flags) ? InvalidTransactionId : xmax;

	int count = GetMultiXactIdMembers(xmax, &members, false, HEAP_XMAX_IS_LOCKED_ONLY(flags));

	for (int i = 0; i < count; i++)
	{
		if (members[i].status != MultiXactStatusForKeyShare &&
			!TransactionIdIsCurrentTransactionId(members[i].xid) &&
			TransactionIdIsInProgress(members[i].xid))
			return members[i].xid;
	}
	return InvalidTransactionId;
}

/* The same, for a row that the active snapshot shows. */
TransactionId
td_holder_of(TdRelation relation, ItemPointerData row)
{
	Relation table = table_open(td_catalog.relations[relation], AccessShareLock);
	TupleTableSlot *slot = table_slot_create(table, NULL);
	TransactionId holder = table_tuple_fetch_row_version(table, &row, GetActiveSnapshot(), slot)
							   ? holder_of(slot)
							   : InvalidTransactionId;

	ExecDropSingleTupleTableSlot(slot);
	table_close(table, NoLock);
	return holder;
}

/* Whether no other transaction holds the row now. It locks nothing. */
bool
td_is_row_free(TdRelation table, ItemPointerData row, TdObstacle *obstacle)
{
	TransactionId holder = td_holder_of(table, row);

	if (!TransactionIdIsValid(holder) || TransactionIdIsCurrentTransactionId(holder) ||
		!TransactionIdIsInProgress(holder))
		return true;
	*obstacle = (TdObstacle){.busy = true, .holder = holder};
	return false;
}

/* Whether only this transaction has locked the row, and no more strongly than an update does. */
static bool
has_only_own_weak_locks(HeapTupleHeader row)
{
	TransactionId xmax = HeapTupleHeaderGetRawXmax(row);
	MultiXactMember *members;

	if ((row->t_infomask & HEAP_XMAX_INVALID) || !HEAP_XMAX_IS_LOCKED_ONLY(row->t_infomask) ||
		(row->t_infomask2 & HEAP_KEYS_UPDATED))
		return false;
	if (!(row->t_infomask & HEAP_XMAX_IS_MULTI))
		return TransactionIdIsCurrentTransactionId(xmax);

	int count = GetMultiXactIdMembers(xmax, &members, false, true);

	for (int i = 0; i < count; i++)
	{
		if (!TransactionIdIsCurrentTransactionId(members[i].xid))
			return false;
	}
	return true;
}

/*
 * An update copies its transaction's lock to the row's new version. Locking that from another
 * subtransaction makes a multixact, and each later update looks up those of all the old versions.
 * The copy guards nothing, since whoever wants the row waits for the update itself, so it is
 * marked as void with the hint bit that PostgreSQL uses for a lock that has ended.
 */
static void
drop_inherited_lock(TupleTableSlot *slot)
{
	const BufferHeapTupleTableSlot *stored = (BufferHeapTupleTableSlot *) slot;
	HeapTupleHeader row = stored->base.tuple->t_data;

	if (!TransactionIdIsCurrentTransactionId(HeapTupleHeaderGetXmin(row)))
		return;
	LockBuffer(stored->buffer, BUFFER_LOCK_EXCLUSIVE);
	if (has_only_own_weak_locks(row))
		HeapTupleSetHintBits(row, stored->buffer, HEAP_XMAX_INVALID, InvalidTransactionId);
	LockBuffer(stored->buffer, BUFFER_LOCK_UNLOCK);
}

/* The mode leaves foreign keys from the operator's own tables free to pass. */
static TM_Result
lock_row(TdRelation relation, ItemPointer row, TransactionId *holder)
{
	TM_FailureData failure;
	Relation table = table_open(td_catalog.relations[relation], RowShareLock);
	TupleTableSlot *slot = table_slot_create(table, NULL);
	Snapshot snapshot = GetActiveSnapshot();

	check_may_update(table);

	/* Only a change made with our triggers disabled can leave a cache pointing at no row. */
	if (!table_tuple_fetch_row_version(table, row, snapshot, slot))
	{
		td_catalog.alterations[TD_PART_FLEET]++;
		ereport(
			ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			errmsg("%s was changed without its triggers firing", RelationGetRelationName(table)),
			errhint("Enable the table's triggers, and try again."));
	}

	drop_inherited_lock(slot);

	TM_Result result = table_tuple_lock(table, row, snapshot, slot, GetCurrentCommandId(true),
										LockTupleNoKeyExclusive, LockWaitSkip, 0, &failure);

	*holder = result == TM_WouldBlock ? holder_of(slot) : InvalidTransactionId;
	ExecDropSingleTupleTableSlot(slot);
	table_close(table, NoLock);
	return result;
}

/* The row must be visible to the active snapshot. */
TdLockResult
td_try_lock(TdRelation table, ItemPointerData row, TdObstacle *obstacle)
{
	TransactionId holder;
	TM_Result result = lock_row(table, &row, &holder);

	if (result == TM_Ok)
		return TD_LOCKED;
	if (result == TM_SelfModified)
		ereport(ERROR, errcode(ERRCODE_TRIGGERED_DATA_CHANGE_VIOLATION),
				errmsg("a row to be locked is being changed by the calling statement"),
				errhint("Call taxidispatch from an AFTER trigger."));
	if (result != TM_WouldBlock)
	{
		obstacle->changed = true;
		return TD_LOCK_CHANGED;
	}

	/* The youngest transaction is the least likely to have been left open. */
	if (!obstacle->busy || !TransactionIdIsValid(holder) ||
		(TransactionIdIsValid(obstacle->holder) && TransactionIdFollows(holder, obstacle->holder)))
		obstacle->holder = holder;
	obstacle->busy = true;
	return TD_LOCK_BUSY;
}

void
td_raise_serialization_failure(void)
{
	ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
			errmsg("could not serialize access due to concurrent update"),
			errhint("Run the transaction again."));
}

/* Returns when a fresh snapshot is worth another try. */
void
td_await(TdObstacle *obstacle)
{
	CHECK_FOR_INTERRUPTS();
	if (obstacle->changed && !IsolationUsesXactSnapshot())
		return;
	if (!obstacle->busy)
		td_raise_serialization_failure();
	if (TransactionIdIsValid(obstacle->holder))
		XactLockTableWait(obstacle->holder, NULL, NULL, XLTW_None);
}
