/* Whether the time zone fits the records: where they lie, and when they are quiet. */
#ifndef TD_IMPORT_CLOCK_CHECKS_H
#define TD_IMPORT_CLOCK_CHECKS_H

#include "import/input/survey.h"
#include "import/parse/day_shape.h"

extern void check_place_of_clock(const char *time_zone, const City *taken_from, LonLat middle,
								 bool may_refuse);
extern void check_quiet_hours(const DayShape *shape, const TimeSurvey *times);
extern void note_utc_labels(const TimeSurvey *times, const LocalClock *clock);

#endif
