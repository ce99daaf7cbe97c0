/* td-import's dates and times: their forms, the local clock, and the order of day and month. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "harness.h"
#include "import/parse/day_shape.h"
#include "import_clock.h"

#define UNREAD INT64_MIN

typedef struct Form
{
	const char *printer;
	const char *format; /* strftime's, with # for an offset that has a colon */
	DateOrder order;	/* that it needs */
} Form;

/* Any fraction is a quarter of a second. */
static const Form forms[] = {
	{"Go", "%F %T.25 %z %Z"},
	{"Go with its monotonic clock", "%F %T.25 %z %Z m=+0.000012"},
	{"Go without an abbreviation", "%F %T %z %z"},
	{"Go's RFC 850", "%A, %d-%b-%y %T %Z"},
	{"Go's RFC 822", "%d %b %y %H:%M %z"},
	{"Java's Date", "%a %b %d %T %Z %Y"},
	{"Java's Date with a bare offset", "%a %b %d %T GMT# %Y"},
	{"Java's ZonedDateTime", "%FT%H:%M#[America/New_York]"},
	{"Java's medium style", "%b %-d, %Y, %-I:%M:%S %p"},
	{"Java's long style", "%B %-d, %Y at %-I:%M:%S %p %Z"},
	{"JavaScript", "%a %b %d %Y %T GMT%z (Eastern Time)"},
	{"JavaScript's locale", "%-m/%-d/%Y, %-I:%M:%S %p", ORDER_MDY},
	{"Python", "%F %T.250000#"},
	{"Python's ctime", "%a %b %e %T %Y"},
	{"Ruby", "%F %T %z"},
	{"Rails", "%a, %d %b %Y %T.250000000 %Z #"},
	{"R", "%F %T %Z"},
	{".NET", "%-m/%-d/%Y %-I:%M:%S %p #", ORDER_MDY},
	{".NET's round trip", "%FT%T.2500000#"},
	{".NET's long style", "%A, %B %-d, %Y %-I:%M:%S %p"},
	{"PHP's cookie", "%A, %d-%b-%Y %T %Z"},
	{"PHP's prose", "%B %-dth, %Y %-I:%M %P"},
	{"SQL Server", "%b %e %Y %l:%M%p"},
	{"SQL Server's style 109", "%b %e %Y %l:%M:%S:250%p"},
	{"SQL Server's style 113", "%d %b %Y %T:250"},
	{"SQL Server's datetimeoffset", "%F %T.2500000 #"},
	{"Oracle", "%d-%^b-%y %I.%M.%S.250000000 %p #"},
	{"Oracle with a region", "%d-%^b-%y %I.%M.%S.250000 %p AMERICA/NEW_YORK"},
	{"Db2", "%F-%H.%M.%S.250000"},
	{"SAS", "%d%^b%Y:%T"},
	{"SAS with a short year", "%d%^b%y:%T.25"},
	{"Stata", "%d%b%Y %T"},
	{"Apache", "[%d/%b/%Y:%T %z]"},
	{"RFC 2822", "%a, %d %b %Y %T %z (%Z)"},
	{"git", "%a %b %-d %T %Y %z"},
	{"Socrata", "%m/%d/%Y %I:%M:%S %p", ORDER_MDY},
	{"Socrata's newer export", "%Y %b %d %I:%M:%S %p"},
	{"Socrata's API", "%FT%T.250"},
	{"compact ISO 8601", "%Y%m%dT%H%M%S%z"},
	{"digits alone", "%Y%m%d%H%M%S"},
	{"German", "%d.%m.%Y %H.%M Uhr"},
	{"French", "%d/%m/%Y %Hh%M"},
	{"Japanese", "%Y年%-m月%-d日 %-H:%M:%S"},
	{"the clock first", "%T %d-%m-%Y"},
};

static TdTime
instant_of(const char *text, DateOrder order)
{
	Conventions rules = new_york_rules(order);
	Row row = {.cells[ROLE_START] = text_of(text)};
	TdTime instant;

	return read_start(&rules, &row, &instant) == LOADED ? instant : UNREAD;
}

