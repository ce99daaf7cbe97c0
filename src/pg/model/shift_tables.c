#include "postgres.h"

#include "funcapi.h"

#include "pg/model/shift_tables.h"
#include "pg/support/query.h"
#include "pg/support/result.h"
#include "pg/support/row_security.h"

#define OF_SCENARIO " WHERE scenario" EQ "$1"

static TdQuery ranks = {"SELECT zone_id::pg_catalog.int8 FROM @.td_rank" OF_SCENARIO, {TEXTOID}};

static void
run(TdQuery *query, const Datum *values, TdRowReader reader, void *state)
{
	query->as_owner = true;
	if (td_catalog.release >= TD_RELEASE_0_2)
		td_query(query, values, NULL, reader, state);
}

static void
read_rank(void *state, const Datum *values, const bool *nulls)
{
	TdScenario *scenario = state;
	int zone = td_zone_of_row(scenario, values[0], TD_REL_RANK);

	if (zone == TD_NO_ZONE)
		return;
	scenario->model.zones.items[zone].is_rank = true;
	scenario->has_ranks = true;
}

/* After the zones. */
void
td_load_ranks(TdScenario *scenario)
{
	run(&ranks, &scenario->name_datum, read_rank, scenario);
}

void
td_clear_shift_tables(Datum scenario)
{
	static TdQuery query = {"WITH breaks AS (DELETE FROM @.td_break" OF_SCENARIO ")"
							" DELETE FROM @.td_rank" OF_SCENARIO,
							{TEXTOID},
							.writes = true};

	run(&query, &scenario, NULL, NULL);
}

/* The target may have rows left over, if its other tables were emptied by hand. */
void
td_copy_shift_tables(Datum source, Datum target)
{
	static TdQuery query = {"WITH breaks AS (INSERT INTO @.td_break (taxi_id, during, scenario)"
							" SELECT taxi_id, during, $2 FROM @.td_break" OF_SCENARIO ")"
							" INSERT INTO @.td_rank (zone_id, scenario)"
							" SELECT zone_id, $2 FROM @.td_rank" OF_SCENARIO,
							{TEXTOID, TEXTOID},
							.writes = true};

	td_clear_shift_tables(target);
	run(&query, (Datum[]){source, target}, NULL, NULL);
}

static Datum
list_rows(FunctionCallInfo fcinfo, TdQuery *query, TdRelation goes_with)
{
	Datum scenario = PointerGetDatum(PG_GETARG_TEXT_PP(0));

	InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
	td_catalog_refresh(fcinfo);
	td_require_whole(scenario, TD_TABLE(goes_with), ACL_SELECT);
	if (td_may_read(goes_with))
		run(query, &scenario, td_result_add, fcinfo->resultinfo);
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(td_breaks);
Datum
td_breaks(PG_FUNCTION_ARGS)
{
	static TdQuery query = {
		"SELECT taxi_id::pg_catalog.text, during::pg_catalog.tstzrange FROM @.td_break" OF_SCENARIO,
		{TEXTOID}};

	return list_rows(fcinfo, &query, TD_REL_FLEET);
}

PG_FUNCTION_INFO_V1(td_ranks);
Datum
td_ranks(PG_FUNCTION_ARGS)
{
	return list_rows(fcinfo, &ranks, TD_REL_ZONE);
}
