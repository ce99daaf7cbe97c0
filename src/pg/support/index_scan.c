#include "postgres.h"

#include "access/table.h"
#include "access/tableam.h"
#include "miscadmin.h"
#include "utils/fmgroids.h"
#include "utils/rel.h"

#include "pg/support/index_scan.h"

/* For a caller that has these open, and ends the scan with index_endscan. */
TdIndexScan
td_scan_begin(Relation table, Relation index, Snapshot snapshot, TupleTableSlot *row)
{
#if PG_VERSION_NUM >= 180000
	return (TdIndexScan){table, index, index_beginscan(table, index, snapshot, NULL, 2, 0), row};
#else
	return (TdIndexScan){table, index, index_beginscan(table, index, snapshot, 2, 0), row};
#endif
}

/* The index is looked up under the table's lock, which REINDEX CONCURRENTLY waits for. */
TdIndexScan
td_scan_open(TdIndex index, Snapshot snapshot)
{
	TdRelation table = td_index_layout[index].table;
	Relation relation = table_open(td_catalog.relations[table], AccessShareLock);

	td_catalog_recheck();
	if (!OidIsValid(td_catalog.indexes[index]))
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("an index of %s has been dropped", td_layout[table].name),
				errhint("td_check() names it."));
	return td_scan_begin(relation, index_open(td_catalog.indexes[index], AccessShareLock), snapshot,
						 table_slot_create(relation, NULL));
}

/* For an index on a text id and the scenario. */
void
td_scan_for_id(TdIndexScan *scan, Datum id, Datum scenario)
{
	Datum wanted[2] = {id, scenario};
	ScanKeyData keys[2];

	for (int i = 0; i < 2; i++)
		ScanKeyEntryInitialize(&keys[i], 0, (AttrNumber) (i + 1), BTEqualStrategyNumber, InvalidOid,
							   scan->index->rd_indcollation[i], F_TEXTEQ, wanted[i]);
	index_rescan(scan->scan, keys, 2, NULL, 0);
}

/* For an index on a bigint. `until` is exclusive. */
void
td_scan_for_range(TdIndexScan *scan, int64 from, int64 until)
{
	ScanKeyData keys[2];

	ScanKeyInit(&keys[0], 1, BTGreaterEqualStrategyNumber, F_INT8GE, Int64GetDatum(from));
	ScanKeyInit(&keys[1], 1, BTLessStrategyNumber, F_INT8LT, Int64GetDatum(until));
	index_rescan(scan->scan, keys, 2, NULL, 0);
}

bool
td_scan_next(TdIndexScan *scan)
{
	CHECK_FOR_INTERRUPTS();
	return index_getnext_slot(scan->scan, ForwardScanDirection, scan->row);
}

void
td_scan_close(TdIndexScan *scan)
{
	ExecDropSingleTupleTableSlot(scan->row);
	index_endscan(scan->scan);
	index_close(scan->index, NoLock);
	table_close(scan->table, NoLock);
}
