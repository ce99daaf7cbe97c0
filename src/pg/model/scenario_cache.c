/* Keeps loaded scenarios for as long as the tokens say that their tables have not changed. */
#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "utils/inval.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "pg/model/shared_model.h"
#include "pg/support/row_security.h"
#include "pg/support/values.h"

#define BETWEEN_LOOKS_AT_IMAGES USECS_PER_SEC
#define MOST_SCENARIOS 32
#define MOST_BYTES ((Size) 512 * 1024 * 1024)

/* Within one transaction, equal views show the same rows. */
typedef struct View
{
	TimestampTz statement; /* grants can change between statements */
	uint64 invalidations;
	TransactionId xmax;
	uint32 running;
	CommandId command;
	Oid user;
} View;

/* Most recently used first. */
dlist_head td_cached_scenarios = DLIST_STATIC_INIT(td_cached_scenarios);

/* A scenario whose checked_in is this number was found fresh under `checked_view`. */
static uint64 check_round;
static View checked_view;
static bool is_guarded; /* by row security, under that view */

static void
transaction_event(XactEvent event, void *unused)
{
	checked_view = (View){0};
}

static void
subtransaction_event(SubXactEvent event, SubTransactionId id, SubTransactionId parent, void *unused)
{
	if (event == SUBXACT_EVENT_ABORT_SUB)
		checked_view = (View){0};
}

void
td_scenario_cache_init(void)
{
	RegisterXactCallback(transaction_event, NULL);
	RegisterSubXactCallback(subtransaction_event, NULL);
}

static void
free_if_unused(TdScenario *scenario)
{
	if (scenario->retired && scenario->pins == 0)
		MemoryContextDelete(scenario->context);
}

static void
retire(TdScenario *scenario)
{
	dlist_delete(&scenario->node);
	scenario->retired = true;
	free_if_unused(scenario);
}

static void
retire_least_used(void)
{
	dlist_mutable_iter iter;
	Size bytes = 0;
	int count = 0;

	dlist_foreach_modify(iter, &td_cached_scenarios)
	{
		TdScenario *scenario = dlist_container(TdScenario, node, iter.cur);

		bytes += MemoryContextMemAllocated(scenario->context, true) + scenario->arena_bytes;
		if (count == 0 || (count < MOST_SCENARIOS && bytes <= MOST_BYTES))
			count++;
		else
			retire(scenario);
	}
}

/* A scenario that is not asked for again must not hold on to an image that has been removed. */
static void
retire_lost_images(void)
{
	static TimestampTz last_look;
	dlist_mutable_iter iter;

	if (GetCurrentStatementStartTimestamp() - last_look < BETWEEN_LOOKS_AT_IMAGES)
		return;
	last_look = GetCurrentStatementStartTimestamp();
	dlist_foreach_modify(iter, &td_cached_scenarios)
	{
		TdScenario *scenario = dlist_container(TdScenario, node, iter.cur);

		if (dlist_has_prev(&td_cached_scenarios, iter.cur) && td_has_lost_image(scenario))
			retire(scenario);
	}
}

static bool
may_read_model(void)
{
	for (int table = 0; table < TD_REL_FLEET; table++)
	{
		/* Later tables are read by the right to td_od. */
		if (td_layout[table].since == TD_RELEASE_0_1 && !td_may_read((TdRelation) table))
			return false;
	}
	return true;
}

static bool
is_fresh(const TdScenario *scenario, TdPart part, const TdCacheTokens *tokens)
{
	return scenario->kept[part] && scenario->tokens.of[part] == tokens->of[part] &&
		   scenario->alterations[part] == td_catalog.alterations[part];
}

