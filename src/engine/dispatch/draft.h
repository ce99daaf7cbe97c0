/* A taxi's tour as the dispatcher may change it now, with the limits that a change must keep. */
#ifndef TD_DRAFT_H
#define TD_DRAFT_H

#include "engine/dispatch/tick_state.h"
#include "engine/fleet/tour.h"

/* Of a longer plan only the last so many stops can change, which bounds the work for a rider. */
#define TD_MOST_OPEN_STOPS 100

/* A stop that is past its limit already may stay so, but must not get worse. */
typedef struct TdLimit
{
	TdTime latest;

	/* Of a drop-off. */
	int pickup; /* its position, or -1 if the rider is aboard */
	TdTime pickup_at;
	TdTime longest_ride; /* from that pickup */
	TdTime excess;		 /* by which the ride is longer already */
} TdLimit;

/* All zeroes is an empty one. */
typedef struct TdDraft
{
	TdTour tour;
	TD_LIST(TdLimit) limits; /* for each stop */
	int fixed;				 /* so many stops stay as they are */
	TdCursor start;			 /* after them; td_draft_start gives it its places */
	TdPlace start_place;
	TdPlace halt_from;
	TdPlace end_place; /* where and when the taxi is free */
	TdTime end_at;

	/* A taxi that is known by its pings can turn off on its way to the last fixed halt. */
	bool can_turn;
	int turn_before;
	TdPlace turn_place;

	bool follows_others; /* it starts where the taxi is believed to be free, after jobs that it
							lacks */
	TdJob *overtaken;	 /* whose stop a new one has been put right before; or NULL */
} TdDraft;

/* Where a job's stops go: before the draft's stops at these positions. */
typedef struct TdInsertion
{
	int taxi;	/* TD_NO_TAXI while there is none */
	int pickup; /* its stops on the way follow at once */
	int dropoff;
	TdTime cost;
	TdTime ready_at; /* of the taxi, which breaks ties */
	TdTime added;	 /* to the taxi's work */
} TdInsertion;

extern void td_draft_load(TdDraft *draft, const TdDispatcher *dispatcher, TdJob *const *jobs,
						  int count);
extern bool td_draft_open(TdDraft *draft, const TdTrack *track, TdTime now);
extern void td_draft_begin(TdDraft *draft, const TdDispatcher *dispatcher, int taxi,
						   const TdPlace *pickup, TdTime now);
extern void td_draft_copy(TdDraft *copy, const TdDraft *draft);
extern TdCursor td_draft_start(const TdDraft *draft);
extern TdCursor td_draft_turn(const TdDraft *draft);
extern TdTime td_latest_pickup_of(const TdRules *rules, const TdJob *job);
extern TdTime td_longest_ride_from(const TdModel *model, const TdRequest *request,
								   TdTime pickup_at);
extern bool td_draft_remove(TdDraft *draft, const TdJob *job);
extern void td_draft_insert(TdDraft *draft, TdJob *job, const TdInsertion *insertion);
extern bool td_draft_harms_bookings(const TdDraft *draft, const TdTick *tick, TdJob *job);
extern void td_draft_commit(TdDraft *draft, TdTick *tick);
extern void td_draft_free(TdDraft *draft);

#endif
