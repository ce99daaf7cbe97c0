#include "import/parse/csv.h"

/* Without a branch, as delimiters come too irregularly to predict. */
static void
split_plain(char delimiter, CsvRow *row)
{
	const Text line = row->text;
	int *starts = row->starts;
	int count = 1;

	for (int at = 0; at < line.length; at++)
	{
		starts[count] = at + 1;
		count += line.bytes[at] == delimiter;
	}
	starts[count] = line.length + 1;
	row->field_count = count;
}

static int
past_blanks(Text text, int at, char delimiter)
{
	while (at < text.length && (text.bytes[at] == ' ' || text.bytes[at] == '\t') &&
		   text.bytes[at] != delimiter)
		at++;
	return at;
}

/* Just past the quote that closes the one at `at`, or -1. */
static int
past_quotes(Text text, int at, int *line_count)
{
	for (at++; at < text.length && *line_count <= MAX_ROW_LINES; at++)
	{
		if (text.bytes[at] == '"' && (++at == text.length || text.bytes[at] != '"'))
			return at;
		*line_count += text.bytes[at] == '\n';
	}
	return -1;
}

/* A quote in the middle of a field, as for inches, is an ordinary character. */
static CsvResult
split_quoted(Text rest, bool is_all, char delimiter, CsvRow *row)
{
	int at = -1;

	row->field_count = 0;
	do
	{
		at = past_blanks(rest, at + 1, delimiter);
		if (at < rest.length && rest.bytes[at] == '"')
		{
			if ((at = past_quotes(rest, at, &row->line_count)) < 0)
				return is_all || row->line_count > MAX_ROW_LINES ? CSV_UNBALANCED : CSV_NEEDS_MORE;
			at = past_blanks(rest, at, delimiter);
		}
		else
		{
			while (at < rest.length && rest.bytes[at] != delimiter && rest.bytes[at] != '\n')
				at++;
		}
		row->starts[++row->field_count] = at + 1;
	} while (at < rest.length && rest.bytes[at] == delimiter);

	if (at == rest.length && !is_all)
		return CSV_NEEDS_MORE;
	row->text.length = at;
	return at == rest.length || rest.bytes[at] == '\n' ? CSV_ROW : CSV_UNBALANCED;
}

/*
 * The first row of `rest`, which is all that is left of the file or else only a part. A quoted
 * field may hold line breaks, but lines are joined only if that makes a row of `width` fields.
 */
CsvResult
csv_split(Text rest, bool is_all, char delimiter, int width, CsvRow *row)
{
	bool is_cut = rest.length > MAX_ROW_BYTES;

	if (is_cut)
		rest.length = MAX_ROW_BYTES;

	const char *end = memchr(rest.bytes, '\n', rest.length);
	Text line = {rest.bytes, end != NULL ? (int) (end - rest.bytes) : rest.length};

	if (end == NULL && (is_cut || !is_all))
		return is_cut ? CSV_TOO_LONG : CSV_NEEDS_MORE;
	row->text = line;
	row->line_count = 1;
	row->starts[0] = 0;
	row->has_quotes = text_has(line, '"');
	if (!row->has_quotes)
	{
		split_plain(delimiter, row);
		return CSV_ROW;
	}

	CsvResult result = split_quoted(rest, is_all && !is_cut, delimiter, row);

	if (result == CSV_NEEDS_MORE && !is_cut)
		return result;
	if (result == CSV_ROW &&
		(row->line_count == 1 || width == ANY_WIDTH || row->field_count == width))
		return result;
	row->text = line;
	row->line_count = 1;
	row->field_count = 0;
	return CSV_UNBALANCED;
}

/* A line break within quotes becomes a space. */
Text
csv_unquote(Text field, char **scratch)
{
	Text inside = {field.bytes + 1, field.length - 2};
	Text value = {*scratch, 0};

	if (!text_has(inside, '"') && !text_has(inside, '\n'))
		return text_trimmed(inside);
	for (int at = 0; at < inside.length; at += inside.bytes[at] == '"' ? 2 : 1)
		(*scratch)[value.length++] = inside.bytes[at] == '\n' ? ' ' : inside.bytes[at];
	*scratch += value.length;
	return text_trimmed(value);
}
