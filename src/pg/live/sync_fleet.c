/* td_sync_fleet: reads the operator's query, under their search_path, for _td_merge_fleet. */
#include "postgres.h"

#include "funcapi.h"
#include "miscadmin.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"

#include "pg/support/columns.h"

#include "pg/live/named_fleet.h"
#include "pg/support/result.h"
#include "pg/support/user_query.h"
#include "pg/support/values.h"

static const TdColumn columns[] = {
	[TD_FLEET_TAXI_ID] = {"taxi_id", TEXTOID, true},
	[TD_FLEET_ZONE_ID] = {"zone_id", INT8OID, true},
	[TD_FLEET_FREE_AT] = {"free_at", TIMESTAMPTZOID},
	[TD_FLEET_ON_DUTY] = {"on_duty", BOOLOID},
	[TD_FLEET_SEATS] = {"seats", INT4OID},
	[TD_FLEET_FEATURES] = {"features", TEXTARRAYOID},
	[TD_FLEET_SHIFT_START] = {"shift_start", TIMESTAMPTZOID},
	[TD_FLEET_SHIFT_END] = {"shift_end", TIMESTAMPTZOID},
};

#define COLUMN_COUNT ((int) lengthof(columns))

typedef struct Sync
{
	const TdScenario *scenario;
	TdColumns taxis;
} Sync;

static void
read_taxi(void *state, const Datum *values, const bool *nulls)
{
	Sync *sync = state;
	Datum row[COLUMN_COUNT];

	td_require(nulls[TD_FLEET_TAXI_ID], "taxi_id");
	td_check_fleet_size(&sync->scenario->model.env, sync->taxis.rows + 1);
	if (!nulls[TD_FLEET_ZONE_ID])
		(void) td_zone_argument(sync->scenario, values[TD_FLEET_ZONE_ID], "zone_id");
	memcpy(row, values, sizeof(row));

	/* An array cannot hold arrays of different lengths, so features travel as text. */
	if (!nulls[TD_FLEET_FEATURES])
		row[TD_FLEET_FEATURES] =
			CStringGetTextDatum(OidOutputFunctionCall(F_ARRAY_OUT, values[TD_FLEET_FEATURES]));
	td_columns_add(&sync->taxis, row, nulls);
}

PG_FUNCTION_INFO_V1(td_sync_fleet);
Datum
td_sync_fleet(PG_FUNCTION_ARGS)
{
	static const TdUserQuery taxis = {"taxis", columns, COLUMN_COUNT};
	static TdQuery merge = {
		"SELECT * FROM @._td_merge_fleet($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)",
		{TEXTARRAYOID, INT8ARRAYOID, TIMESTAMPTZARRAYOID, BOOLARRAYOID, INT4ARRAYOID, TEXTARRAYOID,
		 TIMESTAMPTZARRAYOID, TIMESTAMPTZARRAYOID, TEXTARRAYOID, TEXTOID},
		.writes = true};

	td_require(PG_ARGISNULL(0), "taxis");
	PreventCommandIfReadOnly("td_sync_fleet()");

	ReturnSetInfo *result = td_result_begin(fcinfo);
	Datum values[COLUMN_COUNT + 2];
	TdColumnSet present;

	td_push_fresh_snapshot();

	Sync sync = {td_scenario_open(fcinfo), td_columns(merge.types, COLUMN_COUNT)};
	TdColumns given = td_columns(&merge.types[COLUMN_COUNT], 1);

	td_read_sql(
		td_user_sql(&taxis, td_text_argument(fcinfo, 0), sync.scenario->time_zone, &present),
		read_taxi, &sync);
	PopActiveSnapshot();
	for (int i = 0; i < COLUMN_COUNT; i++)
	{
		Datum name = CStringGetTextDatum(columns[i].name);

		if (present & (1U << i))
			td_columns_add(&given, &name, NULL);
	}
	td_columns_finish(&sync.taxis, values);
	td_columns_finish(&given, &values[COLUMN_COUNT]);
	values[COLUMN_COUNT + 1] = sync.scenario->name_datum;
	td_query(&merge, values, NULL, td_result_add, result);
	return (Datum) 0;
}
