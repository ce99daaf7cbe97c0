/* td_ping: judges a ping and stores it. A statement may call it for each of thousands of taxis. */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/xact.h"
#include "common/int.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/snapmgr.h"
#include "utils/tuplestore.h"

#include "pg/live/position_table.h"
#include "pg/live/rank_entry.h"
#include "pg/model/scenario.h"
#include "pg/support/index_scan.h"
#include "pg/support/row_security.h"
#include "pg/support/values.h"

/* An id that is no taxi's may be too long for the key. */
#define MOST_UNKNOWN_ID_BYTES 1024

#define GUARDED_TABLES (TD_TABLE(TD_REL_FLEET) | TD_TABLE(TD_REL_POSITION))

static const char *const reasons[] = {
	[TD_PING_UNKNOWN_TAXI] = "unknown_taxi",
	[TD_PING_BAD_TIME] = "bad_time",
	[TD_PING_BAD_POINT] = "bad_point",
	[TD_PING_OUTSIDE_CITY] = "outside_city",
	[TD_PING_JUMP] = "jump",
	[TD_PING_FAR_AHEAD] = "far_ahead",
	[TD_PING_BEHIND] = "behind",
};

/* What the calls from one place in a statement share. */
typedef struct Batch
{
	TdPositionTable *table;
	TimestampTz checked_in; /* the statement in which this user's rights were */
	Oid user;
	bool is_guarded; /* by row security */
} Batch;

static void
require_right(TdRelation table, AclMode right)
{
	if (pg_class_aclcheck(td_catalog.relations[table], GetUserId(), right) != ACLCHECK_OK)
		aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_TABLE, td_layout[table].name);
}

static void
check_rights(Batch *batch, Datum scenario)
{
	if (batch->user != GetUserId() || batch->checked_in != GetCurrentStatementStartTimestamp())
	{
		require_right(TD_REL_FLEET, ACL_SELECT);
		require_right(TD_REL_POSITION, ACL_SELECT);
		require_right(TD_REL_POSITION, ACL_INSERT);
		require_right(TD_REL_POSITION, ACL_UPDATE);
		batch->is_guarded = td_row_security_applies(GUARDED_TABLES);
		batch->user = GetUserId();
		batch->checked_in = GetCurrentStatementStartTimestamp();
	}
	if (batch->is_guarded)
	{
		td_require_whole(scenario, TD_TABLE(TD_REL_FLEET), ACL_SELECT);
		td_require_whole(scenario, TD_TABLE(TD_REL_POSITION), ACL_SELECT | ACL_UPDATE);
	}
}

/* Such a look takes no predicate lock, but can miss a row whose update commits just then. */
static bool
is_in_fleet(Datum taxi_id, Datum scenario)
{
	TdIndexScan scan = td_scan_open(TD_INDEX_FLEET_KEY, SnapshotSelf);
	bool found = false;

	for (int look = 0; look < 2 && !found; look++)
	{
		td_scan_for_id(&scan, taxi_id, scenario);
		found = td_scan_next(&scan);
	}
	td_scan_close(&scan);
	return found;
}

static TdPositionRow
newest_of(TdPositionRows rows)
{
	int newest = 0;

	for (int i = 1; i < rows.count; i++)
	{
		if (td_is_newer_fix(td_held_fix(&rows.items[i]), td_held_fix(&rows.items[newest])))
			newest = i;
	}
	return rows.items[newest];
}

static void
count_set_aside(TdPositionRow *row, int64 more)
{
	int64 sum;

	if (!pg_add_s64_overflow(DatumGetInt64(row->values[TD_POSITION_SET_ASIDE]), more, &sum))
		row->values[TD_POSITION_SET_ASIDE] = Int64GetDatum(sum);
}

/* Makes `row` take the place, and the counts, of all the taxi's rows that can be had. */
static void
merge(TdPositionTable *table, TdPositionRows rows, TdPositionRow *row)
{
	ItemPointerSetInvalid(&row->place);
	row->values[TD_POSITION_SET_ASIDE] = Int64GetDatum(0);
	for (int i = 0; i < rows.count; i++)
	{
		const TdPositionRow *old = &rows.items[i];

		if (!td_claim_position(table, old))
			continue;
		count_set_aside(row, DatumGetInt64(old->values[TD_POSITION_SET_ASIDE]));
		if (row->nulls[TD_POSITION_REASON])
		{
			row->values[TD_POSITION_REASON] = old->values[TD_POSITION_REASON];
			row->nulls[TD_POSITION_REASON] = old->nulls[TD_POSITION_REASON];
		}
		if (ItemPointerIsValid(&row->place))
			td_drop_merged_position(table, old);
		else
		{
			row->place = old->place;
			row->values[TD_POSITION_BRANCH] = old->values[TD_POSITION_BRANCH];
		}
	}
}

