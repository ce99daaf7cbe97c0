#include "engine/fit/effects.h"

#include <math.h>

#include "engine/base/maths.h"
#include "engine/fit/unseen_hours.h"

/* Passes of backfitting over all effects; the time of a fit grows with them. */
#define PASSES 20
#define WEEK_MINUTES (7 * TD_DAY_MINUTES)

/* The small hours belong to the evening before. */
#define DAWN_MINUTE 240

/* The power of distance that time starts from: below 1, as long trips use fast roads. */
#define USUAL_SLOPE 0.8

/* Knots of the effect of length, half a unit of its logarithm apart: from metres to a region. */
#define LENGTH_KNOTS 16

/* Classes of length with a course of their own through the day, as long trips meet other jams. */
#define LENGTH_CLASSES 6

/* Beyond this many standard deviations a residual counts by its sign, so fits are near medians. */
#define HUBER_LIMIT 0.5

/* In the logarithm of time. Made-up records have none, which would turn shrinkage off. */
#define LEAST_NOISE 0.01

/*
 * Of the scatter around the curve of the lines. Few trips can be fitted closely, and to take the
 * small residuals for the noise would have them fitted closer still.
 */
#define LEAST_NOISE_SHARE 0.9

/* Where points are known, lines and spots explain much of what sets places apart. */
#define PLACE_SPREAD_WITH_POINTS 0.65

/* In a few weeks, what is usual on a day of the week cannot be told from what befell one date. */
#define FEW_DAYS 21
#define WEEKDAY_SPREAD_IN_FEW_DAYS 0.5

/* Next to nothing, so that a pair of nothing but round trips still has a mean. */
#define ROUND_TRIP_WEIGHT 1e-6F

/* What an effect depends on, apart from time. */
typedef enum Key
{
	BY_NOTHING,
	BY_SLOPE,
	BY_LENGTH,
	BY_LENGTH_CLASS,
	BY_WITHIN_ZONE,
	BY_ORIGIN,
	BY_DESTINATION,
	BY_EITHER_END,
	BY_BOTH_ENDS, /* in either direction */
	BY_DIRECTION,
	BY_SEEN_PAIR,
	BY_DATE,
} Key;

typedef struct Term
{
	Key key;
	int zones_an_area;
	double spread; /* the standard deviation expected of the effect */
	int knots;	   /* a day; 0 if it does not depend on time */
	int day_kinds; /* 1, 2 for weekday and weekend, or 7 */
} Term;

static const Term terms[] = {
	{BY_NOTHING, 0, 100},
	{BY_SLOPE, 0, 0.3},
	{BY_LENGTH, 0, 0.1},
	{BY_WITHIN_ZONE, 0, 0.3},
	{BY_EITHER_END, 16, 0.05},
	{BY_BOTH_ENDS, 32, 0.05},
	{BY_BOTH_ENDS, 16, 0.08},
	{BY_BOTH_ENDS, 8, 0.08},
	{BY_BOTH_ENDS, 4, 0.08},
	{BY_BOTH_ENDS, 2, 0.05},
	{BY_DIRECTION, 10, 0.02},
	{BY_EITHER_END, 1, 0.05},
	{BY_ORIGIN, 1, 0.03},
	{BY_DESTINATION, 1, 0.03},
	{BY_BOTH_ENDS, 1, 0.08},
	{BY_SEEN_PAIR, 0, 0.08},
	{BY_NOTHING, 0, 0.4, 8, 1},
	{BY_NOTHING, 0, 0.08, 24, 1},
	{BY_NOTHING, 0, 0.01, 48, 1},
	{BY_NOTHING, 0, 0.15, 8, 2},
	{BY_NOTHING, 0, 0.03, 24, 2},
	{BY_NOTHING, 0, 0.02, 8, 7},
	{BY_NOTHING, 0, 0.015, 24, 7},
	{BY_DATE, 0, 0.02},
	{BY_LENGTH_CLASS, 0, 0.04, 12, 2},
	{BY_DIRECTION, 32, 0.04, 12, 1},
	{BY_DIRECTION, 10, 0.09, 8, 2},
	{BY_ORIGIN, 4, 0.06, 12, 2},
	{BY_DESTINATION, 4, 0.05, 12, 2},
	{BY_DIRECTION, 4, 0.04, 12, 1},
	{BY_SEEN_PAIR, 0, 0.04, 8, 2},
	{BY_SEEN_PAIR, 0, 0.04, 24, 1},
};

