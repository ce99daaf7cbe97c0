/*
 * Inserted and updated rows are stamped, so that changes.c can find them. Deletes and large
 * batches of pings renew a token, and all positions are read again. A ping that merges a taxi's
 * rows needs no token: it stamps the row that is left.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "engine/city/point.h"
#include "engine/fleet/expect.h"
#include "pg/live/changes.h"
#include "pg/live/position_cache.h"
#include "pg/live/position_row.h"
#include "pg/model/token_triggers.h"
#include "pg/support/engine_env.h"
#include "pg/support/values.h"

/* What a taxi's newest row says. */
typedef struct Sighting
{
	TdFix fix;
	int64 entered_zone;
	TdTime entered_at;
} Sighting;

#define NO_SIGHTING ((Sighting){TD_NO_FIX, 0, TD_ALWAYS})

/* It lives in the memory of the fleet's cache. */
typedef struct TdPositionCache
{
	TdEnv env;
	const TdScenario *scenario;
	const TdNamedFleet *named;
	Sighting *sightings;
	TdChanges *changes;
	uint64 token;
	uint64 alterations;
} TdPositionCache;

static uint64 syncs;

static Sighting
sighting_in(const TdPositionRow *row)
{
	return (Sighting){td_held_fix(row), DatumGetInt64(row->values[TD_POSITION_ENTERED_ZONE]),
					  td_entered_at(row)};
}

static bool
is_newer(Sighting one, Sighting other)
{
	if (td_is_newer_fix(one.fix, other.fix))
		return true;
	return !td_is_newer_fix(other.fix, one.fix) && one.entered_at > other.entered_at;
}

static bool
is_same(Sighting one, Sighting other)
{
	return !is_newer(one, other) && !is_newer(other, one) && one.entered_zone == other.entered_zone;
}

/* It has no point if the fix has none, or if the city no longer reaches it. */
static TdPing
located(const TdScenario *scenario, Sighting seen)
{
	const TdZones *zones = &scenario->model.zones;
	TdPlace place = isnan(seen.fix.lon) ? td_place_in(TD_NO_ZONE)
										: td_locate(zones, seen.fix.lon, seen.fix.lat);
	int entered =
		seen.entered_at == TD_ALWAYS ? TD_NO_ZONE : td_zone_number(zones, seen.entered_zone);

	if (place.zone != TD_NO_ZONE)
		return (TdPing){place, seen.fix.at, .entered_at = seen.entered_at,
						.has_entered = entered == place.zone};
	if (entered != TD_NO_ZONE)
		return (TdPing){td_place_in(entered), .entered_at = seen.entered_at, .has_entered = true};
	return (TdPing){0};
}

/* TD_NO_TAXI if the row is not of this fleet. */
static int
taxi_of(const TdScenario *scenario, const TdNamedFleet *named, TupleTableSlot *slot, Sighting *seen)
{
	TdPositionRow row;

	td_read_position_row(&row, slot);
	if (!td_text_is(DatumGetTextPP(row.values[TD_POSITION_SCENARIO]), scenario->name))
		return TD_NO_TAXI;
	*seen = sighting_in(&row);
	return td_find_taxi(named, DatumGetTextPP(row.values[TD_POSITION_TAXI_ID]));
}

static Sighting *
read_all(const TdEnv *env, const TdScenario *scenario, const TdNamedFleet *named)
{
	Relation table = table_open(td_catalog.relations[TD_REL_POSITION], AccessShareLock);

	td_catalog_recheck();

	TableScanDesc scan = table_beginscan(table, GetActiveSnapshot(), 0, NULL);
	TupleTableSlot *slot = table_slot_create(table, NULL);
	Sighting *sightings = TD_NEW(env, Sighting, named->fleet->count);

	for (int taxi = 0; taxi < named->fleet->count; taxi++)
		sightings[taxi] = NO_SIGHTING;
	while (table_scan_getnextslot(scan, ForwardScanDirection, slot))
	{
		Sighting seen;
		int taxi = taxi_of(scenario, named, slot, &seen);

		CHECK_FOR_INTERRUPTS();
		if (taxi != TD_NO_TAXI && is_newer(seen, sightings[taxi]))
			sightings[taxi] = seen;
	}
	ExecDropSingleTupleTableSlot(slot);
	table_endscan(scan);
	table_close(table, NoLock);
	return sightings;
}

