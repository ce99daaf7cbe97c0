#include "import/input/infer.h"

#include <inttypes.h>
#include <math.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/parse/number.h"
#include "import/parse/synonyms.h"

#define LEAST_TRIPS_FOR_CLOCK 50

/* As "40.71, -74.00" or "POINT (-74.0 40.71)", in which either may come first. */
static bool
is_written_point(Text place)
{
	Text numbers = strncmp(place.bytes, "POINT", 5) == 0 ? text_from(place, 5) : place;
	const char *point = strchr(numbers.bytes, '.');

	return (int) strspn(numbers.bytes, "0123456789.,;+- ()[]") == numbers.length && point != NULL &&
		   strpbrk(point, ",; ") != NULL && strchr(point + 1, '.') != NULL;
}

/* An id that a spreadsheet has rounded to 1.70311E+10 is an unreadable id, and no name. */
static PlaceKind
kind_of_values(const Distinct *places)
{
	int64_t surplus_of_names = 0;
	int64_t id;

	for (int i = 0; i < places->values.count; i++)
	{
		const Value *place = &places->values.items[i];

		if (is_written_point(place->key))
			refuse(
				"Split it into two columns, or name such columns with --map origin_lon=COLUMN and so on.",
				"the place \"%.*s\" on line %" PRId64 " is a point in one field", SHOWN(place->key),
				place->first_line);
		if (read_whole_number(place->key, &id) ||
			(strstr(place->key.bytes, "E+") != NULL && read_number(place->key, '.') > 0))
			surplus_of_names -= place->uses;
		else if (!names_no_place(place->key))
			surplus_of_names += place->uses;
	}
	return surplus_of_names > 0 ? PLACES_NAMES : PLACES_IDS;
}

/* Also drops the roles that this makes needless. Points beside zones are kept if they are real. */
PlaceKind
infer_place_kind(Columns *columns, const Survey *survey)
{
	const City *city = columns->layout->city;
	bool has_points = has_roles(columns, BOTH_POINT_ROLES);
	int kind = columns->kind == KIND_MATRIX && options.places == PLACES_COORDINATES
				   ? NOT_GIVEN
				   : options.places;

	if (kind != NOT_GIVEN &&
		!has_roles(columns, kind == PLACES_COORDINATES ? BOTH_POINT_ROLES : ZONE_ROLES))
		refuse("Name them with --map.", "it has no columns for --places %s",
			   place_kind_names[kind]);
	if (kind == NOT_GIVEN)
	{
		kind = has_points && (!has_roles(columns, ZONE_ROLES) || survey->places.values.count == 0)
				   ? PLACES_COORDINATES
				   : (int) kind_of_values(&survey->places);
		if (kind == PLACES_NAMES && has_points &&
			columns->of[ROLE_ORIGIN].found_by == FOUND_BY_SYNONYM)
			kind = PLACES_COORDINATES;
		note("places are %s", place_kind_names[kind]);
	}
	if (kind == PLACES_COORDINATES)
		drop_roles(columns, ZONE_ROLES);
	else if (survey->origins.count == 0 || (city != NULL && city->has_rounded_points))
		drop_roles(columns, BOTH_POINT_ROLES);
	drop_roles(columns, (BIT(ROLE_TAXI_ID) | BIT(ROLE_SEATS)) & ~survey->filled_roles);
	return (PlaceKind) kind;
}

