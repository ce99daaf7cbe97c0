#include "import/load/zone_features.h"

#include <math.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/console/options.h"
#include "import/input/heading.h"
#include "import/input/json.h"
#include "import/input/map_advice.h"
#include "import/input/survey.h"
#include "import/load/scenario.h"
#include "import/load/shapes.h"
#include "import/load/tally.h"
#include "import/load/zone_list.h"
#include "import/parse/number.h"

typedef struct Feature
{
	Row row;
	int64_t id;
	LonLat point;
	json_t *polygons;
} Feature;

static json_t *
read_features(Source *source)
{
	json_t *document =
		read_json(source, "GeoJSON", "Simplify the shapes, as with ogr2ogr -simplify 0.0001.");
	json_t *features = features_of(document);

	if (features == NULL || json_array_size(features) == 0)
		refuse("Convert it with: ogr2ogr -t_srs EPSG:4326 zones.geojson FILE",
			   "it is JSON, but has no GeoJSON features");
	json_decref(document);
	return features;
}

/* An edge across the antimeridian would go the long way, as only the cap of a pole should. */
static void
check_is_cut(void *feature_number, const double *lon_lat, int point_count)
{
	for (int i = 0; i + 1 < point_count; i++)
	{
		const double *edge = &lon_lat[2 * (size_t) i];
		double degrees = fabs(edge[0] - edge[2]);

		if (degrees > 180 && degrees < 360 && fabs(edge[1] + edge[3]) < 180)
			refuse(
				"Cut it at the 180th meridian, as with: ogr2ogr -wrapdateline zones.geojson FILE",
				"feature %d has an edge from longitude %.15g to %.15g, which goes more than half way round the earth",
				*(int *) feature_number, edge[0], edge[2]);
	}
}

static Feature
read_feature(json_t *json, int number, const Header *header, const Columns *columns)
{
	Feature feature = {{number + 1}, number + 1, {NAN, NAN}, json_array()};
	Text *cells = feature.row.cells;
	Geometry geometry =
		read_geometry(json_object_get(json, "geometry"), &feature.point, feature.polygons);

	if (geometry == GEOMETRY_PROJECTED)
		refuse(
			"Check that they are not swapped, or convert the file with: ogr2ogr -t_srs EPSG:4326 zones.geojson FILE",
			"feature %d has the coordinates %.15g, %.15g, which are not longitude and latitude",
			number + 1, feature.point.lon, feature.point.lat);
	if (geometry == GEOMETRY_AREA)
		visit_rings(file_env, feature.polygons, check_is_cut, &(int){number + 1});
	for (Role role = ROLE_ZONE_ID; role <= ROLE_NAME; role++)
		cells[role] = has_roles(columns, BIT(role))
						  ? property_text(file_env, json, header->names[columns->of[role].place])
						  : text_of("");
	if (cells[ROLE_NAME].length > MAX_NAME_BYTES)
		refuse("Name another property with --map name=PROPERTY.",
			   "the name of feature %d is longer than the limit of %d bytes", number + 1,
			   MAX_NAME_BYTES);
	feature.row.text =
		text_of(printed("%.*s %.*s", SHOWN(cells[ROLE_ZONE_ID]), SHOWN(cells[ROLE_NAME])));
	feature.row.flaw = geometry == GEOMETRY_UNREADABLE ? UNREADABLE_SHAPE : LOADED;
	return feature;
}

/* A property is the id if it was named so, or if most of its values are whole numbers. */
static bool
holds_ids(json_t *features, const Header *header, const Column *column)
{
	size_t whole = 0;
	int64_t id;

	for (size_t i = 0; i < json_array_size(features); i++)
		whole += read_whole_number(
			property_text(file_env, json_array_get(features, i), header->names[column->place]),
			&id);
	return column->found_by == FOUND_BY_MAP || 2 * whole > json_array_size(features);
}

