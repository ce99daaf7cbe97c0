#include "import/load/zone_list.h"

#include <inttypes.h>
#include <math.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/console/options.h"
#include "import/load/clock_checks.h"
#include "import/load/preview.h"
#include "import/load/scenario.h"
#include "import/load/time_zone.h"

static bool has_stored_some;
static const City *city_of_layout;
static PointSample centres;

/* The name may be empty, and the centre NaN. */
Reason
zone_list_add(ZoneList *list, int64_t id, Text name, LonLat centre)
{
	const Value *seen = distinct_count(file_env, &list->ids, BYTES_OF(id), 0);

	if (seen == NULL)
		refuse("Check that --zones names a file of zones.", "it has more than %d zones",
			   MAX_DISTINCT);
	if (seen->uses > 1)
		return REPEATED_ZONE;
	array_add_integer(&list->columns[0], id);
	array_add(&list->columns[1], name.length > 0 ? text_composed(file_env, name) : NULL);
	array_add_float(&list->columns[2], centre.lon);
	array_add_float(&list->columns[3], centre.lat);
	if (!isnan(centre.lon) && sample_wants_row(&centres))
		sample_add(&centres, centre);
	if (preview_wants_row(KIND_ZONES))
		preview_row(KIND_ZONES, "zone_id | name | lon | lat",
					printed("%" PRId64 " | %.*s | %s | %s", id, SHOWN(name),
							shown_number(centre.lon), shown_number(centre.lat)));
	return LOADED;
}

/* What a file leaves out stays, so that names and centres can come from two files. */
void
zone_list_store(ZoneList *list, const Layout *layout)
{
	static const char sql[] =
		"INSERT INTO %s.td_zone AS old (zone_id, name, lon, lat)"
		" SELECT * FROM unnest($1::bigint[], $2::text[], $3::float8[], $4::float8[])"
		" ON CONFLICT (scenario, zone_id) DO UPDATE SET name = coalesce(excluded.name, old.name),"
		" lon = coalesce(excluded.lon, old.lon), lat = coalesce(excluded.lat, old.lat)";

	db_run(printed(sql, use_scenario()->schema),
		   PARAMETERS(array_text(&list->columns[0]), array_text(&list->columns[1]),
					  array_text(&list->columns[2]), array_text(&list->columns[3])));
	city_of_layout = city_of_layout != NULL ? city_of_layout : layout->city;
	has_stored_some = true;
}

/* After all files, as the trips may tell the time zone. */
void
finish_zones(void)
{
	const char *time_zone = time_zone_name();

	if (!has_stored_some)
		return;
	if (time_zone == NULL && city_of_layout != NULL)
		time_zone = city_of_layout->time_zone;
	ensure_scenario(time_zone);
	speak_of("--zones");
	if (time_zone != NULL)
		check_place_of_clock(time_zone, time_zone_name() == NULL ? city_of_layout : NULL,
							 median_point(&centres), false);
	speak_of(NULL);
}
