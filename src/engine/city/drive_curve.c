#include "engine/city/drive_curve.h"

#include <math.h>

static int
compare_knots(const void *left, const void *right)
{
	return TD_COMPARE(((const TdDriveKnot *) left)->km, ((const TdDriveKnot *) right)->km);
}

/* Far more than rounding can put a line in the wrong band by. */
#define BAND_MARGIN 1e-6

static double
start_of_band(int band)
{
	int64_t bits = (int64_t) (band + TD_FIRST_BAND) << TD_BAND_SHIFT;
	double square_km;

	memcpy(&square_km, &bits, sizeof(bits));
	return band > 0 ? sqrt(square_km) : 0;
}

static void
make_bands(TdDriveCurve *curve)
{
	int knot = TD_MAX(curve->knots.count - 1, 0);
	double least_mean = INFINITY;

	for (int band = TD_LINE_BANDS - 1; band >= 0; band--)
	{
		double km = start_of_band(band) * (1 - BAND_MARGIN);

		for (; knot > 0 && curve->knots.items[knot].km > km; knot--)
			least_mean = TD_MIN(least_mean, curve->knots.items[knot].mean);
		curve->band_knots[band] = (uint16_t) knot;

		TdDriveKnot start = td_drive_curve_at(curve, km);
		TdDriveKnot end = td_drive_curve_at(curve, start_of_band(band + 1) * (1 + BAND_MARGIN));

		least_mean = TD_MIN(least_mean, start.mean);
		curve->bands[band] =
			(TdLineBand){start.time * least_mean, band < TD_LINE_BANDS - 1 ? 1 / end.time : 0};
	}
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
	make_bands(curve);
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

	const TdDriveKnot *knot = &curve->knots.items[curve->band_knots[td_band_of(km * km)]];
	const TdDriveKnot *last = &curve->knots.items[curve->knots.count - 1];

	while (knot < last && knot[1].km <= km)
		knot++;
	if (km < knot->km || knot == last)
		return (TdDriveKnot){km, knot->time * (knot->km > 0 ? km / knot->km : 1), knot->spread,
							 knot->mean};

	double share = (km - knot->km) / (knot[1].km - knot->km);

	return (TdDriveKnot){km,
						 mix(knot->time, knot[1].time, share),
						 {mix(knot->spread.low, knot[1].spread.low, share),
						  mix(knot->spread.high, knot[1].spread.high, share)},
						 mix(knot->mean, knot[1].mean, share)};
}

/* No line of more km than this has so low a mean time. */
double
td_longest_line(const TdDriveCurve *curve, double mean_time)
{
	int band = 0;

	if (curve->bands[TD_LINE_BANDS - 1].least_mean_time <= mean_time)
		return INFINITY;
	for (int count = TD_LINE_BANDS; count > 1; count -= count / 2)
		band += curve->bands[band + count / 2].least_mean_time <= mean_time ? count / 2 : 0;
	return start_of_band(band + 1);
}
