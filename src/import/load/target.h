/* The table that trips or requests go into. */
#ifndef TD_IMPORT_TARGET_H
#define TD_IMPORT_TARGET_H

#include "import/parse/record.h"

typedef struct Ride
{
	TdTime start;
	TdTime end;
	int64_t zones[2];
	double km;
	LonLat points[2];
	Text taxi_id;
	int seats; /* 0 if not known */
} Ride;

extern void target_find(void);
extern const char *target_name(void);
extern void target_prepare(Kind kind, unsigned roles);
extern void target_begin(const LocalClock *clock);
extern void target_add(const Ride *ride);
extern void target_end(void);
extern void target_finish(void);

#endif
