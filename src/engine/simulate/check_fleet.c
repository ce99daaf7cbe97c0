#include "engine/simulate/check_fleet.h"

#include "engine/simulate/simulate.h"

/* Records show no shifts, so a longer time without a rider is taken for time off. */
#define LONGEST_LULL TD_HOUR

/* A replayed rider has to wait, and must still find a taxi at the end of a recorded shift. */
#define OVERTIME (15 * TD_MINUTE)

/* On the local clock, when fewest taxis are out. */
#define DAY_STARTS (4 * TD_HOUR)

#define SERVED_TOLERANCE 1.1

/* A ride, or a shift. */
typedef struct Stint
{
	uint64_t taxi;
	TdTime from;
	TdTime until;
	int first_ride;
} Stint;

typedef TD_LIST(Stint) Stints;

/* In hours, for each hour of the day and for all. */
typedef struct Work
{
	double at_work[TD_ALL_HOURS + 1];
	double occupied[TD_ALL_HOURS + 1];
} Work;

typedef struct Replay
{
	const TdEnv *env;
	TdModel *model;
	const TdPastRides *rides;
	TdFleetCheck check;
	int next;
	int end;
	const Stint *shifts; /* NULL, or that of each taxi */
	Stints served;
	int no_shows;
	double waited; /* minutes */
} Replay;

static int
compare_by_start(const void *left, const void *right)
{
	const Stint *a = left;
	const Stint *b = right;

	return a->from != b->from ? TD_COMPARE(a->from, b->from) : a->first_ride - b->first_ride;
}

static int
compare_by_taxi(const void *left, const void *right)
{
	const Stint *a = left;
	const Stint *b = right;

	return a->taxi != b->taxi ? TD_COMPARE(a->taxi, b->taxi) : compare_by_start(a, b);
}

/* Joins each taxi's stints that overlap or lie at most `lull` apart, and sorts them by start. */
static void
join_stints(const TdEnv *env, Stints *stints, TdTime lull)
{
	int kept = 0;

	td_sort_long(env, stints->items, stints->count, sizeof(Stint), compare_by_taxi);
	for (int i = 0; i < stints->count; i++)
	{
		Stint stint = stints->items[i];
		Stint *last = &stints->items[TD_MAX(kept - 1, 0)];

		if (kept > 0 && last->taxi == stint.taxi && stint.from - last->until <= lull)
			last->until = TD_MAX(last->until, stint.until);
		else
			stints->items[kept++] = stint;
	}
	stints->count = kept;
	td_sort_long(env, stints->items, stints->count, sizeof(Stint), compare_by_start);
}

/* What lies after `end` is left out, as the records do not show the other taxis then. */
static void
add_hours(const TdEnv *env, TdClock *clock, const Stints *stints, TdTime end, double *hours)
{
	for (int i = 0; i < stints->count; i++)
	{
		TdTime last = TD_MIN(stints->items[i].until, end);

		for (TdTime from = stints->items[i].from, until; from < last; from = until)
		{
			env->stop_if_asked();
			until = TD_MIN(last, from + TD_HOUR - td_time_of_week(clock, from) % TD_HOUR);
			hours[td_local_hour(clock, from)] += (double) (until - from) / TD_HOUR;
			hours[TD_ALL_HOURS] += (double) (until - from) / TD_HOUR;
		}
	}
}

/* From rides alone, so that records and replay miss the same. It joins them into shifts. */
static Work
measure_work(const TdEnv *env, TdClock *clock, Stints *rides, TdTime end)
{
	Work work = {0};

	join_stints(env, rides, 0);
	add_hours(env, clock, rides, end, work.occupied);
	join_stints(env, rides, LONGEST_LULL);
	add_hours(env, clock, rides, end, work.at_work);
	return work;
}

static Stints
stints_of(const TdEnv *env, const TdPastRides *rides, int first, int end)
{
	Stints stints = {0};

	for (int i = first; i < end; i++)
		*TD_APPEND(env, stints) =
			(Stint){rides->items[i].taxi, rides->items[i].pickup_at, rides->items[i].dropoff_at, i};
	return stints;
}

