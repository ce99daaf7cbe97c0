/*
 * Each table and type of sql/, with its columns in the order of a fresh install. Whatever a later
 * release added says so with `.since`; under earlier definitions it is not looked for.
 */
#include "postgres.h"

#include "catalog/pg_type.h"

#include "pg/support/layout.h"

#define NOT_NULL true

static const TdColumnLayout scenario_columns[] = {
	{"time_zone", TEXTOID, NOT_NULL},
	{"policy", TEXTOID, NOT_NULL},
	{"max_wait", INTERVALOID},
	{"start_at", TIMESTAMPTZOID},
	{"end_at", TIMESTAMPTZOID},
	{"max_requests", INT8OID},
	{"demand_multiplier", FLOAT8OID, NOT_NULL},
	{"boarding_time", INTERVALOID, NOT_NULL},
	{"alighting_time", INTERVALOID, NOT_NULL},
	{"tick_interval", INTERVALOID, NOT_NULL},
	{"booking_margin", INTERVALOID, NOT_NULL},
	{"notify_channel", TEXTOID},
	{"scenario", TEXTOID, NOT_NULL},
	{"offer_timeout", INTERVALOID, .since = TD_RELEASE_0_2},
	{"ping_timeout", INTERVALOID, .since = TD_RELEASE_0_2},
	{"give_up_after", INTERVALOID, .since = TD_RELEASE_0_2},
	{"finish_within_shift", BOOLOID, NOT_NULL, .since = TD_RELEASE_0_2},
	{"refuse_uncovered", BOOLOID, NOT_NULL, .since = TD_RELEASE_0_2},
	{"arrive_by_quantile", FLOAT8OID, NOT_NULL, .since = TD_RELEASE_0_2},
	{"keep_events", BOOLOID, NOT_NULL, .since = TD_RELEASE_0_2},
	{"slip_threshold", INTERVALOID, NOT_NULL, .since = TD_RELEASE_0_2},
	{"rider_patience", INTERVALOID, .since = TD_RELEASE_0_2},
	{"no_show_share", FLOAT8OID, NOT_NULL, .since = TD_RELEASE_0_2},
	{"no_show_wait", INTERVALOID, NOT_NULL, .since = TD_RELEASE_0_2},
	{"decline_share", FLOAT8OID, NOT_NULL, .since = TD_RELEASE_0_2},
	{"idle_drivers", TEXTOID, NOT_NULL, .since = TD_RELEASE_0_2},
	{"idle_after", INTERVALOID, NOT_NULL, .since = TD_RELEASE_0_2},
	{"fleet_by_hour", FLOAT8ARRAYOID, .since = TD_RELEASE_0_2},
	{"warm_up", INTERVALOID, NOT_NULL, .since = TD_RELEASE_0_2},
	{"base_fare", FLOAT8OID, .since = TD_RELEASE_0_2},
	{"fare_per_km", FLOAT8OID, .since = TD_RELEASE_0_2},
	{"fare_per_minute", FLOAT8OID, .since = TD_RELEASE_0_2},
	{"cost_per_km", FLOAT8OID, .since = TD_RELEASE_0_2},
	{"cost_per_hour", FLOAT8OID, .since = TD_RELEASE_0_2},
	{"detour_share", FLOAT8OID, NOT_NULL, .since = TD_RELEASE_0_2},
	{"detour_allowance", INTERVALOID, NOT_NULL, .since = TD_RELEASE_0_2},
	{"shared_share", FLOAT8OID, NOT_NULL, .since = TD_RELEASE_0_2},
	{NULL},
};

static const TdColumnLayout zone_columns[] = {
	{"zone_id", INT8OID, NOT_NULL},
	{"name", InvalidOid},
	{"lon", FLOAT8OID},
	{"lat", FLOAT8OID},
	{"scenario", TEXTOID, NOT_NULL},
	{NULL},
};

static const TdColumnLayout od_columns[] = {
	{"origin", INT8OID, NOT_NULL},		  {"destination", INT8OID, NOT_NULL},
	{"distance_km", FLOAT8OID, NOT_NULL}, {"profile", TEXTOID, NOT_NULL},
	{"scenario", TEXTOID, NOT_NULL},	  {NULL},
};

