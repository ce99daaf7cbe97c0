/* Sends idle taxis to where they are worth more, by more than the drive costs. */
#include <math.h>

#include "engine/base/heap.h"
#include "engine/base/maths.h"
#include "engine/dispatch/reposition.h"
#include "engine/policy/forecast/prices.h"

/* Minutes of wait that a move must save, beyond the cost of its driving. */
#define LEAST_GAIN 0.2

/* The share of a drive that is discounted: a shortage outlasts the horizon, so lateness loses less.
 */
#define DELAY_WEIGHT 0.45

/* Horizons that a shift must still last, or the taxi would go home before the move pays. */
#define LEAST_HORIZONS_LEFT 2

/* Moves in a tick for each call expected before the next: each call leaves about one gap to fill.
 */
#define MOVES_A_CALL 2

/* A factor on prices between points, where a taxi on a move can be hailed all along its way. */
#define POINT_WORTH 1.4

/* A factor on prices where all riders share, since many of them then need no idle taxi. */
#define SHARED_WORTH 0.55

/* More than the error of td_exp. */
#define BOUND_SLACK 1.000001

typedef struct Mover
{
	TdTick *tick;
	TdPrices prices;
	double worth;	 /* a factor on them */
	int *idle_index; /* among each zone's taxis, of a taxi that may go; -1 if there is none */
} Mover;

typedef struct Proposal
{
	int origin;
	double gain;
} Proposal;

/* The taxi that has stood longest, of those that no booking counts on and that work a while yet. */
static int
next_idle(const Mover *mover, int zone, int index)
{
	const TdFleet *fleet = mover->tick->dispatcher.fleet;
	const TdZoneTaxis *listed = &fleet->in_zone[zone];
	TdTime now = mover->tick->now;

	for (; index < listed->count && listed->items[index].ready_at < now; index++)
	{
		const TdTaxi *taxi = &fleet->taxis[listed->items[index].taxi];
		TdTime needed_until =
			now + (TdTime) (LEAST_HORIZONS_LEFT * mover->prices.horizon * TD_MINUTE);

		if (!taxi->passed_over && td_break_within(taxi, now, needed_until) == NULL &&
			td_minutes(taxi->shift_end - now) > LEAST_HORIZONS_LEFT * mover->prices.horizon)
			return index;
	}
	return -1;
}

static Proposal
best_move_to(const Mover *mover, int destination)
{
	const TdDispatcher *dispatcher = &mover->tick->dispatcher;
	const TdPrices *prices = &mover->prices;
	double worth = mover->worth * td_next_taxi_price(&prices->zones[destination]);
	Proposal best = {TD_NO_ZONE, LEAST_GAIN};

	if (worth <= best.gain)
		return best;

	const TdCatchment *catchment = td_catchment(dispatcher->model, destination);
	double pace = td_city_pace(dispatcher->model, prices->now);

	for (const TdNeighbour *from = catchment->nearest; from < catchment->nearest + catchment->count;
		 from++)
	{
		if (mover->idle_index[from->zone] < 0 || from->zone == destination)
			continue;

		double drive = pace * from->minutes;
		double price = mover->worth * prices->zones[from->zone].price;

		/* This spares most exponentials, since e^-x is below 1 / (1 + x). */
		double most = BOUND_SLACK * worth / (1 + DELAY_WEIGHT * drive / prices->horizon) -
					  dispatcher->policy.empty_cost * drive;

		if (most <= best.gain)
			break;
		if (most - price <= best.gain)
			continue;

		double gain = worth * td_exp(-DELAY_WEIGHT * drive / prices->horizon) -
					  dispatcher->policy.empty_cost * drive;

		if (gain <= best.gain)
			break;
		gain -= price;
		if (gain > best.gain)
			best = (Proposal){from->zone, gain};
	}
	return best;
}

/* A taxi that cannot be claimed counts as sent: most likely another tick is sending it. */
static void
send(Mover *mover, int origin, int destination)
{
	TdTick *tick = mover->tick;
	TdFleet *fleet = tick->dispatcher.fleet;
	int index = mover->idle_index[origin];
	int taxi = fleet->in_zone[origin].items[index].taxi;
	TdMove move = {taxi, fleet->taxis[taxi].place, td_place_in(destination), tick->now,
				   .taxi_free_at = fleet->taxis[taxi].free_at};

	if (td_has_point(&move.origin))
		move.destination = tick->dispatcher.model->zones.items[destination].middle;
	move.arrive_at =
		td_empty_arrival(tick->dispatcher.model, &move.origin, &move.destination, tick->now);
	if (move.arrive_at <= TD_LAST_INSTANT && td_claim_taxi(tick, taxi))
	{
		td_fleet_send(fleet, &move);
		*TD_APPEND(tick->dispatcher.env, tick->moves) = move;
	}
	else
		index++;
	mover->idle_index[origin] = next_idle(mover, origin, index);
	td_restock(&mover->prices.zones[origin], -1);
	td_restock(&mover->prices.zones[destination], td_discount(&mover->prices, move.arrive_at));
}

