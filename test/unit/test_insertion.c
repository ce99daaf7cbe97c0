/* The pruned search for a shared ride's place, against building every tour that could take it. */
#include <stdio.h>

#include "cities.h"
#include "engine/dispatch/booking.h"
#include "engine/dispatch/pool_search.h"
#include "engine/dispatch/tick.h"
#include "engine/fleet/belief.h"
#include "engine/fleet/ride_time.h"
#include "engine/simulate/street.h"

#define REQUESTS 50
#define MOST_STOPS (4 * REQUESTS)

/* Later riders put a pickup back by no more than this. */
#define MOST_SLIP (10 * TD_MINUTE)

typedef struct Stop
{
	const TdJob *job;
	TdStopKind kind;
	TdPlace place;
	TdTime wait;
	const TdTourStop *old; /* NULL for the new rider's */
	TdTime set_off_at;
	TdTime at;
} Stop;

/* A taxi's whole tour with the new rider in it. */
typedef struct Candidate
{
	const TdModel *model;
	const TdTaxi *taxi;
	const TdSeeker *seeker;
	TdTime now;
	Stop stops[MOST_STOPS];
	int count;
	int first; /* the stops before this keep their times */
	TdTime end_at;
} Candidate;

/* Where the taxi last stopped. */
typedef struct Halt
{
	TdPlace place;
	bool is_open; /* to other shared riders */
	TdTime set_off_at;
	TdTime arrive_at;
	TdTime leave_at;
	int64_t vacated_seats;
	TdTime vacated_at;
} Halt;

typedef struct Tally
{
	int seed;
	int searches;
	int wrong;
	int none;
	int alone;
	int between; /* before another rider's stop */
	int turns;
} Tally;

/* Seats that are taken just before a stop. */
static int
seats_before(const Candidate *tour, int position, bool only_private)
{
	int seats = 0;

	for (const Stop *stop = tour->stops + position; stop < tour->stops + tour->count; stop++)
	{
		if (stop->kind != TD_STOP_VIA && !(only_private && stop->job->request.is_shared))
			seats += (stop->kind == TD_STOP_DROPOFF ? 1 : -1) * stop->job->request.seats;
	}
	return seats;
}

static const Stop *
find_stop(const Candidate *tour, const TdJob *job, TdStopKind kind)
{
	for (const Stop *stop = tour->stops; stop < tour->stops + tour->count; stop++)
	{
		if (stop->job == job && stop->kind == kind)
			return stop;
	}
	return NULL;
}

static TdTime
pickup_in(const Candidate *tour, const TdJob *job)
{
	const Stop *pickup = find_stop(tour, job, TD_STOP_PICKUP);

	return pickup != NULL ? pickup->at : job->pickup_at;
}

static TdTime
direct_ride(const TdModel *model, const TdRequest *request, TdTime pickup_at)
{
	TdTime at = pickup_at + model->rules.boarding;
	TdPlace from = request->origin;

	for (int i = 0; i < request->via_count; from = request->via[i++].place)
		at = td_paid_arrival(model, &from, &request->via[i].place, at) + request->via[i].wait;
	return td_paid_arrival(model, &from, &request->destination, at) + model->rules.alighting -
		   pickup_at;
}

static TdTime
longest_ride(const TdModel *model, const TdRequest *request, TdTime pickup_at)
{
	TdTime direct = direct_ride(model, request, pickup_at);

	return direct + (TdTime) (model->rules.detour_share * (double) direct) +
		   model->rules.detour_allowance;
}

static bool
meets_break(const TdTaxi *taxi, TdTime from, TdTime until)
{
	return td_break_within(taxi, from, until) != NULL;
}

