/*
 * Drawing possible futures from the demand tables, for plays.h. Times are minutes from now.
 */
#ifndef TD_FUTURES_H
#define TD_FUTURES_H

#include "engine/base/random.h"
#include "engine/fleet/fleet.h"
#include "engine/policy/forecast/forecast.h"

/* Calls in a future at most, so that one fits in the CPU's cache. */
#define TD_LONGEST_FUTURE 256

typedef struct TdCab
{
	float free_in;
	int zone;
} TdCab;

typedef struct TdCall
{
	float at;
	float weight; /* later calls are less certain, and count less */
	TdRide ride;
} TdCall;

typedef struct TdFuture
{
	int call_count;
	TdCall calls[TD_LONGEST_FUTURE];
} TdFuture;

/* A cab in each of the plays that run side by side. */
typedef struct TdCabLanes
{
	float free_in[TD_LANES];
	int zone[TD_LANES];
} TdCabLanes;

typedef struct TdFutures
{
	const TdKernels *kernels;
	TdModel *model;
	TdTime now;
	TdRandom random;
	int length;		/* calls in a future, at most */
	float patience; /* the quick rule counts a minute's wait for a busy taxi as this much driving */

	int cab_count;
	int *cab_of; /* each taxi */
	TdCab *cabs;
	TdCabLanes *playing;
	float *shift_ends;

	/* A Poisson process is one of unit rate on a warped clock: `steps` calls are expected by then.
	 */
	int steps;
	float step_at[2 * TD_LONGEST_FUTURE + 1];
	const TdOutlook *outlooks[2 * TD_LONGEST_FUTURE];
	TdPaces paces;
} TdFutures;

extern TdFutures *td_futures_open(const TdEnv *env, TdModel *model, const TdFleet *fleet,
								  TdTime now);
extern void td_futures_close(const TdEnv *env, TdFutures *futures);
extern void td_draw_future(TdFutures *futures, TdFuture *future);
extern float td_minutes_until(const TdFutures *futures, TdTime at);

#endif