static void
print_time(const char *form, TdTime instant, char *text, size_t room)
{
	time_t seconds = instant / TD_SECOND + SECONDS_TO_2000;
	int before = (int) strcspn(form, "#");
	char format[100];
	struct tm parts;

	localtime_r(&seconds, &parts);
	snprintf(format, sizeof(format), "%.*s%s%s", before, form,
			 form[before] == '\0' ? ""
			 : parts.tm_isdst	  ? "-04:00"
								  : "-05:00",
			 form + before + (form[before] != '\0'));
	strftime(text, room, format, &parts);
}

/* A form that shows its own order must read the same whichever order the file has. */
static void
test_form(const Form *form)
{
	bool has_seconds = strstr(form->format, "%T") != NULL || strstr(form->format, "%S") != NULL;
	bool needs_order = strstr(form->format, "%y") != NULL ||
					   (strstr(form->format, "m") != NULL && strncmp(form->format, "%Y", 2) != 0);
	TdTime step = has_seconds ? TD_SECOND : TD_MINUTE;
	TdRandom random = {1};
	bool agrees = true;
	char text[200];

	for (int i = 0; i < 3000 && agrees; i++)
	{
		TdTime instant = utc(2024, 1, 1, 0, 0, 0) + test_below(&random, 366 * TD_DAY / step) * step;

		if (llabs(instant - utc(2024, 11, 3, 6, 0, 0)) <= TD_HOUR)
			continue;
		instant += strstr(form->format, "25") != NULL ? TD_SECOND / 4 : 0;
		print_time(form->format, instant, text, sizeof(text));
		agrees = instant_of(text, needs_order ? form->order : (DateOrder) (i % 3)) == instant;
	}
	check(agrees, "%s reads back: %s", form->printer, text);
}

static void
test_single_times(void)
{
	const TdTime eight = utc(2024, 3, 13, 8, 0, 0);
	const struct
	{
		const char *text;
		TdTime instant;
	} cases[] = {
		{"2024-03-13T08:00:00Z", eight},
		{"2024-03-13 08:00:00 +0000 UTC", eight},
		{"Wed, 13 Mar 2024 08:00:00 GMT", eight},
		{"2024-03-13 13:45:00+05:45", eight},
		{"2024-03-13 05:00:00 -0300 -03", eight},
		{"2024-03-13 04:00:00 a. m.", eight},
		{"2024-03-13 03:59:60", eight},
		{"1710316800", eight},
		{"1710316800.5", eight + 500000},
		{"1710316800123", eight + 123000},
		{"1710316800123456789", eight + 123457},
		{"/Date(1710316800000+0100)/", eight},
		{"2024-03-12 24:00Z", eight - 8 * TD_HOUR},
		{"2024-03-13 12:00:00 AM UTC", eight - 8 * TD_HOUR},
		{"2024-03-13 12:00:00 PM UTC", eight + 4 * TD_HOUR},
		{"13-MAR-24 11.59.59.999999999 AM UTC", eight + 4 * TD_HOUR},
		{"13-MAR-24 11.59.59.999999999 PM UTC", eight + 16 * TD_HOUR},
		{"13-MAR-24 12.59.59.999999999 PM UTC", eight + 5 * TD_HOUR},
		{"2024-03-13 11:59:60 PM UTC", eight + 16 * TD_HOUR},
		{"2024-03-13 03:00:00 Etc/GMT+5", eight},
		{"2024-03-13 09:00:00 Etc/GMT-1", eight},
		{"2024-03-13 09:00:00 GMT+1", eight},
		{"2024-11-03 01:30:00 EDT", utc(2024, 11, 3, 5, 30, 0)},
		{"2024-11-03 01:30:00 EST", utc(2024, 11, 3, 6, 30, 0)},
		{"01/01/70 00:00Z", utc(1970, 1, 1, 0, 0, 0)},
		{"01/01/69 00:00Z", utc(2069, 1, 1, 0, 0, 0)},
	};
	static const char *const unreadable[] = {"2024-03-13",
											 "08:00:00",
											 "2023-02-29 08:00:00",
											 "2024-03-13 24:00:01",
											 "2024-03-13 08:60:00",
											 "2024-03-13 13:00 PM",
											 "2024-03-13 8.50",
											 "2024-03-13 08:00 +16:00",
											 "2024-03-13 08:00 +01:00:75",
											 "2024-03-13 08:00 +0100 +0200",
											 "2024-03-13 08:00 +5.5",
											 "2024-03-13 08:00 CET",
											 "2024-07-13 08:00 EST",
											 "2024-07-13 08:00 GMT Daylight Time",
											 "2024-03-13 08:00 Europe/London",
											 "2024-03-13 08:00 EST5EDT",
											 "1899-12-31 08:00",
											 "2200-01-01 08:00",
											 "45476.25",
											 "638459136000000000",
											 "/Date(1710316800000 or so"};
	WrittenTime time;

	for (int i = 0; i < LENGTH_OF(cases); i++)
		check(instant_of(cases[i].text, ORDER_DMY) == cases[i].instant, "%s", cases[i].text);
	for (int i = 0; i < LENGTH_OF(unreadable); i++)
		check(instant_of(unreadable[i], ORDER_DMY) == UNREAD, "not read: %s", unreadable[i]);
	check(instant_of("Mar 13, 24 8:00Z", ORDER_YMD) == eight, "a day follows a leading month");
	check(read_time(text_of("2024-03-13 08:00 America/Port-au-Prince"), text_of(""), &time) &&
			  text_is_word(time.zone_name, "america/port-au-prince"),
		  "a time zone's name may have hyphens");
	check(is_day_number(text_of("45476.25")) && !is_day_number(text_of("454760")),
		  "a spreadsheet's day number has five digits");
}

