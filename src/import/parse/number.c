#include "import/parse/number.h"

#include <math.h>
#include <stdlib.h>

#define MAX_NUMBER_BYTES 40
#define MAX_EXACT_DIGITS 19

typedef struct Unit
{
	const char *names;
	double factor;
} Unit;

static const Unit lengths[] = {
	{"km|kms|kilometre|kilometres|kilometer|kilometers", 1},
	{"mi|mile|miles", KM_IN_MILE},
	{"m|metre|metres|meter|meters", 0.001},
	{NULL},
};

static const Unit times[] = {
	{"s|sec|secs|second|seconds", 1},
	{"m|min|mins|minute|minutes", 60},
	{"h|hr|hrs|hour|hours", 3600},
	{"d|day|days", 86400},
	{NULL},
};

static int
digits_at(Text text, int at)
{
	int count = 0;

	while (at + count < text.length && is_digit(text.bytes[at + count]))
		count++;
	return count;
}

/* Rounds as strtod does, in a fifth of its time. NaN where that is not sure. */
static double
exact_quotient(uint64_t digits, uint64_t power_of_ten)
{
	if (digits < UINT64_C(1) << 53)
		return (double) digits / (double) power_of_ten;
#ifdef __SIZEOF_INT128__
	__uint128_t wide = (__uint128_t) digits << 64;
	__uint128_t quotient = wide / power_of_ten;

	if (quotient >> 56 != 0)
		return (double) (quotient | (quotient * power_of_ten != wide)) * 0x1p-64;
#endif
	return NAN;
}

/* Digits with at most one mark, which is nearly every number. */
static double
read_simple(Text text, char decimal_mark)
{
	uint64_t digits = 0;
	uint64_t power = 1;
	int at = 0;

	for (; at < text.length && is_digit(text.bytes[at]); at++)
		digits = digits * 10 + (text.bytes[at] - '0');

	bool has_mark = at < text.length && text.bytes[at] == decimal_mark;

	for (at += has_mark; at < text.length && is_digit(text.bytes[at]); at++, power *= 10)
		digits = digits * 10 + (text.bytes[at] - '0');
	if (at < text.length || at == has_mark || at - has_mark > MAX_EXACT_DIGITS)
		return NAN;
	return exact_quotient(digits, power);
}

/* The other mark, a space or an apostrophe may group thousands. */
static double
read_any(Text text, char decimal_mark)
{
	char plain[MAX_NUMBER_BYTES + 1];
	int lead = digits_at(text, 0);
	bool may_group = lead >= 1 && lead <= 3 && text.bytes[0] != '0';
	int length = 0;
	char *end;

	if (text.length == 0 || text.length > MAX_NUMBER_BYTES ||
		(lead == 0 && text.bytes[0] != decimal_mark))
		return NAN;
	for (int at = 0; at < text.length; at++)
	{
		char c = text.bytes[at];

		if (is_digit(c))
			plain[length++] = c;
		else if (c == decimal_mark || c == 'e' || c == 'E' || c == '-' || c == '+')
		{
			plain[length++] = c == decimal_mark ? '.' : c;
			may_group = false;
		}
		else if (!may_group || (c != ',' && c != '.' && c != ' ' && c != '\'') ||
				 digits_at(text, at + 1) != 3)
			return NAN;
	}
	plain[length] = '\0';

	double number = strtod(plain, &end);

	return end == plain + length ? number : NAN;
}

/* Infinite if it is too large. */
double
read_number(Text text, char decimal_mark)
{
	int sign_length = text.length > 0 && (text.bytes[0] == '-' || text.bytes[0] == '+') ? 1
					  : text.length > 3 && memcmp(text.bytes, "\u2212", 3) == 0			? 3
																						: 0;
	Text size = sign_length > 0 ? text_from(text, sign_length) : text;
	double number = read_simple(size, decimal_mark);

	if (isnan(number))
		number = read_any(size, decimal_mark);
	return sign_length > 0 && text.bytes[0] != '+' ? -number : number;
}

/* Spreadsheets and data frames write the id 12 as 12.0. */
bool
read_whole_number(Text text, int64_t *number)
{
	int start = text.length > 0 && (text.bytes[0] == '-' || text.bytes[0] == '+');
	int count = digits_at(text, start);
	uint64_t size = 0;

	if (count == 0 || count > MAX_EXACT_DIGITS ||
		(start + count < text.length &&
		 text_find_word(text_from(text, start + count), ".0|,0|.00|,00") < 0))
		return false;
	for (int at = start; at < start + count; at++)
		size = size * 10 + (text.bytes[at] - '0');
	if (size > INT64_MAX)
		return false;
	*number = text.bytes[0] == '-' ? -(int64_t) size : (int64_t) size;
	return true;
}

/* The 3.2 of "3.2 km". */
Text
without_unit(Text text)
{
	while (text.length > 0 && is_letter(text.bytes[text.length - 1]))
		text.length--;
	return text_trimmed(text);
}

