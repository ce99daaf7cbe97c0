/* COPY in binary form, which spares the server all parsing. One runs at a time. */
#ifndef TD_IMPORT_COPY_H
#define TD_IMPORT_COPY_H

#include "import/parse/text.h"

extern void copy_begin(const char *table_and_columns);
extern void copy_row(int column_count);
extern void copy_null(void);
extern void copy_int32(int32_t value);
extern void copy_int64(int64_t value);
extern void copy_float(double value);
extern void copy_text(Text value);
extern void copy_end(void);

#endif
