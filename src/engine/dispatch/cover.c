#include "engine/dispatch/cover.h"

/* A booking this long after a taxi is free, or from another booking, is not affected by it. */
#define REACH (3 * TD_HOUR)

/* Bookings that are looked at, which bounds a call's work: those nearest in time. */
#define MOST_BOOKINGS 200

/* Taxis among which the plainest is sought for a booking. */
#define MOST_TAKERS 8

typedef struct Pencilled
{
	int taxi;
	TdPlace place;
	TdTime free_at;
} Pencilled;

typedef struct Diary
{
	TdModel *model;
	TdFleet *fleet;
	TdTime now;
	const TdJob *bookings[MOST_BOOKINGS + 1];
	int count;
} Diary;

static bool
comes_before(const TdJob *a, const TdJob *b)
{
	return a->request.pickup_after < b->request.pickup_after ||
		   (a->request.pickup_after == b->request.pickup_after && a->order < b->order);
}

/* Keeps the bookings in order. There is room for one more than the most. */
static void
add_booking(Diary *diary, const TdJob *job)
{
	int at = diary->count++;

	for (; at > 0 && comes_before(job, diary->bookings[at - 1]); at--)
		diary->bookings[at] = diary->bookings[at - 1];
	diary->bookings[at] = job;
}

static void
open_diary(Diary *diary, const TdJobs *jobs, TdTime from, TdTime until)
{
	diary->count = 0;
	for (int i = 0; jobs != NULL && i < jobs->count; i++)
	{
		const TdJob *job = jobs->items[i];
		const TdRequest *request = &job->request;

		if (job->status != TD_QUEUED || !td_is_booking(request) || request->pickup_after < from ||
			request->pickup_after > until || !td_can_ride(diary->model, request))
			continue;
		add_booking(diary, job);
		diary->count = TD_MIN(diary->count, MOST_BOOKINGS);
	}
}

static bool
is_plainer(const TdTaxi *a, const TdTaxi *b)
{
	return (a->features == NULL) != (b->features == NULL) ? a->features == NULL
														  : a->seats < b->seats;
}

/* It never asks to stop, since the fleet may be a cache that must be left as it was. */
static int
count_missed(const Diary *diary)
{
	TdFleet *fleet = diary->fleet;
	Pencilled pencilled[MOST_BOOKINGS + 1];
	TdOffer takers[MOST_TAKERS];
	int kept = 0;

	for (int i = 0; i < diary->count; i++)
	{
		const TdRequest *request = &diary->bookings[i]->request;
		TdSearch search = {diary->model, fleet, request, diary->now, request->pickup_after};
		TdOffers offers = {takers, 0, MOST_TAKERS};
		const TdOffer *best = takers;

		td_first_offers(fleet->env, &search, TD_NEVER, MOST_TAKERS, &offers);
		if (offers.count == 0)
			continue;
		for (int k = 1; k < offers.count; k++)
			best = is_plainer(&fleet->taxis[takers[k].taxi], &fleet->taxis[best->taxi]) ? &takers[k]
																						: best;
		pencilled[kept++] = (Pencilled){best->taxi, fleet->taxis[best->taxi].place,
										fleet->taxis[best->taxi].free_at};
		td_fleet_move(fleet, best->taxi, request->destination,
					  td_dropoff_at(diary->model, request, best->arrive_at));
	}
	for (int i = kept - 1; i >= 0; i--)
		td_fleet_move(fleet, pencilled[i].taxi, pencilled[i].place, pencilled[i].free_at);
	return diary->count - kept;
}

/* Whether more of `others`, which may be NULL, would be late if this taxi were free only there and
 * then. */
bool
td_harms_bookings(TdModel *model, TdFleet *fleet, const TdJobs *others, int taxi, TdPlace place,
				  TdTime free_at, TdTime now)
{
	if (others == NULL || others->count == 0)
		return false;

	Diary diary = {model, fleet, now};
	TdTaxi before = fleet->taxis[taxi];

	open_diary(&diary, others, now, free_at + REACH);
	if (diary.count == 0)
		return false;
	td_fleet_move(fleet, taxi, place, free_at);

	int missed = count_missed(&diary);

	td_fleet_move(fleet, taxi, before.place, before.free_at);
	return missed > 0 && missed > count_missed(&diary);
}

/* Whether a new booking can be on time without making another late. It must have a route. */
bool
td_can_keep_booking(TdModel *model, TdFleet *fleet, const TdJobs *others, const TdJob *booking,
					TdTime now)
{
	Diary diary = {model, fleet, now};
	TdTime at = booking->request.pickup_after;

	open_diary(&diary, others, TD_MAX(now, at - REACH),
			   td_ride_end(model, &booking->request, at) + REACH);

	int missed = count_missed(&diary);

	add_booking(&diary, booking);
	return count_missed(&diary) <= missed;
}
