#include "import/load/scenario.h"

#include <stdlib.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/console/options.h"

static Scenario scenario;

/* The extension may be in any schema. */
const Scenario *
use_scenario(void)
{
	if (scenario.name != NULL)
		return &scenario;

	const char *schema = db_value(
		"SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'taxidispatch'",
		NO_PARAMETERS);

	if (schema == NULL)
		refuse("Run CREATE EXTENSION taxidispatch, or choose another database with --dbname.",
			   "its zones belong in td_zone, but this database has no taxidispatch");
	if (options.scenario != NULL)
		db_run("SELECT set_config('taxidispatch.scenario', $1, true)",
			   PARAMETERS(options.scenario));
	scenario.schema = td_copy_text(run_env, schema);
	scenario.name = td_copy_text(
		run_env, db_value(printed("SELECT %s.td_current_scenario()", schema), NO_PARAMETERS));
	scenario.keeps_shapes =
		db_value("SELECT to_regclass($1 || '.td_zone_shape')", PARAMETERS(schema)) != NULL;
	return &scenario;
}

/* The time zone is NULL if none is known. */
void
ensure_scenario(const char *time_zone)
{
	const char *schema = use_scenario()->schema;

	if (db_value(printed("SELECT 1 FROM %s.td_scenario WHERE scenario = $1", schema),
				 PARAMETERS(scenario.name)) != NULL)
		return;
	if (time_zone == NULL)
		fail("Give --time-zone, such as --time-zone Europe/London, or an existing --scenario.",
			 "the scenario \"%s\" is new, and needs a time zone", scenario.name);
	db_run(printed("INSERT INTO %s.td_scenario (time_zone) VALUES ($1)", schema),
		   PARAMETERS(time_zone));
	say("%s the scenario \"%s\", in the time zone %s", options.is_dry_run ? "would make" : "made",
		scenario.name, time_zone);
}

/*
 * For each name, the zone that has it, or else an id that is the same in every database and
 * whatever else is loaded. Its 48 bits survive a spreadsheet.
 */
NamedZone *
find_named_zones(TextArray *names)
{
	static const char sql[] = "WITH wanted AS (SELECT place, " NAME_KEY(
		"name") " AS key"
				"    FROM unnest($1::text[]) WITH ORDINALITY AS names (name, place)),"
				" known AS (SELECT " NAME_KEY(
					"name") " AS key, min(zone_id) AS zone_id, count(*)"
							"    FROM %s.td_zone WHERE scenario = $2 GROUP BY 1)"
							"SELECT coalesce(zone_id, " ID_OF_KEY(
								"key") "), coalesce(count, 0)"
									   "    FROM wanted LEFT JOIN known USING (key) ORDER BY place";
	const char *query = printed(sql, use_scenario()->schema);
	PGresult *result = db_query(query, PARAMETERS(array_text(names), scenario.name));
	NamedZone *zones = TD_NEW(file_env, NamedZone, PQntuples(result));

	for (int row = 0; row < PQntuples(result); row++)
		zones[row] = (NamedZone){db_integer(result, row, 0), db_integer(result, row, 1) > 1};
	PQclear(result);
	return zones;
}

int64_t
count_zones(void)
{
	const char *sql =
		printed("SELECT count(*) FROM %s.td_zone WHERE scenario = $1", use_scenario()->schema);

	return strtoll(db_value(sql, PARAMETERS(scenario.name)), NULL, 10);
}
