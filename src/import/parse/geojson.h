/* Features of GeoJSON (RFC 7946), over what Jansson has parsed. */
#ifndef TD_IMPORT_GEOJSON_H
#define TD_IMPORT_GEOJSON_H

#include <jansson.h>

#include "import/parse/columns.h"
#include "import/parse/record.h"

typedef enum Geometry
{
	GEOMETRY_NONE,
	GEOMETRY_POINT,
	GEOMETRY_AREA,
	GEOMETRY_PROJECTED, /* its numbers are not degrees */
	GEOMETRY_UNREADABLE,
} Geometry;

typedef void (*RingVisitor)(void *state, const double *lon_lat, int point_count);

extern bool looks_like_json(Text start);
extern json_t *features_of(json_t *document);
extern Header header_of_features(const TdEnv *env, json_t *features);
extern Text property_text(const TdEnv *env, json_t *feature, const char *name);
extern Geometry read_geometry(json_t *geometry, LonLat *point, json_t *polygons);
extern void visit_rings(const TdEnv *env, json_t *polygons, RingVisitor visit, void *state);

#endif
