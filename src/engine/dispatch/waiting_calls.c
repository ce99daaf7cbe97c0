#include "engine/base/heap.h"
#include "engine/dispatch/waiting_calls.h"
#include "engine/policy/nearest_idle.h"

/* Minutes of straight line for each minute of head start: more than any city is wide. */
#define PRIORITY_MINUTES 1000.0

/* The nearest call that the taxi can take, or NULL. The earliest wins a tie. */
static TdJob *
nearest_call(const TdTick *tick, const TdJobs *calls, int number, double *least)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	const TdTaxi *taxi = &dispatcher->fleet->taxis[number];
	TdJob *nearest = NULL;
	TdTime first_plain_at = TD_NEVER;

	dispatcher->env->stop_if_asked();
	*least = INFINITY;
	for (int i = calls->count - 1; i >= 0; i--)
		first_plain_at = calls->items[i]->request.priority == 0
							 ? calls->items[i]->request.requested_at
							 : first_plain_at;
	for (int i = 0; i < calls->count; i++)
	{
		TdJob *job = calls->items[i];
		double minutes =
			td_crow_minutes(dispatcher->model, &taxi->place, &job->request.origin, tick->now);
		TdSearch search = td_search_for(dispatcher, job, tick->now);
		TdOffer offer;

		/* Priority beats any distance, for as long as it puts a call ahead of all plain ones. */
		if (job->request.priority > 0 && td_turn_at(&job->request) < first_plain_at)
			minutes -= PRIORITY_MINUTES * td_head_start(&job->request) / TD_MINUTE;
		if (minutes < *least && td_make_offer(&search, taxi, &offer) == TD_NO_REASON &&
			offer.depart_at == tick->now)
		{
			*least = minutes;
			nearest = job;
		}
	}
	return nearest;
}

static void
remove_call(TdJobs *calls, const TdJob *job)
{
	int kept = 0;

	for (int i = 0; i < calls->count; i++)
	{
		if (calls->items[i] != job)
			calls->items[kept++] = calls->items[i];
	}
	calls->count = kept;
}

/* When several taxis are free, the closest pair goes first. A key only grows as calls are taken. */
static void
pair_off(TdTick *tick, TdJobs *calls)
{
	const TdEnv *env = tick->dispatcher.env;
	const TdFleet *fleet = tick->dispatcher.fleet;
	TdHeap free = {0};

	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		if (!fleet->taxis[taxi].passed_over && td_is_idle(fleet, taxi, tick->now))
			td_heap_push(env, &free, INT64_MIN, taxi);
	}
	while (free.count > 0 && calls->count > 0)
	{
		TdHeapEntry entry = td_heap_pop(&free);
		double minutes;
		TdJob *job = nearest_call(tick, calls, entry.item, &minutes);
		int64_t key = job != NULL ? (int64_t) (minutes * TD_MINUTE) : entry.key;

		if (key == entry.key && job != NULL && td_claim_taxi(tick, entry.item))
		{
			remove_call(calls, job);
			if (td_claim_job(tick, job))
				td_give(tick, job, entry.item);
			else
				td_heap_push(env, &free, key, entry.item);
		}
		else if (key != entry.key)
			td_heap_push(env, &free, key, entry.item);
	}
	td_free(env, free.items);
}

/* The fleet must be as believed at the tick's time. */
void
td_serve_waiting_calls(TdTick *tick)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	TdJobs calls = {0};

	td_expire_queued(tick);
	td_sort_by_taxi(&tick->jobs);
	for (int i = 0; i < tick->jobs.count; i++)
	{
		TdJob *job = tick->jobs.items[i];

		if (job->status != TD_QUEUED || !td_waits_for_free_taxi(dispatcher, job) ||
			job->request.requested_at > tick->now)
			continue;
		if (td_can_ride(dispatcher->model, &job->request))
			*TD_APPEND(dispatcher->env, calls) = job;
		else
			td_give_up(tick, job);
	}
	if (calls.count > 0)
		pair_off(tick, &calls);
	for (int i = 0; i < calls.count; i++)
	{
		TdSearch search = td_search_for(dispatcher, calls.items[i], tick->now);
		TdOffer later;

		dispatcher->env->stop_if_asked();
		if (dispatcher->model->rules.max_wait == TD_NEVER || !td_nearest_offer(&search, &later))
			td_give_up(tick, calls.items[i]);
	}
	td_free(dispatcher->env, calls.items);
}
