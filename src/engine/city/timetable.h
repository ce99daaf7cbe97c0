/* One pair's travel times by time of day. Pairs with rows at the same times share those. */
#ifndef TD_TIMETABLE_H
#define TD_TIMETABLE_H

#include "engine/base/curve.h"

#define TD_MAX_TIMETABLE_ROWS 50000000

typedef struct TdGridRow
{
	TdTime time_of_day;
	TdDays days;
} TdGridRow;

typedef struct TdGrid
{
	int count;
	int first[7]; /* the rows that apply on each day */
	int last[7];
	TdGridRow rows[];
} TdGrid;

typedef struct TdTimetable
{
	const TdGrid *grid;
	uint32_t unit; /* microseconds; as few as let the longest time fit */
	uint32_t least;
	uint32_t times[];
} TdTimetable;

#define TD_RECENT_GRIDS 4096

/* What the timetables of a model share. All zeroes is an empty one. */
typedef struct TdTimetables
{

	char *spare; /* of the last block of memory */
	size_t spare_bytes;
	const TdGrid **recent_grids;
	TdRange paces[7][24]; /* of setting off in each hour of the week; see td_free_flow_of */
} TdTimetables;

/* A stretch of the week over which a travel time is linear. */
typedef struct TdStretch
{
	TdTime length; /* that is left of it */
	double time;   /* in microseconds, now and at its end */
	double end_time;
} TdStretch;

extern const TdTimetable *td_timetable_add(const TdEnv *env, TdTimetables *all, TdCurveRows *rows);
extern double td_free_flow_of(const TdTimetable *timetable);
extern TdStretch td_stretch_at(const TdTimetable *timetable, TdTime time_of_week);
extern bool td_is_overtaken(const TdTimetable *timetable, int row);

#endif
