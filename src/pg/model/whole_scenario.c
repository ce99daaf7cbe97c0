/* td_copy_scenario and td_drop_scenario. */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/snapmgr.h"

#include "pg/model/drive_tables.h"
#include "pg/model/image.h"
#include "pg/model/scenario_positions.h"
#include "pg/model/shape_table.h"
#include "pg/model/shift_tables.h"
#include "pg/model/whole_scenario.h"
#include "pg/support/row_security.h"

/*
 * Every table, with the columns that a copy gets, in the order of deleting. Trips go first, so that
 * no taxi that is deleted has a job to hand on. A copy must notify no driver, so it has no channel.
 */
/* clang-format off */
#define TABLES(COPIED, NOT_COPIED) \
	NOT_COPIED("td_trip") \
	NOT_COPIED("td_move") \
	COPIED("td_fleet", "taxi_id, zone_id, free_at, on_duty, seats, features, shift_start, shift_end" \
		"@{, lon, lat, last_pickup_at|}") \
	COPIED("td_demand", "days, time_of_day, origin, destination, weight") \
	COPIED("td_demand_rate", "days, time_of_day, requests_per_hour") \
	COPIED("td_traffic", "origin, destination, during, speed_factor") \
	COPIED("td_od_time", "origin, destination, days, time_of_day, travel_time") \
	COPIED("td_od", "origin, destination, distance_km, profile") \
	COPIED("td_speed", "profile, days, time_of_day, speed_kmh") \
	COPIED("td_zone", "zone_id, name, lon, lat") \
	COPIED("td_scenario", "time_zone, policy, max_wait, start_at, end_at, max_requests," \
		" demand_multiplier, boarding_time, alighting_time, tick_interval, booking_margin" \
		"@{, offer_timeout, ping_timeout, give_up_after, finish_within_shift, refuse_uncovered," \
		" arrive_by_quantile, keep_events, slip_threshold, rider_patience, no_show_share," \
		" no_show_wait, decline_share, idle_drivers, idle_after, fleet_by_hour, warm_up," \
		" base_fare, fare_per_km, fare_per_minute, cost_per_km, cost_per_hour," \
		" detour_share, detour_allowance, shared_share|}")
/* clang-format on */

#define SKIP(table)
#define ERASE(table) TD_DELETE_SCENARIO_FROM(table),
#define ERASE_COPIED(table, columns) ERASE(table)
#define OR_HAS_ROWS(table) " OR EXISTS (SELECT FROM @." table " WHERE scenario" EQ "$1)"
#define OR_COPIED_HAS_ROWS(table, columns) OR_HAS_ROWS(table)
#define COPY_ROWS(table, columns)                                                                  \
	table " AS (INSERT INTO @." table " (" columns ", scenario) SELECT " columns                   \
		  ", $2 FROM @." table " WHERE scenario" EQ "$1), "

static void
clear_events(Datum scenario)
{
	static TdQuery clear = {"WITH pruned AS (DELETE FROM @._td_event_pruned WHERE scenario" EQ
							"$1) DELETE FROM @.td_event WHERE scenario" EQ "$1",
							{TEXTOID},
							.writes = true,
							.as_owner = true};

	if (td_catalog.release > TD_RELEASE_0_1)
		td_query(&clear, &scenario, NULL, NULL, NULL);
}

void
td_erase_scenario(Datum scenario)
{
	static TdQuery deletes[] = {TABLES(ERASE_COPIED, ERASE)};

	td_require_whole(scenario, TD_SCENARIO_TABLES, ACL_SELECT | ACL_DELETE);
	for (size_t i = 0; i < lengthof(deletes); i++)
		td_query(&deletes[i], &scenario, NULL, NULL, NULL);
	td_clear_drive_tables(scenario);
	td_clear_shapes(scenario);
	td_clear_shift_tables(scenario);
	td_clear_positions(scenario);
	clear_events(scenario);
	td_remove_image(td_scope_of(DatumGetTextPP(scenario)));
}

/* No foreign key ties the other tables to td_scenario, so their rows can outlive its row. */
static bool
has_rows(Datum scenario)
{
	static TdQuery query = {"SELECT WHERE false" TABLES(OR_COPIED_HAS_ROWS, OR_HAS_ROWS),
							{TEXTOID}};

	return td_query(&query, &scenario, NULL, NULL, NULL) > 0;
}

static void
require_scenario(Datum scenario, bool is_null)
{
	static TdQuery query = {"SELECT @._td_require_scenario($1)", {TEXTOID}};

	td_query(&query, &scenario, &is_null, NULL, NULL);
}

PG_FUNCTION_INFO_V1(td_drop_scenario);
Datum
td_drop_scenario(PG_FUNCTION_ARGS)
{
	Datum scenario = td_scenario_name(fcinfo);

	PreventCommandIfReadOnly("td_drop_scenario()");
	td_catalog_refresh(fcinfo);
	td_push_fresh_snapshot();
	if (!has_rows(scenario))
		require_scenario(scenario, false);
	PopActiveSnapshot();
	td_erase_scenario(scenario);
	return scenario;
}

PG_FUNCTION_INFO_V1(td_copy_scenario);
Datum
td_copy_scenario(PG_FUNCTION_ARGS)
{
	/* One statement, so that all tables are copied as of one instant. */
	static TdQuery copy = {"WITH " TABLES(COPY_ROWS, SKIP) "done AS (SELECT) TABLE done",
						   {TEXTOID, TEXTOID},
						   .writes = true,
						   .follows_grants = true};
	Datum source = PG_GETARG_DATUM(0);
	Datum target = td_scenario_name(fcinfo);

	PreventCommandIfReadOnly("td_copy_scenario()");
	td_catalog_refresh(fcinfo);
	td_push_fresh_snapshot();
	require_scenario(source, PG_ARGISNULL(0));
	td_require_whole(source, TD_MODEL_TABLES | TD_TABLE(TD_REL_FLEET), ACL_SELECT);
	if (has_rows(target))
		ereport(
			ERROR, errcode(ERRCODE_DUPLICATE_OBJECT),
			errmsg("scenario \"%s\" already exists", TextDatumGetCString(target)),
			errhint(
				"Give a new name as the second argument, or drop this one with td_drop_scenario."));
	PopActiveSnapshot();
	td_query(&copy, (Datum[]){source, target}, NULL, NULL, NULL);
	td_copy_drive_tables(source, target);
	td_copy_shapes(source, target);
	td_copy_shift_tables(source, target);
	td_copy_positions(source, target);
	return target;
}
