/* How far a taxi has come on its tour, and the times that are now expected of the rest. */
#ifndef TD_TOUR_EXPECT_H
#define TD_TOUR_EXPECT_H

#include "engine/fleet/tour.h"
#include "engine/fleet/track.h"

extern int td_end_of_halt(const TdTour *tour, int first);
extern bool td_is_reported_on(const TdTour *tour, const TdTrack *track);
extern int td_stops_begun(const TdTour *tour, const TdTrack *track, TdTime now);
extern TdPlace td_place_toward(const TdModel *model, const TdTourStop *stop, const TdTrack *track,
							   TdTime now);
extern int td_tour_find_news(TdTour *tour, const TdTrack *track, TdTime now);

#endif