static const TdColumnLayout speed_columns[] = {
	{"profile", TEXTOID, NOT_NULL},		{"days", TEXTOID, NOT_NULL},
	{"time_of_day", TIMEOID, NOT_NULL}, {"speed_kmh", FLOAT8OID, NOT_NULL},
	{"scenario", TEXTOID, NOT_NULL},	{NULL},
};

static const TdColumnLayout od_time_columns[] = {
	{"origin", INT8OID, NOT_NULL},
	{"destination", INT8OID, NOT_NULL},
	{"days", TEXTOID, NOT_NULL},
	{"time_of_day", TIMEOID, NOT_NULL},
	{"travel_time", INTERVALOID, NOT_NULL},
	{"scenario", TEXTOID, NOT_NULL},
	{NULL},
};

static const TdColumnLayout traffic_columns[] = {
	{"origin", INT8OID},
	{"destination", INT8OID},
	{"during", TSTZRANGEOID, NOT_NULL},
	{"speed_factor", FLOAT8OID, NOT_NULL},
	{"scenario", TEXTOID, NOT_NULL},
	{NULL},
};

static const TdColumnLayout demand_rate_columns[] = {
	{"days", TEXTOID, NOT_NULL},
	{"time_of_day", TIMEOID, NOT_NULL},
	{"requests_per_hour", FLOAT8OID, NOT_NULL},
	{"scenario", TEXTOID, NOT_NULL},
	{NULL},
};

static const TdColumnLayout demand_columns[] = {
	{"days", TEXTOID, NOT_NULL},
	{"time_of_day", TIMEOID, NOT_NULL},
	{"origin", INT8OID, NOT_NULL},
	{"destination", INT8OID, NOT_NULL},
	{"weight", FLOAT8OID, NOT_NULL},
	{"scenario", TEXTOID, NOT_NULL},
	{NULL},
};

static const TdColumnLayout distance_time_columns[] = {
	{"straight_km", FLOAT8OID, NOT_NULL}, {"travel_time", INTERVALOID, NOT_NULL},
	{"low_ratio", FLOAT8OID, NOT_NULL},	  {"high_ratio", FLOAT8OID, NOT_NULL},
	{"scenario", TEXTOID, NOT_NULL},	  {NULL},
};

static const TdColumnLayout od_line_columns[] = {
	{"origin", INT8OID, NOT_NULL},
	{"destination", INT8OID, NOT_NULL},
	{"straight_km", FLOAT8OID, NOT_NULL},
	{"scenario", TEXTOID, NOT_NULL},
	{NULL},
};

static const TdColumnLayout od_road_columns[] = {
	{"origin", INT8OID, NOT_NULL}, {"destination", INT8OID, NOT_NULL}, {"road_km", FLOAT8OID},
	{"straight_km", FLOAT8OID},	   {"scenario", TEXTOID, NOT_NULL},	   {NULL},
};

static const TdColumnLayout demand_point_columns[] = {
	{"origin_lon", FLOAT8OID, NOT_NULL},
	{"origin_lat", FLOAT8OID, NOT_NULL},
	{"destination_lon", FLOAT8OID, NOT_NULL},
	{"destination_lat", FLOAT8OID, NOT_NULL},
	{"weight", FLOAT8OID, NOT_NULL},
	{"scenario", TEXTOID, NOT_NULL},
	{NULL},
};

static const TdColumnLayout approach_columns[] = {
	{"zone_id", INT8OID, NOT_NULL},	 {"distance_km", FLOAT8OID, NOT_NULL},
	{"straight_km", FLOAT8OID},		 {"in_place_of_km", FLOAT8OID},
	{"scenario", TEXTOID, NOT_NULL}, {NULL},
};

static const TdColumnLayout spot_columns[] = {
	{"ride_end", TEXTOID, NOT_NULL},	   {"size", INT4OID, NOT_NULL},
	{"lon", FLOAT8OID, NOT_NULL},		   {"lat", FLOAT8OID, NOT_NULL},
	{"base", FLOAT8OID, NOT_NULL},		   {"east", FLOAT8OID, NOT_NULL},
	{"north", FLOAT8OID, NOT_NULL},		   {"east_west", FLOAT8OID, NOT_NULL},
	{"diagonal", FLOAT8OID, NOT_NULL},	   {"scenario", TEXTOID, NOT_NULL},
	{"cos3", FLOAT8OID, NOT_NULL},		   {"sin3", FLOAT8OID, NOT_NULL},
	{"cos4", FLOAT8OID, NOT_NULL},		   {"sin4", FLOAT8OID, NOT_NULL},
	{"base_growth", FLOAT8OID, NOT_NULL},  {"east_growth", FLOAT8OID, NOT_NULL},
	{"north_growth", FLOAT8OID, NOT_NULL}, {NULL},
};