static void
test_calendar(void)
{
	int wrong = 0;

	for (int year = 1899; year <= 2200; year++)
	{
		for (int i = 0; i < 14 * 33; i++)
		{
			Date date = {year, i / 33, i % 33};
			struct tm parts = {0, 0, 0, date.day, date.month - 1, year - 1900};
			int day = (int) ((timegm(&parts) - SECONDS_TO_2000) / 86400);
			bool is_valid = parts.tm_mon == date.month - 1 && year >= 1900 && year < 2200;
			Date back = date_of_day(day);

			wrong += day_of_date(date) != (is_valid ? day : NO_DAY) ||
					 (is_valid && memcmp(&back, &date, sizeof(date)) != 0);
		}
	}
	check(wrong == 0, "every date of three centuries has the day that timegm gives");
}

static void
test_spans(void)
{
	static const struct
	{
		const char *date, *start, *end, *duration;
		Reason reason;
		int minutes;
	} cases[] = {
		{"2024-03-10", "01:50", "03:10", "", LOADED, 20},
		{"2024-03-10", "01:50", "02:10", "", SKIPPED_TIME},
		{"2024-11-03", "01:50", "01:10", "", LOADED, 20},
		{"2024-11-03", "00:50", "02:10", "", LOADED, 140},
		{"2024-11-03", "00:50", "01:10", "", REPEATED_TIME},
		{"2024-11-03", "01:10", "01:50", "", REPEATED_TIME},
		{"2024-11-03", "01:50", "02:10", "", REPEATED_TIME},
		{"2024-11-03", "01:50", "", "60", REPEATED_TIME},
		{"2024-11-03", "00:50", "", "1200", LOADED, 20},
		{"2024-12-31 00:00:00", "23:50", "00:10", "", LOADED, 20},
		{"2024-06-01", "23:50+09:00", "00:10+09:00", "", LOADED, 20},
		{"13.06.2024", "8.50", "9.05", "", LOADED, 15},
		{"2024-06-01", "10:00", "09:59", "", ENDS_BEFORE_START},
		{"2024-06-01", "10:00", "", "-1", ENDS_BEFORE_START},
		{"2024-06-01", "10:00", "", "1e300", UNREADABLE_DURATION},
		{"2024-06-01", "10:00", "", "", MISSING_TIME},
		{"2024-06-01 05:00", "10:00", "10:10", "", UNREADABLE_TIME},
	};
	Conventions rules = new_york_rules(ORDER_DMY);
	Row row = {0};
	TdTime start = 0;
	TdTime end = 0;

	for (int i = 0; i < LENGTH_OF(cases); i++)
	{
		row.cells[ROLE_START_DATE] = text_of(cases[i].date);
		row.cells[ROLE_START] = text_of(cases[i].start);
		row.cells[ROLE_END] = text_of(cases[i].end);
		row.cells[ROLE_DURATION] = text_of(cases[i].duration);

		Reason reason = read_span(&rules, &row, cases[i].duration[0] != '\0', &start, &end);

		check(reason == cases[i].reason &&
				  (reason != LOADED || end - start == cases[i].minutes * TD_MINUTE),
			  "a ride on %s from %s to %s%s", cases[i].date, cases[i].start, cases[i].end,
			  cases[i].duration);
	}
	row = (Row){.cells[ROLE_START] = text_of("2024-06-01T10:00:00+02:00")};
	rules.times_are = TIMES_LOCAL;
	check(read_start(&rules, &row, &start) == LOADED && start == utc(2024, 6, 1, 14, 0, 0),
		  "--times local ignores a label");
	row.cells[ROLE_START].length = 19;
	rules.times_are = TIMES_UTC;
	check(read_start(&rules, &row, &start) == LOADED && start == utc(2024, 6, 1, 10, 0, 0),
		  "--times utc supplies one");
}

