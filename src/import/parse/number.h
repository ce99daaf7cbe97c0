/* Numbers, quantities and flags. What cannot be read is NaN. */
#ifndef TD_IMPORT_NUMBER_H
#define TD_IMPORT_NUMBER_H

#include "import/parse/text.h"

#define KM_IN_MILE 1.609344

extern double read_number(Text text, char decimal_mark);
extern bool read_whole_number(Text text, int64_t *number);
extern Text without_unit(Text text);
extern bool has_two_parts(Text duration);
extern double read_seconds(Text text, char decimal_mark, double unit_seconds);
extern double read_km(Text text, char decimal_mark, double unit_km);
extern double read_occupied(Text text);
extern Text read_id(Text text);

#endif
