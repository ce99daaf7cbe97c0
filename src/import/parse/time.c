#include "import/parse/time.h"

#include <time.h>

#define MAX_TIME_BYTES 120
#define DAYS_FROM_1970 10957

const char *const date_order_names[ORDER_COUNT] = {"dmy", "mdy", "ymd"};

/* Reads the parts of a time in whichever order they come. */
typedef struct Scanner
{
	Text text;
	int at;
	WrittenTime *time;
	int numbers[3];
	int first_width;
	int last_width;
	int number_count;
	int month; /* if it is named */
	int hour;  /* as written */
	bool month_leads;
	bool is_compact;
	bool follows_clock;
	bool has_signed_offset;
	bool counts_westward;
} Scanner;

/* NO_DAY unless it is a date from 1900 to 2199. */
int
day_of_date(Date date)
{
	static const int days_before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};

	if (date.year < 1900 || date.year >= 2200 || date.month < 1 || date.month > 12 || date.day < 1)
		return NO_DAY;

	bool is_leap = date.year % 4 == 0 && date.year != 1900 && date.year != 2100;
	int of_year = days_before[date.month - 1] + (is_leap && date.month > 2) + date.day - 1;

	if (of_year >= days_before[date.month] + (is_leap && date.month >= 2))
		return NO_DAY;
	return FIRST_DAY + (date.year - 1900) * 365 + (date.year - 1901) / 4 - (date.year > 2100) +
		   of_year;
}

Date
date_of_day(int day)
{
	time_t seconds = ((time_t) day + DAYS_FROM_1970) * 86400;
	struct tm parts;

	gmtime_r(&seconds, &parts);
	return (Date){parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday};
}

static int
full_year(int year)
{
	return year >= 100 ? year : year + (year < 70 ? 2000 : 1900);
}

/* It need not be a valid one. */
Date
date_in_order(WrittenDate written, DateOrder order)
{
	const int16_t *part = written.parts;

	if (written.form == DATE_EVIDENT)
		return (Date){part[0], part[1], part[2]};
	if (order == ORDER_YMD)
		return (Date){full_year(part[0]), part[1], part[2]};
	if (order == ORDER_DMY || written.form == DATE_NAMED)
		return (Date){full_year(part[2]), part[1], part[0]};
	return (Date){full_year(part[2]), part[0], part[1]};
}

static WrittenDate
written_date(DateForm form, int first, int second, int third)
{
	return (WrittenDate){{(int16_t) first, (int16_t) second, (int16_t) third}, (int16_t) form};
}

static char
ahead(const Scanner *scanner, int count)
{
	int at = scanner->at + count;

	return at >= 0 && at < scanner->text.length ? scanner->text.bytes[at] : '\0';
}

static int
digits_ahead(const Scanner *scanner, int skipped)
{
	int count = 0;

	while (is_digit(ahead(scanner, skipped + count)))
		count++;
	return count;
}

static int64_t
take_digits(Scanner *scanner, int count)
{
	int64_t number = 0;

	for (; count > 0; count--)
		number = number * 10 + (scanner->text.bytes[scanner->at++] - '0');
	return number;
}

/* The two digits after a separator, or -1. */
static int
take_pair(Scanner *scanner, char separator)
{
	int count = ahead(scanner, 0) == separator ? digits_ahead(scanner, 1) : 0;

	if (count != 2 && (count != 1 || separator != ':'))
		return -1;
	scanner->at++;
	return (int) take_digits(scanner, count);
}

/* Digits that stand for a part of a second, rounded to microseconds. */
static TdTime
take_fraction(Scanner *scanner)
{
	int count = digits_ahead(scanner, 0);
	TdTime tenths = take_digits(scanner, TD_MIN(count, 7));

	scanner->at += TD_MAX(count - 7, 0);
	for (; count < 7; count++)
		tenths *= 10;
	return (tenths + 5) / 10;
}

static TdTime
take_marked_fraction(Scanner *scanner)
{
	char mark = ahead(scanner, 0);

	if ((mark != '.' && mark != ',' && mark != ':') || !is_digit(ahead(scanner, 1)))
		return 0;
	scanner->at++;
	return take_fraction(scanner);
}

static bool
set_clock(Scanner *scanner, int hour, int minute, int second)
{
	WrittenTime *time = scanner->time;

	time->time_of_day = hour * TD_HOUR + minute * TD_MINUTE +
						(second < 0 ? 0 : second * TD_SECOND + take_marked_fraction(scanner));
	time->has_time = scanner->follows_clock = true;
	scanner->hour = hour;
	return minute >= 0 && minute < 60 && second <= 60;
}

