#include "engine/city/shapes.h"

/* In degrees: well above rounding, and well below the width of any real ring. */
#define HAIR 1e-10

/* The lines of latitude on which a point inside a shape is looked for. */
#define SCAN_LINES 31

static void
add_vertex(const TdEnv *env, TdShapes *shapes, const double *lon_lat)
{
	if (!td_is_on_earth(lon_lat[0], lon_lat[1]))
		td_fail(env, TD_FAULT_ARGUMENT, "Give longitude and latitude in degrees, in that order.",
				"a shape has the point (%.15g, %.15g), which is not on the earth", lon_lat[0],
				lon_lat[1]);
	if (shapes->vertices.count == TD_MAX_VERTICES)
		td_fail(env, TD_FAULT_LIMIT, "Simplify the shapes.",
				"a scenario's shapes cannot have more than %d points", TD_MAX_VERTICES);
	*TD_APPEND(env, shapes->vertices) = (TdVertex){lon_lat[0], lon_lat[1]};
}

/* A ring that does not end where it began is closed. */
void
td_shapes_add_ring(const TdEnv *env, TdShapes *shapes, int64_t zone_id, const double *lon_lat,
				   int point_count)
{
	int first = shapes->vertices.count;

	if (point_count < 3)
		return;

	const double *last = &lon_lat[2 * (size_t) (point_count - 1)];

	for (const double *point = lon_lat; point <= last; point += 2)
		add_vertex(env, shapes, point);
	if (last[0] != lon_lat[0] || last[1] != lon_lat[1])
		add_vertex(env, shapes, lon_lat);
	*TD_APPEND(env, shapes->rings) =
		(TdRing){zone_id, TD_NO_ZONE, first, shapes->vertices.count - 1};
}

static int
compare_rings(const void *left, const void *right)
{
	const TdRing *a = left;
	const TdRing *b = right;

	return a->zone != b->zone ? TD_COMPARE(a->zone, b->zone) : TD_COMPARE(a->first, b->first);
}

static void
index_edges(const TdEnv *env, const TdVertex *vertices, TdOutline *shape)
{
	TD_LIST(TdExtent) edges = {0};

	shape->west = INFINITY;
	shape->east = -INFINITY;
	for (const TdRing *ring = shape->rings; ring < shape->rings + shape->ring_count; ring++)
	{
		for (int i = ring->first; i < ring->last; i++)
		{
			double from = vertices[i].lat;
			double to = vertices[i + 1].lat;

			shape->west = TD_MIN(shape->west, vertices[i].lon);
			shape->east = TD_MAX(shape->east, vertices[i].lon);
			*TD_APPEND(env, edges) = (TdExtent){TD_MIN(from, to), TD_MAX(from, to), i};
		}
	}
	shape->edges = td_bands_of(env, edges.items, edges.count);
	td_free(env, edges.items);
}

void
td_shapes_finish(const TdEnv *env, TdShapes *shapes, int zone_count)
{
	TdRing *rings = shapes->rings.items;
	TD_LIST(TdExtent) extents = {0};

	td_sort_long(env, rings, shapes->rings.count, sizeof(TdRing), compare_rings);
	if (shapes->rings.count == 0 || rings[shapes->rings.count - 1].zone == TD_NO_ZONE)
		return;
	shapes->of_zone = TD_NEW(env, TdOutline, zone_count);
	for (int i = 0; i < shapes->rings.count; i++)
	{
		if (rings[i].zone != TD_NO_ZONE && shapes->of_zone[rings[i].zone].ring_count++ == 0)
			shapes->of_zone[rings[i].zone].rings = &rings[i];
	}
	for (int zone = 0; zone < zone_count; zone++)
	{
		TdOutline *shape = &shapes->of_zone[zone];

		if (shape->ring_count == 0)
			continue;
		env->stop_if_asked();
		index_edges(env, shapes->vertices.items, shape);
		*TD_APPEND(env, extents) = (TdExtent){shape->edges.south, shape->edges.north, zone};
	}
	shapes->zones = td_bands_of(env, extents.items, extents.count);
	td_free(env, extents.items);
}

/* An edge has its southern end and not its northern one, so a vertex is crossed once. */
static inline bool
spans(const TdVertex *edge, double lat)
{
	return (edge[0].lat <= lat) != (edge[1].lat <= lat);
}

/* Measured from the south, so that two shapes agree to the last bit on an edge that they share. */
static inline double
crossing(const TdVertex *edge, double lat)
{
	const TdVertex *south = &edge[edge[1].lat < edge[0].lat];
	const TdVertex *north = &edge[edge[1].lat >= edge[0].lat];

	return south->lon + (lat - south->lat) / (north->lat - south->lat) * (north->lon - south->lon);
}

static inline bool
contains(const TdShapes *shapes, const TdOutline *shape, TdVertex point)
{
	const int *end;
	bool is_inside = false;

	if (point.lon < shape->west || point.lon > shape->east)
		return false;
	for (const int *at = td_band_items(&shape->edges, point.lat, &end); at < end; at++)
	{
		const TdVertex *edge = &shapes->vertices.items[*at];

		if (spans(edge, point.lat))
			is_inside ^= point.lon < crossing(edge, point.lat);
	}
	return is_inside;
}

/* In degrees: about a hundredth of a millimetre. */
#define HAIR 1e-10

/* The lowest zone whose shape has the point, or TD_NO_ZONE. Some zone must have a shape. */
int
td_shapes_zone_at(const TdShapes *shapes, TdVertex point)
{
	const int *end;

	/* A shape leaves its east and north edges to its neighbours, but the map's edges have none. */
	point.lon = TD_MIN(point.lon, 180 - HAIR);
	point.lat = TD_MIN(point.lat, 90 - HAIR);
	for (const int *zone = td_band_items(&shapes->zones, point.lat, &end); zone < end; zone++)
	{
		if (contains(shapes, &shapes->of_zone[*zone], point))
			return *zone;
	}
	return TD_NO_ZONE;
}

