#include "import/parse/columns.h"

#include <math.h>

#include "import/parse/number.h"
#include "import/parse/synonyms.h"

#define MAX_GUESSED_COLUMNS 200

/* From 1, or 0 if it is not a number. */
int
column_number(const Mapping *mapping)
{
	int64_t number;

	return read_whole_number(text_of(mapping->header), &number) && number > 0 &&
				   number <= MAX_COLUMNS
			   ? (int) number
			   : 0;
}

/* -1 if the column has none. */
int
role_at(const Columns *columns, int place)
{
	for (Role role = 0; role < ROLE_COUNT; role++)
	{
		if (has_roles(columns, BIT(role)) && columns->of[role].place == place)
			return (int) role;
	}
	return -1;
}

void
drop_roles(Columns *columns, unsigned roles)
{
	columns->roles &= ~roles;
	for (Role role = 0; role < ROLE_COUNT; role++)
	{
		if ((roles & BIT(role)) != 0)
			columns->of[role] = (Column){FOUND_BY_NOTHING};
	}
}

static void
give_role(Columns *columns, Column column)
{
	columns->roles |= BIT(column.as->role);
	columns->of[column.as->role] = column;
}

/* A header that is spelt exactly so counts before one that only has the same key. */
static void
match_name(Columns *columns, const Header *header, const Mapping *mapping, FoundBy found_by)
{
	Column column = {found_by, mapping->as, -1, -1};

	if ((mapping->as->kinds & BIT(columns->kind)) == 0 || mapping->header[0] == '\0' ||
		has_roles(columns, BIT(mapping->as->role)))
		return;
	for (int exactly = 1; exactly >= 0 && column.place < 0; exactly--)
	{
		for (int place = 0; place < header->count; place++)
		{
			if (exactly ? strcmp(header->names[place], mapping->header) == 0
						: mapping->key[0] != '\0' && strcmp(header->keys[place], mapping->key) == 0)
				*(column.place < 0 ? &column.place : &column.twin) = place;
		}
	}
	if (column.place >= 0)
		give_role(columns, column);
}

/* A number names a column by its place, unless every column of --map is there by name. */
static void
match_map(Columns *columns, const Header *header, const Map *map)
{
	bool needs_numbers = false;

	for (int i = 0; i < map->count; i++)
	{
		const Mapping *mapping = &map->items[i];

		match_name(columns, header, mapping, FOUND_BY_MAP);
		needs_numbers |= column_number(mapping) > 0 &&
						 (mapping->as->kinds & BIT(columns->kind)) != 0 &&
						 !has_roles(columns, BIT(mapping->as->role));
	}
	for (int i = 0; i < map->count && needs_numbers; i++)
	{
		const Mapping *mapping = &map->items[i];
		int number = column_number(mapping);

		if (number == 0 || (mapping->as->kinds & BIT(columns->kind)) == 0)
			continue;
		drop_roles(columns, BIT(mapping->as->role));
		if (number <= header->count)
			give_role(columns, (Column){FOUND_BY_NUMBER, mapping->as, number - 1, -1});
	}
}

static void
match_layout(const TdEnv *env, Columns *columns, const Header *header)
{
	Map map = {0};

	parse_map(env, columns->layout->columns, &map);
	for (int has_unit = 1; has_unit >= 0; has_unit--)
	{
		for (const RoleWord *as = role_words; as->word != NULL; as++)
		{
			if (has_unit == !isnan(as->factor) && columns->layout->signature[0] == NULL)
				*TD_APPEND(env, map) =
					(Mapping){as, as->word, as->word, text_key(env, text_of(as->word))};
		}
	}
	for (int i = 0; i < map.count; i++)
		match_name(columns, header, &map.items[i], FOUND_BY_LAYOUT);
}

static void
match_synonyms(Columns *columns, const Header *header)
{
	for (Role role = 0; role < ROLE_COUNT; role++)
	{
		int best = INT32_MAX;

		if (has_roles(columns, BIT(role)) || usual_word(columns->kind, role) == NULL)
			continue;
		for (int place = 0; place < TD_MIN(header->count, MAX_GUESSED_COLUMNS); place++)
		{
			Synonym synonym = find_synonym(columns->kind, role, text_of(header->names[place]),
										   text_of(header->keys[place]));

			if (synonym.as != NULL && synonym.rank < best && role_at(columns, place) < 0)
			{
				give_role(columns, (Column){FOUND_BY_SYNONYM, synonym.as, place, -1});
				best = synonym.rank;
			}
		}
	}
}