static const TdColumnLayout rank_columns[] = {
	{"zone_id", INT8OID, NOT_NULL},
	{"scenario", TEXTOID, NOT_NULL},
	{NULL},
};

static const TdColumnLayout zone_shape_columns[] = {
	{"zone_id", INT8OID, NOT_NULL},
	{"geometry", JSONBOID, NOT_NULL},
	{"scenario", TEXTOID, NOT_NULL},
	{NULL},
};

static const TdColumnLayout break_columns[] = {
	{"taxi_id", TEXTOID, NOT_NULL},
	{"during", TSTZRANGEOID, NOT_NULL},
	{"scenario", TEXTOID, NOT_NULL},
	{NULL},
};

static const TdColumnLayout fleet_columns[] = {
	{"taxi_id", TEXTOID, NOT_NULL},
	{"zone_id", INT8OID, NOT_NULL},
	{"free_at", TIMESTAMPTZOID},
	{"on_duty", BOOLOID, NOT_NULL},
	{"seats", INT4OID, NOT_NULL},
	{"features", TEXTARRAYOID, NOT_NULL},
	{"shift_start", TIMESTAMPTZOID},
	{"shift_end", TIMESTAMPTZOID},
	{"scenario", TEXTOID, NOT_NULL},
	{"revision", INT8OID, NOT_NULL},
	{"lon", FLOAT8OID, .since = TD_RELEASE_0_2},
	{"lat", FLOAT8OID, .since = TD_RELEASE_0_2},
	{"last_pickup_at", TIMESTAMPTZOID, .since = TD_RELEASE_0_2},
	{NULL},
};

static const TdColumnLayout trip_columns[] = {
	{"request_id", TEXTOID, NOT_NULL},
	{"status", TEXTOID, NOT_NULL},
	{"reason", TEXTOID},
	{"taxi_id", TEXTOID},
	{"origin", INT8OID},
	{"destination", INT8OID},
	{"requested_at", TIMESTAMPTZOID, NOT_NULL},
	{"taxi_zone", INT8OID},
	{"depart_at", TIMESTAMPTZOID},
	{"pickup_at", TIMESTAMPTZOID},
	{"dropoff_at", TIMESTAMPTZOID},
	{"wait", INTERVALOID},
	{"idle", INTERVALOID},
	{"pickup_after", TIMESTAMPTZOID},
	{"seats", INT4OID, NOT_NULL},
	{"needs", TEXTARRAYOID, NOT_NULL},
	{"promised_pickup_at", TIMESTAMPTZOID},
	{"dropoff_zone", INT8OID},
	{"taxi_free_at", TIMESTAMPTZOID},
	{"scenario", TEXTOID, NOT_NULL},
	{"origin_lon", FLOAT8OID, .since = TD_RELEASE_0_2},
	{"origin_lat", FLOAT8OID, .since = TD_RELEASE_0_2},
	{"destination_lon", FLOAT8OID, .since = TD_RELEASE_0_2},
	{"destination_lat", FLOAT8OID, .since = TD_RELEASE_0_2},
	{"taxi_lon", FLOAT8OID, .since = TD_RELEASE_0_2},
	{"taxi_lat", FLOAT8OID, .since = TD_RELEASE_0_2},
	{"taxi_changes", INT4OID, NOT_NULL, .since = TD_RELEASE_0_2},
	{"arrive_by", TIMESTAMPTZOID, .since = TD_RELEASE_0_2},
	{"via", JSONBOID, .since = TD_RELEASE_0_2},
	{"priority", INT4OID, NOT_NULL, .since = TD_RELEASE_0_2},
	{"pinned_to", TEXTOID, .since = TD_RELEASE_0_2},
	{"answer_by", TIMESTAMPTZOID, .since = TD_RELEASE_0_2},
	{"accepted_at", TIMESTAMPTZOID, .since = TD_RELEASE_0_2},
	{"arrived_at", TIMESTAMPTZOID, .since = TD_RELEASE_0_2},
	{"via_done", INT4OID, NOT_NULL, .since = TD_RELEASE_0_2},
	{"declined_by", TEXTARRAYOID, .since = TD_RELEASE_0_2},
	{"stopped_at", TIMESTAMPTZOID, .since = TD_RELEASE_0_2},
	{"dropoff_lon", FLOAT8OID, .since = TD_RELEASE_0_2},
	{"dropoff_lat", FLOAT8OID, .since = TD_RELEASE_0_2},
	{"shared", BOOLOID, NOT_NULL, .since = TD_RELEASE_0_2},
	{"stages", JSONBOID, .since = TD_RELEASE_0_2},
	{"overtaken_at", TIMESTAMPTZOID, .since = TD_RELEASE_0_2},
	{NULL},
};

