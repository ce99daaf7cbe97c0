/* What the library relies on in the extension's tables and types, which users can alter. */
#ifndef TD_PG_LAYOUT_H
#define TD_PG_LAYOUT_H

#define TD_MAX_LAYOUT_COLUMNS 48
#define TD_MAX_INDEX_COLUMNS 5

/* The library also serves the SQL definitions of earlier releases. */
typedef enum TdRelease
{
	TD_RELEASE_0_1,
	TD_RELEASE_0_2
} TdRelease;

typedef enum TdRelation
{
	TD_REL_SCENARIO,
	TD_REL_ZONE,
	TD_REL_OD,
	TD_REL_SPEED,
	TD_REL_OD_TIME,
	TD_REL_TRAFFIC,
	TD_REL_DEMAND_RATE,
	TD_REL_DEMAND,
	TD_REL_DISTANCE_TIME,
	TD_REL_OD_LINE,
	TD_REL_OD_ROAD,
	TD_REL_APPROACH,
	TD_REL_SPOT,
	TD_REL_DEMAND_POINT,
	TD_REL_RANK,
	TD_REL_ZONE_SHAPE,
	TD_REL_FLEET, /* those before it make up the model */
	TD_REL_BREAK,
	TD_REL_TRIP,
	TD_REL_MOVE,
	TD_REL_POSITION,
	TD_REL_EVENT,
	TD_REL_EVENT_PRUNED,
	TD_REL_TOKEN, /* those before it have a scenario column */
	TD_REL_REQUEST,
	TD_REL_ASSIGNMENT,
	TD_REL_SUMMARY,
	TD_REL_COUNT
} TdRelation;

/* The indexes that C scans by itself. */
typedef enum TdIndex
{
	TD_INDEX_FLEET_KEY,
	TD_INDEX_FLEET_REVISION,
	TD_INDEX_TRIP_KEY,
	TD_INDEX_TRIP_OPEN,
	TD_INDEX_MOVE_TAXI,
	TD_INDEX_POSITION_KEY,
	TD_INDEX_POSITION_REVISION,
	TD_INDEX_SCENARIO_KEY,
	TD_INDEX_TOKEN_SCOPE,
	TD_INDEX_COUNT
} TdIndex;

/* The parts of a connection's cache, each with a token of its own. */
typedef enum TdPart
{
	TD_PART_NONE,
	TD_PART_SETTINGS, /* and the rate of demand; these are never shared */
	TD_PART_MODEL,
	TD_PART_FLEET, /* which taxis there are and their breaks, not their state */
	TD_PART_TRAFFIC,
	TD_PART_POSITION, /* only deletions */
	TD_PART_COUNT
} TdPart;

typedef struct TdColumnLayout
{
	const char *name;
	Oid type; /* InvalidOid: C does not read it */
	bool not_null;
	TdRelease since;
} TdColumnLayout;

/* A B-tree on whole columns. It is found by them, so users may rebuild or rename it. */
typedef struct TdIndexLayout
{
	TdRelation table;
	bool unique;
	const char *columns[TD_MAX_INDEX_COLUMNS + 1];
	const char *partial_name; /* one with a WHERE clause is ours only under this name */
} TdIndexLayout;

typedef struct TdRelationLayout
{
	const char *name;
	const TdColumnLayout *columns; /* ends with one that has no name */
	const char *key[TD_MAX_INDEX_COLUMNS + 1];
	const char *other_indexes; /* their names, as an array literal; they only save time */
	TdPart part;			   /* that caches it */
	bool is_type;
	bool closed; /* C builds whole rows, so no column may be added or moved */
	TdRelease since;
} TdRelationLayout;

extern const TdRelationLayout td_layout[TD_REL_COUNT];
extern const TdIndexLayout td_index_layout[TD_INDEX_COUNT];

#endif
