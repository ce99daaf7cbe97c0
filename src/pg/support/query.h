/* Running SQL with the caller's rights, and taking its rows one at a time. */
#ifndef TD_PG_QUERY_H
#define TD_PG_QUERY_H

#include "catalog/pg_type.h"
#include "executor/spi.h"

/*
 * No search_path may change what our statements mean. Those that write are run from C with every
 * name qualified, because a user's trigger would inherit the SET clauses of an SQL function.
 */
#define EQ " OPERATOR(pg_catalog.=) "

#define TD_MAX_QUERY_PARAMETERS 48

/* Called in a memory context that is reset after each row. */
typedef void (*TdRowReader)(void *state, const Datum *values, const bool *nulls);

/*
 * Lives in a static variable. "@." in the text stands for the extension's schema, and "@{new|old}"
 * for `new`, or for `old` while the SQL definitions are still 0.1.0's.
 */
typedef struct TdQuery
{
	const char *sql;
	Oid types[TD_MAX_QUERY_PARAMETERS];
	bool writes; /* takes a new snapshot; otherwise it reads under the active one */
	bool by_key; /* finds a few rows by an index, however small the table was when planned */

	/*
	 * Runs with the rights of the tables' owner, as a foreign key's cascade does. It is for what
	 * 0.2.0 added, which the grants that a 0.1.0 program makes do not name; the caller must first
	 * have been found to have the right to the older table that it goes with.
	 */
	bool as_owner;

	/* It also takes `old` for a role whose column grants name only what 0.1.0 had. */
	bool follows_grants;

	struct
	{
		SPIPlanPtr plan;
		uint64 generation;
	} prepared[2]; /* with `new`, and with `old` */
} TdQuery;

extern uint64 td_query(TdQuery *query, const Datum *values, const bool *nulls, TdRowReader reader,
					   void *state);
extern bool td_is_writing(void);
extern bool td_set_writing(bool is_under_way);
extern void td_read_sql(const char *sql, TdRowReader reader, void *state);
extern void td_push_fresh_snapshot(void);

#endif
