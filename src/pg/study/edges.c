#include "postgres.h"

#include <math.h>

#include "pg/study/edges.h"
#include "pg/support/user_query.h"
#include "pg/support/values.h"

#define LONGEST_EDGE_SECONDS 1e9

enum
{
	ID,
	SOURCE,
	TARGET,
	COST,
	REVERSE_COST,
	PROFILE
};

/* osm2pgrouting's `cost` is in degrees, so its columns in seconds are preferred. */
static const TdColumn columns[] = {
	[ID] = {"id", INT8OID, true, .preferred_name = "gid"},
	[SOURCE] = {"source", INT8OID, true},
	[TARGET] = {"target", INT8OID, true},
	[COST] = {"cost", FLOAT8OID, true, .preferred_name = "cost_s"},
	[REVERSE_COST] = {"reverse_cost", FLOAT8OID, .preferred_name = "reverse_cost_s"},
	[PROFILE] = {"profile", TEXTOID},
};

typedef struct Reader
{
	TdScenario *scenario;
	TdNetwork network;
	int default_profile;
	const TdMatrixSize *size;
} Reader;

static const TdProfile *
profile_of(Reader *reader, const Datum *values, const bool *nulls)
{
	int number = nulls[PROFILE]
					 ? reader->default_profile
					 : td_find_profile(reader->scenario, DatumGetTextPP(values[PROFILE]));

	if (number < 0 && !nulls[PROFILE])
		ereport(ERROR, errcode(ERRCODE_FOREIGN_KEY_VIOLATION),
				errmsg("edge " INT64_FORMAT
					   " names profile \"%s\", which has no speeds in scenario \"%s\"",
					   DatumGetInt64(values[ID]), TextDatumGetCString(values[PROFILE]),
					   reader->scenario->name),
				errhint("Add rows for it to td_speed."));
	if (number < 0 || !reader->scenario->model.travel.profiles[number].varies)
		return NULL;

	TdProfile *profile = &reader->scenario->model.travel.profiles[number];

	if (!profile->used && reader->size != NULL)
		td_check_matrix_size(reader->network.env, *reader->size, profile);
	profile->used = true;
	return profile;
}

static void
read_edge(void *state, const Datum *values, const bool *nulls)
{
	Reader *reader = state;

	td_require(nulls[ID], "the id of an edge");
	if (nulls[SOURCE] || nulls[TARGET])
		td_require(true, psprintf("the %s of edge " INT64_FORMAT,
								  nulls[SOURCE] ? "source" : "target", DatumGetInt64(values[ID])));

	int ends[2];
	const TdProfile *profile = profile_of(reader, values, nulls);

	ends[0] = td_network_node(&reader->network, DatumGetInt64(values[SOURCE]));
	ends[1] = td_network_node(&reader->network, DatumGetInt64(values[TARGET]));
	for (int way = 0; way < 2; way++)
	{
		double seconds = nulls[COST + way] ? -1 : DatumGetFloat8(values[COST + way]);

		if (seconds < 0 || isinf(seconds))
			continue;
		if (!(seconds <= LONGEST_EDGE_SECONDS))
			ereport(
				ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("edge " INT64_FORMAT " has %s %g", DatumGetInt64(values[ID]),
					   columns[COST + way].name, seconds),
				errhint(
					"Give seconds, at most 1e9; or a negative number to close this direction."));
		td_network_add(&reader->network, (TdArc){DatumGetInt64(values[ID]), ends[way],
												 ends[1 - way], seconds, profile});
	}
}

/*
 * Marks the scenario's profiles that the edges use. Given the size of a matrix that is to be made,
 * it stops at the first edge that makes that too large.
 */
TdNetwork
td_read_edges(const TdEnv *env, TdScenario *scenario, const char *sql, const TdMatrixSize *size)
{
	static const TdUserQuery edges = {"edges", columns, lengthof(columns),
									  .same_unit = (1U << COST) | (1U << REVERSE_COST)};
	Reader reader = {
		scenario, {.env = env}, td_find_profile(scenario, cstring_to_text("default")), size};

	td_read_sql(td_user_sql(&edges, sql, scenario->time_zone, NULL), read_edge, &reader);
	td_network_finish(&reader.network);
	return reader.network;
}
