#include "engine/city/drive.h"

#include <float.h>

/* The mean distance from the centre of a square to its points, over its side. */
#define RADIUS_SHARE 0.38

/* The straight line that a lone zone's own travel time stands for, if it has no distance. */
#define LONE_ZONE_KM 1.0

/* The greatest scale, so that no sum of times overflows whatever the tables hold. */
#define MOST_SCALE 1e6

/* A larger model would grow by too much for what searches save. */
#define MOST_ZONES_WITH_UNITS 1024

static inline const TdPlace *
middle_of(const TdModel *model, int zone)
{
	return &model->zones.items[zone].middle;
}

static inline double
centre_km(const TdModel *model, int a, int b)
{
	double km = td_straight_km(middle_of(model, a), middle_of(model, b));

	return TD_MAX(km, TD_LEAST_CENTRE_KM);
}

/* Says what straight line the empty drive between two zones, or within one, stands for. */
void
td_set_line(TdModel *model, int origin, int destination, double km)
{
	if (model->lines == NULL)
		model->lines =
			TD_NEW(&model->env, float, td_pair_at(&model->travel, model->zones.count, 0));
	model->lines[td_pair_at(&model->travel, destination, origin)] = (float) km;
}

/* 0 if none was set. A search reads those to one destination, so they lie together. */
static inline double
given_line(const TdModel *model, int origin, int destination)
{
	return model->lines != NULL ? model->lines[td_pair_at(&model->travel, destination, origin)] : 0;
}

/* The line that a way is taken to cover where there are no centres to measure. */
static double
guessed_km(const TdRoute *route)
{
	return route->profile >= 0 && route->way.distance_km > 0 ? route->way.distance_km / TD_DETOUR
															 : LONE_ZONE_KM;
}

/* A zone's own time may be that of paid round trips, so unless it has a line, its points go at the
 * pace to a neighbour.
 */
static TdZoneShape
shape_of(const TdModel *model, int zone)
{
	TdZoneShape shape = {zone, INFINITY};

	for (int other = 0; other < model->zones.count; other++)
	{
		if (other == zone || !td_has_point(middle_of(model, other)))
			continue;

		double km = centre_km(model, zone, other);

		if (km < shape.lent_km && km > TD_LEAST_CENTRE_KM &&
			td_has_route(&model->travel, zone, other))
			shape = (TdZoneShape){other, km};
	}
	if (shape.lender == zone)
	{
		TdRoute own = td_route_between(&model->travel, zone, zone);

		shape.lent_km = guessed_km(&own);
	}
	shape.radius_km = RADIUS_SHARE * shape.lent_km;
	if (given_line(model, zone, zone) > 0)
		shape.lender = zone;
	return shape;
}

static void
keep_curve_units(TdModel *model)
{
	int count = model->zones.count;

	model->curve_units = TD_NEW(&model->env, float, td_pair_at(&model->travel, count, 0));
	for (int to = 0; to < count; to++)
	{
		model->env.stop_if_asked();
		for (int from = 0; from < count; from++)
		{
			double unit = td_curve_unit(model, from, to) * (1 - FLT_EPSILON);

			model->curve_units[td_pair_at(&model->travel, to, from)] =
				(float) TD_MIN(unit, FLT_MAX);
		}
	}
}

/* Once the zones, the travel times and the curve's knots are all there. */
void
td_prepare_drives(TdModel *model)
{
	td_spots_finish(&model->env, &model->spots);
	td_drive_curve_finish(&model->drive_curve);
	model->most_curve_scale =
		MOST_SCALE * model->drive_curve.least_mean /
		TD_MAX(model->drive_curve.bands[TD_LINE_BANDS - 1].least_mean_time, 1);
	model->shapes = TD_NEW(&model->env, TdZoneShape, model->zones.count);
	for (int zone = 0; zone < model->zones.count; zone++)
	{
		model->env.stop_if_asked();
		if (td_has_point(middle_of(model, zone)))
			model->shapes[zone] = shape_of(model, zone);
	}
	if (model->zones.landmarks.count > 0 && model->zones.count <= MOST_ZONES_WITH_UNITS)
		keep_curve_units(model);
}

static inline bool
have_centres(const TdModel *model, int a, int b)
{
	return td_has_point(middle_of(model, a)) && td_has_point(middle_of(model, b));
}

/* The straight line. An end without a point is somewhere around its centre; NaN if it has none. */
double
td_km_apart(const TdModel *model, const TdPlace *a, const TdPlace *b)
{
	if (td_has_point(a) && td_has_point(b))
		return td_straight_km(a, b);

	const TdPlace *from = td_has_point(a) ? a : middle_of(model, a->zone);
	const TdPlace *to = td_has_point(b) ? b : middle_of(model, b->zone);

	if (!td_has_point(from) || !td_has_point(to))
		return NAN;

	double km = td_straight_km(from, to);
	double radius = a->zone == b->zone ? model->shapes[a->zone].radius_km : 0;

	return sqrt(km * km + radius * radius);
}

