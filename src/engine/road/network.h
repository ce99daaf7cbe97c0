/* A road network, and the quickest ways through it at a time of day. */
#ifndef TD_NETWORK_H
#define TD_NETWORK_H

#include "engine/base/heap.h"
#include "engine/city/travel.h"

#define TD_MAX_ARCS 40000000
#define TD_NO_NODE (-1)

/* An edge, in one direction. */
typedef struct TdArc
{
	int64_t edge;
	int tail;
	int head;
	double seconds;			  /* at top speed */
	const TdProfile *profile; /* NULL: always at top speed */
} TdArc;

typedef struct TdNetwork
{
	const TdEnv *env;
	TD_LIST(TdArc) arcs; /* once finished, by tail */
	TD_LIST(int64_t) node_ids;
	int *buckets; /* open addressing, from id to one more than the number */
	size_t bucket_count;
	int *first_arc; /* of each node */

	/* The last search. */
	TdTime *arrivals;
	int *reached_by;
	TdHeap frontier;
} TdNetwork;

extern int td_network_find(const TdNetwork *network, int64_t node_id);
extern int td_network_node(TdNetwork *network, int64_t node_id);
extern void td_network_add(TdNetwork *network, TdArc arc);
extern void td_network_finish(TdNetwork *network);
extern void td_network_search(TdNetwork *network, TdClock *clock, int source, TdTime depart_at,
							  const bool *is_target, int target_count);

#endif
