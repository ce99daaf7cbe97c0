/* Shifts for a fleet whose share at work follows the hour of the week. */
#ifndef TD_ROSTER_H
#define TD_ROSTER_H

#include "engine/city/model.h"
#include "engine/fleet/track.h"

extern TdTaxi td_rostered(const TdModel *model, const TdFleet *fleet, int taxi, TdTime at);
extern void td_sign_on(const TdModel *model, TdFleet *fleet, TdTime now, bool is_first);

#endif
