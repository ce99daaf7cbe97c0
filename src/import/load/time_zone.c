#include "import/load/time_zone.h"

#include <stdio.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/console/options.h"
#include "import/load/db.h"

static const char *settled;
static LocalClock local_clock;
static bool has_year[2202];

/* Not whatever SET accepts: it would read UTC+2 as two hours behind. */
void
use_time_zone(const char *name)
{
	const char *known =
		db_value("SELECT min(name) FROM pg_timezone_names WHERE lower(name COLLATE \"C\") = "
				 "lower($1 COLLATE \"C\") AND name !~ '(^|/)(localtime|posixrules|Factory)$'",
				 PARAMETERS(name));

	if (known == NULL)
		fail("Give --time-zone a name from pg_timezone_names, such as America/New_York.",
			 "unknown time zone \"%s\"", name);

	char *lower_case = td_copy_text(run_env, known);

	for (char *at = lower_case; *at != '\0'; at++)
		*at = lower_case_of(*at);
	local_clock.name = lower_case;
	settled = td_copy_text(run_env, known);
}

/* NULL until it is known. */
const char *
time_zone_name(void)
{
	return settled;
}

/* Without --time-zone, every file of rides must have a layout that tells the same one. */
void
settle_time_zone(const City *city)
{
	static const char hint[] =
		"Give --time-zone, such as --time-zone Europe/London. Times that end in Z or an offset need "
		"it too, because speeds and demand are learned by the city's own hours and days.";
	bool differs = city != NULL && settled != NULL && strcmp(settled, city->time_zone) != 0;

	if (options.time_zone != NULL && differs)
		note("reading times in %s as told, though this layout usually has %s", settled,
			 city->time_zone);
	if (options.time_zone != NULL)
		return;
	if (city == NULL)
		refuse(hint, "its time zone is unknown");
	if (differs)
		refuse(hint, "its time zone, %s, differs from that of the files before it",
			   city->time_zone);
	if (settled == NULL)
	{
		use_time_zone(city->time_zone);
		note("took the time zone %s from the layout; --time-zone sets another", settled);
	}
}

/* Finds the days on which the clock changes, and on those the minute. */
static void
read_rules(const char *years)
{
	static const char sql[] =
		"WITH day AS (SELECT DISTINCT make_timestamptz(year, 1, 1, 0, 0, 0, 'UTC')"
		"    + n * interval '24 hours' AS at FROM unnest($1::int[]) year, generate_series(-3, 369) n),"
		" moment AS (SELECT at FROM day UNION SELECT at + n * interval '1 minute'"
		"    FROM (SELECT at FROM day WHERE to_char(at, 'TZ OF')"
		"        <> to_char(at + interval '24 hours', 'TZ OF')) changing, generate_series(1, 1439) n),"
		" shown AS (SELECT at, to_char(at, 'TZ OF') AS rule,"
		"    lag(to_char(at, 'TZ OF')) OVER (ORDER BY at) AS earlier FROM moment)"
		"SELECT extract(epoch FROM at - '2000-01-01Z')::bigint, extract(timezone FROM at)::int,"
		"    to_char(at, 'tz') FROM shown WHERE rule IS DISTINCT FROM earlier ORDER BY at";

	/* The user's triggers must find their own settings. */
	db_run("SAVEPOINT time_zone", NO_PARAMETERS);
	db_run("SELECT set_config('TimeZone', $1, true), set_config('jit', 'off', true)",
		   PARAMETERS(settled));

	PGresult *result = db_query(sql, PARAMETERS(years));

	db_run("ROLLBACK TO time_zone", NO_PARAMETERS);
	db_run("RELEASE time_zone", NO_PARAMETERS);
	local_clock.rules.count = 0;
	for (int row = 0; row < PQntuples(result); row++)
	{
		ClockRule *rule = TD_APPEND(run_env, local_clock.rules);

		*rule = (ClockRule){db_integer(result, row, 0) * TD_SECOND,
							db_integer(result, row, 1) * TD_SECOND};
		snprintf(rule->abbreviation, sizeof(rule->abbreviation), "%s", PQgetvalue(result, row, 2));
	}
	PQclear(result);
}

/* A clock that is right in every year that the files so far have had. */
const LocalClock *
load_clock(const TimeSurvey *times, DateRules rules)
{
	bool lacks_some = local_clock.rules.count == 0;
	TextArray years = {0};

	if (times->dates.overflowed)
		refuse("Check that --map names the right columns.", "it has more than %d different dates",
			   MAX_DISTINCT);
	for (int i = 0; i < times->dates.values.count; i++)
	{
		int day = day_by_rules(date_of_value(&times->dates.values.items[i]), rules);

		if (day != NO_DAY)
		{
			lacks_some |= !has_year[date_of_day(day).year];
			has_year[date_of_day(day).year] = true;
		}
	}
	for (int year = 0; year < LENGTH_OF(has_year) && lacks_some; year++)
	{
		if (has_year[year])
			array_add_integer(&years, year);
	}
	if (lacks_some)
		read_rules(years.count > 0 ? array_text(&years) : "{2000}");
	return &local_clock;
}
