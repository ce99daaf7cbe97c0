#include "import/load/clock_checks.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/console/options.h"
#include "import/load/db.h"
#include "import/load/time_zone.h"
#include "import/parse/grid.h"

/* The tz database's list of a city in each time zone. */
#define ZONE_TAB "/usr/share/zoneinfo/zone.tab"

#define SAME_CITY_KM 150

typedef struct ZoneCity
{
	const char *time_zone;
	double km;
} ZoneCity;

typedef TD_LIST(ZoneCity) ZoneCities;

/* As +4042 or -0740023: degrees, minutes and perhaps seconds. */
static double
read_angle(char **at, int degree_digits)
{
	char *start = *at;
	long digits = labs(strtol(start, at, 10));
	long minutes = *at - start > degree_digits + 3 ? digits / 100 : digits;
	long degrees = minutes / 100;

	return (*start == '-' ? -1 : 1) * ((double) degrees + (double) (minutes % 100) / 60);
}

static int
compare_cities(const void *left, const void *right)
{
	return TD_COMPARE(((const ZoneCity *) left)->km, ((const ZoneCity *) right)->km);
}

/* The nearest first. There are none on a machine without the list. */
static ZoneCities
cities_around(LonLat point)
{
	ZoneCities cities = {0};
	FILE *file = fopen(ZONE_TAB, "r");
	char line[256];
	char place[32];
	char name[64];

	while (file != NULL && fgets(line, sizeof(line), file) != NULL)
	{
		if (line[0] == '#' || sscanf(line, "%*s %31s %63s", place, name) != 2)
			continue;

		char *at = place;
		double lat = read_angle(&at, 2);

		*TD_APPEND(file_env, cities) = (ZoneCity){
			td_copy_text(file_env, name), km_apart(point, (LonLat){read_angle(&at, 3), lat})};
	}
	if (file != NULL)
		fclose(file);
	td_sort(cities.items, cities.count, sizeof(ZoneCity), compare_cities);
	return cities;
}

/* Whether some city within this distance, or each, has the same clock in winter and in summer. */
static bool
shares_clock(const ZoneCities *cities, double km, const char *time_zone, bool needs_each)
{
	TextArray names = {0};

	for (int i = 0; i < cities->count && cities->items[i].km <= km; i++)
	{
		if (!needs_each && strcmp(cities->items[i].time_zone, time_zone) == 0)
			return true;
		array_add(&names, cities->items[i].time_zone);
	}
	return db_value("SELECT 1 FROM (SELECT bool_and(day AT TIME ZONE name = day AT TIME ZONE $2) "
					"AS same FROM pg_timezone_names, unnest(ARRAY['2020-01-15Z', '2020-07-15Z']"
					"::timestamptz[]) AS day WHERE name = ANY ($1) GROUP BY name) city "
					"HAVING CASE WHEN $3 THEN bool_and(same) ELSE bool_or(same) END",
					PARAMETERS(array_text(&names), time_zone, needs_each ? "true" : "false")) !=
		   NULL;
}

/*
 * A layout is not a city: others publish under New York's headers. A time zone that was only taken
 * from the layout must be that of all the cities around, as a border may run between them. One that
 * the user gave gets the benefit of the doubt.
 */
void
check_place_of_clock(const char *time_zone, const City *taken_from, LonLat middle, bool may_refuse)
{
	if (!(fabs(middle.lon) <= 180 && fabs(middle.lat) <= 90) ||
		(taken_from != NULL &&
		 km_apart(middle, (LonLat){taken_from->lon, taken_from->lat}) <= SAME_CITY_KM))
		return;

	ZoneCities cities = cities_around(middle);
	const char *where =
		printed("its points lie around longitude %.2f, latitude %.2f", middle.lon, middle.lat);
	const char *hint = printed("Give the city's own with --time-zone, %s %s, and check that "
							   "longitude and latitude are not swapped.",
							   cities.count > 0 ? "perhaps" : "such as",
							   cities.count > 0 ? cities.items[0].time_zone : "Europe/London");

	if (cities.count == 0 ? taken_from == NULL
		: taken_from != NULL
			? shares_clock(&cities, 1.5 * cities.items[0].km, time_zone, true)
			: shares_clock(&cities, 2 * cities.items[0].km + 700, time_zone, false))
		return;
	if (taken_from == NULL)
		warn(hint, "%s, far from where the time zone %s is kept", where, time_zone);
	else if (may_refuse)
		refuse(hint, "it has the layout of %s, but %s, so its time zone is unknown",
			   taken_from->name, where);
	else
		warn(hint, "it has the layout of %s and so got the time zone %s, but %s", taken_from->name,
			 time_zone, where);
}

/* A shift of an hour or two does not show in the quiet hours, so the label is always named. */
void
note_utc_labels(const TimeSurvey *times, const LocalClock *clock)
{
	bool is_utc = clock->rules.count == 1 && clock->rules.items[0].offset == 0;

	if (times->utc_example != NULL && options.times_are == TIMES_AS_LABELLED && !is_utc)
		note("times like %s are labelled UTC, and were moved to the city's clock; if they are on "
			 "it already, give --times local",
			 times->utc_example);
}

void
check_quiet_hours(const DayShape *shape, const TimeSurvey *times)
{
	int hour = odd_quiet_hour(shape);
	const char *hint =
		options.times_are != TIMES_AS_LABELLED ? "Check --times and --time-zone."
		: times->labelled_starts * 2 > times->starts
			? "Saving a file again can label local times as UTC. If so, give --times local, which "
			  "ignores the label. Otherwise check --time-zone."
			: "If the file's times are in UTC, give --times utc.";

	if (hour >= 0)
		warn(hint, "the quietest hours on the clock of %s are %02d:00 to %02d:00, and not at night",
			 time_zone_name(), hour, (hour + QUIET_HOURS) % 24);
}