/* March 2024, with a format of the day for days 1 to 12 and another for the rest. */
static Distinct
march(const char *early, const char *late, int last_day)
{
	Distinct dates = {0};

	for (int day = 1; day <= last_day; day++)
	{
		char text[40];
		WrittenTime time;

		snprintf(text, sizeof(text), day <= 12 ? early : late, day);
		if (read_time(text_of("8:00"), text_of(text), &time))
			(void) distinct_count(&test_env, &dates, BYTES_OF(time.date), day);
	}
	return dates;
}

static void
test_orders(void)
{
	Distinct dates = march("%d/03/2024", "%d/03/2024", 31);
	OrderEvidence orders = weigh_orders(&dates);

	check(orders.fits[ORDER_DMY] && !orders.fits[ORDER_MDY] && !orders.fits[ORDER_YMD] &&
			  orders.doubt == NULL && orders.proof->first_line == 13,
		  "the 13th shows the order");
	check(weigh_swapping(&test_env, &dates, ORDER_DMY).swapping == SWAP_NONE,
		  "a plain month is not swapped");

	dates = march("%d/03/2024", "", 12);
	orders = weigh_orders(&dates);
	check(orders.fits[ORDER_DMY] && orders.fits[ORDER_MDY] && orders.doubt->first_line == 1,
		  "twelve days leave doubt");

	dates = march("2024-%02d-03", "%d/03/2024", 31);

	SwapEvidence swaps = weigh_swapping(&test_env, &dates, ORDER_DMY);
	int wrong = 0;

	for (int i = 0; i < dates.values.count; i++)
		wrong += day_by_rules(date_of_value(&dates.values.items[i]),
							  (DateRules){ORDER_DMY, swaps.swapping}) !=
				 utc(2024, 3, i + 1, 0, 0, 0) / TD_DAY;
	check(swaps.is_certain && dates.values.count == 31 && wrong == 0,
		  "days that a spreadsheet rewrote go back to March");

	dates = march("2024-03-%02d", "%d/03/2024", 31);
	check(weigh_swapping(&test_env, &dates, ORDER_DMY).swapping == SWAP_NONE,
		  "two forms alone are no swap");
	dates = march("03/%d/2024", "%d/03/2024", 31);
	swaps = weigh_swapping(&test_env, &dates, ORDER_DMY);
	check(swaps.swapping == SWAP_ALL && !swaps.is_certain, "a swap within one form is only feared");
}

/* Two days of rides, a tenth as many in the three hours from `quiet_hour`. */
static int
odd_hour_with(int quiet_hour, int hours)
{
	DayShape shape = {0};

	for (int hour = -hours; hour < 0; hour++)
	{
		for (int i = (hour + 96 - quiet_hour) % 24 < 3 ? 45 : 0; i < 50; i++)
			day_shape_add(&shape, hour * TD_HOUR + i * TD_MINUTE);
	}
	return odd_quiet_hour(&shape);
}

int
main(void)
{
	setenv("TZ", "EST5EDT,M3.2.0,M11.1.0", 1);
	tzset();
	for (int i = 0; i < LENGTH_OF(forms); i++)
		test_form(&forms[i]);
	test_single_times();
	test_calendar();
	test_spans();
	test_orders();
	check(odd_hour_with(3, 48) == -1, "a quiet night is as it should be");
	check(odd_hour_with(22, 48) == 22 && odd_hour_with(9, 48) == 9, "other quiet hours are odd");
	check(odd_hour_with(9, 20) == -1, "less than a day tells nothing");
	return test_done();
}