/* Each comes on duty at the time and place of its first pickup. */
static TdFleet *
fleet_of_shifts(const TdEnv *env, const TdModel *model, const TdPastRides *rides,
				const Stints *shifts)
{
	td_check_fleet_size(env, shifts->count);

	TdTaxi *taxis = TD_NEW(env, TdTaxi, shifts->count);

	for (int i = 0; i < shifts->count; i++)
	{
		const Stint *shift = &shifts->items[i];

		taxis[i] = td_plain_taxi(rides->items[shift->first_ride].origin, shift->from);
		taxis[i].shift_start = shift->from;
		taxis[i].shift_end = shift->until + OVERTIME;
	}

	TdFleet *fleet = td_fleet_create(env, model->zones.count, taxis, shifts->count, 0);

	td_free(env, taxis);
	return fleet;
}

static TdFleet *
fleet_of_size(const TdEnv *env, const TdModel *model, const TdPastRides *rides, int size)
{
	TdTime start_at = rides->items[0].pickup_at;
	double *pickups = TD_NEW(env, double, model->zones.count);
	const double *weights = td_pickup_weights(env, model, start_at);
	bool has_points = false;

	for (int i = 0; i < rides->count; i++)
	{
		pickups[rides->items[i].origin.zone]++;
		has_points |= td_has_point(&rides->items[i].origin);
	}
	return td_spread_fleet(env, &model->zones, weights != NULL ? weights : pickups, size, start_at,
						   has_points);
}

static bool
next_request(void *host, TdRequest *request, void **label)
{
	Replay *replay = host;

	if (replay->next == replay->end)
		return false;

	const TdPastRide *ride = &replay->rides->items[replay->next++];

	*request = (TdRequest){ride->pickup_at, TD_ALWAYS, ride->origin, ride->destination, .seats = 1};
	*label = NULL;
	return true;
}

static void
finish_job(void *host, const TdJob *job)
{
	Replay *replay = host;

	replay->no_shows += job->reason == TD_REASON_NO_SHOW;
	if (!td_is_planned(job))
		return;
	*TD_APPEND(replay->env, replay->served) =
		(Stint){replay->shifts != NULL ? replay->shifts[job->taxi].taxi : (uint64_t) job->taxi,
				job->pickup_at, job->dropoff_at};
	replay->waited += (double) td_job_wait(job) / TD_MINUTE;
}

static void
ignore_move(void *host, const TdMove *move, TdTime free_at)
{
}

/* Of the rides from the next one to `replay->end`. */
static void
run_fleet(Replay *replay, TdFleet *fleet)
{
	TdDispatcher dispatcher =
		td_dispatcher(replay->env, replay->model, fleet, replay->check.policy);

	td_run(
		&dispatcher, replay->rides->items[replay->next].pickup_at,
		&(TdRunPorts){next_request, finish_job, ignore_move, replay,
					  .has_roster = replay->shifts == NULL && replay->model->habits.at_work != NULL,
					  .seed = replay->check.seed ^ replay->next});
	td_fleet_destroy(fleet);
}

/* A day at a time, as each request would otherwise be offered to the shifts of all days. */
static void
run_shifts(Replay *replay)
{
	const TdPastRides *rides = replay->rides;

	while (replay->next < rides->count)
	{
		TdTime start = rides->items[replay->next].pickup_at;
		TdTime until =
			start + TD_DAY -
			(td_time_of_week(&replay->model->clock, start) + TD_DAY - DAY_STARTS) % TD_DAY;

		while (replay->end < rides->count && rides->items[replay->end].pickup_at < until)
			replay->end++;

		Stints shifts = stints_of(replay->env, rides, replay->next, replay->end);

		join_stints(replay->env, &shifts, LONGEST_LULL);
		replay->shifts = shifts.items;
		run_fleet(replay, fleet_of_shifts(replay->env, replay->model, rides, &shifts));
		replay->shifts = NULL;
		td_free(replay->env, shifts.items);
	}
}

