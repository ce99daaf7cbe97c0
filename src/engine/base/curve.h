/* A weekly, piecewise-linear profile (a speed, a rate of requests) and its integral. */
#ifndef TD_CURVE_H
#define TD_CURVE_H

#include <math.h>

#include "engine/base/clock.h"
#include "engine/base/days.h"

/* The week is cut into slots, to find a segment and to bound a curve without a search. */
#define TD_SLOT (15 * TD_MINUTE)
#define TD_SLOTS 672

typedef struct TdCurveRow
{
	TdDays days;
	TdTime time_of_day;
	double value;
} TdCurveRow;

typedef TD_LIST(TdCurveRow) TdCurveRows;

typedef struct TdSegment
{
	TdTime start; /* time of week */
	double value; /* at the start */
	double slope; /* a microsecond */
	double area;  /* from Monday 00:00 to the start, in value x microseconds */
} TdSegment;

typedef struct TdCurve
{
	TdSegment *segments; /* one more than `count`: the last marks the week's end */
	int count;
	int slot_segment[TD_SLOTS]; /* the segment in which each slot starts */
} TdCurve;

typedef struct TdRange
{
	double low;
	double high;
} TdRange;

static inline void
td_widen(TdRange *range, double value)
{
	range->low = TD_MIN(range->low, value);
	range->high = TD_MAX(range->high, value);
}

#define TD_COURSE_PARTS 4

typedef struct TdCoursePart
{
	double offset; /* of its segment's start from the course's */
	double value;
	double slope;
	double area;
} TdCoursePart;

/* The few segments that all drives from one instant stay within. */
typedef struct TdCourse
{
	double start_area;
	TdCoursePart parts[TD_COURSE_PARTS];
} TdCourse;

/* How a curve that is never zero behaves over some time. */
typedef struct TdCurveSwing
{
	TdRange value;
	TdRange growth; /* its slope over its value */
	double jumps;	/* the sum of their sizes, each over the lower value */
} TdCurveSwing;

#define TD_NO_SWING ((TdCurveSwing){{INFINITY, 0}, {INFINITY, -INFINITY}})

typedef enum TdBareDay
{
	TD_BARE_DAY_IS_ZERO,
	TD_BARE_DAY_BORROWS,
} TdBareDay;

extern int td_compare_curve_rows(const void *left, const void *right);
extern void td_curve_build(const TdEnv *env, TdCurve *curve, TdCurveRows *rows, TdBareDay bare_day);
extern double td_curve_value(const TdCurve *curve, TdTime time_of_week);
extern TdRange td_curve_slot_range(const TdCurve *curve, int slot);
extern void td_curve_add_swing(const TdCurve *curve, TdTime time_of_week, TdTime duration,
							   TdCurveSwing *swing);
extern double td_curve_area(const TdCurve *curve, TdTime time_of_week, TdTime duration);
extern TdTime td_curve_advance(const TdCurve *curve, TdClock *clock, TdTime start,
							   double value_hours);
extern bool td_curve_course(const TdCurve *curve, TdClock *clock, TdTime start, double km,
							TdCourse *course);

#endif
