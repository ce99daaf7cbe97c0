/*
 * A trigger stamps each updated row of td_fleet with its transaction. The rows that other
 * transactions changed between two snapshots are then those stamped by one that the first snapshot
 * could not see, and an index finds them. This transaction's own changes, and their rollback, are
 * noted in memory. Inserts and deletes renew a token, and the whole fleet is read again.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/transam.h"
#include "access/xact.h"
#include "storage/lmgr.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/live/fleet_cache.h"
#include "pg/support/engine_env.h"
#include "pg/support/index_scan.h"
#include "pg/support/row_security.h"
#include "pg/support/values.h"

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

typedef struct TdFleetCache
{
	TdEnv env;
	TdNamedFleet named;
	TaxiState *states;
	int *stale;
	int stale_count;
	TD_LIST(int) passed_over;
	Unseen unseen;
	Unseen next_unseen;
	uint64 token;
	uint64 alterations;
	Moment loaded;
	Moment last_change;
	bool reusable;
} TdFleetCache;

/* The last transaction in which this backend updated a taxi. */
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

static void
mark_stale(TdFleetCache *cache, int taxi)
{
	TaxiState *state = &cache->states[taxi];

	if (!state->listed)
		cache->stale[cache->stale_count++] = taxi;
	state->stale = state->listed = true;
}

/* Called while a transaction or subtransaction is rolled back, so it must not fail. */
static void
undo(SubTransactionId aborted)
{
	dlist_iter iter;

	if (!FullTransactionIdIsValid(last_writer) ||
		!FullTransactionIdEquals(last_writer, GetTopFullTransactionIdIfAny()))
		return;
	dlist_foreach(iter, &td_cached_scenarios)
	{
		TdFleetCache *cache = dlist_container(TdScenario, node, iter.cur)->fleet;

		if (cache != NULL && undone_by(cache->loaded, aborted))
			cache->reusable = false;
		if (cache == NULL || !undone_by(cache->last_change, aborted))
			continue;
		for (int taxi = 0; taxi < cache->named.fleet->count; taxi++)
		{
			if (undone_by(cache->states[taxi].changed, aborted))
				mark_stale(cache, taxi);
		}
	}
}

