/* The loops that run over all zones, for this CPU: see kernel.h. */
#ifndef TD_VECTOR_H
#define TD_VECTOR_H

#include "engine/base/curve.h"
#include "engine/base/lanes.h"

/*
 * With `busy` the time until a taxi is ready, and `late` how much of it lies beyond `relief_after`:
 *
 *     busy + pace x free_flow - relief x late - weight x bias
 */
typedef struct TdBoundLine
{
	float pace;
	float relief; /* at most 1, so that a zone's first taxi has its lowest bound */
	float weight;
	const float *bias;
} TdBoundLine;

/* Bounds are single precision and only ever rule taxis out, so they change no decision. */
typedef struct TdBoundTerms
{
	TdTime now;
	const float *free_flow;
	TdBoundLine near; /* without a bias, only its pace is used, for all taxis */
	TdBoundLine far;  /* for those that are busy for longer than `near_for` */
	float near_for;
	float relief_after;
} TdBoundTerms;

/* The bits of a sort key that hold a zone's number. */
#define TD_ZONE_BITS 0x1fff

typedef struct TdKernels
{
	/* Returns a zone whose bound is about the lowest. */
	int (*bound)(const TdBoundTerms *terms, const double *first_ready_at, float *bounds, int count);

	/* Lists the zones whose bound does not exceed the cutoff, and returns how many there are. */
	int (*within)(const float *bounds, int count, float cutoff, int *zones);

	/* The microseconds that td_curve_advance gives for each distance. */
	void (*drive)(const TdCourse *course, const double *km, double *times, int count);
} TdKernels;

extern const TdKernels td_portable_kernels;
extern const TdKernels *td_kernels(void);

/* For kernels that are not in the table. */
static inline bool
td_uses_avx2(const TdKernels *kernels)
{
	return kernels != &td_portable_kernels;
}

#endif