static bool
take_clock(Scanner *scanner, int width)
{
	int hour = (int) take_digits(scanner, width);
	char separator = ahead(scanner, 0);
	int minute = take_pair(scanner, separator);
	int second = take_pair(scanner, separator);

	/* After any other date than a dotted one, 8.50 could be half past eight. */
	if (second < 0 && (separator == '-' || (separator == '.' && !scanner->time->is_dotted)))
		return false;
	return set_clock(scanner, hour, minute, second);
}

static bool
take_compact_clock(Scanner *scanner, int width)
{
	if (width != 4 && width != 6)
		return false;

	int hour = (int) take_digits(scanner, 2);
	int minute = (int) take_digits(scanner, 2);

	return set_clock(scanner, hour, minute, width == 6 ? (int) take_digits(scanner, 2) : -1);
}

static bool
take_compact_date(Scanner *scanner)
{
	scanner->numbers[0] = (int) take_digits(scanner, 4);
	scanner->numbers[1] = (int) take_digits(scanner, 2);
	scanner->numbers[2] = (int) take_digits(scanner, 2);
	scanner->number_count = 3;
	scanner->first_width = 4;
	scanner->is_compact = true;
	return true;
}

static bool
has_whole_date(const Scanner *scanner)
{
	return scanner->number_count + (scanner->month > 0) == 3;
}

static bool
take_number(Scanner *scanner)
{
	int width = digits_ahead(scanner, 0);
	char next = ahead(scanner, width);
	bool lacks_time = !scanner->time->has_time;
	bool has_no_date = scanner->number_count == 0 && scanner->month == 0;
	bool may_be_clock = has_whole_date(scanner) || (has_no_date && scanner->time->borrows_date &&
													digits_ahead(scanner, width + 4) != 4);
	bool is_sas_year = !has_whole_date(scanner) && is_letter(ahead(scanner, -1));

	if (lacks_time && width <= 2 &&
		(next == ':'
			 ? !is_sas_year
			 : may_be_clock && (next == '.' || next == 'h' || (next == '-' && !has_no_date))))
		return take_clock(scanner, width);
	if (lacks_time && has_no_date && (width == 8 || width == 12 || width == 14))
		return take_compact_date(scanner);
	if (has_whole_date(scanner))
		return lacks_time && scanner->is_compact && take_compact_clock(scanner, width);
	if (width == 3 || width > 4)
		return false;
	if (scanner->number_count == 0)
	{
		scanner->first_width = width;
		scanner->time->is_dotted = next == '.';
	}
	scanner->last_width = width;
	scanner->numbers[scanner->number_count++] = (int) take_digits(scanner, width);
	scanner->follows_clock = false;
	return true;
}

/* Go prints an offset twice where the zone has no abbreviation. */
static bool
take_offset(Scanner *scanner)
{
	WrittenTime *time = scanner->time;
	int sign = (scanner->text.bytes[scanner->at++] == '-') != scanner->counts_westward ? -1 : 1;
	int width = digits_ahead(scanner, 0);

	if (width > 4)
		return false;

	int hours = (int) take_digits(scanner, width > 2 ? width - 2 : width);
	int minutes = width > 2 ? (int) take_digits(scanner, 2) : take_pair(scanner, ':');
	int seconds = take_pair(scanner, ':');
	int offset = sign * (hours * 3600 + TD_MAX(minutes, 0) * 60 + TD_MAX(seconds, 0));

	if (hours > 15 || minutes > 59 || seconds > 59 ||
		(scanner->has_signed_offset && offset != time->offset_seconds))
		return false;
	time->label = LABEL_OFFSET;
	time->offset_seconds = offset;
	scanner->has_signed_offset = true;
	return true;
}

/* As AM, pm, a.m. or p. m. */
static bool
take_meridiem(Scanner *scanner)
{
	WrittenTime *time = scanner->time;
	char half = lower_case_of(ahead(scanner, 0));
	int at = ahead(scanner, 1) != '.' ? 1 : ahead(scanner, 2) != ' ' ? 2 : 3;

	if ((half != 'a' && half != 'p') || lower_case_of(ahead(scanner, at)) != 'm' ||
		is_letter(ahead(scanner, at + 1)) || !scanner->follows_clock || time->has_meridiem ||
		scanner->hour > 12)
		return false;
	scanner->at += at + 1;
	time->time_of_day += ((half == 'p') - (scanner->hour == 12)) * 12 * TD_HOUR;
	time->has_meridiem = true;
	return true;
}

