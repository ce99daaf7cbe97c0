#include "import/input/heading.h"

#include <math.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/console/options.h"
#include "import/input/map_advice.h"
#include "import/parse/number.h"

#define MAX_TITLE_LINES 50
#define MAX_HEADER_BYTES 1000

static const char *last_header;

static bool
map_has_numbers(void)
{
	for (int i = 0; i < options.map.count; i++)
	{
		if (column_number(&options.map.items[i]) > 0)
			return true;
	}
	return false;
}

static Header
header_of_row(const CsvRow *row)
{
	Header header = {row->field_count, TD_NEW(file_env, char *, row->field_count),
					 TD_NEW(file_env, char *, row->field_count)};
	char *room = TD_NEW(file_env, char, row->text.length + 1);

	for (int place = 0; place < header.count; place++)
	{
		char *scratch = room;
		Text name = text_head(csv_field(row, place, &scratch), MAX_HEADER_BYTES);

		header.names[place] = text_copy(file_env, name);
		header.keys[place] = text_key(file_env, name);
	}
	td_free(file_env, room);
	return header;
}

/* A pickup time may be a trip's whose end has an unknown name, unless no column is left over. */
static bool
are_surely_requests(const Header *header, const Columns *requests)
{
	if (requests->of[ROLE_START].as == usual_word(KIND_REQUESTS, ROLE_START))
		return true;
	for (int place = 0; place < header->count; place++)
	{
		size_t length = strlen(header->keys[place]);

		if (role_at(requests, place) < 0 && length > 0 &&
			(length < 2 || strcmp(header->keys[place] + length - 2, "id") != 0))
			return false;
	}
	return true;
}

/* The columns of the first kind that fits, or else of the nearest. */
static Columns
match_kind(Kind kind, const Header *header)
{
	if (kind != KIND_TRIPS || options.kind != NOT_GIVEN)
		return match_columns(file_env, kind == KIND_TRIPS ? (Kind) options.kind : kind, header,
							 &options.map);

	Columns trips = match_columns(file_env, KIND_TRIPS, header, &options.map);

	if (missing_roles(&trips) == 0)
		return trips;

	Columns pings = match_columns(file_env, KIND_PINGS, header, &options.map);
	Columns requests = match_columns(file_env, KIND_REQUESTS, header, &options.map);

	if (missing_roles(&pings) == 0 ||
		(has_roles(&pings, POINT_ROLES) && (trips.roles & (ZONE_ROLES | BOTH_POINT_ROLES)) == 0))
		return pings;
	return has_roles(&requests, BIT(ROLE_START)) && are_surely_requests(header, &requests) &&
				   (trips.roles & (BIT(ROLE_END) | BIT(ROLE_DURATION))) == 0
			   ? requests
			   : trips;
}

/* Columns that go by number have no header if the one that must hold a time or a number does. */
static bool
is_first_row(const Heading *heading)
{
	Kind kind = heading->columns.kind;
	Role role = kind == KIND_ZONES	  ? ROLE_ZONE_ID
				: kind == KIND_MATRIX ? ROLE_DURATION
									  : ROLE_START;
	const Column *column = &heading->columns.of[role];
	Text value = text_of(heading->header.names[column->place]);
	WrittenTime time;

	if (column->found_by != FOUND_BY_NUMBER)
		return role != ROLE_START && strcmp(value.bytes, printed("%d", column->place + 1)) == 0;
	(void) read_time(value, (Text){0}, &time);
	return options.has_no_header || time.has_time ||
		   (role != ROLE_START &&
			(!isnan(read_seconds(value, '.', 60)) || !isnan(read_number(value, ','))));
}

/* For the message, the best line has most known names, and then most words. */
static int
score_of(const Heading *heading)
{
	int score = 1000 * __builtin_popcount(heading->columns.roles);

	for (int place = 0; place < heading->header.count; place++)
		score +=
			heading->header.names[place][0] != '\0' && !is_digit(heading->header.names[place][0]);
	return score;
}

