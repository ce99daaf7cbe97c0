/* What must hold of a run with shared rides, audited from its finished jobs and its legs alone. */
#include <stdio.h>
#include <stdlib.h>

#include "cities.h"
#include "engine/fleet/ride_time.h"
#include "engine/simulate/simulate.h"

/* Each has a bit in a set of riders. */
#define REQUESTS 60

/* The lists of a run's tick, which the host releases. */
#define BLOCKS_KEPT 3

typedef enum Rule
{
	ONCE,
	KEPT,
	FITS,
	SEATS,
	PRIVATE,
	ABOARD,
	COMPANY,
	STOPS,
	MAX_WAIT,
	DETOUR,
	ARRIVE_BY,
	SHIFT,
	BREAKS,
	DRIVES,
	COVER,
	CHAIN,
	IDLE,
	REPEATS,
	MEMORY,
	RULE_COUNT
} Rule;

static const char *const rule_names[RULE_COUNT] = {
	"each request comes out once, in order and decided",
	"a rider who was given a taxi is served",
	"a taxi is on duty, has what its riders need, and is the one that a call names",
	"seats hold at every moment",
	"a private rider has no company",
	"a leg lists those between their pickup and their drop-off",
	"a job knows whether it had company",
	"a ride makes its stops in order, and stands at each for long enough",
	"max_wait is kept, and no booking is made later",
	"no ride is past the detour limit",
	"no arrive_by is missed because of another rider",
	"shifts are kept",
	"no work overlaps a break",
	"no drive is faster than the model's",
	"legs cover each taxi without gap or overlap",
	"a leg starts where the last one ended",
	"no standing counts as the idle time of two jobs",
	"a second run gives the same",
	"no memory piles up",
};

/* What the cities of a trial have, besides bookings, arrive_by, needs, seats and shifts. */
enum
{
	POINTS = 1,
	OFFICE = 2,	   /* breaks, ranks, stops on the way, and rides that end within the shift */
	OVERRIDES = 4, /* requests that have priority, and shared ones that name their taxi */
	PINS = 8,	   /* private ones do too, which takes that taxi from any rider who is not aboard */
	SPREAD = 16,
	HABITS = 32
};

typedef struct Tally
{
	int ground;
	int seed;
	int broken[RULE_COUNT];
	int in_company;
	int private;
	int put_back; /* picked up later than first promised */
	int cancelled;
} Tally;

typedef struct City
{
	TdDispatcher dispatcher;
	TdRequest requests[REQUESTS];
} City;

typedef struct Leg
{
	TdLeg is; /* without its pointers */
	int job;  /* -1 if it has none */
	uint64_t aboard;
} Leg;

typedef struct Run
{
	Tally *tally;
	const City *city;
	TdLegLog log;
	int given;
	int finished;
	TdJob jobs[REQUESTS];
	TD_LIST(Leg) legs;
} Run;

static void
expect(Tally *tally, Rule rule, bool holds)
{
	if (!holds && tally->broken[rule]++ == 0)
		printf("# city %d breaks: %s\n", tally->seed, rule_names[rule]);
}

static bool
next_request(void *host, TdRequest *request, void **label)
{
	Run *run = host;

	*label = NULL;
	if (run->given == REQUESTS)
		return false;
	*request = run->city->requests[run->given++];
	return true;
}

static void
finish_job(void *host, const TdJob *job)
{
	Run *run = host;

	expect(run->tally, ONCE, job->order == run->finished++);
	run->jobs[job->order] = *job;
	td_log_job(&run->log, job);
}

static void
finish_move(void *host, const TdMove *move, TdTime free_at)
{
	td_log_move(&((Run *) host)->log, move, free_at);
}

static void
finish_leg(void *host, const TdLeg *leg, TdTime free_at)
{
	td_log_shared(&((Run *) host)->log, leg, free_at);
}

