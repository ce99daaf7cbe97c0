#include "engine/simulate/tally.h"

#include "engine/city/road_km.h"

static void
add_to(const TdEnv *env, TdRunTotals *totals, int number, double sum, double count)
{
	while (totals->count <= number)
		*TD_APPEND(env, *totals) = (TdRunTotal){0};
	totals->items[number].sum += sum;
	totals->items[number].count += count;
}

static double
direct_km(const TdModel *model, const TdRequest *request)
{
	const TdPlace *from = &request->origin;
	double km = 0;

	for (int i = 0; i < request->via_count; from = &request->via[i++].place)
		km += td_road_km(model, from, &request->via[i].place, true);
	return km + td_road_km(model, from, &request->destination, true);
}

/* What a rider without company loses is down to the traffic. */
static void
tally_sharer(TdTally *tally, const TdJob *job)
{
	tally->sharers++;
	tally->direct_km += direct_km(tally->model, &job->request);
	if (!job->has_shared)
		return;
	tally->pooled++;
	tally->detour_time +=
		(double) (job->dropoff_at - td_ride_end(tally->model, &job->request, job->pickup_at));
}

void
td_tally_job(TdTally *tally, const TdJob *job)
{
	*TD_APPEND(tally->env, tally->waits) = td_is_planned(job) ? td_job_wait(job) : TD_NOT_SERVED;
	if (td_is_planned(job))
	{
		tally->served++;
		tally->waited += (double) td_job_wait(job);
		add_to(tally->env, &tally->zones, job->request.origin.zone, (double) td_job_wait(job), 1);
		if (job->request.is_shared)
			tally_sharer(tally, job);
	}
	else if (job->status != TD_CANCELLED)
		tally->rejected++;
	else if (job->reason == TD_REASON_NO_SHOW)
		tally->no_shows++;
	else
		tally->abandoned++;
}

void
td_tally_leg(TdTally *tally, const TdLeg *leg)
{
	TdState state = td_spell_state(leg);
	double time = (double) (leg->end_at - leg->start_at);

	if (time <= 0 || state == TD_STATE_OFF_DUTY)
		return;
	tally->time_in[state] += time;
	add_to(tally->env, &tally->taxis, leg->taxi, state == TD_STATE_OCCUPIED ? time : 0, time);
	if (td_is_from_before(leg))
		return;

	double km = td_leg_km(tally->model, leg);

	if (leg->aboard_count == 0)
	{
		tally->empty_km += km;
		return;
	}
	tally->loaded_km += km;
	tally->loaded_time += time;
	tally->rider_time += time * (double) td_leg_riders(leg);
	tally->party_time += time * leg->aboard_count;
	tally->party_km += km * leg->aboard_count;
	for (int i = 0; i < leg->aboard_count; i++)
	{
		const TdRequest *request = &leg->aboard[i]->request;

		if (!request->is_shared || request->requested_at < tally->measured_from)
			continue;
		tally->ridden_km += km;
		tally->split_km += km / leg->aboard_count;
	}
}

/* Those that count for nothing come first. */
static int
compare_means(const void *left, const void *right)
{
	const TdRunTotal *a = left;
	const TdRunTotal *b = right;
	double first = a->count > 0 ? a->sum / a->count : -1;
	double second = b->count > 0 ? b->sum / b->count : -1;

	return first != second ? TD_COMPARE(first, second) : TD_COMPARE(a->count, b->count);
}

/* Also puts the zones and the taxis in the order of their means. */
void
td_tally_finish(TdTally *tally)
{
	int count = 0;

	tally->sorted_waits = TD_NEW(tally->env, TdTime, tally->served);
	for (int i = 0; i < tally->waits.count; i++)
	{
		if (tally->waits.items[i] != TD_NOT_SERVED)
			tally->sorted_waits[count++] = tally->waits.items[i];
	}
	td_sort_long(tally->env, tally->sorted_waits, count, sizeof(TdTime), td_compare_int64s);
	td_sort_long(tally->env, tally->zones.items, tally->zones.count, sizeof(TdRunTotal),
				 compare_means);
	td_sort_long(tally->env, tally->taxis.items, tally->taxis.count, sizeof(TdRunTotal),
				 compare_means);
}
