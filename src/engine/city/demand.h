/* The paper's h(t) and p(i, j, t). */
#ifndef TD_DEMAND_H
#define TD_DEMAND_H

#include "engine/base/curve.h"

#define TD_MAX_DEMAND_ROWS 20000000

typedef struct TdDemandRow
{
	TdTime time_of_day;
	double weight; /* a probability, once the demand is built */
	int16_t origin;
	int16_t destination;
	TdDays days;
} TdDemandRow;

typedef TD_LIST(TdDemandRow) TdDemandRows;

/* The rows that share their days and time of day. */
typedef struct TdSlice
{
	const TdDemandRow *pairs; /* by origin, then destination; none has probability 0 */
	int pair_count;
	TdTime time_of_day;

	/* The marginal over origins, without its zeroes. */
	int *origins;
	double *origin_shares;
	int origin_count;

	/* Made on first use. */
	double *cumulative;
	int *guide; /* where to start searching `cumulative`, for each of pair_count equal steps */
	double *servable_shares; /* origin_shares, without the rides that have no route */
	struct TdMeanDrives *means;
	struct TdOutlook *outlook;
} TdSlice;

typedef struct TdDemand
{
	const TdEnv *env;
	TdClock *clock;
	TdCurve rate;
	TdSlice *slices;
	int slice_count;
	int first_slice[7]; /* of each day */
	int last_slice[7];
	int most_pairs; /* in any one slice */
	int most_origins;
} TdDemand;

extern void td_demand_add(const TdEnv *env, TdDemandRows *rows, TdDemandRow row);
extern void td_demand_build(const TdEnv *env, TdDemand *demand, TdClock *clock, TdCurveRows *rates,
							TdDemandRows *rows);
extern TdTime td_headway(const TdDemand *demand, TdTime at);
extern TdSlice *td_slice_at(const TdDemand *demand, TdTime at);
extern const TdDemandRow *td_pair_at_quantile(const TdDemand *demand, TdSlice *slice,
											  double quantile);

/* Starts to fetch what the next two draws will read, which a large slice keeps far from the CPU. */
static inline void
td_expect_quantiles(const TdSlice *slice, double next, double after_next)
{
	int pair = slice->guide[(int) (next * slice->pair_count)];

	__builtin_prefetch(&slice->guide[(int) (after_next * slice->pair_count)]);
	__builtin_prefetch(&slice->cumulative[pair]);
	__builtin_prefetch(&slice->pairs[pair]);
}

#endif
