#include "postgres.h"

#include <math.h>

#include "utils/date.h"

#include "engine/fit/road_fit.h"
#include "pg/model/drive_tables.h"
#include "pg/model/whole_scenario.h"
#include "pg/study/fit_store.h"
#include "pg/support/catalog.h"
#include "pg/support/inserter.h"
#include "pg/support/values.h"

static Datum
zone_id(const TdFittedModel *model, int zone)
{
	return Int64GetDatum(model->zones->items[zone].id);
}

static Datum
profile_name(const TdFittedModel *model, int profile)
{
	return CStringGetTextDatum(
		model->travel.profile_count == 1 ? "default" : psprintf("fitted_%02d", profile + 1));
}

/* Gives the number that were new. */
static int
store_zones(Datum scenario, const TdFittedModel *model)
{
	static TdQuery query = {
		"INSERT INTO @.td_zone (scenario, zone_id) SELECT $1, * FROM pg_catalog.unnest($2) ON CONFLICT DO NOTHING",
		{TEXTOID, INT8ARRAYOID},
		.writes = true};
	TdInserter inserter = td_inserter_open(&query, 1, scenario);

	for (int zone = 0; zone < model->zones->count; zone++)
		td_insert(&inserter, (Datum[]){zone_id(model, zone)});
	td_inserter_close(&inserter);
	return (int) inserter.inserted;
}

static void
store_distances(Datum scenario, const TdFittedModel *model)
{
	static TdQuery query = {
		"INSERT INTO @.td_od (scenario, origin, destination, distance_km, profile)"
		" SELECT $1, * FROM unnest($2, $3, $4, $5)",
		{TEXTOID, INT8ARRAYOID, INT8ARRAYOID, FLOAT8ARRAYOID, TEXTARRAYOID},
		.writes = true};
	TdInserter inserter = td_inserter_open(&query, 4, scenario);
	int zones = model->zones->count;

	for (int at = 0; at < zones * zones; at++)
	{
		TdFittedPair pair = model->travel.pairs[at];

		if (pair.profile >= 0)
			td_insert(&inserter, (Datum[]){zone_id(model, at / zones), zone_id(model, at % zones),
										   Float8GetDatum(pair.metres / 1000.0),
										   profile_name(model, pair.profile)});
	}
	td_inserter_close(&inserter);
}

static void
insert_curve(TdInserter *inserter, const TdCurveRows *rows, const TdFittedModel *model, int profile)
{
	for (const TdCurveRow *row = rows->items; row < rows->items + rows->count; row++)
		td_insert(inserter, (Datum[]){CStringGetTextDatum(td_days_names[row->days]),
									  TimeADTGetDatum(row->time_of_day), Float8GetDatum(row->value),
									  profile_name(model, profile)});
}

static void
store_speeds(Datum scenario, const TdFittedModel *model)
{
	static TdQuery speeds = {
		"INSERT INTO @.td_speed (scenario, days, time_of_day, speed_kmh, profile)"
		" SELECT $1, * FROM unnest($2, $3, $4, $5)",
		{TEXTOID, TEXTARRAYOID, TIMEARRAYOID, FLOAT8ARRAYOID, TEXTARRAYOID},
		.writes = true};
	TdInserter inserter = td_inserter_open(&speeds, 4, scenario);

	for (int profile = 0; profile < model->travel.profile_count; profile++)
		insert_curve(&inserter, &model->travel.speeds[profile], model, profile);
	td_inserter_close(&inserter);
}

static void
store_rates(Datum scenario, const TdFittedModel *model)
{
	static TdQuery rates = {
		"INSERT INTO @.td_demand_rate (scenario, days, time_of_day, requests_per_hour)"
		" SELECT $1, * FROM unnest($2, $3, $4)",
		{TEXTOID, TEXTARRAYOID, TIMEARRAYOID, FLOAT8ARRAYOID},
		.writes = true};
	TdInserter inserter = td_inserter_open(&rates, 3, scenario);

	insert_curve(&inserter, &model->rates, model, 0);
	td_inserter_close(&inserter);
}

static void
store_weights(Datum scenario, const TdFittedModel *model)
{
	static TdQuery query = {
		"INSERT INTO @.td_demand (scenario, days, time_of_day, origin, destination, weight)"
		" SELECT $1, * FROM unnest($2, $3, $4, $5, $6)",
		{TEXTOID, TEXTARRAYOID, TIMEARRAYOID, INT8ARRAYOID, INT8ARRAYOID, FLOAT8ARRAYOID},
		.writes = true};
	TdInserter inserter = td_inserter_open(&query, 5, scenario);

	for (int i = 0; i < model->weights.count; i++)
	{
		const TdDemandRow *row = &model->weights.items[i];

		td_insert(&inserter,
				  (Datum[]){CStringGetTextDatum(td_days_names[row->days]),
							TimeADTGetDatum(row->time_of_day), zone_id(model, row->origin),
							zone_id(model, row->destination), Float8GetDatum(row->weight)});
	}
	td_inserter_close(&inserter);
}

