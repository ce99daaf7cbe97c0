#include "postgres.h"

#include "access/xact.h"
#include "utils/guc.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "engine/city/point.h"
#include "pg/live/changes.h"
#include "pg/live/fleet_trigger.h"
#include "pg/live/named_fleet.h"
#include "pg/live/rank_entry.h"
#include "pg/support/index_scan.h"
#include "pg/support/query.h"

static int
recorded_zone(const TdScenario *scenario, Datum taxi_id)
{
	TdIndexScan scan = td_scan_open(TD_INDEX_FLEET_KEY, SnapshotSelf);
	int zone = TD_NO_ZONE;
	bool is_null;

	td_scan_for_id(&scan, taxi_id, scenario->name_datum);
	if (td_scan_next(&scan))
		zone = td_zone_number(
			&scenario->model.zones,
			DatumGetInt64(slot_getattr(scan.row, td_column_number(TD_REL_FLEET, TD_FLEET_ZONE_ID),
									   &is_null)));
	td_scan_close(&scan);
	return zone;
}

static int
last_known_zone(const TdScenario *scenario, const TdPositionRow *row)
{
	const TdZones *zones = &scenario->model.zones;
	TdFix held = td_held_fix(row);

	if (isnan(held.lon))
		return recorded_zone(scenario, row->values[TD_POSITION_TAXI_ID]);
	if (!row->nulls[TD_POSITION_ENTERED_ZONE])
		return td_zone_number(zones, DatumGetInt64(row->values[TD_POSITION_ENTERED_ZONE]));
	return td_locate(zones, held.lon, held.lat).zone;
}

/* For an accepted ping, before the row holds it. A city without ranks does not pay for this. */
void
td_note_entry_by_ping(const TdScenario *scenario, TdPositionRow *row, TdFix ping)
{
	int zone = scenario->has_ranks ? td_locate(&scenario->model.zones, ping.lon, ping.lat).zone
								   : TD_NO_ZONE;

	if (zone == TD_NO_ZONE)
	{
		row->nulls[TD_POSITION_ENTERED_ZONE] = row->nulls[TD_POSITION_ENTERED_AT] = true;
		return;
	}
	if (zone != last_known_zone(scenario, row))
	{
		row->values[TD_POSITION_ENTERED_AT] = TimestampTzGetDatum(ping.at);
		row->nulls[TD_POSITION_ENTERED_AT] = false;
	}
	else if (row->values[TD_POSITION_ENTERED_ZONE] != td_zone_id(scenario, zone))
		row->nulls[TD_POSITION_ENTERED_AT] = true;
	row->values[TD_POSITION_ENTERED_ZONE] = td_zone_id(scenario, zone);
	row->nulls[TD_POSITION_ENTERED_ZONE] = false;
}

/* Like a ping, it writes the rows that nobody else is writing, or else adds one. */
static void
join_rank(const TriggerData *trigger, HeapTuple row, TdQuery *is_due)
{
	static TdQuery enter = {
		"WITH entered AS (UPDATE @.td_position SET entered_zone = $3, entered_at = $4 WHERE ctid" EQ
		"ANY (ARRAY(SELECT ctid FROM @.td_position WHERE scenario" EQ "$1 AND taxi_id" EQ "$2"
		" FOR UPDATE SKIP LOCKED)) RETURNING 1)"
		" INSERT INTO @.td_position (scenario, taxi_id, entered_zone, entered_at, branch)"
		" SELECT $1, $2, $3, $4, $5 WHERE NOT EXISTS (TABLE entered)",
		{TEXTOID, TEXTOID, INT8OID, TIMESTAMPTZOID, INT8OID},
		.writes = true,
		.by_key = true,
		.as_owner = true};
	Datum values[] = {td_fleet_value(trigger, row, TD_FLEET_SCENARIO).value,
					  td_fleet_value(trigger, row, TD_FLEET_TAXI_ID).value,
					  td_fleet_value(trigger, row, TD_FLEET_ZONE_ID).value,
					  TimestampTzGetDatum(GetCurrentStatementStartTimestamp()), td_own_revision()};

	if (td_query(is_due, values, NULL, NULL, NULL) > 0)
		td_query(&enter, values, NULL, NULL, NULL);
}

#define IS_RANK "SELECT FROM @.td_rank WHERE scenario" EQ "$1 AND zone_id" EQ "$3"

static bool
keeps_entries(void)
{
	return td_catalog.release != TD_RELEASE_0_1 && td_all_are_intact() &&
		   SessionReplicationRole != SESSION_REPLICATION_ROLE_REPLICA;
}

/* A taxi comes on duty, or is put in another zone without a free_at that says since when. */
void
td_note_entry_by_hand(const TriggerData *update)
{
	static TdQuery is_rank = {
		IS_RANK, {TEXTOID, TEXTOID, INT8OID}, .by_key = true, .as_owner = true};
	HeapTuple row = update->tg_newtuple;

	if (!keeps_entries() || !DatumGetBool(td_fleet_value(update, row, TD_FLEET_ON_DUTY).value) ||
		!(td_fleet_value_changes(update, TD_FLEET_ZONE_ID) ||
		  td_fleet_value_changes(update, TD_FLEET_ON_DUTY)))
		return;

	/* Our own statements put back a free_at that was null when they take a job away. */
	if (!td_fleet_value_changes(update, TD_FLEET_FREE_AT) ||
		(td_fleet_value(update, row, TD_FLEET_FREE_AT).isnull && !td_is_writing()))
		join_rank(update, row, &is_rank);
}

/* A new taxi without a free_at would be first. That is right only if the rank was empty. */
PG_FUNCTION_INFO_V1(td_join_rank);
Datum
td_join_rank(PG_FUNCTION_ARGS)
{
	static TdQuery has_queue = {IS_RANK " AND EXISTS (SELECT FROM @.td_fleet f WHERE f.scenario" EQ
										"$1 AND f.zone_id" EQ
										"td_rank.zone_id AND on_duty OFFSET 0)",
								{TEXTOID, TEXTOID, INT8OID},
								.by_key = true,
								.as_owner = true};
	const TriggerData *trigger = td_row_trigger(fcinfo, TD_REL_FLEET);
	HeapTuple row = trigger->tg_trigtuple;

	/* A restore turns that setting off. */
	if (TRIGGER_FIRED_BY_INSERT(trigger->tg_event) && TRIGGER_FIRED_AFTER(trigger->tg_event) &&
		check_function_bodies && keeps_entries() &&
		DatumGetBool(td_fleet_value(trigger, row, TD_FLEET_ON_DUTY).value) &&
		td_fleet_value(trigger, row, TD_FLEET_FREE_AT).isnull)
		join_rank(trigger, row, &has_queue);
	return PointerGetDatum(NULL);
}
