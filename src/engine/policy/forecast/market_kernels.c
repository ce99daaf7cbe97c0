#include "engine/policy/forecast/market_kernels.h"

#include <math.h>
#include <string.h>

#include "engine/base/kernel.h"

/* The share of a round's change in flow that is taken, lest flows swing between two zones. */
#define DAMPING 0.7F

/* The rounds end early once no price moves by more than this. */
#define SETTLED_MINUTES 0.1F

/* Overflow is followed until this share of the requests is left; the rest moves no price. */
#define LEAST_OVERFLOW 0.04F

/* Rings that are looked into for the quietest origin, and more by the root of an origin's share:
 * the few requests that get further from a quiet one move no price. */
#define QUIET_RINGS 6
#define BUSY_RINGS 45

/* Taxis compete for a call from so many times as many rings. */
#define RIVAL_REACH 1.4F

/* Minutes added to the first zone that overflow does not look into, which may be empty too. */
#define OVERFLOW_MINUTES 1

/* Taxis that compete for every call besides, so that a lone one does not take all of them. */
#define UNSEEN_RIVALS 0.3F

typedef float Pair __attribute__((vector_size(8), aligned(4), may_alias));

/* What a group's requests meet in one ring. */
typedef struct Visit
{
	float reaching[TD_LANES];
	float empty_share[TD_LANES];
} Visit;

TD_KERNEL int
rings_wanted(const TdCallerGroup *group, float sparseness, int most)
{
	float wanted = sparseness * (QUIET_RINGS + BUSY_RINGS * sqrtf(group->shares[0]));

	return (int) TD_MIN(TD_MAX(wanted, (float) group->near_rings), (float) most);
}

/* Sends the requests outward from ring to ring, and returns the first ring that none is sent to. */
TD_KERNEL int
overflow(const TdCallerGroup *group, TdMarketTerms terms, const float *restrict empty_share,
		 const float *restrict most, Visit *restrict visits)
{
	float left[TD_LANES];
	float least[TD_LANES];
	int deepest = rings_wanted(group, terms.sparseness, terms.deepest);
	int depth = 0;

	TD_EACH_LANE()
	{
		left[lane] = terms.requests * group->shares[lane];
		least[lane] = LEAST_OVERFLOW * left[lane];
	}
	for (; depth < deepest; depth++)
	{
		const TdCallerRing *restrict ring = &group->rings[depth];
		int goes_on = 0;

		TD_EACH_LANE()
		{
			float empty = empty_share[ring->zones[lane]];
			float reaching = terms.pace * ring->minutes[lane] < most[lane] ? left[lane] : 0;

			visits[depth].reaching[lane] = reaching;
			visits[depth].empty_share[lane] = empty;
			goes_on |= reaching > least[lane];
			left[lane] = reaching * empty;
		}
		if (!goes_on && depth > 0)
			break;
	}
	return depth;
}

/* Sends a group's requests down their lists of zones, and their cost back up. */
TD_KERNEL void
add_overflow(const TdCallerGroup *group, TdMarketTerms terms, const TdMarkets *markets)
{
	const float *restrict prices = markets->price;
	float(*restrict arriving)[2] = markets->arriving;
	Visit visits[TD_MOST_NEIGHBOURS];
	float most[TD_LANES];
	float onward[TD_LANES];

	/* Beyond this a rider would rather wait for a busy taxi. */
	TD_EACH_LANE()
		most[lane] = terms.pace * group->rings[0].minutes[lane] + terms.horizon;

	int depth = overflow(group, terms, markets->empty_share, most, visits);
	const TdCallerRing *restrict ring = &group->rings[depth];

	TD_EACH_LANE()
	{
		float beyond =
			terms.pace * ring->minutes[lane] + prices[ring->zones[lane]] + OVERFLOW_MINUTES;

		onward[lane] = TD_MIN(most[lane], beyond);
	}
	while (depth-- > 0)
	{
		const Visit *visit = &visits[depth];
		float added[TD_LANES][2];

		ring--;
		TD_EACH_LANE()
		{
			float drive = terms.pace * ring->minutes[lane];
			float taken = drive + terms.chain * prices[ring->zones[lane]];
			float here = TD_MIN(taken, onward[lane]);

			added[lane][0] = visit->reaching[lane];
			added[lane][1] = visit->reaching[lane] * (onward[lane] - drive);
			onward[lane] = here + visit->empty_share[lane] * (onward[lane] - here);
		}
		for (int lane = 0; lane < TD_LANES; lane++)
		{
			*(Pair *) arriving[ring->zones[lane]] += *(Pair *) added[lane];
		}
	}
}

TD_KERNEL float
chance_to_run_out(float decay, float stock)
{
	float chance = td_rough_exp(TD_MAX(stock, 0) * td_rough_log(TD_MAX(decay, 1e-30F)));

	return stock > 0 && decay < 1e-6F ? 0 : chance;
}

