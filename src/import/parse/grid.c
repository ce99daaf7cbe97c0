#include "import/parse/grid.h"

#include <math.h>

#define KM_IN_DEGREE 111.195
#define SIX_DIGITS INT64_C(1000000)

static double
cos_degrees(double degrees)
{
	return cos(degrees * (M_PI / 180));
}

static double
row_latitude(double row, double side_km)
{
	return fmin((row + 0.5) * side_km / KM_IN_DEGREE - 90, 90);
}

int64_t
cell_at(LonLat point, double side_km)
{
	double row = floor((point.lat + 90) * KM_IN_DEGREE / side_km);
	double column =
		floor((point.lon + 180) * KM_IN_DEGREE / side_km * cos_degrees(row_latitude(row, side_km)));

	return (llround(side_km * 10) * SIX_DIGITS + (int64_t) row) * SIX_DIGITS + (int64_t) column;
}

double
cell_side_km(int64_t cell)
{
	int64_t tenths = cell / SIX_DIGITS / SIX_DIGITS;

	return (double) tenths / 10;
}

LonLat
cell_centre(int64_t cell)
{
	int64_t row = cell / SIX_DIGITS % SIX_DIGITS;
	double side_km = cell_side_km(cell);
	double lat = row_latitude((double) row, side_km);
	double km_east = ((double) (cell % SIX_DIGITS) + 0.5) * side_km;

	return (LonLat){fmin(km_east / KM_IN_DEGREE / cos_degrees(lat) - 180, 180), lat};
}

/* A flat map is quicker, and will do until the meridians of the two points are far apart. */
double
km_apart(LonLat a, LonLat b)
{
	double degrees_east = fmin(fabs(a.lon - b.lon), 360 - fabs(a.lon - b.lon));
	double east = degrees_east * cos_degrees(a.lat);

	if (degrees_east <= 10)
		return KM_IN_DEGREE * sqrt(east * east + (a.lat - b.lat) * (a.lat - b.lat));

	double cosine = cos_degrees(a.lat - b.lat) -
					cos_degrees(a.lat) * cos_degrees(b.lat) * (1 - cos_degrees(degrees_east));

	return KM_IN_DEGREE * acos(cosine < -1 ? -1 : cosine) * (180 / M_PI);
}