static FoundBy
least_sure(const Columns *columns, unsigned roles)
{
	FoundBy least = FOUND_BY_NUMBER;

	for (Role role = 0; role < ROLE_COUNT; role++)
	{
		if ((roles & BIT(role)) != 0)
			least = TD_MIN(least, columns->of[role].found_by);
	}
	return least;
}

/*
 * A duration counts before an end time, unless the end is the surer of the two or both are guesses.
 * Zones count before coordinates in the same way, as a "pickup_location" may be an address.
 */
static void
choose_among_roles(Columns *columns, const Header *header)
{
	FoundBy end = least_sure(columns, BIT(ROLE_END));
	FoundBy duration = least_sure(columns, BIT(ROLE_DURATION));
	FoundBy points = least_sure(columns, BOTH_POINT_ROLES);
	FoundBy zones =
		TD_MAX(least_sure(columns, BIT(ROLE_ORIGIN)), least_sure(columns, BIT(ROLE_DESTINATION)));

	bool lacks_unit = duration == FOUND_BY_LAYOUT && isnan(columns->of[ROLE_DURATION].as->factor);

	if (end > duration || (end == FOUND_BY_SYNONYM && (duration == end || lacks_unit)))
		drop_roles(columns, BIT(ROLE_DURATION));
	else
		drop_roles(columns, BIT(ROLE_END) | BIT(ROLE_END_DATE));
	if (points > zones || (points == FOUND_BY_SYNONYM && zones == points &&
						   strstr(header->keys[columns->of[ROLE_ORIGIN].place], "id") == NULL))
		drop_roles(columns, ZONE_ROLES);
	if (points == FOUND_BY_NOTHING && columns->kind != KIND_ZONES && columns->kind != KIND_PINGS &&
		has_roles(columns, ZONE_ROLES))
		drop_roles(columns, BOTH_POINT_ROLES);
	if (columns->kind == KIND_ZONES && !has_roles(columns, POINT_ROLES) &&
		TD_MAX(columns->of[ROLE_LON].found_by, columns->of[ROLE_LAT].found_by) == FOUND_BY_SYNONYM)
		drop_roles(columns, POINT_ROLES);
}

/* What --map names, or else the layout, or else a usual synonym. */
Columns
match_columns(const TdEnv *env, Kind kind, const Header *header, const Map *map)
{
	Columns columns = {kind, find_layout(kind, header->keys, header->count)};

	match_map(&columns, header, map);
	match_layout(env, &columns, header);
	match_synonyms(&columns, header);
	for (int i = 0; i < map->count; i++)
	{
		if (map->items[i].header[0] == '\0' && (map->items[i].as->kinds & BIT(kind)) != 0)
			drop_roles(&columns, BIT(map->items[i].as->role));
	}
	choose_among_roles(&columns, header);
	return columns;
}

/* The fewest roles that would complete it. */
unsigned
missing_roles(const Columns *columns)
{
	bool has_some_point = (columns->roles & BOTH_POINT_ROLES) != 0;
	unsigned places =
		has_some_point && !has_roles(columns, ZONE_ROLES) ? BOTH_POINT_ROLES : ZONE_ROLES;
	unsigned needs[KIND_COUNT] = {
		[KIND_TRIPS] = BIT(ROLE_START) | places |
					   BIT(has_roles(columns, BIT(ROLE_DURATION)) ? ROLE_DURATION : ROLE_END),
		[KIND_PINGS] = BIT(ROLE_START) | POINT_ROLES | BIT(ROLE_OCCUPIED),
		[KIND_REQUESTS] = BIT(ROLE_START) | places,
		[KIND_ZONES] = BIT(ROLE_ZONE_ID) | (has_some_point ? POINT_ROLES : BIT(ROLE_NAME)),
		[KIND_MATRIX] = ZONE_ROLES | BIT(ROLE_DURATION),
	};

	return needs[columns->kind] & ~columns->roles;
}
