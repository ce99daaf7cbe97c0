#include "engine/simulate/gaps.h"

/* A gap is longer than a quiet night, and than chance would leave between sparse requests. */
#define LONGEST_QUIET (12 * TD_HOUR)
#define MOST_USUAL_SPACINGS 20

/* A burst is a stray one if a day of another has more than this many times its calls. */
#define STRAY_FACTOR 5

/* The times may come in any order, but take least room when they rise. */
void
td_calendar_add(const TdEnv *env, TdCalendar *calendar, TdTime at)
{
	if (calendar->count++ == 0)
		*TD_APPEND(env, calendar->busy) = (TdPeriod){at, at};

	TdPeriod *last = &calendar->busy.items[calendar->busy.count - 1];

	if (at >= last->from - LONGEST_QUIET && at <= last->until + LONGEST_QUIET)
		*last = (TdPeriod){TD_MIN(last->from, at), TD_MAX(last->until, at)};
	else
		*TD_APPEND(env, calendar->busy) = (TdPeriod){at, at};
}

static int
compare_periods(const void *left, const void *right)
{
	return TD_COMPARE(((const TdPeriod *) left)->from, ((const TdPeriod *) right)->from);
}

/* Where most requests are far apart, such a wait for the next is the usual one. */
static TdTime
usual_spacing(const TdEnv *env, const TdPeriods *gaps, int64_t spacings, TdTime busy)
{
	if (gaps->count < 2 || 2 * (int64_t) gaps->count <= spacings)
		return busy / TD_MAX(1, spacings - gaps->count);

	TdTime *lengths = TD_NEW(env, TdTime, gaps->count);

	for (int i = 0; i < gaps->count; i++)
		lengths[i] = gaps->items[i].until - gaps->items[i].from;
	td_sort_long(env, lengths, gaps->count, sizeof(TdTime), td_compare_int64s);

	TdTime median = lengths[(gaps->count - 1) / 2];

	td_free(env, lengths);
	return median;
}

/* In order of time. */
TdPeriods
td_find_request_gaps(const TdEnv *env, TdCalendar *calendar)
{
	const TdPeriod *busy = calendar->busy.items;
	TdPeriods gaps = {0};

	if (calendar->count == 0)
		return gaps;
	td_sort_long(env, calendar->busy.items, calendar->busy.count, sizeof(TdPeriod),
				 compare_periods);

	TdTime reached = busy[0].until;
	TdTime quiet = 0;

	for (int i = 1; i < calendar->busy.count; i++)
	{
		if (busy[i].from - reached > LONGEST_QUIET)
		{
			*TD_APPEND(env, gaps) = (TdPeriod){reached, busy[i].from};
			quiet += busy[i].from - reached;
		}
		reached = TD_MAX(reached, busy[i].until);
	}

	TdTime spacing = usual_spacing(env, &gaps, calendar->count - 1, reached - busy[0].from - quiet);
	int kept = 0;

	for (int i = 0; i < gaps.count; i++)
	{
		if (gaps.items[i].until - gaps.items[i].from > MOST_USUAL_SPACINGS * spacing)
			gaps.items[kept++] = gaps.items[i];
	}
	gaps.count = kept;
	return gaps;
}

/* The times must not fall. */
void
td_bursts_add(const TdEnv *env, TdBursts *bursts, TdTime at)
{
	if (bursts->count == 0 || at - bursts->items[bursts->count - 1].period.until > LONGEST_QUIET)
		*TD_APPEND(env, *bursts) = (TdBurst){{at, at}, 0};

	TdBurst *last = &bursts->items[bursts->count - 1];

	last->period.until = at;
	last->count++;
}

/* The first call that is not on a stray date. There must be a call. */
TdTime
td_start_after_strays(const TdBursts *bursts)
{
	int64_t most_a_day = 0;

	for (int i = 0; i < bursts->count; i++)
	{
		const TdBurst *burst = &bursts->items[i];
		int64_t days = 1 + (burst->period.until - burst->period.from) / TD_DAY;

		most_a_day = TD_MAX(most_a_day, burst->count / days);
	}

	const TdBurst *first = bursts->items;

	while (STRAY_FACTOR * first->count < most_a_day)
		first++;
	return first->period.from;
}

TdGapFilter
td_gap_filter(const TdEnv *env, const TdPeriods *gaps)
{
	TdGapFilter filter = {env, gaps, TD_NEW(env, TdTime, gaps->count)};

	for (int i = 0; i < gaps->count; i++)
		filter.done_at[i] = gaps->items[i].from;
	return filter;
}

/* The number of gaps, if none does. */
static int
first_ending_after(const TdPeriods *gaps, TdTime at)
{
	int low = 0;
	int high = gaps->count;

	while (low < high)
	{
		int middle = (low + high) / 2;

		if (gaps->items[middle].until > at)
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

/* How much of a period lies in gaps. */
TdTime
td_time_in_gaps(const TdPeriods *gaps, TdPeriod period)
{
	TdTime time = 0;

	for (int i = first_ending_after(gaps, period.from);
		 i < gaps->count && gaps->items[i].from < period.until; i++)
		time +=
			TD_MIN(period.until, gaps->items[i].until) - TD_MAX(period.from, gaps->items[i].from);
	return time;
}

void
td_filter_note_job(TdGapFilter *filter, const TdJob *job)
{
	const TdPeriods *gaps = filter->gaps;

	if (!td_is_planned(job))
		return;
	for (int i = first_ending_after(gaps, td_wanted_at(&job->request));
		 i < gaps->count && gaps->items[i].from < job->dropoff_at; i++)
		filter->done_at[i] = TD_MAX(filter->done_at[i], job->dropoff_at);
}

/* Work for a rider always counts. */
bool
td_filter_holds(TdGapFilter *filter, const TdLeg *leg)
{
	if (leg->state != TD_LEG_IDLE && leg->state != TD_LEG_REPOSITIONING)
		return false;

	int first = first_ending_after(filter->gaps, leg->start_at);

	if (first == filter->gaps->count || filter->gaps->items[first].from >= leg->end_at)
		return false;
	*TD_APPEND(filter->env, filter->held) =
		(TdLeg){leg->taxi, leg->state, leg->start_at,		   leg->end_at,
				leg->from, leg->to,	   .cut_off = leg->cut_off};
	return true;
}

/* Gives the parts of the held legs that lie outside the gaps. */
void
td_filter_release(TdGapFilter *filter, void (*take)(void *, const TdLeg *), void *host)
{
	const TdPeriods *gaps = filter->gaps;

	for (int k = 0; k < filter->held.count; k++)
	{
		const TdLeg *leg = &filter->held.items[k];
		TdTime from = leg->start_at;

		filter->env->stop_if_asked();
		for (int i = first_ending_after(gaps, from); from < leg->end_at; i++)
		{
			TdPeriod gap = i < gaps->count ? gaps->items[i] : (TdPeriod){TD_NEVER, TD_NEVER};
			TdTime until = i < gaps->count ? TD_MIN(filter->done_at[i], gap.until) : TD_NEVER;
			TdLeg part = td_part_of_leg(leg, from, until);

			if (part.end_at > part.start_at)
				take(host, &part);
			from = gap.until;
		}
	}
}
