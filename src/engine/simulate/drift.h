/* Where drivers go untold, once they have stood for a while. */
#ifndef TD_DRIFT_H
#define TD_DRIFT_H

#include "engine/simulate/cab.h"

extern void td_check_idle_habit(const TdEnv *env, const TdModel *model);
extern void td_let_drivers_drift(TdStreet *street);

#endif
