#include "postgres.h"

#include "utils/acl.h"

#include "engine/city/drive.h"
#include "pg/model/drive_tables.h"
#include "pg/support/query.h"
#include "pg/support/result.h"
#include "pg/support/row_security.h"
#include "pg/support/values.h"

#define OF_SCENARIO " WHERE scenario" EQ "$1"
#define KNOT_COLUMNS "straight_km, travel_time, low_ratio, high_ratio"
#define LINE_COLUMNS "origin, destination, straight_km"
#define ROAD_COLUMNS "origin, destination, road_km, straight_km"
#define APPROACH_COLUMNS "zone_id, distance_km, in_place_of_km, straight_km"

const char *const td_end_names[TD_END_COUNT] = {"origin", "destination"};

static void
run(TdQuery *query, const Datum *values, TdRowReader reader, void *state)
{
	query->as_owner = true;
	if (td_catalog.release >= TD_RELEASE_0_2)
		td_query(query, values, NULL, reader, state);
}

static void
read_knot(void *state, const Datum *values, const bool *nulls)
{
	TdModel *model = state;

	TdDriveKnot knot = {
		td_number_within(values[0], 0, 20000, "td_distance_time.straight_km"),
		(double) td_duration_within(values[1], TD_SECOND, 7 * TD_DAY,
									"td_distance_time.travel_time") /
			TD_MINUTE,
		{td_number_within(values[2], TD_LEAST_SPREAD, 1, "td_distance_time.low_ratio"),
		 td_number_within(values[3], 1, TD_MOST_SPREAD, "td_distance_time.high_ratio")}};

	*TD_APPEND(&model->env, model->drive_curve.knots) = knot;
}

/* Rows of td_od_time are between the centres, whatever the row of td_od that they replace. */
static void
read_line(void *state, const Datum *values, const bool *nulls)
{
	TdModel *model = state;
	int origin = td_zone_number(&model->zones, DatumGetInt64(values[0]));
	int destination = td_zone_number(&model->zones, DatumGetInt64(values[1]));
	double km = td_number_within(values[2], 0.001, 20000, "td_od_line.straight_km");

	if (origin != TD_NO_ZONE && destination != TD_NO_ZONE &&
		td_route_between(&model->travel, origin, destination).profile >= 0)
		td_set_line(model, origin, destination, km);
}

static void
read_road(void *state, const Datum *values, const bool *nulls)
{
	TdModel *model = state;
	TdRoadPair pair = {
		td_zone_number(&model->zones, DatumGetInt64(values[0])),
		td_zone_number(&model->zones, DatumGetInt64(values[1])),
		nulls[2] ? NAN : td_number_within(values[2], 0, 20000, "td_od_road.road_km"),
		nulls[3] ? NAN : td_number_within(values[3], 0.001, 20000, "td_od_road.straight_km")};

	if (pair.origin != TD_NO_ZONE && pair.destination != TD_NO_ZONE)
		*TD_APPEND(&model->env, model->roads.recorded) = pair;
}

/* A row lapses with the row of td_od that it was written beside, so edits there have their say. */
static void
read_approach(void *state, const Datum *values, const bool *nulls)
{
	TdModel *model = state;
	int zone = td_zone_number(&model->zones, DatumGetInt64(values[0]));
	double km = td_number_within(values[1], 0, 20000, "td_approach.distance_km");

	if (zone == TD_NO_ZONE)
		return;

	TdRoute own = td_route_between(&model->travel, zone, zone);

	if (own.profile < 0 || (!nulls[2] && own.way.distance_km != DatumGetFloat8(values[2])))
		return;
	td_travel_set_approach(&model->env, &model->travel, zone, km, own.profile);
	if (!nulls[3])
		td_set_line(model, zone, zone,
					td_number_within(values[3], 0.001, 20000, "td_approach.straight_km"));
}