/* After the date and the clock, it may be a name like America/Port-au-Prince. */
static Text
take_letters(Scanner *scanner)
{
	Text word = {scanner->text.bytes + scanner->at, 0};
	bool may_be_zone = scanner->time->has_time && has_whole_date(scanner);

	for (;; scanner->at++, word.length++)
	{
		char c = ahead(scanner, 0);
		bool joins = c == '/' || c == '_' || (c == '-' && is_letter(ahead(scanner, 1)));

		if (!is_letter(c) && !(may_be_zone && joins))
			return word;
	}
}

static bool
take_word(Scanner *scanner)
{
	WrittenTime *time = scanner->time;

	if (take_meridiem(scanner))
		return true;

	Text word = take_letters(scanner);
	int month = text_find_word(word, "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|january|"
									 "february|march|april|may|june|july|august|september|"
									 "october|november|december");

	if ((month >= 0 || text_is_word(word, "sept")) && scanner->month == 0 &&
		!has_whole_date(scanner))
	{
		scanner->month = month >= 0 ? month % 12 + 1 : 9;
		scanner->month_leads = scanner->number_count == 0;
		scanner->follows_clock = false;
	}
	else if (time->has_time && text_find_word(word, "z|utc|gmt|ut|etc/utc|etc/gmt") >= 0)
	{
		time->label = LABEL_OFFSET;
		scanner->counts_westward = text_is_word(word, "etc/gmt"); /* Etc/GMT+5 is behind */
	}
	else if (text_is_word(word, "m") && ahead(scanner, 0) == '=' && time->label == LABEL_OFFSET)
		scanner->at = scanner->text.length; /* Go's monotonic clock */
	else if (text_find_word(word, "t|at|of|st|nd|rd|th|uhr|mon|tue|tues|wed|thu|thur|thurs|fri|"
								  "sat|sun|monday|tuesday|wednesday|thursday|friday|saturday|"
								  "sunday") >= 0)
		return true;
	else if (!time->has_time || time->label == LABEL_NAME || word.length < 3)
		return false;
	else if (time->label == LABEL_NONE)
	{
		time->label = LABEL_NAME;
		time->zone_name = word;
	}
	else
		return scanner->has_signed_offset; /* Windows's GMT Daylight Time is not GMT */
	return true;
}

static bool
take_part(Scanner *scanner)
{
	Text rest = text_from(scanner->text, scanner->at);
	char c = rest.bytes[0];

	if (is_digit(c))
		return take_number(scanner);
	if (is_letter(c))
		return take_word(scanner);
	if ((c == '+' || c == '-') && is_digit(ahead(scanner, 1)) &&
		(scanner->follows_clock || (scanner->time->has_time && has_whole_date(scanner))))
		return take_offset(scanner);
	if ((c == '(' || c == '[') && scanner->time->label == LABEL_OFFSET)
		scanner->at = scanner->text.length;
	else if (rest.length >= 3 && text_find_word((Text){rest.bytes, 3}, "年|月|日") >= 0)
		scanner->at += 3;
	else if (c != '\0' && strchr(" ,-/._:()[]", c) != NULL)
		scanner->at++;
	else
		return false;
	return true;
}

static bool
finish_date(const Scanner *scanner)
{
	const int *number = scanner->numbers;
	WrittenDate *date = &scanner->time->date;

	if (!has_whole_date(scanner))
		return scanner->number_count == 0 && scanner->month == 0;
	if (scanner->month == 0)
		*date = written_date(scanner->first_width == 4 ? DATE_EVIDENT : DATE_NUMERIC, number[0],
							 number[1], number[2]);
	else if (scanner->first_width == 4)
		*date = written_date(DATE_EVIDENT, number[0], scanner->month, number[1]);
	else if (scanner->last_width == 4)
		*date = written_date(DATE_EVIDENT, number[1], scanner->month, number[0]);
	else if (scanner->month_leads)
		*date = written_date(DATE_EVIDENT, full_year(number[1]), scanner->month, number[0]);
	else
		*date = written_date(DATE_NAMED, number[0], scanner->month, number[1]);
	scanner->time->borrows_date = false;
	return true;
}

