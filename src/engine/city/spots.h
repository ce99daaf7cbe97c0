/*
 * What the exact spot of a pickup or a drop-off does to a ride, by its heading and length: a
 * one-way street, a ramp, a queue at a terminal. Spots are squares of latitude and longitude, in a
 * few sizes.
 */
#ifndef TD_SPOTS_H
#define TD_SPOTS_H

#include "engine/city/place.h"

/* A square of size 0 is 1/2048 of a degree across, some 50 metres, and each size doubles that. */
#define TD_SPOT_SIZES 4
#define TD_SPOTS_A_DEGREE 2048

/*
 * 1, and the cosine and sine of one to four times the heading from the east, as a grid of streets
 * repeats four times in a turn. Then the first three again, times the logarithm of the length.
 */
#define TD_SPOT_HARMONICS 4
#define TD_FIRST_GROWTH_TERM (1 + 2 * TD_SPOT_HARMONICS)
#define TD_SPOT_TERMS (TD_FIRST_GROWTH_TERM + 3)

#define TD_MAX_SPOTS 5000000

typedef enum TdEnd
{
	TD_END_ORIGIN,
	TD_END_DESTINATION,
	TD_END_COUNT
} TdEnd;

typedef struct TdSquare
{
	TdEnd end;
	int size;
	double lon; /* of any point in it */
	double lat;
} TdSquare;

typedef struct TdSpot
{
	int64_t key;
	float effects[TD_SPOT_TERMS]; /* on the logarithm of a ride's time, for each term */
} TdSpot;

typedef TD_LIST(TdSpot) TdSpots;

extern int64_t td_spot_key(TdSquare square);
extern TdSquare td_spot_square(int64_t key);
extern void td_spots_finish(const TdEnv *env, TdSpots *spots);
extern void td_spot_terms(const TdPlace *from, const TdPlace *to, float *terms);
extern double td_spot_factor(const TdSpots *spots, const TdPlace *from, const TdPlace *to);

#endif
