/* What must hold of any simulated run, whatever the policy chooses. */
#include <stdio.h>

#include "cities.h"
#include "engine/simulate/simulate.h"

#define REQUESTS 50

/* The lists of a run's tick, which the host releases. */
#define BLOCKS_KEPT 3

typedef enum Rule
{
	ONCE,
	FITS,
	SHIFT,
	MAX_WAIT,
	BREAKS,
	PINS,
	CHANGES,
	TIMES,
	CHAIN,
	RANKING,
	REPEATS,
	MEMORY,
	RULE_COUNT
} Rule;

static const char *const rule_names[RULE_COUNT] = {
	"each request comes out once, in order and decided",
	"seats and needs are kept",
	"shifts are kept",
	"max_wait is kept, and no booking is made later",
	"no job overlaps a break",
	"a call that names a taxi gets no other",
	"a rider's taxi changes no more often than allowed",
	"times are those of the model",
	"a taxi's jobs and moves follow each other",
	"a full ranking lists each able taxi, and starts with the decision",
	"a second run gives the same",
	"no memory piles up",
};

typedef enum Ground
{
	ZONES,
	POINTS,
	STREET,	   /* points, and times that vary */
	OFFICE,	   /* zones, with breaks, ranks and stops on the way */
	OVERRIDES, /* the same, and requests that have priority or name their taxi */
	HABITS	   /* the office, with or without points and spread, and people who act untold */
} Ground;

typedef struct Tally
{
	int seed;
	int broken[RULE_COUNT];
	int bookings;
	int rejected;
	int cancelled;
	int changed;
	int moves;
	int turns; /* moves that were cut short */
	Ground ground;
} Tally;

/* A job or a move: it takes a taxi from one state to the next. */
typedef struct State
{
	int taxi;
	TdPlace place;
	TdTime free_at;
} State;

typedef struct Spell
{
	State before;
	TdTime depart_at;
	State after;
} Spell;

typedef struct Run
{
	Tally *tally;
	TdDispatcher dispatcher;
	TdRequest *requests;
	int given;
	int finished;
	TD_LIST(Spell) spells;
	uint64_t digest;
} Run;

static void
expect(Tally *tally, Rule rule, bool holds)
{
	if (!holds && tally->broken[rule]++ == 0)
		printf("# city %d breaks: %s\n", tally->seed, rule_names[rule]);
}

static void
check_ranking(const Run *run, const TdRequest *request)
{
	const TdFleet *fleet = run->dispatcher.fleet;
	TdJob job = td_new_job(*request);
	TdSearch search = td_search_for(&run->dispatcher, &job, request->requested_at);
	TdRanking ranking = td_rank_taxis(&run->dispatcher, &job, search.now, true);
	bool has_route = td_can_ride(search.model, request);

	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		TdOffer offer;
		int listed = 0;

		for (int i = 0; i < ranking.all.count; i++)
			listed += ranking.all.items[i].offer.taxi == taxi;
		expect(run->tally, RANKING,
			   listed == (has_route &&
						  td_make_offer(&search, &fleet->taxis[taxi], &offer) == TD_NO_REASON));
	}
	td_decide(&run->dispatcher, &job, search.now);
	expect(run->tally, RANKING,
		   job.taxi == (ranking.all.count > 0 ? ranking.all.items[0].offer.taxi : TD_NO_TAXI));
	td_free(&test_env, ranking.all.items);
}

static bool
next_request(void *host, TdRequest *request, void **label)
{
	Run *run = host;

	if (run->given == REQUESTS)
		return false;
	*label = &run->requests[run->given];
	*request = run->requests[run->given++];
	if (run->given % 3 == 0 && run->tally->ground < OFFICE &&
		!run->dispatcher.policy.kind->waits_for_free_taxi &&
		run->dispatcher.policy.max_sacrifice == INFINITY)
		check_ranking(run, request);
	return true;
}

static void
add_spell(Run *run, Spell spell)
{
	const TdTaxi *taxi = &run->dispatcher.fleet->taxis[spell.before.taxi];

	expect(run->tally, SHIFT, taxi->on_duty && spell.depart_at >= taxi->shift_start);
	expect(run->tally, CHAIN, spell.depart_at >= spell.before.free_at);
	*TD_APPEND(&test_env, run->spells) = spell;
	run->digest =
		td_mix(run->digest + (uint64_t) spell.after.free_at) + (uint64_t) spell.after.taxi;
}

