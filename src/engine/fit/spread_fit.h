/* How far the times of drives stray from the fitted ones, by the length of their lines. */
#ifndef TD_SPREAD_FIT_H
#define TD_SPREAD_FIT_H

#include "engine/fit/travel_fit.h"

extern void td_fit_spread(const TdEnv *env, const TdSample *sample, double widening,
						  TdFittedTravel *fitted);

#endif
