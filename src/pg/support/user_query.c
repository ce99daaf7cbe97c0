#include "postgres.h"

#include "nodes/parsenodes.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/plancache.h"

#include "pg/support/engine_env.h"
#include "pg/support/user_query.h"

static char *
example_for(const TdUserQuery *query)
{
	StringInfoData example;

	initStringInfo(&example);
	for (int i = 0; i < query->column_count; i++)
	{
		if (query->columns[i].required)
			appendStringInfo(&example, "%s %s", example.len == 0 ? "SELECT" : ",",
							 query->columns[i].name);
	}
	return example.data;
}

/* Having been parsed alone as one SELECT, the text cannot break out of brackets. */
static const CachedPlanSource *
analyse(const TdUserQuery *query, const char *sql)
{
	if (*sql != '\0' && strpbrk(sql, " \t\r\n(*'") == NULL && pg_strcasecmp(sql, "SELECT") != 0)
		ereport(ERROR, errcode(ERRCODE_SYNTAX_ERROR),
				errmsg("%s must be a query, not the name \"%s\"", query->argument, sql),
				errhint("For a whole table, write 'TABLE %s'.", sql));

	SPIPlanPtr plan = SPI_prepare(sql, 0, NULL);
	List *sources = plan != NULL ? SPI_plan_get_plan_sources(plan) : NIL;
	const CachedPlanSource *source = list_length(sources) == 1 ? linitial(sources) : NULL;

	if (source == NULL || source->commandTag != CMDTAG_SELECT || source->resultDesc == NULL)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("%s must be a single SELECT, not \"%s\"", query->argument, sql),
				errhint("For example: '%s FROM my_table'.", example_for(query)));
	return source;
}

static int
find_name(const TdUserQuery *query, const char *name, TupleDesc given)
{
	int found = -1;

	for (int i = 0; i < given->natts; i++)
	{
		if (pg_strcasecmp(NameStr(TupleDescAttr(given, i)->attname), name) != 0)
			continue;
		if (found >= 0)
			ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_COLUMN),
					errmsg("the %s query has two columns named \"%s\"", query->argument, name),
					errhint("Leave one out, or rename it with AS."));
		found = i;
	}
	return found;
}

/* The same but for letter case, underscores and a final s. */
static bool
is_spelt_like(const char *a, const char *b)
{
	for (;; a++, b++)
	{
		a += strspn(a, "_ ");
		b += strspn(b, "_ ");
		if (*a == '\0' || pg_ascii_tolower(*a) != pg_ascii_tolower(*b))
			return (*a == '\0' || pg_strcasecmp(a, "s") == 0) &&
				   (*b == '\0' || pg_strcasecmp(b, "s") == 0);
	}
}

/* Other columns are ignored, so a slip in an optional one's name would pass unseen. */
static void
warn_of_slip(const TdUserQuery *query, const TdColumn *column, TupleDesc given)
{
	for (int i = 0; i < given->natts; i++)
	{
		const char *name = NameStr(TupleDescAttr(given, i)->attname);

		if (is_spelt_like(name, column->name))
			ereport(WARNING,
					errmsg("column \"%s\" of the %s query is ignored", name, query->argument),
					errhint("Perhaps you meant \"%s\".", column->name));
	}
}

static int
find_column(const TdUserQuery *query, const TdColumn *column, TupleDesc given)
{
	int found =
		column->preferred_name != NULL ? find_name(query, column->preferred_name, given) : -1;

	if (found < 0)
		found = find_name(query, column->name, given);
	if (found < 0)
		warn_of_slip(query, column, given);
	if (found < 0 && column->required &&
		(column->unless == NULL || find_name(query, column->unless, given) < 0))
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
				errmsg("the %s query has no column \"%s\"", query->argument, column->name),
				errhint("Name its columns with AS. It needs at least: '%s'.", example_for(query)));
	return found;
}

/* A column's two names may stand for two units, which must not be mixed. */
static void
check_same_unit(const TdUserQuery *query, TupleDesc given)
{
	const TdColumn *preferred = NULL;
	const TdColumn *plain = NULL;

	for (int i = 0; i < query->column_count; i++)
	{
		const TdColumn *column = &query->columns[i];

		if (!(query->same_unit & (1U << i)))
			continue;
		if (find_name(query, column->preferred_name, given) >= 0)
			preferred = column;
		else if (find_name(query, column->name, given) >= 0)
			plain = column;
	}
	if (preferred != NULL && plain != NULL)
		ereport(
			ERROR, errcode(ERRCODE_AMBIGUOUS_COLUMN),
			errmsg("the %s query has \"%s\" and \"%s\", which may be in different units",
				   query->argument, preferred->preferred_name, plain->name),
			errhint("Give \"%s\" too. If both are in the same unit, rename \"%s\" to that with AS.",
					plain->preferred_name, plain->name));
}