#define TERM_COUNT ((int) (sizeof(terms) / sizeof(terms[0])))

/* Dates only soak up what weather and holidays do, so those that collide may share an effect. */
#define DATE_CELLS 4093

typedef struct Effect
{
	const Term *term;
	const int *areas;
	int area_count;
	int cell_count;
	double spread;
	float *values;
} Effect;

struct TdEffects
{
	const TdEnv *env;
	const TdLines *lines;
	double mean_log_km;
	Effect of[TERM_COUNT];
	TdUnseenHours unseen;
};

/* A trip; or, for the effects that do not depend on time, all the trips of a pair. */
typedef struct Observation
{
	int16_t origin;
	int16_t destination;
	int seen_pair;
	int date;
	uint16_t minutes[2]; /* since dawn on Monday: the two Gauss points of the ride */
	float log_km;		 /* less its mean */
	bool is_round_trip;
	float weight;
	float residual;
} Observation;

/* The cells of an effect that an observation draws on, and how much. */
typedef struct Blend
{
	int count;
	int cells[4];
	float shares[4];
} Blend;

static bool
is_timeless(const Term *term)
{
	return term->knots == 0 && term->key != BY_DATE;
}

static inline int
group_of(const Effect *effect, const Observation *seen)
{
	int from = effect->areas != NULL ? effect->areas[seen->origin] : 0;
	int to = effect->areas != NULL ? effect->areas[seen->destination] : 0;

	switch (effect->term->key)
	{
		case BY_LENGTH_CLASS:
			return (int) fmaxf(
				0, fminf(LENGTH_CLASSES - 1, seen->log_km * 1.5F + LENGTH_CLASSES / 2.0F));
		case BY_WITHIN_ZONE:
			return seen->origin == seen->destination ? 0 : -1;
		case BY_ORIGIN:
			return from;
		case BY_DESTINATION:
			return to;
		case BY_BOTH_ENDS:
			return TD_MIN(from, to) * effect->area_count + TD_MAX(from, to);
		case BY_DIRECTION:
			return from * effect->area_count + to;
		case BY_SEEN_PAIR:
			return seen->seen_pair;
		case BY_DATE:
			return seen->date;
		default:
			return 0;
	}
}

static int
group_count(Key key, int area_count, int seen_pairs)
{
	switch (key)
	{
		case BY_LENGTH:
			return LENGTH_KNOTS;
		case BY_LENGTH_CLASS:
			return LENGTH_CLASSES;
		case BY_BOTH_ENDS:
		case BY_DIRECTION:
			return area_count * area_count;
		case BY_SEEN_PAIR:
			return seen_pairs;
		case BY_DATE:
			return DATE_CELLS;
		default:
			return area_count;
	}
}

static inline void
blend_time(Blend *blend, int group, int knots, int day_kinds, int minute, float share)
{
	int day = minute / TD_DAY_MINUTES;
	int kind = day_kinds == 7 ? day : day_kinds == 2 && day >= 5;
	int position = minute % TD_DAY_MINUTES * knots;
	int knot = position / TD_DAY_MINUTES;
	float beyond = (float) (position % TD_DAY_MINUTES) / TD_DAY_MINUTES;
	int first = (group * day_kinds + kind) * knots;

	blend->cells[blend->count] = first + knot;
	blend->shares[blend->count++] = share * (1 - beyond);
	blend->cells[blend->count] = first + (knot + 1 < knots ? knot + 1 : 0);
	blend->shares[blend->count++] = share * beyond;
}

