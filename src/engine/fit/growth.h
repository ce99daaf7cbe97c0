/* How a drive's median time grows with the straight line between its points. */
#ifndef TD_GROWTH_H
#define TD_GROWTH_H

#include "engine/city/drive_curve.h"
#include "engine/fit/sample.h"

/* Each knot is the root of two times as far as the one before, from 25 metres to 400 km. */
#define TD_GROWTH_KNOTS 29

typedef struct TdGrowth
{
	bool is_learnt;		/* false: too few trips have points, and the curve is an assumed one */
	TdDriveCurve curve; /* in seconds, and without a spread */
	double usual_seconds[TD_GROWTH_KNOTS]; /* a rough bound from above, to tell round trips by */
	double
		scatter; /* the standard deviation of the core of the trips' logarithms around the curve */
} TdGrowth;

extern TdGrowth td_fit_growth(const TdEnv *env, const TdSample *sample);
extern bool td_is_round_trip(const TdGrowth *growth, const TdRecord *trip);
extern int td_nearest_knot(double km);
extern double td_km_taking(const TdGrowth *growth, double seconds);

static inline double
td_seconds_for(const TdGrowth *growth, double km)
{
	return td_drive_curve_at(&growth->curve, km).time;
}

#endif
