#include "postgres.h"

#include "access/htup_details.h"
#include "executor/spi.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/typcache.h"

#include "pg/model/token_triggers.h"
#include "pg/support/catalog.h"

/* Scenarios that share a slot only fire the trigger more often. */
#define SEEN_SLOTS 127

/* Lasts for one run of one statement. */
typedef struct Watch
{
	Oid row_type;
	TupleDesc columns;
	int scenario_column;
	TdPart part;
	TdScope seen[SEEN_SLOTS];
} Watch;

static TdPart
part_of(Oid relation)
{
	for (int table = 0; OidIsValid(relation) && table < TD_REL_COUNT; table++)
	{
		if (td_catalog.relations[table] == relation)
			return td_layout[table].part;
	}
	return TD_PART_NONE;
}

/* The table may have been altered in any way, and must still take the writes that repair it. */
static TdScope
scope_of_row(HeapTuple row, TupleDesc columns, int column)
{
	bool is_null = column <= 0 || TupleDescAttr(columns, column - 1)->attlen != -1;
	Datum name = is_null ? 0 : heap_getattr(row, column, columns, &is_null);

	return is_null ? TD_ALL_SCENARIOS : td_scope_of(DatumGetTextPP(name));
}

static Watch *
begin_watch(FunctionCallInfo fcinfo, HeapTupleHeader row)
{
	td_catalog_look(fcinfo);

	MemoryContext outer = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);
	Watch *watch = palloc0(sizeof(Watch));

	watch->row_type = HeapTupleHeaderGetTypeId(row);
	watch->columns = lookup_rowtype_tupdesc_copy(watch->row_type, HeapTupleHeaderGetTypMod(row));
	watch->scenario_column = SPI_fnumber(watch->columns, "scenario");
	watch->part = part_of(get_typ_typrelid(watch->row_type));
	MemoryContextSwitchTo(outer);
	return fcinfo->flinfo->fn_extra = watch;
}

/*
 * The triggers' WHEN condition. It is evaluated as each row is written, and lets only one row of
 * each scenario into the queue of triggers, so a bulk load costs no memory and little time. Any
 * role can call it, so it writes nothing.
 */
PG_FUNCTION_INFO_V1(td_is_first_of_scenario);
Datum
td_is_first_of_scenario(PG_FUNCTION_ARGS)
{
	HeapTupleHeader header = PG_GETARG_HEAPTUPLEHEADER(0);
	HeapTupleData row = {.t_len = HeapTupleHeaderGetDatumLength(header), .t_data = header};
	Watch *watch = fcinfo->flinfo->fn_extra;

	if (watch == NULL || watch->row_type != HeapTupleHeaderGetTypeId(header))
		watch = begin_watch(fcinfo, header);

	TdScope scope = scope_of_row(&row, watch->columns, watch->scenario_column);
	TdScope *seen = &watch->seen[(uint64) scope % SEEN_SLOTS];

	if (*seen == scope && scope != TD_ALL_SCENARIOS)
		PG_RETURN_BOOL(false);
	*seen = scope;
	if (watch->part != TD_PART_NONE)
		td_note_change(watch->part, scope);
	PG_RETURN_BOOL(true);
}

static void
renew_for_row(TdPart part, Relation table, HeapTuple row)
{
	TupleDesc columns = RelationGetDescr(table);

	td_renew(part, scope_of_row(row, columns, SPI_fnumber(columns, "scenario")));
}

/* For the scenarios of a row trigger's row, as it was and as it is; otherwise for all. */
void
td_renew_for_trigger(TdPart part, const TriggerData *trigger)
{
	if (!TRIGGER_FIRED_FOR_ROW(trigger->tg_event))
	{
		td_renew(part, TD_ALL_SCENARIOS);
		return;
	}
	renew_for_row(part, trigger->tg_relation, trigger->tg_trigtuple);
	if (TRIGGER_FIRED_BY_UPDATE(trigger->tg_event))
		renew_for_row(part, trigger->tg_relation, trigger->tg_newtuple);
}

/* Any role can put this on a table of its own, so the table decides what is renewed. */
PG_FUNCTION_INFO_V1(td_renew_token);
Datum
td_renew_token(PG_FUNCTION_ARGS)
{
	const TriggerData *trigger = CALLED_AS_TRIGGER(fcinfo) ? (TriggerData *) fcinfo->context : NULL;

	td_catalog_look(fcinfo);

	TdPart part = trigger != NULL ? part_of(RelationGetRelid(trigger->tg_relation)) : TD_PART_NONE;

	if (part == TD_PART_NONE)
	{
		td_catalog_recheck();
		ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
				errmsg("this function serves only the triggers of taxidispatch"));
	}
	td_renew_for_trigger(part, trigger);
	return PointerGetDatum(NULL);
}
