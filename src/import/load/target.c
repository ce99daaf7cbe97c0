#include "import/load/target.h"

#include <inttypes.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/console/options.h"
#include "import/load/copy.h"
#include "import/load/db.h"
#include "import/load/preview.h"

#define STAGE "pg_temp.td_import_stage"

typedef struct TargetColumn
{
	Role role;
	const char *type;
	const char *constraint;
} TargetColumn;

static const TargetColumn all_columns[] = {
	{ROLE_START, "timestamptz", " NOT NULL"},
	{ROLE_END, "timestamptz", " NOT NULL"},
	{ROLE_ORIGIN, "bigint", " NOT NULL"},
	{ROLE_DESTINATION, "bigint", " NOT NULL"},
	{ROLE_DISTANCE, "float8", ""},
	{ROLE_LON, "float8", ""},
	{ROLE_LAT, "float8", ""},
	{ROLE_DESTINATION_LON, "float8", ""},
	{ROLE_DESTINATION_LAT, "float8", ""},
	{ROLE_TAXI_ID, "text", ""},
	{ROLE_SEATS, "integer", ""},
};

static struct
{
	const char *name;
	bool existed;
	bool is_ready;
	Kind kind;
	unsigned roles_there;
	unsigned roles_to_cast;
	unsigned roles; /* of the file in hand */
	bool is_staged;
	const LocalClock *clock;
} target;

static const char *
column_name(Role role)
{
	return role == ROLE_DISTANCE ? "distance_km" : usual_word(target.kind, role)->word;
}

static unsigned
needed_roles(void)
{
	return BIT(ROLE_START) | ZONE_ROLES |
		   (target.kind == KIND_TRIPS ? BIT(ROLE_END) | BIT(ROLE_DISTANCE) : 0);
}

typedef enum Detail
{
	NAMES,
	TYPES,
	CONSTRAINTS
} Detail;

static const char *
listed_columns(unsigned roles, const char *separator, Detail detail)
{
	const char *list = NULL;

	for (int i = 0; i < LENGTH_OF(all_columns); i++)
	{
		const TargetColumn *column = &all_columns[i];

		if ((roles & BIT(column->role)) != 0)
			list =
				joined(list, separator,
					   detail == NAMES ? column_name(column->role)
									   : printed("%s %s%s", column_name(column->role), column->type,
												 detail == CONSTRAINTS ? column->constraint : ""));
	}
	return list;
}

/* A name is read as SQL reads it; one that SQL cannot read is taken as it stands. */
static const char *
name_parts(const char *name)
{
	TextArray whole = {0};

	db_run("SAVEPOINT name", NO_PARAMETERS);

	PGresult *result =
		PQexecParams(connection, "SELECT parse_ident($1)", 1, NULL, &name, NULL, NULL, 0);

	array_add(&whole, name);

	const char *parts = PQresultStatus(result) == PGRES_TUPLES_OK
							? td_copy_text(file_env, PQgetvalue(result, 0, 0))
							: array_text(&whole);

	PQclear(result);
	db_run("ROLLBACK TO name", NO_PARAMETERS);
	db_run("RELEASE name", NO_PARAMETERS);
	return parts;
}

/* Before any file is read, so that a wrong name costs no time. */
void
target_find(void)
{
	static const char sql[] =
		"SELECT format('%I.%I', coalesce(parts[cardinality(parts) - 1], ("
		"    SELECT schema FROM unnest(current_schemas(false)) WITH ORDINALITY AS path (schema, place)"
		"    WHERE to_regclass(format('%I.%I', schema, parts[1])) IS NOT NULL ORDER BY place LIMIT 1"
		"), current_schema, 'public'), parts[cardinality(parts)])"
		" FROM (SELECT $1::text[]) AS name (parts) WHERE cardinality(parts) <= 2 AND"
		" octet_length(parts[cardinality(parts)]) <= current_setting('max_identifier_length')::int";

	if (options.into == NULL)
		return;

	const char *parts = name_parts(options.into);
	const char *name = db_value(sql, PARAMETERS(parts));

	if (name == NULL)
		fail("Give --into TABLE or SCHEMA.TABLE, in at most 63 bytes each.",
			 "\"%s\" is not a table name", options.into);
	target.name = td_copy_text(run_env, name);
	target.existed = db_value("SELECT to_regclass($1)", PARAMETERS(name)) != NULL;
	if (target.existed && !options.appends && !options.replaces)
		(options.is_dry_run ? warn : fail)(
			"Give --append to add to its rows, or --replace to replace them.",
			"the table %s already exists", name);
}

/* NULL if there is none. */
const char *
target_name(void)
{
	return target.name;
}

