#include "engine/maths.h"

#include <math.h>

#define LN_2 0.6931471805599453

/* The natural logarithm of a positive number, by the series of atanh. */
double
td_log(double x)
{
	int exponent;
	double mantissa = frexp(x, &exponent);

	if (mantissa < 0.7071067811865476)
	{
		mantissa *= 2;
		exponent--;
	}

	double z = (mantissa - 1) / (mantissa + 1);
	double z2 = z * z;
	double z4 = z2 * z2;
	double even = 1 + z4 * (1.0 / 5 + z4 * (1.0 / 9 + z4 * (1.0 / 13 + z4 * (1.0 / 17))));
	double odd = 1.0 / 3 + z4 * (1.0 / 7 + z4 * (1.0 / 11 + z4 * (1.0 / 15 + z4 * (1.0 / 19))));

	return exponent * LN_2 + 2 * z * (even + z2 * odd);
}

double
td_exp(double x)
{
	double twos = floor(fmax(-1000, fmin(1000, x / LN_2)) + 0.5);
	double rest = fmax(-1, fmin(1, x - twos * LN_2));
	double sum = 1;

	for (int n = 14; n > 0; n--)
		sum = 1 + sum * rest / n;
	return ldexp(sum, (int) twos);
}

/* For angles of at most 270 degrees either way, by Taylor's series. */
double
td_sin_degrees(double degrees)
{
	double folded = fabs(degrees) <= 90 ? degrees : copysign(180, degrees) - degrees;
	double x = folded * (3.141592653589793 / 180);
	double sum = 1;

	for (int n = 21; n > 1; n -= 2)
		sum = 1 - sum * x * x / (n * (n - 1));
	return x * sum;
}
