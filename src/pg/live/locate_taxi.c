/* The trigger that keeps a taxi's zone and point in step. */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/sysattr.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/live/fleet_trigger.h"
#include "pg/live/named_fleet.h"
#include "pg/live/points.h"
#include "pg/support/catalog.h"
#include "pg/support/query.h"

static bool
is_set(const TriggerData *trigger, TdFleetColumn column)
{
	return td_fleet_value_changes(trigger, column) ||
		   bms_is_member(td_column_number(TD_REL_FLEET, column) -
							 FirstLowInvalidHeapAttributeNumber,
						 trigger->tg_updatedcols);
}

static void
read_zone(void *zone, const Datum *values, const bool *nulls)
{
	*(NullableDatum *) zone = (NullableDatum){values[0], nulls[0]};
}

static HeapTuple
with_zone_of(const TriggerData *trigger, HeapTuple row, const TdPlace *point)
{
	static TdQuery query = {"SELECT @.td_zone_at($1, $2, $3)", {FLOAT8OID, FLOAT8OID, TEXTOID}};
	NullableDatum scenario = td_fleet_value(trigger, row, TD_FLEET_SCENARIO);
	int column = td_column_number(TD_REL_FLEET, TD_FLEET_ZONE_ID);
	NullableDatum zone;

	PushActiveSnapshot(GetTransactionSnapshot());
	td_query(&query,
			 (Datum[]){Float8GetDatum(point->lon), Float8GetDatum(point->lat), scenario.value},
			 (bool[]){false, false, scenario.isnull}, read_zone, &zone);
	PopActiveSnapshot();
	if (zone.isnull)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("longitude %.15g and latitude %.15g of a taxi are outside the city",
					   point->lon, point->lat),
				errhint("Give a point near the centre of a zone, or set zone_id as well."));
	return heap_modify_tuple_by_cols(row, RelationGetDescr(trigger->tg_relation), 1, &column,
									 &zone.value, &zone.isnull);
}

static HeapTuple
without_point(const TriggerData *trigger, HeapTuple row)
{
	int columns[] = {td_column_number(TD_REL_FLEET, TD_FLEET_LON),
					 td_column_number(TD_REL_FLEET, TD_FLEET_LAT)};

	return heap_modify_tuple_by_cols(row, RelationGetDescr(trigger->tg_relation), 2, columns,
									 (Datum[2]){0}, (bool[]){true, true});
}

PG_FUNCTION_INFO_V1(td_locate_taxi);
Datum
td_locate_taxi(PG_FUNCTION_ARGS)
{
	const TriggerData *trigger = td_row_trigger(fcinfo, TD_REL_FLEET);
	bool is_update = TRIGGER_FIRED_BY_UPDATE(trigger->tg_event);
	HeapTuple row = is_update ? trigger->tg_newtuple : trigger->tg_trigtuple;

	/* The repair of a table that has a fault may take an UPDATE. */
	if (!td_is_intact(TD_REL_FLEET) || td_column_number(TD_REL_FLEET, TD_FLEET_LON) == 0)
		return PointerGetDatum(row);
	if (is_update && !is_set(trigger, TD_FLEET_ZONE_ID) && !is_set(trigger, TD_FLEET_LON) &&
		!is_set(trigger, TD_FLEET_LAT))
		return PointerGetDatum(row);

	NullableDatum lon = td_fleet_value(trigger, row, TD_FLEET_LON);
	NullableDatum lat = td_fleet_value(trigger, row, TD_FLEET_LAT);
	TdPlace point = td_place_from(TD_NO_ZONE, (Datum[]){lon.value, lat.value},
								  (bool[]){lon.isnull, lat.isnull}, "a taxi");

	if (!td_has_point(&point))
		return PointerGetDatum(row);
	if (td_fleet_value(trigger, row, TD_FLEET_ZONE_ID).isnull)
		return PointerGetDatum(with_zone_of(trigger, row, &point));
	if (!is_update)
		return PointerGetDatum(row);
	if (td_fleet_value_changes(trigger, TD_FLEET_LON) ||
		td_fleet_value_changes(trigger, TD_FLEET_LAT))
		return PointerGetDatum(
			is_set(trigger, TD_FLEET_ZONE_ID) ? row : with_zone_of(trigger, row, &point));

	/* A new time in the same zone, with no word of the point, is the end of another drive. */
	bool is_stale =
		td_fleet_value_changes(trigger, TD_FLEET_ZONE_ID) ||
		(td_fleet_value_changes(trigger, TD_FLEET_FREE_AT) && !is_set(trigger, TD_FLEET_LON));

	return PointerGetDatum(is_stale ? without_point(trigger, row) : row);
}
