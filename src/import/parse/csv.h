/*
 * From text to fields. Neither COPY nor a CSV library will do: they stop at a ragged row or let a
 * stray quote swallow the rows after it, and here each costs one row and is counted.
 */
#ifndef TD_IMPORT_CSV_H
#define TD_IMPORT_CSV_H

#include "import/parse/text.h"

#define MAX_ROW_BYTES (4 << 20)
#define MAX_ROW_LINES 100
#define ANY_WIDTH 0

typedef enum CsvResult
{
	CSV_ROW,
	CSV_UNBALANCED,
	CSV_NEEDS_MORE,
	CSV_TOO_LONG,
} CsvResult;

typedef struct CsvRow
{
	Text text; /* without its line end */
	int line_count;
	int field_count;
	bool has_quotes;
	int *starts; /* the caller's, with room for MAX_ROW_BYTES + 2 */
} CsvRow;

extern CsvResult csv_split(Text rest, bool is_all, char delimiter, int width, CsvRow *row);
extern Text csv_unquote(Text field, char **scratch);

/* It may take as many bytes of `scratch` as the field has. */
static inline Text
csv_field(const CsvRow *row, int place, char **scratch)
{
	int start = row->starts[place];
	Text field = text_trimmed((Text){row->text.bytes + start, row->starts[place + 1] - 1 - start});

	return row->has_quotes && field.length > 1 && field.bytes[0] == '"'
			   ? csv_unquote(field, scratch)
			   : field;
}

#endif
