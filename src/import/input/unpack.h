/* From a path to the files that it holds, through any compression and archives. */
#ifndef TD_IMPORT_UNPACK_H
#define TD_IMPORT_UNPACK_H

#include "import/input/source.h"
#include "import/parse/roles.h"

typedef enum Format
{
	FORMAT_TEXT,
	FORMAT_JSON,
	FORMAT_PARQUET,
} Format;

typedef struct Input
{
	Source *source;
	Format format;
	Kind kind; /* KIND_TRIPS stands for requests and pings too */
	bool is_last;
} Input;

extern void for_each_input(const char *path, Kind kind, bool is_last, void (*load)(const Input *));

#endif
