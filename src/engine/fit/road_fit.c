#include "engine/fit/road_fit.h"

/*
 * Means and not medians, so that the km of many rides add up to the records'. The line is the one
 * that gives the mean road the detour of those rides that have both a distance and points.
 */
TdRoadPair
td_fit_road(const TdSample *sample, const TdSeenPair *pair)
{
	int measured = 0;
	double roads = 0;
	double lined_roads = 0;
	double lines = 0;

	for (int i = pair->first; i < pair->first + pair->count; i++)
	{
		const TdRecord *trip = &sample->trips.items[i];
		double km = trip->decametres / 100.0;

		if (trip->decametres == 0)
			continue;
		measured++;
		roads += km;
		lined_roads += trip->line_km > 0 ? km : 0;
		lines += trip->line_km;
	}

	double mean = measured > 0 ? roads / measured : NAN;

	return (TdRoadPair){pair->origin, pair->destination, mean,
						lines > 0 ? mean * lines / lined_roads : NAN};
}
