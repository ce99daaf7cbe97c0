/*
 * Drawing possible futures from the demand tables, and playing them with a quick rule and rough
 * times. Times are minutes from now.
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

typedef struct TdFutures
{
	TdModel *model;
	TdTime now;
	TdRandom random;
	int length;		/* calls in a future, at most */
	float patience; /* the quick rule counts a minute's wait for a busy taxi as this much driving */

	int cab_count;
	int *cab_of; /* each taxi */
	TdCab *cabs;
	TdCab *playing;
	float *shift_ends;

	/* A Poisson process is one of unit rate on a warped clock: `steps` calls are expected by then.
	 */
	int steps;
	float step_at[2 * TD_LONGEST_FUTURE + 1];
	const TdOutlook *outlooks[2 * TD_LONGEST_FUTURE];
	TdPaces paces;

	TdCall calls[TD_LONGEST_FUTURE]; /* of the future last drawn */
	int call_count;
} TdFutures;

extern TdFutures *td_futures_open(const TdEnv *env, TdModel *model, const TdFleet *fleet,
								  TdTime now);
extern void td_futures_close(const TdEnv *env, TdFutures *futures);
extern void td_draw_future(TdFutures *futures);
extern double td_play_future(TdFutures *futures, int taxi, int zone, TdTime free_at);

#endif
