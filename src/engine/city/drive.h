/*
 * Travel times between places. The time between two points is that between their zones, scaled by
 * how the line between the points compares with the line that the zones' time stands for, by
 * default that between the centres. So the zone tables carry congestion, rivers and motorways, and
 * without points they are the answer.
 */
#ifndef TD_DRIVE_H
#define TD_DRIVE_H

#include "engine/city/model.h"

/* Centres that are closer than this count as this far apart, lest a scale grow without bound. */
#define TD_LEAST_CENTRE_KM 0.05

typedef struct TdDrive
{
	TdRoute route; /* of the median time */
	TdSpread spread;
	double mean; /* over the median */
} TdDrive;

extern void td_set_line(TdModel *model, int origin, int destination, double km);
extern void td_prepare_drives(TdModel *model);
extern TdDrive td_drive(const TdModel *model, const TdPlace *from, const TdPlace *to, bool is_paid);
extern TdTime td_drive_arrival(const TdModel *model, const TdDrive *drive, double factor,
							   TdTime depart);
extern TdTime td_point_arrival(const TdModel *model, const TdPlace *from, const TdPlace *to,
							   TdTime depart);
extern double td_least_free_flow(const TdModel *model, int zone, double radius_km,
								 const TdPlace *to);
extern double td_curve_unit(const TdModel *model, int from, int to);
extern double td_line_of_way(const TdModel *model, int from, int to);
extern double td_km_apart(const TdModel *model, const TdPlace *a, const TdPlace *b);

/* Each zone's td_curve_unit to this one, or NULL if the model does not keep them. */
static inline const float *
td_curve_units_to(const TdModel *model, int zone)
{
	return model->curve_units != NULL ? &model->curve_units[td_pair_at(&model->travel, zone, 0)]
									  : NULL;
}

static inline bool
td_either_has_point(const TdPlace *a, const TdPlace *b)
{
	return td_has_point(a) || td_has_point(b);
}

/* When an empty taxi is planned to arrive: after the mean time between points, or the zones' time.
 */
static inline TdTime
td_empty_arrival(const TdModel *model, const TdPlace *from, const TdPlace *to, TdTime depart)
{
	if (td_either_has_point(from, to))
		return td_point_arrival(model, from, to, depart);
	return td_arrival(&model->travel, from->zone, to->zone, depart);
}

/* The same with a rider on board. */
static inline TdTime
td_paid_arrival(const TdModel *model, const TdPlace *from, const TdPlace *to, TdTime depart)
{
	if (td_either_has_point(from, to))
	{
		TdDrive drive = td_drive(model, from, to, true);

		return td_drive_arrival(model, &drive, drive.mean, depart);
	}

	TdRoute route = td_paid_route(&model->travel, from->zone, to->zone);

	return td_route_arrival(&model->travel, &route, depart);
}

static inline bool
td_has_way(const TdModel *model, const TdPlace *from, const TdPlace *to)
{
	if (td_either_has_point(from, to))
		return td_drive(model, from, to, true).route.profile != TD_NO_ROUTE;
	return td_has_route(&model->travel, from->zone, to->zone);
}

#endif