static void
keep_leg(void *host, const TdLeg *leg)
{
	Run *run = host;
	Leg kept = {{leg->taxi, leg->state, leg->start_at, leg->end_at, leg->from, leg->to},
				leg->job != NULL ? (int) leg->job->order : -1};

	for (int i = 0; i < leg->aboard_count; i++)
		kept.aboard |= UINT64_C(1) << leg->aboard[i]->order;
	*TD_APPEND(&test_env, run->legs) = kept;
}

static int
compare_legs(const void *left, const void *right)
{
	const TdLeg *a = left;
	const TdLeg *b = right;

	return a->taxi != b->taxi			? TD_COMPARE(a->taxi, b->taxi)
		   : a->start_at != b->start_at ? TD_COMPARE(a->start_at, b->start_at)
										: TD_COMPARE(a->end_at, b->end_at);
}

/* The caller frees the legs, which are in order of taxi and time. */
static void
simulate(Run *run)
{
	TdDispatcher dispatcher = run->city->dispatcher;
	TdTime start_at = run->city->requests[0].requested_at;

	dispatcher.fleet = td_fleet_copy(&test_env, dispatcher.fleet);
	run->log = td_log_begin(dispatcher.model, dispatcher.fleet, start_at, keep_leg, run);
	td_run(&dispatcher, start_at,
		   &(TdRunPorts){next_request, finish_job, finish_move, run,
						 .has_overrides = run->tally->ground & OVERRIDES, .has_shared = true,
						 .seed = run->tally->seed, .finish_leg = finish_leg});
	td_log_end(&run->log, TD_ALWAYS);
	qsort(run->legs.items, (size_t) run->legs.count, sizeof(Leg), compare_legs);
	td_free(&test_env, run->log.at_start);
	td_fleet_destroy(dispatcher.fleet);
}

static bool
goes_as_planned(const Run *run)
{
	return !(run->tally->ground & (SPREAD | HABITS));
}

static bool
can_be_displaced(const Run *run, const TdRequest *request)
{
	return run->tally->ground & (request->is_shared ? PINS : OVERRIDES);
}

static const TdTaxi *
taxi_of(const Run *run, int taxi)
{
	return &run->city->dispatcher.fleet->taxis[taxi];
}

static TdTime
direct_dropoff(const TdModel *model, const TdRequest *request, TdTime pickup_at)
{
	TdTime at = pickup_at + model->rules.boarding;
	TdPlace from = request->origin;

	for (int i = 0; i < request->via_count; from = request->via[i++].place)
		at = td_paid_arrival(model, &from, &request->via[i].place, at) + request->via[i].wait;
	return td_paid_arrival(model, &from, &request->destination, at) + model->rules.alighting;
}

/* Whether the taxi is at the place at `from`, and does not drive before `until`. */
static bool
stands_at(const Run *run, int taxi, const TdPlace *place, TdTime from, TdTime until)
{
	bool is_there = false;

	for (int i = 0; i < run->legs.count; i++)
	{
		const TdLeg *leg = &run->legs.items[i].is;

		if (leg->taxi != taxi || leg->end_at < from || leg->start_at > until)
			continue;
		if (td_is_drive(leg) && TD_MAX(from, leg->start_at) < TD_MIN(until, leg->end_at))
			return false;
		is_there |= (leg->start_at == from && td_is_same_place(&leg->from, place)) ||
					(leg->start_at <= from && (leg->end_at == from || !td_is_drive(leg)) &&
					 td_is_same_place(&leg->to, place));
	}
	return is_there;
}

/* The end of the first stand at a stop on the way that begins no sooner than `from`. */
static TdTime
end_of_stop(const Run *run, int taxi, const TdVia *via, TdTime from)
{
	for (int i = 0; i < run->legs.count; i++)
	{
		const TdLeg *leg = &run->legs.items[i].is;

		if (leg->taxi == taxi && leg->end_at >= from &&
			stands_at(run, taxi, &via->place, leg->end_at, leg->end_at + via->wait))
			return leg->end_at + via->wait;
	}
	return TD_NEVER;
}

