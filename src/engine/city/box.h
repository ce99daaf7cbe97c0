/* A box of longitudes and latitudes around some points, to rule them all out at once. */
#ifndef TD_BOX_H
#define TD_BOX_H

#include "engine/city/place.h"

typedef struct TdBox
{
	double west;
	double east;
	double south;
	double north;
	float km_a_degree_east; /* the least among its points */
} TdBox;

#define TD_EMPTY_BOX ((TdBox){INFINITY, -INFINITY, INFINITY, -INFINITY, INFINITY})

static inline void
td_box_add(TdBox *box, const TdPlace *point)
{
	box->west = TD_MIN(box->west, point->lon);
	box->east = TD_MAX(box->east, point->lon);
	box->south = TD_MIN(box->south, point->lat);
	box->north = TD_MAX(box->north, point->lat);
	box->km_a_degree_east = TD_MIN(box->km_a_degree_east, point->km_a_degree_east);
}

static inline bool
td_is_on_edge(const TdBox *box, const TdPlace *point)
{
	return point->lon == box->west || point->lon == box->east || point->lat == box->south ||
		   point->lat == box->north;
}

/* At most td_square_km from any point in the box. One across the antimeridian is merely wide. */
static inline double
td_square_km_from_box(const TdBox *box, const TdPlace *to)
{
	TdPlace middle = {.lon = (box->west + box->east) / 2};
	double degrees = fabs(td_degrees_east(&middle, to)) - (box->east - box->west) / 2;
	double east = TD_MAX(degrees, 0) * (box->km_a_degree_east + to->km_a_degree_east) / 2;
	double beyond = TD_MAX(box->south - to->lat, to->lat - box->north);
	double north = TD_MAX(beyond, 0) * TD_KM_A_DEGREE;

	return east * east + north * north;
}

#endif
