/* A short wait for a taxi that another transaction holds, when doing without it would cost much. */
#ifndef TD_PG_HELD_TAXIS_H
#define TD_PG_HELD_TAXIS_H

#include "datatype/timestamp.h"

#include "engine/fleet/job.h"
#include "pg/support/row_lock.h"

#define TD_MOST_HELD_TAXIS 8

/* The best of those that one decision has passed over. All zeroes is none. */
typedef struct TdHeldTaxis
{
	int count;
	struct
	{
		ItemPointerData row;
		TdTime pickup_at;
	} items[TD_MOST_HELD_TAXIS];
} TdHeldTaxis;

extern void td_note_held_taxi(TdHeldTaxis *held, ItemPointerData row, TdTime pickup_at);
extern bool td_wait_for_held_taxi(const TdHeldTaxis *held, TdTime next_best_pickup_at,
								  TimestampTz *deadline);

#endif
