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

typedef struct Target
{
	TdRowWrite *write;
	Relation table;
	const TdPlainTable *plain;
} Target;

static bool
is_update(const TdRowWrite *write)
{
	return ItemPointerIsValid(&write->row);
}

/* Grants on columns are left to a statement. */
static bool
is_allowed(const TdRowWrite *write)
{
	AclMode needed = ACL_SELECT | (is_update(write) ? ACL_UPDATE : ACL_INSERT);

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

/* A row with the written columns, and these values in the others. */
static TupleTableSlot *
new_row(EState *executor, const Target *target, const Datum *old_values, const bool *old_nulls)
{
	const TdRowWrite *write = target->write;
	TupleDesc columns = RelationGetDescr(target->table);
	Datum values[TD_MAX_LAYOUT_COLUMNS];
	bool nulls[TD_MAX_LAYOUT_COLUMNS];

	memcpy(values, old_values, columns->natts * sizeof(Datum));
	memcpy(nulls, old_nulls, columns->natts * sizeof(bool));
	for (int i = 0; i < write->columns->count; i++)
	{
		values[write->columns->positions[i]] = write->values[i];
		nulls[write->columns->positions[i]] = write->nulls[i];
	}
	return ExecStoreHeapTuple(heap_form_tuple(columns, values, nulls),
							  ExecInitExtraTupleSlot(executor, columns, &TTSOpsHeapTuple), true);
}

static TupleTableSlot *
insert(EState *executor, const Target *target, ResultRelInfo *result)
{
	TupleTableSlot *row =
		new_row(executor, target, target->plain->defaults, target->plain->lacks_default);

	ExecSimpleRelationInsert(result, executor, row);
	return row;
}

static TupleTableSlot *
update(EState *executor, const Target *target, ResultRelInfo *result)
{
	TupleTableSlot *old = table_slot_create(target->table, &executor->es_tupleTable);
	EPQState rechecks;

	if (!table_tuple_fetch_row_version(target->table, &target->write->row, executor->es_snapshot,
									   old))
		elog(ERROR, "a locked row of %s has gone", RelationGetRelationName(target->table));
	slot_getallattrs(old);

	TupleTableSlot *row = new_row(executor, target, old->tts_values, old->tts_isnull);

#if PG_VERSION_NUM >= 160000
	EvalPlanQualInit(&rechecks, executor, NULL, NIL, -1, NIL);
#else
	EvalPlanQualInit(&rechecks, executor, NULL, NIL, -1);
#endif
	ExecSimpleRelationUpdate(result, executor, &rechecks, old, row);
	EvalPlanQualEnd(&rechecks);
	return row;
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
	{
		TdRowWrite *write = targets[i].write;
		ResultRelInfo *result = open_result(executor, &targets[i], i + 1);
		TupleTableSlot *row = (is_update(write) ? update : insert)(executor, &targets[i], result);

		write->row = row->tts_tid;
		if (write->take_row != NULL)
			write->take_row(write->state, row);
	}
	AfterTriggerEndQuery(executor);
	ExecResetTupleTable(executor->es_tupleTable, false);
	ExecCloseResultRelations(executor);
	PopActiveSnapshot();
	MemoryContextSwitchTo(outer);
	FreeExecutorState(executor);
	CommandCounterIncrement();
}

/*
 * As one statement would: AFTER triggers see all the rows, which must be of different tables. Our
 * own statement triggers are not fired. False, with nothing written, if it takes a statement.
 */
bool
td_write_directly(TdRowWrite *writes, int count)
{
	Target targets[TD_MOST_DIRECT_WRITES];
	bool is_possible = true;

	for (int i = 0; i < count; i++)
	{
		TdColumnList *columns = writes[i].columns;

		(void) td_positions_of(columns);
		targets[i] = (Target){&writes[i],
							  table_open(td_catalog.relations[columns->table], RowExclusiveLock)};
	}
	td_catalog_recheck();
	for (int i = 0; i < count && is_possible; i++)
	{
		targets[i].plain = td_plain_table(writes[i].columns->table, targets[i].table);
		is_possible = targets[i].plain != NULL && is_allowed(&writes[i]);
	}
	if (is_possible)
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
	for (int i = 0; i < count; i++)
		table_close(targets[i].table, NoLock);
	return is_possible;
}