static TdTime
ride_end(const TdModel *model, const TdRequest *request, TdTime pickup_at)
{
	TdTime at = pickup_at + model->rules.boarding;
	TdPlace from = request->origin;

	for (const TdVia *via = request->via; via != NULL && via < request->via + request->via_count;
		 from = (via++)->place)
		at = td_paid_arrival(model, &from, &via->place, at) + via->wait;
	return td_paid_arrival(model, &from, &request->destination, at) + model->rules.alighting;
}

static void
finish_job(void *host, const TdJob *job)
{
	Run *run = host;
	Tally *tally = run->tally;
	const TdModel *model = run->dispatcher.model;
	const TdRequest *request = job->label;

	expect(tally, ONCE, request == &run->requests[run->finished++]);
	if (job->status == TD_CANCELLED && tally->ground == HABITS)
	{
		tally->cancelled++;
		return;
	}
	if (job->status != TD_ASSIGNED)
	{
		/* A taxi that was wrongly believed to be free can end where no route leads to its rider. */
		bool is_cut_off = tally->ground == STREET && job->reason == TD_REASON_UNREACHABLE;

		expect(tally, ONCE,
			   job->status == TD_REJECTED && job->reason != TD_NO_REASON &&
				   (job->promised_at == TD_NEVER || is_cut_off || tally->ground >= OVERRIDES));
		tally->rejected++;
		return;
	}

	const TdTaxi *taxi = &run->dispatcher.fleet->taxis[job->taxi];
	TdTime there_at = td_empty_arrival(model, &job->taxi_place, &request->origin, job->depart_at);

	bool strays = tally->ground == STREET || tally->ground == HABITS;

	expect(tally, BREAKS, strays || td_break_within(taxi, job->depart_at, job->dropoff_at) == NULL);
	expect(tally, SHIFT,
		   strays || !model->rules.finishes_within_shift || job->dropoff_at <= taxi->shift_end);
	expect(tally, PINS,
		   !request->is_pinned || td_is_booking(request) || job->taxi == request->pinned_taxi);
	expect(tally, FITS,
		   taxi->seats >= request->seats && (request->needs == NULL || taxi->features != NULL));
	expect(tally, SHIFT, strays || job->pickup_at < taxi->shift_end);
	expect(tally, MAX_WAIT,
		   strays || tally->ground == OVERRIDES ||
			   (job->pickup_at - td_wanted_at(request) <= model->rules.max_wait &&
				(!td_is_booking(request) || job->pickup_at <= job->promised_at)));
	expect(tally, CHANGES,
		   !td_has_point(&request->origin) ||
			   job->taxi_changes <= run->dispatcher.policy.max_changes);
	expect(tally, TIMES,
		   job->depart_at >= request->requested_at && job->pickup_at >= job->depart_at &&
			   job->pickup_at >= request->pickup_after && job->dropoff_at >= job->pickup_at);
	expect(tally, TIMES,
		   strays || (job->pickup_at == TD_MAX(there_at, request->pickup_after) &&
					  job->dropoff_at == ride_end(model, request, job->pickup_at)));
	add_spell(run, (Spell){{job->taxi, job->taxi_place, job->taxi_free_at},
						   job->depart_at,
						   {job->taxi, request->destination, job->dropoff_at}});
	tally->bookings += td_is_booking(request);
	tally->changed += job->pickup_at != job->promised_at;
}

static void
finish_move(void *host, const TdMove *move, TdTime free_at)
{
	Run *run = host;
	const TdModel *model = run->dispatcher.model;
	bool is_whole = move->arrive_at ==
					td_empty_arrival(model, &move->origin, &move->destination, move->depart_at);
	bool has_come_back = move->origin.zone == move->destination.zone;

	/* On the street, a drive to a rider who is then given another taxi is a move too. */
	expect(run->tally, SHIFT,
		   run->tally->ground == STREET || run->tally->ground >= OVERRIDES ||
			   move->depart_at < run->dispatcher.fleet->taxis[move->taxi].shift_end);
	expect(run->tally, TIMES,
		   move->arrive_at >= move->depart_at &&
			   (run->tally->ground != ZONES || is_whole || has_come_back));
	run->tally->turns += !is_whole || has_come_back;
	add_spell(run, (Spell){{move->taxi, move->origin, move->taxi_free_at},
						   move->depart_at,
						   {move->taxi, move->destination, free_at}});
	run->tally->moves++;
}

