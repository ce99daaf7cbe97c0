#include "engine/fit/records.h"

#include <math.h>
#include <string.h>

/* A shorter trip is a meter switched on and off, and a longer one a meter left running. */
#define SHORTEST_TRIP TD_MINUTE
#define LONGEST_TRIP (6 * TD_HOUR)

/* A recorded distance that needs a higher speed is a fault of the meter. */
#define TOP_SPEED_KMH 200

/* So that a ride that ends where it began has a line. */
#define LEAST_LINE_KM 0.001

static int
number_of(TdRecords *records, TdZone zone)
{
	int low = 0;

	for (int high = records->seen.count; low < high;)
	{
		int middle = (low + high) / 2;

		if (records->seen.items[middle].zone.id == zone.id)
			return records->seen.items[middle].number;
		if (records->seen.items[middle].zone.id < zone.id)
			low = middle + 1;
		else
			high = middle;
	}

	int count = records->seen.count;

	if (count == TD_MAX_FIT_ZONES)
		td_fail(records->env, TD_FAULT_LIMIT,
				"Use coarser zones, or a scenario for each part of the city.",
				"cannot fit more than %d zones", TD_MAX_FIT_ZONES);
	(void) TD_APPEND(records->env, records->seen);
	memmove(&records->seen.items[low + 1], &records->seen.items[low],
			(size_t) (count - low) * sizeof(TdSeenZone));
	records->seen.items[low] = (TdSeenZone){zone, count};
	return count;
}

/* Zones with a centre, before any trip. */
void
td_records_add_zone(TdRecords *records, TdZone zone)
{
	(void) number_of(records, zone);
}

/* Whether the local clock shows this time twice. Records seldom say which of the two is meant. */
bool
td_is_repeated_time(TdClock *clock, TdTime at)
{
	TdClockSpan span = td_clock_span(clock, at);

	return (at - span.from < 3 * TD_HOUR &&
			at - span.from < td_clock_span(clock, span.from - 1).offset - span.offset) ||
		   (span.until - at <= 3 * TD_HOUR &&
			span.until - at <= span.offset - td_clock_span(clock, span.until).offset);
}

static TdFlaw
flaw_of_times(TdClock *clock, TdTime start, TdTime end)
{
	if (start < TD_FIRST_INSTANT || start > TD_LAST_INSTANT || end < TD_FIRST_INSTANT ||
		end > TD_LAST_INSTANT)
		return TD_FLAW_STRAY_DATE;
	return td_is_repeated_time(clock, start) || td_is_repeated_time(clock, end)
			   ? TD_FLAW_CLOCK_CHANGE
			   : TD_FLAW_COUNT;
}

static TdFlaw
flaw_of(TdClock *clock, TdTime pickup_at, TdTime dropoff_at)
{
	TdFlaw flaw = flaw_of_times(clock, pickup_at, dropoff_at);

	if (flaw != TD_FLAW_COUNT)
		return flaw;
	if (dropoff_at - pickup_at < SHORTEST_TRIP)
		return TD_FLAW_TOO_SHORT;
	return dropoff_at - pickup_at > LONGEST_TRIP ? TD_FLAW_TOO_LONG : TD_FLAW_COUNT;
}

static void
keep_points(TdRecord *record, const TdPlace *from, const TdPlace *to)
{
	float points[] = {(float) from->lon, (float) from->lat, (float) to->lon, (float) to->lat};

	record->line_km = (float) fmax(td_straight_km(from, to), LEAST_LINE_KM);
	memcpy(record->points, points, sizeof(points));
}

static int16_t
number_of_id(TdRecords *records, int64_t id)
{
	return (int16_t) number_of(records, (TdZone){id, {NAN, NAN, NAN}});
}

