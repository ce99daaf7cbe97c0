/* Sends idle taxis to where they are worth more, by more than the drive costs. */
#include <math.h>

#include "engine/base/heap.h"
#include "engine/base/maths.h"
#include "engine/dispatch/tick.h"
#include "engine/policy/forecast/prices.h"

/* Minutes of wait that a move must save, beyond the cost of its driving. */
#define LEAST_GAIN 0.2

/* A shortage outlasts the horizon, so a late arrival loses less than the discount says. */
#define DELAY_WEIGHT 0.45

typedef struct Mover
{
	TdBoard *board;
	TdPrices prices;
	int *next_place; /* in each zone's rank, of a taxi that may go; -1 if there is none */
} Mover;

typedef struct Proposal
{
	int origin;
	double gain;
} Proposal;

/* The taxi that has stood longest, of those that no booking counts on and that work a while yet. */
static int
idle_place(const Mover *mover, int zone, int place)
{
	const TdFleet *fleet = mover->board->dispatcher.fleet;
	const TdRank *rank = &fleet->ranks[zone];
	TdTime now = mover->board->now;

	for (; place < rank->count && rank->items[place].ready_at < now; place++)
	{
		const TdTaxi *taxi = &fleet->taxis[rank->items[place].taxi];

		if (!taxi->passed_over && td_minutes(taxi->shift_end - now) > 2 * mover->prices.horizon)
			return place;
	}
	return -1;
}

static Proposal
best_move_to(const Mover *mover, int destination)
{
	const TdDispatcher *dispatcher = &mover->board->dispatcher;
	const TdPrices *prices = &mover->prices;
	double worth = td_next_taxi_price(&prices->zones[destination]);
	Proposal best = {TD_NO_ZONE, LEAST_GAIN};

	if (worth <= best.gain)
		return best;

	const TdCatchment *catchment = td_catchment(dispatcher->model, destination);
	double pace = td_city_pace(dispatcher->model, prices->now);

	for (const TdNeighbour *from = catchment->nearest; from < catchment->nearest + catchment->count;
		 from++)
	{
		if (mover->next_place[from->zone] < 0 || from->zone == destination)
			continue;

		double drive = pace * from->minutes;
		double gain = worth * td_exp(-DELAY_WEIGHT * drive / prices->horizon) -
					  dispatcher->policy.empty_cost * drive;

		if (gain <= best.gain)
			break;
		gain -= prices->zones[from->zone].price;
		if (gain > best.gain)
			best = (Proposal){from->zone, gain};
	}
	return best;
}

/* A taxi that cannot be claimed counts as sent: most likely another tick is sending it. */
static void
send(Mover *mover, int origin, int destination)
{
	TdBoard *board = mover->board;
	TdFleet *fleet = board->dispatcher.fleet;
	int place = mover->next_place[origin];
	TdMove move = {fleet->ranks[origin].items[place].taxi, origin, destination, board->now,
				   td_arrival(&board->dispatcher.model->travel, origin, destination, board->now)};

	if (move.arrive_at <= TD_LAST_INSTANT && td_claim_taxi(board, move.taxi))
	{
		move.taxi_free_at = fleet->taxis[move.taxi].free_at;
		td_fleet_move(fleet, move.taxi, destination, move.arrive_at);
		*TD_APPEND(board->dispatcher.env, board->moves) = move;
	}
	else
		place++;
	mover->next_place[origin] = idle_place(mover, origin, place);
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
	const TdDispatcher *dispatcher = &mover->board->dispatcher;
	TdHeap wanted = {0};
	double calls = td_rate_at(dispatcher->model, mover->prices.now) *
				   td_minutes(dispatcher->model->rules.tick_interval);
	int allowed = 1 + (int) TD_MIN(2 * calls, TD_MAX_TAXIS);

	for (int zone = 0; zone < dispatcher->fleet->zone_count; zone++)
		td_heap_push(dispatcher->env, &wanted,
					 key_for(td_next_taxi_price(&mover->prices.zones[zone])), zone);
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

void
td_reposition(TdBoard *board)
{
	const TdDispatcher *dispatcher = &board->dispatcher;
	TdFleet *fleet = dispatcher->fleet;
	bool any_idle = false;

	for (int zone = 0; zone < fleet->zone_count; zone++)
		any_idle |= fleet->first_ready_at[zone] < (double) board->now;
	if (!any_idle)
		return;

	Mover mover = {
		board, td_find_prices(dispatcher->env, dispatcher->model, fleet, board->now, TD_VIEW_NEAR)};

	if (mover.prices.zones == NULL)
		return;
	for (int i = 0; i < board->booked_taxis.count; i++)
		fleet->taxis[board->booked_taxis.items[i]].passed_over = true;
	mover.next_place = TD_NEW(dispatcher->env, int, fleet->zone_count);
	for (int zone = 0; zone < fleet->zone_count; zone++)
		mover.next_place[zone] = idle_place(&mover, zone, 0);
	send_best(&mover);
	for (int i = 0; i < board->booked_taxis.count; i++)
		fleet->taxis[board->booked_taxis.items[i]].passed_over = false;
	td_free(dispatcher->env, mover.next_place);
	td_free(dispatcher->env, mover.prices.zones);
}
