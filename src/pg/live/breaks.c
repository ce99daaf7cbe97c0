/* The triggers that tie td_break to td_fleet: a break displaces jobs, and goes with its taxi. */
#include "postgres.h"

#include "utils/guc.h"
#include "utils/rel.h"

#include "pg/live/release.h"
#include "pg/support/catalog.h"
#include "pg/support/query.h"
#include "pg/support/row_security.h"
#include "pg/support/values.h"

#define OF_TAXI " WHERE scenario" EQ "$1 AND taxi_id" EQ "$2"

/* For a column that cannot be null. */
static Datum
value_in(const TriggerData *trigger, HeapTuple row, const char *name)
{
	TupleDesc columns = RelationGetDescr(trigger->tg_relation);
	bool is_null;

	return heap_getattr(row, SPI_fnumber(columns, name), columns, &is_null);
}

PG_FUNCTION_INFO_V1(td_take_break);
Datum
td_take_break(PG_FUNCTION_ARGS)
{
	/* This awaits a call that has chosen the taxi, and makes one that is about to look again. */
	static TdQuery touch = {"UPDATE @.td_fleet SET free_at = free_at" OF_TAXI,
							{TEXTOID, TEXTOID},
							.writes = true,
							.by_key = true};
	const TriggerData *trigger = td_row_trigger(fcinfo, TD_REL_BREAK);
	HeapTuple row =
		TRIGGER_FIRED_BY_UPDATE(trigger->tg_event) ? trigger->tg_newtuple : trigger->tg_trigtuple;

	/* A restore, which turns that setting off, brings breaks that are not new. */
	if (!check_function_bodies || !td_all_are_intact())
		return PointerGetDatum(NULL);

	Datum key[] = {value_in(trigger, row, "scenario"), value_in(trigger, row, "taxi_id")};

	td_require_whole_live(key[0]);
	if (td_query(&touch, key, NULL, NULL, NULL) > 0)
		td_release_for_break(key[0], key[1], value_in(trigger, row, "during"));
	return PointerGetDatum(NULL);
}

static void
follow(const TriggerData *trigger)
{
	static TdQuery remove = {"DELETE FROM @.td_break" OF_TAXI,
							 {TEXTOID, TEXTOID},
							 .writes = true,
							 .by_key = true,
							 .as_owner = true};
	static TdQuery rename = {"UPDATE @.td_break SET scenario = $3, taxi_id = $4" OF_TAXI
							 " AND NOT (scenario" EQ "$3 AND taxi_id" EQ "$4)",
							 {TEXTOID, TEXTOID, TEXTOID, TEXTOID},
							 .writes = true,
							 .by_key = true,
							 .as_owner = true};
	static TdQuery any = {"SELECT FROM @.td_break" OF_TAXI " LIMIT 1",
						  {TEXTOID, TEXTOID},
						  .writes = true,
						  .by_key = true,
						  .as_owner = true};
	bool stays = TRIGGER_FIRED_BY_UPDATE(trigger->tg_event);
	HeapTuple after = stays ? trigger->tg_newtuple : trigger->tg_trigtuple;
	Datum keys[] = {value_in(trigger, trigger->tg_trigtuple, "scenario"),
					value_in(trigger, trigger->tg_trigtuple, "taxi_id"),
					value_in(trigger, after, "scenario"), value_in(trigger, after, "taxi_id")};

	/* Even a statement that writes no row makes every connection read the fleet again. */
	if (td_query(&any, keys, NULL, NULL, NULL) > 0)
		td_query(stays ? &rename : &remove, keys, NULL, NULL, NULL);
}

PG_FUNCTION_INFO_V1(td_carry_breaks);
Datum
td_carry_breaks(PG_FUNCTION_ARGS)
{
	static TdQuery clear = {"DELETE FROM @.td_break", .writes = true, .as_owner = true};
	const TriggerData *trigger = CALLED_AS_TRIGGER(fcinfo) ? (TriggerData *) fcinfo->context : NULL;

	td_catalog_look(fcinfo);

	bool is_truncated =
		trigger != NULL && TRIGGER_FIRED_BY_TRUNCATE(trigger->tg_event) &&
		RelationGetRelid(trigger->tg_relation) == td_catalog.relations[TD_REL_FLEET];

	if (!is_truncated)
		trigger = td_row_trigger(fcinfo, TD_REL_FLEET);

	/* The repair of an altered table may take a DELETE. */
	if (!td_all_are_intact())
		return PointerGetDatum(NULL);
	if (is_truncated)
		td_query(&clear, NULL, NULL, NULL, NULL);
	else
		follow(trigger);
	return PointerGetDatum(NULL);
}
