/*
 * A robust regression of the logarithm of time on that of the line. Each pair of zones has a level
 * of its own, so that a motorway to the airport does not bend the curve for every long drive.
 */
#include "engine/fit/growth.h"

#include <math.h>

#include "engine/base/maths.h"

#define KNOTS TD_GROWTH_KNOTS
#define FIRST_KM 0.025
#define KNOT_STEP 0.34657359027997264 /* in the logarithm */

#define LEAST_TRIPS 30

/* Records of shorter drives are often left out, so those that remain are the slow ones. */
#define LEAST_TRUSTED_KM 0.19
#define LEAST_TRUSTED_SECONDS 90

/* Trips that a knot needs for its median to count. */
#define LEAST_KNOT_TRIPS 5

/* A ride that ends this near its start or in its zone, and takes this many times as long as usual,
 * went round. */
#define ROUND_TRIP_KM 1.2
#define ROUND_TRIP_FACTOR 2.5

/* The power of distance that time grows with: as assumed, and its bounds below the records. */
#define USUAL_POWER 0.75
#define LEAST_SHORT_POWER 0.5
#define MOST_SHORT_POWER 1.0
#define LEAST_POWER 0.2
#define USUAL_SECONDS_A_KM 240

/* What these beliefs weigh, in trips: that a pair is like the rest, the curve straight, its power
 * usual. */
#define PAIR_STIFFNESS 4.0
#define BEND_STIFFNESS 60.0
#define POWER_STIFFNESS 1.0

/* A greater residual counts by its sign. */
#define HUBER_LIMIT 0.1
#define ROUNDS 8

typedef struct Regression
{
	const TdEnv *env;
	const TdSample *sample;
	const TdGrowth *growth;
	double least_km;  /* of the trips that count */
	double at[KNOTS]; /* the logarithm of seconds */
	double *levels;	  /* of each seen pair, over the curve */
} Regression;

/* Normal equations, with their right-hand side in the last column. */
typedef double Equations[KNOTS][KNOTS + 1];

static double
knot_km(int knot)
{
	return round(1000 * FIRST_KM * td_exp(knot * KNOT_STEP)) / 1000;
}

static double
position_of(double km)
{
	return fmin(td_log(fmax(km, FIRST_KM) / FIRST_KM) / KNOT_STEP, KNOTS - 1.001);
}

int
td_nearest_knot(double km)
{
	return (int) (position_of(km) + 0.5);
}

/* The inverse of td_seconds_for. */
double
td_km_taking(const TdGrowth *growth, double seconds)
{
	const TdDriveKnot *knot = growth->curve.knots.items;
	const TdDriveKnot *last = knot + growth->curve.knots.count - 1;

	while (knot < last && knot[1].time <= seconds)
		knot++;
	if (knot == last || seconds < knot->time)
		return knot->km * seconds / knot->time;
	return knot->km +
		   (knot[1].km - knot->km) * (seconds - knot->time) / (knot[1].time - knot->time);
}

/* No straight drive is usually slower than a longer one, however many round trips are beside it.
 * Returns the first knot whose trips can be trusted. */
static int
find_usual_seconds(const TdEnv *env, const TdSample *sample, double *usual)
{
	TD_LIST(double) times[KNOTS] = {0};
	double least = INFINITY;
	int first = KNOTS - 2;

	for (int i = 0; i < sample->trips.count; i++)
	{
		const TdRecord *trip = &sample->trips.items[i];
		int knot = td_nearest_knot(trip->line_km);

		if (trip->line_km > 0)
			*TD_APPEND(env, times[knot]) = trip->seconds;
	}
	for (int knot = KNOTS - 1; knot >= 0; knot--)
	{
		env->stop_if_asked();
		if (times[knot].count >= LEAST_KNOT_TRIPS)
			least = fmin(least, td_median(times[knot].items, times[knot].count));
		if (times[knot].count >= LEAST_KNOT_TRIPS && knot_km(knot) >= LEAST_TRUSTED_KM &&
			least >= LEAST_TRUSTED_SECONDS)
			first = TD_MIN(first, knot);
		usual[knot] = least;
		td_free(env, times[knot].items);
	}
	return first;
}

bool
td_is_round_trip(const TdGrowth *growth, const TdRecord *trip)
{
	return growth->is_learnt && trip->line_km > 0 &&
		   (trip->line_km < ROUND_TRIP_KM || trip->origin == trip->destination) &&
		   trip->seconds >
			   ROUND_TRIP_FACTOR * growth->usual_seconds[td_nearest_knot(trip->line_km)];
}

static bool
counts(const Regression *regression, const TdRecord *trip)
{
	return trip->line_km >= regression->least_km && !td_is_round_trip(regression->growth, trip);
}

/* Adds a pair's trips with its level eliminated, and moves that level for the next round's weights.
 */
