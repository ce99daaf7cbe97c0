/* How well fitted travel times predict trips that they were not fitted to. */
#ifndef TD_HOLDOUT_H
#define TD_HOLDOUT_H

#include "engine/fit/records.h"

typedef struct TdHoldout
{
	int trips;
	double mean_error_minutes; /* NaN without trips */
} TdHoldout;

extern TdHoldout td_try_on_holdout(const TdRecords *records);

#endif
