#include "engine/simulate/roster.h"

/* Steps of this share of a circle spread most evenly, however many are taken. */
#define GOLDEN_SHARE 0.618034

/* A clock change can skip an hour of the week, so that it comes only in the week after. */
#define LONGEST_SEARCH (2 * TD_WEEK + TD_DAY)

static int
common_divisor(int a, int b)
{
	while (b != 0)
	{
		int rest = a % b;

		a = b;
		b = rest;
	}
	return a;
}

/*
 * The taxi works in each hour whose share is above this. Taxis are numbered zone by zone, so the
 * turns are dealt out in strides, and those at work at any hour start all over the city.
 */
static double
least_share(int taxi, int count)
{
	int stride = (int) (GOLDEN_SHARE * count);

	while (common_divisor(count, stride) != 1)
		stride++;
	return ((double) ((int64_t) taxi * stride % count) + 0.5) / count;
}

/* The first instant from `at` on at which the taxi works, or else rests. TD_NEVER if none. */
static TdTime
first_time(const TdModel *model, double least, TdTime at, bool works)
{
	for (TdTime until = at + LONGEST_SEARCH; at < until;)
	{
		TdTime of_week = td_time_of_week(model->demand.clock, at);

		if ((model->habits.at_work[of_week / TD_HOUR] > least) == works)
			return at;
		at += TD_HOUR - of_week % TD_HOUR;
	}
	return TD_NEVER;
}

/* The taxi with the shift that it is on at that time, or else with its next. */
TdTaxi
td_rostered(const TdModel *model, const TdFleet *fleet, int taxi, TdTime at)
{
	TdTaxi rostered = fleet->taxis[taxi];
	double least = least_share(taxi, fleet->count);
	TdTime start = first_time(model, least, at, true);

	rostered.on_duty = start != TD_NEVER;
	rostered.shift_start = rostered.on_duty ? start : TD_ALWAYS;
	rostered.shift_end = rostered.on_duty ? first_time(model, least, start, false) : TD_NEVER;
	return rostered;
}

/* Each driver whose shift and jobs are over signs on for the next; at first, every driver does. */
void
td_sign_on(const TdModel *model, TdFleet *fleet, TdTime now, bool is_first)
{
	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		const TdTrack *track = td_track_of(fleet, taxi);

		if (!is_first &&
			(fleet->taxis[taxi].shift_end > now || (track != NULL && track->jobs.count > 0)))
			continue;
		fleet->env->stop_if_asked();
		td_fleet_replace(fleet, taxi, td_rostered(model, fleet, taxi, now));
	}
}
