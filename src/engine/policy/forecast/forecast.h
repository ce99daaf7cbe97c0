/*
 * A rough and quick copy of the model, for policies that weigh the future. Its times are minutes.
 * It is made on first use, and depends neither on traffic nor on what was asked before.
 */
#ifndef TD_FORECAST_H
#define TD_FORECAST_H

#include "engine/city/model.h"

/* Stands for "no route" among typical times. */
#define TD_FAR_MINUTES 1440.0F

/* Zones listed around each, which keeps memory linear; no taxi is sent from further. */
#define TD_MOST_NEIGHBOURS 256

typedef struct TdNeighbour
{
	int zone;
	float minutes;
} TdNeighbour;

/* The typical drives to one zone. */
typedef struct TdCatchment
{
	float *minutes;		  /* from each zone */
	TdNeighbour *nearest; /* some of the zones that have a route, nearest first */
	int count;
} TdCatchment;

typedef struct TdRide
{
	const float *drives; /* to its origin, from each zone */
	float minutes;
	int destination;
} TdRide;

/* Few enough to stay in the CPU's cache. */
#define TD_TYPICAL_RIDES 1024
#define TD_TYPICAL_GAPS 256

/* What follows from a slice of the demand. */
typedef struct TdOutlook
{
	float *dropoff_shares;			/* for each zone */
	double ride_minutes;			/* typically */
	double pickup_minutes;			/* from the best zone to wait in */
	TdRide rides[TD_TYPICAL_RIDES]; /* a stratified sample */
} TdOutlook;

typedef struct TdForecast
{
	TdCatchment *catchments;
	struct TdCallers *callers;
	float paces[TD_SLOTS];		 /* the city's times over its typical ones */
	float gaps[TD_TYPICAL_GAPS]; /* the quantiles of an exponential with mean 1 */
} TdForecast;

/* The city's pace in each quarter of an hour of the coming day. */
#define TD_PACE_STEPS 96

typedef struct TdPaces
{
	float at[TD_PACE_STEPS];
} TdPaces;

extern TdForecast *td_forecast(TdModel *model);
extern void td_prepare_catchment(TdModel *model, int zone);
extern const TdOutlook *td_outlook(TdModel *model, TdSlice *slice);
extern double td_rate_at(const TdModel *model, TdTime at);
extern TdPaces td_paces_from(TdModel *model, TdTime now);

/* td_forecast must have been called. */
static inline const TdCatchment *
td_catchment(TdModel *model, int zone)
{
	if (model->forecast->catchments[zone].minutes == NULL)
		td_prepare_catchment(model, zone);
	return &model->forecast->catchments[zone];
}

static inline float
td_city_pace(TdModel *model, TdTime at)
{
	return td_forecast(model)->paces[td_time_of_week(&model->clock, at) / TD_SLOT];
}

static inline double
td_minutes(TdTime duration)
{
	return (double) duration * (1.0 / TD_MINUTE);
}

static inline float
td_pace_in(const TdPaces *paces, float minutes)
{
	return paces->at[(int) TD_MIN(minutes * (1.0F / 15), TD_PACE_STEPS - 1)];
}

#endif