static const TdColumnLayout move_columns[] = {
	{"taxi_id", TEXTOID, NOT_NULL},
	{"origin", INT8OID, NOT_NULL},
	{"destination", INT8OID, NOT_NULL},
	{"depart_at", TIMESTAMPTZOID, NOT_NULL},
	{"arrive_at", TIMESTAMPTZOID, NOT_NULL},
	{"scenario", TEXTOID, NOT_NULL},
	{"origin_lon", FLOAT8OID, .since = TD_RELEASE_0_2},
	{"origin_lat", FLOAT8OID, .since = TD_RELEASE_0_2},
	{"destination_lon", FLOAT8OID, .since = TD_RELEASE_0_2},
	{"destination_lat", FLOAT8OID, .since = TD_RELEASE_0_2},
	{NULL},
};

static const TdColumnLayout position_columns[] = {
	{"taxi_id", TEXTOID, NOT_NULL},
	{"lon", FLOAT8OID},
	{"lat", FLOAT8OID},
	{"at", TIMESTAMPTZOID},
	{"set_aside", INT8OID, NOT_NULL},
	{"reason", TEXTOID},
	{"set_aside_at", TIMESTAMPTZOID},
	{"rival_lon", FLOAT8OID},
	{"rival_lat", FLOAT8OID},
	{"rival_at", TIMESTAMPTZOID},
	{"rival_pings", INT4OID, NOT_NULL},
	{"entered_zone", INT8OID},
	{"entered_at", TIMESTAMPTZOID},
	{"scenario", TEXTOID, NOT_NULL},
	{"branch", INT8OID, NOT_NULL},
	{"revision", INT8OID, NOT_NULL},
	{NULL},
};

static const TdColumnLayout event_columns[] = {
	{"event_id", INT8OID, NOT_NULL},
	{"recorded_at", TIMESTAMPTZOID, NOT_NULL},
	{"kind", TEXTOID, NOT_NULL},
	{"request_id", TEXTOID},
	{"taxi_id", TEXTOID},
	{"status", TEXTOID},
	{"reason", TEXTOID},
	{"origin", INT8OID},
	{"destination", INT8OID},
	{"depart_at", TIMESTAMPTZOID},
	{"pickup_at", TIMESTAMPTZOID},
	{"dropoff_at", TIMESTAMPTZOID},
	{"answer_by", TIMESTAMPTZOID},
	{"origin_lon", FLOAT8OID},
	{"origin_lat", FLOAT8OID},
	{"destination_lon", FLOAT8OID},
	{"destination_lat", FLOAT8OID},
	{"scenario", TEXTOID, NOT_NULL},
	{"writer", INT8OID, NOT_NULL},
	{"next_writer", INT8OID, NOT_NULL},
	{NULL},
};

static const TdColumnLayout event_pruned_columns[] = {
	{"last_event_id", INT8OID, NOT_NULL},
	{"writers", INT8MULTIRANGEOID, NOT_NULL},
	{"scenario", TEXTOID, NOT_NULL},
	{NULL},
};

static const TdColumnLayout token_columns[] = {
	{"part", CHAROID, NOT_NULL},
	{"token", INT8OID, NOT_NULL},
	{"scope", INT8OID, NOT_NULL, .since = TD_RELEASE_0_2},
	{NULL},
};

