#include "import/input/table.h"

#include <strings.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/console/options.h"
#include "import/console/progress.h"

/* Twice the rows of a spreadsheet. */
#define MAX_EMPTY_ROWS (2 << 20)

/* A field may be wanted in several roles, and is unquoted for each. */
static char scratch_room[(ROLE_COUNT + 2) * (size_t) MAX_ROW_BYTES];

static void
read_heading(Table *table)
{
	const Header *header = &table->heading.header;

	while (!find_heading(&table->reader, table->input->kind, &table->heading))
		(void) reader_try_other_encoding(&table->reader);
	for (table->width = header->count;
		 table->width > 1 && header->names[table->width - 1][0] == '\0';)
		table->width--;
}

/* Parquet is asked for its header first, and then for only the columns that are needed. */
void
table_open(Table *table, const Input *input)
{
	bool is_parquet = input->format == FORMAT_PARQUET;

	*table = (Table){input};
	if (input->format == FORMAT_JSON)
		fail(
			"GeoJSON goes with --zones, and a routing engine's answer with --matrix. Other records must be CSV or Parquet.",
			"%s is JSON", input->source->name);
	if (is_parquet)
		parquet_open(&table->parquet, input->source, NULL, NULL);
	reader_open(&table->reader, is_parquet ? &table->parquet.csv : input->source);
	read_heading(table);
	if (is_parquet)
	{
		parquet_close(&table->parquet);
		parquet_open(&table->parquet, input->source, &table->heading.header,
					 options.rejects == NULL ? &table->heading.columns : NULL);
	}
	check_columns(&table->heading.header, &table->heading.columns, input->is_last);
}

/* If the rows have turned out not to be UTF-8, they must be gone through again. */
bool
table_try_other_encoding(Table *table)
{
	if (!reader_try_other_encoding(&table->reader))
		return false;
	table->line_count = 0;
	read_heading(table);
	return true;
}

void
table_start(Table *table, const char *verb, Row *row)
{
	const Heading *heading = &table->heading;
	Reader *reader = &table->reader;

	*row = (Row){0};
	table->verb = verb;
	table->next_progress = PROGRESS_LINES;
	table->role_count = 0;
	table->empty_rows = 0;
	for (Role role = 0; role < ROLE_COUNT; role++)
	{
		if (has_roles(&heading->columns, BIT(role)))
			table->roles[table->role_count++] = role;
	}
	reader_rewind(reader);
	while (reader_peek(reader, heading->delimiter, ANY_WIDTH) && reader->line < heading->line)
		reader_pass_line(reader);
	if (!heading->is_first_row && !reader->is_not_utf8)
		reader_pass_row(reader);
}

static int64_t
count_lines(Source *source)
{
	char piece[64 << 10];
	int64_t lines = 0;
	int64_t offset = 0;

	for (size_t count; (count = source_read(source, offset, piece, sizeof(piece))) > 0;)
	{
		for (char *at = piece; (at = memchr(at, '\n', piece + count - at)) != NULL; at++)
			lines++;
		offset += (int64_t) count;
	}
	return lines;
}

static void
report_progress(Table *table)
{
	Source *source = table->reader.source;

	if (table->line_count == 0 && source->produce == NULL && progress_prints_lines())
		table->line_count = count_lines(source);
	show_progress((Progress){source->name, table->verb, table->next_progress, table->line_count,
							 source_share(source, table->reader.offset)});
	table->next_progress += PROGRESS_LINES;
}

static bool
is_blank(Text text, char delimiter)
{
	for (int i = 0; i < text.length; i++)
	{
		char c = text.bytes[i];

		if (c != delimiter && c != ' ' && c != '\t' && c != '"' && c != SUBSTITUTE)
			return false;
	}
	return true;
}

static Reason
flaw_of(const Table *table)
{
	const CsvRow *row = &table->reader.row;
	const Heading *heading = &table->heading;

	if (is_blank(row->text, heading->delimiter))
		return EMPTY_ROW;
	if (row->field_count < table->width)
		return row->field_count == 0 ? UNBALANCED_QUOTES : TOO_FEW_FIELDS;
	if (row->field_count > heading->header.count &&
		!is_blank(text_from(row->text, row->starts[heading->header.count]), heading->delimiter))
		return TOO_MANY_FIELDS;
	return LOADED;
}

static bool
repeats_header(const Table *table, const Row *row)
{
	const Heading *heading = &table->heading;
	Role role = heading->columns.kind == KIND_ZONES ? ROLE_ZONE_ID : table->roles[0];
	const char *name = heading->header.names[heading->columns.of[role].place];
	Text cell = row->cells[role];

	return cell.length > 0 && !is_digit(cell.bytes[0]) && !heading->is_first_row &&
		   strncasecmp(name, cell.bytes, cell.length) == 0 && name[cell.length] == '\0';
}

/* The row holds until the next call. */
bool
table_next(Table *table, Row *row)
{
	Reader *reader = &table->reader;
	char *scratch = scratch_room;

	if (!reader_peek(reader, table->heading.delimiter, table->heading.header.count))
	{
		table->line_count = reader->line - 1;
		return false;
	}
	if (reader->line >= table->next_progress)
		report_progress(table);
	row->line = reader->line;
	row->text = reader->row.text;
	row->flaw = flaw_of(table);
	table->empty_rows = row->flaw == EMPTY_ROW ? table->empty_rows + 1 : 0;
	if (table->empty_rows > MAX_EMPTY_ROWS)
		refuse("Export it again.", "it has more than the limit of %d empty rows together",
			   MAX_EMPTY_ROWS);
	for (int i = 0; i < table->role_count; i++)
	{
		int place = table->heading.columns.of[table->roles[i]].place;
		Text cell = row->flaw == LOADED && place < reader->row.field_count
						? csv_field(&reader->row, place, &scratch)
						: text_of("");

		cell.length = text_means_missing(cell) ? 0 : cell.length;
		row->cells[table->roles[i]] = cell;
	}
	if (repeats_header(table, row))
		row->flaw = REPEATED_HEADER;
	reader_pass_row(reader);
	return true;
}

void
table_describe(const Table *table)
{
	const Heading *heading = &table->heading;
	const Columns *columns = &heading->columns;
	const char *text = printed("layout %s", columns->layout->name);
	const char *delimiters = heading->delimiter == ';'	  ? "semicolons"
							 : heading->delimiter == '\t' ? "tabs"
							 : heading->delimiter == '|'  ? "bars"
							 : heading->delimiter == ' '  ? "spaces"
														  : NULL;

	if (columns->kind == KIND_REQUESTS || columns->kind == KIND_PINGS)
		text = joined(text, "; ",
					  columns->kind == KIND_REQUESTS ? "requests without an end" : "a GPS trace");
	if (heading->is_first_row)
		text = joined(text, "; ", "no header");
	else if (heading->line > 1)
		text = printed("%s; header on line %d", text, (int) heading->line);
	if (delimiters != NULL)
		text = printed("%s; %s between fields", text, delimiters);
	note("%s; %s%s", text, described_columns(&heading->header, columns),
		 columns->kind == KIND_TRIPS && !has_roles(columns, BIT(ROLE_DISTANCE)) ? "; no distances"
																				: "");
}

void
table_close(Table *table)
{
	reader_close(&table->reader);
	if (table->input->format == FORMAT_PARQUET)
		parquet_close(&table->parquet);
}