static bool
needs_no_drive(const Candidate *tour, const Halt *halt, const Stop *stop, bool is_empty)
{
	const TdRequest *request = &stop->job->request;
	TdTime at = TD_MAX(TD_MAX(halt->arrive_at, tour->now), td_wanted_at(request));

	if (!halt->is_open || !request->is_shared || stop->kind == TD_STOP_VIA ||
		!td_is_same_place(&halt->place, &stop->place))
		return false;
	if (stop->kind == TD_STOP_DROPOFF)
		return !td_is_same_place(&request->origin, &stop->place) ||
			   pickup_in(tour, stop->job) < halt->arrive_at;
	return !is_empty ||
		   !meets_break(tour->taxi, halt->arrive_at, at + direct_ride(tour->model, request, at));
}

static void
drive_on(const Candidate *tour, Halt *halt, const Stop *stop, bool is_empty)
{
	const TdModel *model = tour->model;
	TdTime at = TD_MAX(halt->leave_at, tour->now);

	if (is_empty)
		at = td_clear_of_breaks(model, tour->taxi, &halt->place, &stop->job->request,
								TD_MAX(at, tour->taxi->shift_start));
	halt->set_off_at = at;
	halt->arrive_at = stop->kind == TD_STOP_PICKUP
						  ? td_empty_arrival(model, &halt->place, &stop->place, at)
						  : td_paid_arrival(model, &halt->place, &stop->place, at);
	halt->place = stop->place;
	halt->vacated_seats = 0;
}

/* False if there is no route or no room. */
static bool
time_stop(Candidate *tour, Halt *halt, int position)
{
	const TdRules *rules = &tour->model->rules;
	Stop *stop = &tour->stops[position];
	const TdRequest *request = &stop->job->request;
	int taken = seats_before(tour, position, false);
	int spare = tour->taxi->seats - taken - request->seats;

	if (!needs_no_drive(tour, halt, stop, taken == 0))
		drive_on(tour, halt, stop, taken == 0);
	stop->set_off_at = halt->set_off_at;
	stop->at = TD_MAX(tour->now, halt->arrive_at + stop->wait);
	if (stop->kind == TD_STOP_PICKUP)
	{
		if (taken > 0 && (spare < 0 || !request->is_shared || seats_before(tour, position, true)))
			return false;
		stop->at = TD_MAX(stop->at, td_wanted_at(request));
		if (halt->vacated_seats > TD_MAX(spare, 0))
			stop->at = TD_MAX(stop->at, halt->vacated_at);
	}
	else if (stop->kind == TD_STOP_DROPOFF)
	{
		halt->vacated_seats += request->seats;
		halt->vacated_at = stop->at;
	}
	halt->is_open = request->is_shared && stop->kind != TD_STOP_VIA;
	halt->leave_at =
		TD_MAX(halt->leave_at, stop->at + (stop->kind == TD_STOP_PICKUP ? rules->boarding : 0));
	return stop->at <= TD_LAST_INSTANT;
}

static bool
time_stops(Candidate *tour, const TdCursor *start)
{
	Halt halt = {*start->place,	  start->is_at_halt,	start->set_off_at, start->arrive_at,
				 start->leave_at, start->vacated_seats, start->vacated_at};

	for (int i = tour->first; i < tour->count; i++)
	{
		if (!time_stop(tour, &halt, i))
			return false;
	}
	tour->end_at = halt.leave_at;
	return true;
}

static TdTime
last_dropoff(const Candidate *tour)
{
	return tour->model->rules.finishes_within_shift ? tour->taxi->shift_end : TD_NEVER;
}

static TdTime
due_by(const Candidate *tour, const TdRequest *request)
{
	return request->has_arrive_by ? td_planned_arrive_by(tour->model, request) : TD_NEVER;
}

