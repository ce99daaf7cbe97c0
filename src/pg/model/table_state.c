/* What the SQL functions need to know of the tables' state. */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/inval.h"

#include "pg/support/result.h"
#include "pg/support/row_security.h"

static Datum
installed_columns(const TdRelationLayout *layout)
{
	ArrayBuildState *names = initArrayResult(TEXTOID, CurrentMemoryContext, false);

	for (const TdColumnLayout *column = layout->columns; column->name != NULL; column++)
	{
		if (column->since <= td_catalog.release)
			accumArrayResult(names, CStringGetTextDatum(column->name), false, TEXTOID,
							 CurrentMemoryContext);
	}
	return makeArrayResult(names, CurrentMemoryContext);
}

/* For td_check: each table and type of the layout, and what is wrong with it. */
PG_FUNCTION_INFO_V1(td_relations);
Datum
td_relations(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = td_result_begin(fcinfo);

	AcceptInvalidationMessages();
	td_catalog_look(fcinfo);
	for (int i = 0; i < TD_REL_COUNT; i++)
	{
		const TdRelationLayout *layout = &td_layout[i];
		const TdInspection *found = &td_catalog.found[i];
		bool intact = td_is_intact((TdRelation) i);
		Datum values[] = {
			ObjectIdGetDatum(td_catalog.relations[i]),
			CStringGetTextDatum(layout->name),
			installed_columns(layout),
			CStringGetTextDatum(layout->other_indexes != NULL ? layout->other_indexes : "{}"),
			BoolGetDatum(found->watched),
			CStringGetTextDatum(found->fault.message),
			CStringGetTextDatum(found->fault.hint)};

		if (layout->since <= td_catalog.release)
			td_result_add(result, values,
						  (bool[]){false, false, false, false, false, intact, intact});
	}
	return (Datum) 0;
}

/* Fails if a table has been altered, or if row security can hide part of the scenario. */
PG_FUNCTION_INFO_V1(td_require_whole_scenario);
Datum
td_require_whole_scenario(PG_FUNCTION_ARGS)
{
	uint32 fleet = PG_GETARG_BOOL(0) ? TD_TABLE(TD_REL_FLEET) : 0;
	Datum scenario = PG_GETARG_DATUM(2);

	td_catalog_refresh(fcinfo);
	td_require_whole(scenario, TD_MODEL_TABLES | fleet, ACL_SELECT);
	if (PG_GETARG_BOOL(1))
		td_require_whole_live(scenario);
	PG_RETURN_VOID();
}
