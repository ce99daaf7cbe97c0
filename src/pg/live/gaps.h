/* The stops that remain when a trigger takes trips out of a plan in which rides overlap. */
#ifndef TD_PG_GAPS_H
#define TD_PG_GAPS_H

#include "pg/support/query.h"

#define TD_HAS_TAXI "(status" EQ "'assigned' OR status" EQ "'picked_up')"

/* Where and when a taxi is free, as columns. */
typedef struct TdFreeAt
{
	NullableDatum zone_id;
	NullableDatum at;
	NullableDatum lon;
	NullableDatum lat;
} TdFreeAt;

extern void td_find_end_after(Datum scenario, Datum taxi_id, Datum after, TdFreeAt *end);
extern void td_try_to_close_gaps(TdQuery *query, const Datum *values, const bool *nulls);

#endif
