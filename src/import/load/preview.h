/* The first rows, as --dry-run prints them. */
#ifndef TD_IMPORT_PREVIEW_H
#define TD_IMPORT_PREVIEW_H

#include "import/parse/record.h"

extern bool preview_wants_row(Kind kind);
extern void preview_row(Kind kind, const char *header, const char *row);
extern const char *shown_time(const LocalClock *clock, TdTime instant);
extern const char *shown_number(double number);

#endif
