/* Robust ridge regression, by backfitting one term of one spot at a time. */
#include "engine/fit/spot_fit.h"

#define PASSES 3

/* A square with fewer trips would have next to no effect, and is not worth a row. */
#define LEAST_SPOT_TRIPS 8

/* A greater error counts by its sign. */
#define HUBER_LIMIT 0.06F

/* The pull of each term toward zero, against trips that weigh one over their error. */
static const double stiffness[TD_SPOT_TERMS] = {320, 320, 320, 640,	 640,  640,
												640, 640, 640, 1300, 1300, 1300};

typedef struct Visit
{
	int64_t key;
	int trip;
} Visit;

typedef struct Ride
{
	float terms[TD_SPOT_TERMS];
	float weight;
} Ride;

typedef struct Fitter
{
	const TdEnv *env;
	const TdSample *sample;
	float *errors;
	Ride *rides; /* for each trip */
	TdSpots spots;
	TD_LIST(int) trips;	 /* those of each spot in turn */
	TD_LIST(int) counts; /* for each spot */
} Fitter;

static int
compare_visits(const void *left, const void *right)
{
	const Visit *a = left;
	const Visit *b = right;

	return a->key != b->key ? TD_COMPARE(a->key, b->key) : a->trip - b->trip;
}

static void
find_spots(Fitter *fitter, TdEnd end, int size)
{
	Visit *visits = TD_NEW(fitter->env, Visit, fitter->sample->trips.count);
	int count = 0;

	for (int i = 0; i < fitter->sample->trips.count; i++)
	{
		const TdRecord *trip = &fitter->sample->trips.items[i];
		const float *point = &trip->points[end == TD_END_ORIGIN ? 0 : 2];

		if (trip->line_km > 0 && !isnan(fitter->errors[i]))
			visits[count++] = (Visit){td_spot_key((TdSquare){end, size, point[0], point[1]}), i};
	}
	td_sort_long(fitter->env, visits, count, sizeof(Visit), compare_visits);
	for (int first = 0, next = 0; first < count; first = next)
	{
		while (next < count && visits[next].key == visits[first].key)
			next++;
		if (next - first < LEAST_SPOT_TRIPS)
			continue;
		*TD_APPEND(fitter->env, fitter->spots) = (TdSpot){visits[first].key};
		*TD_APPEND(fitter->env, fitter->counts) = next - first;
		for (int i = first; i < next; i++)
			*TD_APPEND(fitter->env, fitter->trips) = visits[i].trip;
	}
	td_free(fitter->env, visits);
}

static void
improve(const Fitter *fitter, TdSpot *spot, const int *trips, int count)
{
	fitter->env->stop_if_asked();
	for (int term = 0; term < TD_SPOT_TERMS; term++)
	{
		double pull = -stiffness[term] * spot->effects[term];
		double mass = stiffness[term];

		for (int i = 0; i < count; i++)
		{
			const Ride *ride = &fitter->rides[trips[i]];

			pull += ride->weight * ride->terms[term] * fitter->errors[trips[i]];
			mass += ride->weight * ride->terms[term] * ride->terms[term];
		}

		float step = (float) (pull / mass);

		spot->effects[term] += step;
		for (int i = 0; i < count; i++)
			fitter->errors[trips[i]] -= step * fitter->rides[trips[i]].terms[term];
	}
}

TdSpots
td_fit_spots(const TdEnv *env, const TdSample *sample, float *errors)
{
	Fitter fitter = {env, sample, errors, TD_NEW(env, Ride, sample->trips.count)};

	for (int i = 0; i < sample->trips.count; i++)
	{
		TdPlace from = td_record_start(&sample->trips.items[i]);
		TdPlace to = td_record_end(&sample->trips.items[i]);

		td_spot_terms(&from, &to, fitter.rides[i].terms);
	}
	for (int size = TD_SPOT_SIZES - 1; size >= 0; size--)
	{
		find_spots(&fitter, TD_END_ORIGIN, size);
		find_spots(&fitter, TD_END_DESTINATION, size);
	}
	for (int pass = 0; pass < PASSES; pass++)
	{
		for (int i = 0; i < sample->trips.count; i++)
			fitter.rides[i].weight = 1 / fmaxf(HUBER_LIMIT, fabsf(errors[i]));
		for (int k = 0, first = 0; k < fitter.spots.count; first += fitter.counts.items[k++])
			improve(&fitter, &fitter.spots.items[k], &fitter.trips.items[first],
					fitter.counts.items[k]);
	}
	td_spots_finish(env, &fitter.spots);
	td_free(env, fitter.rides);
	td_free(env, fitter.trips.items);
	td_free(env, fitter.counts.items);
	return fitter.spots;
}