/* Seconds down to nanoseconds since 1970, also as .NET's /Date(…)/. */
static bool
read_epoch(Text text, WrittenTime *time)
{
	bool is_wrapped = text.length > 6 && memcmp(text.bytes, "/Date(", 6) == 0;
	Scanner scanner = {text, is_wrapped ? 6 : 0};
	int width = digits_ahead(&scanner, 0);

	if (width != 9 && width != 10 && width != 13 && width != 16 && width != 19)
		return false;

	TdTime instant = take_digits(&scanner, TD_MIN(width, 10)) * TD_SECOND;

	instant += width > 10 ? take_fraction(&scanner) : take_marked_fraction(&scanner);
	if (width > 10)
		(void) take_marked_fraction(&scanner);
	if (is_wrapped && (ahead(&scanner, 0) == '+' || ahead(&scanner, 0) == '-'))
		scanner.at +=
			1 + digits_ahead(&scanner, 1); /* the writer's offset, which changes nothing */
	if (!text_is_word(text_from(text, scanner.at), is_wrapped ? ")/" : ""))
		return false;

	Date date = date_of_day((int) (instant / TD_DAY) - DAYS_FROM_1970);

	*time = (WrittenTime){written_date(DATE_EVIDENT, date.year, date.month, date.day),
						  instant % TD_DAY, .has_time = true, .label = LABEL_EPOCH};
	return true;
}

/* 2024-03-13 08:00:00, alone or with a Z, is most of what is published. */
static bool
read_usual(Text text, WrittenTime *time)
{
	static const int places[] = {0, 2, 5, 8, 11, 14, 17};
	const char *at = text.bytes;
	int pairs[LENGTH_OF(places)];
	bool is_valid = true;

	if ((text.length != 19 && (text.length != 20 || at[19] != 'Z')) || at[4] != '-' ||
		at[7] != '-' || (at[10] != ' ' && at[10] != 'T') || at[13] != ':' || at[16] != ':')
		return false;
	for (int i = 0; i < LENGTH_OF(places); i++)
	{
		is_valid &= is_digit(at[places[i]]) && is_digit(at[places[i] + 1]);
		pairs[i] = (at[places[i]] - '0') * 10 + (at[places[i] + 1] - '0');
	}
	if (!is_valid || pairs[4] > 23 || pairs[5] > 59 || pairs[6] > 59)
		return false;
	*time = (WrittenTime){written_date(DATE_EVIDENT, pairs[0] * 100 + pairs[1], pairs[2], pairs[3]),
						  ((pairs[4] * 60 + pairs[5]) * 60 + pairs[6]) * TD_SECOND,
						  .has_time = true, .label = text.length == 20 ? LABEL_OFFSET : LABEL_NONE};
	return true;
}

/* Whatever date and time of day it has, over what `time` holds already. */
static bool
scan(Text text, WrittenTime *time)
{
	Scanner scanner = {text, .time = time};

	if (text.length == 0 || text.length > MAX_TIME_BYTES)
		return false;
	while (scanner.at < text.length)
	{
		if (!take_part(&scanner))
			return false;
	}
	return time->time_of_day <= TD_DAY && finish_date(&scanner);
}

/* Spreadsheets, pandas and databases give a bare time of day one of these. */
static bool
is_dummy_date(WrittenDate date)
{
	const int16_t *part = date.parts;
	int year = date.form == DATE_NUMERIC ? part[2] : part[0];

	return year == 1899 || year == 1900 ||
		   ((year == 1904 || year == 1970) && part[1] == 1 && part[0] + part[2] == year + 1);
}

static bool
read_own_time(Text text, const WrittenTime *day, WrittenTime *time)
{
	if (read_usual(text, time) || read_epoch(text, time))
		return true;
	*time = *day;
	if (!scan(text, time))
		*time = (WrittenTime){0};
	return time->has_time && time->date.form != DATE_NONE;
}

/*
 * Whether it has both a date and a time of day. One without a date borrows that of `date_text`,
 * where spreadsheets and databases write a bare date with a time of midnight.
 */
bool
read_time(Text text, Text date_text, WrittenTime *time)
{
	WrittenTime day = {0};
	bool has_day = date_text.length > 0 && scan(date_text, &day) && day.time_of_day == 0 &&
				   day.date.form != DATE_NONE;

	day = has_day ? (WrittenTime){day.date, .is_dotted = day.is_dotted, .borrows_date = true}
				  : (WrittenTime){0};

	bool is_whole = read_own_time(text, &day, time);

	if (is_whole && has_day && time->label != LABEL_EPOCH && is_dummy_date(time->date))
	{
		time->date = day.date;
		time->borrows_date = true;
	}
	return is_whole;
}

/* As a spreadsheet keeps a time: 45476.25. */
bool
is_day_number(Text text)
{
	Scanner scanner = {text};

	if (digits_ahead(&scanner, 0) != 5)
		return false;
	scanner.at = 5;
	(void) take_marked_fraction(&scanner);
	return scanner.at == text.length;
}
