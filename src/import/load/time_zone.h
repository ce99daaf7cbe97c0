/* The city's time zone. Its rules are the server's, so that times mean the same there. */
#ifndef TD_IMPORT_TIME_ZONE_H
#define TD_IMPORT_TIME_ZONE_H

#include "import/input/survey.h"

extern void use_time_zone(const char *name);
extern const char *time_zone_name(void);
extern void settle_time_zone(const City *city);
extern const LocalClock *load_clock(const TimeSurvey *times, DateRules rules);

#endif
