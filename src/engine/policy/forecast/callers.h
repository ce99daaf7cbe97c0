/* The origins of a slice of the demand with the zones around each, laid out for vector code. */
#ifndef TD_CALLERS_H
#define TD_CALLERS_H

#include "engine/base/vector.h"
#include "engine/policy/forecast/forecast.h"

/* The nth nearest zone to each origin of a group. Where there is none, it is TD_NO_MINUTES away. */
typedef struct TdCallerRing
{
	int zones[TD_LANES];
	float minutes[TD_LANES];
	float
		pulls[TD_LANES]; /* how likely a taxi there is to be sent, against one in the first ring */
} TdCallerRing;

#define TD_NO_MINUTES 1e9F

/* Rings whose taxis compete for a call. Further ones change no share. */
#define TD_RIVAL_RINGS 30

typedef struct TdCallerGroup
{
	float shares[TD_LANES]; /* of the requests */
	TdCallerRing *rings;
	int near_rings; /* that are only a few minutes from some origin */
} TdCallerGroup;

typedef struct TdCallers
{
	const TdSlice *slice;
	TdCallerGroup *groups; /* the busiest origins first, so that a group's are alike */
	int group_count;
	int ring_count; /* of each group */
} TdCallers;

/* Visits to zones that one pass over all origins may make, which bounds a request's work. */
#define TD_MOST_VISITS 8192

/* Rings that a pass may visit for each origin, however many origins share the visits. */
#define TD_LEAST_DEPTH 8

extern const TdCallers *td_callers(TdModel *model, const TdSlice *slice);

#endif
