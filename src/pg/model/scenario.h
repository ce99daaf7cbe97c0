/* A scenario's tables, loaded into the engine and cached for the connection. */
#ifndef TD_PG_SCENARIO_H
#define TD_PG_SCENARIO_H

#include "fmgr.h"
#include "lib/ilist.h"
#include "utils/builtins.h"

#include "engine/city/model.h"
#include "engine/policy/policy.h"
#include "engine/simulate/generate.h"
#include "pg/model/cache_token.h"
#include "pg/support/layout.h"

/* A table that is full of bad rows must not fill the log. */
#define TD_MOST_WARNINGS 5

/*
 * td_load_model fills it in so far as the tables of TD_PART_MODEL go. That much may be mapped by
 * other connections, so it must not depend on the settings, nor point to memory that is not from
 * model.env. td_load_rest then adds what is each connection's own.
 */
typedef struct TdScenario
{
	MemoryContext context;
	char *name;
	Datum name_datum;
	char *time_zone;
	char *policy;
	char *notify_channel; /* NULL: none */
	TdWindow window;	  /* start_at is TD_ALWAYS if the scenario has none */
	bool keeps_events;
	TdTime slip_threshold;
	TdTime warm_up;
	TdModel model;
	bool has_ranks;
	text **profile_names; /* in byte order, as the profiles are */
	MemoryContext traffic_context;
	const char *unknown[TD_REL_TOKEN][TD_MOST_WARNINGS]; /* what each table names in vain */
	uint64 image_version; /* zero if the model is not from an image */
	size_t arena_bytes;	  /* what the connection holds outside `context` */
	bool awaits_commit;	  /* until then the model cannot be shared */

	/* The cache's own. */
	dlist_node node;
	uint64 catalog_generation;
	uint64 checked_in;
	TdCacheTokens tokens;			   /* as last read */
	uint64 alterations[TD_PART_COUNT]; /* the catalog's, when each part was read */
	bool kept[TD_PART_COUNT];		   /* false: good only for the snapshot and user that read it */
	bool retired;
	int pins;
	struct TdFleetCache *fleet;
	struct TdPositionCache *positions;
} TdScenario;

extern char *td_scenario_setting;
extern dlist_head td_cached_scenarios;

extern void td_scenario_cache_init(void);
extern TdScenario *td_scenario_borrow(FunctionCallInfo fcinfo);
extern TdScenario *td_scenario_open(FunctionCallInfo fcinfo);
extern TdScenario *td_scenario_open_live(FunctionCallInfo fcinfo);

extern MemoryContext td_scenario_context(const char *name);
extern TdScenario *td_load_model(const char *name, TdEnv env, bool as_owner);
extern void td_load_rest(TdScenario *scenario, MemoryContext context);
extern TdScenario *td_scenario_load_speeds(FunctionCallInfo fcinfo);
extern void td_scenario_load_traffic(TdScenario *scenario);
extern int td_find_profile(const TdScenario *scenario, const text *name);
extern _Noreturn void td_unknown_zone(const TdScenario *scenario, int64 id, const char *role);
extern int td_zone_of_row(const TdScenario *scenario, Datum id, TdRelation table);
extern void td_leave_row_out(const TdScenario *scenario, TdRelation table, const char *unknown);
extern void td_repeat_warnings(const TdScenario *scenario);
extern _Noreturn void td_out_of_range(const char *column, const char *value);
extern double td_number_within(Datum value, double least, double most, const char *column);
extern TdTime td_duration_within(Datum value, TdTime least, TdTime most, const char *column);
extern TdPolicy td_policy_or_default(const TdScenario *scenario, const char *policy);

/* The scenario that a call's last argument names, as text. */
static inline Datum
td_scenario_name(FunctionCallInfo fcinfo)
{
	int last = PG_NARGS() - 1;

	return PG_ARGISNULL(last) ? CStringGetTextDatum(td_scenario_setting)
							  : PointerGetDatum(PG_GETARG_TEXT_PP(last));
}

/* The number of a zone given as an argument. */
static inline int
td_zone_argument(const TdScenario *scenario, Datum id, const char *role)
{
	int zone = td_zone_number(&scenario->model.zones, DatumGetInt64(id));

	if (zone == TD_NO_ZONE)
		td_unknown_zone(scenario, DatumGetInt64(id), role);
	return zone;
}

static inline Datum
td_zone_id(const TdScenario *scenario, int zone)
{
	return Int64GetDatum(scenario->model.zones.items[zone].id);
}

#endif
