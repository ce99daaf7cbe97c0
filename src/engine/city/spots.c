#include "engine/city/spots.h"

#include "engine/base/maths.h"

/* Enough for a column or a row of the smallest squares. */
#define INDEX_BITS 20
#define INDEX_MASK ((1 << INDEX_BITS) - 1)

/* The logarithm of the most that spots can lengthen or shorten a ride by. */
#define GREATEST_EFFECT 0.7

/* A ride shorter than this has less and less of a heading. */
#define LEAST_HEADING_KM 0.2

/* The length at which the terms of growth are zero. */
#define USUAL_KM 2.0

int64_t
td_spot_key(TdSquare square)
{
	int64_t column = (int64_t) ((square.lon + 180) * TD_SPOTS_A_DEGREE) >> square.size;
	int64_t row = (int64_t) ((square.lat + 90) * TD_SPOTS_A_DEGREE) >> square.size;
	int64_t layer = (int64_t) square.size * TD_END_COUNT + square.end;

	return (layer << INDEX_BITS | row) << INDEX_BITS | column;
}

/* With its south-west corner. */
TdSquare
td_spot_square(int64_t key)
{
	int layer = (int) (key >> 2 * INDEX_BITS);
	int size = layer / TD_END_COUNT;

	return (TdSquare){(TdEnd) (layer % TD_END_COUNT), size,
					  (double) ((key & INDEX_MASK) << size) / TD_SPOTS_A_DEGREE - 180,
					  (double) ((key >> INDEX_BITS & INDEX_MASK) << size) / TD_SPOTS_A_DEGREE - 90};
}

/* Spots of one square are put in an order too, as that of a sum shows in its rounding. */
static int
compare_spots(const void *left, const void *right)
{
	const TdSpot *a = left;
	const TdSpot *b = right;
	int order = TD_COMPARE(a->key, b->key);

	for (int term = 0; term < TD_SPOT_TERMS && order == 0; term++)
		order = TD_COMPARE(a->effects[term], b->effects[term]);
	return order;
}

void
td_spots_finish(const TdEnv *env, TdSpots *spots)
{
	td_sort_long(env, spots->items, spots->count, sizeof(TdSpot), compare_spots);
}

/* The ends are less of a longer ride, so the terms fade with its length. */
void
td_spot_terms(const TdPlace *from, const TdPlace *to, float *terms)
{
	double km = td_straight_km(from, to);
	double east = td_degrees_east(from, to) * from->km_a_degree_east / fmax(km, LEAST_HEADING_KM);
	double north = (to->lat - from->lat) * TD_KM_A_DEGREE / fmax(km, LEAST_HEADING_KM);
	double cosine = td_exp(-td_log(1 + km) / 3);
	double sine = 0;
	double growth = td_log((km + LEAST_HEADING_KM) / (USUAL_KM + LEAST_HEADING_KM));

	terms[0] = (float) cosine;
	for (int term = 1; term < TD_FIRST_GROWTH_TERM; term += 2)
	{
		double turned = cosine * east - sine * north;

		sine = cosine * north + sine * east;
		cosine = turned;
		terms[term] = (float) cosine;
		terms[term + 1] = (float) sine;
	}
	for (int term = TD_FIRST_GROWTH_TERM; term < TD_SPOT_TERMS; term++)
		terms[term] = (float) (growth * terms[term - TD_FIRST_GROWTH_TERM]);
}

#define SQUARES (TD_SPOT_SIZES * TD_END_COUNT)

/* The first spot of each key, if it has one. Side by side, the searches wait for memory together.
 */
static void
find_spots(const TdSpots *spots, const int64_t *keys, const TdSpot **found)
{
	for (int i = 0; i < SQUARES; i++)
		found[i] = spots->items;
	for (int count = spots->count; count > 1; count -= count / 2)
	{
		for (int i = 0; i < SQUARES; i++)
			found[i] += (count / 2) & -(found[i][count / 2 - 1].key < keys[i]);
	}
}

static double
effect_of(const TdSpots *spots, const TdSpot *spot, int64_t key, const float *terms)
{
	double sum = 0;

	for (; spot < spots->items + spots->count && spot->key == key; spot++)
	{
		for (int term = 0; term < TD_SPOT_TERMS; term++)
			sum += spot->effects[term] * terms[term];
	}
	return sum;
}

/* On the time of a ride; 1 unless both places have a point. */
double
td_spot_factor(const TdSpots *spots, const TdPlace *from, const TdPlace *to)
{
	float terms[TD_SPOT_TERMS];
	int64_t keys[SQUARES];
	const TdSpot *found[SQUARES];
	double sum = 0;

	if (spots->count == 0 || !td_has_point(from) || !td_has_point(to))
		return 1;
	td_spot_terms(from, to, terms);
	for (int i = 0; i < SQUARES; i += 2)
	{
		keys[i] = td_spot_key((TdSquare){TD_END_ORIGIN, i / 2, from->lon, from->lat});
		keys[i + 1] = td_spot_key((TdSquare){TD_END_DESTINATION, i / 2, to->lon, to->lat});
	}
	find_spots(spots, keys, found);
	for (int i = 0; i < SQUARES; i += 2)
		sum += effect_of(spots, found[i], keys[i], terms) +
			   effect_of(spots, found[i + 1], keys[i + 1], terms);
	return td_exp(fmax(-GREATEST_EFFECT, fmin(GREATEST_EFFECT, sum)));
}
