/* How well fitted travel times predict trips that they were not fitted to. */
#ifndef TD_HOLDOUT_H
#define TD_HOLDOUT_H

#include "engine/fit/travel_fit.h"

typedef struct TdHoldout
{
	int trips;
	double mean_error_minutes; /* NaN without trips */
	double stray;			   /* the mean size of the errors' logarithms */
} TdHoldout;

extern TdHoldout td_try_on_holdout(const TdRecords *records);
extern double td_widening(const TdRecords *records, const TdHoldout *holdout,
						  const TdFittedTravel *fitted);

#endif
