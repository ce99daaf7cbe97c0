/* The cheapest way to give each row a column of its own, by shortest augmenting paths. */
#ifndef TD_MATCHING_H
#define TD_MATCHING_H

#include "engine/base/env.h"

#define TD_UNMATCHED (-1)

typedef struct TdEdge
{
	int64_t cost;
	int column;
} TdEdge;

/* Rows with the same edges share a group. Only its cheapest edges are ever looked at. */
typedef struct TdEdgeGroup
{
	TD_LIST(TdEdge) edges; /* cheapest first */
	bool is_complete;
	int searched_in; /* the matching's own */
} TdEdgeGroup;

typedef struct TdMatchRow
{
	TdEdgeGroup *group;
	int64_t unmatched_cost;
	int column; /* the result */
} TdMatchRow;

typedef struct TdMatching
{
	const TdEnv *env;
	TdMatchRow *rows;
	int row_count;
	int column_count;

	/* Makes the list of edges longer, or marks it complete. */
	void (*extend)(void *host, int row, TdEdgeGroup *group);
	void *host;
} TdMatching;

extern void td_match(const TdMatching *matching);

#endif