/* A time without an offset is read on the scenario's clock, never the connection's. */
static char *
instant_from(const char *value, Oid type, const char *time_zone)
{
	char *local = psprintf("pg_catalog.timezone(%s, %s::pg_catalog.timestamp)",
						   quote_literal_cstr(td_time_zone_for_sql(time_zone)), value);

	if (type == TIMESTAMPOID || type == DATEOID)
		return local;
	if (TypeCategory(type) != TYPCATEGORY_STRING)
		return NULL;
	return psprintf(
		"CASE WHEN %s::pg_catalog.text OPERATOR(pg_catalog.~*) '[0-9]:[0-9:.]+ *([ap]m *)?([-+]|[b-oq-z]|[ap][a-ln-z]|[ap]m[a-z])'"
		" THEN %s::pg_catalog.timestamptz ELSE %s END",
		value, value, local);
}

/* A cast would round 1.5 to a zone that nobody meant; by way of text it is an error. */
static char *
integer_from(const char *value, Oid type)
{
	if (type != FLOAT4OID && type != FLOAT8OID && type != NUMERICOID)
		return pstrdup(value);
	return psprintf(
		"CASE WHEN %s" EQ
		"pg_catalog.trunc(%s) THEN %s::pg_catalog.int8 ELSE %s::pg_catalog.text::pg_catalog.int8 END",
		value, value, value, value);
}

static char *
convert(const TdUserQuery *query, const TdColumn *column, const char *value, Oid type,
		const char *time_zone)
{
	char *converted = NULL;

	if (type == column->type)
		return pstrdup(value);
	if (column->type == TIMESTAMPTZOID)
		converted = instant_from(value, type, time_zone);
	else if (can_coerce_type(1, &type, &column->type, COERCION_EXPLICIT))
		converted = column->type == INT8OID || column->type == INT4OID ? integer_from(value, type)
																	   : pstrdup(value);
	if (converted == NULL)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("column \"%s\" of the %s query has type %s", column->name, query->argument,
					   format_type_be(type)),
				errhint("Convert it to %s.", format_type_be(column->type)));
	return converted;
}

/* Which of the columns the query has under their plain names. None is required here. */
TdColumnSet
td_user_columns(const TdUserQuery *query, const char *sql)
{
	TdColumnSet found = 0;

	SPI_connect();

	TupleDesc given = analyse(query, sql)->resultDesc;

	for (int i = 0; i < query->column_count; i++)
	{
		if (find_name(query, query->columns[i].name, given) >= 0)
			found |= 1U << i;
	}
	SPI_finish();
	return found;
}

/* SQL for td_read_sql that gives exactly the wanted columns; those that are absent are NULL. */
char *
td_user_sql(const TdUserQuery *query, const char *sql, const char *time_zone, TdColumnSet *present)
{
	StringInfoData wrapped;

	initStringInfo(&wrapped);
	SPI_connect();

	const CachedPlanSource *source = analyse(query, sql);
	const RawStmt *statement = source->raw_parse_tree;
	const char *body = sql + statement->stmt_location;
	TdColumnSet found = 0;

	check_same_unit(query, source->resultDesc);
	for (int i = 0; i < query->column_count; i++)
	{
		const TdColumn *column = &query->columns[i];
		int position = find_column(query, column, source->resultDesc);
		const char *value = "NULL";

		if (position >= 0)
		{
			Form_pg_attribute given = TupleDescAttr(source->resultDesc, position);

			value = convert(query, column,
							psprintf("given.%s", quote_identifier(NameStr(given->attname))),
							getBaseType(given->atttypid), time_zone);
			found |= 1U << i;
		}
		appendStringInfo(&wrapped, "%s (%s)::%s%s AS %s", i == 0 ? "SELECT" : ",", value,
						 format_type_be_qualified(column->type),
						 type_is_collatable(column->type) ? " COLLATE pg_catalog.\"C\"" : "",
						 column->name);
	}
	appendStringInfo(&wrapped, " FROM (%s\n) AS given",
					 statement->stmt_len > 0 ? pnstrdup(body, statement->stmt_len) : body);
	SPI_finish();
	if (present != NULL)
		*present = found;
	return wrapped.data;
}
