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

/* On the way from any point in the box. Near a pole, longitudes rule nothing out. */
static inline double
td_least_km_a_degree_east(const TdBox *box, const TdPlace *to)
{
	double km = (double) (box->km_a_degree_east + to->km_a_degree_east) / 2;

	return td_is_polar(km) ? 0 : km;
}

/* At most td_square_km from any point in the box. One across the antimeridian is merely wide. */
static inline double
td_square_km_from_box(const TdBox *box, const TdPlace *to)
{
	TdPlace middle = {.lon = (box->west + box->east) / 2};
	double degrees = fabs(td_degrees_east(&middle, to)) - (box->east - box->west) / 2;
	double east = TD_MAX(degrees, 0) * td_least_km_a_degree_east(box, to);
	double beyond = TD_MAX(box->south - to->lat, to->lat - box->north);
	double north = TD_MAX(beyond, 0) * TD_KM_A_DEGREE;

	return east * east + north * north;
}

/*
 * A point in four bytes, for passing over many at a time. Its steps of about 7 m wrap round every
 * four degrees, so two cells can seem closer than they are, but never further apart.
 */
typedef struct TdCell
{
	uint16_t column;
	uint16_t row;
} TdCell;

#define TD_CELLS_A_DEGREE 16384

static inline TdCell
td_cell_of(const TdPlace *point)
{
	return (TdCell){(uint16_t) (int32_t) ((point->lon + 180) * TD_CELLS_A_DEGREE),
					(uint16_t) (int32_t) ((point->lat + 90) * TD_CELLS_A_DEGREE)};
}

/* The cells around a place, from a corner. */
typedef struct TdCellRange
{
	TdCell first;
	TdCell span;
} TdCellRange;

#define TD_ALL_CELLS ((TdCellRange){{0, 0}, {UINT16_MAX, UINT16_MAX}})

/* It has every point of the box that is within `km` of the middle. */
static inline TdCellRange
td_cells_within(const TdBox *box, const TdPlace *middle, double km)
{
	double km_a_degree_east = td_least_km_a_degree_east(box, middle);

	if (km_a_degree_east == 0)
		return TD_ALL_CELLS;

	int columns = (int) TD_MIN(km / km_a_degree_east * TD_CELLS_A_DEGREE + 2, INT16_MAX);
	int rows = (int) TD_MIN(km * (TD_CELLS_A_DEGREE / TD_KM_A_DEGREE) + 2, INT16_MAX);
	TdCell cell = td_cell_of(middle);

	if (columns == INT16_MAX || rows == INT16_MAX)
		return TD_ALL_CELLS;
	return (TdCellRange){{(uint16_t) (cell.column - columns), (uint16_t) (cell.row - rows)},
						 {(uint16_t) (2 * columns), (uint16_t) (2 * rows)}};
}

static inline bool
td_is_in_range(TdCell cell, TdCellRange range)
{
	return ((uint16_t) (cell.column - range.first.column) <= range.span.column) &
		   ((uint16_t) (cell.row - range.first.row) <= range.span.row);
}

#endif
