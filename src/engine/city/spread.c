#include "engine/base/kernel.h"
#include "engine/base/maths.h"
#include "engine/city/spread.h"

/* The logarithm of the odds at the 90% point. */
#define LOG_9 2.1972245773362196

/* Further into the tail, single precision runs out. */
#define MOST_LOG_ODDS 60

/* Gauss and Legendre's rule on 0 to 1, with which a mean is good to half a percent. The lanes that
 * are left over have no weight. */
#define MEAN_POINTS 6
static const float steps[TD_LANES] = {0.0337652429F, 0.1693953068F, 0.3806904070F, 0.6193095930F,
									  0.8306046932F, 0.9662347571F, 0.5F,		   0.5F};
static const float weights[TD_LANES] = {0.0856622462F, 0.1803807865F, 0.2339569673F,
										0.2339569673F, 0.1803807865F, 0.0856622462F};

/* The time over the median, at a quantile strictly between 0 and 1. */
double
td_spread_quantile(TdSpread spread, double quantile)
{
	double log_odds = td_log(quantile / (1 - quantile));

	if (quantile == 0.5)
		return 1;
	return td_exp(log_odds / LOG_9 * (quantile < 0.5 ? -td_log(spread.low) : td_log(spread.high)));
}

/* The mean time of the drives that last longer than `lasted`. Both are over the median. */
double
td_spread_mean_beyond(TdSpread spread, double lasted)
{
	float logs[4] = {(float) spread.low, (float) spread.high, (float) TD_MAX(lasted, 1e-30), 1};
	float terms[TD_LANES];

#pragma GCC unroll 1
	for (int i = 0; i < 4; i++)
		logs[i] = td_rough_log(logs[i]);

	float below = -logs[0] / (float) LOG_9;
	float above = logs[1] / (float) LOG_9;
	float slope = lasted < 1 ? below : above;
	float ended_log_odds = logs[2] / TD_MAX(slope, 1e-9F);

	/* The share of the drives that have not ended. */
	float left = 1 / (1 + td_rough_exp(TD_MIN(ended_log_odds, MOST_LOG_ODDS)));
	double sum = 0;

	/* The points crowd toward the tail, as the squares of the steps do. */
	TD_EACH_LANE()
	{
		float beyond = left * steps[lane] * steps[lane];
		float log_odds = td_rough_log((1 - beyond) / beyond);

		terms[lane] = 2 * steps[lane] * weights[lane] *
					  td_rough_exp(log_odds * (log_odds < 0 ? below : above));
	}
	for (int i = 0; i < MEAN_POINTS; i++)
		sum += terms[i];
	return TD_MAX(sum, lasted);
}
