#include "engine/base/matching.h"

#include <stdlib.h>

#include "engine/base/heap.h"

/* After the real columns, each row has one of its own that stands for being left out. */
typedef struct Column
{
	int row;	   /* TD_UNMATCHED while it is free */
	int64_t cost;  /* of that row's edge */
	int64_t price; /* the dual; zero while it is free */
	int reached_in;
	int settled_in;
	int64_t distance;
	int reached_from;
	int64_t reached_cost;
} Column;

typedef struct Solver
{
	const TdMatching *matching;
	Column *columns;
	int round;
	TdHeap frontier;
	TD_LIST(int) settled;
	int64_t to_free; /* the shortest distance to a free column so far */
} Solver;

static inline void
reach(Solver *solver, int row, TdEdge edge, int64_t base)
{
	Column *column = &solver->columns[edge.column];
	int64_t distance = base + edge.cost + column->price;

	if (distance >= solver->to_free ||
		(column->reached_in == solver->round && distance >= column->distance))
		return;
	column->reached_in = solver->round;
	column->distance = distance;
	column->reached_from = row;
	column->reached_cost = edge.cost;
	if (column->row == TD_UNMATCHED)
		solver->to_free = distance;

	/* Among equals a free column comes first, and ends the search. */
	td_heap_push(solver->matching->env, &solver->frontier,
				 2 * distance + (column->row != TD_UNMATCHED), edge.column);
}

/* Prices are never negative, so no edge beyond the first to a free column can matter. */
static void
search_row(Solver *solver, int row, int64_t base)
{
	const TdMatching *matching = solver->matching;
	TdEdgeGroup *group = matching->rows[row].group;

	matching->env->stop_if_asked();
	reach(solver, row, (TdEdge){matching->rows[row].unmatched_cost, matching->column_count + row},
		  base);
	if (group->searched_in == solver->round)
		return;
	group->searched_in = solver->round;
	for (int i = 0;; i++)
	{
		while (i == group->edges.count && !group->is_complete)
			matching->extend(matching->host, row, group);
		if (i == group->edges.count || base + group->edges.items[i].cost >= solver->to_free)
			return;
		reach(solver, row, group->edges.items[i], base);
	}
}

static int
find_free_column(Solver *solver, int row)
{
	solver->round++;
	solver->frontier.count = 0;
	solver->settled.count = 0;
	solver->to_free = INT64_MAX;
	search_row(solver, row, 0);
	while (solver->frontier.count > 0)
	{
		int number = td_heap_pop(&solver->frontier).item;
		Column *column = &solver->columns[number];

		if (column->row == TD_UNMATCHED)
			return number;
		if (column->settled_in == solver->round)
			continue;
		column->settled_in = solver->round;
		*TD_APPEND(solver->matching->env, solver->settled) = number;
		search_row(solver, column->row, column->distance - column->cost - column->price);
	}
	abort(); /* the row's own column is always free */
}

static void
add_row(Solver *solver, int new_row)
{
	TdMatchRow *rows = solver->matching->rows;
	int number = find_free_column(solver, new_row);

	for (int i = 0; i < solver->settled.count; i++)
		solver->columns[solver->settled.items[i]].price +=
			solver->to_free - solver->columns[solver->settled.items[i]].distance;
	for (int row = TD_UNMATCHED; row != new_row;)
	{
		Column *column = &solver->columns[number];

		row = column->row = column->reached_from;
		column->cost = column->reached_cost;

		int given_up = rows[row].column;

		rows[row].column = number;
		number = given_up;
	}
}

void
td_match(const TdMatching *matching)
{
	int count = matching->column_count + matching->row_count;
	Solver solver = {matching, TD_NEW(matching->env, Column, count)};

	for (int column = 0; column < count; column++)
		solver.columns[column].row = TD_UNMATCHED;
	for (int row = 0; row < matching->row_count; row++)
		add_row(&solver, row);
	for (int row = 0; row < matching->row_count; row++)
	{
		if (matching->rows[row].column >= matching->column_count)
			matching->rows[row].column = TD_UNMATCHED;
	}
	td_free(matching->env, solver.columns);
	td_free(matching->env, solver.frontier.items);
	td_free(matching->env, solver.settled.items);
}
