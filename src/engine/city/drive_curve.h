/* How the time of a drive, and its spread, change with the straight line that it covers. */
#ifndef TD_DRIVE_CURVE_H
#define TD_DRIVE_CURVE_H

#include <string.h>

#include "engine/city/spread.h"

#define TD_MAX_CURVE_KNOTS 1000

typedef struct TdDriveKnot
{
	double km;
	double time; /* only its ratio to the others counts */
	TdSpread spread;
	double mean; /* over the median; worked out when the curve is finished */
} TdDriveKnot;

/*
 * For quick bounds, lines are put in bands by the leading bits of their square: 16 bands to each
 * doubling of length, from 4 m to 1,024 km. The first and last bands take all the rest.
 */
#define TD_LINE_BANDS (18 * 16)
#define TD_BAND_SHIFT 49
#define TD_FIRST_BAND ((1023 - 16) << 3)

typedef struct TdLineBand
{
	double least_mean_time; /* of any line in this band or a later one */
	double least_inverse;	/* of the median time of any line in this band */
} TdLineBand;

/* Linear between knots. Without any, time is proportional to distance and has no spread. */
typedef struct TdDriveCurve
{
	TD_LIST(TdDriveKnot) knots;
	bool has_spread;
	double least_mean;
	TdLineBand bands[TD_LINE_BANDS];
	uint16_t band_knots[TD_LINE_BANDS]; /* the last knot before each band, or the first */
} TdDriveCurve;

extern void td_drive_curve_finish(TdDriveCurve *curve);
extern TdDriveKnot td_drive_curve_at(const TdDriveCurve *curve, double km);
extern double td_longest_line(const TdDriveCurve *curve, double mean_time);

static inline int
td_band_of(double square_km)
{
	int64_t bits;

	memcpy(&bits, &square_km, sizeof(bits));

	int band = (int) (bits >> TD_BAND_SHIFT) - TD_FIRST_BAND;

	return TD_MAX(0, TD_MIN(band, TD_LINE_BANDS - 1));
}

static inline double
td_least_mean_time(const TdDriveCurve *curve, double square_km)
{
	return curve->bands[td_band_of(square_km)].least_mean_time;
}

#endif
