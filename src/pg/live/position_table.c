/*
 * A writer replaces the rows that nobody else is replacing, and adds a row if there is none. Its
 * transaction is that row's `branch`, so not even the key makes writers wait for each other.
 *
 * A statement costs many times what the row does. So a table with nothing attached that needs one
 * is written directly, as logical replication does it, with its indexes and constraints.
 *
 * Readers find changed rows by their stamps, but a new stamp costs an entry in both indexes. So a
 * statement that has stamped a good part of the table renews the token, which has readers scan all
 * of it, and leaves the other stamps as they are. Those updates stay within their pages.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "catalog/index.h"
#include "catalog/pg_am.h"
#include "executor/executor.h"
#include "storage/bufmgr.h"
#include "utils/datum.h"
#include "utils/fmgroids.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/live/changes.h"
#include "pg/live/position_cache.h"
#include "pg/live/position_table.h"
#include "pg/support/query.h"
#include "pg/support/values.h"

/* Those of sql/live/46_position.sql and sql/model/48_watch.sql. */
#define OWN_TRIGGERS 4

/* To scan a page costs a reader about as much as to find this many rows by their stamps. */
#define STAMPS_A_PAGE 4

/* The table's size is looked up once in so many rows. */
#define ROWS_A_LOOK 256

/* The rows that one statement has written since this connection last read any. */
typedef struct Run
{
	uint64 syncs;
	SubTransactionId subtransaction;
	TdScope scope;
	int64 rows;
	bool has_renewed;
} Run;

/* Between calls it holds no lock, pin or reference, so it can be dropped with its memory. */
struct TdPositionTable
{
	TdPositionTable **kept;
	EState *executor;
	ResultRelInfo target;
	Oid *index_ids;
	Relation key;
	TupleTableSlot *found;
	TupleTableSlot *written;
	uint64 alterations;
	uint64 generation;
	bool is_plain;
	Run run;
};

static bool
has_layouts_types(TupleDesc columns)
{
	bool has_them = columns->natts == TD_POSITION_COLUMN_COUNT;

	for (int i = 0; has_them && i < columns->natts; i++)
		has_them =
			TupleDescAttr(columns, i)->atttypid == td_layout[TD_REL_POSITION].columns[i].type;
	return has_them;
}

static bool
is_plain(const ResultRelInfo *target)
{
	Relation table = target->ri_RelationDesc;
	TupleDesc columns = RelationGetDescr(table);
	bool plain = has_layouts_types(columns) && table->rd_rules == NULL &&
				 !table->rd_rel->relrowsecurity && td_catalog.found[TD_REL_POSITION].watched &&
				 table->trigdesc->numtriggers == OWN_TRIGGERS;

	for (int i = 0; plain && i < columns->natts; i++)
		plain = td_column_number(TD_REL_POSITION, i) == i + 1;

	/* Other kinds of index keep pointers from one insertion to the next. */
	for (int i = 0; plain && i < target->ri_NumIndices; i++)
		plain = target->ri_IndexRelationInfo[i]->ii_Am == BTREE_AM_OID;
	return plain;
}

static TdPositionTable *
prepare(Relation relation, MemoryContext context)
{
	MemoryContext outer = MemoryContextSwitchTo(context);
	EState *executor = CreateExecutorState();

	MemoryContextSwitchTo(executor->es_query_cxt);

	TdPositionTable *table = palloc0(sizeof(TdPositionTable));
	TupleDesc columns = CreateTupleDescCopyConstr(RelationGetDescr(relation));

	table->executor = executor;
	table->alterations = td_catalog.alterations[TD_PART_POSITION];
	table->generation = td_catalog.generation;
	table->found = MakeSingleTupleTableSlot(columns, table_slot_callbacks(relation));
	table->written = MakeSingleTupleTableSlot(columns, &TTSOpsHeapTuple);
	InitResultRelInfo(&table->target, relation, 0, NULL, 0);
	ExecOpenIndices(&table->target, false);
	table->index_ids = palloc(sizeof(Oid) * table->target.ri_NumIndices);
	for (int i = 0; i < table->target.ri_NumIndices; i++)
		table->index_ids[i] = RelationGetRelid(table->target.ri_IndexRelationDescs[i]);
	table->is_plain = is_plain(&table->target);
	MemoryContextSwitchTo(outer);
	return table;
}

