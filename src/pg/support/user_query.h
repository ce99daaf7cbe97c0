/* An argument that is a query: run read-only, with its columns matched by name. */
#ifndef TD_PG_USER_QUERY_H
#define TD_PG_USER_QUERY_H

#include "pg/support/query.h"

typedef struct TdColumn
{
	const char *name;
	Oid type; /* what the reader gets, whatever the query gives */
	bool required;
	const char *preferred_name; /* optional: a column of this name is taken instead */
	const char *unless;			/* optional: with a column of this name, it is not required */
} TdColumn;

/* Bit i stands for column i. */
typedef uint32 TdColumnSet;

typedef struct TdUserQuery
{
	const char *argument; /* its name, for messages */
	const TdColumn *columns;
	int column_count;
	TdColumnSet same_unit; /* optional: all or none of these go by their preferred names */
} TdUserQuery;

extern TdColumnSet td_user_columns(const TdUserQuery *query, const char *sql);
extern char *td_user_sql(const TdUserQuery *query, const char *sql, const char *time_zone,
						 TdColumnSet *present);

#endif
