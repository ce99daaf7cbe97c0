#include "postgres.h"

#include "access/htup_details.h"
#include "access/sysattr.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "parser/parse_relation.h"
#include "utils/acl.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/support/direct_write.h"
#include "pg/support/plain_table.h"
#include "pg/support/query.h"
#include "pg/support/row_lock.h"

#define MOST_TARGETS 2

/* The writes to one table, which are all of one kind. */
typedef struct Target
{
	TdRowWrite *write; /* the first */
	int count;
	Relation table;
	const TdPlainTable *plain;
} Target;

static bool
is_update(const TdRowWrite *write)
{
	return ItemPointerIsValid(&write->row);
}

/* Grants on columns are left to a statement, and so are triggers that must run as the owner. */
static bool
is_allowed(const Target *target)
{
	const TdRowWrite *write = target->write;
	AclMode needed = ACL_SELECT | (is_update(write) ? ACL_UPDATE : ACL_INSERT);

	if (write->as_owner)
		return !target->plain->has_users_triggers;
	return pg_class_aclmask(td_catalog.relations[write->columns->table], GetUserId(), needed,
							ACLMASK_ALL) == needed;
}

/* Triggers and indexes look here for the columns that an update sets. */
static Bitmapset *
updated_columns(const TdRowWrite *write)
{
	Bitmapset *columns = NULL;

	for (int i = 0; is_update(write) && i < write->columns->count; i++)
		columns = bms_add_member(columns, write->columns->positions[i] + 1 -
											  FirstLowInvalidHeapAttributeNumber);
	return columns;
}

static void
list_tables(EState *executor, const Target *targets, int count)
{
	List *entries = NIL;
#if PG_VERSION_NUM >= 160000
	List *permissions = NIL;
#endif

	for (int i = 0; i < count; i++)
	{
		RangeTblEntry *entry = makeNode(RangeTblEntry);

		entry->rtekind = RTE_RELATION;
		entry->relid = RelationGetRelid(targets[i].table);
		entry->relkind = RELKIND_RELATION;
		entry->rellockmode = RowExclusiveLock;
#if PG_VERSION_NUM >= 160000
		addRTEPermissionInfo(&permissions, entry)->updatedCols = updated_columns(targets[i].write);
#else
		entry->updatedCols = updated_columns(targets[i].write);
#endif
		entries = lappend(entries, entry);
	}
#if PG_VERSION_NUM >= 180000
	ExecInitRangeTable(executor, entries, permissions, bms_add_range(NULL, 1, count));
#elif PG_VERSION_NUM >= 160000
	ExecInitRangeTable(executor, entries, permissions);
#else
	ExecInitRangeTable(executor, entries);
#endif
}

/* The executor compiles only the expressions that it is not given. */
static ResultRelInfo *
open_result(EState *executor, const Target *target, Index number)
{
	const TdPlainTable *plain = target->plain;
	ResultRelInfo *result = makeNode(ResultRelInfo);

	InitResultRelInfo(result, target->table, number, NULL, 0);
	executor->es_opened_result_relations = lappend(executor->es_opened_result_relations, result);
	if (target->write->skips_own_triggers && !plain->has_users_triggers)
		result->ri_TrigDesc = NULL;
	ExecOpenIndices(result, false);
#if PG_VERSION_NUM >= 180000
	result->ri_CheckConstraintExprs = plain->checks;
#else
	result->ri_ConstraintExprs = plain->checks;
#endif
	for (int i = 0; i < result->ri_NumIndices; i++)
	{
		for (int j = 0; j < list_length(plain->partial_indexes); j++)
		{
			if (list_nth_oid(plain->partial_indexes, j) ==
				RelationGetRelid(result->ri_IndexRelationDescs[i]))
				result->ri_IndexRelationInfo[i]->ii_PredicateState = list_nth(plain->predicates, j);
		}
	}
	return result;
}

/* Gives a row the written columns, and these values in the others. */
static void
fill_row(TupleTableSlot *row, const TdRowWrite *write, const Datum *old_values,
		 const bool *old_nulls)
{
	TupleDesc columns = row->tts_tupleDescriptor;
	Datum values[TD_MAX_LAYOUT_COLUMNS];
	bool nulls[TD_MAX_LAYOUT_COLUMNS];

	memcpy(values, old_values, columns->natts * sizeof(Datum));
	memcpy(nulls, old_nulls, columns->natts * sizeof(bool));
	for (int i = 0; i < write->columns->count; i++)
	{
		values[write->columns->positions[i]] = write->values[i];
		nulls[write->columns->positions[i]] = write->nulls[i];
	}
	ExecStoreHeapTuple(heap_form_tuple(columns, values, nulls), row, true);
}

