/* What a rider is told of a job that has had its first answer. */
#ifndef TD_QUOTE_H
#define TD_QUOTE_H

#include "engine/dispatch/dispatch.h"

typedef struct TdQuote
{
	TdTime pickup_at;  /* TD_NEVER if no taxi is in sight; the range counts only if one is */
	TdTime pickup_low; /* the 10% and 90% points */
	TdTime pickup_high;
	TdTime ride_time; /* from pickup to drop-off; TD_NEVER without a route */
	double ride_km;	  /* NaN if the model has neither distances nor centres */
	bool is_on_time;  /* for a booking */
} TdQuote;

extern TdQuote td_quote_job(const TdDispatcher *dispatcher, const TdJob *job);

#endif
