#include "engine/dispatch/insertion.h"
#include "engine/fleet/ride_time.h"

/* Minutes of a rider's time for a minute of a taxi's, and the factor on the fleet's own time price,
 * which rises as taxis run short. */
#define BASE_TIME_PRICE 1
#define SCARCE_TIME_FACTOR 2

/* Far more than any real cost, and safe to add up. */
#define MOST_COST ((double) TD_NEVER / 1024)

/* The caller frees the prices' zones. */
TdTariffs
td_pooling_tariffs(const TdDispatcher *dispatcher, TdTime now)
{
	TdTariffs tariffs = {.now = now, .taxi_time = BASE_TIME_PRICE};

	if (dispatcher->policy.kind->pooling == TD_POOLS_BY_VALUE)
		tariffs.prices =
			td_find_prices(dispatcher->env, dispatcher->model, dispatcher->fleet, now,
						   dispatcher->policy.repositions ? TD_VIEW_NEAR : TD_VIEW_FAR);
	tariffs.taxi_time += SCARCE_TIME_FACTOR * tariffs.prices.time_price;
	return tariffs;
}

static inline TdTime
times(double factor, TdTime time)
{
	return (TdTime) TD_MIN(factor * (double) time, MOST_COST);
}

TdTime
td_worth_at(const TdTariffs *tariffs, int zone, TdTime free_at)
{
	return times(td_price_of(&tariffs->prices, zone, free_at), TD_MINUTE);
}

/* An insertion as far as it has been followed. */
typedef struct Trial
{
	TdCursor cursor;
	TdTime cost;
} Trial;

typedef struct Walk
{
	const TdSeeker *seeker;
	const TdDraft *draft;
	TdInsertion *best;
	int first;							/* the position that pickups[0] stands for */
	TdTime pickups[TD_MOST_OPEN_STOPS]; /* the new times of those from `pickup` on */

	/* The new job. */
	int pickup;
	bool is_joined;
	TdTime pickup_at;
	TdTime direct;
} Walk;

static inline bool
is_in_break(const TdTour *tour, TdTime from, TdTime until)
{
	return tour->terms.breaks != NULL && td_break_within(&tour->terms, from, until) != NULL;
}

static inline bool
keeps_ride_short(const TdModel *model, const TdTourStop *stop, const TdLimit *limit,
				 TdTime pickup_at, TdTime at)
{
	TdTime longest = pickup_at == limit->pickup_at
						 ? limit->longest_ride
						 : td_longest_ride_from(model, &stop->job->request, pickup_at);

	return at - pickup_at <= longest + limit->excess;
}

/* Takes the trial past one of the draft's own stops. False if that breaks a limit or costs too
 * much. */
static bool
pass_old_stop(Walk *walk, Trial *trial, int position)
{
	const TdTour *tour = &walk->draft->tour;
	const TdTourStop *stop = &tour->stops.items[position];
	const TdLimit *limit = &walk->draft->limits.items[position];
	TdTime pickup_at = limit->pickup >= walk->pickup ? walk->pickups[limit->pickup - walk->first]
													 : limit->pickup_at;
	TdVisit visit;

	if (!td_cursor_visit(tour, &trial->cursor, stop, pickup_at, &visit) ||
		visit.at > limit->latest ||
		(is_in_break(tour, visit.set_off_at, visit.at) &&
		 !is_in_break(tour, stop->stage.set_off_at, stop->at)))
		return false;
	walk->pickups[position - walk->first] = visit.at;
	if (stop->kind == TD_STOP_DROPOFF)
	{
		trial->cost += times(td_rider_weight(&stop->job->request), TD_MAX(0, visit.at - stop->at));
		if (trial->cost > walk->best->cost ||
			!keeps_ride_short(tour->model, stop, limit, pickup_at, visit.at))
			return false;
	}
	td_cursor_pass(&tour->model->rules, &trial->cursor, stop, &visit);
	return true;
}

static bool
pass_new_stop(const Walk *walk, Trial *trial, int index, TdVisit *visit)
{
	const TdTour *tour = &walk->draft->tour;
	TdTourStop stop = td_tour_stop(walk->seeker->job, index);

	if (!td_cursor_visit(tour, &trial->cursor, &stop, walk->pickup_at, visit) ||
		is_in_break(tour, visit->set_off_at, visit->at))
		return false;
	td_cursor_pass(&tour->model->rules, &trial->cursor, &stop, visit);
	return true;
}

/* A rider who cannot be in time for `arrive_by` is driven there directly. */
static bool
drop_off(const Walk *walk, Trial *trial)
{
	const TdTour *tour = &walk->draft->tour;
	const TdRules *rules = &tour->model->rules;
	const TdRequest *request = &walk->seeker->job->request;
	TdVisit visit;

	if (!pass_new_stop(walk, trial, request->via_count + 1, &visit) ||
		is_in_break(tour, walk->pickup_at, visit.at))
		return false;

	TdTime ride = visit.at - walk->pickup_at;
	TdTime late = request->has_arrive_by
					  ? TD_MAX(0, visit.at - td_planned_arrive_by(tour->model, request))
					  : 0;

	trial->cost += times(td_rider_weight(request), TD_MAX(0, ride - walk->direct)) +
				   times(TD_LATE_WEIGHT, late);
	return ride <= td_longest_ride(rules, walk->direct) &&
		   (late == 0 || (ride <= walk->direct && !walk->seeker->joins_only &&
						  (walk->seeker->job->status == TD_QUEUED ||
						   visit.at <= walk->seeker->job->dropoff_at))) &&
		   (!rules->finishes_within_shift || visit.at <= tour->terms.shift_end);
}