static inline Blend
blend_of(const Effect *effect, const Observation *seen)
{
	const Term *term = effect->term;
	int group = group_of(effect, seen);
	Blend blend = {0};

	if (group < 0)
		return blend;
	if (term->key == BY_SLOPE)
		return (Blend){1, {0}, {seen->log_km}};
	if (term->key == BY_EITHER_END)
		return (Blend){2, {effect->areas[seen->origin], effect->areas[seen->destination]}, {1, 1}};
	if (term->key == BY_LENGTH)
	{
		float position =
			fmaxf(0, fminf(LENGTH_KNOTS - 1.001F, seen->log_km * 2 + LENGTH_KNOTS / 2.0F));
		int knot = (int) position;

		return (Blend){2, {knot, knot + 1}, {(float) knot + 1 - position, position - (float) knot}};
	}
	if (term->knots == 0)
		return (Blend){1, {group}, {1}};
	blend_time(&blend, group, term->knots, term->day_kinds, seen->minutes[0], 0.5F);
	blend_time(&blend, group, term->knots, term->day_kinds, seen->minutes[1], 0.5F);
	return blend;
}

static inline float
mix(const Blend *blend, const float *values)
{
	float sum = 0;

	for (int i = 0; i < blend->count; i++)
		sum += blend->shares[i] * values[blend->cells[i]];
	return sum;
}

/* One step of ridge regression, damped so that it converges although cells share observations. */
static void
improve(const TdEnv *env, Effect *effect, Observation *seen, int count, double noise)
{
	double stiffness = noise * noise / (effect->spread * effect->spread);
	double *pulls = TD_NEW(env, double, 2 * (size_t) effect->cell_count);
	double *masses = pulls + effect->cell_count;
	float *steps = TD_NEW(env, float, effect->cell_count);

	env->stop_if_asked();
	for (int i = 0; i < count; i++)
	{
		Blend blend = blend_of(effect, &seen[i]);
		float total =
			effect->term->knots > 0 || blend.count == 0 ? 1 : blend.shares[0] + blend.shares[1];

		for (int k = 0; k < blend.count; k++)
		{
			pulls[blend.cells[k]] += seen[i].weight * blend.shares[k] * seen[i].residual;
			masses[blend.cells[k]] += seen[i].weight * blend.shares[k] * total;
		}
	}
	for (int cell = 0; cell < effect->cell_count; cell++)
	{
		steps[cell] =
			(float) ((pulls[cell] - stiffness * effect->values[cell]) / (masses[cell] + stiffness));
		effect->values[cell] += steps[cell];
	}
	for (int i = 0; i < count; i++)
	{
		Blend blend = blend_of(effect, &seen[i]);

		seen[i].residual -= mix(&blend, steps);
	}
	td_free(env, pulls);
	td_free(env, steps);
}

/* Sets Huber's weights, and returns the standard deviation of the residuals' core. */
static double
reweigh(const TdEnv *env, Observation *trips, int count, double least_noise)
{
	int stride = count / 20000 + 1;
	double *sizes = TD_NEW(env, double, count / stride + 1);
	int taken = 0;

	for (int i = 0; i < count; i += stride)
		sizes[taken++] = fabsf(trips[i].residual);

	double noise = fmax(1.4826 * td_median(sizes, taken), least_noise);

	for (int i = 0; i < count; i++)
		trips[i].weight = trips[i].is_round_trip
							  ? ROUND_TRIP_WEIGHT
							  : (float) (1 / fmax(HUBER_LIMIT, fabsf(trips[i].residual) / noise));
	td_free(env, sizes);
	return noise;
}

/* These effects see a pair's trips only through their weighted mean, which is much quicker. */
static void
improve_timeless(TdEffects *effects, const TdSample *sample, Observation *trips, double noise)
{
	Observation *pairs = TD_NEW(effects->env, Observation, sample->pairs.count);

	for (int i = 0; i < sample->pairs.count; i++)
	{
		Observation *first = &trips[sample->pairs.items[i].first];
		Observation *end = first + sample->pairs.items[i].count;
		double weight = 0;
		double sum = 0;

		for (const Observation *trip = first; trip < end; trip++)
		{
			weight += trip->weight;
			sum += trip->weight * trip->residual;
		}
		pairs[i] = *first;
		pairs[i].weight = (float) weight;
		pairs[i].residual = (float) (sum / weight);
		for (Observation *trip = first; trip < end; trip++)
			trip->residual -= pairs[i].residual;
	}
	for (int k = 0; k < 3 * TERM_COUNT; k++)
	{
		Effect *effect = &effects->of[k % TERM_COUNT];

		if (is_timeless(effect->term))
			improve(effects->env, effect, pairs, sample->pairs.count, noise);
	}
	for (int i = 0; i < sample->trips.count; i++)
		trips[i].residual += pairs[trips[i].seen_pair].residual;
	td_free(effects->env, pairs);
}

