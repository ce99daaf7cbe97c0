/* How far a drive is by road. Only measures use it: no decision does. */
#ifndef TD_ROAD_KM_H
#define TD_ROAD_KM_H

#include "engine/city/model.h"

extern void td_prepare_road_km(TdModel *model);
extern double td_road_km(const TdModel *model, const TdPlace *from, const TdPlace *to,
						 bool is_paid);

#endif
