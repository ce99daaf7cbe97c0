#include "engine/base/random.h"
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

/* Strides to a drive's median time, which put its mean out by about a thousandth; and in all. */
#define STRIDES 16.0
#define MOST_STRIDES 160

static inline bool
has_ping_since(const TdTrack *track, TdTime at)
{
	return td_has_pinged(track) && track->ping.at >= at;
}

/* As td_spread_mean_beyond, but straight over each stride, so that most steps need no new value. */
static double
mean_beyond(TdMemo *memo, double lasted)
{
	if (lasted == 0 || lasted >= MOST_STRIDES / STRIDES)
		return td_spread_mean_beyond(memo->spread, lasted);

	int stride = (int) (lasted * STRIDES);

	if (stride != memo->stride)
	{
		memo->means[0] = stride > 0 && stride == memo->stride + 1
							 ? memo->means[1]
							 : (float) td_spread_mean_beyond(memo->spread, stride / STRIDES);
		memo->means[1] = (float) td_spread_mean_beyond(memo->spread, (stride + 1) / STRIDES);
		memo->stride = stride;
	}
	return memo->means[0] + (lasted * STRIDES - stride) * (memo->means[1] - memo->means[0]);
}

/* For the memo's drive, which began at `since`, and had not ended at `now`. */
static TdTime
expected_end(TdMemo *memo, TdTime since, TdTime now)
{
	TdTime median_end = memo->median_end;
	bool is_certain = memo->spread.low == 1 && memo->spread.high == 1;

	if (median_end == TD_NEVER || (is_certain && now <= median_end))
		return median_end;

	double median = (double) TD_MAX(median_end - since, TD_SECOND);
	double lasted = (double) TD_MAX(now - since, 0) / median;
	double mean =
		is_certain ? td_spread_mean_beyond(usual_spread, lasted) : mean_beyond(memo, lasted);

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

static inline uint64_t
with_place(uint64_t key, const TdPlace *place)
{
	uint64_t lon;
	uint64_t lat;

	key = td_mix(key + (uint64_t) place->zone);
	if (!td_has_point(place))
		return key;
	memcpy(&lon, &place->lon, sizeof(lon));
	memcpy(&lat, &place->lat, sizeof(lat));
	return td_mix(td_mix(key ^ lon) + lat + 1);
}

static inline uint64_t
with_time(uint64_t key, TdTime at)
{
	return td_mix(key + (uint64_t) at);
}

/* Never 0, which stands for none. */
static inline uint64_t
key_of_way(const TdModel *model, uint64_t key, const TdPlace *from, const TdPlace *to)
{
	return with_place(with_place(key + model->travel.traffic_changes * TD_RANDOM_STEP, from), to) |
		   1;
}

static void
remember_end(const TdModel *model, TdMemo *memo, uint64_t key, const TdDrive *drive, double factor,
			 TdTime since)
{
	TdTime median_end = td_drive_arrival(model, drive, factor, since);

	memo->drive_key = key;
	memo->median_end = median_end;
	memo->spread = drive->spread;
	memo->stride = -1;
}

/* For a drive that began at `since`, and is not over. `track` may be NULL. */
TdTime
td_expected_arrival(const TdModel *model, const TdTrack *track, const TdPlace *from, TdTime since,
					const TdPlace *to, bool is_paid, TdTime now)
{
	TdMemo *memo = track != NULL && track->memo != NULL ? track->memo : &(TdMemo){0};
	uint64_t whole_key = key_of_way(model, with_time(is_paid, 2 * since), from, to);

	if (has_ping_since(track, since))
	{
		const TdPing *ping = &track->ping;
		TdTime seen_at = TD_MIN(ping->at, now + TD_BELIEF_STEP);
		uint64_t key =
			with_time(with_time(with_place(whole_key, &ping->place), ping->at), seen_at) | 1;

		if (memo->drive_key != key)
		{
			TdDrive rest = td_drive(model, &ping->place, to, false);

			if (rest.route.profile != TD_NO_ROUTE)
				remember_end(model, memo, key, &rest, factor_for_rest(model, from, since, ping, to),
							 seen_at);
		}
		if (memo->drive_key == key)
			return expected_end(memo, seen_at, now);
	}
	if (memo->drive_key != whole_key)
	{
		TdDrive whole = td_drive(model, from, to, is_paid);

		remember_end(model, memo, whole_key, &whole, 1, since);
	}
	return expected_end(memo, since, now);
}

/* As td_ride_end, which between points is dear to work out at every step. */
static TdTime
ride_end(const TdModel *model, const TdTrack *track, const TdRequest *request, TdTime pickup_at)
{
	if (track == NULL || track->memo == NULL || request->via_count > 0 ||
		!td_either_has_point(&request->origin, &request->destination))
		return td_ride_end(model, request, pickup_at);

	TdMemo *memo = track->memo;
	uint64_t key = key_of_way(model, 0, &request->origin, &request->destination);

	if (memo->ride_key != key)
		memo->ride = td_drive(model, &request->origin, &request->destination, true);
	memo->ride_key = key;
	return td_drive_arrival(model, &memo->ride, memo->ride.mean,
							pickup_at + model->rules.boarding) +
		   model->rules.alighting;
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

/* For a job that is under way. `track` may be NULL. */
TdJobTimes
td_expected_times(const TdModel *model, const TdTrack *track, const TdJob *job, TdTime now)
{
	const TdRequest *request = &job->request;
	const TdJobTimes planned = {job->pickup_at, job->dropoff_at};
	TdJobTimes expected = planned;

	/* A call's time may lie before what has been reported. */
	now = td_round_down(TD_MAX(now, job->status == TD_PICKED_UP ? job->pickup_at : job->depart_at),
						TD_BELIEF_STEP);
	if (job->status == TD_PICKED_UP && request->via_count > 0)
		expected.dropoff_at = end_with_stops(model, job, now);
	else if (job->has_arrived && job->status == TD_ASSIGNED)
	{
		expected.pickup_at = TD_MAX(job->pickup_at, now);
		expected.dropoff_at = ride_end(model, track, request, expected.pickup_at);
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
		expected.dropoff_at = ride_end(model, track, request, expected.pickup_at);
	}

	TdTime next_at = job->status == TD_PICKED_UP ? job->dropoff_at : job->pickup_at;
	TdTime change = expected.dropoff_at - job->dropoff_at;

	if (expected.dropoff_at > TD_LAST_INSTANT)
		return (TdJobTimes){job->pickup_at, TD_MAX(job->dropoff_at, now)};
	if ((td_has_pinged(track) || model->drive_curve.has_spread) &&
		next_at >= now + TD_BELIEF_STEP && TD_MAX(change, -change) < TD_LEAST_NEWS)
		return planned;
	return expected;
}

/* The job with those times. */
TdJob
td_expected_job(const TdModel *model, const TdTrack *track, const TdJob *job, TdTime now)
{
	TdJobTimes times = td_expected_times(model, track, job, now);
	TdJob expected = *job;

	expected.pickup_at = times.pickup_at;
	expected.dropoff_at = times.dropoff_at;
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
