#include "engine/dispatch/booking.h"
#include "engine/dispatch/cover.h"
#include "engine/dispatch/diary.h"
#include "engine/dispatch/displace.h"
#include "engine/dispatch/share.h"

/* A shared booking looks for a seat in a taxi that passes from this long before its pickup. */
#define JOIN_AHEAD TD_HOUR

/* A taxi that cannot set off until a break is over has time for other jobs before it. */
static bool
must_wait_for_break(TdSearch search, TdOffer *offer)
{
	search.deadline = TD_NEVER;
	return !td_arrive_in_order(&search) && td_nearest_offer(&search, offer) &&
		   offer->depart_at > TD_MAX(search.now, td_ready_at(&search.fleet->taxis[offer->taxi]));
}

/* Whether some taxi could set off at the next tick and be early by the margin, or no later than
 * now. */
bool
td_can_wait(const TdDispatcher *dispatcher, const TdRequest *request, TdTime now, TdOffer *offer)
{
	const TdRules *rules = &dispatcher->model->rules;
	TdSearch search = {dispatcher->model, dispatcher->fleet, request, now + rules->tick_interval,
					   request->pickup_after - rules->booking_margin};

	return td_is_booking(request) && search.now <= search.deadline &&
		   td_can_ride(dispatcher->model, request) &&
		   (td_nearest_offer(&search, offer) || must_wait_for_break(search, offer));
}

/* Why no taxi could take a request later, whichever are on duty by then. */
TdReason
td_lasting_obstacle(const TdDispatcher *dispatcher, const TdRequest *request)
{
	const TdFleet *fleet = dispatcher->fleet;
	TdReason closest = fleet->count > 0 ? TD_REASON_SEATS : TD_NO_REASON;

	if (!td_can_ride(dispatcher->model, request))
		return TD_REASON_NO_ROUTE;
	for (int taxi = 0; taxi < fleet->count && closest != TD_NO_REASON; taxi++)
	{
		TdReason unfit = td_unfit_for(&fleet->taxis[taxi], request);

		if (!request->is_pinned || taxi == request->pinned_taxi)
			closest = unfit == TD_REASON_SEATS ? closest : unfit;
	}
	return closest;
}

static void
receive_booking(const TdDispatcher *dispatcher, TdJob *job, TdTime now)
{
	const TdRequest *request = &job->request;
	TdReason obstacle = td_lasting_obstacle(dispatcher, request);
	TdOffer offer;

	td_believe(dispatcher->model, dispatcher->fleet, now, NULL);
	if (obstacle == TD_NO_REASON && dispatcher->model->rules.refuses_uncovered &&
		!td_can_keep_booking(dispatcher->model, dispatcher->fleet, dispatcher->others, job, now))
		obstacle = TD_REASON_UNCOVERED;
	if (obstacle != TD_NO_REASON)
		td_set_without_taxi(job, TD_REJECTED, obstacle);
	else if (request->pickup_after - now <= TD_BOOKING_HORIZON && !request->is_shared &&
			 !td_may_displace(dispatcher, job) && !td_can_wait(dispatcher, request, now, &offer) &&
			 td_choose_taxi(dispatcher, job, now, &offer))
		td_plan_job(dispatcher->model, job, &dispatcher->fleet->taxis[offer.taxi], &offer);
}

/*
 * The first answer to a new job: assigned, rejected or left queued. No taxi is committed. A shared
 * job is never assigned here, as its host must first find the open jobs for td_receive_shared.
 */
void
td_receive(const TdDispatcher *dispatcher, TdJob *job)
{
	if (job->request.is_shared)
		td_check_pooling(dispatcher->env, &dispatcher->policy);
	if (!td_is_in_city(&job->request))
		td_set_without_taxi(job, TD_REJECTED, TD_REASON_OUTSIDE_CITY);
	else if (td_is_booking(&job->request))
		receive_booking(dispatcher, job, job->request.requested_at);
	else if (job->request.is_shared || td_waits_for_match(dispatcher, job) ||
			 td_may_displace(dispatcher, job))
	{
		TdReason obstacle = td_lasting_obstacle(dispatcher, &job->request);

		if (obstacle != TD_NO_REASON)
			td_set_without_taxi(job, TD_REJECTED, obstacle);
	}
	else
		td_decide(dispatcher, job, job->request.requested_at);
}

