/* Writing back what has become of open trips and their taxis. */
#ifndef TD_PG_TRIP_WRITES_H
#define TD_PG_TRIP_WRITES_H

#include "pg/live/open_trips.h"

extern bool td_trip_changed(const TdOpenTrip *trip);
extern void td_trip_row(const TdOpenTrips *open, const TdOpenTrip *trip, TdAssignmentRow *row);
extern void td_write_trips(TdOpenTrips *open);
extern void td_write_new_times(TdOpenTrips *open);

#endif