/* Puts a fresh copy of the scenario at the head of the list. */
static TdScenario *
check_or_load(const char *name)
{
	TdCacheTokens tokens = td_read_tokens(td_scope_of(cstring_to_text(name)), GetActiveSnapshot());
	bool shared = may_read_model();
	TdScenario *found = NULL;
	uint64 alterations[TD_PART_COUNT];
	dlist_mutable_iter iter;

	td_catalog_recheck();
	memcpy(alterations, td_catalog.alterations, sizeof(alterations));
	dlist_foreach_modify(iter, &td_cached_scenarios)
	{
		TdScenario *scenario = dlist_container(TdScenario, node, iter.cur);

		if (strcmp(scenario->name, name) != 0)
			continue;
		if (shared && scenario->catalog_generation == td_catalog.generation &&
			is_fresh(scenario, TD_PART_SETTINGS, &tokens) &&
			is_fresh(scenario, TD_PART_MODEL, &tokens) && !td_could_now_share(scenario, &tokens))
			found = scenario;
		else
			retire(scenario);
	}

	if (found != NULL)
	{
		dlist_move_head(&td_cached_scenarios, &found->node);
		if (!is_fresh(found, TD_PART_TRAFFIC, &tokens))
		{
			found->kept[TD_PART_TRAFFIC] = false;
			td_scenario_load_traffic(found);
			found->kept[TD_PART_TRAFFIC] = td_may_keep(TD_PART_TRAFFIC);
		}
	}
	else
	{
		/* Built in the call's memory, and adopted only once it is whole. */
		found = td_scenario_load(name, &tokens, shared);
		found->kept[TD_PART_SETTINGS] = td_may_keep(TD_PART_SETTINGS);
		found->kept[TD_PART_MODEL] = shared && td_may_keep(TD_PART_MODEL);
		found->kept[TD_PART_TRAFFIC] = td_may_keep(TD_PART_TRAFFIC);
		found->catalog_generation = td_catalog.generation;
		MemoryContextSetParent(found->context, TopMemoryContext);
		dlist_push_head(&td_cached_scenarios, &found->node);
		retire_least_used();
	}
	retire_lost_images();
	found->tokens = tokens;
	memcpy(found->alterations, alterations, sizeof(alterations));
	return found;
}

/*
 * Below a given xmax, transactions can only end, so their number tells snapshots apart. That is not
 * so of subtransactions, which only a standby's snapshot must count: it lists all as such.
 */
static inline View
active_view(void)
{
	Snapshot snapshot = GetActiveSnapshot();

	return (View){GetCurrentStatementStartTimestamp(),
				  td_catalog.invalidations,
				  snapshot->xmax,
				  snapshot->takenDuringRecovery ? (uint32) snapshot->subxcnt : snapshot->xcnt,
				  snapshot->curcid,
				  GetUserId()};
}

/* A warm call locks none of the model's tables, and so would not hear that one was altered. */
static void
begin_round(void)
{
	check_round++;
	AcceptInvalidationMessages();
	td_catalog_recheck();

	View view = active_view();

	is_guarded = td_row_security_applies(TD_MODEL_TABLES);
	checked_view = view;
}

/* The name is `given`, or else the setting. */
static inline TdScenario *
find_fresh(const text *given)
{
	View view = active_view();
	dlist_iter iter;

	if (memcmp(&view, &checked_view, sizeof(View)) != 0)
		begin_round();

	/* A policy can read a setting, which can change within a statement. */
	if (is_guarded)
		td_require_whole(given != NULL ? PointerGetDatum(given)
									   : CStringGetTextDatum(td_scenario_setting),
						 TD_MODEL_TABLES, ACL_SELECT);
	dlist_foreach(iter, &td_cached_scenarios)
	{
		TdScenario *scenario = dlist_container(TdScenario, node, iter.cur);

		if (scenario->checked_in == check_round &&
			(given != NULL ? td_text_is(given, scenario->name)
						   : strcmp(td_scenario_setting, scenario->name) == 0))
			return scenario;
	}

	uint64 round = check_round;
	TdScenario *scenario =
		check_or_load(given != NULL ? text_to_cstring(given) : td_scenario_setting);

	scenario->checked_in = round;
	return scenario;
}

/*
 * The scenario named by the call's last argument, as the active snapshot shows it. It is good
 * only until the caller runs SQL or asks for another.
 */
TdScenario *
td_scenario_borrow(FunctionCallInfo fcinfo)
{
	int last = PG_NARGS() - 1;

	td_catalog_refresh(fcinfo);
	return find_fresh(PG_ARGISNULL(last) ? NULL : PG_GETARG_TEXT_PP(last));
}

static void
unpin(void *pinned)
{
	TdScenario *scenario = pinned;

	scenario->pins--;
	free_if_unused(scenario);
}

static TdScenario *
pin(TdScenario *scenario)
{
	MemoryContextCallback *callback = palloc(sizeof(MemoryContextCallback));

	*callback = (MemoryContextCallback){.func = unpin, .arg = scenario};
	MemoryContextRegisterResetCallback(CurrentMemoryContext, callback);
	scenario->pins++;
	return scenario;
}

/* The same, but good for as long as the current memory context. */
TdScenario *
td_scenario_open(FunctionCallInfo fcinfo)
{
	return pin(td_scenario_borrow(fcinfo));
}

/* The same, for a call that changes taxis or trips. */
TdScenario *
td_scenario_open_live(FunctionCallInfo fcinfo)
{
	TdScenario *scenario = td_scenario_open(fcinfo);

	td_require_whole_live(scenario->name_datum);
	return scenario;
}
