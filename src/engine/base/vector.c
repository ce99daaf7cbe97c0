#include "engine/base/kernel.h"
#include "engine/base/vector.h"

#include <math.h>
#include <string.h>

#ifdef TD_HAS_AVX2_PATH
#include <immintrin.h>
#endif

/* Keeps a bound below the true value whatever single precision rounds away. */
#define SHRINK 0.99999F

/* An integer that sorts about as the bound does, with the zone in its last bits. */
TD_KERNEL int32_t
key_of(float bound, int zone)
{
	int32_t bits;

	memcpy(&bits, &bound, sizeof(bits));
	return ((bits < 0 ? bits ^ INT32_MAX : bits) & ~TD_ZONE_BITS) | zone;
}

TD_KERNEL float
along(const TdBoundTerms *terms, const TdBoundLine *line, float busy, int zone)
{
	return (1 - line->relief) * SHRINK * busy +
		   line->relief * SHRINK * TD_MIN(busy, terms->relief_after) +
		   line->pace * terms->free_flow[zone] - line->weight * line->bias[zone];
}

TD_KERNEL int
bound(const TdBoundTerms *given, const double *restrict first_ready_at, float *restrict bounds,
	  int count)
{
	const TdBoundTerms terms = *given;
	const double now = (double) terms.now;
	int32_t lowest = INT32_MAX;

	if (terms.near.bias == NULL)
	{
		for (int zone = 0; zone < count; zone++)
		{
			float busy = (float) (first_ready_at[zone] - now);

			bounds[zone] = SHRINK * TD_MAX(busy, 0) + terms.near.pace * terms.free_flow[zone];
			lowest = TD_MIN(lowest, key_of(bounds[zone], zone));
		}
		return lowest & TD_ZONE_BITS;
	}
	for (int zone = 0; zone < count; zone++)
	{
		float busy = (float) (first_ready_at[zone] - now);

		/* Later taxis of the zone may be far even if its first is near. */
		float if_near = along(&terms, &terms.near, TD_MAX(busy, 0), zone);
		float if_far = along(&terms, &terms.far, TD_MAX(busy, terms.near_for), zone);

		bounds[zone] = TD_MIN(if_near, if_far);
		lowest = TD_MIN(lowest, key_of(bounds[zone], zone));
	}
	return lowest & TD_ZONE_BITS;
}

TD_KERNEL int
within(const float *bounds, int from, int count, float cutoff, int *zones)
{
	int found = 0;

	for (int zone = from; zone < count; zone++)
	{
		if (bounds[zone] <= cutoff)
			zones[found++] = zone;
	}
	return found;
}

/* The steps of duration_covering in curve.c, without its branches. */
TD_KERNEL void
drive(const TdCourse *given, const double *restrict km, double *restrict times, int count)
{
	const TdCourse course = *given;

	for (int i = 0; i < count; i++)
	{
		double target = course.start_area + km[i] * TD_HOUR;
		TdCoursePart part = course.parts[0];

		for (int k = 1; k < TD_COURSE_PARTS; k++)
		{
			bool is_later = target > course.parts[k].area;

			part.offset = is_later ? course.parts[k].offset : part.offset;
			part.value = is_later ? course.parts[k].value : part.value;
			part.slope = is_later ? course.parts[k].slope : part.slope;
			part.area = is_later ? course.parts[k].area : part.area;
		}

		double rest = target - part.area;
		double square = part.value * part.value + 2 * part.slope * rest;
		double time = part.offset + 2 * rest / (part.value + sqrt(TD_MAX(square, 0)));
		double half_up = TD_MAX(time, 0) + 0.5;
		double nearest = (half_up + 0x1p52) - 0x1p52;

		times[i] = km[i] > 0 ? nearest - (nearest > half_up ? 1.0 : 0.0) : 0;
	}
}

static int
bound_portably(const TdBoundTerms *terms, const double *first_ready_at, float *bounds, int count)
{
	return bound(terms, first_ready_at, bounds, count);
}

static int
within_portably(const float *bounds, int count, float cutoff, int *zones)
{
	return within(bounds, 0, count, cutoff, zones);
}

static void
drive_portably(const TdCourse *course, const double *km, double *times, int count)
{
	drive(course, km, times, count);
}

const TdKernels td_portable_kernels = {bound_portably, within_portably, drive_portably};

#ifdef TD_HAS_AVX2_PATH
TD_AVX2 int
bound_by_avx2(const TdBoundTerms *terms, const double *first_ready_at, float *bounds, int count)
{
	return bound(terms, first_ready_at, bounds, count);
}

TD_AVX2 int
within_by_avx2(const float *bounds, int count, float cutoff, int *zones)
{
	__m256 limit = _mm256_set1_ps(cutoff);
	int found = 0;
	int first = 0;

	for (; first + 64 <= count; first += 64)
	{
		uint64_t passed = 0;

		for (int i = 0; i < 64; i += 8)
			passed |= (uint64_t) _mm256_movemask_ps(
						  _mm256_cmp_ps(_mm256_loadu_ps(bounds + first + i), limit, _CMP_LE_OQ))
					  << i;
		for (; passed != 0; passed &= passed - 1)
			zones[found++] = first + __builtin_ctzll(passed);
	}
	return found + within(bounds, first, count, cutoff, zones + found);
}

TD_AVX2 void
drive_by_avx2(const TdCourse *course, const double *km, double *times, int count)
{
	drive(course, km, times, count);
}
#endif

const TdKernels *
td_kernels(void)
{
#ifdef TD_HAS_AVX2_PATH
	static const TdKernels avx2 = {bound_by_avx2, within_by_avx2, drive_by_avx2};

	if (__builtin_cpu_supports("avx2"))
		return &avx2;
#endif
	return &td_portable_kernels;
}
