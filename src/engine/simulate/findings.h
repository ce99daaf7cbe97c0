/* A measure of the records beside the model's, and the rule for what is far off. */
#ifndef TD_FINDINGS_H
#define TD_FINDINGS_H

#include "engine/base/curve.h"
#include "engine/city/place.h"

#define TD_ALL_HOURS 24

/* A difference is put down to chance up to this many standard errors. */
#define TD_CHANCE_ERRORS 4

/* And it does not matter up to this factor, unless a measure says otherwise. */
#define TD_USUAL_TOLERANCE 1.25

typedef struct TdSubject
{
	const char *measure;
	int hour; /* of the local day, or TD_ALL_HOURS */
	int zone; /* or TD_NO_ZONE */
} TdSubject;

typedef struct TdFinding
{
	TdSubject subject;
	double recorded; /* either is NaN if there is none */
	double model;
	TdRange fair; /* for the recorded value; NaN at an end that is open */
} TdFinding;

typedef TD_LIST(TdFinding) TdFindings;

static inline TdSubject
td_in_hour(const char *measure, int hour)
{
	return (TdSubject){measure, hour, TD_NO_ZONE};
}

static inline TdSubject
td_overall(const char *measure)
{
	return td_in_hour(measure, TD_ALL_HOURS);
}

static inline int
td_local_hour(TdClock *clock, TdTime at)
{
	return (int) (td_time_of_week(clock, at) % TD_DAY / TD_HOUR);
}

/* A row that only informs. */
static inline TdFinding
td_unjudged(TdSubject subject, double recorded, double model)
{
	return (TdFinding){subject, recorded, model, {NAN, NAN}};
}

/* Far off is beyond both the tolerance and what chance explains. */
static inline TdFinding
td_judged(TdSubject subject, double recorded, double model, double tolerance, TdRange chance)
{
	double low = fmax(0, fmin(model / tolerance, chance.low));
	double high = fmax(model * tolerance, chance.high);

	return (TdFinding){subject, recorded, model, {low, isinf(high) ? NAN : high}};
}

static inline bool
td_is_far_off(const TdFinding *finding)
{
	return finding->recorded < finding->fair.low || finding->recorded > finding->fair.high;
}

#endif
