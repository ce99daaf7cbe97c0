/* The engine numbers zones from 0, in the order of their ids. */
#ifndef TD_ZONES_H
#define TD_ZONES_H

#include "engine/city/shapes.h"

/* Travel times are a dense matrix, so this bounds a model's memory. */
#define TD_MAX_ZONES 5000

/* Kilometres from the centre of the earth. */
typedef struct TdPoint
{
	double x;
	double y;
	double z;
} TdPoint;

typedef struct TdZone
{
	int64_t id;
	TdPoint centre; /* NaN if it has none */
	TdPlace middle; /* the same, as a place */
	bool is_rank;	/* its idle taxis are served in the order of their arrival */
} TdZone;

/* A zone's centre, in a list that is sorted along one axis. */
typedef struct TdLandmark
{
	double along;
	TdPoint centre;
	int zone;
} TdLandmark;

typedef struct TdZones
{
	TdZone *items;
	int count;
	int capacity;
	int *buckets; /* open addressing, from id to number */
	unsigned bucket_mask;
	TD_LIST(TdLandmark) landmarks;
	int axis; /* on which the centres lie furthest apart */
	TdShapes shapes;
} TdZones;

extern void td_zones_add(const TdEnv *env, TdZones *zones, TdZone zone);
extern void td_zones_add_ring(const TdEnv *env, TdZones *zones, int64_t zone_id,
							  const double *lon_lat, int point_count);
extern void td_zones_finish(const TdEnv *env, TdZones *zones);
extern bool td_shape_centre(const TdEnv *env, const TdZones *zones, int64_t zone_id, double *lon,
							double *lat);

static inline double
td_along(TdPoint point, int axis)
{
	return axis == 0 ? point.x : axis == 1 ? point.y : point.z;
}

static inline unsigned
td_zone_bucket(const TdZones *zones, int64_t id)
{
	uint64_t folded = (uint64_t) id ^ ((uint64_t) id >> 32);

	return (unsigned) ((folded * UINT64_C(0x9e3779b97f4a7c15)) >> 48) & zones->bucket_mask;
}

/* The number of the zone with this id, or TD_NO_ZONE. */
static inline int
td_zone_number(const TdZones *zones, int64_t id)
{
	unsigned bucket = td_zone_bucket(zones, id);

	while (zones->buckets[bucket] != TD_NO_ZONE && zones->items[zones->buckets[bucket]].id != id)
		bucket = (bucket + 1) & zones->bucket_mask;
	return zones->buckets[bucket];
}

#endif