static void
transaction_event(XactEvent event, void *unused)
{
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
td_fleet_cache_init(void)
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

/* A TdRowReader for TD_FLEET_COLUMNS, given the row's latest version. */
void
td_fleet_cache_take_row(void *owner, const Datum *values, const bool *nulls)
{
	TdScenario *scenario = owner;
	TdFleetCache *cache = scenario->fleet;

	if (cache == NULL || !td_text_is(DatumGetTextPP(values[TD_FLEET_SCENARIO]), scenario->name))
		return;

	TdFleet *fleet = cache->named.fleet;
	int taxi = td_find_taxi(&cache->named, DatumGetTextPP(values[TD_FLEET_TAXI_ID]));

	if (taxi == TD_NO_TAXI)
	{
		cache->reusable = false;
		return;
	}

	TdNames old_features = fleet->taxis[taxi].features;

	td_fleet_replace(fleet, taxi, td_taxi_from_row(&cache->env, scenario, values, nulls));
	td_free(&cache->env, unconstify(char *, old_features));
	cache->named.rows[taxi] = *(ItemPointer) DatumGetPointer(values[TD_FLEET_CTID]);
	cache->states[taxi].stale = false;
}

static void
take_scanned_rows(TdScenario *scenario, TdIndexScan *scan)
{
	while (td_scan_next(scan))
	{
		Datum values[TD_FLEET_COLUMN_COUNT];
		bool nulls[TD_FLEET_COLUMN_COUNT] = {0};

		slot_getallattrs(scan->row);
		for (int column = 0; column < TD_FLEET_CTID; column++)
		{
			AttrNumber number = td_column_number(TD_REL_FLEET, column);

			nulls[column] = number == InvalidAttrNumber || scan->row->tts_isnull[number - 1];
			values[column] = nulls[column] ? 0 : scan->row->tts_values[number - 1];
		}
		values[TD_FLEET_CTID] = PointerGetDatum(&scan->row->tts_tid);
		td_fleet_cache_take_row(scenario, values, nulls);
	}
}

static void
read_changes_of_others(TdScenario *scenario, const Unseen *before, const Unseen *now)
{
	if (now->from == before->from && now->earlier.count == before->earlier.count)
		return;

	TdIndexScan scan = td_scan_open(TD_INDEX_FLEET_REVISION, GetActiveSnapshot());

	for (int i = 0; i < before->earlier.count; i++)
	{
		int64 stamp = before->earlier.items[i];

		if (!is_unseen(now, stamp))
		{
			td_scan_for_range(&scan, stamp, stamp + 1);
			take_scanned_rows(scenario, &scan);
		}
	}
	td_scan_for_range(&scan, before->from, now->from);
	take_scanned_rows(scenario, &scan);
	td_scan_close(&scan);
}

static void
read_stale_taxis(TdScenario *scenario)
{
	TdFleetCache *cache = scenario->fleet;
	TdIndexScan scan = {0};

	for (; cache->stale_count > 0; cache->stale_count--)
	{
		int taxi = cache->stale[cache->stale_count - 1];

		if (cache->states[taxi].stale)
		{
			if (scan.scan == NULL)
				scan = td_scan_open(TD_INDEX_FLEET_KEY, GetActiveSnapshot());
			td_scan_for_id(&scan, PointerGetDatum(cache->named.ids[taxi]), scenario->name_datum);
			take_scanned_rows(scenario, &scan);
			if (cache->states[taxi].stale)
				cache->reusable = false;
		}
		cache->states[taxi].listed = false;
	}
	if (scan.scan != NULL)
		td_scan_close(&scan);
}

/* False if the fleet must be read afresh. */
static bool
catch_up(TdScenario *scenario)
{
	TdFleetCache *cache = scenario->fleet;

	if (cache == NULL || !cache->reusable || cache->token != scenario->tokens.of[TD_PART_FLEET] ||
		cache->alterations != td_catalog.alterations[TD_PART_FLEET])
		return false;
	list_unseen(&cache->env, &cache->next_unseen, GetActiveSnapshot());
	if (!sees_at_least(&cache->next_unseen, &cache->unseen))
		return false;
	while (cache->passed_over.count > 0)
		cache->named.fleet->taxis[cache->passed_over.items[--cache->passed_over.count]]
			.passed_over = false;

	/* If an error stops this half way, some taxis are of one snapshot and some of another. */
	Unseen before = cache->unseen;
	uint64 token = cache->token++;

	read_changes_of_others(scenario, &before, &cache->next_unseen);
	read_stale_taxis(scenario);
	cache->unseen = cache->next_unseen;
	cache->next_unseen = before;
	cache->token = token;
	return cache->reusable;
}

static void
reload(TdScenario *scenario, bool reusable)
{
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "taxidispatch fleet", ALLOCSET_DEFAULT_SIZES);
	TdFleetCache *cache = MemoryContextAllocZero(context, sizeof(TdFleetCache));

	cache->env = td_env_in(context);
	cache->token = scenario->tokens.of[TD_PART_FLEET];
	cache->alterations = td_catalog.alterations[TD_PART_FLEET];
	cache->loaded = this_moment();
	cache->reusable = reusable && td_may_keep(TD_PART_FLEET);
	cache->named = td_load_fleet(&cache->env, scenario);
	cache->states = TD_NEW(&cache->env, TaxiState, cache->named.fleet->count);
	cache->stale = TD_NEW(&cache->env, int, cache->named.fleet->count);
	list_unseen(&cache->env, &cache->unseen, GetActiveSnapshot());

	if (scenario->fleet != NULL)
		MemoryContextDelete(scenario->fleet->env.host);
	MemoryContextSetParent(context, scenario->context);
	scenario->fleet = cache;
}

