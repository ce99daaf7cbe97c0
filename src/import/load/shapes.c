#include "import/load/shapes.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/load/scenario.h"

typedef struct Outline
{
	TdZones *zones;
	int64_t zone_id;
} Outline;

static void
add_ring(void *state, const double *lon_lat, int point_count)
{
	const Outline *outline = state;

	td_zones_add_ring(file_env, outline->zones, outline->zone_id, lon_lat, point_count);
}

/* Returns how many there are. */
int
load_shapes(TdZones *zones)
{
	const Scenario *scenario = use_scenario();

	if (!scenario->keeps_shapes)
		return 0;
	if (db_value("SELECT 1 WHERE has_table_privilege($1 || '.td_zone_shape', 'SELECT')",
				 PARAMETERS(scenario->schema)) == NULL)
	{
		note("may not read td_zone_shape, so zones' shapes are not used");
		return 0;
	}

	PGresult *result = db_query(printed("SELECT zone_id, geometry FROM %s.td_zone_shape"
										" JOIN %s.td_zone USING (scenario, zone_id)"
										" WHERE scenario = $1",
										scenario->schema, scenario->schema),
								PARAMETERS(scenario->name));
	int count = PQntuples(result);

	for (int row = 0; row < count; row++)
	{
		json_t *geometry = json_loads(PQgetvalue(result, row, 1), JSON_DECODE_INT_AS_REAL, NULL);
		json_t *polygons = json_array();
		LonLat point;

		if (read_geometry(geometry, &point, polygons) == GEOMETRY_AREA)
			visit_rings(file_env, polygons, add_ring,
						&(Outline){zones, db_integer(result, row, 0)});
		json_decref(polygons);
		json_decref(geometry);
	}
	PQclear(result);
	return count;
}

LonLat
centre_of_shape(json_t *polygons)
{
	TdZones zones = {0};
	LonLat centre;

	td_zones_add(file_env, &zones, (TdZone){0, {NAN, NAN, NAN}});
	visit_rings(file_env, polygons, add_ring, &(Outline){&zones, 0});
	td_zones_finish(file_env, &zones);
	return td_shape_centre(file_env, &zones, 0, &centre.lon, &centre.lat) ? centre
																		  : (LonLat){NAN, NAN};
}

void
store_shape(int64_t zone_id, json_t *polygons)
{
	const Scenario *scenario = use_scenario();
	bool is_single = json_array_size(polygons) == 1;
	json_t *geometry = json_pack("{sssO}", "type", is_single ? "Polygon" : "MultiPolygon",
								 "coordinates", is_single ? json_array_get(polygons, 0) : polygons);
	char *text = json_dumps(geometry, JSON_COMPACT | JSON_REAL_PRECISION(15));

	if (!scenario->keeps_shapes)
		refuse("Run ALTER EXTENSION taxidispatch UPDATE.",
			   "its shapes belong in td_zone_shape, which this database's taxidispatch lacks");
	db_run(printed("INSERT INTO %s.td_zone_shape (zone_id, geometry) VALUES ($1, $2)"
				   " ON CONFLICT (scenario, zone_id) DO UPDATE SET geometry = excluded.geometry",
				   scenario->schema),
		   PARAMETERS(printed("%" PRId64, zone_id), text));
	free(text);
	json_decref(geometry);
}
