#include "engine/city/road_km.h"
#include "engine/simulate/legs.h"
#include "engine/simulate/roster.h"

TdLegLog
td_log_begin(const TdModel *model, const TdFleet *fleet, TdTime start_at,
			 void (*take)(void *, const TdLeg *), void *host)
{
	TdLegLog log = {model, fleet,	 TD_NEW(fleet->env, TdTaxi, fleet->count),
					false, start_at, start_at,
					take,  host};

	for (int taxi = 0; taxi < fleet->count; taxi++)
		log.at_start[taxi] = fleet->taxis[taxi];
	return log;
}

/* Every leg passes through here. The time between a taxi's drives goes to td_log_standing. */
void
td_log_leg(TdLegLog *log, const TdLeg *leg)
{
	log->end_at = TD_MAX(log->end_at, leg->end_at);
	log->take(log->host, leg);
}

static inline void
add_stand(TdLegLog *log, int taxi, TdLegState state, const TdPlace *place, TdTime from,
		  TdTime until)
{
	if (until > from)
		td_log_leg(log, &(TdLeg){taxi, state, from, until, *place, *place});
}

static inline void
stand_by_rota(TdLegLog *log, int taxi, const TdTaxi *rota, TdPlace place, TdTime from, TdTime until)
{
	TdTime opens = rota->on_duty ? TD_MIN(TD_MAX(from, rota->shift_start), until) : until;
	TdTime closes = TD_MAX(opens, TD_MIN(until, rota->shift_end));

	add_stand(log, taxi, TD_LEG_OFF_DUTY, &place, from, opens);
	for (const TdBreak *pause;
		 opens < closes && (pause = td_break_within(rota, opens, closes)) != NULL;)
	{
		TdTime begins = TD_MAX(opens, pause->from);

		add_stand(log, taxi, TD_LEG_IDLE, &place, opens, begins);
		opens = TD_MIN(pause->until, closes);
		add_stand(log, taxi, TD_LEG_OFF_DUTY, &place, begins, opens);
	}
	add_stand(log, taxi, TD_LEG_IDLE, &place, opens, closes);
	add_stand(log, taxi, TD_LEG_OFF_DUTY, &place, closes, until);
}

/* A taxi that stands is idle within its shift, and off duty outside it and in its breaks. */
void
td_log_standing(TdLegLog *log, int taxi, TdPlace place, TdTime from, TdTime until)
{
	from = TD_MAX(from, log->start_at);
	if (!log->has_roster)
		stand_by_rota(log, taxi, &log->at_start[taxi], place, from, until);
	while (log->has_roster && from < until)
	{
		TdTaxi rota = td_rostered(log->model, log->fleet, taxi, from);
		TdTime end = TD_MIN(until, rota.shift_end);

		log->fleet->env->stop_if_asked();
		stand_by_rota(log, taxi, &rota, place, from, end);
		from = end;
	}
}

/* Logs the leg that follows `leg`, and leaves it there. */
static inline void
go_on(TdLegLog *log, TdLeg *leg, TdLegState state, const TdPlace *to, TdTime until)
{
	leg->state = state;
	leg->start_at = leg->end_at;
	leg->end_at = until;
	leg->from = leg->to;
	leg->to = *to;
	td_log_leg(log, leg);
}

/* Only a taxi that is early for a booking gets there before the pickup. */
static TdTime
reached_at(const TdModel *model, const TdJob *job)
{
	if (job->pickup_at > job->request.pickup_after)
		return job->pickup_at;

	TdTime at =
		job->reached_at != TD_NEVER
			? job->reached_at
			: td_empty_arrival(model, &job->taxi_place, &job->request.origin, job->depart_at);

	return TD_MIN(at, job->pickup_at);
}

/* A job tells only when its ride ends, so the drives between its stops share any delay in
 * proportion. */
static void
add_stops_on_the_way(TdLegLog *log, TdLeg *leg, TdTime arrive_at)
{
	const TdRequest *request = &leg->job->request;
	TdTime planned_at = leg->end_at;
	TdTime drives[TD_MAX_VIA + 1];
	TdTime driving = 0;
	TdTime spare = arrive_at - leg->end_at;

	for (int i = 0; i <= request->via_count; i++)
	{
		bool is_last = i == request->via_count;
		TdTime wait = is_last ? 0 : request->via[i].wait;

		drives[i] =
			td_paid_arrival(log->model, i > 0 ? &request->via[i - 1].place : &request->origin,
							is_last ? &request->destination : &request->via[i].place, planned_at) -
			planned_at;
		planned_at += drives[i] + wait;
		driving += drives[i];
		spare -= wait;
	}

	double stretch = driving > 0 ? (double) TD_MAX(spare, 0) / (double) driving : 0;

	for (int i = 0; i < request->via_count; i++)
	{
		const TdVia *via = &request->via[i];
		TdTime there_at = leg->end_at + llround(stretch * (double) drives[i]);

		go_on(log, leg, TD_LEG_OCCUPIED, &via->place, TD_MIN(there_at, arrive_at));
		go_on(log, leg, TD_LEG_STOPPED, &via->place, TD_MIN(there_at + via->wait, arrive_at));
	}
}

