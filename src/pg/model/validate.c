/* The trigger that checks a row of td_scenario as it is written. */
#include "postgres.h"

#include "executor/spi.h"
#include "utils/rel.h"

#include "engine/policy/policy.h"
#include "pg/support/catalog.h"
#include "pg/support/engine_env.h"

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

	if (time_zone != NULL)
		(void) td_clock_in(time_zone);
	if (policy != NULL)
		(void) td_policy_parse(&env, policy);
	return PointerGetDatum(row);
}
