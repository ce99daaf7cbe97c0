/* Travel times from trip records, as distances and a few speed profiles. */
#ifndef TD_TRAVEL_FIT_H
#define TD_TRAVEL_FIT_H

#include "engine/base/curve.h"
#include "engine/fit/sample.h"

#define TD_MAX_FITTED_PROFILES 48

typedef struct TdFittedPair
{
	int metres;
	int profile; /* -1: the zones are not connected */
} TdFittedPair;

typedef struct TdFittedTravel
{
	TdFittedPair *pairs; /* at origin x zone count + destination */
	TdCurveRows speeds[TD_MAX_FITTED_PROFILES];
	int profile_count;
} TdFittedTravel;

extern TdFittedTravel td_fit_travel(const TdEnv *env, const TdZones *zones, const TdSample *sample);

#endif
