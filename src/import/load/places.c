#include "import/load/places.h"

#include <inttypes.h>
#include <math.h>

#include "engine/city/point.h"
#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/load/shapes.h"
#include "import/load/time_zone.h"
#include "import/parse/grid.h"
#include "import/parse/number.h"
#include "import/parse/synonyms.h"

#define MAX_FITTED_ZONES 2000
#define GRID_REACH_KM 200

static bool
is_unknown(const City *city, Text name)
{
	return names_no_place(name) || (city != NULL && city->unknown_names != NULL &&
									text_find_word(name, city->unknown_names) >= 0);
}

static bool
is_unknown_id(const City *city, int64_t id)
{
	return city != NULL && city->unknown_names != NULL &&
		   (id == city->unknown_ids[0] || id == city->unknown_ids[1]);
}

void
places_of_values(Places *places, PlaceKind kind, const Distinct *values, const City *city)
{
	TextArray names = {0};

	*places = (Places){kind, city, values, .makes_zones = kind == PLACES_NAMES};
	if (kind == PLACES_IDS)
		return;
	if (values->overflowed)
		refuse("Addresses cannot be zones. Name columns of zones or of coordinates with --map.",
			   "it has more than %d different names of places", MAX_DISTINCT);
	ensure_scenario(time_zone_name());
	for (int i = 0; i < values->values.count; i++)
		array_add(&names, values->values.items[i].key.bytes);
	places->named = find_named_zones(&names);
	places->flaws = TD_NEW(file_env, Reason, values->values.count);
	for (int i = 0; i < values->values.count; i++)
	{
		if (is_unknown(city, values->values.items[i].key) ||
			is_unknown_id(city, places->named[i].id))
			places->flaws[i] = UNKNOWN_ZONE;
		else if (places->named[i].is_ambiguous)
			places->flaws[i] = AMBIGUOUS_ZONE;
	}
}

/* Returns the side of the scenario's cells, or 0 if it has other centres, or NaN if it has none. */
static double
load_zones(TdZones *zones)
{
	const Scenario *scenario = use_scenario();
	PGresult *result =
		db_query(printed("SELECT zone_id, lon, lat, name = 'cell ' || zone_id FROM %s.td_zone"
						 " WHERE scenario = $1 ORDER BY zone_id DESC",
						 scenario->schema),
				 PARAMETERS(scenario->name));
	double cell_km = NAN;

	for (int row = 0; row < PQntuples(result); row++)
	{
		int64_t id = db_integer(result, row, 0);
		bool is_cell = PQgetvalue(result, row, 3)[0] == 't';

		td_zones_add(file_env, zones,
					 PQgetisnull(result, row, 1)
						 ? (TdZone){id, {NAN, NAN, NAN}}
						 : td_zone_around(id, db_float(result, row, 1), db_float(result, row, 2)));
		if (!PQgetisnull(result, row, 1))
			cell_km = is_cell && cell_km != 0 ? cell_side_km(id) : 0;
	}
	PQclear(result);
	return cell_km;
}

/* The grid of an earlier import is carried on, so that a point always falls in the same cell. */
void
places_of_points(Places *places, LonLat middle)
{
	*places = (Places){PLACES_COORDINATES, .middle = middle};
	ensure_scenario(time_zone_name());

	double cell_km = load_zones(&places->zones);
	int shape_count = load_shapes(&places->zones);

	td_zones_finish(file_env, &places->zones);
	places->cell_km = shape_count > 0		? 0
					  : !isnan(cell_km)		? cell_km
					  : options.cell_km > 0 ? options.cell_km
											: 1;
	places->makes_zones = places->cell_km > 0;
	if (options.cell_km > 0 && options.cell_km != places->cell_km)
		refuse("Leave it out, or make the grid in a new scenario with --scenario.",
			   "--cell-km cannot apply, as the scenario already has other zone centres");
	if (places->makes_zones)
		note("points go to grid cells of %g km; --cell-km sets the size", places->cell_km);
	else if (shape_count > 0)
		note("points go to the scenario's %d zone shapes, or else to the nearest centre",
			 shape_count);
	else
		note("points go to the nearest of the scenario's %d zone centres",
			 places->zones.landmarks.count);
}

static Reason
find_zone(const Places *places, Text value, int64_t *zone)
{
	if (places->kind == PLACES_IDS)
	{
		if (read_whole_number(value, zone))
			return is_unknown_id(places->city, *zone) ? UNKNOWN_ZONE : LOADED;
		return is_unknown(places->city, value) ? UNKNOWN_ZONE : UNREADABLE_ZONE;
	}

	int number = distinct_find(places->values, value);

	if (number < 0)
		refuse("Import it again.", "it changed while it was being read");
	*zone = places->named[number].id;
	return places->flaws[number];
}

