/*
 * Every statement that changes a cached table writes a random token for each scenario that it
 * touched, or one for all of them, in the same transaction. A reader adds up the tokens that its
 * snapshot shows, so equal sums mean equal rows, after any rollback and at any isolation level. A
 * writer replaces the tokens that nobody else is replacing and adds a row if there is none, so
 * writers never wait for each other.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/heapam.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "common/hashfn.h"
#include "executor/executor.h"
#include "storage/bufmgr.h"
#include "utils/fmgroids.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "engine/base/random.h"
#include "pg/model/cache_token.h"
#include "pg/support/catalog.h"
#include "pg/support/index_scan.h"
#include "pg/support/whole_row.h"

/* The `part` column. */
static const char part_letters[TD_PART_COUNT] = {[TD_PART_SETTINGS] = 's',
												 [TD_PART_MODEL] = 'm',
												 [TD_PART_FLEET] = 'f',
												 [TD_PART_TRAFFIC] = 't',
												 [TD_PART_POSITION] = 'p'};

enum
{
	PART_COLUMN,
	TOKEN_COLUMN,
	SCOPE_COLUMN,
	COLUMN_COUNT
};

/* What this transaction has done to a part. */
typedef struct Renewal
{
	SubTransactionId subtransaction; /* that wrote the last token */
	uint64 catalog_generation;
	CommandId last_command; /* that changed the part */
	bool has_changed;
	bool read_since;

	/* Stands in for the token from a statement's first row until its triggers fire; else zero. */
	uint64 interim_token;
	SubTransactionId interim_since;
} Renewal;

typedef struct ScopeRenewals
{
	TdScope scope;
	Renewal of[TD_PART_COUNT];
} ScopeRenewals;

/* NULL until the transaction changes something. */
static HTAB *renewals;

static void
forget_renewals(void *unused)
{
	renewals = NULL;
}

