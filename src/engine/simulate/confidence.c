#include "engine/simulate/confidence.h"

#include <math.h>

/* The 97.5% point of Student's t: a table, and then its Cornish-Fisher series. */
static double
t_quantile(int freedom)
{
	static const double few[] = {12.7062, 4.30265, 3.18245, 2.77645, 2.57058, 2.44691};
	double x = 1.0 / freedom;

	if (freedom <= 6)
		return few[freedom - 1];
	return 1.959964 + x * (2.372271 + x * (2.822499 + x * (2.555850 + x * 1.589534)));
}

TdRunTotal
td_total_of(const TdRunTotal *runs, int count)
{
	TdRunTotal total = {0};

	for (int i = 0; i < count; i++)
		total = (TdRunTotal){total.sum + runs[i].sum, total.count + runs[i].count};
	return total;
}

/* To first order, what a run adds to the error of the mean over all waits. */
static double
influence(TdRunTotal run, TdRunTotal total)
{
	return (run.sum - total.sum / total.count * run.count) / total.count;
}

static double
margin_from(double squares, int count)
{
	return count > 1 ? t_quantile(count - 1) * sqrt(squares * count / (count - 1)) : NAN;
}

TdEstimate
td_pooled_mean(const TdRunTotal *runs, int count)
{
	TdRunTotal total = td_total_of(runs, count);
	double squares = 0;

	if (total.count == 0)
		return (TdEstimate){NAN, NAN};
	for (int i = 0; i < count; i++)
		squares += influence(runs[i], total) * influence(runs[i], total);
	return (TdEstimate){total.sum / total.count, margin_from(squares, count)};
}

/* The share by which the mean is below the baseline's, whose runs had the same requests. */
TdEstimate
td_paired_gain(const TdRunTotal *runs, const TdRunTotal *baseline, int count)
{
	TdRunTotal own = td_total_of(runs, count);
	TdRunTotal base = td_total_of(baseline, count);
	double squares = 0;

	if (own.count == 0 || base.sum == 0)
		return (TdEstimate){NAN, NAN};

	double base_mean = base.sum / base.count;
	double ratio = own.sum / own.count / base_mean;

	for (int i = 0; i < count; i++)
	{
		double error = (influence(runs[i], own) - ratio * influence(baseline[i], base)) / base_mean;

		squares += error * error;
	}
	return (TdEstimate){1 - ratio, margin_from(squares, count)};
}

/* The mean less the baseline's, whose runs had the same requests. */
TdEstimate
td_paired_change(const TdRunTotal *runs, const TdRunTotal *baseline, int count)
{
	TdRunTotal own = td_total_of(runs, count);
	TdRunTotal base = td_total_of(baseline, count);
	double squares = 0;

	if (own.count == 0 || base.count == 0)
		return (TdEstimate){NAN, NAN};
	for (int i = 0; i < count; i++)
	{
		double error = influence(runs[i], own) - influence(baseline[i], base);

		squares += error * error;
	}
	return (TdEstimate){own.sum / own.count - base.sum / base.count, margin_from(squares, count)};
}