static bool
is_same(State a, State b)
{
	return a.taxi == b.taxi && td_is_same_place(&a.place, &b.place) && a.free_at == b.free_at;
}

static State
state_in(const TdFleet *fleet, int taxi)
{
	return (State){taxi, fleet->taxis[taxi].place, fleet->taxis[taxi].free_at};
}

/* Spells of no length have no one order, so this asks that each state is left as often as met. */
static bool
is_balanced(const Run *run, const TdFleet *start, State state)
{
	int balance = is_same(state, state_in(start, state.taxi)) -
				  is_same(state, state_in(run->dispatcher.fleet, state.taxi));

	for (int i = 0; i < run->spells.count; i++)
		balance += is_same(state, run->spells.items[i].after) -
				   is_same(state, run->spells.items[i].before);
	return balance == 0;
}

static void
check_chains(const Run *run, const TdFleet *start)
{
	for (int taxi = 0; taxi < start->count; taxi++)
		expect(run->tally, CHAIN, is_balanced(run, start, state_in(start, taxi)));
	for (int i = 0; i < run->spells.count; i++)
	{
		const Spell *a = &run->spells.items[i];

		expect(run->tally, CHAIN, is_balanced(run, start, a->after));
		for (const Spell *b = run->spells.items; b < a; b++)
			expect(run->tally, CHAIN,
				   a->after.taxi != b->after.taxi || a->after.free_at <= b->depart_at ||
					   b->after.free_at <= a->depart_at);
	}
}

static uint64_t
run_once(const TdDispatcher *dispatcher, TdRequest *requests, Tally *tally)
{
	Run run = {tally, *dispatcher, requests};

	run.dispatcher.fleet = td_fleet_copy(&test_env, dispatcher->fleet);
	td_run(&run.dispatcher, requests[0].requested_at,
		   &(TdRunPorts){next_request, finish_job, finish_move, &run,
						 .has_overrides = tally->ground == OVERRIDES, .seed = tally->seed});
	expect(tally, ONCE, run.finished == REQUESTS);
	check_chains(&run, dispatcher->fleet);
	td_fleet_destroy(run.dispatcher.fleet);
	td_free(&test_env, run.spells.items);
	return run.digest;
}

static void
run_city(TdPolicy policy, Tally *tally)
{
	TdRandom random = {td_mix((uint64_t) tally->seed)};
	CityShape shape = random_shape(&random, 8);

	shape.constrained = tally->seed % 4 > 0;
	shape.has_points = tally->ground == POINTS || tally->ground == STREET ||
					   (tally->ground == HABITS && tally->seed % 2 == 0);
	shape.has_office = tally->ground >= OFFICE;
	shape.has_spread = tally->ground == STREET || (tally->ground == HABITS && tally->seed % 3 == 0);

	TdModel *model = random_city(&random, shape);
	TdTime at = TEST_MONDAY + test_below(&random, 14 * 24) * TD_HOUR;
	int size = tally->seed % 10 == 9 ? 90 : 1 + test_below(&random, 14);
	TdDispatcher dispatcher =
		td_dispatcher(&test_env, model, random_fleet(&random, shape, size, at), policy);
	TdRequest requests[REQUESTS];

	model->rules.tick_interval = (1 + test_below(&random, 7)) * TD_MINUTE;
	if (tally->ground == HABITS)
		model->habits =
			(TdHabits){40 * TD_MINUTE, 0.1,			 test_below(&random, 3) * TD_MINUTE, 0.3,
					   TD_IDLE_DRIFT,  5 * TD_MINUTE};
	for (int i = 0; i < REQUESTS; i++)
	{
		requests[i] = random_request(&random, shape, at);
		if (test_below(&random, 4) == 0)
			requests[i].pickup_after = at + test_below(&random, 120) * TD_MINUTE;
		if (tally->ground == OVERRIDES)
		{
			requests[i].priority = TD_MAX(0, i % 7 - 4);
			requests[i].is_pinned = i % 9 == 0;
			requests[i].pinned_taxi = i % size;
		}
		at += test_below(&random, 4) * (150 * TD_SECOND);
	}

	/* The first run fills the model's caches, which must change nothing. */
	uint64_t digest = run_once(&dispatcher, requests, tally);
	long blocks = test_live_blocks();

	expect(tally, REPEATS, run_once(&dispatcher, requests, tally) == digest);
	expect(tally, MEMORY, test_live_blocks() <= blocks + BLOCKS_KEPT);
	test_release_all();
}