/* Leaves the reader at the heading if it finds one, and otherwise the best line in `heading`. */
static bool
search(Reader *reader, Kind kind, const char *delimiters, Heading *heading)
{
	for (reader_rewind(reader); reader->line <= MAX_TITLE_LINES; reader_pass_line(reader))
	{
		for (const char *delimiter = delimiters; *delimiter != '\0'; delimiter++)
		{
			if (!reader_peek(reader, *delimiter, ANY_WIDTH))
				return false;
			if (reader->row.field_count > MAX_COLUMNS)
				refuse("Leave out the columns that are not needed.",
					   "line %d has more than the limit of %d columns", (int) reader->line,
					   MAX_COLUMNS);
			if (reader->row.field_count < 2)
				continue;

			Heading candidate = {header_of_row(&reader->row), .delimiter = *delimiter,
								 .line = reader->line};

			candidate.columns = match_kind(kind, &candidate.header);

			bool is_whole = missing_roles(&candidate.columns) == 0;

			if (is_whole || heading->line == 0 || score_of(&candidate) > score_of(heading))
				*heading = candidate;
			if (is_whole)
				return true;
		}
	}
	return false;
}

/* The values of the row below a line, or of that line if there is none. */
static Header
row_below(Reader *reader, const Heading *heading)
{
	reader_rewind(reader);
	while (reader_peek(reader, heading->delimiter, ANY_WIDTH) && reader->line <= heading->line)
		reader_pass_line(reader);
	return reader->rest.length > 0 && reader->row.field_count == heading->header.count
			   ? header_of_row(&reader->row)
			   : heading->header;
}

/* False if the reader needs another encoding first. A row's commas may be decimal ones. */
bool
find_heading(Reader *reader, Kind kind, Heading *heading)
{
	bool has_numbers = map_has_numbers();

	*heading = (Heading){0};
	if (search(reader, kind, has_numbers ? "\t;|," : ",;\t|", heading) ||
		(has_numbers && !reader->is_not_utf8 && search(reader, kind, " ", heading)))
	{
		heading->is_first_row = is_first_row(heading);
		return true;
	}
	if (reader->is_not_utf8)
		return false;
	if (heading->line == 0)
		refuse("Fields must be separated by commas, semicolons, tabs or bars. Spaces will do if "
			   "--map gives the columns by number.",
			   "found no header in the first %d lines", MAX_TITLE_LINES);

	Header values = row_below(reader, heading);

	refuse_for_missing_columns(&heading->header, &values, &heading->columns,
							   printed("Line %d has", (int) heading->line), reader->masks);
}

const char *
described_columns(const Header *header, const Columns *columns)
{
	const char *list = NULL;

	for (int place = 0; place < header->count; place++)
	{
		for (Role role = 0; role < ROLE_COUNT; role++)
		{
			const Column *column = &columns->of[role];

			if (has_roles(columns, BIT(role)) && column->place == place)
				list = joined(list, ", ",
							  printed("%s=%s", column->as->word,
									  column->found_by == FOUND_BY_NUMBER ? printed("%d", place + 1)
																		  : header->names[place]));
		}
	}
	return list != NULL ? list : "no columns";
}

/* Each --map must fit some file. */
void
check_map_used(void)
{
	for (int i = 0; i < options.map.count; i++)
	{
		const Mapping *mapping = &options.map.items[i];

		if (mapping->header[0] != '\0' && !mapping->is_used)
			refuse(printed("The columns are: %s.", last_header),
				   "there is no column \"%s\", which --map names", mapping->header);
	}
}

void
check_columns(const Header *header, const Columns *columns, bool is_last_file)
{
	for (Role role = 0; role < ROLE_COUNT; role++)
	{
		const Column *column = &columns->of[role];

		if (has_roles(columns, BIT(role)) && column->twin >= 0 &&
			(column->found_by == FOUND_BY_MAP || (role != ROLE_TAXI_ID && role != ROLE_SEATS)))
			refuse("Choose one by its number with --map, or give them different names.",
				   "more than one column could be %s: \"%s\", \"%s\"",
				   usual_word(columns->kind, role)->word, header->names[column->place],
				   header->names[column->twin]);
	}
	for (int i = 0; i < options.map.count; i++)
	{
		Mapping *mapping = &options.map.items[i];

		for (int place = 0; place < header->count; place++)
			mapping->is_used |= (mapping->as->kinds & BIT(columns->kind)) != 0 &&
								(strcmp(mapping->key, header->keys[place]) == 0 ||
								 column_number(mapping) == place + 1);
	}
	td_free(run_env, (char *) last_header);
	last_header = td_copy_text(run_env, listed_names(header));
	if (is_last_file)
		check_map_used();
}
