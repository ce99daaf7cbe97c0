/* Live congestion: factors on the speed of pairs of zones, over ranges of time. */
#ifndef TD_TRAFFIC_H
#define TD_TRAFFIC_H

#include "engine/base/curve.h"

#define TD_MAX_TRAFFIC_ROWS 1000000
#define TD_ANY_ZONE (-1)

typedef struct TdTrafficRow
{
	int origin;
	int destination;
	TdTime from;
	TdTime until;
	double factor;
} TdTrafficRow;

typedef TD_LIST(TdTrafficRow) TdTrafficRows;

/* Rows are cut up so that those of one origin and destination do not overlap. */
typedef struct TdTraffic
{
	TdTrafficRows rows; /* by origin, destination and time */
	int *first_row;		/* of each origin, from TD_ANY_ZONE on */
	TdTime from;
	TdTime until;
	TdRange factors; /* includes 1 */
} TdTraffic;

#define TD_NO_TRAFFIC ((TdTraffic){.from = TD_NEVER, .until = TD_ALWAYS, .factors = {1, 1}})

typedef struct TdFactor
{
	double value;
	TdTime until;
} TdFactor;

extern TdTraffic td_traffic_build(const TdEnv *env, int zone_count, TdTrafficRows *rows);
extern TdFactor td_traffic_factor(const TdTraffic *traffic, int origin, int destination, TdTime at);

/* Whether a span lies wholly before or after all the rows. */
static inline bool
td_traffic_is_clear(const TdTraffic *traffic, TdTime from, TdTime until)
{
	return from >= traffic->until || until < traffic->from;
}

#endif
