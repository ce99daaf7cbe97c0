/* What became of each row, by file and in all. */
#ifndef TD_IMPORT_TALLY_H
#define TD_IMPORT_TALLY_H

#include "import/parse/record.h"

extern void tally_row(Kind kind, const char *file_name, const Row *row, Reason reason);
extern void tally_end_file(bool must_load_some);
extern void tally_print(void);

#endif
