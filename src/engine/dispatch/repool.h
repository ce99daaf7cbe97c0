/* Improving the tours, by moving and swapping shared riders whom no taxi has yet set off for. */
#ifndef TD_REPOOL_H
#define TD_REPOOL_H

#include "engine/dispatch/pool_search.h"

extern void td_repool(TdTick *tick);
extern bool td_make_room_for(TdTick *tick, const TdSeeker *seeker);

#endif
