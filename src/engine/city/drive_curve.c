#include "engine/city/drive_curve.h"

static int
compare_knots(const void *left, const void *right)
{
	return TD_COMPARE(((const TdDriveKnot *) left)->km, ((const TdDriveKnot *) right)->km);
}

/* Searches rely on a longer line never being quicker, so a time that falls is raised. */
void
td_drive_curve_finish(TdDriveCurve *curve)
{
	TdDriveKnot *knots = curve->knots.items;

	td_sort(knots, curve->knots.count, sizeof(TdDriveKnot), compare_knots);
	curve->least_mean = 1;
	for (int i = 0; i < curve->knots.count; i++)
	{
		bool varies = knots[i].spread.low < 1 || knots[i].spread.high > 1;

		knots[i].time = TD_MAX(knots[i].time, i > 0 ? knots[i - 1].time : 0);
		knots[i].mean = varies ? td_spread_mean_beyond(knots[i].spread, 0) : 1;
		curve->has_spread |= varies;
		curve->least_mean = TD_MIN(curve->least_mean, knots[i].mean);
	}
}

static inline double
mix(double from, double to, double share)
{
	return from + share * (to - from);
}

/* Before the first knot and after the last, time is proportional to distance. */
TdDriveKnot
td_drive_curve_at(const TdDriveCurve *curve, double km)
{
	if (curve->knots.count == 0)
		return (TdDriveKnot){km, km, {1, 1}, 1};

	const TdDriveKnot *knot = curve->knots.items;

	for (int count = curve->knots.count; count > 1; count -= count / 2)
		knot += knot[count / 2].km <= km ? count / 2 : 0;
	if (km < knot->km || knot == &curve->knots.items[curve->knots.count - 1])
		return (TdDriveKnot){km, knot->time * (knot->km > 0 ? km / knot->km : 1), knot->spread,
							 knot->mean};

	double share = (km - knot->km) / (knot[1].km - knot->km);

	return (TdDriveKnot){km,
						 mix(knot->time, knot[1].time, share),
						 {mix(knot->spread.low, knot[1].spread.low, share),
						  mix(knot->spread.high, knot[1].spread.high, share)},
						 mix(knot->mean, knot[1].mean, share)};
}
