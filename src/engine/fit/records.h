/* Trip records: which are usable, and their compact form. */
#ifndef TD_RECORDS_H
#define TD_RECORDS_H

#include "engine/base/clock.h"
#include "engine/city/zones.h"

#define TD_MAX_FIT_ZONES 2000
#define TD_MAX_RECORDS 50000000
#define TD_DAY_MINUTES 1440

typedef enum TdFlaw
{
	TD_FLAW_MISSING_VALUE,
	TD_FLAW_CLOCK_CHANGE,
	TD_FLAW_TOO_SHORT,
	TD_FLAW_TOO_LONG,
	TD_FLAW_STRAY_DATE,
	TD_FLAW_OUTSIDE_CITY,
	TD_FLAW_COUNT
} TdFlaw;

typedef struct TdRecord
{
	int16_t origin;
	int16_t destination;
	int32_t day; /* of the pickup on the local clock, from 2000-01-01 */
	uint16_t minute;
	uint16_t decametres; /* 0: unknown */
	float seconds;
	float line_km;	 /* between its points; 0: it has none */
	float points[4]; /* the longitude and latitude of each end */
} TdRecord;

/* A trip as it is given. */
typedef struct TdRecordedTrip
{
	int64_t origin;
	int64_t destination;
	TdTime pickup_at;
	TdTime dropoff_at;	/* not read of a call */
	double distance_km; /* by road; NaN if unknown */
	TdPlace from;		/* only their points count */
	TdPlace to;
} TdRecordedTrip;

typedef struct TdSeenZone
{
	TdZone zone;
	int number; /* in the order first seen */
} TdSeenZone;

typedef struct TdRecords
{
	const TdEnv *env;
	TdClock *clock;
	bool are_calls;			  /* they have no end, and so teach only demand */
	TD_LIST(TdRecord) trips;  /* once finished: by origin, destination and time */
	TD_LIST(TdSeenZone) seen; /* by id */
	TdZones zones;			  /* once finished */
	int64_t set_aside[TD_FLAW_COUNT];
} TdRecords;

extern void td_records_add_zone(TdRecords *records, TdZone zone);
extern void td_records_add(TdRecords *records, const TdRecordedTrip *trip);
extern void td_records_add_call(TdRecords *records, const TdRecordedTrip *call);
extern void td_records_finish(TdRecords *records);
extern bool td_is_repeated_time(TdClock *clock, TdTime at);

/* 0 is Monday. */
static inline int
td_weekday(int32_t day)
{
	return (day % 7 + 12) % 7;
}

/* For a trip with a line. */
static inline TdPlace
td_record_start(const TdRecord *trip)
{
	return td_place_at(trip->origin, trip->points[0], trip->points[1]);
}

static inline TdPlace
td_record_end(const TdRecord *trip)
{
	return td_place_at(trip->destination, trip->points[2], trip->points[3]);
}

static inline bool
td_same_pair(const TdRecord *a, const TdRecord *b)
{
	return a->origin == b->origin && a->destination == b->destination;
}

#endif
