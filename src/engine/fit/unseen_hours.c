#include "engine/fit/unseen_hours.h"

#define WEEK_MINUTES (7 * TD_DAY_MINUTES)

/* Among so many rides, so long a time of day in which none began is no chance. */
#define LEAST_RIDES 500
#define LEAST_GAP_MINUTES 180

/* In the logarithm of time. Rides that vary less than this are made up, or meet no traffic. */
#define LEAST_NOISE 0.1

/* The fit is trusted up to this far from the end of the records, and forgotten this far beyond. */
#define MARGIN_MINUTES 30
#define FADING_MINUTES 120

/* The logarithm of a ride's time in each hour: the mean of New York (2023) and Chicago (2022). */
static const double usual_day[24] = {-0.17, -0.20, -0.22, -0.18, -0.20, -0.18, -0.13, 0.04,
									 0.11,	0.07,  0.04,  0.07,	 0.06,	0.08,  0.16,  0.21,
									 0.22,	0.25,  0.18,  0.06,	 0.00,	-0.06, -0.08, -0.12};

/* Few cities are as congested as those two. */
#define USUAL_SHARE 0.6

static int
wrapped(int minute, int period)
{
	return (minute % period + period) % period;
}

/* Each hour's figure stands at its middle. */
static double
usual_effect(int minute)
{
	int since = wrapped(minute - 30, TD_DAY_MINUTES);
	double beyond = since % 60 / 60.0;

	return USUAL_SHARE *
		   ((1 - beyond) * usual_day[since / 60] + beyond * usual_day[(since / 60 + 1) % 24]);
}

/* `unseen` starts as all zeroes. */
void
td_find_unseen_hours(TdUnseenHours *unseen, const TdSample *sample, double noise,
					 TdTimeEffect effect, const void *fit)
{
	int stride = sample->trips.count / 20000 + 1;
	int taken = 0;

	unseen->is_known = sample->trips.count >= LEAST_RIDES && noise >= LEAST_NOISE;
	for (int i = 0; i < sample->trips.count && unseen->is_known; i++)
	{
		const TdRecord *trip = &sample->trips.items[i];
		int minute = td_weekday(trip->day) * TD_DAY_MINUTES + trip->minute;

		unseen->starts[minute % TD_DAY_MINUTES]++;
		if (i % stride == 0)
			unseen->level += (effect(fit, minute) - usual_effect(minute) - unseen->level) / ++taken;
	}
}

/* Minutes to the nearest start of a ride, going one way round the clock. */
static int
minutes_to_a_start(const TdUnseenHours *unseen, int minute, int direction)
{
	int minutes = 0;

	while (unseen->starts[wrapped(minute + direction * minutes, TD_DAY_MINUTES)] == 0)
		minutes++;
	return minutes;
}

/* Unseen hours follow the usual day at the records' own level, joined to the fit at both ends. */
double
td_effect_at_any_hour(const TdUnseenHours *unseen, TdTimeEffect effect, const void *fit,
					  int minute_of_week)
{
	if (!unseen->is_known)
		return effect(fit, minute_of_week);

	int since = minutes_to_a_start(unseen, minute_of_week, -1);
	int until = minutes_to_a_start(unseen, minute_of_week, 1);

	if (since + until < LEAST_GAP_MINUTES)
		return effect(fit, minute_of_week);

	const int edges[] = {-since - MARGIN_MINUTES, until + MARGIN_MINUTES};
	double sum = unseen->level + usual_effect(minute_of_week);

	for (int i = 0; i < 2; i++)
	{
		int edge = wrapped(minute_of_week + edges[i], WEEK_MINUTES);
		double weight = TD_MAX(0, 1 - (double) TD_MAX(edges[i], -edges[i]) / FADING_MINUTES);

		sum += weight * (effect(fit, edge) - unseen->level - usual_effect(edge));
	}
	return sum;
}
