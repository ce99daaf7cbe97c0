/*
 * Whether a table is plain enough to be written without a statement, and what such a write needs
 * that a statement would work out afresh each time.
 */
#ifndef TD_PG_PLAIN_TABLE_H
#define TD_PG_PLAIN_TABLE_H

#include "nodes/execnodes.h"

#include "pg/support/catalog.h"

/* Its columns are the layout's, in that order. */
typedef struct TdPlainTable
{
	Datum defaults[TD_MAX_LAYOUT_COLUMNS]; /* but none for `scenario` */
	bool lacks_default[TD_MAX_LAYOUT_COLUMNS];
	ExprState **checks;
	List *partial_indexes; /* their OIDs */
	List *predicates;	   /* an ExprState for each of those */
	bool has_users_triggers;
} TdPlainTable;

extern const TdPlainTable *td_plain_table(TdRelation relation, Relation table);

#endif