static Observation
observe_pair(const TdEffects *effects, int origin, int destination, int seen_pair)
{
	return (Observation){
		(int16_t) origin, (int16_t) destination, seen_pair,
		.log_km = (float) (td_log(td_pair_line(effects->lines, origin, destination, seen_pair)) -
						   effects->mean_log_km)};
}

static uint16_t
minute_in_ride(const TdRecord *trip, double share)
{
	int minute = td_weekday(trip->day) * TD_DAY_MINUTES + trip->minute +
				 (int) (1 + share * trip->seconds / 60);

	return (uint16_t) ((minute + WEEK_MINUTES - DAWN_MINUTE) % WEEK_MINUTES);
}

static Observation *
observe_trips(TdEffects *effects, const TdSample *sample)
{
	Observation *trips = TD_NEW(effects->env, Observation, sample->trips.count);
	const TdLines *lines = effects->lines;

	for (int k = 0; k < sample->pairs.count; k++)
		effects->mean_log_km +=
			td_log(lines->of_seen_pairs[k]) * sample->pairs.items[k].count / sample->trips.count;
	for (int k = 0; k < sample->pairs.count; k++)
	{
		const TdSeenPair *pair = &sample->pairs.items[k];
		Observation seen = observe_pair(effects, pair->origin, pair->destination, k);

		for (int i = pair->first; i < pair->first + pair->count; i++)
		{
			const TdRecord *trip = &sample->trips.items[i];

			seen.date = (int) ((uint32_t) trip->day % DATE_CELLS);
			seen.minutes[0] = minute_in_ride(trip, 0.211);
			seen.minutes[1] = minute_in_ride(trip, 0.789);
			seen.is_round_trip = td_is_round_trip(&lines->growth, trip);
			seen.residual =
				(float) (td_log(trip->seconds / 600 /
								td_line_factor(&lines->growth, trip, lines->of_seen_pairs[k])) -
						 USUAL_SLOPE * seen.log_km);
			trips[i] = seen;
		}
	}
	return trips;
}

static int
days_spanned(const TdSample *sample)
{
	int32_t first = INT32_MAX;
	int32_t last = INT32_MIN;

	for (int i = 0; i < sample->trips.count; i++)
	{
		first = TD_MIN(first, sample->trips.items[i].day);
		last = TD_MAX(last, sample->trips.items[i].day);
	}
	return last - first + 1;
}

static void
prepare(TdEffects *effects, const TdSample *sample)
{
	bool has_few_days = days_spanned(sample) < FEW_DAYS;

	for (int k = 0; k < TERM_COUNT; k++)
	{
		const Term *term = &terms[k];
		Effect *effect = &effects->of[k];
		int zones = effects->lines->map->zone_count;

		*effect = (Effect){.term = term, .area_count = 1, .spread = term->spread};
		if (effects->lines->growth.is_learnt &&
			(term->zones_an_area > 0 || term->key == BY_SEEN_PAIR))
			effect->spread *= PLACE_SPREAD_WITH_POINTS;
		if (has_few_days && term->day_kinds == 7)
			effect->spread *= WEEKDAY_SPREAD_IN_FEW_DAYS;
		if (term->zones_an_area > 0)
		{
			effect->area_count = (zones + term->zones_an_area - 1) / term->zones_an_area;
			effect->areas = td_map_areas(effects->env, effects->lines->map, effect->area_count);
		}
		effect->cell_count = group_count(term->key, effect->area_count, sample->pairs.count) *
							 (term->knots > 0 ? term->knots * term->day_kinds : 1);
		effect->values = TD_NEW(effects->env, float, effect->cell_count);
	}
}

typedef struct Shaped
{
	const TdEffects *effects;
	const TdShape *shape;
} Shaped;