static const TdColumnLayout request_columns[] = {
	{"origin", INT8OID},
	{"destination", INT8OID},
	{"requested_at", TIMESTAMPTZOID},
	{"request_id", TEXTOID},
	{"pickup_after", TIMESTAMPTZOID},
	{"seats", INT4OID},
	{"needs", TEXTARRAYOID},
	{NULL},
};

static const TdColumnLayout assignment_columns[] = {
	{"request_id", TEXTOID},
	{"status", TEXTOID},
	{"reason", TEXTOID},
	{"taxi_id", TEXTOID},
	{"origin", INT8OID},
	{"destination", INT8OID},
	{"requested_at", TIMESTAMPTZOID},
	{"taxi_zone", INT8OID},
	{"depart_at", TIMESTAMPTZOID},
	{"pickup_at", TIMESTAMPTZOID},
	{"dropoff_at", TIMESTAMPTZOID},
	{"wait", INTERVALOID},
	{"idle", INTERVALOID},
	{NULL},
};

static const TdColumnLayout summary_columns[] = {
	{"policy", TEXTOID},
	{"fleet_size", INT4OID},
	{"runs", INT4OID},
	{"requests", INT8OID},
	{"served", INT8OID},
	{"rejected", INT8OID},
	{"avg_wait_minutes", FLOAT8OID},
	{"avg_wait_low_minutes", FLOAT8OID},
	{"avg_wait_high_minutes", FLOAT8OID},
	{"p50_wait_minutes", FLOAT8OID},
	{"p95_wait_minutes", FLOAT8OID},
	{"max_wait_minutes", FLOAT8OID},
	{"stddev_wait_minutes", FLOAT8OID},
	{"avg_idle_minutes", FLOAT8OID},
	{"avg_empty_minutes", FLOAT8OID},
	{"occupied_share", FLOAT8OID},
	{"empty_share", FLOAT8OID},
	{"idle_share", FLOAT8OID},
	{"gain_percent", FLOAT8OID},
	{"gain_low_percent", FLOAT8OID},
	{"gain_high_percent", FLOAT8OID},
	{NULL},
};

