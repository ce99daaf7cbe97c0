/*
 * The outlines of zones, with edges that are straight in longitude and latitude. A point is in a
 * shape if an odd number of its rings go round it, so holes need no mark and no direction.
 * zones.h has the calls that go by a zone's id.
 */
#ifndef TD_SHAPES_H
#define TD_SHAPES_H

#include "engine/city/bands.h"
#include "engine/city/place.h"

/* In all of a scenario's rings together. */
#define TD_MAX_VERTICES 2000000

typedef struct TdVertex
{
	double lon;
	double lat;
} TdVertex;

typedef struct TdRing
{
	int64_t zone_id;
	int zone;  /* set before td_shapes_finish; TD_NO_ZONE leaves the ring out */
	int first; /* among the vertices */
	int last;  /* the same point again */
} TdRing;

typedef struct TdOutline
{
	double west;
	double east;
	TdBands edges; /* each by its first vertex */
	const TdRing *rings;
	int ring_count;
} TdOutline;

/* All zeroes is a city without shapes. */
typedef struct TdShapes
{
	TD_LIST(TdVertex) vertices;
	TD_LIST(TdRing) rings;
	TdOutline *of_zone; /* once finished; NULL if no zone has a shape */
	TdBands zones;
} TdShapes;

extern void td_shapes_add_ring(const TdEnv *env, TdShapes *shapes, int64_t zone_id,
							   const double *lon_lat, int point_count);
extern void td_shapes_finish(const TdEnv *env, TdShapes *shapes, int zone_count);
extern int td_shapes_zone_at(const TdShapes *shapes, TdVertex point);
extern TdVertex td_shapes_centre(const TdEnv *env, const TdShapes *shapes, int zone);

#endif
