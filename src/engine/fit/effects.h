/*
 * The logarithm of a trip's duration as a sum of effects: of its length, its zones, the areas
 * around them, and the time of the week. Each is shrunk toward zero, so a pair with few trips or
 * none takes its time from its neighbours and from its reverse.
 */
#ifndef TD_EFFECTS_H
#define TD_EFFECTS_H

#include "engine/fit/lines.h"

/* The effects that differ between pairs and over time are linear between hours, on two kinds of
 * day. */
#define TD_SHAPE_POINTS 48

typedef struct TdEffects TdEffects;

/* How a pair's logarithm of time departs from the whole city's, through the week. */
typedef struct TdShape
{
	float at[TD_SHAPE_POINTS];
} TdShape;

extern TdEffects *td_fit_effects(const TdEnv *env, const TdSample *sample, const TdLines *lines);
extern double td_pair_effect(const TdEffects *effects, int origin, int destination, int seen_pair,
							 TdShape *shape);
extern double td_time_effect(const TdEffects *effects, const TdShape *shape, int minute_of_week);
extern TdShape td_shape_shares(const TdSample *sample);

#endif
