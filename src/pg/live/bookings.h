/* The queued bookings that a new request must leave a taxi for. */
#ifndef TD_PG_BOOKINGS_H
#define TD_PG_BOOKINGS_H

#include "pg/live/named_fleet.h"

extern TdJobs td_read_bookings(const TdEnv *env, const TdScenario *scenario,
							   const TdNamedFleet *named, const TdRequest *request);
extern bool td_has_turn_to_book(const TdScenario *scenario, const TdRequest *request);

#endif
