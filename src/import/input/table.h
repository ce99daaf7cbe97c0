/* A file as rows of cells, which can be gone through several times. */
#ifndef TD_IMPORT_TABLE_H
#define TD_IMPORT_TABLE_H

#include "import/input/heading.h"
#include "import/input/parquet.h"
#include "import/input/unpack.h"
#include "import/parse/record.h"

typedef struct Table
{
	const Input *input;
	Parquet parquet;
	Reader reader;
	Heading heading;
	int width; /* empty fields at the end of the header do not count */
	Role roles[ROLE_COUNT];
	int role_count;
	const char *verb;
	int64_t empty_rows; /* one after another */
	int64_t next_progress;
	int64_t line_count; /* 0 until it is known */
} Table;

extern void table_open(Table *table, const Input *input);
extern bool table_try_other_encoding(Table *table);
extern void table_start(Table *table, const char *verb, Row *row);
extern bool table_next(Table *table, Row *row);
extern void table_describe(const Table *table);
extern void table_close(Table *table);

#endif
