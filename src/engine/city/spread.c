#include "engine/base/maths.h"
#include "engine/city/spread.h"

/* The logarithm of the odds at the 90% point. */
#define LOG_9 2.1972245773362196

/* Points of the sum for a mean, which is then good to half a percent. */
#define MEAN_POINTS 6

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
	double below = -td_log(spread.low) / LOG_9;
	double above = td_log(spread.high) / LOG_9;
	double left = 1; /* the share of the drives that have not ended */
	double sum = 0;

	if (lasted > 0)
		left = 1 /
			   (1 + td_exp(TD_MIN(td_log(lasted) / TD_MAX(lasted < 1 ? below : above, 1e-9), 600)));

	/* The points crowd toward the tail, as the squares of even steps do. */
	for (int i = 0; i < MEAN_POINTS; i++)
	{
		double step = (i + 0.5) / MEAN_POINTS;
		double beyond = left * step * step;
		double log_odds = td_log((1 - beyond) / beyond);

		sum += 2 * step * td_exp(log_odds * (log_odds < 0 ? below : above));
	}
	return TD_MAX(sum / MEAN_POINTS, lasted);
}
