#include "engine/base/maths.h"
#include "engine/city/spread.h"

/* The logarithm of the odds at the 90% point. */
#define LOG_9 2.1972245773362196

/* Gauss and Legendre's rule on 0 to 1, with which a mean is good to half a percent. */
#define MEAN_POINTS 6
static const double steps[MEAN_POINTS] = {0.0337652429, 0.1693953068, 0.3806904070,
										  0.6193095930, 0.8306046932, 0.9662347571};
static const double weights[MEAN_POINTS] = {0.0856622462, 0.1803807865, 0.2339569673,
											0.2339569673, 0.1803807865, 0.0856622462};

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

	/* The points crowd toward the tail, as the squares of the steps do. */
	for (int i = 0; i < MEAN_POINTS; i++)
	{
		double beyond = left * steps[i] * steps[i];
		double log_odds = td_log((1 - beyond) / beyond);

		sum += 2 * steps[i] * weights[i] * td_exp(log_odds * (log_odds < 0 ? below : above));
	}
	return TD_MAX(sum, lasted);
}