/* Both sides rest on the same rides, and are as uncertain as a count of them. */
static TdFinding
judge_work(TdSubject subject, double recorded, double model, double tolerance, double rides)
{
	if (rides == 0 || isnan(recorded) || isnan(model))
		return td_unjudged(subject, recorded, model);

	double factor = 1 + TD_CHANCE_ERRORS / sqrt(rides);

	return td_judged(subject, recorded, model, tolerance,
					 (TdRange){model / factor, model * factor});
}

static TdFinding
judge_share(TdSubject subject, double recorded, double model, double tolerance, double rides)
{
	/* Sums of hours can round to a little more than the whole. */
	TdFinding finding =
		judge_work(subject, TD_MIN(1, recorded), TD_MIN(1, model), tolerance, rides);

	finding.fair.high = TD_MIN(1, finding.fair.high);
	return finding;
}

static TdFinding
judge_occupied(const char *measure, int hour, const Work *recorded, const Work *model, double rides)
{
	return judge_share(td_in_hour(measure, hour),
					   recorded->occupied[hour] / recorded->at_work[hour],
					   model->occupied[hour] / model->at_work[hour], TD_USUAL_TOLERANCE, rides);
}

static void
judge_hours(const TdEnv *env, TdClock *clock, const TdPastRides *rides, const TdCoverage *coverage,
			const Work *recorded, const Work *model, TdFindings *findings)
{
	double pickups[TD_ALL_HOURS] = {0};
	double watched[TD_ALL_HOURS] = {0};

	for (int i = 0; i < rides->count; i++)
		pickups[td_local_hour(clock, rides->items[i].pickup_at)]++;
	for (int hour = 0; hour < TD_ALL_HOURS; hour++)
	{
		for (int day = 0; day < 7; day++)
			watched[hour] += coverage->hours[day][hour];
		if (watched[hour] > 0 && recorded->at_work[hour] + model->at_work[hour] > 0)
			*TD_APPEND(env, *findings) =
				judge_occupied("occupied_share_by_hour", hour, recorded, model, pickups[hour]);
	}
	for (int hour = 0; hour < TD_ALL_HOURS; hour++)
	{
		if (watched[hour] > 0)
			*TD_APPEND(env, *findings) = judge_work(
				td_in_hour("taxis_at_work_by_hour", hour), recorded->at_work[hour] / watched[hour],
				model->at_work[hour] / watched[hour], TD_USUAL_TOLERANCE, pickups[hour]);
	}
}

/* The rides have taxis and drop-offs, and the model can drive them. */
void
td_check_fleet(const TdEnv *env, TdModel *model, const TdPastRides *rides,
			   const TdCoverage *coverage, TdFleetCheck check, TdFindings *findings)
{
	if (rides->count == 0)
		return;

	TdTime last_pickup = rides->items[rides->count - 1].pickup_at;
	TdTime end = last_pickup + TD_HOUR - td_time_of_week(&model->clock, last_pickup) % TD_HOUR;
	Stints taken = stints_of(env, rides, 0, rides->count);
	Work recorded = measure_work(env, &model->clock, &taken, end);
	bool follows_shifts = check.fleet_size == TD_RECORDED_SHIFTS;
	Replay replay = {env, model, rides, check, .end = follows_shifts ? 0 : rides->count};

	if (follows_shifts)
		run_shifts(&replay);
	else
		run_fleet(&replay, fleet_of_size(env, model, rides, check.fleet_size));

	double served = replay.served.count;
	Work replayed = measure_work(env, &model->clock, &replay.served, end);

	*TD_APPEND(env, *findings) =
		judge_share(td_overall("served_share"), 1, served / (rides->count - replay.no_shows),
					SERVED_TOLERANCE, rides->count);
	*TD_APPEND(env, *findings) =
		td_unjudged(td_overall("wait_minutes_mean"), NAN, replay.waited / served);
	*TD_APPEND(env, *findings) =
		judge_occupied("occupied_share", TD_ALL_HOURS, &recorded, &replayed, rides->count);
	judge_hours(env, &model->clock, rides, coverage, &recorded, &replayed, findings);
}
