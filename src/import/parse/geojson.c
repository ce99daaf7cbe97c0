#include "import/parse/geojson.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "import/parse/distinct.h"

bool
looks_like_json(Text start)
{
	for (int i = 0; i < start.length; i++)
	{
		if (start.bytes[i] != '\0' && strchr(" \t\r\n\xef\xbb\xbf\xff\xfe", start.bytes[i]) == NULL)
			return start.bytes[i] == '{';
	}
	return false;
}

static bool
has_type(json_t *object, const char *type)
{
	const char *own = json_string_value(json_object_get(object, "type"));

	return own != NULL && strcmp(own, type) == 0;
}

/* A new reference to an array, or NULL if the document is not GeoJSON. */
json_t *
features_of(json_t *document)
{
	json_t *features = json_object_get(document, "features");

	if (has_type(document, "Feature"))
		return json_pack("[O]", document);
	return has_type(document, "FeatureCollection") && json_is_array(features)
			   ? json_incref(features)
			   : NULL;
}

/* Every property's name. A feature's own id comes last, as "feature id". */
Header
header_of_features(const TdEnv *env, json_t *features)
{
	Distinct names = {0};
	bool has_ids = false;
	size_t place;
	json_t *feature;

	json_array_foreach(features, place, feature)
	{
		const char *name;
		json_t *value;

		json_object_foreach(json_object_get(feature, "properties"), name, value)
		{
			if (names.values.count < MAX_COLUMNS)
				(void) distinct_count(env, &names, text_of(name), 0);
		}
		has_ids |= json_object_get(feature, "id") != NULL;
	}
	if (has_ids)
		(void) distinct_count(env, &names, text_of("feature id"), 0);

	Header header = {names.values.count, TD_NEW(env, char *, names.values.count + 1),
					 TD_NEW(env, char *, names.values.count + 1)};

	for (int i = 0; i < header.count; i++)
	{
		header.names[i] = text_copy(env, names.values.items[i].key);
		header.keys[i] = text_key(env, names.values.items[i].key);
	}
	return header;
}

/* As it was most likely written: 36061.1, and not 36061.099999999999. */
static void
print_real(double real, char *text, size_t room)
{
	for (int digits = fabs(real) < 1e15 ? 15 : 17; digits <= 17; digits++)
	{
		snprintf(text, room, "%.*g", digits, real);
		if (strtod(text, NULL) == real)
			return;
	}
}

/* Empty unless it is text or a number. */
Text
property_text(const TdEnv *env, json_t *feature, const char *name)
{
	json_t *value = json_object_get(json_object_get(feature, "properties"), name);
	char number[32] = "";

	if (value == NULL && strcmp(name, "feature id") == 0)
		value = json_object_get(feature, "id");
	if (json_is_string(value))
		return text_trimmed(text_of(json_string_value(value)));
	if (json_is_integer(value))
		snprintf(number, sizeof(number), "%" JSON_INTEGER_FORMAT, json_integer_value(value));
	else if (json_is_real(value))
		print_real(json_real_value(value), number, sizeof(number));
	return text_of(td_copy_text(env, number));
}

static Geometry
read_position(json_t *position, LonLat *point)
{
	json_t *lon = json_array_get(position, 0);
	json_t *lat = json_array_get(position, 1);

	if (!json_is_number(lon) || !json_is_number(lat))
		return GEOMETRY_UNREADABLE;
	*point = (LonLat){json_number_value(lon), json_number_value(lat)};
	return fabs(point->lon) <= 180 && fabs(point->lat) <= 90 ? GEOMETRY_POINT : GEOMETRY_PROJECTED;
}

/* Leaves out heights, and closes a ring that is open. */
static Geometry
add_ring(json_t *ring, json_t *polygon, LonLat *wild)
{
	json_t *flat = json_array();
	size_t place;
	json_t *position;

	json_array_append_new(polygon, flat);
	json_array_foreach(ring, place, position)
	{
		LonLat point;
		Geometry found = read_position(position, &point);

		if (found == GEOMETRY_PROJECTED)
			*wild = point;
		if (found != GEOMETRY_POINT)
			return found;
		json_array_append_new(flat, json_pack("[ff]", point.lon, point.lat));
	}
	if (json_array_size(flat) > 0 &&
		!json_equal(json_array_get(flat, 0), json_array_get(flat, json_array_size(flat) - 1)))
		json_array_append(flat, json_array_get(flat, 0));
	return json_array_size(flat) >= 4 ? GEOMETRY_AREA : GEOMETRY_UNREADABLE;
}

static Geometry
add_polygon(json_t *rings, json_t *polygons, LonLat *wild)
{
	json_t *polygon = json_array();
	Geometry found = GEOMETRY_UNREADABLE;

	json_array_append_new(polygons, polygon);
	for (size_t i = 0; i < json_array_size(rings) && (i == 0 || found == GEOMETRY_AREA); i++)
		found = add_ring(json_array_get(rings, i), polygon, wild);
	return found;
}

static Geometry
add_area(json_t *geometry, json_t *polygons, LonLat *wild)
{
	json_t *coordinates = json_object_get(geometry, "coordinates");
	Geometry found = GEOMETRY_NONE;

	if (has_type(geometry, "Polygon"))
		return add_polygon(coordinates, polygons, wild);
	for (size_t i = 0; has_type(geometry, "MultiPolygon") && i < json_array_size(coordinates) &&
					   found <= GEOMETRY_AREA;
		 i++)
		found = add_polygon(json_array_get(coordinates, i), polygons, wild);
	return found;
}

/*
 * Gives a point, or adds to `polygons`, which are a MultiPolygon's coordinates. If they are not
 * degrees, it gives the point that shows it.
 */
Geometry
read_geometry(json_t *geometry, LonLat *point, json_t *polygons)
{
	json_t *members = json_object_get(geometry, "geometries");

	if (geometry == NULL || json_is_null(geometry))
		return GEOMETRY_NONE;
	if (has_type(geometry, "Point"))
		return read_position(json_object_get(geometry, "coordinates"), point);

	Geometry found = add_area(geometry, polygons, point);

	for (size_t i = 0; i < json_array_size(members) && found <= GEOMETRY_AREA; i++)
	{
		Geometry member = add_area(json_array_get(members, i), polygons, point);

		found = TD_MAX(found, member);
	}
	return found == GEOMETRY_NONE ? GEOMETRY_UNREADABLE : found;
}

/* The polygons are those that read_geometry gave. */
void
visit_rings(const TdEnv *env, json_t *polygons, RingVisitor visit, void *state)
{
	for (size_t i = 0; i < json_array_size(polygons); i++)
	{
		size_t place;
		json_t *ring;

		json_array_foreach(json_array_get(polygons, i), place, ring)
		{
			size_t count = json_array_size(ring);
			double *lon_lat = TD_NEW(env, double, 2 * count);

			for (size_t at = 0; at < 2 * count; at++)
				lon_lat[at] =
					json_number_value(json_array_get(json_array_get(ring, at / 2), at % 2));
			visit(state, lon_lat, (int) count);
			td_free(env, lon_lat);
		}
	}
}
