/* Parquet as a stream of CSV, from DuckDB in a process of its own. */
#ifndef TD_IMPORT_PARQUET_H
#define TD_IMPORT_PARQUET_H

#include <sys/types.h>

#include "import/input/source.h"
#include "import/parse/columns.h"

typedef struct Parquet
{
	Source csv;
	pid_t child;
	int rows_fd;
	int errors_fd;
} Parquet;

extern void parquet_open(Parquet *parquet, Source *file, const Header *header,
						 const Columns *wanted);
extern void parquet_close(Parquet *parquet);

#endif
