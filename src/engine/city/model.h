/* Everything that a scenario says about its city. */
#ifndef TD_MODEL_H
#define TD_MODEL_H

#include "engine/city/demand.h"
#include "engine/city/demand_points.h"
#include "engine/city/drive_curve.h"
#include "engine/city/habits.h"
#include "engine/city/road_pairs.h"
#include "engine/city/spots.h"
#include "engine/city/travel.h"
#include "engine/city/zones.h"

typedef struct TdRules
{
	TdTime max_wait; /* TD_NEVER: no limit */
	TdTime boarding;
	TdTime alighting;
	TdTime tick_interval;
	TdTime booking_margin; /* how early a taxi aims to be at a booked pickup */
	double arrive_by_quantile;

	/* A shared ride takes at most the direct one times one plus the share, plus the allowance. */
	double detour_share;
	TdTime detour_allowance;

	/* Zero turns each of these off. */
	TdTime offer_timeout;
	TdTime ping_timeout;
	TdTime give_up_after;
	bool finishes_within_shift;
	bool refuses_uncovered; /* bookings that the known shifts cannot keep */
} TdRules;

/* What times between points need to know of a zone that has a centre. */
typedef struct TdZoneShape
{
	int lender;		  /* the zone to which the way is that points within this one are timed on */
	double lent_km;	  /* the straight line that this way stands for */
	double radius_km; /* how far from the centre an unknown point of the zone is taken to be */
} TdZoneShape;

typedef struct TdModel
{
	TdEnv env; /* for what is worked out on first use and kept with the model */
	TdClock clock;
	TdZones zones;
	TdTravel travel;
	TdDriveCurve drive_curve;
	double most_curve_scale; /* that td_curve_unit can count on */
	float *curve_units;		 /* for each pair, or NULL: see td_curve_units_to */
	TdSpots spots;
	float *lines;		 /* for each pair, or NULL: see td_set_line */
	TdZoneShape *shapes; /* for each zone; see td_prepare_drives */
	TdRoadLengths roads;
	TdDemand demand;
	TdDemandPoints points;
	TdRules rules;
	TdHabits habits;
	struct TdForecast *forecast;
	struct TdMeanMarks *mean_marks;
} TdModel;

#endif
