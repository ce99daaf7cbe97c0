#include "import/input/map_advice.h"

#include <math.h>
#include <stdlib.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/parse/number.h"
#include "import/parse/time.h"

#define MAX_LIST_BYTES 2000

const char *
listed_names(const Header *header)
{
	const char *list = NULL;

	for (int place = 0; place < header->count; place++)
	{
		if (list != NULL && strlen(list) > MAX_LIST_BYTES)
			return joined(list, ", ", "...");
		list = joined(list, ", ", header->names[place]);
	}
	return list != NULL ? list : "none";
}

static const char *
described_needs(Kind kind, unsigned missing)
{
	const char *list = NULL;

	if (kind == KIND_TRIPS || kind == KIND_REQUESTS)
	{
		if ((missing & BIT(ROLE_START)) != 0)
			list = usual_word(kind, ROLE_START)->word;
		if ((missing & BIT(ROLE_END)) != 0)
			list = joined(list, "; ", "dropoff_at or a duration");
		if ((missing & (ZONE_ROLES | BOTH_POINT_ROLES)) != 0)
			list = joined(list, "; ", "origin and destination, or their coordinates");
		return list;
	}
	for (Role role = 0; role < ROLE_COUNT; role++)
	{
		if ((missing & BIT(role)) != 0)
			list =
				joined(list, "; ",
					   role == ROLE_NAME ? "name, or lon and lat" : usual_word(kind, role)->word);
	}
	return list;
}

static bool
holds_time(const char *value)
{
	WrittenTime time;

	(void) read_time(text_of(value), (Text){0}, &time);
	return time.has_time;
}

static bool
could_be(Role role, const char *key, const char *value)
{
	switch (role)
	{
		case ROLE_START:
		case ROLE_END:
			return holds_time(value);
		case ROLE_LON:
		case ROLE_DESTINATION_LON:
			return strstr(key, "lon") != NULL || strstr(key, "lng") != NULL;
		case ROLE_LAT:
		case ROLE_DESTINATION_LAT:
			return strstr(key, "lat") != NULL;
		default:
			return false;
	}
}

/* In single quotes, for the shell. */
static const char *
suggested_map(const Header *header, const Header *values, Columns columns, bool by_number)
{
	unsigned missing = missing_roles(&columns);
	const char *map = NULL;

	for (Role role = 0; role < ROLE_COUNT; role++)
	{
		const char *column = by_number ? "NUMBER" : "COLUMN";

		if ((missing & BIT(role)) == 0)
			continue;
		for (int place = 0; place < header->count && !has_roles(&columns, BIT(role)); place++)
		{
			if (role_at(&columns, place) >= 0 ||
				(role == ROLE_END && place < columns.of[ROLE_START].place) ||
				!could_be(role, header->keys[place], values->names[place]))
				continue;
			columns.roles |= BIT(role);
			columns.of[role].place = place;
			column = by_number || strchr(header->names[place], '\'') != NULL
						 ? printed("%d", place + 1)
						 : header->names[place];
		}
		map = joined(map, ",",
					 printed("%s=%s",
							 role == ROLE_DURATION ? "duration_seconds"
												   : usual_word(columns.kind, role)->word,
							 column));
	}
	return map;
}

/* Its headers are places: numbers, or the same names as start its rows. */
static bool
is_square_table(const Header *header, const Header *values)
{
	int64_t id;

	return header->count > 2 && !read_whole_number(text_of(header->names[0]), &id) &&
		   (read_whole_number(text_of(header->names[1]), &id) ||
			strcmp(header->names[1], values->names[0]) == 0);
}

void
refuse_for_missing_columns(const Header *header, const Header *values, const Columns *columns,
						   const char *where, bool lacks_code_page)
{
	unsigned missing = missing_roles(columns);
	bool by_number = false;

	for (int place = 0; place < header->count; place++)
		by_number |= holds_time(header->names[place]);
	report_error("found no column for %s", described_needs(columns->kind, missing));
	say("detail: %s: %s.", where, listed_names(header));
	if (columns->kind == KIND_MATRIX && is_square_table(header, values))
	{
		say("hint: It seems to have a column for each destination. Turn it into a row for each origin, destination and time, as melt does in pandas and R.");
		exit(EXIT_FAILURE);
	}
	say("hint: %s with --map '%s'%s%s",
		by_number ? "It seems to have no header. Number the columns, from 1," : "Name the columns",
		suggested_map(header, values, *columns, by_number),
		lacks_code_page ? ", and the code page with --encoding." : ".",
		columns->kind == KIND_TRIPS && (missing & BIT(ROLE_END)) != 0
			? " For requests without an end give --kind requests, and for GPS pings --kind trace."
			: "");
	exit(EXIT_FAILURE);
}