static void
audit_stops(const Run *run, const TdJob *job)
{
	const TdRules *rules = &run->city->dispatcher.model->rules;
	const TdRequest *request = &job->request;
	TdTime at = job->pickup_at + rules->boarding;
	TdTime there_at = job->dropoff_at - rules->alighting;

	expect(run->tally, STOPS,
		   job->pickup_at >= request->requested_at && job->pickup_at >= request->pickup_after &&
			   stands_at(run, job->taxi, &request->origin, job->pickup_at, at));
	for (int i = 0; i < request->via_count; i++)
		at = end_of_stop(run, job->taxi, &request->via[i], at);
	expect(run->tally, STOPS,
		   at <= there_at &&
			   stands_at(run, job->taxi, &request->destination, there_at, job->dropoff_at));
}

static void
audit_limits(const Run *run, const TdJob *job)
{
	Tally *tally = run->tally;
	const TdModel *model = run->city->dispatcher.model;
	const TdRules *rules = &model->rules;
	const TdRequest *request = &job->request;
	const TdTaxi *taxi = taxi_of(run, job->taxi);
	double direct = (double) (direct_dropoff(model, request, job->pickup_at) - job->pickup_at);

	/* A reassignment can put a private call back where nobody shares, too. */
	bool may_be_displaced = can_be_displaced(run, request);
	bool may_be_moved = run->city->dispatcher.policy.reassigns && !request->is_shared;

	/* These cities have no shortest ways, so the loss of a rider can lengthen another's ride. */
	expect(tally, DETOUR,
		   (may_be_displaced && request->is_shared) ||
			   (double) (job->dropoff_at - job->pickup_at) <=
				   (request->is_shared
						? direct * (1 + rules->detour_share) + (double) rules->detour_allowance + 1
						: direct));
	expect(tally, MAX_WAIT,
		   may_be_displaced || ((job->pickup_at - td_wanted_at(request) <= rules->max_wait ||
								 (request->is_pinned && job->pickup_at <= job->promised_at)) &&
								(!td_is_booking(request) || job->pickup_at <= job->promised_at)));
	expect(tally, ARRIVE_BY,
		   !request->has_arrive_by || may_be_displaced || may_be_moved ||
			   job->dropoff_at <=
				   TD_MAX(request->arrive_by, direct_dropoff(model, request, job->promised_at)));
	expect(tally, SHIFT,
		   job->pickup_at < taxi->shift_end &&
			   (!rules->finishes_within_shift || job->dropoff_at <= taxi->shift_end));
}

/* A drive that takes no time has no leg, so for that company can only be allowed, not demanded. */
static void
audit_company(const Run *run, const TdJob *job)
{
	uint64_t own = UINT64_C(1) << job->order;
	bool has_met = false;

	for (const Leg *leg = run->legs.items; leg < run->legs.items + run->legs.count; leg++)
		expect(run->tally, COMPANY,
			   job->has_shared || !td_is_drive(&leg->is) || leg->is.end_at == leg->is.start_at ||
				   !(leg->aboard & own) || leg->aboard == own);
	for (const TdJob *other = run->jobs; other < run->jobs + REQUESTS; other++)
		has_met |= other != job && other->has_shared && other->taxi == job->taxi &&
				   other->pickup_at <= job->dropoff_at && job->pickup_at <= other->dropoff_at;
	expect(run->tally, COMPANY, !job->has_shared || (has_met && job->request.is_shared));
}

static void
audit_job(const Run *run, const TdJob *job)
{
	Tally *tally = run->tally;
	const TdRequest *request = &run->city->requests[job->order];

	if (job->status != TD_ASSIGNED)
	{
		expect(tally, ONCE,
			   job->status == TD_CANCELLED
				   ? tally->ground & HABITS
				   : job->status == TD_REJECTED && job->reason != TD_NO_REASON);

		/* A delay, a decline or an override can take a rider's taxi, with no other to be had. */
		expect(tally, KEPT,
			   job->promised_at == TD_NEVER || !goes_as_planned(run) ||
				   can_be_displaced(run, request));
		tally->cancelled += job->status == TD_CANCELLED;
		return;
	}

	const TdTaxi *taxi = taxi_of(run, job->taxi);

	expect(tally, FITS,
		   taxi->on_duty && (request->needs == NULL || taxi->features != NULL) &&
			   (!request->is_pinned || td_is_booking(request) || !goes_as_planned(run) ||
				job->taxi == request->pinned_taxi));
	audit_stops(run, job);
	audit_company(run, job);
	if (goes_as_planned(run))
		audit_limits(run, job);
	tally->in_company += job->has_shared;
	tally->private += !request->is_shared;
	tally->put_back += job->pickup_at > job->promised_at;
}