static double
factor_of(Text name, const Unit *units)
{
	for (; units->names != NULL; units++)
	{
		if (text_find_word(name, units->names) >= 0)
			return units->factor;
	}
	return NAN;
}

/* A unit that the value itself gives counts before the column's. */
double
read_km(Text text, char decimal_mark, double unit_km)
{
	Text number = without_unit(text);

	if (number.length < text.length)
		unit_km = factor_of(text_trimmed(text_from(text, number.length)), lengths);
	return read_number(number, decimal_mark) * unit_km;
}

static bool
is_sixtieth_at(Text text, int at)
{
	return at < text.length && text.bytes[at] == ':' && digits_at(text, at + 1) == 2 &&
		   text.bytes[at + 1] < '6';
}

/* As 12:30, which may be m:ss or h:mm. */
bool
has_two_parts(Text duration)
{
	int lead = digits_at(duration, 0);

	return lead >= 1 && lead <= 4 && duration.length == lead + 3 && is_sixtieth_at(duration, lead);
}

static double
number_at(Text text, int at, int length)
{
	return read_simple((Text){text.bytes + at, length}, '.');
}

static double
read_three_parts(Text text, char decimal_mark)
{
	int lead = digits_at(text, 0);

	if (lead < 1 || lead > 4 || !is_sixtieth_at(text, lead) || !is_sixtieth_at(text, lead + 3))
		return NAN;

	Text seconds = text_from(text, lead + 4);

	return number_at(text, 0, lead) * 3600 + number_at(text, lead + 1, 2) * 60 +
		   read_simple(seconds, text_has(seconds, '.') ? '.' : decimal_mark);
}

/* Passes its first character if that is among `signs`. */
static bool
take_one_of(Text *text, const char *signs)
{
	bool is_there = text->length > 0 && text_has(text_of(signs), text->bytes[0]);

	*text = text_trimmed(text_from(*text, is_there));
	return is_there;
}

/* The days that lead ISO 8601's P1DT2H and .NET's 1.02:00:00, in seconds. */
static double
take_days(Text *text)
{
	bool is_iso = take_one_of(text, "P");
	int lead = digits_at(*text, 0);
	Text rest = text_from(*text, lead);
	double days = 0;

	if (lead > 0 && take_one_of(&rest, is_iso ? "D" : ".") &&
		(is_iso || !isnan(read_three_parts(rest, '.'))))
	{
		days = number_at(*text, 0, lead);
		*text = rest;
	}
	if (is_iso && text->length > 0 && !take_one_of(text, "T"))
		return NAN;
	return days * 86400;
}

/*
 * As in "12 min", "1h5m30s", "PT12M30S" and "0 days 00:12:30". A minus is that of the whole, except
 * in Python's "-1 day, 23:55:00".
 */
static double
read_spelt_out(Text text, char decimal_mark)
{
	bool has_number = false;

	for (int at = 0; at < text.length; at++)
		has_number |= is_digit(text.bytes[at]);

	double sign = take_one_of(&text, "-") ? -1 : 1;
	double seconds = has_number ? sign * take_days(&text) : NAN;

	while (text.length > 0 && !isnan(seconds))
	{
		double clock = read_three_parts(text, decimal_mark);
		int at = 0;

		if (!isnan(clock))
			return seconds + sign * clock;
		while (at < text.length && !is_letter(text.bytes[at]))
			at++;

		Text unit = {text.bytes + at, 0};

		while (at + unit.length < text.length && is_letter(unit.bytes[unit.length]))
			unit.length++;
		seconds += sign * read_number(text_trimmed((Text){text.bytes, at}), decimal_mark) *
				   factor_of(unit, times);
		text = text_trimmed(text_from(text, at + unit.length));
		if (text_find_word(unit, "day|days") >= 0)
		{
			(void) take_one_of(&text, ",+");
			sign = 1;
		}
	}
	return seconds;
}

/* The unit of a duration like 12:30 is that of its first part. */
double
read_seconds(Text text, char decimal_mark, double unit_seconds)
{
	double number = read_number(text, decimal_mark);

	if (!isnan(number) || text.length == 0 || text.length > MAX_NUMBER_BYTES)
		return number * unit_seconds;
	if (!has_two_parts(text))
		return read_spelt_out(text, decimal_mark);
	if (unit_seconds > 1)
		return (number_at(text, 0, text.length - 3) * 60 + number_at(text, text.length - 2, 2)) *
			   (unit_seconds / 60);
	return NAN;
}

/* 1 or 0. */
double
read_occupied(Text text)
{
	if (text_find_word(text, "1|1.0|true|t|yes|y|on|occupied|busy|hired|loaded|engaged") >= 0)
		return 1;
	if (text_find_word(text, "0|0.0|false|f|no|n|off|free|vacant|empty|idle|available") >= 0)
		return 0;
	return NAN;
}

/* An id that is text, without the .0 that a data frame gives to numbers. */
Text
read_id(Text text)
{
	int lead = digits_at(text, 0);

	if (lead > 0 && text_is_word(text_from(text, lead), ".0"))
		text.length = lead;
	return text;
}