/* With its start and its zones. */
static TdRecord *
new_record(TdRecords *records, const TdRecordedTrip *trip)
{
	if (records->trips.count == TD_MAX_RECORDS)
		td_fail(records->env, TD_FAULT_LIMIT, "Fit the latest months only.",
				"cannot fit more than %d trips", TD_MAX_RECORDS);

	TdTime local = trip->pickup_at + td_clock_span(records->clock, trip->pickup_at).offset;
	TdTime midnight = td_round_down(local, TD_DAY);
	TdRecord *record = TD_APPEND(records->env, records->trips);

	*record = (TdRecord){.day = (int32_t) (midnight / TD_DAY),
						 .minute = (uint16_t) ((local - midnight) / TD_MINUTE)};
	record->origin = number_of_id(records, trip->origin);
	record->destination = number_of_id(records, trip->destination);
	return record;
}

/* A distance that is NaN or absurd is unknown, which is no reason to lose the trip. */
void
td_records_add(TdRecords *records, const TdRecordedTrip *trip)
{
	TdFlaw flaw = flaw_of(records->clock, trip->pickup_at, trip->dropoff_at);

	if (flaw != TD_FLAW_COUNT)
	{
		records->set_aside[flaw]++;
		return;
	}

	TdRecord *record = new_record(records, trip);
	double hours = (double) (trip->dropoff_at - trip->pickup_at) / TD_HOUR;
	double most_km = TD_MIN(UINT16_MAX / 100.0, TOP_SPEED_KMH * hours);

	record->seconds = (float) (hours * 3600);
	if (trip->distance_km > 0 && trip->distance_km < most_km)
		record->decametres = (uint16_t) lround(trip->distance_km * 100);
	if (td_has_point(&trip->from) && td_has_point(&trip->to) &&
		td_straight_km(&trip->from, &trip->to) < most_km)
		keep_points(record, &trip->from, &trip->to);
}

/* The zones of a call that is set aside are kept too, as a replay of it needs them. */
void
td_records_add_call(TdRecords *records, const TdRecordedTrip *call)
{
	TdFlaw flaw = flaw_of_times(records->clock, call->pickup_at, call->pickup_at);

	if (flaw != TD_FLAW_COUNT)
	{
		records->set_aside[flaw]++;
		(void) number_of_id(records, call->origin);
		(void) number_of_id(records, call->destination);
		return;
	}

	TdRecord *record = new_record(records, call);

	if (td_has_point(&call->from) && td_has_point(&call->to))
		keep_points(record, &call->from, &call->to);
}

static int
compare_records(const void *left, const void *right)
{
	const TdRecord *a = left;
	const TdRecord *b = right;

	if (!td_same_pair(a, b))
		return a->origin != b->origin ? a->origin - b->origin : a->destination - b->destination;
	if (a->day != b->day || a->minute != b->minute)
		return a->day != b->day ? a->day - b->day : a->minute - b->minute;
	for (int i = 0; i < 4; i++)
	{
		if (a->points[i] != b->points[i])
			return TD_COMPARE(a->points[i], b->points[i]);
	}
	if (a->line_km != b->line_km)
		return TD_COMPARE(a->line_km, b->line_km);
	return a->seconds != b->seconds ? TD_COMPARE(a->seconds, b->seconds)
									: a->decametres - b->decametres;
}

/* Numbers the zones by id and sorts the trips, so that the order of the rows leaves no trace. */
void
td_records_finish(TdRecords *records)
{
	int16_t *renumbered = TD_NEW(records->env, int16_t, records->seen.count);

	for (int zone = 0; zone < records->seen.count; zone++)
	{
		td_zones_add(records->env, &records->zones, records->seen.items[zone].zone);
		renumbered[records->seen.items[zone].number] = (int16_t) zone;
	}
	td_zones_finish(records->env, &records->zones);
	for (int i = 0; i < records->trips.count; i++)
	{
		TdRecord *trip = &records->trips.items[i];

		trip->origin = renumbered[trip->origin];
		trip->destination = renumbered[trip->destination];
	}
	td_sort_long(records->env, records->trips.items, records->trips.count, sizeof(TdRecord),
				 compare_records);
}