static Datum
line_value(double km)
{
	return Float8GetDatum(fmax(1, fmin(round(km * 1000), 2e7)) / 1000);
}

static void
store_knots(Datum scenario, const TdDriveCurve *curve)
{
	static TdQuery query = {
		"INSERT INTO @.td_distance_time (scenario, straight_km, travel_time, low_ratio, high_ratio)"
		" SELECT $1, * FROM unnest($2, $3, $4, $5)",
		{TEXTOID, FLOAT8ARRAYOID, INTERVALARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID},
		.writes = true,
		.as_owner = true};
	TdInserter inserter = td_inserter_open(&query, 4, scenario);

	for (int i = 0; i < curve->knots.count; i++)
	{
		const TdDriveKnot *knot = &curve->knots.items[i];

		td_insert(&inserter,
				  (Datum[]){Float8GetDatum(knot->km), td_interval(llround(knot->time * TD_SECOND)),
							Float8GetDatum(knot->spread.low), Float8GetDatum(knot->spread.high)});
	}
	td_inserter_close(&inserter);
}

static void
store_lines(Datum scenario, const TdFittedModel *model)
{
	static TdQuery query = {"INSERT INTO @.td_od_line (scenario, origin, destination, straight_km)"
							" SELECT $1, * FROM unnest($2, $3, $4)",
							{TEXTOID, INT8ARRAYOID, INT8ARRAYOID, FLOAT8ARRAYOID},
							.writes = true,
							.as_owner = true};
	TdInserter inserter = td_inserter_open(&query, 3, scenario);

	for (int k = 0; k < model->sample->pairs.count; k++)
	{
		const TdSeenPair *seen = &model->sample->pairs.items[k];

		if (seen->origin != seen->destination)
			td_insert(
				&inserter,
				(Datum[]){
					zone_id(model, seen->origin), zone_id(model, seen->destination),
					line_value(
						td_fitted_pair(&model->travel, seen->origin, seen->destination)->line_km)});
	}
	td_inserter_close(&inserter);
}

/* A pair with no distance gets its row too, which says that td_od holds no true one. */
static void
store_roads(Datum scenario, const TdFittedModel *model)
{
	static TdQuery query = {
		"INSERT INTO @.td_od_road (scenario, origin, destination, road_km, straight_km)"
		" SELECT $1, origin, destination, CASE WHEN road OPERATOR(pg_catalog.>) 0 THEN road END,"
		" CASE WHEN line OPERATOR(pg_catalog.>) 0 THEN line END"
		" FROM unnest($2, $3, $4, $5) AS given (origin, destination, road, line)",
		{TEXTOID, INT8ARRAYOID, INT8ARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID},
		.writes = true,
		.as_owner = true};
	TdInserter inserter = td_inserter_open(&query, 4, scenario);

	for (int k = 0; k < model->sample->pairs.count; k++)
	{
		TdRoadPair pair = td_fit_road(model->sample, &model->sample->pairs.items[k]);

		td_insert(
			&inserter,
			(Datum[]){zone_id(model, pair.origin), zone_id(model, pair.destination),
					  isnan(pair.road_km) ? Float8GetDatum(0) : line_value(pair.road_km),
					  isnan(pair.straight_km) ? Float8GetDatum(0) : line_value(pair.straight_km)});
	}
	td_inserter_close(&inserter);
}

static void
store_approaches(Datum scenario, const TdFittedModel *model)
{
	static TdQuery query = {
		"INSERT INTO @.td_approach (scenario, zone_id, distance_km, in_place_of_km, straight_km)"
		" SELECT $1, zone, km, paid, CASE WHEN line OPERATOR(pg_catalog.>) 0 THEN line END"
		" FROM unnest($2, $3, $4, $5) AS given (zone, km, paid, line)",
		{TEXTOID, INT8ARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID},
		.writes = true,
		.as_owner = true};
	TdInserter inserter = td_inserter_open(&query, 4, scenario);

	for (int zone = 0; zone < model->zones->count; zone++)
	{
		TdApproach approach = model->approaches[zone];

		if (approach.metres > 0)
			td_insert(
				&inserter,
				(Datum[]){
					zone_id(model, zone), Float8GetDatum(approach.metres / 1000.0),
					Float8GetDatum(td_fitted_pair(&model->travel, zone, zone)->metres / 1000.0),
					approach.line_km > 0 ? line_value(approach.line_km) : Float8GetDatum(0)});
	}
	td_inserter_close(&inserter);
}