/* Whether a booking can go on hoping for its own taxi, which has no offer, to come on duty. */
static bool
can_hope_for_pin(const TdDispatcher *dispatcher, const TdJob *job, TdTime now)
{
	TdJob unpinned = *job;
	TdOffer offer;

	unpinned.request.is_pinned = false;
	return now < job->request.pickup_after &&
		   (td_can_wait(dispatcher, &unpinned.request, now, &offer) ||
			!td_choose_taxi(dispatcher, &unpinned, now, &offer));
}

/*
 * For a job that has no offer. A pin holds a new call to its taxi, but loses no rider who was
 * booked or promised one.
 */
static bool
lift_pin(TdTick *tick, const TdDispatcher *dispatcher, TdJob *job)
{
	if (!job->request.is_pinned || dispatcher->fleet->taxis[job->request.pinned_taxi].passed_over ||
		!(td_is_booking(&job->request) || job->promised_at != TD_NEVER) ||
		can_hope_for_pin(dispatcher, job, tick->now) || !td_claim_job(tick, job))
		return false;
	job->request.is_pinned = false;
	return true;
}

/* A job whose best taxi must first do a booking that can wait gains nothing by hurrying it. */
static void
serve_now(TdTick *tick, TdDiary *diary, TdJob *job, const TdJobs *later)
{
	TdDispatcher dispatcher = tick->dispatcher;

	dispatcher.others = tick->bookings != NULL ? tick->bookings : later;
	while (job->status == TD_QUEUED)
	{
		TdOffer offer;

		dispatcher.env->stop_if_asked();
		if (td_choose_taxi(&dispatcher, job, tick->now, &offer))
		{
			if (diary->has_taxi != NULL && diary->has_taxi[offer.taxi])
			{
				td_pencil_in(tick, diary, job, &offer);
				return;
			}
			if (!td_claim_job(tick, job))
				return;
			if (td_claim_taxi(tick, offer.taxi))
				td_give(tick, job, offer.taxi);
		}
		else if (!lift_pin(tick, &dispatcher, job))
		{
			td_give_up(tick, job);
			return;
		}
	}
}

/* Whether a later booking asks for more than this one does, and the taxi has it. */
static bool
may_be_needed(const TdTaxi *taxi, const TdRequest *request, const TdJobs *later)
{
	for (int i = 0; i < later->count && later->items[i]->taxi == TD_NO_TAXI; i++)
	{
		const TdRequest *other = &later->items[i]->request;

		if (td_is_booking(other) && other->pickup_after < request->pickup_after + TD_SPOKEN_FOR &&
			(other->needs != NULL || other->seats > request->seats || other->is_pinned) &&
			td_unfit_for(taxi, other) == TD_NO_REASON)
			return true;
	}
	return false;
}

/* A booking that must leave the nearest taxi to a later one is timed by the taxi that it will get.
 */
static bool
can_wait_for_own_taxi(const TdTick *tick, const TdJob *job, const TdJobs *later, TdOffer *offer)
{
	TdDispatcher dispatcher = tick->dispatcher;
	TdRequest request = job->request;
	TdOffer chosen;

	if (!td_can_wait(&dispatcher, &request, tick->now, offer))
		return false;
	dispatcher.others = tick->bookings != NULL ? tick->bookings : later;
	if (request.is_pinned || request.pickup_after - tick->now > TD_SPOKEN_FOR ||
		!may_be_needed(&dispatcher.fleet->taxis[offer->taxi], &request, later) ||
		!td_choose_taxi(&dispatcher, job, tick->now, &chosen) || chosen.taxi == offer->taxi ||
		chosen.arrive_at > request.pickup_after)
		return true;
	request.is_pinned = true;
	request.pinned_taxi = chosen.taxi;
	return td_can_wait(&dispatcher, &request, tick->now, offer);
}