static void
read_spot(void *state, const Datum *values, const bool *nulls)
{
	static const char *const columns[TD_SPOT_TERMS] = {
		"td_spot.base",		"td_spot.east",		   "td_spot.north",		  "td_spot.east_west",
		"td_spot.diagonal", "td_spot.cos3",		   "td_spot.sin3",		  "td_spot.cos4",
		"td_spot.sin4",		"td_spot.base_growth", "td_spot.east_growth", "td_spot.north_growth"};
	TdModel *model = state;
	bool is_origin = td_text_is(DatumGetTextPP(values[0]), td_end_names[TD_END_ORIGIN]);
	TdSquare square = {is_origin ? TD_END_ORIGIN : TD_END_DESTINATION,
					   (int) td_number_within(Float8GetDatum(DatumGetInt32(values[1])), 0,
											  TD_SPOT_SIZES - 1, "td_spot.size"),
					   td_number_within(values[2], -180, 180, "td_spot.lon"),
					   td_number_within(values[3], -90, 90, "td_spot.lat")};
	TdSpot spot = {td_spot_key(square)};

	for (int term = 0; term < TD_SPOT_TERMS; term++)
		spot.effects[term] = (float) td_number_within(values[4 + term], -1, 1, columns[term]);
	*TD_APPEND(&model->env, model->spots) = spot;
}

static void
read_points(void *state, const Datum *values, const bool *nulls)
{
	TdModel *model = state;
	TdPointRide ride = {{{td_number_within(values[0], -180, 180, "td_demand_point.origin_lon"),
						  td_number_within(values[1], -90, 90, "td_demand_point.origin_lat")},
						 {td_number_within(values[2], -180, 180, "td_demand_point.destination_lon"),
						  td_number_within(values[3], -90, 90, "td_demand_point.destination_lat")}},
						td_number_within(values[4], 0, 1e12, "td_demand_point.weight")};

	if (ride.weight > 0)
		*TD_APPEND(&model->env, model->points.rides) = ride;
}

/* After td_od and td_od_time. */
void
td_load_drive_tables(TdScenario *scenario)
{
	static TdQuery knots = {"SELECT " KNOT_COLUMNS " FROM @.td_distance_time" OF_SCENARIO,
							{TEXTOID}};
	static TdQuery lines = {"SELECT " LINE_COLUMNS " FROM @.td_od_line" OF_SCENARIO, {TEXTOID}};
	static TdQuery roads = {"SELECT " ROAD_COLUMNS " FROM @.td_od_road" OF_SCENARIO, {TEXTOID}};
	static TdQuery spots = {"SELECT " TD_SPOT_COLUMNS " FROM @.td_spot" OF_SCENARIO, {TEXTOID}};
	static TdQuery approaches = {"SELECT " APPROACH_COLUMNS " FROM @.td_approach" OF_SCENARIO,
								 {TEXTOID}};
	static TdQuery points = {"SELECT " TD_POINT_COLUMNS " FROM @.td_demand_point" OF_SCENARIO,
							 {TEXTOID}};

	run(&knots, &scenario->name_datum, read_knot, &scenario->model);
	run(&lines, &scenario->name_datum, read_line, &scenario->model);
	run(&roads, &scenario->name_datum, read_road, &scenario->model);
	run(&spots, &scenario->name_datum, read_spot, &scenario->model);
	run(&approaches, &scenario->name_datum, read_approach, &scenario->model);
	run(&points, &scenario->name_datum, read_points, &scenario->model);
}

void
td_clear_demand_points(Datum scenario)
{
	static TdQuery query = {"DELETE FROM @.td_demand_point" OF_SCENARIO, {TEXTOID}, .writes = true};

	run(&query, &scenario, NULL, NULL);
}

