#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/tableam.h"
#include "storage/bufmgr.h"
#include "utils/rel.h"

#include "engine/city/model.h"
#include "engine/fleet/fleet.h"
#include "pg/model/row_limits.h"
#include "pg/support/query.h"

/* Gives a row if there are more than $2, and stops there. */
#define BEYOND(selection, condition)                                                               \
	{                                                                                              \
		"SELECT " selection " WHERE " condition "scenario" EQ "$1 OFFSET $2 LIMIT 1",              \
		{                                                                                          \
			TEXTOID, INT8OID                                                                       \
		}                                                                                          \
	}
#define ROWS_BEYOND(table) BEYOND("FROM @." table, "")

typedef struct RowLimit
{
	TdRelation table;
	int most;
	int least_bytes; /* of the values that a row must have */
	const char *what;
	const char *hint;
	TdQuery query;
} RowLimit;

/* The quickest to count come first. */
static RowLimit limits[] = {
	{TD_REL_DISTANCE_TIME, TD_MAX_CURVE_KNOTS, 24, "rows in td_distance_time",
	 "Use fewer distances; time is linear between them.", ROWS_BEYOND("td_distance_time")},
	{TD_REL_ZONE, TD_MAX_ZONES, 8, "zones",
	 "Use coarser zones, or a scenario for each part of the city.", ROWS_BEYOND("td_zone")},
	{TD_REL_SPEED, TD_MAX_PROFILES, 16, "speed profiles", "Let pairs of zones share profiles.",
	 BEYOND("DISTINCT profile FROM @.td_speed", "")},
	{TD_REL_TRAFFIC, TD_MAX_TRAFFIC_ROWS, 8, "rows in td_traffic",
	 "Delete the rows that have ended.",
	 BEYOND("FROM @.td_traffic", "NOT pg_catalog.isempty(during) AND ")},
	{TD_REL_DEMAND_POINT, TD_MAX_DEMAND_POINTS, 40, "rows in td_demand_point",
	 "Keep a random sample of them.", ROWS_BEYOND("td_demand_point")},
	{TD_REL_FLEET, TD_MAX_TAXIS, 8, "taxis",
	 "Use a smaller fleet, or a scenario for each part of the city.", ROWS_BEYOND("td_fleet")},
	{TD_REL_SPOT, TD_MAX_SPOTS, 64, "rows in td_spot", "Delete those of size 0.",
	 ROWS_BEYOND("td_spot")},
	{TD_REL_DEMAND, TD_MAX_DEMAND_ROWS, 32, "rows of demand",
	 "Use fewer times of day, or leave out the rarest pairs.", ROWS_BEYOND("td_demand")},
	{TD_REL_OD_TIME, TD_MAX_TIMETABLE_ROWS, 40, "rows in td_od_time",
	 "Use fewer times of day, or fewer zones.", ROWS_BEYOND("td_od_time")},
};

/* Nearly always the whole table is too small to hold so many, and nothing need be counted. */
static bool
has_room_for_more(const RowLimit *limit)
{
	Relation table = table_open(td_catalog.relations[limit->table], AccessShareLock);
	int64 rows_a_page = BLCKSZ / (sizeof(ItemIdData) + SizeofHeapTupleHeader + limit->least_bytes);
	bool has_room = table->rd_rel->relhassubclass ||
					table->rd_tableam != GetHeapamTableAmRoutine() ||
					RelationGetNumberOfBlocks(table) * rows_a_page > limit->most;

	table_close(table, NoLock);
	return has_room;
}

static void
check(Datum scenario, RowLimit *limit)
{
	TdRelease since = td_layout[limit->table].since;

	if (td_catalog.release < since || !has_room_for_more(limit))
		return;
	limit->query.as_owner = since >= TD_RELEASE_0_2;
	if (td_query(&limit->query, (Datum[]){scenario, Int64GetDatum(limit->most)}, NULL, NULL, NULL) >
		0)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("a scenario cannot have more than %d %s", limit->most, limit->what),
				errhint("%s", limit->hint));
}

/* Under the active snapshot, which must be the one that the rows are then read under. */
void
td_check_row_limit(Datum scenario, TdRelation table)
{
	for (RowLimit *limit = limits; limit < limits + lengthof(limits); limit++)
	{
		if (limit->table == table)
			check(scenario, limit);
	}
}

/* The same for all of the model's tables. */
void
td_check_model_limits(Datum scenario)
{
	for (RowLimit *limit = limits; limit < limits + lengthof(limits); limit++)
	{
		if (limit->table < TD_REL_FLEET)
			check(scenario, limit);
	}
}
