/* The pairs of zones that calls ask for, and for which the scenario has no travel time. */
#ifndef TD_PG_FIT_GAPS_H
#define TD_PG_FIT_GAPS_H

#include "engine/fit/records.h"

typedef struct TdGaps
{
	int pairs_called; /* with a time or without */
	int pairs;
	int calls;
	const TdRecord *busiest; /* a call of the pair that has the most */
} TdGaps;

extern TdGaps td_find_gaps(Datum scenario, const TdRecords *calls);
extern void td_warn_of_gaps(const TdGaps *gaps, const TdRecords *calls);

#endif