/* For a leg that takes some time. */
static void
audit_riders(const Run *run, const Leg *leg)
{
	uint64_t aboard = 0;
	int seats = 0;
	int parties = 0;
	bool is_private = false;

	for (const TdJob *job = run->jobs; job < run->jobs + REQUESTS; job++)
	{
		if (job->status != TD_ASSIGNED || job->taxi != leg->is.taxi ||
			job->pickup_at >= leg->is.end_at || job->dropoff_at <= leg->is.start_at)
			continue;
		expect(run->tally, ABOARD,
			   job->pickup_at <= leg->is.start_at && leg->is.end_at <= job->dropoff_at);
		aboard |= UINT64_C(1) << job->order;
		seats += job->request.seats;
		parties++;
		is_private |= !job->request.is_shared;
	}
	expect(run->tally, ABOARD, aboard == leg->aboard);
	expect(run->tally, SEATS, seats <= taxi_of(run, leg->is.taxi)->seats);
	expect(run->tally, PRIVATE, !is_private || parties == 1);
}

static bool
is_stop_of(const TdRequest *request, const TdPlace *place)
{
	bool is_stop =
		td_is_same_place(place, &request->origin) || td_is_same_place(place, &request->destination);

	for (int i = 0; i < request->via_count; i++)
		is_stop |= td_is_same_place(place, &request->via[i].place);
	return is_stop;
}

/* A drive that is cut short ends between two points, or leads to no rider of this taxi. */
static void
audit_drive(const Run *run, const Leg *leg)
{
	const TdModel *model = run->city->dispatcher.model;
	const TdLeg *drive = &leg->is;
	const TdJob *job = leg->job >= 0 ? &run->jobs[leg->job] : NULL;
	bool is_whole =
		job != NULL
			? (job->taxi == drive->taxi || !(run->tally->ground & PINS)) &&
				  (!td_has_point(&drive->to) || is_stop_of(&job->request, &drive->to))
			: !(run->tally->ground & (POINTS | OVERRIDES)) && drive->from.zone != drive->to.zone;

	expect(run->tally, DRIVES,
		   !is_whole ||
			   drive->end_at >=
				   TD_MIN(td_empty_arrival(model, &drive->from, &drive->to, drive->start_at),
						  td_paid_arrival(model, &drive->from, &drive->to, drive->start_at)));
}

/* Legs of no length have no one order, so this asks that a place is left as often as reached. */
static bool
is_left_again(const Run *run, const TdLeg *leg)
{
	int balance = 0;

	for (int i = 0; i < run->legs.count; i++)
	{
		const TdLeg *other = &run->legs.items[i].is;

		if (other->taxi == leg->taxi)
			balance += (other->end_at == leg->end_at && td_is_same_place(&other->to, &leg->to)) -
					   (other->start_at == leg->end_at && td_is_same_place(&other->from, &leg->to));
	}
	return balance == 0 || leg->end_at == run->log.start_at || leg->end_at == run->log.end_at;
}