static bool
is_ready(const TdTick *tick, const TdJob *job)
{
	return job->status == TD_QUEUED && !td_waits_for_match(&tick->dispatcher, job) &&
		   !td_waits_for_free_taxi(&tick->dispatcher, job) &&
		   job->request.requested_at <= tick->now &&
		   job->request.pickup_after <= tick->now + TD_BOOKING_HORIZON;
}

/* For a shared job among the tick's, which must be all the open ones. A booking may stay queued. */
void
td_receive_shared(TdTick *tick, TdJob *job)
{
	TdOffer offer;

	if (!is_ready(tick, job))
		return;
	tick->dispatcher.env->stop_if_asked();
	if (job->request.is_pinned && !td_choose_taxi(&tick->dispatcher, job, tick->now, &offer))
		(void) lift_pin(tick, &tick->dispatcher, job);
	if (!td_can_wait(&tick->dispatcher, &job->request, tick->now, &offer))
		td_serve_shared(tick, job);
	else if (job->request.pickup_after - tick->now <= JOIN_AHEAD)
		td_join_if_on_the_way(tick, job);
}

/* Before any taxi is pencilled in, since they need the tours as they are. */
static void
serve_shared(TdTick *tick)
{
	bool is_changed = false;

	for (int i = 0; i < tick->jobs.count && tick->jobs.items[i]->taxi == TD_NO_TAXI; i++)
	{
		TdJob *job = tick->jobs.items[i];

		if (!job->request.is_shared || job->status != TD_QUEUED)
			continue;
		td_receive_shared(tick, job);
		is_changed |= job->status != TD_QUEUED;
	}
	if (is_changed)
		td_sort_by_taxi(&tick->jobs);
}

/* These go first, and the jobs that they displace are then served with the rest. */
static void
make_room(TdTick *tick)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	bool is_changed = false;

	for (int i = 0; i < tick->jobs.count; i++)
	{
		TdJob *job = tick->jobs.items[i];
		TdOffer offer;

		if (!td_may_displace(dispatcher, job) || !is_ready(tick, job) ||
			td_can_wait(dispatcher, &job->request, tick->now, &offer))
			continue;
		if (!job->request.is_pinned)
			is_changed |= td_overtake(tick, job);
		else if (td_claim_job(tick, job))
		{
			is_changed |= td_clear_for_pinned(tick, job);
			serve_now(tick, &(TdDiary){0}, job, NULL);
			is_changed |= job->status != TD_QUEUED;
		}
	}
	if (is_changed)
		td_sort_by_taxi(&tick->jobs);
}

/*
 * Assigns the queued jobs that cannot wait for the next tick. Those that can are pencilled in, so
 * that two bookings never count on the same taxi for the same time.
 */
void
td_serve_queued(TdTick *tick)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	TdDiary diary = {0};

	td_believe(dispatcher->model, dispatcher->fleet, tick->now, NULL);
	td_expire_queued(tick);
	td_sort_by_taxi(&tick->jobs);
	make_room(tick);
	serve_shared(tick);
	for (int i = 0; i < tick->jobs.count; i++)
	{
		TdJob *job = tick->jobs.items[i];
		TdJobs later = {&tick->jobs.items[i + 1], tick->jobs.count - i - 1};
		TdOffer offer;

		dispatcher->env->stop_if_asked();
		if (!is_ready(tick, job) || td_pencil_in_with_others(tick, &diary, job))
			continue;
		if (can_wait_for_own_taxi(tick, job, &later, &offer))
			td_pencil_in(tick, &diary, job, &offer);
		else
			serve_now(tick, &diary, job, &later);
	}
	td_rub_out(dispatcher, &diary);
	td_believe(dispatcher->model, dispatcher->fleet, tick->now, NULL);
}