void
td_clear_drive_tables(Datum scenario)
{
	static TdQuery query = {"WITH knots AS (DELETE FROM @.td_distance_time" OF_SCENARIO "),"
							" spots AS (DELETE FROM @.td_spot" OF_SCENARIO "),"
							" points AS (DELETE FROM @.td_demand_point" OF_SCENARIO "),"
							" roads AS (DELETE FROM @.td_od_road" OF_SCENARIO "),"
							" lines AS (DELETE FROM @.td_od_line" OF_SCENARIO ")"
							" DELETE FROM @.td_approach" OF_SCENARIO,
							{TEXTOID},
							.writes = true};

	run(&query, &scenario, NULL, NULL);
}

/* The target may have rows left over, if its other tables were emptied by hand. */
void
td_copy_drive_tables(Datum source, Datum target)
{
	static TdQuery query = {
		"WITH knots AS (INSERT INTO @.td_distance_time (" KNOT_COLUMNS ", scenario)"
		" SELECT " KNOT_COLUMNS ", $2 FROM @.td_distance_time" OF_SCENARIO "),"
		" spots AS (INSERT INTO @.td_spot (" TD_SPOT_COLUMNS ", scenario)"
		" SELECT " TD_SPOT_COLUMNS ", $2 FROM @.td_spot" OF_SCENARIO "),"
		" points AS (INSERT INTO @.td_demand_point (" TD_POINT_COLUMNS ", scenario)"
		" SELECT " TD_POINT_COLUMNS ", $2 FROM @.td_demand_point" OF_SCENARIO "),"
		" roads AS (INSERT INTO @.td_od_road (" ROAD_COLUMNS ", scenario)"
		" SELECT " ROAD_COLUMNS ", $2 FROM @.td_od_road" OF_SCENARIO "),"
		" lines AS (INSERT INTO @.td_od_line (" LINE_COLUMNS ", scenario)"
		" SELECT " LINE_COLUMNS ", $2 FROM @.td_od_line" OF_SCENARIO ")"
		" INSERT INTO @.td_approach (" APPROACH_COLUMNS ", scenario)"
		" SELECT " APPROACH_COLUMNS ", $2 FROM @.td_approach" OF_SCENARIO,
		{TEXTOID, TEXTOID},
		.writes = true};

	td_clear_drive_tables(target);
	run(&query, (Datum[]){source, target}, NULL, NULL);
}

static void
add_line(void *result, const Datum *values, const bool *nulls)
{
	td_result_add(result, (Datum[]){values[0]}, (bool[]){false});
}

/* For td_fingerprint. */
PG_FUNCTION_INFO_V1(td_drive_rows);
Datum
td_drive_rows(PG_FUNCTION_ARGS)
{
	static TdQuery query = {
		"SELECT ('knot', " KNOT_COLUMNS ")::pg_catalog.text FROM @.td_distance_time" OF_SCENARIO
		" UNION ALL SELECT ('spot', " TD_SPOT_COLUMNS
		")::pg_catalog.text FROM @.td_spot" OF_SCENARIO " UNION ALL SELECT ('line', " LINE_COLUMNS
		")::pg_catalog.text FROM @.td_od_line" OF_SCENARIO
		" UNION ALL SELECT ('point', " TD_POINT_COLUMNS
		")::pg_catalog.text FROM @.td_demand_point" OF_SCENARIO
		" UNION ALL SELECT ('road', " ROAD_COLUMNS
		")::pg_catalog.text FROM @.td_od_road" OF_SCENARIO
		" UNION ALL SELECT ('approach', " APPROACH_COLUMNS
		")::pg_catalog.text FROM @.td_approach" OF_SCENARIO,
		{TEXTOID}};
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	Datum scenario = PG_GETARG_DATUM(0);

	InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
	td_catalog_refresh(fcinfo);
	if (!td_may_read(TD_REL_OD))
		aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_TABLE, td_layout[TD_REL_OD].name);
	td_require_whole(scenario, TD_MODEL_TABLES, ACL_SELECT);
	run(&query, &scenario, add_line, result);
	return (Datum) 0;
}
