/* The trigger that checks a row of td_scenario as it is written. */
#include "postgres.h"

#include "executor/spi.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/rel.h"

#include "engine/policy/policy.h"
#include "pg/support/catalog.h"
#include "pg/support/engine_env.h"

/*
 * A time zone that 0.1.0 stored may stay, and may come back from a dump. A restore is known by
 * check_function_bodies, which every dump turns off.
 */
static bool
is_newly_chosen(const TriggerData *trigger, const char *time_zone)
{
	TupleDesc columns = RelationGetDescr(trigger->tg_relation);

	if (!TRIGGER_FIRED_BY_UPDATE(trigger->tg_event))
		return check_function_bodies;

	const char *old =
		SPI_getvalue(trigger->tg_trigtuple, columns, SPI_fnumber(columns, "time_zone"));

	return old == NULL || strcmp(old, time_zone) != 0;
}

PG_FUNCTION_INFO_V1(td_validate_scenario);
Datum
td_validate_scenario(PG_FUNCTION_ARGS)
{
	const TriggerData *trigger = td_row_trigger(fcinfo, TD_REL_SCENARIO);
	HeapTuple row =
		TRIGGER_FIRED_BY_UPDATE(trigger->tg_event) ? trigger->tg_newtuple : trigger->tg_trigtuple;
	TupleDesc columns = RelationGetDescr(trigger->tg_relation);
	const char *time_zone = SPI_getvalue(row, columns, SPI_fnumber(columns, "time_zone"));
	const char *policy = SPI_getvalue(row, columns, SPI_fnumber(columns, "policy"));
	TdEnv env = td_env_in(CurrentMemoryContext);

	if (time_zone != NULL && is_newly_chosen(trigger, time_zone))
		td_require_time_zone_name(time_zone);
	if (time_zone != NULL)
		(void) td_clock_in(time_zone);
	if (policy != NULL)
		(void) td_policy_parse(&env, policy);
	return PointerGetDatum(row);
}

/* For td_check: whether the trigger would take this time zone today. */
PG_FUNCTION_INFO_V1(td_names_time_zone);
Datum
td_names_time_zone(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(td_is_time_zone_name(text_to_cstring(PG_GETARG_TEXT_PP(0))));
}
