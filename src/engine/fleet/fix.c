#include "engine/city/point.h"
#include "engine/fleet/fix.h"

#define TOP_SPEED_KMH 250.0

/* Between tall buildings, two true fixes of one spot can be this far apart. */
#define GPS_ERROR_KM 0.5

/* So many pings that agree with each other outvote the fix that is held. */
#define PINGS_TO_OUTVOTE 3

/* A device's clock may differ from the server's by this much, and still be right. */
#define CLOCK_ERROR TD_MINUTE

/* Callers may run on a clock of their own, so only a leap this long is held against a ping. */
#define LEAP_INTO_FUTURE TD_DAY
#define LEAP_WITHIN_PAST (30 * TD_DAY)

static bool
is_jump(const TdFix *from, const TdFix *to)
{
	if (isnan(from->lon))
		return false;

	TdPlace start = td_place_at(TD_NO_ZONE, from->lon, from->lat);
	TdPlace end = {TD_NO_ZONE, start.km_a_degree_east, to->lon, to->lat};

	if (td_is_polar(start.km_a_degree_east))
		end = td_place_at(TD_NO_ZONE, to->lon, to->lat);
	return td_straight_km(&start, &end) >
		   GPS_ERROR_KM + TOP_SPEED_KMH * (double) (to->at - from->at) / TD_HOUR;
}

static bool
is_far_ahead(TdTime before, TdTime at, TdTime clock)
{
	return before != TD_ALWAYS &&
		   (at > TD_MAX(before, clock) + LEAP_INTO_FUTURE ||
			(at > before + LEAP_WITHIN_PAST && at < clock - LEAP_INTO_FUTURE));
}

static TdVerdict
judge(const TdZones *zones, const TdFix *held, const TdFix *ping, TdTime clock)
{
	if (ping->at < TD_FIRST_INSTANT || ping->at > TD_LAST_INSTANT)
		return TD_PING_BAD_TIME;

	/* The held fix is from the future, and this one is from now. */
	bool is_behind = ping->at <= held->at;
	bool is_timely = ping->at >= clock - CLOCK_ERROR && ping->at <= clock + CLOCK_ERROR;

	if (is_behind && !(is_timely && held->at > clock + 2 * CLOCK_ERROR))
		return TD_PING_LATE;

	/* A receiver that has no fix gives 0, 0. */
	if (!td_is_on_earth(ping->lon, ping->lat) || (ping->lon == 0 && ping->lat == 0))
		return TD_PING_BAD_POINT;
	if (td_zone_near(zones, ping->lon, ping->lat) == TD_NO_ZONE)
		return TD_PING_OUTSIDE_CITY;
	if (is_behind)
		return held->at > clock + LEAP_INTO_FUTURE ? TD_PING_ACCEPTED : TD_PING_BEHIND;
	if (is_far_ahead(held->at, ping->at, clock))
		return TD_PING_FAR_AHEAD;
	return is_jump(held, ping) ? TD_PING_JUMP : TD_PING_ACCEPTED;
}

/* For a ping that is sound in itself, but cannot follow the held fix. Either may be the wild one.
 */
static TdVerdict
dispute(TdPosition *position, const TdFix *ping, TdVerdict verdict, TdTime clock)
{
	const TdFix *rival = &position->rival;
	bool has_rival = position->rival_pings > 0;

	if (has_rival && ping->at <= rival->at && !is_far_ahead(ping->at, rival->at, clock))
		return TD_PING_LATE;
	if (!has_rival || ping->at <= rival->at || is_far_ahead(rival->at, ping->at, clock) ||
		is_jump(rival, ping))
		position->rival_pings = 0;
	position->rival = *ping;
	return position->rival_pings++ >= PINGS_TO_OUTVOTE - 1 ? TD_PING_ACCEPTED : verdict;
}

/* Changes the position unless the ping is late. `clock` is the time at the server. */
TdVerdict
td_take_ping(const TdZones *zones, TdPosition *position, TdFix ping, bool is_known_taxi,
			 TdTime clock)
{
	TdVerdict verdict =
		is_known_taxi ? judge(zones, &position->held, &ping, clock) : TD_PING_UNKNOWN_TAXI;

	if (verdict != TD_PING_ACCEPTED && ping.at == position->set_aside_at && ping.at != TD_ALWAYS)
		return TD_PING_LATE;
	if (verdict >= TD_PING_JUMP)
		verdict = dispute(position, &ping, verdict, clock);
	if (verdict == TD_PING_ACCEPTED)
	{
		position->held = ping;
		position->rival = TD_NO_FIX;
		position->rival_pings = 0;
	}
	else if (verdict != TD_PING_LATE)
		position->set_aside_at = ping.at;
	return verdict;
}
