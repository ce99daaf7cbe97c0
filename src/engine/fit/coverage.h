/* Which days the records cover: a day without trips may be a quiet one, or a gap in the file. */
#ifndef TD_COVERAGE_H
#define TD_COVERAGE_H

#include "engine/fit/records.h"

typedef struct TdCoverage
{
	int days;
	double hours[7][24]; /* for how long each hour of the week was watched */
} TdCoverage;

extern TdCoverage td_find_coverage(TdRecords *records);

#endif