/* What is past a limit already must get no worse. */
static bool
keeps_promise(const Candidate *tour, const Stop *stop)
{
	const TdModel *model = tour->model;
	const TdJob *job = stop->job;
	const TdRequest *request = &job->request;
	bool gives_way = request->is_shared && !td_is_booking(request) && request->priority == 0;

	if (meets_break(tour->taxi, stop->set_off_at, stop->at) &&
		!meets_break(tour->taxi, stop->old->stage.set_off_at, stop->old->at))
		return false;
	if (stop->kind == TD_STOP_VIA)
		return true;
	if (stop->kind == TD_STOP_PICKUP)
		return stop->at <= stop->old->at ||
			   (gives_way && stop->at - request->requested_at <= model->rules.max_wait &&
				stop->at <= job->promised_at + MOST_SLIP && stop->at < tour->taxi->shift_end);

	const Stop *pickup = find_stop(tour, job, TD_STOP_PICKUP);
	TdTime old_pickup = pickup != NULL ? pickup->old->at : job->pickup_at;
	TdTime excess = stop->old->at - old_pickup - longest_ride(model, request, old_pickup);
	TdTime pickup_at = pickup_in(tour, job);

	return stop->at <= TD_MAX(stop->old->at, TD_MIN(due_by(tour, request), last_dropoff(tour))) &&
		   stop->at - pickup_at <= longest_ride(model, request, pickup_at) + TD_MAX(0, excess);
}

static bool
serves_new_rider(const Candidate *tour)
{
	const TdSeeker *seeker = tour->seeker;
	const TdRequest *request = &seeker->job->request;
	const Stop *pickup = find_stop(tour, seeker->job, TD_STOP_PICKUP);
	const Stop *dropoff = find_stop(tour, seeker->job, TD_STOP_DROPOFF);
	TdTime ride = dropoff->at - pickup->at;
	bool is_in_time = dropoff->at <= due_by(tour, request);
	bool has_company = seats_before(tour, (int) (pickup - tour->stops), false) > 0 ||
					   dropoff - pickup > request->via_count + 1;

	return pickup->at <= seeker->deadline && pickup->at < tour->taxi->shift_end &&
		   dropoff->at <= last_dropoff(tour) &&
		   ride <= longest_ride(tour->model, request, pickup->at) &&
		   (seeker->joins_only
				? has_company && is_in_time
				: is_in_time || ride <= direct_ride(tour->model, request, pickup->at));
}

static bool
keeps_limits(const Candidate *tour)
{
	for (const Stop *stop = tour->stops + tour->first; stop < tour->stops + tour->count; stop++)
	{
		if (stop->old != NULL ? !keeps_promise(tour, stop)
							  : meets_break(tour->taxi, stop->set_off_at, stop->at))
			return false;
	}
	return serves_new_rider(tour);
}

static TdTime
riders_cost(const Candidate *tour)
{
	const TdRequest *request = &tour->seeker->job->request;
	TdTime pickup_at = pickup_in(tour, tour->seeker->job);
	TdTime dropoff_at = find_stop(tour, tour->seeker->job, TD_STOP_DROPOFF)->at;
	TdTime detour = dropoff_at - pickup_at - direct_ride(tour->model, request, pickup_at);
	TdTime cost = (td_is_booking(request) ? TD_LATE_WEIGHT : 1 + request->priority) *
					  (pickup_at - td_wanted_at(request)) +
				  (1 + request->priority) * TD_MAX(0, detour) +
				  TD_LATE_WEIGHT * TD_MAX(0, dropoff_at - due_by(tour, request));

	for (const Stop *stop = tour->stops + tour->first; stop < tour->stops + tour->count; stop++)
	{
		if (stop->old != NULL && stop->kind == TD_STOP_DROPOFF)
			cost += (1 + stop->job->request.priority) * TD_MAX(0, stop->at - stop->old->at);
	}
	return cost;
}

static TdTime
worth(const Candidate *tour, int zone, TdTime at)
{
	return (TdTime) (td_price_of(&tour->seeker->tariffs->prices, zone, at) * (double) TD_MINUTE);
}

