#include "engine/city/point.h"
#include "engine/fleet/expect.h"

/* For a drive that is overdue in a model without spread: that of taxi rides in large cities. */
static const TdSpread usual_spread = {0.7, 1.55};

/* A drive that is overdue lasts at least this share of that longer: something has gone wrong. */
#define OVERDUE_SHARE 0.5

/* How much the pace of a whole drive so far counts, against 1 for the usual pace. */
#define PACE_TRUST 1.5

/* Factors on the usual pace. Beyond them the taxi has stood or gone round, which need not go on. */
#define LEAST_PACE 0.6
#define MOST_PACE 1.8

/* A taxi whose last ping is older than this, and than a tick, could be anywhere on its way. */
#define FRESH_PING (2 * TD_MINUTE)

static inline bool
has_ping_since(const TdTrack *track, TdTime at)
{
	return td_has_pinged(track) && track->ping.at >= at;
}

/* For a drive of `factor` times the usual that began at `since`, and had not ended at `now`. */
static TdTime
expected_end(const TdModel *model, const TdDrive *drive, double factor, TdTime since, TdTime now)
{
	TdTime median_end = td_drive_arrival(model, drive, factor, since);
	bool is_certain = drive->spread.low == 1 && drive->spread.high == 1;

	if (median_end == TD_NEVER || (is_certain && now <= median_end))
		return median_end;

	double median = (double) TD_MAX(median_end - since, TD_SECOND);
	double lasted = (double) TD_MAX(now - since, 0) / median;
	double mean = td_spread_mean_beyond(is_certain ? usual_spread : drive->spread, lasted);

	mean = TD_MAX(mean, lasted + OVERDUE_SHARE * (lasted - 1));
	return TD_MAX(since + (TdTime) TD_MIN(mean * median + 0.5, (double) TD_LAST_INSTANT),
				  now + TD_BELIEF_STEP);
}

/*
 * The rest of a drive, over a drive of its own between the same places. A short drive is slow for
 * its length, but this taxi is already rolling; and the pace so far says something of the rest.
 */
static double
factor_for_rest(const TdModel *model, const TdPlace *from, TdTime since, const TdPing *ping,
				const TdPlace *to)
{
	double whole_km = td_km_apart(model, from, to);
	double rest_km = td_km_apart(model, &ping->place, to);

	if (!(rest_km > 0 && rest_km < whole_km) || !model->drive_curve.has_spread)
		return 1;

	double done = 1 - rest_km / whole_km;
	double whole = td_drive_curve_at(&model->drive_curve, whole_km).time;
	double rest = td_drive_curve_at(&model->drive_curve, rest_km).time;
	double usual = (double) (td_empty_arrival(model, from, to, since) - since);
	double pace = (1 + PACE_TRUST * (double) (ping->at - since) / TD_MAX(usual, TD_SECOND)) /
				  (1 + PACE_TRUST * done);

	return sqrt(rest > 0 ? TD_MIN((1 - done) * whole / rest, 1) : 1) *
		   TD_MAX(LEAST_PACE, TD_MIN(MOST_PACE, pace));
}

/* For a drive that began at `since`, and is not over. */
TdTime
td_expected_arrival(const TdModel *model, const TdTrack *track, const TdPlace *from, TdTime since,
					const TdPlace *to, bool is_paid, TdTime now)
{
	if (has_ping_since(track, since))
	{
		TdDrive rest = td_drive(model, &track->ping.place, to, false);

		if (rest.route.profile != TD_NO_ROUTE)
			return expected_end(model, &rest, factor_for_rest(model, from, since, &track->ping, to),
								TD_MIN(track->ping.at, now + TD_BELIEF_STEP), now);
	}

	TdDrive whole = td_drive(model, from, to, is_paid);

	return expected_end(model, &whole, 1, since, now);
}

/* A driver who never reports has the rider once that was due and the taxi is on the ride's side. */
static bool
seems_to_have_rider(const TdModel *model, const TdPing *ping, const TdJob *job)
{
	const TdRequest *request = &job->request;
	TdTime due_at = td_pickup_at(
		request, td_empty_arrival(model, &job->taxi_place, &request->origin, job->depart_at));

	return ping->at >= due_at && !(td_km_apart(model, &ping->place, &request->destination) >
								   td_km_apart(model, &request->origin, &request->destination));
}

