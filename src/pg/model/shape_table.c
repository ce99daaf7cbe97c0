#include "postgres.h"

#include "funcapi.h"

#include "pg/model/geojson.h"
#include "pg/model/shape_table.h"
#include "pg/support/query.h"
#include "pg/support/result.h"
#include "pg/support/row_security.h"

#define OF_SCENARIO " FROM @.td_zone_shape WHERE scenario" EQ "$1"

typedef struct Loader
{
	const TdEnv *env;
	TdZones *zones;
} Loader;

static TdQuery shapes = {"SELECT zone_id::pg_catalog.int8, geometry::pg_catalog.jsonb" OF_SCENARIO,
						 {TEXTOID}};

static void
run(TdQuery *query, const Datum *values, TdRowReader reader, void *state)
{
	query->as_owner = true;
	if (td_catalog.release >= TD_RELEASE_0_2)
		td_query(query, values, NULL, reader, state);
}

static void
read_shape(void *state, const Datum *values, const bool *nulls)
{
	const Loader *loader = state;

	td_read_geometry(loader->env, loader->zones, DatumGetInt64(values[0]), values[1]);
}

/* Before td_zones_finish, which leaves out those of unknown zones. */
void
td_load_shapes(const TdEnv *env, TdZones *zones, Datum scenario)
{
	run(&shapes, &scenario, read_shape, &(Loader){env, zones});
}

void
td_clear_shapes(Datum scenario)
{
	static TdQuery query = {"DELETE" OF_SCENARIO, {TEXTOID}, .writes = true};

	run(&query, &scenario, NULL, NULL);
}

/* The target may have rows left over, if its other tables were emptied by hand. */
void
td_copy_shapes(Datum source, Datum target)
{
	static TdQuery query = {"INSERT INTO @.td_zone_shape (zone_id, geometry, scenario)"
							" SELECT zone_id, geometry, $2" OF_SCENARIO,
							{TEXTOID, TEXTOID},
							.writes = true};

	td_clear_shapes(target);
	run(&query, (Datum[]){source, target}, NULL, NULL);
}

PG_FUNCTION_INFO_V1(td_zone_shapes);
Datum
td_zone_shapes(PG_FUNCTION_ARGS)
{
	Datum scenario = PointerGetDatum(PG_GETARG_TEXT_PP(0));

	InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
	td_catalog_refresh(fcinfo);
	td_require_whole(scenario, TD_TABLE(TD_REL_ZONE), ACL_SELECT);
	if (td_may_read(TD_REL_ZONE))
		run(&shapes, &scenario, td_result_add, fcinfo->resultinfo);
	return (Datum) 0;
}