typedef struct Patch
{
	double area; /* below zero for a hole */
	TdVertex centroid;
	double south;
	double north;
} Patch;

/* A ring is a hole if the ground just inside its tallest edge is not the shape's. */
static Patch
patch_of(const TdShapes *shapes, const TdOutline *shape, const TdRing *ring)
{
	const TdVertex *start = &shapes->vertices.items[ring->first];
	const TdVertex *tallest = start;
	Patch patch = {0, *start, start->lat, start->lat};
	TdVertex moment = {0, 0};

	for (const TdVertex *edge = start; edge < &shapes->vertices.items[ring->last]; edge++)
	{
		TdVertex a = {edge[0].lon - start->lon, edge[0].lat - start->lat};
		TdVertex b = {edge[1].lon - start->lon, edge[1].lat - start->lat};
		double area = (a.lon * b.lat - b.lon * a.lat) / 2;

		patch.area += area;
		moment.lon += area * (a.lon + b.lon);
		moment.lat += area * (a.lat + b.lat);
		patch.south = TD_MIN(patch.south, edge->lat);
		patch.north = TD_MAX(patch.north, edge->lat);
		if (fabs(edge[1].lat - edge[0].lat) > fabs(tallest[1].lat - tallest[0].lat))
			tallest = edge;
	}
	if (patch.area == 0)
		return patch;
	patch.centroid.lon += moment.lon / (3 * patch.area);
	patch.centroid.lat += moment.lat / (3 * patch.area);

	bool lies_west = (patch.area > 0) == (tallest[1].lat > tallest[0].lat);
	double lat = (tallest[0].lat + tallest[1].lat) / 2;
	TdVertex inside = {crossing(tallest, lat) + (lies_west ? -HAIR : HAIR), lat};

	patch.area = contains(shapes, shape, inside) ? fabs(patch.area) : -fabs(patch.area);
	return patch;
}

static int
compare_doubles(const void *left, const void *right)
{
	return TD_COMPARE(*(const double *) left, *(const double *) right);
}

/* The middle of the longest stretch of a line of latitude that is inside the shape, or NaN. */
static double
middle_of_widest(const TdEnv *env, const TdShapes *shapes, const TdOutline *shape, double lat)
{
	TD_LIST(double) lons = {0};
	const int *end;
	double widest = 0;
	double middle = NAN;

	for (const int *at = td_band_items(&shape->edges, lat, &end); at < end; at++)
	{
		if (spans(&shapes->vertices.items[*at], lat))
			*TD_APPEND(env, lons) = crossing(&shapes->vertices.items[*at], lat);
	}
	td_sort_long(env, lons.items, lons.count, sizeof(double), compare_doubles);
	for (int i = 0; i + 1 < lons.count; i += 2)
	{
		if (lons.items[i + 1] - lons.items[i] > widest)
		{
			widest = lons.items[i + 1] - lons.items[i];
			middle = lons.items[i] + widest / 2;
		}
	}
	td_free(env, lons.items);
	return middle;
}

/* The square of the distance to the nearest edge, in degrees of latitude. */
static double
clearance(const TdShapes *shapes, const TdOutline *shape, TdVertex point)
{
	double scale = td_place_at(TD_NO_ZONE, point.lon, point.lat).km_a_degree_east / TD_KM_A_DEGREE;
	double least = INFINITY;

	for (const TdRing *ring = shape->rings; ring < shape->rings + shape->ring_count; ring++)
	{
		for (int i = ring->first; i < ring->last; i++)
		{
			const TdVertex *edge = &shapes->vertices.items[i];
			double x = (point.lon - edge[0].lon) * scale;
			double y = point.lat - edge[0].lat;
			double east = (edge[1].lon - edge[0].lon) * scale;
			double north = edge[1].lat - edge[0].lat;
			double along = x * east + y * north;
			double share = along > 0 ? fmin(1, along / (east * east + north * north)) : 0;

			x -= share * east;
			y -= share * north;
			least = TD_MIN(least, x * x + y * y);
		}
	}
	return least;
}

/* The centroid of a zone's shape or, if that is outside it, a point far from its edges. */
TdVertex
td_shapes_centre(const TdEnv *env, const TdShapes *shapes, int zone)
{
	const TdOutline *shape = &shapes->of_zone[zone];
	TdVertex origin = shapes->vertices.items[shape->rings->first];
	TdVertex moment = {0, 0};
	Patch largest = {0};
	double area = 0;

	for (int i = 0; i < shape->ring_count; i++)
	{
		Patch patch = patch_of(shapes, shape, &shape->rings[i]);

		env->stop_if_asked();
		area += patch.area;
		moment.lon += patch.area * (patch.centroid.lon - origin.lon);
		moment.lat += patch.area * (patch.centroid.lat - origin.lat);
		if (i == 0 || patch.area > largest.area)
			largest = patch;
	}
	if (area > 0)
	{
		TdVertex centroid = {origin.lon + moment.lon / area, origin.lat + moment.lat / area};

		if (contains(shapes, shape, centroid))
			return centroid;
	}

	TdVertex best = origin;
	double most = 0;

	for (int line = 1; line <= SCAN_LINES; line++)
	{
		double lat = largest.south + (largest.north - largest.south) * line / (SCAN_LINES + 1);
		TdVertex point = {middle_of_widest(env, shapes, shape, lat), lat};
		double room = isnan(point.lon) ? 0 : clearance(shapes, shape, point);

		if (room > most)
		{
			most = room;
			best = point;
		}
	}
	return best;
}
