/* Travel times from trip records, as distances and a few speed profiles. */
#ifndef TD_TRAVEL_FIT_H
#define TD_TRAVEL_FIT_H

#include "engine/base/curve.h"
#include "engine/city/spots.h"
#include "engine/fit/growth.h"

#define TD_MAX_FITTED_PROFILES 48

typedef struct TdFittedPair
{
	int metres;
	int profile;   /* -1: the zones are not connected */
	float line_km; /* that its time stands for */
} TdFittedPair;

typedef struct TdFittedTravel
{
	int zone_count;
	TdFittedPair *pairs; /* at origin x zone count + destination */
	TdCurveRows speeds[TD_MAX_FITTED_PROFILES];
	TdCurve *curves; /* of the speeds */
	int profile_count;
	TdGrowth growth;
	TdSpots spots;
} TdFittedTravel;

extern TdFittedTravel td_fit_travel(const TdEnv *env, const TdZones *zones, const TdSample *sample);
extern double td_fitted_seconds(const TdFittedTravel *fitted, const TdRecord *trip, double factor);
extern double td_log_error(const TdFittedTravel *fitted, const TdRecord *trip);

static inline TdFittedPair *
td_fitted_pair(const TdFittedTravel *fitted, int origin, int destination)
{
	return &fitted->pairs[origin * fitted->zone_count + destination];
}

#endif