static double
fitted_time_effect(const void *fit, int minute_of_week)
{
	const TdEffects *effects = ((const Shaped *) fit)->effects;
	const TdShape *shape = ((const Shaped *) fit)->shape;
	uint16_t minute = (uint16_t) ((minute_of_week + WEEK_MINUTES - DAWN_MINUTE) % WEEK_MINUTES);
	Observation seen = {.minutes = {minute, minute}};
	Blend blend = {0};

	blend_time(&blend, 0, 24, 2, minute, 1);

	double sum = mix(&blend, shape->at);

	for (const Effect *effect = effects->of; effect < effects->of + TERM_COUNT; effect++)
	{
		if (effect->term->knots > 0 && effect->term->key == BY_NOTHING)
		{
			blend = blend_of(effect, &seen);
			sum += mix(&blend, effect->values);
		}
	}
	return sum;
}

/* Backfitting: each effect in turn is fitted to what the others leave unexplained. */
TdEffects *
td_fit_effects(const TdEnv *env, const TdSample *sample, const TdLines *lines)
{
	TdEffects *effects = TD_NEW(env, TdEffects, 1);

	*effects = (TdEffects){.env = env, .lines = lines};
	prepare(effects, sample);

	Observation *trips = observe_trips(effects, sample);
	double least_noise =
		fmax(LEAST_NOISE, lines->growth.is_learnt ? LEAST_NOISE_SHARE * lines->growth.scatter : 0);
	double noise = 0;

	for (int pass = 0; pass < PASSES; pass++)
	{
		noise = reweigh(env, trips, sample->trips.count, least_noise);

		improve_timeless(effects, sample, trips, noise);
		for (int k = 0; k < TERM_COUNT; k++)
		{
			if (!is_timeless(&terms[k]))
				improve(env, &effects->of[k], trips, sample->trips.count, noise);
		}
	}
	td_free(env, trips);
	td_find_unseen_hours(&effects->unseen, sample, noise, fitted_time_effect,
						 &(Shaped){effects, &(TdShape){{0}}});
	return effects;
}

static int
minute_of_shape_point(int point)
{
	return point / 24 * 5 * TD_DAY_MINUTES + point % 24 * 60;
}

/* The logarithm of the pair's time in hours, less its shape and the time's effect. */
double
td_pair_effect(const TdEffects *effects, int origin, int destination, int seen_pair, TdShape *shape)
{
	Observation seen = observe_pair(effects, origin, destination, seen_pair);
	double sum = USUAL_SLOPE * seen.log_km - td_log(6);

	*shape = (TdShape){0};
	for (const Effect *effect = effects->of; effect < effects->of + TERM_COUNT; effect++)
	{
		const Term *term = effect->term;
		int group = group_of(effect, &seen);

		if (is_timeless(term))
		{
			Blend blend = blend_of(effect, &seen);

			sum += mix(&blend, effect->values);
		}
		else if (term->knots > 0 && term->key != BY_NOTHING && group >= 0)
		{
			for (int point = 0; point < TD_SHAPE_POINTS; point++)
			{
				Blend blend = {0};

				blend_time(&blend, group, term->knots, term->day_kinds,
						   minute_of_shape_point(point), 1);
				shape->at[point] += mix(&blend, effect->values);
			}
		}
	}
	return sum;
}

/* What the time adds to the logarithm, for pairs of this shape. */
double
td_time_effect(const TdEffects *effects, const TdShape *shape, int minute_of_week)
{
	return td_effect_at_any_hour(&effects->unseen, fitted_time_effect, &(Shaped){effects, shape},
								 minute_of_week);
}

/* The share of the trips that falls on each point of a shape. */
TdShape
td_shape_shares(const TdSample *sample)
{
	TdShape shares = {0};

	for (int i = 0; i < sample->trips.count; i++)
	{
		Blend blend = {0};

		blend_time(&blend, 0, 24, 2, minute_in_ride(&sample->trips.items[i], 0.5), 1);
		shares.at[blend.cells[blend.shares[1] > blend.shares[0]]]++;
	}
	for (int point = 0; point < TD_SHAPE_POINTS; point++)
		shares.at[point] /= (float) sample->trips.count;
	return shares;
}