static void
price(const Candidate *tour, const TdDraft *draft, TdInsertion *insertion)
{
	const TdTourStop *old = draft->tour.stops.items;
	int old_count = draft->tour.stops.count;
	int old_zone = old_count > 0 ? old[old_count - 1].place->zone : tour->taxi->place.zone;
	TdTime ready_at = old_count > 0 ? TD_ALWAYS : tour->taxi->free_at;

	for (int i = 0; i < old_count; i++)
		ready_at = TD_MAX(ready_at, old[i].at);
	insertion->ready_at = TD_MAX(ready_at, tour->taxi->shift_start);
	insertion->added = TD_MAX(0, tour->end_at - TD_MAX(insertion->ready_at, tour->now));
	insertion->cost =
		riders_cost(tour) +
		(TdTime) (tour->seeker->tariffs->taxi_time * (double) insertion->added) +
		TD_MAX(0, worth(tour, old_zone, insertion->ready_at) -
					  worth(tour, tour->stops[tour->count - 1].place.zone, tour->end_at) +
					  worth(tour, tour->seeker->job->request.destination.zone, tour->now));
}

static void
add_stop(Candidate *tour, const TdJob *job, int index, const TdTourStop *old)
{
	const TdRequest *request = &job->request;
	Stop *stop = &tour->stops[tour->count++];

	if (index == 0)
		*stop = (Stop){job, TD_STOP_PICKUP, request->origin};
	else if (index <= request->via_count)
		*stop =
			(Stop){job, TD_STOP_VIA, request->via[index - 1].place, request->via[index - 1].wait};
	else
		*stop = (Stop){job, TD_STOP_DROPOFF, request->destination, tour->model->rules.alighting};
	stop->old = old;
	stop->at = old != NULL ? old->at : TD_NEVER;
}

static void
build(Candidate *tour, const TdTour *old, const TdInsertion *insertion)
{
	const TdJob *job = tour->seeker->job;

	tour->count = 0;
	for (int i = 0; i <= old->stops.count; i++)
	{
		for (int index = 0; i == insertion->pickup && index <= job->request.via_count; index++)
			add_stop(tour, job, index, NULL);
		if (i == insertion->dropoff)
			add_stop(tour, job, job->request.via_count + 1, NULL);
		if (i < old->stops.count)
			add_stop(tour, old->stops.items[i].job, old->stops.items[i].index,
					 &old->stops.items[i]);
	}
}

/* Whether a stop at this position would cut a halt or a private ride in two. */
static bool
cuts(const TdTour *tour, int position)
{
	if (position == tour->stops.count)
		return false;

	const TdTourStop *next = &tour->stops.items[position];

	if (!next->job->request.is_shared)
		return next->kind != TD_STOP_PICKUP;
	return position > 0 && next[-1].job->request.is_shared && next[-1].kind != TD_STOP_VIA &&
		   next->kind != TD_STOP_VIA && next[-1].stage.arrive_at == next->stage.arrive_at &&
		   td_is_same_place(next[-1].place, next->place);
}

static bool
beats(const TdInsertion *a, const TdInsertion *b)
{
	return b->taxi == TD_NO_TAXI || a->cost < b->cost ||
		   (a->cost == b->cost && a->ready_at < b->ready_at);
}

static void
try_every_dropoff(Candidate *tour, const TdDraft *draft, const TdCursor *start, int pickup,
				  TdInsertion *best)
{
	tour->first = TD_MIN(pickup, draft->fixed);
	for (int dropoff = pickup; dropoff <= draft->tour.stops.count; dropoff++)
	{
		TdInsertion insertion = {draft->tour.taxi, pickup, dropoff};

		if (dropoff > pickup && cuts(&draft->tour, dropoff))
			continue;
		build(tour, &draft->tour, &insertion);
		if (!time_stops(tour, start) || !keeps_limits(tour))
			continue;
		price(tour, draft, &insertion);
		if (beats(&insertion, best))
			*best = insertion;
	}
}

/* Of the draft it takes only the stops, and how far the taxi has got with them. */
static void
try_every_pickup(Candidate *tour, const TdDraft *draft, TdInsertion *best)
{
	TdCursor start = td_draft_start(draft);

	if (draft->can_turn && draft->turn_before < draft->fixed &&
		!td_is_same_place(draft->tour.stops.items[draft->turn_before].place,
						  &tour->seeker->job->request.origin))
		try_every_dropoff(tour, draft, &(TdCursor){&draft->turn_place, tour->now},
						  draft->turn_before, best);
	for (int pickup = draft->fixed; pickup <= draft->tour.stops.count; pickup++)
	{
		if (!cuts(&draft->tour, pickup))
			try_every_dropoff(tour, draft, &start, pickup, best);
	}
}

