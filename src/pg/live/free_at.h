#ifndef TD_PG_FREE_AT_H
#define TD_PG_FREE_AT_H

#include "postgres.h"

/* Where and when a taxi is free, as columns. */
typedef struct TdFreeAt
{
	NullableDatum zone_id;
	NullableDatum at;
	NullableDatum lon;
	NullableDatum lat;
} TdFreeAt;

#endif