TD_KERNEL void
price(const TdMarkets *markets, int zone)
{
	float decay = markets->decay[zone];
	float runs_out = chance_to_run_out(decay, markets->stock[zone]);

	markets->empty_share[zone] = runs_out / (1 + markets->inflow[zone] * (1 - decay));
	markets->price[zone] = TD_MIN(runs_out, decay) * markets->overflow_cost[zone];
}

/* Returns the number of prices that have moved. */
TD_KERNEL int
settle(TdMarkets markets, float step)
{
	int moved = 0;
	TD_ARRAYS_APART
	for (int zone = 0; zone < markets.count; zone++)
	{
		float flow = markets.arriving[zone][0];
		float cost = markets.arriving[zone][1] / TD_MAX(flow, 1e-30F);
		float outflow = markets.outflow[zone] + step * (flow - markets.outflow[zone]);
		float sum = outflow + markets.inflow[zone] + 1;
		float square = sum * sum - 4 * outflow * markets.inflow[zone];
		float decay = 2 * outflow / (sum + sqrtf(TD_MAX(square, 1)));
		float old_cost = markets.overflow_cost[zone];

		markets.outflow[zone] = outflow;
		markets.overflow_cost[zone] = flow > 0 ? TD_MAX(cost, 0) : old_cost;
		markets.decay[zone] = TD_MIN(decay, 1);
	}
	TD_ARRAYS_APART
	for (int zone = 0; zone < markets.count; zone++)
	{
		float old_price = markets.price[zone];

		price(&markets, zone);
		moved += fabsf(markets.price[zone] - old_price) > SETTLED_MINUTES;
	}
	memset(markets.arriving, 0, (size_t) markets.count * sizeof(*markets.arriving));
	return moved;
}

TD_KERNEL void
settle_markets(const TdCallers *callers, const TdMarketTerms *terms, const TdMarkets *markets)
{
	for (int zone = 0; zone < markets->count; zone++)
		markets->empty_share[zone] = 1 / (1 + markets->stock[zone]);
	for (int round = 0; round < terms->rounds; round++)
	{
		for (int group = 0; group < callers->group_count; group++)
			add_overflow(&callers->groups[group], *terms, markets);
		if (settle(*markets, round == 0 ? 1 : DAMPING) == 0 && round > 0)
			break;
	}
}

TD_KERNEL void
share_calls(const TdCallers *callers, float sparseness, const float *restrict stock,
			float *restrict calls)
{

	for (int i = 0; i < callers->group_count; i++)
	{
		const TdCallerRing *restrict rings = callers->groups[i].rings;
		int count = rings_wanted(&callers->groups[i], RIVAL_REACH * sparseness,
								 TD_MIN(callers->ring_count, TD_RIVAL_RINGS));
		float rivals[TD_LANES];

		TD_EACH_LANE()
			rivals[lane] = UNSEEN_RIVALS;
		for (int depth = 0; depth < count; depth++)
		{
			TD_EACH_LANE()
				rivals[lane] += rings[depth].pulls[lane] * stock[rings[depth].zones[lane]];
		}
		TD_EACH_LANE()
			rivals[lane] = callers->groups[i].shares[lane] / rivals[lane];
		for (int depth = 0; depth < count; depth++)
		{
			for (int lane = 0; lane < TD_LANES; lane++)
				calls[rings[depth].zones[lane]] += rivals[lane] * rings[depth].pulls[lane];
		}
	}
}

TD_KERNEL void
discount_all(float *horizons, int count)
{
	for (int i = 0; i < count; i++)
		horizons[i] = td_rough_exp(-horizons[i]);
}

TD_AVX2 void
discount_all_by_avx2(float *horizons, int count)
{
	discount_all(horizons, count);
}

TD_AVX2 void
settle_markets_by_avx2(const TdCallers *callers, const TdMarketTerms *terms,
					   const TdMarkets *markets)
{
	settle_markets(callers, terms, markets);
}

TD_AVX2 void
share_calls_by_avx2(const TdCallers *callers, float sparseness, const float *stock, float *calls)
{
	share_calls(callers, sparseness, stock, calls);
}

/* Replaces each time from now, in horizons, by its discount. */
void
td_discount_all(const TdKernels *kernels, float *horizons, int count)
{
	if (td_uses_avx2(kernels))
		discount_all_by_avx2(horizons, count);
	else
		discount_all(horizons, count);
}

/* From the stocks and inflows, works out the rest, which must be zero. */
void
td_settle_markets(const TdKernels *kernels, const TdCallers *callers, const TdMarketTerms *terms,
				  const TdMarkets *markets)
{
	if (td_uses_avx2(kernels))
		settle_markets_by_avx2(callers, terms, markets);
	else
		settle_markets(callers, terms, markets);
}

/* Shares each origin's calls among the taxis around it, and adds up the share of all calls that one
 * taxi gets in each zone. */
void
td_share_calls(const TdKernels *kernels, const TdCallers *callers, float sparseness,
			   const float *stock, float *calls)
{
	if (td_uses_avx2(kernels))
		share_calls_by_avx2(callers, sparseness, stock, calls);
	else
		share_calls(callers, sparseness, stock, calls);
}

float
td_chance_to_run_out(float decay, float stock)
{
	return chance_to_run_out(decay, stock);
}