static void
add_pair(Regression *regression, int pair, Equations equations)
{
	const TdSeenPair *seen = &regression->sample->pairs.items[pair];
	double sums[KNOTS + 1] = {0};
	double mass = PAIR_STIFFNESS;
	double pull = 0;

	for (int i = seen->first; i < seen->first + seen->count; i++)
	{
		const TdRecord *trip = &regression->sample->trips.items[i];

		if (!counts(regression, trip))
			continue;

		double position = position_of(trip->line_km);
		int knot = (int) position;
		double shares[2] = {knot + 1 - position, position - knot};
		double value = td_log(trip->seconds);
		double residual =
			value - shares[0] * regression->at[knot] - shares[1] * regression->at[knot + 1];
		double weight =
			2 * HUBER_LIMIT / fmax(HUBER_LIMIT, fabs(residual - regression->levels[pair]));

		for (int k = 0; k < 2; k++)
		{
			equations[knot + k][knot] += weight * shares[k] * shares[0];
			equations[knot + k][knot + 1] += weight * shares[k] * shares[1];
			equations[knot + k][KNOTS] += weight * shares[k] * value;
			sums[knot + k] += weight * shares[k];
		}
		sums[KNOTS] += weight * value;
		mass += weight;
		pull += weight * residual;
	}
	for (int row = 0; row < KNOTS; row++)
	{
		for (int column = 0; column <= KNOTS && sums[row] > 0; column++)
			equations[row][column] -= sums[row] * sums[column] / mass;
	}
	regression->levels[pair] = pull / mass;
}

/* That a sum of `count` knots from `first`, with these factors, is `value`. */
static void
add_belief(Equations equations, int first, const double *factors, int count, double value,
		   double stiffness)
{
	for (int row = 0; row < count; row++)
	{
		for (int column = 0; column < count; column++)
			equations[first + row][first + column] += stiffness * factors[row] * factors[column];
		equations[first + row][KNOTS] += stiffness * factors[row] * value;
	}
}

/* Gauss and Jordan. The matrix is positive definite, so it needs no pivoting. */
static void
solve(Equations equations, double *solution)
{
	for (int pivot = 0; pivot < KNOTS; pivot++)
	{
		for (int row = 0; row < KNOTS; row++)
		{
			double factor = equations[row][pivot] / equations[pivot][pivot];

			for (int column = pivot; column <= KNOTS && row != pivot; column++)
				equations[row][column] -= factor * equations[pivot][column];
		}
	}
	for (int row = 0; row < KNOTS; row++)
		solution[row] = equations[row][KNOTS] / equations[row][row];
}

static void
regress(Regression *regression)
{
	regression->levels = TD_NEW(regression->env, double, regression->sample->pairs.count);
	for (int round = 0; round < ROUNDS; round++)
	{
		Equations equations = {0};

		for (int pair = 0; pair < regression->sample->pairs.count; pair++)
		{
			regression->env->stop_if_asked();
			add_pair(regression, pair, equations);
		}
		for (int knot = 0; knot + 1 < KNOTS; knot++)
			add_belief(equations, knot, (double[]){-1, 1}, 2, USUAL_POWER * KNOT_STEP,
					   POWER_STIFFNESS);
		for (int knot = 0; knot + 2 < KNOTS; knot++)
			add_belief(equations, knot, (double[]){1, -2, 1}, 3, 0, BEND_STIFFNESS);
		solve(equations, regression->at);
	}
	td_free(regression->env, regression->levels);
}

/* Below the trips that count, the curve goes on as it began, but falls at least as a root does. */
static void
extend_down(double *at, int first)
{
	double step = fmax(LEAST_SHORT_POWER * KNOT_STEP,
					   fmin(MOST_SHORT_POWER * KNOT_STEP, at[first + 1] - at[first]));

	for (int knot = first - 1; knot >= 0; knot--)
		at[knot] = at[knot + 1] - step;
	for (int knot = first + 1; knot < KNOTS; knot++)
		at[knot] = fmax(at[knot], at[knot - 1] + LEAST_POWER * KNOT_STEP);
}

static double
scatter_of(const Regression *regression)
{
	const TdSample *sample = regression->sample;
	int stride = sample->trips.count / 20000 + 1;
	double *sizes = TD_NEW(regression->env, double, sample->trips.count / stride + 1);
	int count = 0;

	for (int i = 0; i < sample->trips.count; i += stride)
	{
		const TdRecord *trip = &sample->trips.items[i];

		if (counts(regression, trip))
			sizes[count++] =
				fabs(td_log(trip->seconds / td_seconds_for(regression->growth, trip->line_km)));
	}

	double scatter = 1.4826 * td_median(sizes, count);

	td_free(regression->env, sizes);
	return scatter;
}

static bool
has_enough_trips(const Regression *regression)
{
	int count = 0;

	for (int i = 0; i < regression->sample->trips.count && count < LEAST_TRIPS; i++)
		count += counts(regression, &regression->sample->trips.items[i]);
	return count == LEAST_TRIPS;
}

TdGrowth
td_fit_growth(const TdEnv *env, const TdSample *sample)
{
	TdGrowth growth = {.is_learnt = true};
	Regression regression = {env, sample, &growth};
	int first = find_usual_seconds(env, sample, growth.usual_seconds);

	for (int knot = 0; knot < KNOTS; knot++)
		regression.at[knot] = td_log(USUAL_SECONDS_A_KM) + USUAL_POWER * td_log(knot_km(knot));
	regression.least_km = fmax(LEAST_TRUSTED_KM, knot_km(first) * td_exp(-KNOT_STEP / 2));
	growth.is_learnt = has_enough_trips(&regression);
	if (growth.is_learnt)
	{
		regress(&regression);
		extend_down(regression.at, first);
	}
	for (int knot = 0; knot < KNOTS; knot++)
	{
		/* In tenths of a second, and within what the table holds. */
		double seconds = round(10 * fmin(td_exp(regression.at[knot]), 500000)) / 10;

		*TD_APPEND(env, growth.curve.knots) =
			(TdDriveKnot){knot_km(knot), fmax(seconds, 1 + knot), {1, 1}, 1};
	}
	growth.scatter = scatter_of(&regression);
	return growth;
}