static TdInsertion
try_every_taxi(TdTick *tick, const TdSeeker *seeker)
{
	static Candidate tour;
	const TdFleet *fleet = tick->dispatcher.fleet;
	const TdRequest *request = &seeker->job->request;
	TdInsertion best = {TD_NO_TAXI};

	tour.model = tick->dispatcher.model;
	tour.seeker = seeker;
	tour.now = tick->now;
	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		TdDraft draft = {0};

		tour.taxi = &fleet->taxis[taxi];
		if (!tour.taxi->on_duty || tour.taxi->seats < request->seats ||
			(request->needs != NULL && tour.taxi->features == NULL) ||
			(request->is_pinned && taxi != request->pinned_taxi))
			continue;
		td_draft_of(tick, taxi, seeker->job, &draft);
		try_every_pickup(&tour, &draft, &best);
		td_draft_free(&draft);
	}
	return best;
}

static void
compare(TdTick *tick, const TdSeeker *seeker, Tally *tally)
{
	TdInsertion fast = td_best_insertion(tick, seeker, &(TdStandIns){0});
	TdInsertion slow = try_every_taxi(tick, seeker);
	const TdDraft *draft = slow.taxi != TD_NO_TAXI ? td_pool_draft(tick, slow.taxi) : NULL;
	bool agree =
		fast.taxi == slow.taxi &&
		(slow.taxi == TD_NO_TAXI || (fast.pickup == slow.pickup && fast.dropoff == slow.dropoff &&
									 fast.cost == slow.cost && fast.added == slow.added));

	if (!agree && tally->wrong++ < 5)
		printf("# city %d, request %d: taxi %d at %d and %d for %.0f, not taxi %d at %d and %d "
			   "for %.0f\n",
			   tally->seed, (int) seeker->job->order, fast.taxi, fast.pickup, fast.dropoff,
			   (double) fast.cost, slow.taxi, slow.pickup, slow.dropoff, (double) slow.cost);
	tally->searches++;
	tally->none += slow.taxi == TD_NO_TAXI;
	tally->alone += slow.taxi != TD_NO_TAXI && draft == NULL;
	tally->between += draft != NULL && slow.pickup < draft->tour.stops.count;
	tally->turns += draft != NULL && slow.pickup < draft->fixed;
}

static void
search_for(TdTick *tick, TdJob *job, Tally *tally)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	TdTime wanted_at = td_wanted_at(&job->request);

	td_believe(dispatcher->model, dispatcher->fleet, tick->now, &job->request.origin);
	(void) td_pool_of(tick);

	TdTariffs tariffs = td_pooling_tariffs(dispatcher, tick->now);

	compare(tick, &(TdSeeker){&tariffs, job, TD_NEVER}, tally);
	compare(tick, &(TdSeeker){&tariffs, job, wanted_at + 12 * TD_MINUTE}, tally);
	if (td_is_booking(&job->request))
		compare(tick, &(TdSeeker){&tariffs, job, wanted_at, .joins_only = true}, tally);
}

static void
ignore_move(void *host, const TdMove *move, TdTime free_at)
{
}

/* Drives the fleet on until then, as a run would, so that the search meets tours in every state. */
static void
go_on_until(TdStreet *street, TdTime now, bool has_tick)
{
	TdTick *tick = street->tick;
	int kept = 0;

	td_street_run_until(street, now);
	tick->now = now;
	for (int i = 0; i < tick->jobs.count; i++)
	{
		if (tick->jobs.items[i]->status < TD_COMPLETED)
			tick->jobs.items[kept++] = tick->jobs.items[i];
	}
	tick->jobs.count = kept;
	if (!has_tick)
		return;
	td_street_ping(street);
	td_run_tick(tick);
	td_street_follow_tick(street);
}

