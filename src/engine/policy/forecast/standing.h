/*
 * What it is worth to bring a taxi back to work. Sending only the nearest taxi keeps reusing those
 * in the centre, and leaves the others to stand where nobody calls. So a taxi is favoured by how
 * long it would otherwise stand, times what a minute of one more taxi saves the riders.
 */
#ifndef TD_STANDING_H
#define TD_STANDING_H

#include "engine/policy/forecast/prices.h"

extern float *td_standing_charges(const TdEnv *env, TdModel *model, const TdPrices *prices);

/*
 * Minutes of wait for each minute until a busy taxi is free, and once for being busy at all. Its
 * time is uncertain, and a free taxi that is passed over for it stands idle meanwhile.
 */
#define TD_BUSY_SHARE 0.4
#define TD_BUSY_MINUTES 1.0

static inline double
td_busy_charge(double minutes_until_free)
{
	return minutes_until_free > 0 ? TD_BUSY_SHARE * minutes_until_free + TD_BUSY_MINUTES : 0;
}

#endif
