/* Reading a few rows through an index, at a fraction of the cost of a statement. */
#ifndef TD_PG_INDEX_SCAN_H
#define TD_PG_INDEX_SCAN_H

#include "access/genam.h"
#include "executor/tuptable.h"

#include "pg/support/catalog.h"

/* It checks no privileges: callers do. */
typedef struct TdIndexScan
{
	Relation table;
	Relation index;
	IndexScanDesc scan;
	TupleTableSlot *row;
} TdIndexScan;

extern TdIndexScan td_scan_open(TdIndex index, Snapshot snapshot);
extern TdIndexScan td_scan_begin(Relation table, Relation index, Snapshot snapshot,
								 TupleTableSlot *row);
extern void td_scan_for_id(TdIndexScan *scan, Datum id, Datum scenario);
extern void td_scan_for_range(TdIndexScan *scan, int64 from, int64 until);
extern bool td_scan_next(TdIndexScan *scan);
extern void td_scan_close(TdIndexScan *scan);

#endif
