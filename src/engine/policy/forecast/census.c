#include "engine/fleet/expect.h"
#include "engine/policy/forecast/census.h"
#include "engine/policy/forecast/market_kernels.h"

/* Taxis looked at in a zone, so that the work does not grow with the fleet. */
#define STOCK_SAMPLES 24

#define BATCH_SAMPLES 512

/* Sampled taxis, whose discounts are worked out together. */
typedef struct Batch
{
	int count;
	int zones[BATCH_SAMPLES];
	float weights[BATCH_SAMPLES];
	float horizons[BATCH_SAMPLES]; /* until each is ready */
} Batch;

static void
add_to_stocks(TdFleet *fleet, Batch *batch)
{
	td_discount_all(fleet->kernels, batch->horizons, batch->count);
	for (int i = 0; i < batch->count; i++)
		fleet->stocks[batch->zones[i]].taxis += batch->weights[i] * batch->horizons[i];
	batch->count = 0;
}

/* A long list is sampled at even steps. */
static void
sample_zone(TdFleet *fleet, int zone, Batch *batch)
{
	const TdZoneTaxis *listed = &fleet->in_zone[zone];
	TdTime now = fleet->stocked_at;
	int samples = TD_MIN(listed->count, STOCK_SAMPLES);
	float stands_for = (float) listed->count / (float) TD_MAX(samples, 1);
	double per_horizon = 1 / (fleet->stocked_horizon * TD_MINUTE);
	bool has_shifts = fleet->shift_count > 0;
	int working = 0;
	int busy = 0;
	int count = batch->count;

	for (int i = 0; i < samples; i++)
	{
		TdReadyTaxi ready = listed->items[(int) ((i + 0.5) * stands_for)];
		const TdTaxi *taxi = &fleet->taxis[ready.taxi];
		TdTime ready_at = TD_MAX(now, ready.ready_at);

		/* Without shifts the list says it all, and a large fleet's taxis are far from the CPU. */
		if (has_shifts && taxi->shift_end <= ready_at)
			continue;
		batch->zones[count] = zone;
		batch->weights[count] = stands_for;
		batch->horizons[count++] = (float) ((double) (ready_at - now) * per_horizon);
		working += !has_shifts || taxi->shift_start <= now;
		busy += (has_shifts ? taxi->free_at : ready.ready_at) > now;
	}
	batch->count = count;
	fleet->stocks[zone] =
		(TdStock){0, stands_for * (float) working, stands_for * (float) busy, true};
}

/*
 * Fills in each zone's stock for a horizon in minutes, and returns the city's. The census is as of
 * the last belief step, so that a busy city need only count again the zones that have changed.
 */
TdStock
td_take_census(TdFleet *fleet, TdTime now, double horizon, float *stocks)
{
	TdTime step = td_round_down(now, TD_BELIEF_STEP);
	bool is_new = step != fleet->stocked_at || horizon != fleet->stocked_horizon;
	TdStock city = {0};
	Batch batch;

	fleet->stocked_at = step;
	fleet->stocked_horizon = horizon;
	batch.count = 0;
	for (int zone = 0; zone < fleet->zone_count; zone++)
	{
		if (fleet->stocks[zone].is_current && (!is_new || fleet->in_zone[zone].count == 0))
			continue;
		sample_zone(fleet, zone, &batch);
		if (batch.count > BATCH_SAMPLES - STOCK_SAMPLES)
			add_to_stocks(fleet, &batch);
	}
	add_to_stocks(fleet, &batch);
	for (int zone = 0; zone < fleet->zone_count; zone++)
	{
		stocks[zone] = fleet->stocks[zone].taxis;
		city.taxis += fleet->stocks[zone].taxis;
		city.working += fleet->stocks[zone].working;
		city.busy += fleet->stocks[zone].busy;
	}
	return city;
}