/* `kept` saves the preparation, in `context`, for the next call. It checks no privileges. */
TdPositionTable *
td_open_positions(TdPositionTable **kept, MemoryContext context)
{
	Relation relation = table_open(td_catalog.relations[TD_REL_POSITION], RowExclusiveLock);
	TdPositionTable *table = *kept;

	/* An error leaves slots that point at released buffers, so it must lose the table. */
	*kept = NULL;
	td_catalog_recheck();
	if (table == NULL || table->alterations != td_catalog.alterations[TD_PART_POSITION] ||
		table->generation != td_catalog.generation)
		table = prepare(relation, context);
	else
	{
		table->target.ri_RelationDesc = relation;
		for (int i = 0; i < table->target.ri_NumIndices; i++)
			table->target.ri_IndexRelationDescs[i] =
				index_open(table->index_ids[i], RowExclusiveLock);
	}
	table->key = index_open(td_catalog.indexes[TD_INDEX_POSITION_KEY], AccessShareLock);
	table->kept = kept;
	CommandCounterIncrement();
	return table;
}

void
td_close_positions(TdPositionTable *table)
{
	ExecClearTuple(table->found);
	ExecClearTuple(table->written);
	ResetPerTupleExprContext(table->executor);
	index_close(table->key, NoLock);
	for (int i = 0; i < table->target.ri_NumIndices; i++)
		index_close(table->target.ri_IndexRelationDescs[i], NoLock);
	table_close(table->target.ri_RelationDesc, NoLock);
	*table->kept = table;
}

/*
 * The rows as last committed, whatever the snapshot. Such a read takes no predicate locks, so
 * serializable transactions that only ping cannot fail each other.
 */
TdPositionRows
td_find_positions(TdPositionTable *table, Datum taxi_id, Datum scenario)
{
	TdIndexScan scan =
		td_scan_begin(table->target.ri_RelationDesc, table->key, SnapshotSelf, table->found);
	TdPositionRows rows = {palloc(sizeof(TdPositionRow))};

	td_scan_for_id(&scan, taxi_id, scenario);
	while (td_scan_next(&scan))
	{
		if (rows.count > 0)
			rows.items = repalloc(rows.items, sizeof(TdPositionRow) * (rows.count + 1));

		TdPositionRow *row = &rows.items[rows.count++];

		td_read_position_row(row, scan.row);
		row->values[TD_POSITION_TAXI_ID] = taxi_id;
		row->values[TD_POSITION_SCENARIO] = scenario;
		if (!row->nulls[TD_POSITION_REASON])
			row->values[TD_POSITION_REASON] = datumCopy(row->values[TD_POSITION_REASON], false, -1);
	}
	index_endscan(scan.scan);
	return rows;
}

/* Locks the row, unless another transaction has it or this one's snapshot cannot see it. */
bool
td_claim_position(TdPositionTable *table, const TdPositionRow *row)
{
	Relation relation = table->target.ri_RelationDesc;
	ItemPointerData place = row->place;
	TM_FailureData failure;

	return table_tuple_lock(relation, &place, SnapshotSelf, table->found, GetCurrentCommandId(true),
							LockTupleNoKeyExclusive, LockWaitSkip, 0, &failure) == TM_Ok &&
		   (!IsolationUsesXactSnapshot() ||
			table_tuple_satisfies_snapshot(relation, table->found, GetTransactionSnapshot()));
}

static Datum
store_directly(TdPositionTable *table, TdPositionRow *row, bool is_new)
{
	Relation relation = table->target.ri_RelationDesc;
	TupleTableSlot *slot = table->written;
#if PG_VERSION_NUM >= 160000
	TU_UpdateIndexes indexes = TU_All;
#else
	bool indexes = true;
#endif

	ExecStoreHeapTuple(heap_form_tuple(slot->tts_tupleDescriptor, row->values, row->nulls), slot,
					   false);
	ExecConstraints(&table->target, slot, table->executor);
	if (is_new)
		simple_table_tuple_insert(relation, slot);
	else
	{
		CheckCmdReplicaIdentity(relation, CMD_UPDATE);
		simple_table_tuple_update(relation, &row->place, slot, GetActiveSnapshot(), &indexes);
	}
#if PG_VERSION_NUM >= 160000
	if (indexes != TU_None)
		ExecInsertIndexTuples(&table->target, slot, table->executor, false, false, NULL, NIL,
							  indexes == TU_Summarizing);
#else
	if (indexes)
		ExecInsertIndexTuples(&table->target, slot, table->executor, false, false, NULL, NIL);
#endif
	return heap_copy_tuple_as_datum(ExecFetchSlotHeapTuple(slot, false, NULL),
									RelationGetDescr(relation));
}

typedef struct Stored
{
	MemoryContext context;
	Datum row;
} Stored;

static void
take_stored(void *state, const Datum *values, const bool *nulls)
{
	Stored *stored = state;
	MemoryContext outer = MemoryContextSwitchTo(stored->context);

	stored->row = datumCopy(values[0], false, -1);
	MemoryContextSwitchTo(outer);
}

