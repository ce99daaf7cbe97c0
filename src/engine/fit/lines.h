/* The straight line that each pair's time stands for. */
#ifndef TD_LINES_H
#define TD_LINES_H

#include "engine/fit/growth.h"
#include "engine/fit/map.h"

typedef struct TdLines
{
	const TdMap *map;
	TdGrowth growth; /* from the trips' points or, if that is not learnt, from their zones */
	double *of_seen_pairs;
} TdLines;

#define TD_UNSEEN_PAIR (-1)

extern TdLines td_measure_lines(const TdEnv *env, const TdSample *sample, const TdMap *map);
extern double td_pair_line(const TdLines *lines, int origin, int destination, int seen_pair);
extern double td_line_factor(const TdGrowth *growth, const TdRecord *trip, double pair_line_km);

#endif