const TdRelationLayout td_layout[TD_REL_COUNT] = {
	[TD_REL_SCENARIO] = {"td_scenario", scenario_columns, .key = {"scenario"},
						 .part = TD_PART_SETTINGS},
	[TD_REL_ZONE] = {"td_zone", zone_columns, .key = {"scenario", "zone_id"},
					 .part = TD_PART_MODEL},
	[TD_REL_OD] = {"td_od", od_columns, .key = {"scenario", "origin", "destination"},
				   .part = TD_PART_MODEL},
	[TD_REL_SPEED] = {"td_speed", speed_columns,
					  .key = {"scenario", "profile", "days", "time_of_day"}, .part = TD_PART_MODEL},
	[TD_REL_OD_TIME] = {"td_od_time", od_time_columns,
						.key = {"scenario", "origin", "destination", "days", "time_of_day"},
						.part = TD_PART_MODEL},
	[TD_REL_TRAFFIC] = {"td_traffic", traffic_columns, .part = TD_PART_TRAFFIC},
	[TD_REL_DEMAND_RATE] = {"td_demand_rate", demand_rate_columns,
							.key = {"scenario", "days", "time_of_day"}, .part = TD_PART_SETTINGS},
	[TD_REL_DEMAND] = {"td_demand", demand_columns,
					   .key = {"scenario", "days", "time_of_day", "origin", "destination"},
					   .part = TD_PART_MODEL},
	[TD_REL_DISTANCE_TIME] = {"td_distance_time", distance_time_columns,
							  .key = {"scenario", "straight_km"}, .part = TD_PART_MODEL,
							  .since = TD_RELEASE_0_2},
	[TD_REL_OD_LINE] = {"td_od_line", od_line_columns, .key = {"scenario", "origin", "destination"},
						.part = TD_PART_MODEL, .since = TD_RELEASE_0_2},
	[TD_REL_OD_ROAD] = {"td_od_road", od_road_columns, .key = {"scenario", "origin", "destination"},
						.part = TD_PART_MODEL, .since = TD_RELEASE_0_2},
	[TD_REL_APPROACH] = {"td_approach", approach_columns, .key = {"scenario", "zone_id"},
						 .part = TD_PART_MODEL, .since = TD_RELEASE_0_2},
	[TD_REL_SPOT] = {"td_spot", spot_columns, .key = {"scenario", "ride_end", "size", "lat", "lon"},
					 .part = TD_PART_MODEL, .since = TD_RELEASE_0_2},
	[TD_REL_DEMAND_POINT] = {"td_demand_point", demand_point_columns,
							 .key = {"scenario", "origin_lon", "origin_lat", "destination_lon",
									 "destination_lat"},
							 .part = TD_PART_MODEL, .since = TD_RELEASE_0_2},
	[TD_REL_RANK] = {"td_rank", rank_columns, .key = {"scenario", "zone_id"}, .part = TD_PART_MODEL,
					 .since = TD_RELEASE_0_2},
	[TD_REL_ZONE_SHAPE] = {"td_zone_shape", zone_shape_columns, .key = {"scenario", "zone_id"},
						   .part = TD_PART_MODEL, .since = TD_RELEASE_0_2},
	[TD_REL_BREAK] = {"td_break", break_columns, .other_indexes = "{td_break_taxi}",
					  .part = TD_PART_FLEET, .since = TD_RELEASE_0_2},
	[TD_REL_FLEET] = {"td_fleet", fleet_columns, .key = {"taxi_id", "scenario"},
					  .other_indexes = "{td_fleet_revision}", .part = TD_PART_FLEET},
	[TD_REL_TRIP] = {"td_trip", trip_columns, .key = {"request_id", "scenario"},
					 .other_indexes = "{td_trip_open}"},
	[TD_REL_MOVE] = {"td_move", move_columns, .other_indexes = "{td_move_taxi,td_move_departure}"},
	[TD_REL_POSITION] = {"td_position", position_columns, .key = {"taxi_id", "scenario", "branch"},
						 .other_indexes = "{td_position_revision}", .part = TD_PART_POSITION,
						 .since = TD_RELEASE_0_2},
	[TD_REL_EVENT] = {"td_event", event_columns, .key = {"scenario", "event_id"},
					  .other_indexes = "{td_event_trip,td_event_writer}", .since = TD_RELEASE_0_2},
	[TD_REL_EVENT_PRUNED] = {"_td_event_pruned", event_pruned_columns, .key = {"scenario"},
							 .since = TD_RELEASE_0_2},
	[TD_REL_TOKEN] = {"_td_token", token_columns, .other_indexes = "{_td_token_scope}",
					  .closed = true},
	[TD_REL_REQUEST] = {"td_request", request_columns, .is_type = true, .closed = true},
	[TD_REL_ASSIGNMENT] = {"td_assignment", assignment_columns, .is_type = true, .closed = true},
	[TD_REL_SUMMARY] = {"td_summary", summary_columns, .is_type = true, .closed = true},
};

const TdIndexLayout td_index_layout[TD_INDEX_COUNT] = {
	[TD_INDEX_FLEET_KEY] = {TD_REL_FLEET, .columns = {"taxi_id", "scenario"}, .unique = true},
	[TD_INDEX_FLEET_REVISION] = {TD_REL_FLEET, .columns = {"revision"}},
	[TD_INDEX_POSITION_KEY] = {TD_REL_POSITION, .columns = {"taxi_id", "scenario", "branch"},
							   .unique = true},
	[TD_INDEX_POSITION_REVISION] = {TD_REL_POSITION, .columns = {"revision"}},
	[TD_INDEX_TRIP_OPEN] = {TD_REL_TRIP, .columns = {"scenario", "status", "taxi_id", "dropoff_at"},
							.partial_name = "td_trip_open"},
	[TD_INDEX_MOVE_TAXI] = {TD_REL_MOVE, .columns = {"taxi_id", "arrive_at"}},
	[TD_INDEX_SCENARIO_KEY] = {TD_REL_SCENARIO, .columns = {"scenario"}, .unique = true},
	[TD_INDEX_TOKEN_SCOPE] = {TD_REL_TOKEN, .columns = {"scope"}},
	[TD_INDEX_TRIP_KEY] = {TD_REL_TRIP, .columns = {"request_id", "scenario"}, .unique = true},
};
