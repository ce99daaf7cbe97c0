/* A cab that carries shared riders. It makes the stops of its tour, and logs its legs as it goes.
 */
#ifndef TD_TOURING_H
#define TD_TOURING_H

#include "engine/simulate/cab.h"

extern void td_begin_touring(TdStreet *street, TdCab *cab, TdTime now);
extern void td_tour_on(TdStreet *street, TdCab *cab, TdTime now);

#endif
