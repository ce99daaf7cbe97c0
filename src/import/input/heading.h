/*
 * Finding the header, the delimiter and the kind of file, all at once: the header is the first line
 * that, split at some delimiter, names the columns that some kind needs.
 */
#ifndef TD_IMPORT_HEADING_H
#define TD_IMPORT_HEADING_H

#include "import/input/reader.h"
#include "import/parse/columns.h"

typedef struct Heading
{
	Header header;
	Columns columns;
	char delimiter;
	int64_t line;
	bool is_first_row; /* the file has no header */
} Heading;

extern bool find_heading(Reader *reader, Kind kind, Heading *heading);
extern void check_columns(const Header *header, const Columns *columns, bool is_last_file);
extern void check_map_used(void);
extern const char *described_columns(const Header *header, const Columns *columns);

#endif
