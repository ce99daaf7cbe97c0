#include "engine/road/network.h"

#include "engine/base/random.h"

static int *
bucket_for(const TdNetwork *network, int64_t node_id)
{
	size_t at = td_mix((uint64_t) node_id) & (network->bucket_count - 1);

	while (network->buckets[at] != 0 &&
		   network->node_ids.items[network->buckets[at] - 1] != node_id)
		at = (at + 1) & (network->bucket_count - 1);
	return &network->buckets[at];
}

/* The node's number, or TD_NO_NODE. */
int
td_network_find(const TdNetwork *network, int64_t node_id)
{
	return network->bucket_count > 0 ? *bucket_for(network, node_id) - 1 : TD_NO_NODE;
}

/* The same, adding the node if it is new. */
int
td_network_node(TdNetwork *network, int64_t node_id)
{
	if (network->bucket_count <= 2 * (size_t) network->node_ids.count)
	{
		td_free(network->env, network->buckets);
		network->bucket_count = TD_MAX(64, 2 * network->bucket_count);
		network->buckets = TD_NEW(network->env, int, network->bucket_count);
		for (int node = 0; node < network->node_ids.count; node++)
			*bucket_for(network, network->node_ids.items[node]) = node + 1;
	}

	int *bucket = bucket_for(network, node_id);

	if (*bucket == 0)
	{
		*TD_APPEND(network->env, network->node_ids) = node_id;
		*bucket = network->node_ids.count;
	}
	return *bucket - 1;
}

void
td_network_add(TdNetwork *network, TdArc arc)
{
	if (network->arcs.count == TD_MAX_ARCS)
		td_fail(network->env, TD_FAULT_LIMIT, "Select only the roads in and around the city.",
				"a network cannot have more than %d directed edges", TD_MAX_ARCS);
	*TD_APPEND(network->env, network->arcs) = arc;
}

static int
compare_arcs(const void *left, const void *right)
{
	const TdArc *a = left;
	const TdArc *b = right;

	if (a->tail != b->tail)
		return a->tail - b->tail;
	return a->head != b->head ? a->head - b->head : TD_COMPARE(a->edge, b->edge);
}

/* Renumbers the nodes by id, so that the order of the rows does not choose among equal routes. */
void
td_network_finish(TdNetwork *network)
{
	const TdEnv *env = network->env;
	int nodes = network->node_ids.count;
	int64_t *ids = TD_NEW(env, int64_t, nodes);
	int *renumbered = TD_NEW(env, int, nodes);

	for (int node = 0; node < nodes; node++)
		ids[node] = network->node_ids.items[node];
	td_sort_long(env, ids, nodes, sizeof(int64_t), td_compare_int64s);
	for (int node = 0; node < nodes; node++)
		renumbered[td_network_find(network, ids[node])] = node;
	for (size_t at = 0; at < network->bucket_count; at++)
		network->buckets[at] =
			network->buckets[at] > 0 ? renumbered[network->buckets[at] - 1] + 1 : 0;
	td_free(env, network->node_ids.items);
	network->node_ids.items = ids;
	network->node_ids.capacity = nodes;
	network->first_arc = TD_NEW(env, int, nodes + 1);
	for (int i = 0; i < network->arcs.count; i++)
	{
		TdArc *arc = &network->arcs.items[i];

		arc->tail = renumbered[arc->tail];
		arc->head = renumbered[arc->head];
		network->first_arc[arc->tail + 1]++;
	}
	for (int node = 0; node < nodes; node++)
		network->first_arc[node + 1] += network->first_arc[node];
	td_sort_long(env, network->arcs.items, network->arcs.count, sizeof(TdArc), compare_arcs);
	td_free(env, renumbered);
	network->arrivals = TD_NEW(env, TdTime, nodes);
	network->reached_by = TD_NEW(env, int, nodes);
}

static inline void
relax(TdNetwork *network, TdClock *clock, int index, TdTime at)
{
	const TdArc *arc = &network->arcs.items[index];
	TdTime *best = &network->arrivals[arc->head];
	TdTime arrival = at + (TdTime) (arc->seconds * TD_SECOND + 0.5);

	if (arrival >= *best || arrival > TD_LAST_INSTANT)
		return;
	if (arc->profile != NULL)
		arrival = td_curve_advance(&arc->profile->speed, clock, at,
								   arc->seconds * arc->profile->top_speed / 3600);
	if (arrival < *best)
	{
		*best = arrival;
		network->reached_by[arc->head] = index;
		td_heap_push(network->env, &network->frontier, arrival, arc->head);
	}
}

/* Dijkstra's search, which is exact here because leaving later never arrives earlier. */
void
td_network_search(TdNetwork *network, TdClock *clock, int source, TdTime depart_at,
				  const bool *is_target, int target_count)
{
	for (int node = 0; node < network->node_ids.count; node++)
		network->arrivals[node] = TD_NEVER;
	network->arrivals[source] = depart_at;
	network->frontier.count = 0;
	td_heap_push(network->env, &network->frontier, depart_at, source);
	while (network->frontier.count > 0 && target_count > 0)
	{
		TdHeapEntry next = td_heap_pop(&network->frontier);

		if (next.key > network->arrivals[next.item])
			continue;
		network->env->stop_if_asked();
		target_count -= is_target[next.item];
		for (int arc = network->first_arc[next.item]; arc < network->first_arc[next.item + 1];
			 arc++)
			relax(network, clock, arc, next.key);
	}
}
