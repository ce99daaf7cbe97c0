/* A time zone for the tests of td-import, and instants by the C library. */
#ifndef TD_TEST_IMPORT_CLOCK_H
#define TD_TEST_IMPORT_CLOCK_H

#include "import/parse/record.h"

#define SECONDS_TO_2000 946684800

extern TdTime utc(int year, int month, int day, int hour, int minute, int second);

/* New York in 2024: summer time is from 10 March to 3 November. */
extern Conventions new_york_rules(DateOrder order);

#endif
