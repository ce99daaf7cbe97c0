/*
 * A trigger stamps each updated row of td_fleet, so that changes.c can find it. Inserts, deletes
 * and changes to td_break renew a token, and the whole fleet is read again.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/xact.h"
#include "storage/lmgr.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "engine/fleet/track.h"
#include "pg/live/changes.h"
#include "pg/live/fleet_cache.h"
#include "pg/live/follow_taxi.h"
#include "pg/live/position_cache.h"
#include "pg/live/rank_entry.h"
#include "pg/live/track_cache.h"
#include "pg/model/token_triggers.h"
#include "pg/support/engine_env.h"
#include "pg/support/index_scan.h"
#include "pg/support/row_security.h"
#include "pg/support/values.h"

typedef struct TdFleetCache
{
	TdEnv env;
	TdNamedFleet named;
	TdChanges *changes;
	TdTrackCache *tracks;
	TD_LIST(int) passed_over;
	uint64 token;
	uint64 alterations;
	bool is_lent;
} TdFleetCache;

static void
take_row(TdScenario *scenario, const Datum *values, const bool *nulls, bool has_other_news)
{
	TdFleetCache *cache = scenario->fleet;

	if (cache == NULL || !td_text_is(DatumGetTextPP(values[TD_FLEET_SCENARIO]), scenario->name))
		return;

	TdFleet *fleet = cache->named.fleet;
	int taxi = td_find_taxi(&cache->named, DatumGetTextPP(values[TD_FLEET_TAXI_ID]));

	if (taxi == TD_NO_TAXI)
	{
		td_changes_give_up(cache->changes);
		return;
	}

	TdNames old_features = fleet->taxis[taxi].features;
	TdTaxi row = td_taxi_from_row(&cache->env, scenario, values, nulls);

	row.breaks = fleet->taxis[taxi].breaks;
	td_fleet_record(fleet, taxi, row);
	td_free(&cache->env, unconstify(char *, old_features));
	cache->named.rows[taxi] = *(ItemPointer) DatumGetPointer(values[TD_FLEET_CTID]);
	cache->named.reports_pickups[taxi] = !nulls[TD_FLEET_LAST_PICKUP_AT];
	if (has_other_news || fleet->tracks != NULL)
		td_track_cache_doubt(cache->tracks, taxi);
	if (fleet->is_replanned != NULL)
		fleet->is_replanned[taxi] = true;
	td_mark_fresh(cache->changes, taxi);
}

/* A TdRowReader for TD_FLEET_COLUMNS of a taxi that this connection has just given a job. */
void
td_fleet_cache_take_row(void *owner, const Datum *values, const bool *nulls)
{
	take_row(owner, values, nulls, false);
}

/* Gives TD_FLEET_COLUMNS of a row of the table. */
void
td_read_fleet_row(TupleTableSlot *row, Datum *values, bool *nulls)
{
	slot_getallattrs(row);
	for (int column = 0; column < TD_FLEET_CTID; column++)
	{
		AttrNumber number = td_column_number(TD_REL_FLEET, column);

		nulls[column] = number == InvalidAttrNumber || row->tts_isnull[number - 1];
		values[column] = nulls[column] ? 0 : row->tts_values[number - 1];
	}
	values[TD_FLEET_CTID] = PointerGetDatum(&row->tts_tid);
	nulls[TD_FLEET_CTID] = false;
}

static void
take_scanned_rows(void *scenario, TdIndexScan *scan)
{
	while (td_scan_next(scan))
	{
		Datum values[TD_FLEET_COLUMN_COUNT];
		bool nulls[TD_FLEET_COLUMN_COUNT];

		td_read_fleet_row(scan->row, values, nulls);
		take_row(scenario, values, nulls, true);
	}
}

static void
read_taxi(void *owner, TdIndexScan *scan, int taxi)
{
	TdScenario *scenario = owner;
	TdFleetCache *cache = scenario->fleet;

	td_scan_for_id(scan, PointerGetDatum(cache->named.ids[taxi]), scenario->name_datum);
	take_scanned_rows(scenario, scan);
	if (td_is_stale(cache->changes, taxi))
		td_changes_give_up(cache->changes);
}

/* False if the fleet must be read afresh. */
static bool
catch_up(TdScenario *scenario)
{
	static const TdChangeReader reader = {TD_INDEX_FLEET_REVISION, TD_INDEX_FLEET_KEY,
										  take_scanned_rows, read_taxi};
	TdFleetCache *cache = scenario->fleet;

	if (cache == NULL || cache->is_lent || cache->token != scenario->tokens.of[TD_PART_FLEET] ||
		cache->alterations != td_catalog.alterations[TD_PART_FLEET])
		return false;
	while (cache->passed_over.count > 0)
		cache->named.fleet->taxis[cache->passed_over.items[--cache->passed_over.count]]
			.passed_over = false;
	return td_changes_read(cache->changes, &reader, scenario);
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
	reusable = reusable && td_may_keep(TD_PART_FLEET);
	cache->named = td_load_fleet(&cache->env, scenario);
	cache->tracks = td_track_cache_begin(&cache->named);
	cache->changes = td_changes_begin(&cache->env, cache->named.fleet->count, reusable);

	if (scenario->fleet != NULL)
		MemoryContextDelete(scenario->fleet->env.host);
	MemoryContextSetParent(context, scenario->context);
	scenario->fleet = cache;
	scenario->positions = NULL;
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
	scenario->fleet->named.fleet->ping_timeout = scenario->model.rules.ping_timeout;
	td_position_cache_sync(scenario, &scenario->fleet->named);
	td_track_cache_sync(scenario->fleet->tracks, scenario);
	return &scenario->fleet->named;
}

/* Has the next sync read a taxi again, with its jobs and its move. */
void
td_fleet_cache_doubt(TdScenario *scenario, const text *taxi_id)
{
	TdFleetCache *cache = scenario->fleet;
	int taxi = cache != NULL ? td_find_taxi(&cache->named, taxi_id) : TD_NO_TAXI;

	if (taxi != TD_NO_TAXI)
		td_mark_stale(cache->changes, taxi);
}

/* Brackets work that changes the fleet and puts it back. After an error, it is read afresh. */
void
td_fleet_cache_lend(TdScenario *scenario, bool is_lent)
{
	scenario->fleet->is_lent = is_lent;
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

	dlist_foreach(iter, &td_cached_scenarios)
	{
		TdScenario *scenario = dlist_container(TdScenario, node, iter.cur);
		TdFleetCache *cache = scenario->fleet;
		int taxi = cache != NULL && td_text_is(scenario_name, scenario->name)
					   ? td_find_taxi(&cache->named, taxi_id)
					   : TD_NO_TAXI;

		if (taxi != TD_NO_TAXI)
			td_note_own_change(cache->changes, taxi);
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
	Datum stamp = td_own_revision();
	bool is_null = false;

	td_outdate_ping_if_moved(trigger);
	td_note_entry_by_hand(trigger);
	note_own_change(scenario_name, taxi_id);
	if (td_compare_texts(scenario_name,
						 text_column(trigger->tg_newtuple, table, TD_FLEET_SCENARIO)) != 0 ||
		td_compare_texts(taxi_id, text_column(trigger->tg_newtuple, table, TD_FLEET_TAXI_ID)) != 0)
		td_renew_for_trigger(TD_PART_FLEET, trigger);
	return PointerGetDatum(heap_modify_tuple_by_cols(trigger->tg_newtuple, RelationGetDescr(table),
													 1, &column, &stamp, &is_null));
}
