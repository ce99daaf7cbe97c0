#include "postgres.h"

#include "access/htup_details.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/live/follow_taxi.h"
#include "pg/live/named_fleet.h"
#include "pg/live/position_row.h"
#include "pg/support/index_scan.h"
#include "pg/support/query.h"
#include "pg/support/values.h"

#define FREE_ROWS(condition)                                                                       \
	"ctid" EQ "ANY (ARRAY(SELECT ctid FROM @.td_position" condition " FOR UPDATE SKIP LOCKED))"
#define FREE_ROWS_OF_TAXI FREE_ROWS(" WHERE taxi_id" EQ "$1 AND scenario" EQ "$2")

typedef struct Value
{
	Datum datum;
	bool is_null;
} Value;

static Value
value_in(const TriggerData *trigger, HeapTuple row, TdFleetColumn column)
{
	Value value;

	value.datum = heap_getattr(row, td_column_number(TD_REL_FLEET, column),
							   RelationGetDescr(trigger->tg_relation), &value.is_null);
	return value;
}

/* For columns that are passed by value. */
static bool
changes(const TriggerData *update, TdFleetColumn column)
{
	Value old = value_in(update, update->tg_trigtuple, column);
	Value new = value_in(update, update->tg_newtuple, column);

	return old.is_null != new.is_null || (!old.is_null && old.datum != new.datum);
}

/* A look costs far less than a statement, and a DELETE makes every connection read the table. */
static bool
has_row(const Datum *key, TdPositionColumn with_value_in)
{
	TdIndexScan scan = td_scan_open(TD_INDEX_POSITION_KEY, SnapshotSelf);
	bool found = false;

	td_scan_for_id(&scan, key[0], key[1]);
	while (!found && td_scan_next(&scan))
		found = !slot_attisnull(scan.row, td_column_number(TD_REL_POSITION, with_value_in));
	td_scan_close(&scan);
	return found;
}

static void
read_key(const TriggerData *trigger, HeapTuple row, Datum *key)
{
	key[0] = value_in(trigger, row, TD_FLEET_TAXI_ID).datum;
	key[1] = value_in(trigger, row, TD_FLEET_SCENARIO).datum;
}

/* The ping's time stays, so that late ones stay late. */
void
td_outdate_ping(Datum taxi_id, Datum scenario)
{
	static TdQuery outdate = {
		"UPDATE @.td_position SET lon = NULL, lat = NULL WHERE lon IS NOT NULL AND " FREE_ROWS_OF_TAXI,
		{TEXTOID, TEXTOID},
		.writes = true,
		.by_key = true,
		.as_owner = true};
	Datum key[] = {taxi_id, scenario};

	if (td_catalog.release != TD_RELEASE_0_1 && has_row(key, TD_POSITION_LON))
		td_query(&outdate, key, NULL, NULL, NULL);
}

/*
 * A new place with a new free_at is weighed against the ping by their times. One without has no
 * time of its own, and is simply the later word.
 */
void
td_outdate_ping_if_moved(const TriggerData *update)
{
	Datum key[2];

	if (td_catalog.release == TD_RELEASE_0_1 || !td_all_are_intact() ||
		SessionReplicationRole == SESSION_REPLICATION_ROLE_REPLICA ||
		changes(update, TD_FLEET_FREE_AT) ||
		!(changes(update, TD_FLEET_ZONE_ID) || changes(update, TD_FLEET_LON) ||
		  changes(update, TD_FLEET_LAT)))
		return;
	read_key(update, update->tg_trigtuple, key);
	td_outdate_ping(key[0], key[1]);
}

static void
follow(const TriggerData *trigger)
{
	static TdQuery remove = {"DELETE FROM @.td_position WHERE " FREE_ROWS_OF_TAXI,
							 {TEXTOID, TEXTOID},
							 .writes = true,
							 .by_key = true,
							 .as_owner = true};
	static TdQuery rename = {"UPDATE @.td_position SET taxi_id = $3 WHERE " FREE_ROWS_OF_TAXI,
							 {TEXTOID, TEXTOID, TEXTOID},
							 .writes = true,
							 .by_key = true,
							 .as_owner = true};
	Datum keys[4];

	read_key(trigger, trigger->tg_trigtuple, keys);
	if (!has_row(keys, TD_POSITION_TAXI_ID))
		return;
	if (TRIGGER_FIRED_BY_UPDATE(trigger->tg_event))
	{
		read_key(trigger, trigger->tg_newtuple, keys + 2);
		if (td_compare_texts(DatumGetTextPP(keys[1]), DatumGetTextPP(keys[3])) == 0)
		{
			if (td_compare_texts(DatumGetTextPP(keys[0]), DatumGetTextPP(keys[2])) == 0)
				return;

			/* Whatever the new id has was sent before it was this taxi's. */
			td_query(&remove, keys + 2, NULL, NULL, NULL);
			if (!has_row(keys + 2, TD_POSITION_TAXI_ID))
				td_query(&rename, keys, NULL, NULL, NULL);
		}
	}
	td_query(&remove, keys, NULL, NULL, NULL);
}

PG_FUNCTION_INFO_V1(td_follow_taxi);
Datum
td_follow_taxi(PG_FUNCTION_ARGS)
{
	static TdQuery clear = {"DELETE FROM @.td_position WHERE " FREE_ROWS(""), .writes = true,
							.as_owner = true};
	const TriggerData *trigger = CALLED_AS_TRIGGER(fcinfo) ? (TriggerData *) fcinfo->context : NULL;

	td_catalog_look(fcinfo);
	if (trigger != NULL && TRIGGER_FIRED_BY_TRUNCATE(trigger->tg_event) &&
		RelationGetRelid(trigger->tg_relation) == td_catalog.relations[TD_REL_FLEET])
		trigger = NULL;
	else
		trigger = td_row_trigger(fcinfo, TD_REL_FLEET);

	/* The repair of an altered table may take a DELETE. */
	if (!td_all_are_intact() || td_catalog.release == TD_RELEASE_0_1)
		return PointerGetDatum(NULL);
	if (trigger == NULL)
		td_query(&clear, NULL, NULL, NULL, NULL);
	else
		follow(trigger);
	return PointerGetDatum(NULL);
}