static Renewal *
renewal_of(TdPart part, TdScope scope)
{
	static MemoryContextCallback at_end = {.func = forget_renewals};
	bool found;

	if (renewals == NULL)
	{
		HASHCTL options = {.keysize = sizeof(TdScope),
						   .entrysize = sizeof(ScopeRenewals),
						   .hcxt = TopTransactionContext};

		renewals = hash_create("taxidispatch renewals", 8, &options,
							   HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
		MemoryContextRegisterResetCallback(TopTransactionContext, &at_end);
	}

	ScopeRenewals *entry = hash_search(renewals, &scope, HASH_ENTER, &found);

	if (!found)
		*entry = (ScopeRenewals){scope};
	return &entry->of[part];
}

static void
subtransaction_event(SubXactEvent event, SubTransactionId id, SubTransactionId parent, void *unused)
{
	HASH_SEQ_STATUS scan;

	if (event != SUBXACT_EVENT_ABORT_SUB || renewals == NULL)
		return;
	hash_seq_init(&scan, renewals);
	for (ScopeRenewals *entry; (entry = hash_seq_search(&scan)) != NULL;)
	{
		for (int part = 0; part < TD_PART_COUNT; part++)
		{
			if (entry->of[part].interim_since >= id)
				entry->of[part].interim_token = 0;
		}
	}
}

void
td_tokens_init(void)
{
	RegisterSubXactCallback(subtransaction_event, NULL);
}

/* Never TD_ALL_SCENARIOS, and safe to add 1 to. */
TdScope
td_scope_of(const text *scenario)
{
	return (TdScope) (hash_bytes_extended((const unsigned char *) VARDATA_ANY(scenario),
										  (int) VARSIZE_ANY_EXHDR(scenario), 0) >>
						  2 |
					  1);
}

static Relation
open_tokens(LOCKMODE mode)
{
	td_catalog_recheck_one(TD_REL_TOKEN);

	Relation table = table_open(td_catalog.relations[TD_REL_TOKEN], mode);

	td_catalog_recheck_one(TD_REL_TOKEN);
	return table;
}

/* Under 0.1.0's definitions every token is for all scenarios. */
static bool
has_scopes(void)
{
	return td_column_number(TD_REL_TOKEN, SCOPE_COLUMN) != InvalidAttrNumber;
}

static SysScanDesc
scan_scope(Relation table, TdScope scope, Snapshot snapshot)
{
	Oid index = td_catalog.indexes[TD_INDEX_TOKEN_SCOPE];
	ScanKeyData key;

	if (!has_scopes())
		return systable_beginscan(table, InvalidOid, false, snapshot, 0, NULL);
	ScanKeyInit(&key, td_column_number(TD_REL_TOKEN, SCOPE_COLUMN), BTEqualStrategyNumber, F_INT8EQ,
				Int64GetDatum(scope));
	return systable_beginscan(table, index, OidIsValid(index), snapshot, 1, &key);
}

static Datum
value_in(Relation table, HeapTuple row, int column)
{
	bool is_null;

	return heap_getattr(row, td_column_number(TD_REL_TOKEN, column), RelationGetDescr(table),
						&is_null);
}

static void
add_token(TdCacheTokens *tokens, Relation table, HeapTuple row)
{
	char letter = DatumGetChar(value_in(table, row, PART_COLUMN));

	for (int part = 0; part < TD_PART_COUNT; part++)
	{
		if (letter != part_letters[part])
			continue;
		tokens->of[part] += (uint64) DatumGetInt64(value_in(table, row, TOKEN_COLUMN));
		tokens->is_uncommitted[part] |=
			TransactionIdIsCurrentTransactionId(HeapTupleHeaderGetXmin(row->t_data));
	}
}

static void
add_scanned_tokens(TdCacheTokens *tokens, Relation table, TdScope scope, Snapshot snapshot)
{
	SysScanDesc scan = scan_scope(table, scope, snapshot);

	for (HeapTuple row; (row = systable_getnext(scan)) != NULL;)
		add_token(tokens, table, row);
	systable_endscan(scan);
}

/* Every live call comes here, so one scan of the index serves both scopes. */
static void
add_indexed_tokens(TdCacheTokens *tokens, Relation table, const TdScope *scopes, Snapshot snapshot)
{
	Relation index = index_open(td_catalog.indexes[TD_INDEX_TOKEN_SCOPE], AccessShareLock);
	TdIndexScan scan = td_scan_begin(table, index, snapshot, table_slot_create(table, NULL));

	for (int i = 0; i < 2; i++)
	{
		td_scan_for_range(&scan, scopes[i], scopes[i] + 1);
		while (td_scan_next(&scan))
			add_token(tokens, table, ExecFetchSlotHeapTuple(scan.row, false, NULL));
	}
	ExecDropSingleTupleTableSlot(scan.row);
	index_endscan(scan.scan);
	index_close(index, NoLock);
}

static void
add_own_changes(TdCacheTokens *tokens, TdScope scope, Snapshot snapshot)
{
	ScopeRenewals *entry = renewals != NULL ? hash_search(renewals, &scope, HASH_FIND, NULL) : NULL;

	for (int part = 0; entry != NULL && part < TD_PART_COUNT; part++)
	{
		Renewal *renewal = &entry->of[part];
		uint64 own = renewal->interim_token;

		/* Several of our own statements can share a token, and an old cursor sees only some. */
		if (renewal->has_changed && snapshot->curcid <= renewal->last_command)
			own +=
				td_mix(U64FromFullTransactionId(GetTopFullTransactionIdIfAny())) + snapshot->curcid;
		renewal->read_since = true;
		tokens->of[part] += own;
		tokens->is_uncommitted[part] |= own != 0;
	}
}

TdCacheTokens
td_read_tokens(TdScope scope, Snapshot snapshot)
{
	Relation table = open_tokens(AccessShareLock);
	TdCacheTokens tokens = {0};
	TdScope scopes[] = {TD_ALL_SCENARIOS, scope};
	bool is_indexed = has_scopes() && OidIsValid(td_catalog.indexes[TD_INDEX_TOKEN_SCOPE]);

	if (is_indexed)
		add_indexed_tokens(&tokens, table, scopes, snapshot);
	for (int i = 0; i < (has_scopes() ? 2 : 1); i++)
	{
		if (!is_indexed)
			add_scanned_tokens(&tokens, table, scopes[i], snapshot);
		add_own_changes(&tokens, scopes[i], snapshot);
	}
	table_close(table, NoLock);
	return tokens;
}

static bool
try_lock(Relation table, ItemPointer row)
{
	HeapTupleData tuple = {.t_self = *row};
	TM_FailureData failure;
	Buffer buffer;
	TM_Result result = heap_lock_tuple(table, &tuple, GetCurrentCommandId(true), LockTupleExclusive,
									   LockWaitSkip, false, &buffer, &failure);

	ReleaseBuffer(buffer);
	return result == TM_Ok;
}

/* Writes over the row at `old`, if that is valid: unlike a delete, it leaves nothing for VACUUM. */
static void
store_token(Relation table, TdPart part, TdScope scope, ItemPointer old)
{
	EState *executor = CreateExecutorState();
	MemoryContext outer = MemoryContextSwitchTo(executor->es_query_cxt);
	ResultRelInfo *target = makeNode(ResultRelInfo);
	TupleTableSlot *fresh =
		ExecInitExtraTupleSlot(executor, RelationGetDescr(table), &TTSOpsHeapTuple);
	TupleTableSlot *replaced =
		ExecInitExtraTupleSlot(executor, RelationGetDescr(table), &TTSOpsHeapTuple);
	int64 token;

	if (!pg_strong_random(&token, sizeof(token)))
		elog(ERROR, "could not generate a random token");

	Datum values[] = {CharGetDatum(part_letters[part]), Int64GetDatum(token), Int64GetDatum(scope)};

	ExecStoreHeapTuple(td_form_row(RelationGetDescr(table), values, (bool[COLUMN_COUNT]){0}), fresh,
					   false);
	InitResultRelInfo(target, table, 0, NULL, 0);
	target->ri_TrigDesc = NULL;
	ExecOpenIndices(target, false);
	replaced->tts_tid = *old;
	if (ItemPointerIsValid(old))
		ExecSimpleRelationUpdate(target, executor, NULL, replaced, fresh);
	else
		ExecSimpleRelationInsert(target, executor, fresh);
	ExecCloseIndices(target);
	ExecResetTupleTable(executor->es_tupleTable, false);
	MemoryContextSwitchTo(outer);
	FreeExecutorState(executor);
}

static void
write_token(Relation table, TdPart part, TdScope scope)
{
	Snapshot snapshot = RegisterSnapshot(GetTransactionSnapshot());
	SysScanDesc scan = scan_scope(table, scope, snapshot);
	ItemPointerData first;

	ItemPointerSetInvalid(&first);
	for (HeapTuple row; (row = systable_getnext(scan)) != NULL;)
	{
		if (DatumGetChar(value_in(table, row, PART_COLUMN)) != part_letters[part] ||
			!try_lock(table, &row->t_self))
			continue;
		if (ItemPointerIsValid(&first))
			simple_heap_delete(table, &row->t_self);
		else
			first = row->t_self;
	}
	systable_endscan(scan);
	store_token(table, part, scope, &first);
	UnregisterSnapshot(snapshot);
}

/* For a row whose trigger will renew the token only once the statement has written all its rows. */
void
td_note_change(TdPart part, TdScope scope)
{
	static uint64 notes;
	Renewal *renewal = renewal_of(part, scope);

	if (renewal->interim_token == 0)
		renewal->interim_since = GetCurrentSubTransactionId();
	renewal->interim_token = td_mix(++notes) | 1;
	renewal->last_command = GetCurrentCommandId(false);
	renewal->has_changed = true;
}

/* A token that nobody has seen yet is as good as a new one, which keeps long scripts linear. */
void
td_renew(TdPart part, TdScope scope)
{
	Relation table = open_tokens(RowExclusiveLock);

	if (!has_scopes())
	{
		part = part == TD_PART_SETTINGS ? TD_PART_MODEL : part;
		scope = TD_ALL_SCENARIOS;
	}

	Renewal *renewal = renewal_of(part, scope);

	if (renewal->read_since || renewal->subtransaction != GetCurrentSubTransactionId() ||
		renewal->catalog_generation != td_catalog.generation)
	{
		CommandCounterIncrement();
		write_token(table, part, scope);
	}
	table_close(table, NoLock);

	/* If this subtransaction is rolled back, an outer statement still needs its interim token. */
	bool is_outer = renewal->interim_since < GetCurrentSubTransactionId();

	*renewal = (Renewal){
		.subtransaction = GetCurrentSubTransactionId(),
		.catalog_generation = td_catalog.generation,
		.last_command = GetCurrentCommandId(true),
		.has_changed = true,
		.interim_token = is_outer ? renewal->interim_token : 0,
		.interim_since = renewal->interim_since,
	};
}