/* The legs of a private job, and the standing before them. A shared one's come from the street. */
void
td_log_job(TdLegLog *log, const TdJob *job)
{
	const TdRequest *request = &job->request;
	const TdRules *rules = &log->model->rules;

	log->end_at = TD_MAX(log->end_at, request->requested_at);
	if (!td_is_planned(job) || request->is_shared)
		return;

	TdTime leave_at = TD_MIN(job->pickup_at + rules->boarding, job->dropoff_at);
	TdTime arrive_at = TD_MAX(leave_at, job->dropoff_at - rules->alighting);
	TdTime there_at = reached_at(log->model, job);
	TdLeg leg = {job->taxi, .end_at = job->depart_at, .to = job->taxi_place, .job = job,
				 .aboard = &job};

	td_log_standing(log, job->taxi, job->taxi_place, job->taxi_free_at, job->depart_at);
	leg.is_continued = there_at < job->pickup_at;
	go_on(log, &leg, TD_LEG_TO_PICKUP, &request->origin, there_at);
	leg.is_continued = false;
	if (there_at < job->pickup_at)
		go_on(log, &leg, TD_LEG_WAITING, &request->origin, job->pickup_at);

	leg.aboard_count = 1;
	leg.is_continued = true;
	if (leave_at > job->pickup_at)
		go_on(log, &leg, TD_LEG_BOARDING, &request->origin, leave_at);
	if (request->via_count > 0)
		add_stops_on_the_way(log, &leg, arrive_at);
	leg.is_continued = arrive_at < job->dropoff_at;
	go_on(log, &leg, TD_LEG_OCCUPIED, &request->destination, arrive_at);
	leg.is_continued = false;
	if (arrive_at < job->dropoff_at)
		go_on(log, &leg, TD_LEG_ALIGHTING, &request->destination, job->dropoff_at);
}

/* A leg of a shared ride, and the standing since `free_at`. */
void
td_log_shared(TdLegLog *log, const TdLeg *leg, TdTime free_at)
{
	td_log_standing(log, leg->taxi, leg->from, free_at, leg->start_at);
	td_log_leg(log, leg);
}

void
td_log_move(TdLegLog *log, const TdMove *move, TdTime free_at)
{
	td_log_standing(log, move->taxi, move->origin, move->taxi_free_at, move->depart_at);
	td_log_leg(log, &(TdLeg){move->taxi, TD_LEG_REPOSITIONING, move->depart_at, move->arrive_at,
							 move->origin, move->destination});
	add_stand(log, move->taxi, TD_LEG_WAITING, &move->destination, move->arrive_at, free_at);
}

/* Adds the jobs that were under way at the start, and the standing after the last. */
void
td_log_end(TdLegLog *log, TdTime at_least)
{
	TdTime end_at = TD_MAX(log->end_at, at_least);

	for (int taxi = 0; taxi < log->fleet->count; taxi++)
	{
		const TdTaxi *first = &log->at_start[taxi];
		const TdTaxi *last = &log->fleet->taxis[taxi];

		log->fleet->env->stop_if_asked();
		if (first->free_at > log->start_at)
			td_log_leg(log, &(TdLeg){taxi, TD_LEG_OCCUPIED, log->start_at,
									 TD_MIN(first->free_at, end_at), td_place_in(TD_NO_ZONE),
									 first->place});
		td_log_standing(log, taxi, last->place, last->free_at, end_at);
	}
}

/* It keeps the places of the whole. If the leg has no such part, it does not end after it starts.
 */
TdLeg
td_part_of_leg(const TdLeg *leg, TdTime from, TdTime until)
{
	TdLeg part = *leg;

	part.start_at = TD_MAX(leg->start_at, from);
	part.end_at = TD_MIN(leg->end_at, until);
	part.cut_off += (part.start_at - leg->start_at) + (leg->end_at - part.end_at);
	return part;
}

int64_t
td_leg_riders(const TdLeg *leg)
{
	int64_t riders = 0;

	for (int i = 0; i < leg->aboard_count; i++)
		riders += leg->aboard[i]->request.seats;
	return riders;
}

/* By road; NaN if it cannot be known. */
double
td_leg_km(const TdModel *model, const TdLeg *leg)
{
	if (!td_is_drive(leg))
		return 0;
	if (leg->from.zone == TD_NO_ZONE || leg->to.zone == TD_NO_ZONE)
		return NAN;

	double km = td_road_km(model, &leg->from, &leg->to, leg->state == TD_LEG_OCCUPIED);
	double kept = (double) (leg->end_at - leg->start_at);

	return leg->cut_off > 0 ? km * kept / (kept + (double) leg->cut_off) : km;
}
