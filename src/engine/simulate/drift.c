#include <stdlib.h>

#include "engine/base/random.h"
#include "engine/simulate/drift.h"

/* Keeps these draws apart from the seed's others. */
#define STREAM UINT64_C(0x6472696674)

/* A driver thinks of this many places that calls come from. */
#define PLACES_IN_MIND 3

/* A place is worth the drive if it has this many times the calls for each free taxi. */
#define CLEARLY_BETTER 2

void
td_check_idle_habit(const TdEnv *env, const TdModel *model)
{
	bool has_rank = false;

	for (int zone = 0; zone < model->zones.count && model->habits.idle_habit == TD_IDLE_RANK;
		 zone++)
		has_rank |= model->zones.items[zone].is_rank;
	if (model->habits.idle_habit == TD_IDLE_RANK && !has_rank)
		td_fail(env, TD_FAULT_ARGUMENT,
				"List the ranks in td_rank, or set idle_drivers to 'drift'.",
				"idle_drivers is \"rank\", but the scenario has no rank");
}

/* The nearest of the zones that a driver thinks of. */
typedef struct Choice
{
	const TdModel *model;
	TdPlace here;
	TdTime now;
	TdPlace place;
	TdTime arrive_at; /* TD_NEVER while there is none */
} Choice;

static void
consider(Choice *choice, TdPlace place)
{
	TdTime arrive_at = td_empty_arrival(choice->model, &choice->here, &place, choice->now);

	if (arrive_at < choice->arrive_at)
	{
		choice->place = place;
		choice->arrive_at = arrive_at;
	}
}

static void
consider_zone(Choice *choice, int zone)
{
	consider(choice, td_has_point(&choice->here) ? choice->model->zones.items[zone].middle
												 : td_place_in(zone));
}

static void
choose_rank(Choice *choice)
{
	const TdZones *zones = &choice->model->zones;

	for (int zone = 0; zone < zones->count && !zones->items[choice->here.zone].is_rank; zone++)
	{
		if (zones->items[zone].is_rank)
			consider_zone(choice, zone);
	}
}

static int
compare_zones(const void *left, const void *right)
{
	return TD_COMPARE(*(const int *) left, *(const int *) right);
}

static double
share_of_calls(const TdSlice *slice, int zone)
{
	const int *found =
		bsearch(&zone, slice->origins, (size_t) slice->origin_count, sizeof(int), compare_zones);

	return found != NULL ? slice->origin_shares[found - slice->origins] : 0;
}

/* Going only where it is clearly better, drivers come to rest once they stand as the calls do. */
static void
choose_by_demand(Choice *choice, const int *free_taxis, TdRandom random)
{
	const TdDemand *demand = &choice->model->demand;
	TdSlice *slice = td_slice_at(demand, choice->now);

	if (slice == NULL)
		return;

	double here = share_of_calls(slice, choice->here.zone) / free_taxis[choice->here.zone];

	for (int i = 0; i < PLACES_IN_MIND; i++)
	{
		int zone = td_pair_at_quantile(demand, slice, td_random_uniform(&random))->origin;

		if (share_of_calls(slice, zone) / (free_taxis[zone] + 1) > CLEARLY_BETTER * here)
			consider_zone(choice, zone);
	}
}

static bool
is_free(const TdFleet *fleet, const TdCab *cab, TdTime now)
{
	const TdTaxi *taxi = &fleet->taxis[cab->drive.taxi];

	return cab->job == NULL && td_track_of(fleet, cab->drive.taxi)->jobs.count == 0 &&
		   taxi->on_duty && taxi->shift_start <= now && now < taxi->shift_end &&
		   td_break_within(taxi, now, now + 1) == NULL;
}

/* Pings tell the dispatcher of a drive between points. On zones the driver says where to. */
static void
drift(TdStreet *street, TdCab *cab, const Choice *choice)
{
	TdFleet *fleet = street->tick->dispatcher.fleet;
	int taxi = cab->drive.taxi;

	if (!td_has_point(&choice->here) || !td_has_point(&choice->place))
		td_fleet_send(fleet, &(TdMove){taxi, choice->here, choice->place, choice->now,
									   choice->arrive_at, fleet->taxis[taxi].free_at});
	td_cab_move(street, cab, choice->place, choice->now);
}

static void
look_around(TdStreet *street, TdCab *cab, int *free_taxis)
{
	const TdModel *model = street->plan.model;
	Choice choice = {model, cab->drive.destination, street->tick->now, .arrive_at = TD_NEVER};
	uint64_t key = td_mix((uint64_t) street->ports->seed ^ STREAM) + (uint64_t) choice.now;

	cab->looked_at = choice.now;
	if (model->habits.idle_habit == TD_IDLE_RANK)
		choose_rank(&choice);
	else if (model->demand.most_pairs > 0)
		choose_by_demand(&choice, free_taxis,
						 (TdRandom){td_mix(td_mix(key) + (uint64_t) cab->drive.taxi)});
	else if (cab->has_fetched && cab->to_job.destination.zone != choice.here.zone)
		consider(&choice, cab->to_job.destination); /* with no demand known, the last pickup */
	if (choice.arrive_at > TD_LAST_INSTANT)
		return;
	free_taxis[choice.here.zone]--;
	free_taxis[choice.place.zone]++;
	drift(street, cab, &choice);
}

/* At the tick's time, once the taxis have been given its jobs and moves. */
void
td_let_drivers_drift(TdStreet *street)
{
	const TdFleet *fleet = street->tick->dispatcher.fleet;
	TdTime now = street->tick->now;
	int *free_taxis = TD_NEW(fleet->env, int, fleet->zone_count);

	for (TdCab *cab = street->cabs; cab < street->cabs + fleet->count; cab++)
	{
		if (is_free(fleet, cab, now))
			free_taxis[cab->drive.destination.zone]++;
	}
	for (TdCab *cab = street->cabs; cab < street->cabs + fleet->count; cab++)
	{
		TdTime since = TD_MAX(cab->looked_at, TD_MAX(cab->drive.arrive_at,
													 fleet->taxis[cab->drive.taxi].shift_start));

		if (now - since < street->plan.model->habits.idle_after || !is_free(fleet, cab, now))
			continue;
		fleet->env->stop_if_asked();
		look_around(street, cab, free_taxis);
	}
	td_free(fleet->env, free_taxis);
}
