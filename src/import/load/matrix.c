#include "import/load/matrix.h"

#include <inttypes.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/input/infer.h"
#include "import/load/copy.h"
#include "import/load/places.h"
#include "import/load/preview.h"
#include "import/load/tally.h"
#include "import/load/time_zone.h"

#define TIMES "pg_temp.td_import_time"
#define MAX_TRAVEL_SECONDS (7 * 86400)

typedef struct TravelTime
{
	int64_t zones[2];
	const char *days;
	TdTime time_of_day;
	TdTime duration;
} TravelTime;

typedef struct MatrixFile
{
	Conventions rules;
	Places places;
	bool monday_is_zero;
	bool has_hours;
} MatrixFile;

static int64_t gathered_rows;

static Reason
read_travel_time(const MatrixFile *file, const Row *row, TravelTime *time)
{
	Text hour = row->cells[ROLE_HOUR];
	Text days = row->cells[ROLE_DAYS];
	Reason reason = row->flaw != LOADED ? row->flaw : find_zones(&file->places, row, time->zones);

	if (reason == LOADED)
		reason = read_duration(&file->rules, row, MAX_TRAVEL_SECONDS, &time->duration);
	if (reason != LOADED)
		return reason == ENDS_BEFORE_START ? UNREADABLE_DURATION : reason;
	if (file->has_hours && !read_time_of_day(hour, &time->time_of_day))
		return UNREADABLE_HOUR;
	time->days = days.length > 0 ? read_days(days, file->monday_is_zero) : "all";
	return time->days == NULL ? UNREADABLE_DAYS : LOADED;
}

static void
gather(const TravelTime *time)
{
	if (preview_wants_row(KIND_MATRIX))
		preview_row(KIND_MATRIX, "origin | destination | days | time_of_day | seconds",
					printed("%" PRId64 " | %" PRId64 " | %s | %02d:%02d | %s", time->zones[0],
							time->zones[1], time->days, (int) (time->time_of_day / TD_HOUR),
							(int) (time->time_of_day / TD_MINUTE % 60),
							shown_number((double) time->duration / TD_SECOND)));
	if (options.is_dry_run)
		return;
	gathered_rows++;
	copy_row(5);
	copy_int64(time->zones[0]);
	copy_int64(time->zones[1]);
	copy_text(text_of(time->days));
	copy_int64(time->time_of_day);
	copy_float((double) time->duration / TD_SECOND);
}

/* Days from 0 to 6 start on Monday in pandas, but on Sunday in SQL, R and JavaScript. */
static bool
infer_monday_is_zero(const Columns *columns, const Survey *survey)
{
	if (survey->has_later_day && columns->of[ROLE_DAYS].found_by == FOUND_BY_SYNONYM)
		refuse("Give --map days= to take the mean over all days, or name a column of weekdays.",
			   "its days go beyond 7, and so are days of the month");
	if (!survey->has_day_zero || survey->has_day_seven)
		return false;
	if (options.day_zero == NOT_GIVEN)
		refuse("Give --day-zero mon or --day-zero sun.",
			   "its days are numbered from 0, which may be Monday or Sunday");
	return options.day_zero == 0;
}

void
load_matrix(Table *table)
{
	const Survey *survey = survey_table(table);
	PlaceKind place_kind = infer_place_kind(&table->heading.columns, survey);
	MatrixFile file;
	Row row;
	bool is_first_matrix = gathered_rows == 0;

	table_describe(table);
	file.rules = infer_conventions(&table->heading, survey);
	file.monday_is_zero = infer_monday_is_zero(&table->heading.columns, survey);
	file.has_hours = (survey->filled_roles & BIT(ROLE_HOUR)) != 0;
	ensure_scenario(time_zone_name());
	places_of_values(&file.places, place_kind, &survey->places, NULL);
	file.places.makes_zones = true;
	if (gathered_rows == 0 && !options.is_dry_run)
		db_run("CREATE TABLE " TIMES " (origin bigint, destination bigint, days text COLLATE \"C\","
			   " time_of_day time, seconds float8)",
			   NO_PARAMETERS);
	if (!options.is_dry_run)
		copy_begin(TIMES);
	for (table_start(table, "converted", &row); table_next(table, &row);)
	{
		TravelTime time = {0};
		Reason reason = read_travel_time(&file, &row, &time);

		tally_row(KIND_MATRIX, table->input->source->name, &row, reason);
		if (reason != LOADED)
			continue;
		use_zones(&file.places, time.zones);
		gather(&time);
	}
	if (!options.is_dry_run)
		copy_end();
	tally_end_file(true);

	int64_t known_zones = count_zones();

	add_used_zones(&file.places);
	if (known_zones > 0 && is_first_matrix && count_zones() > known_zones)
		warn(
			"Check that it numbers or names the zones as they are in td_zone. A routing engine's indexes count from 0.",
			"it has zones that the scenario lacked");
}

/* A pair's old rows go for each day that the files speak of, as more specific days would win. */
void
store_matrices(void)
{
	static const char remove_old[] =
		"DELETE FROM %s.td_od_time AS old"
		" USING (SELECT DISTINCT origin, destination, days FROM " TIMES ") AS new"
		" WHERE scenario = $1 AND old.origin = new.origin AND old.destination = new.destination"
		" AND new.days IN ('all', old.days::text, CASE WHEN old.days IN ('sat', 'sun') THEN 'weekend'"
		" WHEN old.days NOT IN ('all', 'weekend') THEN 'weekday' END)";
	static const char add_new[] =
		"INSERT INTO %s.td_od_time (origin, destination, days, time_of_day, travel_time)"
		" SELECT origin, destination, days, time_of_day, avg(seconds) * interval '1 second'"
		" FROM " TIMES " GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4";

	if (gathered_rows == 0)
		return;

	const Scenario *scenario = use_scenario();

	db_run("ANALYZE " TIMES, NO_PARAMETERS);

	int64_t removed = db_run(printed(remove_old, scenario->schema), PARAMETERS(scenario->name));
	int64_t added = db_run(printed(add_new, scenario->schema), NO_PARAMETERS);

	db_run("DROP TABLE " TIMES, NO_PARAMETERS);
	say("wrote %" PRId64 " rows of td_od_time in the scenario \"%s\"%s%s", added, scenario->name,
		removed > 0 ? printed(", in place of %" PRId64, removed) : "",
		added < gathered_rows ? "; a pair, day and hour that came more than once got the mean"
							  : "");
}