static bool
is_better(const TdInsertion *a, const TdInsertion *b)
{
	if (a->cost != b->cost || b->taxi == TD_NO_TAXI)
		return a->cost < b->cost;
	return a->ready_at != b->ready_at ? a->ready_at < b->ready_at : a->taxi < b->taxi;
}

/* The drop-off at this position, and the rest of the draft. */
static void
try_dropoff(Walk *walk, Trial trial, int position)
{
	const TdDraft *draft = walk->draft;
	const TdTariffs *tariffs = walk->seeker->tariffs;
	TdTime now = tariffs->now;

	if ((walk->seeker->joins_only && !walk->is_joined) || !drop_off(walk, &trial))
		return;
	for (int i = position; i < draft->tour.stops.count; i++)
	{
		if (!pass_old_stop(walk, &trial, i))
			return;
	}

	TdTime ready_at = TD_MAX(draft->end_at, draft->tour.terms.shift_start);
	TdTime added = TD_MAX(0, trial.cursor.leave_at - TD_MAX(ready_at, now));
	TdTime lost_worth = td_worth_at(tariffs, draft->end_place.zone, ready_at) -
						td_worth_at(tariffs, trial.cursor.place->zone, trial.cursor.leave_at);

	/* The last term is the same for every taxi, and keeps the sum from being negative. */
	trial.cost +=
		times(tariffs->taxi_time, added) +
		TD_MAX(0,
			   lost_worth + td_worth_at(tariffs, walk->seeker->job->request.destination.zone, now));

	TdInsertion found = {draft->tour.taxi, walk->pickup, position, trial.cost, ready_at, added};

	if (is_better(&found, walk->best))
		*walk->best = found;
}

/* Neither a halt nor a private ride is cut in two. */
static inline bool
has_gap_before(const TdTour *tour, const TdCursor *cursor, int position)
{
	return !cursor->is_private &&
		   (position == 0 || position == tour->stops.count ||
			!td_is_one_halt(&tour->stops.items[position - 1], &tour->stops.items[position]));
}

static void
try_pickup(Walk *walk, const TdCursor *cursor, int position)
{
	const TdTour *tour = &walk->draft->tour;
	const TdRequest *request = &walk->seeker->job->request;
	Trial trial = {*cursor};
	TdVisit visit;

	if (!pass_new_stop(walk, &trial, 0, &visit) ||
		visit.at > td_last_useful_pickup(walk->seeker, walk->best) ||
		visit.at >= tour->terms.shift_end)
		return;
	walk->pickup = position;
	walk->pickup_at = visit.at;
	walk->direct = td_ride_end(tour->model, request, visit.at) - visit.at;
	walk->is_joined = cursor->parties > 0;
	trial.cost = times(td_wait_weight(request), visit.at - td_wanted_at(request));

	TdTime last_dropoff = visit.at + td_longest_ride(&tour->model->rules, walk->direct);

	for (int index = 1; index <= request->via_count; index++)
	{
		if (!pass_new_stop(walk, &trial, index, &visit))
			return;
	}
	for (int end = position;; end++)
	{
		if (end == position || has_gap_before(tour, &trial.cursor, end))
			try_dropoff(walk, trial, end);
		if (end == tour->stops.count || trial.cursor.arrive_at > last_dropoff ||
			!pass_old_stop(walk, &trial, end))
			return;
		walk->is_joined = true;
	}
}

/* Replaces `best` if the draft, which must be open, has a better one. Of equals the earliest wins.
 */
void
td_try_insertions(const TdSeeker *seeker, const TdDraft *draft, TdInsertion *best)
{
	const TdTour *tour = &draft->tour;
	TdCursor cursor = td_draft_start(draft);
	Walk walk;

	walk.seeker = seeker;
	walk.draft = draft;
	walk.best = best;
	walk.first = draft->can_turn ? TD_MIN(draft->turn_before, draft->fixed) : draft->fixed;
	walk.pickup_at = TD_ALWAYS;

	/* A taxi that is on its way to the pickup already has nowhere to turn. */
	if (draft->can_turn && draft->turn_before < draft->fixed &&
		!td_is_same_place(tour->stops.items[draft->turn_before].place,
						  &seeker->job->request.origin))
	{
		TdCursor turned = td_draft_turn(draft);

		try_pickup(&walk, &turned, draft->turn_before);
	}
	for (int position = draft->fixed;; position++)
	{
		if (has_gap_before(tour, &cursor, position))
			try_pickup(&walk, &cursor, position);
		if (position == tour->stops.count ||
			tour->stops.items[position].stage.arrive_at > td_last_useful_pickup(seeker, best))
			return;

		TdVisit visit = td_visit_of(&tour->stops.items[position]);

		td_cursor_pass(&tour->model->rules, &cursor, &tour->stops.items[position], &visit);
	}
}