/* The taxi's row after the ping, or 0 if nothing was stored. */
static Datum
record_ping(TdPositionTable *table, FunctionCallInfo fcinfo, Datum scenario, TdFix ping)
{
	Datum taxi_id = PG_ARGISNULL(0) ? 0 : PointerGetDatum(PG_GETARG_TEXT_PP(0));
	bool is_nameless =
		PG_ARGISNULL(0) || (VARSIZE_ANY_EXHDR(DatumGetPointer(taxi_id)) > MOST_UNKNOWN_ID_BYTES &&
							!is_in_fleet(taxi_id, scenario));

	if (is_nameless)
		taxi_id = CStringGetTextDatum("");

	TdPositionRows rows = td_find_positions(table, taxi_id, scenario);
	TdPositionRow row = rows.count > 0 ? newest_of(rows) : td_new_position_row(taxi_id, scenario);
	TdPosition position = td_position_in(&row);

	/* A position goes when its taxi does, so one that has been accepted vouches for the taxi. */
	bool is_known =
		!is_nameless && (position.held.at != TD_ALWAYS || is_in_fleet(taxi_id, scenario));
	const TdScenario *city = td_scenario_borrow(fcinfo);
	TdVerdict verdict =
		td_take_ping(&city->model.zones, &position, ping, is_known, GetCurrentTimestamp());

	if (verdict == TD_PING_LATE)
		return 0;
	if (verdict == TD_PING_ACCEPTED)
		td_note_entry_by_ping(city, &row, ping);
	td_put_position(&row, &position);
	merge(table, rows, &row);
	if (verdict != TD_PING_ACCEPTED)
	{
		count_set_aside(&row, 1);
		row.values[TD_POSITION_REASON] = CStringGetTextDatum(reasons[verdict]);
		row.nulls[TD_POSITION_REASON] = false;
	}
	return td_store_position(table, &row);
}

/* Given a row in any other way, the executor copies and checks its description, for each ping. */
static void
return_in_store(ReturnSetInfo *result, Datum row)
{
	MemoryContext outer = MemoryContextSwitchTo(result->econtext->ecxt_per_query_memory);
	HeapTupleData tuple = {
		.t_len = HeapTupleHeaderGetDatumLength((HeapTupleHeader) DatumGetPointer(row)),
		.t_data = (HeapTupleHeader) DatumGetPointer(row)};

	result->returnMode = SFRM_Materialize;
	result->setResult = tuplestore_begin_heap((result->allowedModes & SFRM_Materialize_Random) != 0,
											  false, work_mem);
	tuplestore_puttuple(result->setResult, &tuple);
	MemoryContextSwitchTo(outer);
}

PG_FUNCTION_INFO_V1(td_ping);
Datum
td_ping(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	FmgrInfo *function = fcinfo->flinfo;
	Datum scenario = td_scenario_name(fcinfo);
	TdFix ping = {PG_ARGISNULL(1) ? NAN : PG_GETARG_FLOAT8(1),
				  PG_ARGISNULL(2) ? NAN : PG_GETARG_FLOAT8(2),
				  PG_ARGISNULL(3) ? TD_ALWAYS : td_clamped_instant(PG_GETARG_DATUM(3))};

	if (result == NULL || !IsA(result, ReturnSetInfo))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("set-valued function called in context that cannot accept a set"));
	PreventCommandIfReadOnly("td_ping()");
	if (function->fn_extra == NULL)
		function->fn_extra = MemoryContextAllocZero(function->fn_mcxt, sizeof(Batch));

	Batch *batch = function->fn_extra;

	td_catalog_refresh(fcinfo);
	check_rights(batch, scenario);

	TdPositionTable *table = td_open_positions(&batch->table, function->fn_mcxt);
	Datum row = record_ping(table, fcinfo, scenario, ping);

	td_close_positions(table);
	if (row != 0 && (result->allowedModes & SFRM_Materialize_Preferred) != 0 &&
		result->expectedDesc != NULL && td_stores_rows_like(table, result->expectedDesc))
	{
		return_in_store(result, row);
		return (Datum) 0;
	}
	result->isDone = row != 0 ? ExprSingleResult : ExprEndResult;
	fcinfo->isnull = row == 0;
	return row;
}
