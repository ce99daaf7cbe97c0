/* td_load_example: the two test problems of Wong and Bell (2006), on nine zones in a strip. */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/date.h"

#include "pg/model/whole_scenario.h"
#include "pg/support/catalog.h"
#include "pg/support/inserter.h"
#include "pg/support/values.h"

#define ZONES 9
#define OPENING "'2006-01-02 07:00+00'"

/* Figure 2, reconstructed: the extremes are the paper's, the shape of the peaks is fitted. */
#define FIGURE_2                                                                                   \
	"(VALUES (TIME '06:00', 40, 10), ('08:00', 20, 30), ('10:00', 40, 10),"                        \
	" ('16:00', 40, 10), ('18:00', 20, 30), ('20:00', 40, 10))"                                    \
	" AS figure (time_of_day, speed_kmh, requests_per_hour)"

static void
store_shared_rows(Datum scenario)
{
	static TdQuery inserts[] = {
		{"INSERT INTO @.td_scenario (scenario, time_zone, start_at, max_requests)"
		 " VALUES ($1, 'UTC', " OPENING ", 220)",
		 {TEXTOID},
		 .writes = true},
		{"INSERT INTO @.td_zone (scenario, zone_id, name)"
		 " SELECT $1, i, pg_catalog.concat('Zone ', i) FROM pg_catalog.generate_series(1, " CppAsString2(
			 ZONES) ") AS i",
		 {TEXTOID},
		 .writes = true},
		{"INSERT INTO @.td_speed (scenario, time_of_day, speed_kmh)"
		 " SELECT $1, time_of_day, speed_kmh FROM " FIGURE_2,
		 {TEXTOID},
		 .writes = true},
		{"INSERT INTO @.td_demand_rate (scenario, time_of_day, requests_per_hour)"
		 " SELECT $1, time_of_day, requests_per_hour FROM " FIGURE_2,
		 {TEXTOID},
		 .writes = true},
	};

	for (size_t i = 0; i < lengthof(inserts); i++)
		td_query(&inserts[i], &scenario, NULL, NULL, NULL);
}

/* Table 1. From end to end it has 30 km, where its pattern would give 29. */
static void
store_distances(Datum scenario)
{
	static TdQuery query = {"INSERT INTO @.td_od (scenario, origin, destination, distance_km)"
							" SELECT $1, * FROM unnest($2, $3, $4)",
							{TEXTOID, INT8ARRAYOID, INT8ARRAYOID, FLOAT8ARRAYOID},
							.writes = true};
	TdInserter inserter = td_inserter_open(&query, 3, scenario);

	for (int i = 1; i <= ZONES; i++)
	{
		for (int j = 1; j <= ZONES; j++)
			td_insert(&inserter,
					  (Datum[]){Int64GetDatum(i), Int64GetDatum(j),
								Float8GetDatum(abs(i - j) == ZONES - 1 ? 30 : 5 + 3 * abs(i - j))});
	}
	td_inserter_close(&inserter);
}

/* Table 2a, whose percentages are 9, 8, ... 1 over 609; with direction -1 its mirror image, 2b. */
static void
store_demand(Datum scenario, int from_hour, int direction)
{
	static TdQuery query = {
		"INSERT INTO @.td_demand (scenario, time_of_day, origin, destination, weight)"
		" SELECT $1, * FROM unnest($2, $3, $4, $5)",
		{TEXTOID, TIMEARRAYOID, INT8ARRAYOID, INT8ARRAYOID, FLOAT8ARRAYOID},
		.writes = true};
	TdInserter inserter = td_inserter_open(&query, 4, scenario);

	for (int i = 1; i <= ZONES; i++)
	{
		for (int j = 1; j <= ZONES; j++)
			td_insert(&inserter,
					  (Datum[]){TimeADTGetDatum(from_hour * USECS_PER_HOUR), Int64GetDatum(i),
								Int64GetDatum(j), Float8GetDatum(9 - Max(0, direction * (i - j)))});
	}
	td_inserter_close(&inserter);
}

/* Where fleet_size => 10 puts them, so that live dispatch repeats the paper's run. */
static void
store_fleet(Datum scenario)
{
	static TdQuery query = {
		"INSERT INTO @.td_fleet (scenario, taxi_id, zone_id, free_at)"
		" SELECT $1, pg_catalog.to_char(k, 'FM00'), zone, " OPENING
		" FROM pg_catalog.unnest(ARRAY[1, 2, 2, 3, 4, 5, 6, 7, 8, 9]) WITH ORDINALITY AS taxi (zone, k)",
		{TEXTOID},
		.writes = true};

	td_query(&query, &scenario, NULL, NULL, NULL);
}

PG_FUNCTION_INFO_V1(td_load_example);
Datum
td_load_example(PG_FUNCTION_ARGS)
{
	const char *example = td_text_argument(fcinfo, 0);

	if (example == NULL || (strcmp(example, "p1") != 0 && strcmp(example, "p2") != 0))
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("unknown example %s", example == NULL ? "NULL" : psprintf("\"%s\"", example)),
			errhint("The examples are p1 and p2."));

	const char *name = PG_ARGISNULL(1) ? example : td_text_argument(fcinfo, 1);
	Datum scenario = CStringGetTextDatum(name);

	if (*name == '\0')
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("scenario name \"\" is empty"),
				errhint("Give a name, or leave it out to use the name of the example."));
	PreventCommandIfReadOnly("td_load_example()");
	td_catalog_refresh(fcinfo);
	td_erase_scenario(scenario);
	store_shared_rows(scenario);
	store_distances(scenario);
	store_demand(scenario, 0, 1);
	if (strcmp(example, "p2") == 0)
		store_demand(scenario, 14, -1);
	store_fleet(scenario);
	return scenario;
}