static void
update(EState *executor, ResultRelInfo *result, TdRowWrite *write, TupleTableSlot *old,
	   TupleTableSlot *row)
{
	Relation table = result->ri_RelationDesc;
	EPQState rechecks;

	if (!table_tuple_fetch_row_version(table, &write->row, executor->es_snapshot, old))
		elog(ERROR, "a locked row of %s has gone", RelationGetRelationName(table));
	slot_getallattrs(old);
	fill_row(row, write, old->tts_values, old->tts_isnull);
#if PG_VERSION_NUM >= 160000
	EvalPlanQualInit(&rechecks, executor, NULL, NIL, -1, NIL);
#else
	EvalPlanQualInit(&rechecks, executor, NULL, NIL, -1);
#endif
	ExecSimpleRelationUpdate(result, executor, &rechecks, old, row);
	EvalPlanQualEnd(&rechecks);
}

static void
write_table(EState *executor, const Target *target, Index number)
{
	ResultRelInfo *result = open_result(executor, target, number);
	TupleTableSlot *row =
		ExecInitExtraTupleSlot(executor, RelationGetDescr(target->table), &TTSOpsHeapTuple);
	TupleTableSlot *old = is_update(target->write)
							  ? table_slot_create(target->table, &executor->es_tupleTable)
							  : NULL;

	for (TdRowWrite *write = target->write; write < target->write + target->count; write++)
	{
		CHECK_FOR_INTERRUPTS();
		ResetPerTupleExprContext(executor);
		if (old != NULL)
			update(executor, result, write, old, row);
		else
		{
			fill_row(row, write, target->plain->defaults, target->plain->lacks_default);
			ExecSimpleRelationInsert(result, executor, row);
		}
		write->row = row->tts_tid;
		if (write->take_row != NULL)
			write->take_row(write->state, row);
	}
}

static void
write_rows(const Target *targets, int count)
{
	EState *executor = CreateExecutorState();
	MemoryContext outer = MemoryContextSwitchTo(executor->es_query_cxt);

	td_push_fresh_snapshot();
	executor->es_snapshot = GetActiveSnapshot();
	executor->es_output_cid = GetCurrentCommandId(true);
	list_tables(executor, targets, count);
	AfterTriggerBeginQuery();
	for (int i = 0; i < count; i++)
		write_table(executor, &targets[i], i + 1);
	AfterTriggerEndQuery(executor);
	ExecResetTupleTable(executor->es_tupleTable, false);
	ExecCloseResultRelations(executor);
	PopActiveSnapshot();
	MemoryContextSwitchTo(outer);
	FreeExecutorState(executor);
	CommandCounterIncrement();
}

static void
write_as_ours(const Target *targets, int count)
{
	bool was_writing = td_set_writing(true);

	PG_TRY();
	{
		write_rows(targets, count);
	}
	PG_FINALLY();
	{
		td_set_writing(was_writing);
	}
	PG_END_TRY();
}

static bool
lock_rows(const Target *target)
{
	for (const TdRowWrite *write = target->write; write < target->write + target->count; write++)
	{
		CHECK_FOR_INTERRUPTS();
		if (td_try_lock(write->columns->table, write->row, &(TdObstacle){0}) != TD_LOCKED)
			return false;
	}
	return true;
}

static int
open_targets(Target *targets, TdRowWrite *writes, int write_count)
{
	int count = 0;

	for (TdRowWrite *write = writes; write < writes + write_count; write++)
	{
		(void) td_positions_of(write->columns);
		if (count > 0 && write->columns == write[-1].columns)
			targets[count - 1].count++;
		else if (count == MOST_TARGETS)
			elog(ERROR, "too many tables for one direct write");
		else
			targets[count++] =
				(Target){write, 1,
						 table_open(td_catalog.relations[write->columns->table], RowExclusiveLock)};
	}
	return count;
}

/*
 * As one statement would: AFTER triggers see all the rows. Those of one table must come together,
 * and share their list of columns. Our own statement triggers are not fired. False, with nothing
 * written, if it takes a statement.
 */
bool
td_write_directly(TdRowWrite *writes, int write_count)
{
	Target targets[MOST_TARGETS] = {0};
	int count = open_targets(targets, writes, write_count);
	bool is_possible = true;

	td_catalog_recheck();
	for (int i = 0; i < count && is_possible; i++)
	{
		targets[i].plain = td_plain_table(targets[i].write->columns->table, targets[i].table);
		is_possible = targets[i].plain != NULL && is_allowed(&targets[i]);
	}
	for (int i = 0; i < count && is_possible; i++)
		is_possible = !targets[i].write->needs_lock || lock_rows(&targets[i]);
	if (is_possible)
		write_as_ours(targets, count);
	for (int i = 0; i < count; i++)
		table_close(targets[i].table, NoLock);
	return is_possible;
}