/* The straight line that the way of unit_route stands for. */
double
td_line_of_way(const TdModel *model, int from, int to)
{
	const TdZoneShape *shape = &model->shapes[from];
	double km = given_line(model, from, from == to ? shape->lender : to);

	if (km > 0)
		return km;
	return from == to ? shape->lent_km : centre_km(model, from, to);
}

/* The way on which points of two zones with centres are timed, scaled to a time of 1 on the curve.
 */
static inline TdRoute
unit_route(const TdModel *model, int from, int to)
{
	int end = from == to ? model->shapes[from].lender : to;
	TdRoute route = td_route_between(&model->travel, from, end);
	double time = td_drive_curve_at(&model->drive_curve, td_line_of_way(model, from, to)).time;

	route.destination = to;
	route.scale = 1 / TD_MAX(time, 1 / MOST_SCALE);
	return route;
}

/* A paid ride may be a round trip within a zone, and has the effects of its spots. */
TdDrive
td_drive(const TdModel *model, const TdPlace *from, const TdPlace *to, bool is_paid)
{
	bool is_scaled = td_either_has_point(from, to) && have_centres(model, from->zone, to->zone);
	TdRoute route = is_scaled ? unit_route(model, from->zone, to->zone)
					: is_paid ? td_paid_route(&model->travel, from->zone, to->zone)
							  : td_route_between(&model->travel, from->zone, to->zone);
	double km = td_km_apart(model, from, to);
	TdDriveKnot knot = td_drive_curve_at(&model->drive_curve, isnan(km) ? guessed_km(&route) : km);

	if (is_scaled && is_paid)
		route.scale *= td_spot_factor(&model->spots, from, to);
	if (is_scaled)
		route.scale = TD_MIN(route.scale * knot.time, MOST_SCALE);
	return (TdDrive){route, knot.spread, knot.mean};
}

/* For a drive that takes `factor` times its median. */
TdTime
td_drive_arrival(const TdModel *model, const TdDrive *drive, double factor, TdTime depart)
{
	TdRoute route = drive->route;

	route.scale = TD_MIN(route.scale * factor, MOST_SCALE);
	return td_route_arrival(&model->travel, &route, depart);
}

TdTime
td_point_arrival(const TdModel *model, const TdPlace *from, const TdPlace *to, TdTime depart)
{
	TdDrive drive = td_drive(model, from, to, false);

	return td_drive_arrival(model, &drive, drive.mean, depart);
}

/*
 * No empty drive to a place, from within `radius_km` of a zone's centre or from the zone without a
 * point, has a lower free-flow time than this.
 */
double
td_least_free_flow(const TdModel *model, int zone, double radius_km, const TdPlace *to)
{
	double plain = td_free_flow_to(&model->travel, to->zone)[zone];
	double least_mean = model->drive_curve.least_mean;

	if (!have_centres(model, zone, to->zone))
		return plain < TD_FAR ? plain * least_mean : plain;

	int end = zone == to->zone ? model->shapes[zone].lender : to->zone;
	double lent = td_free_flow_to(&model->travel, end)[zone];

	if (lent >= TD_FAR)
		return plain;

	/* The flat earth keeps the triangle inequality only to within a share of the sides. */
	double km = 0.97 * td_straight_km(middle_of(model, zone),
									  td_has_point(to) ? to : middle_of(model, to->zone)) -
				1.03 * radius_km;
	double scale = unit_route(model, zone, to->zone).scale *
				   td_drive_curve_at(&model->drive_curve, TD_MAX(km, 0)).time;
	double least = lent * least_mean * TD_MIN(scale, MOST_SCALE);

	return td_has_point(to) ? least : TD_MIN(least, plain);
}

/*
 * No empty drive between points of these zones has a lower free-flow time than this, times the
 * td_least_mean_time of its line. It is 0 where the zones have no centres, or no route.
 */
double
td_curve_unit(const TdModel *model, int from, int to)
{
	if (!have_centres(model, from, to))
		return 0;

	const TdDriveCurve *curve = &model->drive_curve;
	double lent =
		td_free_flow_to(&model->travel, from == to ? model->shapes[from].lender : to)[from];
	double line = td_line_of_way(model, from, to);
	double scale = curve->bands[td_band_of(line * line)].least_inverse;

	return lent < TD_FAR ? lent * TD_MIN(scale, model->most_curve_scale) : 0;
}
