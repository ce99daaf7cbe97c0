/* Seeded random cities, fleets and requests. */
#ifndef TD_TEST_CITIES_H
#define TD_TEST_CITIES_H

#include "engine/city/drive.h"
#include "engine/fleet/fleet.h"
#include "harness.h"

typedef struct CityShape
{
	int zones;
	int profiles;
	int demand_pairs;	  /* in each slice, at most */
	double missing_share; /* of pairs without a route */
	double timed_share;	  /* of pairs that follow a timetable */
	int traffic_rows;
	bool coarse;	  /* few distinct distances and weights, so that scores tie */
	bool constrained; /* seats, features, shifts, a longest wait, boarding time */
	bool has_points;  /* most zones have a centre, and most taxis and requests a point */
	bool has_spread;
	bool has_office; /* breaks, ranks, stops on the way, priorities, and rides that end within the
						shift */
} CityShape;

extern CityShape random_shape(TdRandom *random, int most_zones);
extern TdCurveRows random_curve(TdRandom *random, double least, double most);
extern TdTrafficRows random_traffic(TdRandom *random, CityShape shape);
extern TdModel *random_city(TdRandom *random, CityShape shape);
extern TdFleet *random_fleet(TdRandom *random, CityShape shape, int size, TdTime start);
extern TdRequest random_request(TdRandom *random, CityShape shape, TdTime at);

#endif
