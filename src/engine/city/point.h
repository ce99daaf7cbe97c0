/* Points on the earth, and the zones that they lie in. */
#ifndef TD_POINT_H
#define TD_POINT_H

#include "engine/city/zones.h"

extern TdPoint td_point(double lon, double lat);
extern double td_km_between(TdPoint a, TdPoint b);
extern TdZone td_zone_around(int64_t id, double lon, double lat);
extern TdPlace td_locate(const TdZones *zones, double lon, double lat);
extern TdPlace td_place_between(const TdZones *zones, const TdPlace *from, const TdPlace *to,
								double share);
extern int td_zone_near(const TdZones *zones, double lon, double lat);

#endif
