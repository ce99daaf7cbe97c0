/* Whether a day's quietest hours fall at night, as they do in every city whose clock is right. */
#ifndef TD_IMPORT_DAY_SHAPE_H
#define TD_IMPORT_DAY_SHAPE_H

#include "engine/base/clock.h"

#define QUIET_HOURS 3
#define SHAPE_HOURS (7 * 24) /* a week, so that days can be told apart */

/* All zeroes is an empty one. */
typedef struct DayShape
{
	int64_t by_hour[SHAPE_HOURS];
	int64_t count;
	TdTime first;
	TdTime last;
} DayShape;

extern void day_shape_add(DayShape *shape, TdTime local_time);
extern int odd_quiet_hour(const DayShape *shape);

#endif
