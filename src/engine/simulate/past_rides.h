/* Rides that took place, to be set beside a model. */
#ifndef TD_PAST_RIDES_H
#define TD_PAST_RIDES_H

#include "engine/city/model.h"

#define TD_MAX_PAST_RIDES 2000000
#define TD_UNKNOWN_TAXI 0

typedef struct TdPastRide
{
	TdTime pickup_at;
	TdTime dropoff_at; /* TD_NEVER if it is not recorded */
	TdPlace origin;	   /* in TD_NO_ZONE if the model has none for it */
	TdPlace destination;
	uint64_t taxi; /* the same for all of a taxi's rides */
} TdPastRide;

typedef TD_LIST(TdPastRide) TdPastRides;

extern void td_add_past_ride(const TdEnv *env, TdPastRides *rides, TdPastRide ride);
extern void td_sort_past_rides(const TdEnv *env, TdPastRides *rides);
extern bool td_can_drive(const TdModel *model, const TdPastRide *ride);

#endif