static void
audit_leg(const Run *run, const Leg *leg)
{
	const TdLeg *is = &leg->is;
	const TdTaxi *taxi = taxi_of(run, is->taxi);
	bool is_work = leg->job >= 0 || leg->aboard != 0;

	expect(run->tally, CHAIN,
		   is_left_again(run, is) && (td_is_drive(is) || td_is_same_place(&is->from, &is->to)));
	expect(run->tally, COVER, is->end_at >= is->start_at);
	if (td_is_drive(is) && is->from.zone != TD_NO_ZONE && goes_as_planned(run))
		audit_drive(run, leg);
	if (is->end_at == is->start_at)
		return;
	audit_riders(run, leg);
	expect(run->tally, SHIFT, !is_work || is->start_at >= taxi->shift_start);
	expect(run->tally, BREAKS,
		   !is_work || !goes_as_planned(run) ||
			   td_break_within(taxi, is->start_at, is->end_at) == NULL);
}

static void
audit_taxi(const Run *run, int taxi)
{
	TdTime reached = run->log.start_at;
	TdTime spare = reached - TD_MIN(reached, td_ready_at(taxi_of(run, taxi)));

	for (const Leg *leg = run->legs.items; leg < run->legs.items + run->legs.count; leg++)
	{
		if (leg->is.taxi != taxi)
			continue;
		audit_leg(run, leg);
		expect(run->tally, COVER, leg->is.start_at == reached);
		reached = leg->is.end_at;
		if (leg->is.state == TD_LEG_IDLE || leg->is.state == TD_LEG_OFF_DUTY)
			spare += leg->is.end_at - leg->is.start_at;
	}
	expect(run->tally, COVER, reached == run->log.end_at);
	for (const TdJob *job = run->jobs; job < run->jobs + REQUESTS; job++)
	{
		if (job->status == TD_ASSIGNED && job->taxi == taxi)
			spare -= job->idle;
	}
	expect(run->tally, IDLE, spare >= 0);
}

static bool
is_same_run(const Run *a, const Run *b)
{
	bool is_same = a->legs.count == b->legs.count;

	for (int i = 0; i < a->legs.count && is_same; i++)
	{
		const Leg *left = &a->legs.items[i];
		const Leg *right = &b->legs.items[i];

		is_same = compare_legs(left, right) == 0 && left->is.state == right->is.state &&
				  td_is_same_place(&left->is.to, &right->is.to) && left->job == right->job &&
				  left->aboard == right->aboard;
	}
	for (int i = 0; i < REQUESTS; i++)
		is_same &= a->jobs[i].status == b->jobs[i].status && a->jobs[i].reason == b->jobs[i].reason;
	return is_same;
}

/* Some start or end where an earlier one does, so that halts are shared on points too. */
static void
add_requests(TdRandom *random, City *city, CityShape shape, int ground, TdTime at)
{
	TdTime spacing = (1 + test_below(random, 5)) * (30 * TD_SECOND);

	for (int i = 0; i < REQUESTS; i++, at += test_below(random, 4) * spacing)
	{
		TdRequest *request = &city->requests[i];

		*request = random_request(random, shape, at);
		request->is_shared = test_below(random, 4) > 0;
		request->seats = test_below(random, 2) ? 1 : request->seats;
		if (test_below(random, 3) == 0)
			request->origin = city->requests[i - test_below(random, TD_MIN(i + 1, 4))].origin;
		if (test_below(random, 3) == 0)
			request->destination = city->requests[i / 2].destination;
		if (test_below(random, 6) == 0)
			request->pickup_after = at + test_below(random, 90) * TD_MINUTE;
		request->has_arrive_by = test_below(random, 6) == 0;
		request->arrive_by = at + test_below(random, 120) * TD_MINUTE;
		if (request->has_arrive_by && test_below(random, 2) == 0)
			request->pickup_after =
				td_latest_pickup(city->dispatcher.model, request, request->arrive_by);
		if (ground & OVERRIDES)
		{
			request->priority = TD_MAX(0, i % 7 - 4);
			request->is_pinned = i % 9 == 0 && (request->is_shared || ground & PINS);
			request->pinned_taxi = i % city->dispatcher.fleet->count;
		}
	}
}

