/*
 * Compares a relation with its layout. Only the system catalogs are read and the relation is not
 * locked, so that a trigger on one table never waits for another, as in a parallel restore.
 */
#ifndef TD_PG_INSPECT_H
#define TD_PG_INSPECT_H

#include "access/attnum.h"
#include "utils/snapshot.h"

#include "pg/support/layout.h"

/* A change that the library cannot work with. The message is empty if there is none. */
typedef struct TdBreakage
{
	char message[256];
	char hint[512];
} TdBreakage;

typedef struct TdInspection
{
	TdBreakage fault;
	AttrNumber columns[TD_MAX_LAYOUT_COLUMNS]; /* in the layout's order; 0 if not installed yet */
	bool watched;							   /* every write fires the cache's triggers */
	uint64 definition;	 /* of a cached table: a hash that is the same in every connection */
	bool is_uncommitted; /* this transaction has changed that definition */
} TdInspection;

extern TdInspection td_inspect(TdRelation relation, Oid oid, TdRelease release);
extern Oid td_find_index(Oid table, const char *const *columns, bool unique,
						 const char *partial_name);
extern bool td_sees_last_alteration(Oid table, Snapshot snapshot);

#endif