/* For a simulation's own copy of the fleet. Under the active snapshot. */
void
td_start_at_last_pings(const TdScenario *scenario, const TdNamedFleet *named, TdTime start_at)
{
	TdFleet *fleet = named->fleet;

	if (td_catalog.release == TD_RELEASE_0_1)
		return;

	Sighting *sightings = read_all(fleet->env, scenario, named);

	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		TdPing ping = located(scenario, sightings[taxi]);
		TdTime free_at = fleet->taxis[taxi].free_at;

		CHECK_FOR_INTERRUPTS();
		if (td_has_point(&ping.place) && ping.at >= free_at && fleet->taxis[taxi].on_duty)
			td_fleet_move(fleet, taxi, ping.place, free_at);

		/* A taxi that has come into a rank keeps its place there. */
		const TdTaxi *stands = &fleet->taxis[taxi];

		if (ping.has_entered && stands->on_duty && stands->place.zone == ping.place.zone &&
			scenario->model.zones.items[ping.place.zone].is_rank)
			td_fleet_move(fleet, taxi, stands->place, Max(free_at, Min(ping.entered_at, start_at)));
	}
	td_free(fleet->env, sightings);
}

/* A fleet that has no pings gets no tracks, and costs nothing more to search. */
static void
hold(TdPositionCache *cache, int taxi, Sighting seen)
{
	TdFleet *fleet = cache->named->fleet;
	TdPing ping = located(cache->scenario, seen);
	const TdTrack *track = td_track_of(fleet, taxi);

	if (fleet->ping_timeout > 0 && !td_has_point(&ping.place) && seen.fix.at != TD_ALWAYS)
	{
		ping.at = seen.fix.at;
		ping.is_outdated = true;
	}
	if (td_has_point(&ping.place) || ping.is_outdated || ping.has_entered || td_was_heard(track) ||
		(track != NULL && track->ping.has_entered))
		td_edit_track(fleet, taxi)->ping = ping;
	cache->sightings[taxi] = seen;
}

/*
 * As td_scan_next. That would also clear a page of its dead rows, which the page's next ping can do
 * with no rider waiting.
 */
static bool
next_without_pruning(TdIndexScan *scan)
{
	for (ItemPointer entry; (entry = index_getnext_tid(scan->scan, ForwardScanDirection)) != NULL;)
	{
		CHECK_FOR_INTERRUPTS();
		if (table_tuple_fetch_row_version(scan->table, entry, GetActiveSnapshot(), scan->row) ||
			index_fetch_heap(scan->scan, scan->row))
			return true;
	}
	return false;
}

/* A row that has gone back may have made another of the taxi's rows the newest. */
static void
take_changed_rows(void *state, TdIndexScan *scan)
{
	TdPositionCache *cache = state;

	while (next_without_pruning(scan))
	{
		Sighting seen;
		int taxi = taxi_of(cache->scenario, cache->named, scan->row, &seen);

		if (taxi == TD_NO_TAXI)
			continue;
		if (seen.fix.at > cache->sightings[taxi].fix.at)
			hold(cache, taxi, seen);
		else
			td_mark_stale(cache->changes, taxi);
	}
}

static void
read_taxi(void *state, TdIndexScan *scan, int taxi)
{
	TdPositionCache *cache = state;
	Sighting newest = NO_SIGHTING;
	TdPositionRow row;

	td_scan_for_id(scan, PointerGetDatum(cache->named->ids[taxi]), cache->scenario->name_datum);
	while (td_scan_next(scan))
	{
		td_read_position_row(&row, scan->row);
		if (is_newer(sighting_in(&row), newest))
			newest = sighting_in(&row);
	}
	hold(cache, taxi, newest);
	td_mark_fresh(cache->changes, taxi);
}

static void
reload(TdScenario *scenario, const TdNamedFleet *named, bool reusable)
{
	const TdPositionCache *old = scenario->positions;

	if (old != NULL)
		MemoryContextSetParent(old->env.host, CurrentMemoryContext);
	scenario->positions = NULL;

	MemoryContext context = AllocSetContextCreate(CurrentMemoryContext, "taxidispatch positions",
												  ALLOCSET_DEFAULT_SIZES);
	TdPositionCache *cache = MemoryContextAlloc(context, sizeof(TdPositionCache));

	*cache = (TdPositionCache){td_env_in(context), scenario, named,
							   .token = scenario->tokens.of[TD_PART_POSITION],
							   .alterations = td_catalog.alterations[TD_PART_POSITION]};
	cache->sightings = read_all(&cache->env, scenario, named);
	for (int taxi = 0; taxi < named->fleet->count; taxi++)
	{
		CHECK_FOR_INTERRUPTS();
		if (old == NULL || !is_same(old->sightings[taxi], cache->sightings[taxi]))
			hold(cache, taxi, cache->sightings[taxi]);
	}
	if (old != NULL)
		MemoryContextDelete(old->env.host);
	cache->changes = td_changes_begin(&cache->env, named->fleet->count,
									  reusable && td_may_keep(TD_PART_POSITION));
	MemoryContextSetParent(context, named->fleet->env->host);
	scenario->positions = cache;
}

