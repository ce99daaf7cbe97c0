/* Telling a true ping from a late or a wild one. */
#ifndef TD_FIX_H
#define TD_FIX_H

#include "engine/base/clock.h"
#include "engine/city/zones.h"

/* A point and its time, as a device gave them. NaN is no point, and TD_ALWAYS no time. */
typedef struct TdFix
{
	double lon;
	double lat;
	TdTime at;
} TdFix;

typedef enum TdVerdict
{
	TD_PING_ACCEPTED,
	TD_PING_LATE,		  /* or repeated */
	TD_PING_UNKNOWN_TAXI, /* this and those below are set aside */
	TD_PING_BAD_TIME,
	TD_PING_BAD_POINT,
	TD_PING_OUTSIDE_CITY,
	TD_PING_JUMP,
	TD_PING_FAR_AHEAD,
	TD_PING_BEHIND
} TdVerdict;

typedef struct TdPosition
{
	TdFix held;
	TdTime set_aside_at; /* of the last ping that was */
	TdFix rival;		 /* the last of the pings that agree with each other, but not with `held` */
	int rival_pings;
} TdPosition;

#define TD_NO_FIX ((TdFix){NAN, NAN, TD_ALWAYS})

extern TdVerdict td_take_ping(const TdZones *zones, TdPosition *position, TdFix ping,
							  bool is_known_taxi, TdTime clock);

#endif