/* The order in which all of the file's dates can be read. */
static DateOrder
infer_date_order(const Distinct *dates)
{
	OrderEvidence evidence = weigh_orders(dates);
	const char *flags = NULL;
	const char *clash = NULL;
	DateOrder found = ORDER_MDY;

	if (evidence.proof == NULL)
		return found;
	for (DateOrder order = 0; order < ORDER_COUNT; order++)
	{
		found = flags == NULL && evidence.fits[order] ? order : found;
		if (evidence.fits[order])
			flags = joined(flags, " or ", printed("--date-order %s", date_order_names[order]));
		if (evidence.needs[order] != NULL)
			clash = joined(clash, " and ", evidence.needs[order]->example);
	}
	if (flags == NULL)
		refuse("Give --date-order dmy or --date-order mdy; rows that do not fit are set aside.",
			   "its dates are not all in one order: %s", clash);
	if (evidence.doubt != NULL)
		refuse(printed("Give %s.", flags), "the order of day and month is ambiguous, as in %s",
			   evidence.doubt->example);
	note("date order %s, as in %s", date_order_names[found], evidence.proof->example);
	return found;
}

static Swapping
infer_swapping(const TimeSurvey *times, DateOrder order)
{
	if (options.days_are_swapped == false || times->has_epochs)
		return SWAP_NONE;

	SwapEvidence evidence = weigh_swapping(file_env, &times->dates, order);

	if (options.days_are_swapped == true)
		return evidence.swapping == SWAP_NONE ? SWAP_ALL : evidence.swapping;
	if (evidence.is_one_day_a_month)
		warn("If they are days of one month, give --swapped-days yes.",
			 "its dates, such as %s, fall on the same day of each month", evidence.early->example);
	if (evidence.swapping == SWAP_NONE)
		return SWAP_NONE;

	const char *finding =
		printed("its dates on days 1 to 12, such as %s, %s than the others, such as %s",
				evidence.early->example,
				evidence.swapping == SWAP_ALL ? "lie in other months" : "have another form",
				evidence.late->example);

	if (!evidence.is_certain)
		refuse("A spreadsheet may have swapped their day and month. Give --swapped-days yes to "
			   "swap them back, or --swapped-days no to read them as they stand.",
			   "%s", finding);
	warn("A spreadsheet does this. Give --swapped-days no to read them as they stand.",
		 "%s, and lie in other months; swapped their day and month back", finding);
	return evidence.swapping;
}

/*
 * A 12-hour clock that has lost its AM and PM shows only the hours 1 to 12. So do the records of a
 * morning, but they seldom reach from 1 to 12.
 */
static void
check_clock(const TimeSurvey *times)
{
	if (options.trusts_clock || times->shows_whole_day || times->starts < LEAST_TRIPS_FOR_CLOCK)
		return;
	if (times->first_hour == 1 && times->last_hour == 12)
		refuse("Export it again with AM and PM or a 24-hour clock. If it has no later trips, give "
			   "--clock 24.",
			   "all %" PRId64 " times have an hour from 1 to 12 and no AM or PM, as in \"%s\"",
			   times->starts, times->one_o_clock);
	note("every trip starts between %d:00 and %d:59; taken as a 24-hour clock", times->first_hour,
		 times->last_hour);
}

static DateRules
infer_date_rules(const TimeSurvey *times)
{
	DateOrder order = options.date_order != NOT_GIVEN ? (DateOrder) options.date_order
													  : infer_date_order(&times->dates);

	if (times->has_epochs)
		note("times are counted from 1970 %s (epoch)",
			 options.times_are == TIMES_LOCAL ? "on the city's clock" : "in UTC");
	if (times->day_numbers > times->starts / 10 + (times->starts > 0))
		refuse(times->starts == 0
				   ? "Format the cells as date and time, and save the file again."
				   : "A spreadsheet has rewritten some of the dates, and may have swapped their "
					 "day and month. Use the file as it was before.",
			   "times like %s are a spreadsheet's day numbers, which may count from 1900 or 1904",
			   times->day_number_example);
	check_clock(times);
	return (DateRules){order, infer_swapping(times, order)};
}