/* Part of td_fleet_cache_sync, which clears `scenario->positions` when it drops a fleet. */
void
td_position_cache_sync(TdScenario *scenario, const TdNamedFleet *named)
{
	static const TdChangeReader reader = {TD_INDEX_POSITION_REVISION, TD_INDEX_POSITION_KEY,
										  take_changed_rows, read_taxi};
	TdPositionCache *cache = scenario->positions;

	if (td_catalog.release == TD_RELEASE_0_1)
		return;
	syncs++;
	LockRelationOid(td_catalog.relations[TD_REL_POSITION], AccessShareLock);
	td_catalog_recheck();

	bool reusable =
		!IsolationIsSerializable() && OidIsValid(td_catalog.indexes[TD_INDEX_POSITION_REVISION]);

	if (!reusable || cache == NULL || cache->token != scenario->tokens.of[TD_PART_POSITION] ||
		cache->alterations != td_catalog.alterations[TD_PART_POSITION] ||
		!td_changes_read(cache->changes, &reader, cache))
		reload(scenario, named, reusable);
}

/* How often this connection has brought any positions up to date. */
uint64
td_position_syncs(void)
{
	return syncs;
}

/* Comes after td_own_revision. */
void
td_note_own_ping(const text *scenario_name, const text *taxi_id)
{
	dlist_iter iter;

	dlist_foreach(iter, &td_cached_scenarios)
	{
		const TdScenario *scenario = dlist_container(TdScenario, node, iter.cur);
		const TdPositionCache *cache = scenario->positions;
		int taxi = cache != NULL && td_text_is(scenario_name, scenario->name)
					   ? td_find_taxi(cache->named, taxi_id)
					   : TD_NO_TAXI;

		if (taxi != TD_NO_TAXI)
			td_note_own_change(cache->changes, taxi);
	}
}

static const text *
text_column(const TriggerData *trigger, HeapTuple row, TdPositionColumn column)
{
	bool is_null;
	Datum value = heap_getattr(row, td_column_number(TD_REL_POSITION, column),
							   RelationGetDescr(trigger->tg_relation), &is_null);

	return is_null ? cstring_to_text("") : DatumGetTextPP(value);
}

PG_FUNCTION_INFO_V1(td_stamp_position);
Datum
td_stamp_position(PG_FUNCTION_ARGS)
{
	const TriggerData *trigger = td_row_trigger(fcinfo, TD_REL_POSITION);
	HeapTuple old = trigger->tg_trigtuple;
	HeapTuple row = TRIGGER_FIRED_BY_UPDATE(trigger->tg_event) ? trigger->tg_newtuple : old;

	/* Nobody caches a table that has a fault, and its repair may take an UPDATE. */
	if (!td_is_intact(TD_REL_POSITION))
		return PointerGetDatum(row);

	const text *scenario_name = text_column(trigger, row, TD_POSITION_SCENARIO);
	const text *taxi_id = text_column(trigger, row, TD_POSITION_TAXI_ID);
	int column = td_column_number(TD_REL_POSITION, TD_POSITION_REVISION);
	Datum stamp = td_own_revision();
	bool is_null = false;

	/* A row that is restored or replicated comes back as it was. */
	if (row == old && DatumGetInt64(heap_getattr(
						  row, column, RelationGetDescr(trigger->tg_relation), &is_null)) != 0)
	{
		td_renew_for_trigger(TD_PART_POSITION, trigger);
		return PointerGetDatum(row);
	}
	td_note_own_ping(scenario_name, taxi_id);
	if (td_compare_texts(scenario_name, text_column(trigger, old, TD_POSITION_SCENARIO)) != 0 ||
		td_compare_texts(taxi_id, text_column(trigger, old, TD_POSITION_TAXI_ID)) != 0)
		td_renew_for_trigger(TD_PART_POSITION, trigger);
	return PointerGetDatum(heap_modify_tuple_by_cols(row, RelationGetDescr(trigger->tg_relation), 1,
													 &column, &stamp, (bool[]){false}));
}
