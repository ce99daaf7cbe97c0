/* Seeded random numbers that are the same on every CPU and C library. */
#ifndef TD_RANDOM_H
#define TD_RANDOM_H

#include "engine/base/env.h"

typedef struct TdRandom
{
	uint64_t state;
} TdRandom;

/* SplitMix64's finaliser: a bijection in which every input bit moves every output bit. */
static inline uint64_t
td_mix(uint64_t bits)
{
	bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
	bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
	return bits ^ (bits >> 31);
}

#define TD_RANDOM_STEP UINT64_C(0x9e3779b97f4a7c15)

static inline uint64_t
td_random_bits(TdRandom *random)
{
	random->state += TD_RANDOM_STEP;
	return td_mix(random->state);
}

/* Strictly between 0 and 1. */
static inline double
td_random_uniform(TdRandom *random)
{
	return ((double) (td_random_bits(random) >> 12) + 0.5) * 0x1p-52;
}

/* What td_random_uniform will give after so many other draws. */
static inline double
td_random_peek(TdRandom random, unsigned skipped)
{
	random.state += skipped * TD_RANDOM_STEP;
	return td_random_uniform(&random);
}

#endif
