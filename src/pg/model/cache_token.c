/*
 * Every statement that changes a cached table writes a random token, in the same transaction. A
 * reader adds up the tokens that its snapshot shows, so equal sums mean equal tables, after any
 * rollback and at any isolation level. A writer replaces the tokens that nobody else is replacing
 * and adds a row if there is none, so writers never wait for each other.
 */
#include "postgres.h"

#include "access/heapam.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "commands/trigger.h"
#include "storage/bufmgr.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "engine/base/random.h"
#include "pg/model/cache_token.h"
#include "pg/support/catalog.h"
#include "pg/support/whole_row.h"

/* The `part` column. */
static const char part_letters[TD_PART_COUNT] = {[TD_PART_MODEL] = 'm',
												 [TD_PART_FLEET] = 'f',
												 [TD_PART_TRAFFIC] = 't',
												 [TD_PART_POSITION] = 'p'};

enum
{
	PART_COLUMN,
	TOKEN_COLUMN
};

/* This backend's last renewal of a part. */
typedef struct Renewal
{
	FullTransactionId transaction;
	SubTransactionId subtransaction;
	uint64 catalog_generation;
	CommandId last_command; /* that changed the part */
	bool read_since;
} Renewal;

static Renewal renewals[TD_PART_COUNT];

static bool
made_in_this_transaction(const Renewal *renewal)
{
	return FullTransactionIdIsValid(renewal->transaction) &&
		   FullTransactionIdEquals(renewal->transaction, GetTopFullTransactionIdIfAny()) &&
		   renewal->catalog_generation == td_catalog.generation;
}

static Relation
open_tokens(LOCKMODE mode)
{
	td_catalog_recheck_one(TD_REL_TOKEN);

	Relation table = table_open(td_catalog.relations[TD_REL_TOKEN], mode);

	td_catalog_recheck_one(TD_REL_TOKEN);
	return table;
}

static Datum
value_in(Relation table, HeapTuple row, int column)
{
	bool is_null;

	return heap_getattr(row, td_column_number(TD_REL_TOKEN, column), RelationGetDescr(table),
						&is_null);
}

/* Under the active snapshot. */
TdCacheTokens
td_read_tokens(void)
{
	Snapshot snapshot = GetActiveSnapshot();
	Relation table = open_tokens(AccessShareLock);
	TableScanDesc scan = table_beginscan(table, snapshot, 0, NULL);
	TdCacheTokens tokens = {0};

	for (HeapTuple row; (row = heap_getnext(scan, ForwardScanDirection)) != NULL;)
	{
		char letter = DatumGetChar(value_in(table, row, PART_COLUMN));

		for (int part = 0; part < TD_PART_COUNT; part++)
		{
			if (letter == part_letters[part])
				tokens.of[part] += (uint64) DatumGetInt64(value_in(table, row, TOKEN_COLUMN));
		}
	}
	table_endscan(scan);
	table_close(table, NoLock);

	/* Several of our own statements can share a token, and an old cursor sees only some. */
	for (int part = 0; part < TD_PART_COUNT; part++)
	{
		renewals[part].read_since = true;
		if (made_in_this_transaction(&renewals[part]) &&
			snapshot->curcid <= renewals[part].last_command)
			tokens.of[part] +=
				td_mix(U64FromFullTransactionId(renewals[part].transaction)) + snapshot->curcid;
	}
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

static void
write_token(TdPart part)
{
	Relation table = open_tokens(RowExclusiveLock);
	Snapshot snapshot = RegisterSnapshot(GetTransactionSnapshot());
	TableScanDesc scan = table_beginscan(table, snapshot, 0, NULL);
	bool nulls[2] = {false, false};
	bool written = false;
	int64 token;

	if (!pg_strong_random(&token, sizeof(token)))
		elog(ERROR, "could not generate a random token");

	Datum values[2] = {CharGetDatum(part_letters[part]), Int64GetDatum(token)};
	HeapTuple fresh = td_form_row(RelationGetDescr(table), values, nulls);

	for (HeapTuple row; (row = heap_getnext(scan, ForwardScanDirection)) != NULL;)
	{
		if (DatumGetChar(value_in(table, row, PART_COLUMN)) != part_letters[part] ||
			!try_lock(table, &row->t_self))
			continue;

		/* An update, unlike a delete and an insert, leaves nothing for VACUUM. */
		if (written)
			simple_heap_delete(table, &row->t_self);
		else
		{
			TupleTableSlot *slot =
				MakeSingleTupleTableSlot(RelationGetDescr(table), &TTSOpsHeapTuple);
#if PG_VERSION_NUM >= 160000
			TU_UpdateIndexes update_indexes;
#else
			bool update_indexes;
#endif

			simple_table_tuple_update(table, &row->t_self, ExecStoreHeapTuple(fresh, slot, false),
									  snapshot, &update_indexes);
			ExecDropSingleTupleTableSlot(slot);
		}
		written = true;
	}
	table_endscan(scan);
	UnregisterSnapshot(snapshot);
	if (!written)
		simple_heap_insert(table, fresh);
	table_close(table, NoLock);
}

/* A token that nobody has seen yet is as good as a new one, which keeps long scripts linear. */
void
td_renew(TdPart part)
{
	Renewal *renewal = &renewals[part];

	if (!made_in_this_transaction(renewal) || renewal->read_since ||
		renewal->subtransaction != GetCurrentSubTransactionId())
	{
		CommandCounterIncrement();
		write_token(part);
	}
	*renewal = (Renewal){
		.transaction = GetTopFullTransactionId(),
		.subtransaction = GetCurrentSubTransactionId(),
		.catalog_generation = td_catalog.generation,
		.last_command = GetCurrentCommandId(true),
	};
}

/* Any role can put this on a table of its own, so the table decides what is renewed. */
PG_FUNCTION_INFO_V1(td_renew_token);
Datum
td_renew_token(PG_FUNCTION_ARGS)
{
	td_catalog_look(fcinfo);
	for (int table = 0; CALLED_AS_TRIGGER(fcinfo) && table < TD_REL_COUNT; table++)
	{
		if (td_layout[table].part != TD_PART_NONE &&
			td_catalog.relations[table] ==
				RelationGetRelid(((TriggerData *) fcinfo->context)->tg_relation))
		{
			td_renew(td_layout[table].part);
			return PointerGetDatum(NULL);
		}
	}
	td_catalog_recheck();
	ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
			errmsg("this function serves only the triggers of taxidispatch"));
}