static void
test_policy(const char *text, int first_seed, int cities, Ground ground)
{
	TdPolicy policy = td_policy_parse(&test_env, text);
	Tally tally = {.ground = ground};
	int broken = 0;

	for (tally.seed = first_seed; tally.seed < first_seed + cities; tally.seed++)
		run_city(policy, &tally);
	for (int rule = 0; rule < RULE_COUNT; rule++)
		broken += tally.broken[rule];
	check(broken == 0, "%s: a rule is broken %d times", text, broken);
	check(tally.bookings > 0 && tally.rejected > 0 && (tally.cancelled > 0) == (ground == HABITS) &&
			  (tally.changed > 0) ==
				  (policy.reassigns || ground == STREET || ground >= OVERRIDES) &&
			  (tally.moves > 0) == (policy.repositions || ground >= OVERRIDES) &&
			  (tally.turns > 0) == (tally.moves > 0),
		  "%s: %d bookings, %d rejections, %d changes and %d moves, %d cut short", text,
		  tally.bookings, tally.rejected, tally.changed, tally.moves, tally.turns);
}

int
main(void)
{
	static const struct
	{
		const char *policy;
		int cities;
		Ground ground;
	} trials[] = {
		{"auto", 10},
		{"value", 60},
		{"rollout(30000)", 30},
		{"rollout(1000)", 20},
		{"batch", 60},
		{"batch(0)", 40},
		{"nearest(reassign=on)", 100},
		{"auto(reposition=on)", 10},
		{"auto(reassign=on, reposition=on)", 150},
		{"value(reposition=on, empty_cost=0)", 40},
		{"rollout(30000, reassign=on, reposition=on)", 20},
		{"batch(60, reassign=on, reposition=on)", 100},
		{"h1(reassign=on, reposition=on)", 30},
		{"nearest_idle", 60},
		{"auto(max_sacrifice=2)", 10},
		{"auto", 40, POINTS},
		{"rollout(30000)", 10, POINTS},
		{"batch", 30, POINTS},
		{"nearest_idle", 40, POINTS},
		{"auto(reassign=on, max_changes=1)", 40, POINTS},
		{"auto(reassign=on, reposition=on)", 60, POINTS},
		{"auto", 30, STREET},
		{"batch", 20, STREET},
		{"nearest_idle", 30, STREET},
		{"nearest_idle(reassign=on, reposition=on)", 20, STREET},
		{"auto(reassign=on, reposition=on, max_changes=1)", 60, STREET},
		{"nearest", 60, OFFICE},
		{"h1", 30, OFFICE},
		{"batch", 30, OFFICE},
		{"nearest_idle", 30, OFFICE},
		{"auto(reassign=on, reposition=on)", 60, OFFICE},
		{"nearest", 80, OVERRIDES},
		{"batch", 30, OVERRIDES},
		{"nearest_idle", 30, OVERRIDES},
		{"auto(reassign=on, reposition=on)", 60, OVERRIDES},
		{"nearest", 80, HABITS},
		{"batch", 40, HABITS},
		{"nearest_idle", 40, HABITS},
		{"auto(reassign=on, reposition=on)", 60, HABITS},
	};

	for (int i = 0; i < (int) (sizeof(trials) / sizeof(trials[0])); i++)
		test_policy(trials[i].policy, 1000 * i, trials[i].cities, trials[i].ground);
	return test_done();
}
