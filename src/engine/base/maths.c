#include "engine/base/maths.h"

#include <math.h>
#include <stdint.h>

#define LN_2 0.6931471805599453

typedef union Bits
{
	double value;
	uint64_t bits;
} Bits;

/* The natural logarithm of a positive number, by the series of atanh. */
double
td_log(double x)
{
	/* Taking the bits of the root of a half away leaves the mantissa between that and twice it. */
	uint64_t bits = (Bits){.value = x}.bits;
	int64_t exponent = (int64_t) (bits - UINT64_C(0x3fe6a09e667f3bcd)) >> 52;
	double mantissa = (Bits){.bits = bits - ((uint64_t) exponent << 52)}.value;
	double z = (mantissa - 1) / (mantissa + 1);
	double z2 = z * z;
	double z4 = z2 * z2;
	double even = 1 + z4 * (1.0 / 5 + z4 * (1.0 / 9 + z4 * (1.0 / 13 + z4 * (1.0 / 17))));
	double odd = 1.0 / 3 + z4 * (1.0 / 7 + z4 * (1.0 / 11 + z4 * (1.0 / 15 + z4 * (1.0 / 19))));

	return (double) exponent * LN_2 + 2 * z * (even + z2 * odd);
}

/* To nine digits. */
double
td_exp(double x)
{
	double bounded = x < -700 ? -700 : x > 700 ? 700 : x;
	int64_t twos = (int64_t) (bounded / LN_2 + 1023.5);
	double r = bounded - (double) (twos - 1023) * LN_2;
	double r2 = r * r;
	double low = 1 + r + r2 * (1.0 / 2 + r * (1.0 / 6));
	double high =
		1.0 / 24 + r * (1.0 / 120) + r2 * (1.0 / 720 + r * (1.0 / 5040) + r2 * (1.0 / 40320));

	return (low + r2 * r2 * high) * (Bits){.bits = (uint64_t) twos << 52}.value;
}

/* For angles of at most 270 degrees either way, by Taylor's series. */
double
td_sin_degrees(double degrees)
{
	double folded = fabs(degrees) <= 90 ? degrees : copysign(180, degrees) - degrees;
	double x = folded * (3.141592653589793 / 180);
	double sum = 1;

	/* Unrolled, it has no divisions left. */
#pragma GCC unroll 10
	for (int n = 21; n > 1; n -= 2)
		sum = 1 - sum * (x * x * (1.0 / (n * (n - 1))));
	return x * sum;
}