static int64_t
key_for(double gain)
{
	return (int64_t) (-gain * 1e6);
}

/* Best first. Prices ignore what a move does to its neighbours, so a tick makes only so many. */
static void
send_best(Mover *mover)
{
	const TdDispatcher *dispatcher = &mover->tick->dispatcher;
	TdHeap wanted = {0};
	double calls = td_rate_at(dispatcher->model, mover->prices.now) *
				   td_minutes(dispatcher->model->rules.tick_interval);
	int allowed = 1 + (int) TD_MIN(MOVES_A_CALL * calls, TD_MAX_TAXIS);

	for (int zone = 0; zone < dispatcher->fleet->zone_count; zone++)
		td_heap_push(dispatcher->env, &wanted,
					 key_for(mover->worth * td_next_taxi_price(&mover->prices.zones[zone])), zone);
	while (wanted.count > 0 && allowed > 0)
	{
		int zone = td_heap_pop(&wanted).item;
		Proposal proposal = best_move_to(mover, zone);

		dispatcher->env->stop_if_asked();
		if (proposal.origin == TD_NO_ZONE)
			continue;
		if (wanted.count == 0 || key_for(proposal.gain) <= wanted.items[0].key)
		{
			send(mover, proposal.origin, zone);
			allowed--;
		}
		td_heap_push(dispatcher->env, &wanted, key_for(proposal.gain), zone);
	}
	td_free(dispatcher->env, wanted.items);
}

/* A taxi on a move can be hailed from where it is, but it is supply for where it is going. */
static void
count_movers_at_their_ends(TdFleet *fleet, TdTime now)
{
	for (int taxi = 0; taxi < fleet->count && fleet->tracks != NULL; taxi++)
	{
		if (td_is_moving(td_track_of(fleet, taxi), now) && fleet->taxis[taxi].on_duty)
			td_fleet_send(fleet, &fleet->tracks->of[taxi].move);
	}
}

/* The riders who are waiting or aboard stand for those to come. */
static double
worth_of_idle_taxis(const TdTick *tick)
{
	double worth = tick->dispatcher.fleet->point_count > 0 ? POINT_WORTH : 1;
	int riders = 0;
	int sharing = 0;

	for (int i = 0; i < tick->jobs.count; i++)
	{
		const TdJob *job = tick->jobs.items[i];
		bool counts =
			job->taxi != TD_NO_TAXI && job->status != TD_COMPLETED && job->dropoff_at > tick->now;

		riders += counts;
		sharing += counts && job->request.is_shared;
	}
	return sharing > 0 ? worth * (1 - (1 - SHARED_WORTH) * sharing / riders) : worth;
}

void
td_reposition(TdTick *tick)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	TdFleet *fleet = dispatcher->fleet;
	bool any_idle = false;

	count_movers_at_their_ends(fleet, tick->now);
	for (int zone = 0; zone < fleet->zone_count; zone++)
		any_idle |= fleet->first_ready_at[zone] < (double) tick->now;
	if (!any_idle)
		return;

	Mover mover = {
		tick, td_find_prices(dispatcher->env, dispatcher->model, fleet, tick->now, TD_VIEW_NEAR),
		worth_of_idle_taxis(tick)};

	if (mover.prices.zones == NULL)
		return;
	for (int i = 0; i < tick->booked_taxis.count; i++)
		fleet->taxis[tick->booked_taxis.items[i]].passed_over = true;
	mover.idle_index = TD_NEW(dispatcher->env, int, fleet->zone_count);
	for (int zone = 0; zone < fleet->zone_count; zone++)
		mover.idle_index[zone] = next_idle(&mover, zone, 0);
	send_best(&mover);
	for (int i = 0; i < tick->booked_taxis.count; i++)
		fleet->taxis[tick->booked_taxis.items[i]].passed_over = false;
	td_free(dispatcher->env, mover.idle_index);
	td_free(dispatcher->env, mover.prices.zones);
}
