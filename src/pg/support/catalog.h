/* Where the extension's tables are, and whether they are still as layout.c describes them. */
#ifndef TD_PG_CATALOG_H
#define TD_PG_CATALOG_H

#include "commands/trigger.h"
#include "fmgr.h"

#include "pg/support/inspect.h"

typedef struct TdCatalog
{
	bool valid;
	TdRelease release; /* of the installed SQL definitions */
	Oid schema;
	char *quoted_schema;
	Oid relations[TD_REL_COUNT]; /* InvalidOid for those of a later release */
	Oid indexes[TD_INDEX_COUNT]; /* good only while the table is locked: see td_scan_open */
	TdInspection found[TD_REL_COUNT];

	/* Changes when the extension is created anew or updated, or its schema renamed. */
	uint64 generation;

	/* Each changes when rows of the part may have moved or changed with no trigger firing. */
	uint64 alterations[TD_PART_COUNT];
	uint64 definitions[TD_PART_COUNT]; /* the sum of those of its tables */

	uint64 invalidations; /* changes with any word of our tables, such as of a new policy */
} TdCatalog;

extern TdCatalog td_catalog;

extern void td_catalog_init(void);
extern void td_catalog_look(FunctionCallInfo fcinfo);
extern void td_catalog_refresh(FunctionCallInfo fcinfo);
extern void td_catalog_recheck(void);
extern void td_catalog_recheck_one(TdRelation relation);
extern bool td_may_read(TdRelation table);
extern bool td_has_old_column_grants(void);
extern bool td_may_keep(TdPart part);
extern TriggerData *td_row_trigger(FunctionCallInfo fcinfo, TdRelation table);

static inline bool
td_is_intact(TdRelation relation)
{
	return td_catalog.found[relation].fault.message[0] == '\0';
}

static inline bool
td_all_are_intact(void)
{
	for (int i = 0; !td_catalog.valid && i < TD_REL_COUNT; i++)
	{
		if (!td_is_intact((TdRelation) i))
			return false;
	}
	return true;
}

/* Where a row has the column that the layout lists at `position`; 0 if it is not installed yet. */
static inline AttrNumber
td_column_number(TdRelation relation, int position)
{
	return td_catalog.found[relation].columns[position];
}

#endif
