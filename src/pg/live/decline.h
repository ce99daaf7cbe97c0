/* A driver's refusal of a job, which passes it on. */
#ifndef TD_PG_DECLINE_H
#define TD_PG_DECLINE_H

#include "pg/live/trip_step.h"

extern bool td_decline_trip(TdReport *report);

#endif
