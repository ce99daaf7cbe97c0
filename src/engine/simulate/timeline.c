#include "engine/simulate/timeline.h"

TdTimeline
td_timeline_begin(const TdFleet *fleet, TdTime start_at, void (*take)(void *, const TdSpell *),
				  void *host)
{
	TdTimeline timeline = {
		fleet, TD_NEW(fleet->env, TdTaxi, fleet->count), start_at, start_at, take, host};

	for (int taxi = 0; taxi < fleet->count; taxi++)
		timeline.at_start[taxi] = fleet->taxis[taxi];
	return timeline;
}

static inline void
add(TdTimeline *timeline, TdSpell spell)
{
	if (spell.end_at > spell.start_at)
		timeline->take(timeline->host, &spell);
}

/* A taxi that stands is idle within its shift, and off duty outside it and in its breaks. */
static void
add_standing(TdTimeline *timeline, int number, int zone, TdTime from, TdTime until)
{
	const TdTaxi *taxi = &timeline->at_start[number];

	from = TD_MAX(from, timeline->start_at);

	TdTime opens = taxi->on_duty ? TD_MIN(TD_MAX(from, taxi->shift_start), until) : until;
	TdTime closes = TD_MAX(opens, TD_MIN(until, taxi->shift_end));

	add(timeline, (TdSpell){number, TD_STATE_OFF_DUTY, from, opens, zone, zone});
	for (const TdBreak *pause;
		 opens < closes && (pause = td_break_within(taxi, opens, closes)) != NULL;)
	{
		TdTime begins = TD_MAX(opens, pause->from);

		add(timeline, (TdSpell){number, TD_STATE_IDLE, opens, begins, zone, zone});
		opens = TD_MIN(pause->until, closes);
		add(timeline, (TdSpell){number, TD_STATE_OFF_DUTY, begins, opens, zone, zone});
	}
	add(timeline, (TdSpell){number, TD_STATE_IDLE, opens, closes, zone, zone});
	add(timeline, (TdSpell){number, TD_STATE_OFF_DUTY, closes, until, zone, zone});
}

void
td_timeline_add_job(TdTimeline *timeline, const TdJob *job)
{
	const TdRequest *request = &job->request;

	timeline->end_at =
		TD_MAX(timeline->end_at, td_is_planned(job) ? job->dropoff_at : request->requested_at);
	if (!td_is_planned(job))
		return;
	add_standing(timeline, job->taxi, job->taxi_place.zone, job->taxi_free_at, job->depart_at);
	add(timeline, (TdSpell){job->taxi, TD_STATE_TO_PICKUP, job->depart_at, job->pickup_at,
							job->taxi_place.zone, request->origin.zone, job});
	add(timeline, (TdSpell){job->taxi, TD_STATE_OCCUPIED, job->pickup_at, job->dropoff_at,
							request->origin.zone, request->destination.zone, job});
}

void
td_timeline_add_move(TdTimeline *timeline, const TdMove *move)
{
	timeline->end_at = TD_MAX(timeline->end_at, move->arrive_at);
	add_standing(timeline, move->taxi, move->origin.zone, move->taxi_free_at, move->depart_at);
	add(timeline, (TdSpell){move->taxi, TD_STATE_REPOSITIONING, move->depart_at, move->arrive_at,
							move->origin.zone, move->destination.zone});
}

/* Adds the jobs that were under way at the start, and the standing after the last. */
void
td_timeline_end(TdTimeline *timeline, TdTime at_least)
{
	TdTime end_at = TD_MAX(timeline->end_at, at_least);

	for (int number = 0; number < timeline->fleet->count; number++)
	{
		const TdTaxi *first = &timeline->at_start[number];
		const TdTaxi *last = &timeline->fleet->taxis[number];

		timeline->fleet->env->stop_if_asked();
		add(timeline, (TdSpell){number, TD_STATE_OCCUPIED, timeline->start_at,
								TD_MIN(first->free_at, end_at), TD_NO_ZONE, first->place.zone});
		add_standing(timeline, number, last->place.zone, last->free_at, end_at);
	}
}
