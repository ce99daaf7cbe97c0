#include "import/input/survey.h"

#include <inttypes.h>
#include <math.h>

#include "engine/city/place.h"
#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/parse/number.h"

#define OPTIONAL_ROLES (BIT(ROLE_TAXI_ID) | BIT(ROLE_SEATS) | BIT(ROLE_DISTANCE))

static void
keep_example(const char **example, const Row *row, Text value)
{
	if (*example == NULL)
		*example = printed("\"%.*s\" on line %" PRId64, SHOWN(value), row->line);
}

static void
survey_date(TimeSurvey *times, const Row *row, Role role, const WrittenTime *time)
{
	Value *date = distinct_count(file_env, &times->dates, BYTES_OF(time->date), row->line);

	if (date == NULL || date->example != NULL)
		return;

	Text text = row->cells[role];
	Text own_date = row->cells[role == ROLE_END ? ROLE_END_DATE : ROLE_START_DATE];

	if (time->borrows_date || own_date.length > 0)
		text = own_date.length > 0 ? own_date : row->cells[ROLE_START_DATE];
	for (int length = 6; length < text.length && is_digit(text.bytes[0]); length++)
	{
		if (text.bytes[length] == ' ' || text.bytes[length] == 'T')
			text.length = length;
	}
	keep_example(&date->example, row, text);
}

static void
survey_time(TimeSurvey *times, const Row *row, Role role)
{
	Text cell = row->cells[role];
	WrittenTime time;

	if (!read_written_time(row, role, &time))
	{
		Text day = row->cells[ROLE_START_DATE].length > 0 ? row->cells[ROLE_START_DATE] : cell;

		if (role == ROLE_START && is_day_number(day))
		{
			keep_example(&times->day_number_example, row, day);
			times->day_numbers++;
		}
		return;
	}

	int hour = (int) (time.time_of_day / TD_HOUR);

	survey_date(times, row, role, &time);
	times->has_epochs |= time.label == LABEL_EPOCH;
	times->shows_whole_day |= hour < 1 || hour > 12 || time.has_meridiem || times->has_epochs;
	if (role != ROLE_START)
		return;
	if (time.label == LABEL_OFFSET && time.offset_seconds == 0)
		keep_example(&times->utc_example, row, cell);
	if (hour == 1 && times->one_o_clock == NULL)
		times->one_o_clock = text_copy(file_env, cell);
	times->first_hour = times->starts == 0 ? hour : TD_MIN(times->first_hour, hour);
	times->last_hour = TD_MAX(times->last_hour, hour);
	times->labelled_starts += time.label != LABEL_NONE;
	times->starts++;
}

/* A value like 1,250 reads both ways; one like 0,25 or 1,250.5 settles it for the file. */
static void
survey_number(NumberSurvey *numbers, const Row *row, Text cell, bool is_degrees)
{
	bool has_comma = text_has(cell, ',');

	numbers->has_comma |= has_comma;
	if (!has_comma && (numbers->point_example != NULL || !text_has(cell, '.')))
		return;

	double by_point = read_number(without_unit(cell), '.');
	double by_comma = read_number(without_unit(cell), ',');

	if (is_degrees && fabs(by_point) > 180 && fabs(by_comma) <= 180)
		by_point = NAN;
	if (is_degrees && fabs(by_comma) > 180 && fabs(by_point) <= 180)
		by_comma = NAN;
	if (isnan(by_point) != isnan(by_comma))
		keep_example(isnan(by_comma) ? &numbers->point_example : &numbers->comma_example, row,
					 cell);
	else if (!isnan(by_point) && by_point != by_comma)
		keep_example(&numbers->either_example, row, cell);
}

static double
by_either_mark(Text cell)
{
	return read_number(cell, text_has(cell, ',') && !text_has(cell, '.') ? ',' : '.');
}

bool
sample_wants_row(PointSample *sample)
{
	return (sample->rows++ & ((INT64_C(1) << sample->halvings) - 1)) == 0;
}

void
sample_add(PointSample *sample, LonLat point)
{
	if (sample->count == SAMPLE_POINTS)
	{
		sample->count /= 2;
		sample->halvings++;
		for (int i = 0; i < sample->count; i++)
			sample->points[i] = sample->points[2 * i];
	}
	sample->points[sample->count++] = point;
}

static int
compare_doubles(const void *left, const void *right)
{
	return TD_COMPARE(*(const double *) left, *(const double *) right);
}