static void
make_city(City *city, TdPolicy policy, int ground, int seed)
{
	TdRandom random = {td_mix((uint64_t) seed)};
	CityShape shape = random_shape(&random, 8);

	shape.constrained = seed % 4 > 0;
	shape.has_points = ground & POINTS;
	shape.has_office = ground & OFFICE;
	shape.has_spread = ground & SPREAD;

	TdModel *model = random_city(&random, shape);
	TdTime at = TEST_MONDAY + test_below(&random, 14 * 24) * TD_HOUR;
	int size = 2 + test_below(&random, 12);

	model->rules.tick_interval = (1 + test_below(&random, 7)) * TD_MINUTE;
	model->rules.arrive_by_quantile = 0.5;
	model->rules.detour_share = 0.4 * test_below(&random, 4);
	model->rules.detour_allowance = test_below(&random, 3) * (4 * TD_MINUTE);
	if (seed % 3 == 0)
		model->rules.max_wait = 25 * TD_MINUTE;
	if (ground & HABITS)
		model->habits = (TdHabits){.patience = 40 * TD_MINUTE,
								   .no_show_share = 0.1,
								   .no_show_wait = test_below(&random, 3) * TD_MINUTE,
								   .decline_share = 0.2,
								   .idle_habit = TD_IDLE_DRIFT,
								   .idle_after = 5 * TD_MINUTE};
	city->dispatcher =
		td_dispatcher(&test_env, model, random_fleet(&random, shape, size, at), policy);
	add_requests(&random, city, shape, ground, at);
}

static void
run_city(TdPolicy policy, Tally *tally)
{
	City city;
	Run run = {tally, &city};
	Run again = run;

	make_city(&city, policy, tally->ground, tally->seed);
	simulate(&run);
	expect(tally, ONCE, run.finished == REQUESTS);
	for (int i = 0; i < run.finished; i++)
		audit_job(&run, &run.jobs[i]);
	for (int taxi = 0; taxi < city.dispatcher.fleet->count; taxi++)
		audit_taxi(&run, taxi);

	/* The first run has filled the model's caches, which must change nothing. */
	long blocks = test_live_blocks();

	simulate(&again);
	expect(tally, REPEATS, is_same_run(&run, &again));
	td_free(&test_env, again.legs.items);
	expect(tally, MEMORY, test_live_blocks() <= blocks + BLOCKS_KEPT);
	test_release_all();
}

static const struct
{
	const char *policy;
	int cities;
} trials[] = {{"nearest", 20}, {"auto", 5}, {"auto(reassign=on, reposition=on)", 10}};

static const int grounds[] = {0,
							  OFFICE,
							  OFFICE | OVERRIDES,
							  POINTS,
							  POINTS | OFFICE | OVERRIDES,
							  OFFICE | OVERRIDES | PINS,
							  POINTS | OFFICE | OVERRIDES | PINS,
							  OFFICE | HABITS,
							  POINTS | SPREAD,
							  POINTS | OFFICE | OVERRIDES | PINS | SPREAD | HABITS};

static void
test_ground(int ground, int first_seed)
{
	Tally tally = {ground};

	for (int i = 0; i < (int) (sizeof(trials) / sizeof(trials[0])); i++)
	{
		TdPolicy policy = td_policy_parse(&test_env, trials[i].policy);
		int broken = 0;

		for (int city = 0; city < trials[i].cities; city++)
		{
			tally.seed = first_seed + 1000 * i + city;
			run_city(policy, &tally);
		}
		for (int rule = 0; rule < RULE_COUNT; rule++)
		{
			broken += tally.broken[rule];
			tally.broken[rule] = 0;
		}
		check(broken == 0, "%s on ground %d: a rule is broken %d times", trials[i].policy, ground,
			  broken);
	}
	check(tally.in_company > 100 && tally.private > 100 && tally.put_back > 0 &&
			  (tally.cancelled > 0) == ((ground & HABITS) != 0),
		  "%d rode in company and %d privately; %d were put back and %d cancelled",
		  tally.in_company, tally.private, tally.put_back, tally.cancelled);
}

int
main(void)
{
	for (int i = 0; i < (int) (sizeof(grounds) / sizeof(grounds[0])); i++)
		test_ground(grounds[i], 10000 * i);
	return test_done();
}
