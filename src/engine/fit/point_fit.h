/* The rides whose ends stand for the records' pattern within zones. */
#ifndef TD_POINT_FIT_H
#define TD_POINT_FIT_H

#include "engine/city/demand_points.h"
#include "engine/fit/records.h"

/* None if too few records have points. */
extern TdPointRides td_fit_points(const TdRecords *records);

#endif