static char
infer_decimal_mark(const NumberSurvey *numbers, char delimiter)
{
	if (options.decimal_mark != '\0')
		return options.decimal_mark;
	if (delimiter == ',' && !numbers->has_comma)
		return '.';
	if (numbers->point_example != NULL && numbers->comma_example != NULL)
		refuse("Give --decimal point or --decimal comma; numbers with the other are unreadable.",
			   "it has both decimal points (%s) and decimal commas (%s)", numbers->point_example,
			   numbers->comma_example);
	if (numbers->comma_example != NULL)
	{
		note("decimal commas, as in %s", numbers->comma_example);
		return ',';
	}
	if (numbers->point_example == NULL && numbers->either_example != NULL)
		refuse("Give --decimal point or --decimal comma.",
			   "%s could have a decimal mark or a thousands separator", numbers->either_example);
	return '.';
}

static const char *
unit_flag(const Heading *heading, Role role, const char *word)
{
	const Column *column = &heading->columns.of[role];

	return column->found_by == FOUND_BY_NUMBER
			   ? printed("--map %s=%d", word, column->place + 1)
			   : printed("--map %s=\"%s\"", word, heading->header.names[column->place]);
}

static void
check_two_part_durations(const Heading *heading, const char *example)
{
	double factor = example == NULL ? 1 : heading->columns.of[ROLE_DURATION].as->factor;

	if (isnan(factor))
		refuse(printed("Give %s for m:ss, or %s for h:mm.",
					   unit_flag(heading, ROLE_DURATION, "duration_minutes"),
					   unit_flag(heading, ROLE_DURATION, "duration_hours")),
			   "the duration %s could be m:ss or h:mm", example);
	if (factor > 1)
		note("durations like %s are %s", example, factor > 60 ? "h:mm" : "m:ss");
}

/* A column that holds bare numbers must have a unit. A distance that was only guessed can go. */
static double
infer_unit(Heading *heading, Role role, bool has_bare_numbers)
{
	const Column *column = &heading->columns.of[role];
	const char *flags = NULL;

	if (!has_roles(&heading->columns, BIT(role)))
		return NAN;
	if (!isnan(column->as->factor) || !has_bare_numbers)
		return column->as->factor;
	for (const RoleWord *as = role_words; as->word != NULL; as++)
	{
		if (as->role == role && !isnan(as->factor))
			flags = joined(flags, " or ", unit_flag(heading, role, as->word));
	}

	const char *problem =
		printed("the unit of the column \"%s\" is unknown", heading->header.names[column->place]);

	if (role != ROLE_DISTANCE || column->found_by != FOUND_BY_SYNONYM)
		refuse(printed("Give %s.", flags), "%s", problem);
	note("%s, so it is left out; to load it, give %s", problem, flags);
	drop_roles(&heading->columns, BIT(role));
	return NAN;
}

static TimesAre
infer_times_are(const Heading *heading, const TimeSurvey *times)
{
	int place = heading->columns.of[ROLE_START].place;
	const char *key = heading->header.keys[place];

	if (options.times_are != TIMES_AS_LABELLED || times->labelled_starts == times->starts ||
		heading->is_first_row || strlen(key) < 3 ||
		text_find_word(text_of(key + strlen(key) - 3), "utc|gmt") < 0)
		return options.times_are;
	note("times are in UTC, as the header \"%s\" says; --times local ignores that",
		 heading->header.names[place]);
	return TIMES_UTC;
}

/* All but the clock. */
Conventions
infer_conventions(Heading *heading, const Survey *survey)
{
	const NumberSurvey *numbers = &survey->numbers;
	Conventions rules = {.times_are = infer_times_are(heading, &survey->times),
						 .dates = infer_date_rules(&survey->times)};

	check_two_part_durations(heading, numbers->two_part_duration);
	rules.decimal_mark = infer_decimal_mark(numbers, heading->delimiter);
	rules.unit_seconds = infer_unit(heading, ROLE_DURATION, numbers->has_bare_duration);
	rules.unit_km = infer_unit(heading, ROLE_DISTANCE, numbers->has_bare_distance);
	return rules;
}
