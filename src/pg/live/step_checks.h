/* The errors for a step that cannot have happened, or not at the time given. */
#ifndef TD_PG_STEP_CHECKS_H
#define TD_PG_STEP_CHECKS_H

#include "pg/live/trip_step.h"

extern _Noreturn void td_refuse_status(const TdReport *report, const char *hint);
extern void td_check_not_before(const TdReport *report, TdTime earliest, const char *event);
extern void td_check_not_after(const TdReport *report, TdTime latest, const char *event);
extern void td_check_not_absurd(const TdReport *report, const TdRequest *request, TdTime due_at);
extern void td_check_no_other_rider(const TdReport *report, const TdHeldTrip *held);
extern void td_check_after_last_dropoff(const TdReport *report, const TdHeldTrip *held,
										TdTime ending_by);

#endif