/* Codes such as "MN01" can only be names. */
static Columns
choose_properties(json_t *features, const Header *header)
{
	Columns columns = match_columns(file_env, KIND_ZONES, header, &options.map);
	Column *id = &columns.of[ROLE_ZONE_ID];
	int last = header->count - 1;

	drop_roles(&columns, POINT_ROLES);
	if (id->found_by == FOUND_BY_NOTHING && last >= 0 &&
		strcmp(header->keys[last], "featureid") == 0)
	{
		*id = (Column){FOUND_BY_SYNONYM, usual_word(KIND_ZONES, ROLE_ZONE_ID), last, -1};
		columns.roles |= BIT(ROLE_ZONE_ID);
	}
	if (id->found_by == FOUND_BY_NOTHING || holds_ids(features, header, id))
		return columns;
	if (!has_roles(&columns, BIT(ROLE_NAME)))
	{
		columns.of[ROLE_NAME] =
			(Column){id->found_by, usual_word(KIND_ZONES, ROLE_NAME), id->place, -1};
		columns.roles |= BIT(ROLE_NAME);
	}
	drop_roles(&columns, BIT(ROLE_ZONE_ID));
	return columns;
}

/* Without ids a zone gets its name's, and without names either, its number in the file. */
static void
find_ids(Feature *features, int count, const Columns *columns)
{
	bool by_name = !has_roles(columns, BIT(ROLE_ZONE_ID));
	TextArray names = {0};

	if (columns->roles == 0)
		return;
	for (int i = 0; i < count && by_name; i++)
		array_add(&names, text_copy(file_env, features[i].row.cells[ROLE_NAME]));

	const NamedZone *named = by_name ? find_named_zones(&names) : NULL;

	for (int i = 0; i < count; i++)
	{
		Row *row = &features[i].row;

		if (!by_name && !read_whole_number(row->cells[ROLE_ZONE_ID], &features[i].id))
			row->flaw = UNREADABLE_ZONE;
		else if (by_name && (row->cells[ROLE_NAME].length == 0 || named[i].is_ambiguous))
			row->flaw = named[i].is_ambiguous ? AMBIGUOUS_ZONE : MISSING_ZONE;
		else if (by_name)
			features[i].id = named[i].id;
	}
}

/* Features with one id are parts of one zone, as islands are. */
static void
store_features(Feature *features, int count, const char *file_name, const Layout *layout)
{
	Distinct ids = {0};
	ZoneList list = {0};

	for (int i = 0; i < count; i++)
	{
		const Value *seen = features[i].row.flaw == LOADED
								? distinct_count(file_env, &ids, BYTES_OF(features[i].id), i)
								: NULL;

		json_t *earlier =
			seen != NULL && seen->uses > 1 ? features[seen->first_line].polygons : NULL;

		if (earlier != NULL && json_equal(earlier, features[i].polygons))
			features[i].row.flaw = REPEATED_ZONE;
		else if (earlier != NULL)
			json_array_extend(earlier, features[i].polygons);
		tally_row(KIND_ZONES, file_name, &features[i].row, features[i].row.flaw);
	}
	tally_end_file(true);
	for (int i = 0; i < ids.values.count; i++)
	{
		const Feature *first = &features[ids.values.items[i].first_line];
		bool has_shape = json_array_size(first->polygons) > 0;

		(void) zone_list_add(&list, first->id, first->row.cells[ROLE_NAME],
							 has_shape ? centre_of_shape(first->polygons) : first->point);
		if (has_shape)
			store_shape(first->id, first->polygons);
	}
	zone_list_store(&list, layout);
}

void
load_zone_features(const Input *input)
{
	json_t *json = read_features(input->source);
	int count = (int) json_array_size(json);

	if (count > MAX_DISTINCT)
		refuse("Use coarser zones.", "it has more than %d features", MAX_DISTINCT);

	Header header = header_of_features(file_env, json);
	Columns columns = choose_properties(json, &header);
	Feature *features = TD_NEW(file_env, Feature, count);

	check_columns(&header, &columns, input->is_last);
	note("GeoJSON; %s%s", described_columns(&header, &columns),
		 has_roles(&columns, BIT(ROLE_ZONE_ID)) ? ""
		 : columns.roles != 0
			 ? "; ids come from the names"
			 : printed("; zones are numbered from 1, unless --map zone_id=PROPERTY or "
					   "name=PROPERTY names one of: %s",
					   listed_names(&header)));
	for (int i = 0; i < count; i++)
		features[i] = read_feature(json_array_get(json, i), i, &header, &columns);
	find_ids(features, count, &columns);
	store_features(features, count, input->source->name, columns.layout);
	for (int i = 0; i < count; i++)
		json_decref(features[i].polygons);
	json_decref(json);
}
