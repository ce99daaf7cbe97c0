/*
 * Whether the fleet can keep the bookings that are still queued. They are pencilled in, in order of
 * time, each on the plainest of the nearest taxis that would be on time.
 */
#ifndef TD_COVER_H
#define TD_COVER_H

#include "engine/fleet/search.h"

extern bool td_harms_bookings(TdModel *model, TdFleet *fleet, const TdJobs *others, int taxi,
							  TdPlace place, TdTime free_at, TdTime now);
extern bool td_can_keep_booking(TdModel *model, TdFleet *fleet, const TdJobs *others,
								const TdJob *booking, TdTime now);

#endif
