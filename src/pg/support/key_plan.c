#include "postgres.h"

#include "jit/jit.h"
#include "optimizer/cost.h"
#include "optimizer/plancat.h"
#include "utils/plancache.h"

#include "pg/support/key_plan.h"

/* Enough that reading a whole index costs more than a level of its tree. */
#define FEWEST_ROWS 1000

static get_relation_info_hook_type next_hook;
static bool is_planning;

/* With no rows, all of one index seems as cheap to read as one key of another. */
static void
assume_some_rows(PlannerInfo *root, Oid relation, bool is_parent, RelOptInfo *table)
{
	ListCell *cell;

	if (next_hook != NULL)
		next_hook(root, relation, is_parent, table);
	if (!is_planning || table->tuples >= FEWEST_ROWS)
		return;
	table->tuples = FEWEST_ROWS;
	foreach(cell, table->indexlist)
		lfirst_node(IndexOptInfo, cell)->tuples = FEWEST_ROWS;
}

static void
install_hook(void)
{
	static bool is_installed;

	if (is_installed)
		return;
	next_hook = get_relation_info_hook;
	get_relation_info_hook = assume_some_rows;
	is_installed = true;
}

/*
 * A plan made for an empty table would scan it, and go on doing so as it fills. The settings are
 * back before the statement runs, so no trigger inherits them.
 */
void
td_plan_by_key(SPIPlanPtr plan)
{
	const CachedPlanSource *source = linitial(SPI_plan_get_plan_sources(plan));
	bool scans_allowed = enable_seqscan;
	bool jit_allowed = jit_enabled;
	bool was_planning = is_planning;

	if (source->is_valid && source->gplan != NULL && source->gplan->is_valid)
		return;
	install_hook();
	enable_seqscan = jit_enabled = false;
	is_planning = true;
	PG_TRY();
	{
		ReleaseCachedPlan(SPI_plan_get_cached_plan(plan), CurrentResourceOwner);
	}
	PG_FINALLY();
	{
		enable_seqscan = scans_allowed;
		jit_enabled = jit_allowed;
		is_planning = was_planning;
	}
	PG_END_TRY();
}
