#include "postgres.h"

#include "pg/live/fleet_cache.h"
#include "pg/live/moves.h"
#include "pg/live/points.h"
#include "pg/support/values.h"

enum
{
	TAXI_ID,
	ORIGIN_LON = 5,
	DESTINATION_LON = 7,
	COLUMN_COUNT = 9
};

#define OLD_COLUMNS "taxi_id, origin, destination, depart_at, arrive_at"
#define POINTS "origin_lon, origin_lat, destination_lon, destination_lat"
#define GIVEN "unnest($2, $3, $4, $5, $6, $7, $8, $9, $10) AS c (" OLD_COLUMNS ", " POINTS ")"
#define TYPES                                                                                      \
	TEXTOID, TEXTARRAYOID, INT8ARRAYOID, INT8ARRAYOID, TIMESTAMPTZARRAYOID, TIMESTAMPTZARRAYOID,   \
		FLOAT8ARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID

static void
gather(TdColumns *rows, const TdScenario *scenario, const TdNamedFleet *named, const TdMove *move)
{
	static const Oid types[] = {TYPES};
	Datum values[COLUMN_COUNT] = {
		PointerGetDatum(named->ids[move->taxi]), td_zone_id(scenario, move->origin.zone),
		td_zone_id(scenario, move->destination.zone), TimestampTzGetDatum(move->depart_at),
		TimestampTzGetDatum(move->arrive_at)};
	bool nulls[COLUMN_COUNT] = {0};

	td_put_point(&move->origin, &values[ORIGIN_LON], &nulls[ORIGIN_LON]);
	td_put_point(&move->destination, &values[DESTINATION_LON], &nulls[DESTINATION_LON]);
	if (rows->rows == 0)
		*rows = td_columns(types + 1, COLUMN_COUNT);
	td_columns_add(rows, values, nulls);
}

/* `rows` starts as all zeroes. */
void
td_gather_move(TdMoveRows *rows, const TdScenario *scenario, const TdNamedFleet *named,
			   const TdMove *move)
{
	gather(&rows->made, scenario, named, move);
}

/* Takes them away from the tracks, which may be NULL. */
void
td_gather_cut_moves(TdMoveRows *rows, const TdScenario *scenario, const TdNamedFleet *named,
					TdTracks *tracks)
{
	if (tracks == NULL)
		return;

	int count = tracks->cut_moves.count;

	tracks->cut_moves.count = 0;
	for (int i = 0; i < count; i++)
		gather(&rows->cut, scenario, named, &tracks->cut_moves.items[i]);
}

static void
write_rows(TdScenario *scenario, TdQuery *query, const TdColumns *rows)
{
	Datum values[1 + COLUMN_COUNT] = {scenario->name_datum};

	if (rows->rows == 0)
		return;
	td_columns_finish(rows, values + 1);
	td_query(query, values, NULL, NULL, NULL);

	/* A user's trigger may have had the taxis read since their own rows were written. */
	for (int i = 0; i < rows->rows; i++)
		td_fleet_cache_doubt(scenario, DatumGetTextPP(rows->arrays[TAXI_ID]->dvalues[i]));
}

void
td_write_moves(TdScenario *scenario, const TdMoveRows *rows)
{
	static TdQuery insert = {"INSERT INTO @.td_move (scenario, " OLD_COLUMNS "@{, " POINTS "|})"
							 " SELECT $1, " OLD_COLUMNS "@{, " POINTS "|} FROM " GIVEN,
							 {TYPES},
							 .writes = true,
							 .by_key = true,
							 .follows_grants = true};

	/* The right to give the taxi a job, which has been used by now, is the right to end its move.
	 */
	static TdQuery cut = {
		"UPDATE @.td_move m SET destination = c.destination, arrive_at = c.arrive_at"
		"@{, destination_lon = c.destination_lon, destination_lat = c.destination_lat|} FROM " GIVEN
		" WHERE m.scenario" EQ "$1 AND m.taxi_id" EQ "c.taxi_id AND m.depart_at" EQ "c.depart_at"
		" AND m.arrive_at OPERATOR(pg_catalog.>) c.depart_at",
		{TYPES},
		.writes = true,
		.by_key = true,
		.as_owner = true};

	write_rows(scenario, &cut, &rows->cut);
	write_rows(scenario, &insert, &rows->made);
}
