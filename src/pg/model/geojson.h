/* Reading a GeoJSON Polygon or MultiPolygon. */
#ifndef TD_PG_GEOJSON_H
#define TD_PG_GEOJSON_H

#include "engine/city/zones.h"

extern void td_read_geometry(const TdEnv *env, TdZones *zones, int64 zone_id, Datum geometry);

#endif
