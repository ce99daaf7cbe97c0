/* The taxis that bookings count on, taken out of the fleet while the later bookings are looked at.
 */
#ifndef TD_DIARY_H
#define TD_DIARY_H

#include "engine/dispatch/draft.h"

/* A taxi with less than this to spare before a booking is not repositioned. */
#define TD_SPOKEN_FOR (2 * TD_HOUR)

typedef struct TdPencilled
{
	int taxi;
	TdPlace place; /* where and when the taxi was free without it */
	TdTime free_at;
	TdDraft *tour; /* of a shared booking and those that would join it; otherwise NULL */
} TdPencilled;

/* All zeroes is an empty one. */
typedef struct TdDiary
{
	TD_LIST(TdPencilled) entries;
	bool *has_taxi; /* NULL while there are no entries */
} TdDiary;

extern void td_pencil_in(TdTick *tick, TdDiary *diary, TdJob *job, const TdOffer *offer);
extern bool td_pencil_in_with_others(TdTick *tick, TdDiary *diary, TdJob *job);
extern void td_rub_out(const TdDispatcher *dispatcher, TdDiary *diary);

#endif