static TdRequest
make_request(TdRandom *random, CityShape shape, TdTime at, int taxis)
{
	TdRequest request = random_request(random, shape, at);

	request.is_shared = test_below(random, 5) > 0;
	request.seats = test_below(random, 2) ? 1 : request.seats;
	if (test_below(random, 6) == 0)
		request.pickup_after = at + test_below(random, 40) * TD_MINUTE;
	request.has_arrive_by = test_below(random, 6) == 0;
	request.arrive_by = at + test_below(random, 120) * TD_MINUTE;
	if (request.is_shared)
	{
		request.priority = test_below(random, 6) == 0 ? 2 : 0;
		request.is_pinned = test_below(random, 20) == 0;
		request.pinned_taxi = test_below(random, taxis);
	}
	return request;
}

static void
run_city(TdPolicy policy, bool has_points, Tally *tally)
{
	TdRandom random = {td_mix((uint64_t) tally->seed)};
	CityShape shape = random_shape(&random, 12);

	shape.constrained = tally->seed % 4 > 0;
	shape.has_points = has_points;
	shape.has_office = tally->seed % 3 == 0;

	TdModel *model = random_city(&random, shape);
	TdTime at = TEST_MONDAY + test_below(&random, 14 * 24) * TD_HOUR;
	TdFleet *fleet = random_fleet(&random, shape, 2 + test_below(&random, 20), at);
	TdTick tick = {td_dispatcher(&test_env, model, fleet, policy), at};
	TdRunPorts ports = {.finish_move = ignore_move, .has_shared = true};
	TdStreet *street = td_street_open(&tick, &ports, false);
	TdJob *jobs = TD_NEW(&test_env, TdJob, REQUESTS);

	tick.dispatcher.others = &tick.jobs;
	model->rules.arrive_by_quantile = 0.5;
	model->rules.detour_share = 0.4 * test_below(&random, 4);
	model->rules.detour_allowance = test_below(&random, 3) * (4 * TD_MINUTE);
	for (TdJob *job = jobs; job < jobs + REQUESTS; job++)
	{
		go_on_until(street, at, test_below(&random, 3) > 0);
		*job = td_new_job(make_request(&random, shape, at, fleet->count));
		job->order = job - jobs;
		td_receive(&tick.dispatcher, job);
		*TD_APPEND(&test_env, tick.jobs) = job;
		if (job->status == TD_QUEUED && job->request.is_shared)
		{
			search_for(&tick, job, tally);
			td_street_take_shared(street, job);
		}
		else if (job->status == TD_ASSIGNED)
			td_street_take_job(street, job);
		at += test_below(&random, 4) * (50 * TD_SECOND);
	}
	test_release_all();
}

static void
test_policy(const char *text, bool has_points, int first_seed, int cities)
{
	TdPolicy policy = td_policy_parse(&test_env, text);
	Tally tally = {0};

	for (tally.seed = first_seed; tally.seed < first_seed + cities; tally.seed++)
		run_city(policy, has_points, &tally);
	check(tally.wrong == 0, "%s on %s: %d of %d searches differ", text,
		  has_points ? "points" : "zones", tally.wrong, tally.searches);
	check(tally.none > cities && tally.alone > cities && tally.between > cities &&
			  (tally.turns > 0) == has_points,
		  "%d found no place, %d a free taxi and %d a place among stops, %d by turning a taxi",
		  tally.none, tally.alone, tally.between, tally.turns);
}

int
main(void)
{
	for (int has_points = 0; has_points <= 1; has_points++)
	{
		test_policy("nearest", has_points, 10000 * has_points, 80);
		test_policy("auto", has_points, 10000 * has_points + 1000, 30);
		test_policy("auto(reassign=on, reposition=on)", has_points, 10000 * has_points + 2000, 30);
	}
	return test_done();
}
