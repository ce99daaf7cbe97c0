/* The trips that travel times are learnt from, and the pairs of zones that they show. */
#ifndef TD_SAMPLE_H
#define TD_SAMPLE_H

#include "engine/fit/records.h"

typedef struct TdSeenPair
{
	int origin;
	int destination;
	int first; /* of its trips in the sample */
	int count;
	double minutes; /* medians */
	double km;		/* 0: unknown */
} TdSeenPair;

typedef struct TdSample
{
	TD_LIST(TdRecord) trips;
	TD_LIST(TdSeenPair) pairs;
} TdSample;

extern TdSample td_draw_sample(const TdRecords *records, bool hold_out);
extern bool td_is_held_out(int record);
extern double td_median(double *values, int count);

#endif
