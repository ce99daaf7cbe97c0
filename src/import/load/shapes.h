/* The rows of td_zone_shape. */
#ifndef TD_IMPORT_SHAPES_H
#define TD_IMPORT_SHAPES_H

#include "engine/city/zones.h"
#include "import/parse/geojson.h"

extern int load_shapes(TdZones *zones);
extern LonLat centre_of_shape(json_t *polygons);
extern void store_shape(int64_t zone_id, json_t *polygons);

#endif