#define CHANGING_COLUMNS                                                                           \
	"lon, lat, at, set_aside, reason, set_aside_at, rival_lon, rival_lat, rival_at, rival_pings,"  \
	" entered_zone, entered_at"
#define CHANGING_VALUES "$2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13"
#define ROW_TYPES                                                                                  \
	TEXTOID, FLOAT8OID, FLOAT8OID, TIMESTAMPTZOID, INT8OID, TEXTOID, TIMESTAMPTZOID, FLOAT8OID,    \
		FLOAT8OID, TIMESTAMPTZOID, INT4OID, INT8OID, TIMESTAMPTZOID, TEXTOID, INT8OID, TIDOID

static Datum
store_by_statement(TdPositionRow *row, bool is_new)
{
	static TdQuery insert = {"INSERT INTO @.td_position AS p (taxi_id, " CHANGING_COLUMNS
							 ", scenario, branch) VALUES ($1, " CHANGING_VALUES
							 ", $14, $15) RETURNING p.*::@.td_position",
							 {ROW_TYPES},
							 .writes = true,
							 .by_key = true};
	static TdQuery update = {"UPDATE @.td_position p SET (" CHANGING_COLUMNS ") = (" CHANGING_VALUES
							 ") WHERE ctid" EQ "$16 RETURNING p.*::@.td_position",
							 {ROW_TYPES},
							 .writes = true,
							 .by_key = true};
	Stored stored = {CurrentMemoryContext};

	/* The trigger sets the revision, so its parameter is free for the row's place. */
	row->values[TD_POSITION_REVISION] = PointerGetDatum(&row->place);
	td_query(is_new ? &insert : &update, row->values, row->nulls, take_stored, &stored);
	return stored.row;
}

/* A connection whose last batch was large is taken to be sending another. */
static bool
is_large(const TdPositionTable *table)
{
	static bool was_large;
	bool is_expected = was_large;

	was_large = table->run.rows >=
				STAMPS_A_PAGE * (int64) RelationGetNumberOfBlocks(table->target.ri_RelationDesc);
	return is_expected || was_large;
}

/* Serializable transactions never renew the token, as two that did could fail each other. */
static bool
needs_stamp(TdPositionTable *table, TdScope scope)
{
	Run *run = &table->run;

	if (run->syncs != td_position_syncs() || run->subtransaction != GetCurrentSubTransactionId() ||
		run->scope != scope)
		*run = (Run){td_position_syncs(), GetCurrentSubTransactionId(), scope};
	if (++run->rows % ROWS_A_LOOK == 0 && is_large(table) && !run->has_renewed &&
		!IsolationIsSerializable())
	{
		td_renew(TD_PART_POSITION, scope);
		run->has_renewed = true;
	}
	return !run->has_renewed;
}

/* Replaces a claimed row, or adds a new one. Gives what was stored, or 0 if a trigger kept it out.
 */
Datum
td_store_position(TdPositionTable *table, TdPositionRow *row)
{
	bool is_new = !ItemPointerIsValid(&row->place);

	Datum stamp = td_own_revision();

	if (is_new)
		row->values[TD_POSITION_BRANCH] = stamp;
	if (!table->is_plain)
		return store_by_statement(row, is_new);
	if (needs_stamp(table, td_scope_of(DatumGetTextPP(row->values[TD_POSITION_SCENARIO]))) ||
		is_new)
	{
		row->values[TD_POSITION_REVISION] = stamp;
		td_note_own_ping(DatumGetTextPP(row->values[TD_POSITION_SCENARIO]),
						 DatumGetTextPP(row->values[TD_POSITION_TAXI_ID]));
	}
	return store_directly(table, row, is_new);
}

/* Whether a stored row is sure to be of this shape. */
bool
td_stores_rows_like(const TdPositionTable *table, TupleDesc columns)
{
	return table->is_plain && has_layouts_types(columns);
}

/* For a claimed row of a taxi that is having another row stored. */
void
td_drop_merged_position(TdPositionTable *table, const TdPositionRow *row)
{
	static TdQuery remove = {"DELETE FROM @.td_position WHERE ctid" EQ "$1",
							 {TIDOID},
							 .writes = true,
							 .by_key = true,
							 .as_owner = true};
	ItemPointerData place = row->place;

	if (table->is_plain)
		simple_table_tuple_delete(table->target.ri_RelationDesc, &place, GetActiveSnapshot());
	else
		td_query(&remove, (Datum[]){PointerGetDatum(&place)}, NULL, NULL, NULL);
}
