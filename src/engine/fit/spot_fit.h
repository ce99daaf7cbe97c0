/* The effects of spots, from what the zones' times and the lines leave unexplained. */
#ifndef TD_SPOT_FIT_H
#define TD_SPOT_FIT_H

#include "engine/city/spots.h"
#include "engine/fit/sample.h"

/* `errors` has the logarithm of each trip's time over the fitted one, or NaN. It is used up. */
extern TdSpots td_fit_spots(const TdEnv *env, const TdSample *sample, float *errors);

#endif