/* COPY casts nothing, and knows no views, rules or row security. INSERT does that for it. */
static void
inspect_existing(void)
{
	static const char sql[] =
		"SELECT (atttypid = $3::regtype AND relkind IN ('r', 'p') AND NOT relhasrules"
		" AND NOT row_security_active(attrelid))::int FROM pg_attribute"
		" JOIN pg_class ON pg_class.oid = attrelid WHERE attrelid = $1::regclass AND attname = $2";

	for (int i = 0; i < LENGTH_OF(all_columns); i++)
	{
		Role role = all_columns[i].role;
		const char *suits_copy =
			usual_word(target.kind, role) == NULL
				? NULL
				: db_value(sql, PARAMETERS(target.name, column_name(role), all_columns[i].type));

		target.roles_there |= suits_copy != NULL ? BIT(role) : 0;
		target.roles_to_cast |= suits_copy != NULL && suits_copy[0] == '0' ? BIT(role) : 0;
	}
	if ((target.roles_there & needed_roles()) != needed_roles())
		fail(printed("It needs the columns %s.", listed_columns(needed_roles(), ", ", TYPES)),
			 "%s is not a table of %s", target.name, kind_names[target.kind]);
	if ((target.roles_there & BOTH_POINT_ROLES) != BOTH_POINT_ROLES)
		target.roles_there &= ~BOTH_POINT_ROLES;
	/* It is emptied and not dropped, so that its grants, indexes and views stay. */
	if (options.replaces && !options.is_dry_run)
		db_run(printed("TRUNCATE %s", target.name), NO_PARAMETERS);
}

/* A new table gets the optional columns that its files have. One that was there stays as it is. */
void
target_prepare(Kind kind, unsigned roles)
{
	if (target.is_ready && kind != target.kind)
		refuse("Import them into two tables, or give --kind requests to load both as requests.",
			   "it holds %s, but the files before it hold %s", kind_names[kind],
			   kind_names[target.kind]);
	target.kind = kind;
	if (target.existed && !target.is_ready)
		inspect_existing();
	roles = needed_roles() | (roles & (BOTH_POINT_ROLES | BIT(ROLE_TAXI_ID) | BIT(ROLE_SEATS)));

	unsigned lacking = roles & ~target.roles_there;

	if (target.existed && lacking != 0)
		note("%s lacks the columns %s, so those values are left out", target.name,
			 listed_columns(lacking, ", ", NAMES));
	else if (lacking != 0 && !options.is_dry_run)
		db_run(target.is_ready ? printed("ALTER TABLE %s ADD %s", target.name,
										 listed_columns(lacking, ", ADD ", TYPES))
							   : printed("CREATE TABLE %s (%s)", target.name,
										 listed_columns(roles, ", ", CONSTRAINTS)),
			   NO_PARAMETERS);
	target.roles_there |= target.existed ? 0 : roles;
	target.roles = roles & target.roles_there;
	target.is_staged = (target.roles & target.roles_to_cast) != 0;
	target.is_ready = true;
}

/* No other statement can run until target_end. */
void
target_begin(const LocalClock *clock)
{
	target.clock = clock;
	if (options.is_dry_run)
		return;
	if (target.is_staged)
		db_run(printed("CREATE TABLE " STAGE " (%s)", listed_columns(target.roles, ", ", TYPES)),
			   NO_PARAMETERS);
	copy_begin(printed("%s (%s)", target.is_staged ? STAGE : target.name,
					   listed_columns(target.roles, ", ", NAMES)));
}

static bool
writes(Role role)
{
	return (target.roles & BIT(role)) != 0;
}

static void
preview(const Ride *ride)
{
	const char *row = shown_time(target.clock, ride->start);

	if (writes(ROLE_END))
		row = joined(row, " | ", shown_time(target.clock, ride->end));
	row = printed("%s | %" PRId64 " | %" PRId64, row, ride->zones[0], ride->zones[1]);
	if (writes(ROLE_DISTANCE))
		row = joined(row, " | ", shown_number(ride->km));
	for (int end = 0; end < 2 && writes(ROLE_LON); end++)
		row = printed("%s | %s | %s", row, shown_number(ride->points[end].lon),
					  shown_number(ride->points[end].lat));
	if (writes(ROLE_TAXI_ID))
		row = printed("%s | %.*s", row, SHOWN(ride->taxi_id));
	if (writes(ROLE_SEATS))
		row = joined(row, " | ", ride->seats > 0 ? printed("%d", ride->seats) : "");
	preview_row(target.kind, listed_columns(target.roles, " | ", NAMES), row);
}

void
target_add(const Ride *ride)
{
	if (options.is_dry_run)
	{
		if (preview_wants_row(target.kind))
			preview(ride);
		return;
	}
	copy_row(__builtin_popcount(target.roles));
	copy_int64(ride->start);
	if (writes(ROLE_END))
		copy_int64(ride->end);
	copy_int64(ride->zones[0]);
	copy_int64(ride->zones[1]);
	if (writes(ROLE_DISTANCE))
		copy_float(ride->km);
	for (int end = 0; end < 2 && writes(ROLE_LON); end++)
	{
		copy_float(ride->points[end].lon);
		copy_float(ride->points[end].lat);
	}
	if (writes(ROLE_TAXI_ID))
		copy_text(ride->taxi_id);
	if (writes(ROLE_SEATS) && ride->seats > 0)
		copy_int32(ride->seats);
	else if (writes(ROLE_SEATS))
		copy_null();
}

void
target_end(void)
{
	if (options.is_dry_run)
		return;
	copy_end();
	if (!target.is_staged)
		return;
	db_run(printed("INSERT INTO %s (%s) TABLE " STAGE, target.name,
				   listed_columns(target.roles, ", ", NAMES)),
		   NO_PARAMETERS);
	db_run("DROP TABLE " STAGE, NO_PARAMETERS);
}

void
target_finish(void)
{
	if (target.is_ready && !options.is_dry_run)
		db_run(printed("ANALYZE %s", target.name), NO_PARAMETERS);
}
