#include "postgres.h"

#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/row_lock.h"

static void
check_may_update(Relation table)
{
	Oid oid = RelationGetRelid(table);

	if (pg_class_aclcheck(oid, GetUserId(), ACL_UPDATE) != ACLCHECK_OK &&
		pg_attribute_aclcheck_all(oid, GetUserId(), ACL_UPDATE, ACLMASK_ANY) != ACLCHECK_OK)
		aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_TABLE, RelationGetRelationName(table));
}

/* The mode leaves foreign keys from the operator's own tables free to pass. */
static TM_Result
lock_row(TdRelation relation, ItemPointer row, LockWaitPolicy policy, TM_FailureData *failure)
{
	Relation table = table_open(td_catalog.relations[relation], RowShareLock);
	TupleTableSlot *slot = table_slot_create(table, NULL);
	Snapshot snapshot = GetActiveSnapshot();

	check_may_update(table);

	/* Only a change made with our triggers disabled can leave a cache pointing at no row. */
	if (!table_tuple_fetch_row_version(table, row, snapshot, slot))
	{
		td_catalog.fleet_generation++;
		ereport(
			ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			errmsg("%s was changed without its triggers firing", RelationGetRelationName(table)),
			errhint("Enable the table's triggers, and try again."));
	}

	TM_Result result = table_tuple_lock(table, row, snapshot, slot, GetCurrentCommandId(true),
										LockTupleNoKeyExclusive, policy, 0, failure);

	ExecDropSingleTupleTableSlot(slot);
	table_close(table, NoLock);
	return result;
}

/* The row must be visible to the active snapshot. */
TdLockResult
td_try_lock(TdRelation table, ItemPointerData row, TdObstacle *obstacle)
{
	TM_FailureData failure;
	TM_Result result = lock_row(table, &row, LockWaitSkip, &failure);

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
	if (!obstacle->busy || TransactionIdFollows(failure.xmax, obstacle->holder))
		*obstacle = (TdObstacle){obstacle->changed, true, failure.xmax, table, row};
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
	TM_FailureData failure;

	CHECK_FOR_INTERRUPTS();
	if (obstacle->changed && !IsolationUsesXactSnapshot())
		return;
	if (!obstacle->busy)
		td_raise_serialization_failure();
	if (TransactionIdIsValid(obstacle->holder) &&
		!TransactionIdIsCurrentTransactionId(obstacle->holder))
		XactLockTableWait(obstacle->holder, NULL, NULL, XLTW_None);
	else
		(void) lock_row(obstacle->table, &obstacle->row, LockWaitBlock, &failure);
}