/* Whether there is more to go on than the plan. The taxi's earlier jobs must be over. */
bool
td_is_under_way(const TdModel *model, const TdTrack *track, const TdJob *job, TdTime now)
{
	if (job->status == TD_PICKED_UP || job->has_arrived)
		return true;
	if (job->depart_at > now || !has_ping_since(track, job->depart_at))
		return false;
	if (track->reports_pickups)
		return true;

	/* The job cannot be over if the taxi is where it could not yet have got to from its end. */
	bool may_be_over = job->dropoff_at <= now &&
					   td_empty_arrival(model, &job->request.destination, &track->ping.place,
										job->dropoff_at) <= TD_MAX(now, track->ping.at);

	return !may_be_over && (job->pickup_at > now || track->ping.at >= job->pickup_at) &&
		   !seems_to_have_rider(model, &track->ping, job);
}

/* A ping cannot tell which stops are left. An overdue ride has at least its last leg to go. */
static TdTime
end_with_stops(const TdModel *model, const TdJob *job, TdTime now)
{
	if (now <= job->dropoff_at)
		return job->dropoff_at;
	return TD_MAX(td_rest_of_ride(model, &job->request, job->request.via_count, now),
				  now + TD_BELIEF_STEP);
}

/* A job that is under way, with the times now expected. `track` may be NULL. */
TdJob
td_expected_job(const TdModel *model, const TdTrack *track, const TdJob *job, TdTime now)
{
	const TdRequest *request = &job->request;
	TdJob expected = *job;

	/* A call's time may lie before what has been reported. */
	now = td_round_down(TD_MAX(now, job->status == TD_PICKED_UP ? job->pickup_at : job->depart_at),
						TD_BELIEF_STEP);
	if (job->status == TD_PICKED_UP && request->via_count > 0)
		expected.dropoff_at = end_with_stops(model, job, now);
	else if (job->has_arrived && job->status == TD_ASSIGNED)
	{
		expected.pickup_at = TD_MAX(job->pickup_at, now);
		expected.dropoff_at = td_ride_end(model, request, expected.pickup_at);
	}
	else if (job->status == TD_PICKED_UP)
		expected.dropoff_at =
			model->rules.alighting + td_expected_arrival(model, track, &request->origin,
														 job->pickup_at + model->rules.boarding,
														 &request->destination, true,
														 now - model->rules.alighting);
	else
	{
		expected.pickup_at = td_pickup_at(
			request, td_expected_arrival(model, track, &job->taxi_place, job->depart_at,
										 &request->origin, false, now));
		expected.dropoff_at = td_ride_end(model, request, expected.pickup_at);
	}

	TdTime next_at = job->status == TD_PICKED_UP ? job->dropoff_at : job->pickup_at;
	TdTime change = expected.dropoff_at - job->dropoff_at;

	if (expected.dropoff_at > TD_LAST_INSTANT)
	{
		expected = *job;
		expected.dropoff_at = TD_MAX(job->dropoff_at, now);
	}
	else if ((td_has_pinged(track) || model->drive_curve.has_spread) &&
			 next_at >= now + TD_BELIEF_STEP && TD_MAX(change, -change) < TD_LEAST_NEWS)
		expected = *job;
	return expected;
}

bool
td_has_fresh_ping(const TdModel *model, const TdTrack *track, TdTime now)
{
	return has_ping_since(track, now - TD_MAX(FRESH_PING, model->rules.tick_interval));
}

/* Whether a taxi that has set off for a pickup is known well enough to be sent elsewhere. */
bool
td_can_turn_round(const TdModel *model, const TdTrack *track, const TdJob *job, TdTime now)
{
	return job->status == TD_ASSIGNED && !job->has_arrived &&
		   td_has_fresh_ping(model, track, now) && td_has_point(&job->taxi_place) &&
		   job->pickup_at > now &&
		   (track->ping.at < job->depart_at || td_is_under_way(model, track, job, now));
}

/* Where an empty taxi is by now, going on from its last ping or else from its start. */
TdPlace
td_place_on_way(const TdModel *model, const TdTrack *track, const TdPlace *from, TdTime since,
				const TdPlace *to, TdTime now)
{
	if (has_ping_since(track, since))
	{
		from = &track->ping.place;
		since = track->ping.at;
	}
	if (!td_has_point(to))
		to = &model->zones.items[to->zone].middle;
	if (now <= since || !td_has_point(from) || !td_has_point(to))
		return *from;

	TdTime drive = td_empty_arrival(model, from, to, since) - since;

	return td_place_between(&model->zones, from, to,
							(double) (now - since) / (double) TD_MAX(drive, 1));
}
