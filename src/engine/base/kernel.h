/*
 * For kernels. The Makefile compiles the files that include this so that their loops become vector
 * code. They use only operations that IEEE 754 rounds exactly, in a fixed order, so every CPU gives
 * the same bits.
 */
#ifndef TD_KERNEL_H
#define TD_KERNEL_H

#include "engine/base/env.h"
#include "engine/base/lanes.h"

/* Inlined into a portable function and into one for AVX2, and so compiled twice. */
#define TD_KERNEL static inline __attribute__((always_inline))

#if defined(__x86_64__) && defined(__GNUC__)
#define TD_HAS_AVX2_PATH
#define TD_AVX2 static __attribute__((target("avx2")))
#else
#define TD_AVX2 static
#endif

/* A loop over `lane`. Unrolled, it would no longer be vectorised. */
#define TD_EACH_LANE() _Pragma("GCC unroll 1") for (int lane = 0; lane < TD_LANES; lane++)

/* Before a loop whose arrays do not overlap. */
#ifdef __clang__
#define TD_ARRAYS_APART _Pragma("clang loop vectorize(assume_safety)")
#else
#define TD_ARRAYS_APART _Pragma("GCC ivdep")
#endif

typedef union TdFloatBits
{
	float value;
	int32_t bits;
} TdFloatBits;

#define TD_LN_2 0.69314718F

/* For a power of at most 80, to five digits. */
TD_KERNEL float
td_rough_exp(float x)
{
	float bounded = TD_MAX(x, -60);
	int32_t twos = (int32_t) (bounded * (1 / TD_LN_2) + 127.5F);
	float r = bounded - (float) (twos - 127) * TD_LN_2;
	float r2 = r * r;

	return (1 + r + r2 * (1.0F / 2 + r * (1.0F / 6) + r2 * (1.0F / 24 + r * (1.0F / 120)))) *
		   (TdFloatBits){.bits = twos << 23}.value;
}

/* Of a positive number, to five digits, in the way of td_log. */
TD_KERNEL float
td_rough_log(float x)
{
	int32_t bits = (TdFloatBits){.value = x}.bits;
	int32_t exponent = (bits - 0x3f3504f3) >> 23;
	float mantissa = (TdFloatBits){.bits = bits - exponent * (1 << 23)}.value;
	float z = (mantissa - 1) / (mantissa + 1);
	float z2 = z * z;

	return (float) exponent * TD_LN_2 + z * (2 + z2 * (2.0F / 3 + z2 * (2.0F / 5)));
}

#endif
