#include "postgres.h"

#include "miscadmin.h"
#include "utils/date.h"
#include "utils/memutils.h"

#include "pg/columns.h"
#include "pg/fit_store.h"
#include "pg/values.h"

#define BATCH_ROWS 20000

/* An INSERT whose parameters are the scenario and then an array for each column. */
typedef struct Inserter
{
	TdQuery *query;
	Datum scenario;
	MemoryContext outer;
	MemoryContext batch;
	TdColumns rows;
} Inserter;

/* Until it is closed, memory lasts only as long as a batch. */
static Inserter
open_inserter(TdQuery *query, int column_count, Datum scenario)
{
	Inserter inserter = {
		query, scenario, CurrentMemoryContext,
		AllocSetContextCreate(CurrentMemoryContext, "taxidispatch batch", ALLOCSET_DEFAULT_SIZES)};

	MemoryContextSwitchTo(inserter.batch);
	inserter.rows = td_columns(query->types + 1, column_count);
	return inserter;
}

static void
flush(Inserter *inserter)
{
	Datum values[TD_MAX_QUERY_PARAMETERS] = {inserter->scenario};

	td_columns_finish(&inserter->rows, values + 1);
	td_query(inserter->query, values, NULL, NULL, NULL);
	MemoryContextReset(inserter->batch);
	inserter->rows = td_columns(inserter->query->types + 1, inserter->rows.count);
}

static void
insert(Inserter *inserter, const Datum *values)
{
	td_columns_add(&inserter->rows, values, NULL);
	if (inserter->rows.rows == BATCH_ROWS)
		flush(inserter);
}

static void
close_inserter(Inserter *inserter)
{
	flush(inserter);
	MemoryContextSwitchTo(inserter->outer);
	MemoryContextDelete(inserter->batch);
}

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

static void
store_zones(Datum scenario, const TdFittedModel *model)
{
	static TdQuery query = {
		"INSERT INTO @.td_zone (scenario, zone_id) SELECT $1, * FROM pg_catalog.unnest($2) ON CONFLICT DO NOTHING",
		{TEXTOID, INT8ARRAYOID},
		.writes = true};
	Inserter inserter = open_inserter(&query, 1, scenario);

	for (int zone = 0; zone < model->zones->count; zone++)
		insert(&inserter, (Datum[]){zone_id(model, zone)});
	close_inserter(&inserter);
}

static void
store_distances(Datum scenario, const TdFittedModel *model)
{
	static TdQuery query = {
		"INSERT INTO @.td_od (scenario, origin, destination, distance_km, profile)"
		" SELECT $1, * FROM unnest($2, $3, $4, $5)",
		{TEXTOID, INT8ARRAYOID, INT8ARRAYOID, FLOAT8ARRAYOID, TEXTARRAYOID},
		.writes = true};
	Inserter inserter = open_inserter(&query, 4, scenario);
	int zones = model->zones->count;

	for (int at = 0; at < zones * zones; at++)
	{
		TdFittedPair pair = model->travel.pairs[at];

		if (pair.profile >= 0)
			insert(&inserter, (Datum[]){zone_id(model, at / zones), zone_id(model, at % zones),
										Float8GetDatum(pair.metres / 1000.0),
										profile_name(model, pair.profile)});
	}
	close_inserter(&inserter);
}

static void
insert_curve(Inserter *inserter, const TdCurveRows *rows, const TdFittedModel *model, int profile)
{
	for (const TdCurveRow *row = rows->items; row < rows->items + rows->count; row++)
		insert(inserter, (Datum[]){CStringGetTextDatum(td_days_names[row->days]),
								   TimeADTGetDatum(row->time_of_day), Float8GetDatum(row->value),
								   profile_name(model, profile)});
}

static void
store_curves(Datum scenario, const TdFittedModel *model)
{
	static TdQuery speeds = {
		"INSERT INTO @.td_speed (scenario, days, time_of_day, speed_kmh, profile)"
		" SELECT $1, * FROM unnest($2, $3, $4, $5)",
		{TEXTOID, TEXTARRAYOID, TIMEARRAYOID, FLOAT8ARRAYOID, TEXTARRAYOID},
		.writes = true};
	static TdQuery rates = {
		"INSERT INTO @.td_demand_rate (scenario, days, time_of_day, requests_per_hour)"
		" SELECT $1, * FROM unnest($2, $3, $4)",
		{TEXTOID, TEXTARRAYOID, TIMEARRAYOID, FLOAT8ARRAYOID},
		.writes = true};
	Inserter inserter = open_inserter(&speeds, 4, scenario);

	for (int profile = 0; profile < model->travel.profile_count; profile++)
		insert_curve(&inserter, &model->travel.speeds[profile], model, profile);
	close_inserter(&inserter);
	inserter = open_inserter(&rates, 3, scenario);
	insert_curve(&inserter, &model->rates, model, 0);
	close_inserter(&inserter);
}

static void
store_weights(Datum scenario, const TdFittedModel *model)
{
	static TdQuery query = {
		"INSERT INTO @.td_demand (scenario, days, time_of_day, origin, destination, weight)"
		" SELECT $1, * FROM unnest($2, $3, $4, $5, $6)",
		{TEXTOID, TEXTARRAYOID, TIMEARRAYOID, INT8ARRAYOID, INT8ARRAYOID, FLOAT8ARRAYOID},
		.writes = true};
	Inserter inserter = open_inserter(&query, 5, scenario);

	for (int i = 0; i < model->weights.count; i++)
	{
		const TdDemandRow *row = &model->weights.items[i];

		insert(&inserter, (Datum[]){CStringGetTextDatum(td_days_names[row->days]),
									TimeADTGetDatum(row->time_of_day), zone_id(model, row->origin),
									zone_id(model, row->destination), Float8GetDatum(row->weight)});
	}
	close_inserter(&inserter);
}

void
td_store_model(Datum scenario, const TdFittedModel *model)
{
	static TdQuery clear = {"SELECT @._td_clear_model($1, $2)", {TEXTOID, TEXTOID}, .writes = true};

	td_query(&clear, (Datum[]){scenario, CStringGetTextDatum(model->time_zone)}, NULL, NULL, NULL);
	store_zones(scenario, model);
	store_distances(scenario, model);
	store_curves(scenario, model);
	store_weights(scenario, model);
}
