/* How the time of a drive, and its spread, change with the straight line that it covers. */
#ifndef TD_DRIVE_CURVE_H
#define TD_DRIVE_CURVE_H

#include "engine/city/spread.h"

#define TD_MAX_CURVE_KNOTS 1000

typedef struct TdDriveKnot
{
	double km;
	double time; /* only its ratio to the others counts */
	TdSpread spread;
	double mean; /* over the median; worked out when the curve is finished */
} TdDriveKnot;

/* Linear between knots. Without any, time is proportional to distance and has no spread. */
typedef struct TdDriveCurve
{
	TD_LIST(TdDriveKnot) knots;
	bool has_spread;
	double least_mean;
} TdDriveCurve;

extern void td_drive_curve_finish(TdDriveCurve *curve);
extern TdDriveKnot td_drive_curve_at(const TdDriveCurve *curve, double km);

#endif