LonLat
median_point(const PointSample *sample)
{
	double lons[SAMPLE_POINTS];
	double lats[SAMPLE_POINTS];
	int western = 0;
	int far_from_greenwich = 0;

	if (sample->count == 0)
		return (LonLat){NAN, NAN};
	for (int i = 0; i < sample->count; i++)
	{
		lons[i] = sample->points[i].lon;
		lats[i] = sample->points[i].lat;
		western += lons[i] < 0;
		far_from_greenwich += fabs(lons[i]) > 90;
	}
	td_sort(lons, sample->count, sizeof(double), compare_doubles);
	td_sort(lats, sample->count, sizeof(double), compare_doubles);

	/* A city may lie across the antimeridian, so on that side of the earth count from Greenwich. */
	int first = 2 * far_from_greenwich > sample->count ? western : 0;
	int middle = (sample->count - 1) / 2;

	return (LonLat){lons[(first + middle) % sample->count], lats[middle]};
}

static void
survey_origin(Survey *survey, const Row *row)
{
	if (!sample_wants_row(&survey->origins))
		return;

	LonLat point = {by_either_mark(row->cells[ROLE_LON]), by_either_mark(row->cells[ROLE_LAT])};

	if (point.lon != 0 && point.lat != 0 && td_is_on_earth(point.lon, point.lat))
		sample_add(&survey->origins, point);
}

static void
survey_cell(Survey *survey, const Row *row, Role role)
{
	NumberSurvey *numbers = &survey->numbers;
	Text cell = row->cells[role];

	if (role == ROLE_START || role == ROLE_END)
		survey_time(&survey->times, row, role);
	else if (role == ROLE_ORIGIN || role == ROLE_DESTINATION)
		(void) distinct_count(file_env, &survey->places, cell, row->line);
	else if (role == ROLE_DURATION || role == ROLE_DISTANCE || role == ROLE_LON || role == ROLE_LAT)
		survey_number(numbers, row, cell, role >= ROLE_LON);
	if (role == ROLE_LON)
		survey_origin(survey, row);
	else if (role == ROLE_DISTANCE)
		numbers->has_bare_distance = numbers->has_bare_distance || by_either_mark(cell) >= 0;
	else if (role == ROLE_DURATION && has_two_parts(cell))
		keep_example(&numbers->two_part_duration, row, cell);
	else if (role == ROLE_DURATION)
		numbers->has_bare_duration = numbers->has_bare_duration || by_either_mark(cell) >= 0;
	else if (role == ROLE_DAYS)
	{
		survey->has_day_zero |= by_either_mark(cell) == 0;
		survey->has_later_day |= by_either_mark(cell) > 7;
		survey->has_day_seven |= by_either_mark(cell) == 7;
	}
}

/* A column that is optional and was only guessed is not worth refusing the file for. */
static void
check_text(Table *table, const Row *row, Role role)
{
	Columns *columns = &table->heading.columns;
	Text cell = row->cells[role];
	bool is_too_long = cell.length > MAX_NAME_BYTES &&
					   (BIT(role) & (ZONE_ROLES | BIT(ROLE_NAME) | BIT(ROLE_TAXI_ID))) != 0;

	if ((!is_too_long && !(table->reader.masks && text_has(cell, SUBSTITUTE))) ||
		!has_roles(columns, BIT(role)))
		return;
	if ((BIT(role) & OPTIONAL_ROLES) != 0 && columns->of[role].found_by == FOUND_BY_SYNONYM &&
		columns->kind != KIND_PINGS)
	{
		note("leaving out %s, as it cannot be read on line %" PRId64, columns->of[role].as->word,
			 row->line);
		drop_roles(columns, BIT(role));
	}
	else if (is_too_long)
		refuse("Check that --map names the right column.",
			   "the field \"%.*s...\" on line %" PRId64 " is longer than the limit of %d bytes",
			   SHOWN(cell), row->line, MAX_NAME_BYTES);
	else
		refuse("Name it with --encoding, such as --encoding CP1252 for Western European Windows.",
			   "line %" PRId64 " is not UTF-8, and its code page is unknown: %.*s", row->line,
			   SHOWN(cell));
}

Survey *
survey_table(Table *table)
{
	Survey *survey;
	Row row;

	do
	{
		survey = TD_NEW(file_env, Survey, 1);
		for (table_start(table, "read", &row); table_next(table, &row);)
		{
			for (int i = 0; i < table->role_count && row.flaw == LOADED; i++)
			{
				Role role = table->roles[i];

				if (row.cells[role].length == 0)
					continue;
				survey->filled_roles |= BIT(role);
				check_text(table, &row, role);
				survey_cell(survey, &row, role);
			}
		}
	} while (table_try_other_encoding(table));
	return survey;
}