static void
store_spots(Datum scenario, const TdSpots *spots)
{
	static TdQuery query = {"INSERT INTO @.td_spot (scenario, " TD_SPOT_COLUMNS ")"
							" SELECT $1, * FROM unnest($2, $3, $4, $5, $6, $7, $8, $9, $10,"
							" $11, $12, $13, $14, $15, $16, $17)",
							{TEXTOID, TEXTARRAYOID, INT4ARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID,
							 FLOAT8ARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID,
							 FLOAT8ARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID,
							 FLOAT8ARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID},
							.writes = true,
							.as_owner = true};
	TdInserter inserter = td_inserter_open(&query, 4 + TD_SPOT_TERMS, scenario);

	for (int i = 0; i < spots->count; i++)
	{
		TdSquare square = td_spot_square(spots->items[i].key);
		Datum values[4 + TD_SPOT_TERMS] = {CStringGetTextDatum(td_end_names[square.end]),
										   Int32GetDatum(square.size), Float8GetDatum(square.lon),
										   Float8GetDatum(square.lat)};

		for (int term = 0; term < TD_SPOT_TERMS; term++)
			values[4 + term] =
				Float8GetDatum(fmax(-1, fmin(1, round(1e4 * spots->items[i].effects[term]) / 1e4)));
		td_insert(&inserter, values);
	}
	td_inserter_close(&inserter);
}

/* An upsert alone would have a time zone that the scenario already has checked as a new one. */
static void
store_time_zone(Datum scenario, const char *time_zone)
{
	static TdQuery update = {"UPDATE @.td_scenario SET time_zone = $2 WHERE scenario" EQ "$1",
							 {TEXTOID, TEXTOID},
							 .writes = true};
	static TdQuery insert = {"INSERT INTO @.td_scenario (scenario, time_zone) VALUES ($1, $2)"
							 " ON CONFLICT (scenario) DO UPDATE SET time_zone = $2",
							 {TEXTOID, TEXTOID},
							 .writes = true};
	Datum values[] = {scenario, CStringGetTextDatum(time_zone)};

	if (td_query(&update, values, NULL, NULL, NULL) == 0)
		td_query(&insert, values, NULL, NULL, NULL);
}

static void
clear_travel_times(Datum scenario)
{
	/* Profiles that no pair uses may be those of a road network. */
	static TdQuery deletes[] = {
		{"DELETE FROM @.td_speed WHERE scenario" EQ "$1 AND (profile OPERATOR(pg_catalog.~)"
		 " '^(default|fitted_[0-9]+)$' OR profile" EQ
		 "ANY (ARRAY(SELECT DISTINCT profile FROM @.td_od WHERE scenario" EQ "$1)))",
		 {TEXTOID},
		 .writes = true},
		TD_DELETE_SCENARIO_FROM("td_od"),
		TD_DELETE_SCENARIO_FROM("td_od_time"),
	};

	for (size_t i = 0; i < lengthof(deletes); i++)
		td_query(&deletes[i], &scenario, NULL, NULL, NULL);
	td_clear_drive_tables(scenario);
}

/* Also stores the time zone and the zones, and gives the number of those that were new. */
int
td_store_demand(Datum scenario, const TdFittedModel *model)
{
	static TdQuery deletes[] = {TD_DELETE_SCENARIO_FROM("td_demand_rate"),
								TD_DELETE_SCENARIO_FROM("td_demand")};

	store_time_zone(scenario, model->time_zone);
	for (size_t i = 0; i < lengthof(deletes); i++)
		td_query(&deletes[i], &scenario, NULL, NULL, NULL);

	int added = store_zones(scenario, model);

	store_rates(scenario, model);
	store_weights(scenario, model);
	return added;
}

/* Calls without points leave the pattern that trips have taught. */
void
td_store_points(Datum scenario, const TdPointRides *rides)
{
	static TdQuery query = {
		"INSERT INTO @.td_demand_point (scenario, " TD_POINT_COLUMNS ")"
		" SELECT $1, * FROM unnest($2, $3, $4, $5, $6)",
		{TEXTOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID},
		.writes = true,
		.as_owner = true};

	if (rides->count == 0)
		return;
	td_clear_demand_points(scenario);

	TdInserter inserter = td_inserter_open(&query, 5, scenario);

	for (const TdPointRide *ride = rides->items; ride < rides->items + rides->count; ride++)
		td_insert(&inserter, (Datum[]){Float8GetDatum(ride->ends[TD_END_ORIGIN].lon),
									   Float8GetDatum(ride->ends[TD_END_ORIGIN].lat),
									   Float8GetDatum(ride->ends[TD_END_DESTINATION].lon),
									   Float8GetDatum(ride->ends[TD_END_DESTINATION].lat),
									   Float8GetDatum(ride->weight)});
	td_inserter_close(&inserter);
}

void
td_store_model(Datum scenario, const TdFittedModel *model)
{
	(void) td_store_demand(scenario, model);
	clear_travel_times(scenario);
	store_distances(scenario, model);
	store_speeds(scenario, model);
	if (td_catalog.release == TD_RELEASE_0_1)
		return;
	store_knots(scenario, &model->travel.growth.curve);
	store_roads(scenario, model);
	store_approaches(scenario, model);
	store_spots(scenario, &model->travel.spots);
	td_store_points(scenario, &model->points);
	if (model->travel.growth.is_learnt)
		store_lines(scenario, model);
}
