/*
 * Travel times in the hours of the day that records do not reach. A fit would carry the last trend
 * into them, and the more steeply as only slow rides are still under way when the records end.
 */
#ifndef TD_UNSEEN_HOURS_H
#define TD_UNSEEN_HOURS_H

#include "engine/fit/sample.h"

/* What a minute of the week adds to the logarithm of a ride's time, as fitted. */
typedef double (*TdTimeEffect)(const void *fit, int minute_of_week);

typedef struct TdUnseenHours
{
	int starts[TD_DAY_MINUTES]; /* rides that began in each minute of the day */
	double level;				/* the mean of the rides' fitted effect, less the usual one */
	bool is_known;				/* if not, the fit stands at all hours */
} TdUnseenHours;

extern void td_find_unseen_hours(TdUnseenHours *unseen, const TdSample *sample, double noise,
								 TdTimeEffect effect, const void *fit);
extern double td_effect_at_any_hour(const TdUnseenHours *unseen, TdTimeEffect effect,
									const void *fit, int minute_of_week);

#endif
