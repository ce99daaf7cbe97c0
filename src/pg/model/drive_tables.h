/*
 * td_distance_time, td_od_line, td_od_road, td_approach, td_spot and td_demand_point. Grants
 * written for 0.1.0 do not name them, so they are used with their owner's rights, by callers that
 * have just done the same to td_od with their own. Under 0.1.0's definitions these functions do
 * nothing.
 */
#ifndef TD_PG_DRIVE_TABLES_H
#define TD_PG_DRIVE_TABLES_H

#include "pg/model/scenario.h"

#define TD_SPOT_COLUMNS                                                                            \
	"ride_end, size, lon, lat, base, east, north, east_west, diagonal,"                            \
	" cos3, sin3, cos4, sin4, base_growth, east_growth, north_growth"

#define TD_POINT_COLUMNS "origin_lon, origin_lat, destination_lon, destination_lat, weight"

extern const char *const td_end_names[TD_END_COUNT];

extern void td_load_drive_tables(TdScenario *scenario);
extern void td_clear_drive_tables(Datum scenario);
extern void td_clear_demand_points(Datum scenario);
extern void td_copy_drive_tables(Datum source, Datum target);

#endif
