/* Things listed by the bands of latitude that they reach into. */
#ifndef TD_BANDS_H
#define TD_BANDS_H

#include <math.h>

#include "engine/base/env.h"

typedef struct TdExtent
{
	double south;
	double north;
	int item;
} TdExtent;

typedef struct TdBands
{
	double south;
	double north;
	double per_degree;
	int count;
	int *starts; /* of each band in `items`, and the end of the last */
	int *items;	 /* within a band, in the order given */
} TdBands;

/* For a latitude from bands->south to bands->north. */
static inline int
td_band_at(const TdBands *bands, double lat)
{
	return TD_MIN((int) ((lat - bands->south) * bands->per_degree), bands->count - 1);
}

/* A band is half as tall as the mean extent, so a thing is in at most four on average. */
static inline TdBands
td_bands_of(const TdEnv *env, const TdExtent *extents, int count)
{
	TdBands bands = {INFINITY, -INFINITY, 0, 1};
	double total = 0;

	for (int i = 0; i < count; i++)
	{
		bands.south = TD_MIN(bands.south, extents[i].south);
		bands.north = TD_MAX(bands.north, extents[i].north);
		total += extents[i].north - extents[i].south;
	}
	if (total > 1e-12)
	{
		double height = bands.north - bands.south;

		bands.count = (int) TD_MIN(2 * count * height / total, 4.0 * count);
		bands.per_degree = bands.count / height;
	}
	bands.starts = TD_NEW(env, int, bands.count + 1);
	for (int i = 0; i < count; i++)
	{
		for (int band = td_band_at(&bands, extents[i].south);
			 band <= td_band_at(&bands, extents[i].north); band++)
			bands.starts[band]++;
	}
	for (int band = 0; band < bands.count; band++)
		bands.starts[band + 1] += bands.starts[band];
	bands.items = TD_NEW(env, int, bands.starts[bands.count] + 1);
	for (int i = count - 1; i >= 0; i--)
	{
		for (int band = td_band_at(&bands, extents[i].south);
			 band <= td_band_at(&bands, extents[i].north); band++)
			bands.items[--bands.starts[band]] = extents[i].item;
	}
	return bands;
}

/* Sets `end`, and gives the first of the items that may reach this latitude. */
static inline const int *
td_band_items(const TdBands *bands, double lat, const int **end)
{
	if (!(lat >= bands->south && lat <= bands->north))
		return *end = bands->items;

	int band = td_band_at(bands, lat);

	*end = &bands->items[bands->starts[band + 1]];
	return &bands->items[bands->starts[band]];
}

#endif
