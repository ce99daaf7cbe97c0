#include "import/parse/record.h"

#include <math.h>

#include "import/parse/number.h"

#define MAX_RIDE_SECONDS 1e9

/* An end without a date of its own has the start's. */
bool
read_written_time(const Row *row, Role role, WrittenTime *time)
{
	bool has_own_date = role == ROLE_END && row->cells[ROLE_END_DATE].length > 0;
	bool is_whole = read_time(row->cells[role],
							  row->cells[has_own_date ? ROLE_END_DATE : ROLE_START_DATE], time);

	time->borrows_date &= !has_own_date;
	return is_whole;
}

static Reason
read_instants(const Conventions *rules, const Row *row, Role role, const Instants *start,
			  Instants *instants)
{
	WrittenTime time;

	if (row->cells[role].length == 0)
		return MISSING_TIME;
	if (!read_written_time(row, role, &time))
		return UNREADABLE_TIME;

	int day = day_by_rules(time.date, time.label == LABEL_EPOCH ? (DateRules){0} : rules->dates);

	/* It is on the next day if that makes a ride of under 12 hours. A smaller step is a mistake. */
	if (start != NULL && time.borrows_date && day != NO_DAY)
	{
		TdTime offset = time.label == LABEL_OFFSET && rules->times_are != TIMES_LOCAL
							? time.offset_seconds * TD_SECOND
						: rules->times_are == TIMES_UTC
							? 0
							: rule_at(rules->clock, start->first)->offset;

		day += start->first + offset - (day * TD_DAY + time.time_of_day) > 12 * TD_HOUR;
	}

	Reading reading = find_instants(rules->clock, rules->times_are, day, &time, instants);

	return reading == READING_FOUND		? LOADED
		   : reading == READING_SKIPPED ? SKIPPED_TIME
										: UNREADABLE_TIME;
}

Reason
read_start(const Conventions *rules, const Row *row, TdTime *start)
{
	Instants instants = {0};
	Reason reason = read_instants(rules, row, ROLE_START, NULL, &instants);

	*start = instants.first;
	return reason == LOADED && instants.first < instants.last ? REPEATED_TIME : reason;
}

Reason
read_duration(const Conventions *rules, const Row *row, double most_seconds, TdTime *duration)
{
	Text cell = row->cells[ROLE_DURATION];
	double seconds = read_seconds(cell, rules->decimal_mark, rules->unit_seconds);

	if (cell.length == 0)
		return MISSING_DURATION;
	if (!(seconds <= most_seconds))
		return UNREADABLE_DURATION;
	if (seconds < 0)
		return ENDS_BEFORE_START;
	*duration = (TdTime) (seconds * TD_SECOND + 0.5);
	return LOADED;
}

/*
 * A trip in the repeated hour is kept if only one reading of it runs forwards: 01:50 to 01:10 lasts
 * 20 minutes, but 00:50 to 01:10 may last 20 or 80.
 */
Reason
read_span(const Conventions *rules, const Row *row, bool has_duration, TdTime *start, TdTime *end)
{
	Instants from = {0};
	Instants to = {0};
	TdTime duration = 0;
	Reason reason = read_instants(rules, row, ROLE_START, NULL, &from);

	if (reason == LOADED)
		reason = has_duration ? read_duration(rules, row, MAX_RIDE_SECONDS, &duration)
							  : read_instants(rules, row, ROLE_END, &from, &to);
	if (reason != LOADED)
		return reason;
	*start = from.first;
	*end = has_duration ? from.first + duration : to.last;
	if (*end < *start)
		return ENDS_BEFORE_START;
	if (from.first < from.last && (has_duration || from.last <= to.last))
		return REPEATED_TIME;
	return to.first < to.last && from.first <= to.first ? REPEATED_TIME : LOADED;
}

/* A receiver without a fix writes 0, 0. */
Reason
read_point(const Row *row, Role lon_role, char decimal_mark, LonLat *point)
{
	const Text *cells = &row->cells[lon_role];
	LonLat read = {read_number(cells[0], decimal_mark), read_number(cells[1], decimal_mark)};

	*point = (LonLat){NAN, NAN};
	if (cells[0].length == 0 || cells[1].length == 0)
		return MISSING_COORDINATES;
	if (!(fabs(read.lon) <= 180 && fabs(read.lat) <= 90))
		return UNREADABLE_COORDINATES;
	if (read.lon == 0 && read.lat == 0)
		return ZERO_COORDINATES;
	*point = read;
	return LOADED;
}

/* An hour from 0 to 23, or a clock time with or without a date. */
bool
read_time_of_day(Text text, TdTime *time_of_day)
{
	WrittenTime time;
	int64_t hour;

	if (text.length == 4 && read_whole_number(text, &hour) && hour >= 0 && hour % 100 < 60)
		time = (WrittenTime){.time_of_day = hour / 100 * TD_HOUR + hour % 100 * TD_MINUTE,
							 .has_time = true};
	else if (read_whole_number(text, &hour))
		time = (WrittenTime){.time_of_day = hour >= 0 && hour < 24 ? hour * TD_HOUR : TD_DAY,
							 .has_time = true};
	else
		(void) read_time(text, (Text){0}, &time);
	*time_of_day = time.time_of_day;
	return time.has_time && time.label == LABEL_NONE && time.time_of_day < TD_DAY;
}

/* A value of td_days, or NULL. Monday is 1, and Sunday 7 or 0, unless Monday is 0. */
const char *
read_days(Text text, bool monday_is_zero)
{
	static const char *const days[] = {"mon", "tue", "wed",		"thu",	   "fri",
									   "sat", "sun", "weekday", "weekend", "all"};
	int found =
		text_find_word(text, "mon|tue|wed|thu|fri|sat|sun|weekday|weekend|all|"
							 "monday|tuesday|wednesday|thursday|friday|saturday|sunday|"
							 "weekdays|weekends|daily|mo|tues|we|thurs|fr|sa|su|mon-fri|sat-sun");
	int64_t number;

	if (read_whole_number(text, &number) && number >= 0 && number <= 7 - monday_is_zero)
		return days[(number + 6 + monday_is_zero) % 7];
	return found < 0 ? NULL : days[found % LENGTH_OF(days)];
}