/*
 * The fleet under the active snapshot, which must be a fresh one, and the one that the scenario
 * was opened under. The result is good until the caller runs a statement that writes.
 */
TdNamedFleet *
td_fleet_cache_sync(TdScenario *scenario)
{
	/* The lock keeps rows where they are, and delivers word of any earlier rewrite. */
	LockRelationOid(td_catalog.relations[TD_REL_FLEET], AccessShareLock);
	td_catalog_recheck();
	td_require_whole(scenario->name_datum, TD_TABLE(TD_REL_FLEET), ACL_SELECT);

	/* A serializable transaction must really read whatever it depends on. */
	bool reusable = !IsolationIsSerializable() && td_may_read(TD_REL_FLEET) &&
					OidIsValid(td_catalog.indexes[TD_INDEX_FLEET_REVISION]);

	if (!reusable || !catch_up(scenario))
		reload(scenario, reusable);
	return &scenario->fleet->named;
}

/* Hides a taxi from searches until the next sync. */
void
td_fleet_cache_pass_over(TdScenario *scenario, int taxi)
{
	TdFleetCache *cache = scenario->fleet;

	*TD_APPEND(&cache->env, cache->passed_over) = taxi;
	cache->named.fleet->taxis[taxi].passed_over = true;
}

static const text *
text_column(HeapTuple row, Relation table, TdFleetColumn column)
{
	bool is_null;
	Datum value = heap_getattr(row, td_column_number(TD_REL_FLEET, column), RelationGetDescr(table),
							   &is_null);

	return is_null ? cstring_to_text("") : DatumGetTextPP(value);
}

static void
note_own_change(const text *scenario_name, const text *taxi_id)
{
	dlist_iter iter;

	last_writer = GetTopFullTransactionId();
	dlist_foreach(iter, &td_cached_scenarios)
	{
		TdScenario *scenario = dlist_container(TdScenario, node, iter.cur);
		TdFleetCache *cache = scenario->fleet;
		int taxi = cache != NULL && td_text_is(scenario_name, scenario->name)
					   ? td_find_taxi(&cache->named, taxi_id)
					   : TD_NO_TAXI;

		if (taxi != TD_NO_TAXI)
		{
			Moment now = this_moment();

			mark_stale(cache, taxi);
			cache->states[taxi].changed = now;
			if (!undone_by(cache->last_change, now.subtransaction))
				cache->last_change = now;
		}
	}
}

PG_FUNCTION_INFO_V1(td_stamp_taxi);
Datum
td_stamp_taxi(PG_FUNCTION_ARGS)
{
	const TriggerData *trigger = td_row_trigger(fcinfo, TD_REL_FLEET);
	Relation table = trigger->tg_relation;

	if (!TRIGGER_FIRED_BY_UPDATE(trigger->tg_event))
		return PointerGetDatum(trigger->tg_trigtuple);

	/* Nobody caches a table that has a fault, and its repair may take an UPDATE. */
	if (!td_is_intact(TD_REL_FLEET))
		return PointerGetDatum(trigger->tg_newtuple);

	const text *scenario_name = text_column(trigger->tg_trigtuple, table, TD_FLEET_SCENARIO);
	const text *taxi_id = text_column(trigger->tg_trigtuple, table, TD_FLEET_TAXI_ID);
	int column = td_column_number(TD_REL_FLEET, TD_FLEET_REVISION);
	Datum stamp = Int64GetDatum((int64) U64FromFullTransactionId(GetTopFullTransactionId()));
	bool is_null = false;

	note_own_change(scenario_name, taxi_id);
	if (td_compare_texts(scenario_name,
						 text_column(trigger->tg_newtuple, table, TD_FLEET_SCENARIO)) != 0 ||
		td_compare_texts(taxi_id, text_column(trigger->tg_newtuple, table, TD_FLEET_TAXI_ID)) != 0)
		td_renew(TD_PART_FLEET);
	return PointerGetDatum(heap_modify_tuple_by_cols(trigger->tg_newtuple, RelationGetDescr(table),
													 1, &column, &stamp, &is_null));
}
