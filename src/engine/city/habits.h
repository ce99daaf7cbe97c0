/* What riders and drivers do of their own accord. Only the simulator's street may look. */
#ifndef TD_HABITS_H
#define TD_HABITS_H

#include "engine/base/clock.h"

#define TD_HOURS_A_WEEK 168

typedef enum TdIdleHabit
{
	TD_IDLE_STAY,
	TD_IDLE_DRIFT,
	TD_IDLE_RANK
} TdIdleHabit;

/* All zeroes is nobody doing anything untold. */
typedef struct TdHabits
{
	TdTime patience; /* the riders' mean; zero: endless */
	double no_show_share;
	TdTime no_show_wait;
	double decline_share;
	double shared_share; /* of drawn requests, who agree to share */
	TdIdleHabit idle_habit;
	TdTime idle_after;
	const double *at_work; /* NULL, or the fleet's share for each hour from Monday's first */
} TdHabits;

#endif
