#include "import/load/same_city.h"

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/console/options.h"
#include "import/load/scenario.h"
#include "import/load/target.h"

#define SAMPLE_RIDES 10000

CitySample
sample_old_rides(void)
{
	static const char readable_zones[] =
		"SELECT c.oid::regclass FROM pg_extension JOIN pg_class AS c ON relnamespace = extnamespace"
		" WHERE extname = 'taxidispatch' AND relname = 'td_zone'"
		" AND has_schema_privilege(extnamespace, 'USAGE') AND has_table_privilege(c.oid, 'SELECT')"
		" AND has_table_privilege(to_regclass($1), 'SELECT')";
	CitySample sample = {0};
	const char *zone_table = options.is_dry_run && !options.appends
								 ? NULL
								 : db_value(readable_zones, PARAMETERS(target_name()));

	if (zone_table != NULL)
		sample.old_zones = db_value(
			printed("SELECT array_agg(id) FROM (SELECT origin::bigint, destination::bigint FROM %s"
					" LIMIT %d) AS ride, unnest(ARRAY[origin, destination]) AS id",
					target_name(), SAMPLE_RIDES),
			NO_PARAMETERS);
	sample.zone_table = sample.old_zones != NULL ? zone_table : NULL;
	return sample;
}

void
sample_new_ride(CitySample *sample, const int64_t zones[2])
{
	if (sample->zone_table == NULL || sample->new_rides == SAMPLE_RIDES)
		return;
	sample->new_rides++;
	array_add_integer(&sample->new_zones, zones[0]);
	array_add_integer(&sample->new_zones, zones[1]);
}

void
check_same_city(CitySample *sample)
{
	static const char sql[] =
		"WITH place (is_new, zone_id) AS (SELECT true, unnest($1::bigint[])"
		"    UNION ALL SELECT false, unnest($2::bigint[])),"
		" made AS (SELECT zone_id, min(CASE WHEN name = 'cell ' || zone_id THEN 'grid cells'"
		"    WHEN zone_id = " ID_OF_KEY(NAME_KEY(
			"name")) " THEN 'names' END) AS kind"
					 "    FROM %s GROUP BY zone_id)"
					 "SELECT * FROM (SELECT"
					 "    mode() WITHIN GROUP (ORDER BY coalesce(kind, 'ids')) FILTER (WHERE is_new) AS new_kind,"
					 "    mode() WITHIN GROUP (ORDER BY coalesce(kind, 'ids')) FILTER (WHERE NOT is_new) AS old_kind,"
					 "    avg((zone_id IN (SELECT unnest($2::bigint[])))::int) FILTER (WHERE is_new) AS shared"
					 "    FROM place LEFT JOIN made USING (zone_id)) AS sides"
					 " WHERE new_kind <> old_kind AND shared < 0.5";

	if (sample->zone_table == NULL)
		return;

	PGresult *clash = db_query(printed(sql, sample->zone_table),
							   PARAMETERS(array_text(&sample->new_zones), sample->old_zones));

	if (PQntuples(clash) > 0)
		refuse("Import all the files together into a new --scenario, with --zones FILE giving each "
			   "id its name or centre.",
			   "its places are %s, but the trips before it in %s have %s, which would make two "
			   "separate cities",
			   PQgetvalue(clash, 0, 0), target_name(), PQgetvalue(clash, 0, 1));
	PQclear(clash);
}