Reason
find_zones(const Places *places, const Row *row, int64_t zones[2])
{
	if (row->cells[ROLE_ORIGIN].length == 0 || row->cells[ROLE_DESTINATION].length == 0)
		return MISSING_ZONE;

	Reason reason = find_zone(places, row->cells[ROLE_ORIGIN], &zones[0]);

	return reason != LOADED ? reason : find_zone(places, row->cells[ROLE_DESTINATION], &zones[1]);
}

/* For a grid, the city is what lies around the median pickup. */
Reason
find_zones_at(const Places *places, const LonLat points[2], int64_t zones[2])
{
	for (int end = 0; end < 2; end++)
	{
		if (places->cell_km > 0)
		{
			if (km_apart(points[end], places->middle) > GRID_REACH_KM)
				return OUTSIDE_CITY;
			zones[end] = cell_at(points[end], places->cell_km);
			continue;
		}

		int zone = td_locate(&places->zones, points[end].lon, points[end].lat).zone;

		if (zone == TD_NO_ZONE)
			return OUTSIDE_CITY;
		zones[end] = places->zones.items[zone].id;
	}
	return LOADED;
}

static void
check_zone_count(const Places *places, int64_t count, const char *qualifier)
{
	if (places->kind == PLACES_COORDINATES && count > MAX_FITTED_ZONES)
		refuse("Give a larger --cell-km, or zone centres with --zones.",
			   "the grid makes %s%" PRId64 " zones, and td_fit takes at most %d", qualifier, count,
			   MAX_FITTED_ZONES);
	if (places->kind == PLACES_IDS && count > TD_MAX_ZONES)
		refuse("Use coarser zones.", "it makes %s%" PRId64 " zones, and a scenario has at most %d",
			   qualifier, count, TD_MAX_ZONES);
}

void
use_zones(Places *places, const int64_t zones[2])
{
	if (!places->makes_zones)
		return;
	(void) distinct_count(file_env, &places->used, BYTES_OF(zones[0]), 0);
	(void) distinct_count(file_env, &places->used, BYTES_OF(zones[1]), 0);
	check_zone_count(places, places->used.values.count, "at least ");
}

/* A zone gets the commonest spelling of its name. */
static const char **
names_of_used(const Places *places)
{
	const Value **best = TD_NEW(file_env, const Value *, places->used.values.count);
	const char **names = TD_NEW(file_env, const char *, places->used.values.count);

	for (int i = 0; places->kind == PLACES_NAMES && i < places->values->values.count; i++)
	{
		const Value *value = &places->values->values.items[i];
		int at = distinct_find(&places->used, BYTES_OF(places->named[i].id));

		if (at < 0 ||
			(best[at] != NULL &&
			 (value->uses != best[at]->uses ? value->uses < best[at]->uses
											: strcmp(value->key.bytes, best[at]->key.bytes) > 0)))
			continue;
		best[at] = value;
		names[at] = text_composed(file_env, value->key);
	}
	return names;
}

/* Adds those that td_zone lacks. */
void
add_used_zones(const Places *places)
{
	static const char sql[] =
		"INSERT INTO %s.td_zone (zone_id, name, lon, lat)"
		" SELECT * FROM unnest($1::bigint[], $2::text[], $3::float8[], $4::float8[]) AS new (id)";
	static const char new_ids[] = "SELECT place - 1 FROM unnest($1::bigint[]) WITH ORDINALITY"
								  " AS used (id, place) WHERE id NOT IN"
								  " (SELECT zone_id FROM %s.td_zone WHERE scenario = $2)";

	if (places->used.values.count == 0)
		return;

	const Scenario *scenario = use_scenario();
	const char **names = names_of_used(places);
	int64_t *ids = TD_NEW(file_env, int64_t, places->used.values.count);
	TextArray used = {0};
	TextArray columns[4] = {0};

	for (int i = 0; i < places->used.values.count; i++)
	{
		memcpy(&ids[i], places->used.values.items[i].key.bytes, sizeof(*ids));
		array_add_integer(&used, ids[i]);
	}

	PGresult *lacking =
		db_query(printed(new_ids, scenario->schema), PARAMETERS(array_text(&used), scenario->name));
	int count = PQntuples(lacking);

	for (int row = 0; row < count; row++)
	{
		int64_t at = db_integer(lacking, row, 0);
		LonLat centre = places->cell_km > 0 ? cell_centre(ids[at]) : (LonLat){NAN, NAN};

		array_add_integer(&columns[0], ids[at]);
		array_add(&columns[1], places->cell_km > 0 ? printed("cell %" PRId64, ids[at]) : names[at]);
		array_add_float(&columns[2], centre.lon);
		array_add_float(&columns[3], centre.lat);
	}
	PQclear(lacking);
	if (count == 0)
		return;
	db_run(printed(sql, scenario->schema),
		   PARAMETERS(array_text(&columns[0]), array_text(&columns[1]), array_text(&columns[2]),
					  array_text(&columns[3])));
	check_zone_count(places, count_zones(), "");
	note("%s %d new zones in the scenario \"%s\"", options.is_dry_run ? "would make" : "made",
		 count, scenario->name);
}
