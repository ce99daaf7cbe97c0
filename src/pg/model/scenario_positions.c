#include "postgres.h"

#include "pg/model/scenario_positions.h"
#include "pg/support/query.h"
#include "pg/support/result.h"
#include "pg/support/row_security.h"

/* The newest row of each taxi in the fleet, as td_is_newer_fix chooses it. */
#define LAST_PINGS                                                                                 \
	"(SELECT DISTINCT ON (taxi_id) taxi_id, p.lon, p.lat, p.at, entered_zone, entered_at"          \
	" FROM @.td_position p WHERE p.scenario" EQ "$1 AND EXISTS (SELECT FROM @.td_fleet f"          \
	" WHERE f.scenario" EQ "$1 AND f.taxi_id" EQ "p.taxi_id)"                                      \
	" ORDER BY taxi_id, p.at DESC NULLS LAST, p.lon DESC, p.lat DESC, entered_at DESC NULLS LAST)" \
	" AS ping WHERE lon IS NOT NULL AND at IS NOT NULL OR entered_at IS NOT NULL"

/* For a caller that has deleted the scenario's fleet. */
void
td_clear_positions(Datum scenario)
{
	static TdQuery clear = {"DELETE FROM @.td_position WHERE scenario" EQ "$1",
							{TEXTOID},
							.writes = true,
							.as_owner = true};

	if (td_catalog.release != TD_RELEASE_0_1)
		td_query(&clear, &scenario, NULL, NULL, NULL);
}

/* For a caller that has copied the fleet. */
void
td_copy_positions(Datum source, Datum target)
{
	static TdQuery copy = {
		"INSERT INTO @.td_position (taxi_id, lon, lat, at, entered_zone, entered_at, scenario)"
		" SELECT ping.*, $2 FROM " LAST_PINGS " ON CONFLICT DO NOTHING",
		{TEXTOID, TEXTOID},
		.writes = true,
		.as_owner = true};

	if (td_catalog.release != TD_RELEASE_0_1)
		td_query(&copy, (Datum[]){source, target}, NULL, NULL, NULL);
}

PG_FUNCTION_INFO_V1(td_last_pings);
Datum
td_last_pings(PG_FUNCTION_ARGS)
{
	static TdQuery query = {
		"SELECT taxi_id::pg_catalog.text, lon::pg_catalog.float8, lat::pg_catalog.float8,"
		" at::pg_catalog.timestamptz, entered_at::pg_catalog.timestamptz FROM " LAST_PINGS,
		{TEXTOID},
		.as_owner = true};
	ReturnSetInfo *result = td_result_begin(fcinfo);
	Datum scenario = PointerGetDatum(PG_GETARG_TEXT_PP(0));

	td_catalog_refresh(fcinfo);
	td_require_whole(scenario, TD_TABLE(TD_REL_FLEET), ACL_SELECT);
	if (td_may_read(TD_REL_FLEET))
		td_query(&query, &scenario, NULL, td_result_add, result);
	return (Datum) 0;
}
