#include "import/console/options.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "import/console/help.h"
#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/parse/decode.h"
#include "import/parse/number.h"

Options options = {.kind = NOT_GIVEN,
				   .date_order = NOT_GIVEN,
				   .places = NOT_GIVEN,
				   .days_are_swapped = NOT_GIVEN,
				   .day_zero = NOT_GIVEN};

const char *const place_kind_names[] = {"ids", "names", "coordinates"};

static bool
is(const char *option, const char *name)
{
	return strcmp(option, name) == 0;
}

static int
choice(const char *option, const char *value, const char *words, const char *expected)
{
	int found = text_find_word(text_of(value), words);

	if (found < 0)
		usage_error("%s must be %s, not \"%s\"", option, expected, value);
	return found;
}

static double
cell_side(const char *value)
{
	double km = read_number(text_of(value), '.');

	if (!(km >= 0.1 && km <= 50) || round(km * 10) / 10 != km)
		usage_error("--cell-km must be from 0.1 to 50, in steps of 0.1, not \"%s\"", value);
	return km;
}

static const char *
known_encoding(const char *name)
{
	Decoder decoder;

	if (!decoder_open(&decoder, name, false))
		usage_error("iconv does not know the encoding \"%s\"", name);
	decoder_close(&decoder);
	return name;
}

static void
add_mappings(const char *value)
{
	if (value[0] == '=' || strchr(value, '=') == NULL)
		usage_error("--map must be ROLE=COLUMN, not \"%s\"", value);
	parse_map(run_env, value, &options.map);
}

static void
set_choice(const char *option, const char *value)
{
	if (is(option, "--kind"))
		options.kind = choice(option, value, "trips|trace|requests", "trips, requests or trace");
	else if (is(option, "--date-order"))
		options.date_order = choice(option, value, "dmy|mdy|ymd", "dmy, mdy or ymd");
	else if (is(option, "--swapped-days"))
		options.days_are_swapped = choice(option, value, "no|yes", "yes or no");
	else if (is(option, "--day-zero"))
		options.day_zero = choice(option, value, "mon|sun", "mon or sun");
	else if (is(option, "--clock"))
		options.trusts_clock = choice(option, value, "24", "24") == 0;
	else if (is(option, "--times"))
		options.times_are = TIMES_LOCAL + choice(option, value, "local|utc", "local or utc");
	else if (is(option, "--decimal"))
		options.decimal_mark = ".,"[choice(option, value, "point|comma", "point or comma")];
	else
		options.places =
			choice(option, value, "ids|names|coordinates", "ids, names or coordinates");
}

static void
set_value(const char *option, const char *value)
{
	if (is(option, "--dbname"))
		options.dbname = value;
	else if (is(option, "--into"))
		options.into = value;
	else if (is(option, "--scenario"))
		options.scenario = value;
	else if (is(option, "--time-zone"))
		options.time_zone = value;
	else if (is(option, "--rejects"))
		options.rejects = value;
	else if (is(option, "--encoding"))
		options.encoding = known_encoding(value);
	else if (is(option, "--cell-km"))
		options.cell_km = cell_side(value);
	else if (is(option, "--zones"))
		*TD_APPEND(run_env, options.zone_files) = value;
	else if (is(option, "--matrix"))
		*TD_APPEND(run_env, options.matrix_files) = value;
	else if (is(option, "--map"))
		add_mappings(value);
	else
		set_choice(option, value);
}

static bool
takes_value(const char *option)
{
	return strpbrk(option, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == NULL &&
		   text_find_word(text_of(option),
						  "--dbname|--into|--scenario|--time-zone|--rejects|--encoding|--cell-km|"
						  "--zones|--matrix|--map|--kind|--date-order|--swapped-days|--clock|"
						  "--day-zero|--times|--decimal|--places") >= 0;
}

static bool
set_flag(const char *option)
{
	bool *flag = is(option, "--append")		 ? &options.appends
				 : is(option, "--replace")	 ? &options.replaces
				 : is(option, "--no-header") ? &options.has_no_header
				 : is(option, "--dry-run")	 ? &options.is_dry_run
				 : is(option, "--quiet")	 ? &options.is_quiet
											 : NULL;

	if (is(option, "--help") || is(option, "--version"))
	{
		fputs(is(option, "--help") ? help_text : "td-import (taxidispatch) " TD_VERSION "\n",
			  stdout);
		exit(EXIT_SUCCESS);
	}
	if (flag != NULL)
		*flag = true;
	return flag != NULL;
}

static void
check_roles(void)
{
	const char *known = NULL;

	for (const RoleWord *role = role_words; role->word != NULL; role++)
		known = joined(known, ", ", role->word);
	for (int i = 0; i < options.map.count; i++)
	{
		if (options.map.items[i].as == NULL)
			fail(printed("The roles are %s.", known), "--map has no role \"%s\"",
				 options.map.items[i].word);
	}
}

static void
check_options(void)
{
	if (options.appends && options.replaces)
		usage_error("give --append or --replace, not both");
	if (options.ride_files.count > 0 && options.into == NULL && !options.is_dry_run)
		usage_error("name the table to make with --into TABLE");
	if (options.ride_files.count == 0 &&
		(options.into != NULL || options.zone_files.count + options.matrix_files.count == 0))
		usage_error("name at least one file of trips");
	check_roles();
}

/* Not getopt_long, which would take --in for --into, and --append for a missing value. */
void
parse_options(int count, char **arguments)
{
	bool has_only_files_left = false;

	for (int i = 1; i < count; i++)
	{
		const char *argument = arguments[i];

		if (has_only_files_left || argument[0] != '-' || argument[1] == '\0')
			*TD_APPEND(run_env, options.ride_files) = argument;
		else if (is(argument, "--"))
			has_only_files_left = true;
		else if (!set_flag(argument))
		{
			int length = (int) strcspn(argument, "=");
			const char *option = printed("%.*s", length, argument);
			const char *value = argument[length] == '=' ? argument + length + 1 : "";

			if (!takes_value(option))
				usage_error("unknown option %s", option);
			if (argument[length] == '\0' && i + 1 < count &&
				strncmp(arguments[i + 1], "--", 2) != 0)
				value = arguments[++i];
			if (value[0] == '\0')
				usage_error("%s needs a value", option);
			set_value(option, value);
		}
	}
	check_options();
}
