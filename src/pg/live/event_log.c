#include "postgres.h"

#include "access/genam.h"
#include "access/table.h"
#include "access/transam.h"
#include "access/xact.h"
#include "commands/async.h"
#include "commands/sequence.h"
#include "utils/datum.h"
#include "utils/fmgroids.h"
#include "utils/json.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/live/event_log.h"
#include "pg/support/catalog.h"
#include "pg/support/direct_write.h"
#include "pg/support/query.h"
#include "pg/support/values.h"

/* The scenario of a statement's last row. */
typedef struct Known
{
	TdFeed feed;
	bool keeps_events;
} Known;

static NullableDatum
setting_in(Relation table, HeapTuple row, const char *name)
{
	TupleDesc columns = RelationGetDescr(table);
	NullableDatum setting;

	setting.value = heap_getattr(row, SPI_fnumber(columns, name), columns, &setting.isnull);
	return setting;
}

/* Every write of a trip pays for this, so it runs no statement. Nor may it need a sound model. */
static Known
look_up(Datum scenario)
{
	Relation table = table_open(td_catalog.relations[TD_REL_SCENARIO], AccessShareLock);
	Known known = {{PointerGetDatum(DatumGetTextPCopy(scenario))}};
	ScanKeyData key;

	td_catalog_recheck();

	AttrNumber column = (AttrNumber) SPI_fnumber(RelationGetDescr(table), "scenario");
	Oid index = td_catalog.indexes[TD_INDEX_SCENARIO_KEY];

	ScanKeyEntryInitialize(&key, 0, column, BTEqualStrategyNumber, InvalidOid,
						   TupleDescAttr(RelationGetDescr(table), column - 1)->attcollation,
						   F_TEXTEQ, known.feed.scenario);

	Snapshot snapshot = RegisterSnapshot(GetTransactionSnapshot());
	SysScanDesc scan = systable_beginscan(table, index, OidIsValid(index), snapshot, 1, &key);
	HeapTuple row = systable_getnext(scan);

	known.keeps_events = row != NULL && DatumGetBool(setting_in(table, row, "keep_events").value);
	if (known.keeps_events)
	{
		NullableDatum channel = setting_in(table, row, "notify_channel");

		known.feed.notify_channel = channel.isnull ? NULL : TextDatumGetCString(channel.value);
		known.feed.slip_threshold = td_duration(setting_in(table, row, "slip_threshold").value);
	}
	systable_endscan(scan);
	UnregisterSnapshot(snapshot);
	table_close(table, NoLock);
	return known;
}

/* For a trigger. NULL if the scenario keeps no events; otherwise good until the next call. */
const TdFeed *
td_find_feed(FunctionCallInfo fcinfo, Datum scenario)
{
	FmgrInfo *function = fcinfo->flinfo;
	Known *known = function->fn_extra;

	if (known == NULL ||
		td_compare_texts(DatumGetTextPP(known->feed.scenario), DatumGetTextPP(scenario)) != 0)
	{
		Known found = look_up(scenario);
		MemoryContext outer = MemoryContextSwitchTo(function->fn_mcxt);

		if (known == NULL)
			known = function->fn_extra = palloc(sizeof(Known));
		*known = found;
		known->feed.scenario = datumCopy(found.feed.scenario, false, -1);
		if (found.feed.notify_channel != NULL)
			known->feed.notify_channel = pstrdup(found.feed.notify_channel);
		MemoryContextSwitchTo(outer);
	}
	return known->keeps_events ? &known->feed : NULL;
}

static int64
next_event_id(void)
{
	Oid sequence = get_relname_relid("td_event_id_seq", td_catalog.schema);

	if (!OidIsValid(sequence))
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
				errmsg("sequence td_event_id_seq is missing"),
				errhint("If it was renamed or moved, undo that."));
	return nextval_internal(sequence, false);
}

/* NOTIFY folds a transaction's equal messages into one. */
static void
wake_readers(const TdFeed *feed)
{
	StringInfoData json;

	initStringInfo(&json);
	appendStringInfoString(&json, "{\"scenario\": ");
	escape_json(&json, TextDatumGetCString(feed->scenario));
	appendStringInfoString(&json, ", \"status\": \"new_events\"}");
	Async_Notify(feed->notify_channel, json.data);
}

#define EVENT_COLUMNS                                                                              \
	"scenario, kind, writer, event_id, next_writer, " TD_EVENT_FIELDS ", recorded_at"

void
td_log_event(const TdFeed *feed, const char *kind, const NullableDatum *fields)
{
	static TdColumnList columns = {TD_REL_EVENT, EVENT_COLUMNS};
	static TdQuery insert = {
		"INSERT INTO @.td_event (" EVENT_COLUMNS
		") VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15,"
		" $16, $17, $18, $19, $20)",
		{TEXTOID,	TEXTOID,		INT8OID,		INT8OID,		INT8OID,
		 TEXTOID,	TEXTOID,		TEXTOID,		TEXTOID,		INT8OID,
		 INT8OID,	TIMESTAMPTZOID, TIMESTAMPTZOID, TIMESTAMPTZOID, TIMESTAMPTZOID,
		 FLOAT8OID, FLOAT8OID,		FLOAT8OID,		FLOAT8OID,		TIMESTAMPTZOID},
		.writes = true,
		.by_key = true,
		.as_owner = true};
	Datum values[TD_MAX_QUERY_PARAMETERS] = {feed->scenario, CStringGetTextDatum(kind)};
	bool nulls[TD_MAX_QUERY_PARAMETERS] = {0};
	int count = 2;

	/* In this order, whoever has a lower event_id is a writer below next_writer. */
	values[count++] = UInt64GetDatum(U64FromFullTransactionId(GetTopFullTransactionId()));
	values[count++] = Int64GetDatum(next_event_id());
	values[count++] = UInt64GetDatum(U64FromFullTransactionId(ReadNextFullTransactionId()));
	for (int i = 0; i < TD_EVENT_FIELD_COUNT; i++)
	{
		values[count + i] = fields[i].value;
		nulls[count + i] = fields[i].isnull;
	}
	values[count + TD_EVENT_FIELD_COUNT] = TimestampTzGetDatum(GetCurrentTimestamp());
	if (!td_write_directly(&(TdRowWrite){&columns, values, nulls, .as_owner = true}, 1))
		td_query(&insert, values, nulls, NULL, NULL);
	if (feed->notify_channel != NULL)
		wake_readers(feed);
}

typedef struct LastEvent
{
	MemoryContext context;
	NullableDatum *fields;
} LastEvent;

static void
read_fields(void *state, const Datum *values, const bool *nulls)
{
	const LastEvent *last = state;
	MemoryContext outer = MemoryContextSwitchTo(last->context);

	for (int i = 0; i < TD_EVENT_FIELD_COUNT; i++)
	{
		bool is_text = i <= TD_EVENT_REASON && !nulls[i];

		last->fields[i] = (NullableDatum){
			is_text ? PointerGetDatum(DatumGetTextPCopy(values[i])) : values[i], nulls[i]};
	}
	MemoryContextSwitchTo(outer);
}

/* Replaces a trip's fields by those of its last event, if it has one. */
bool
td_read_last_event(const TdFeed *feed, NullableDatum *fields)
{
	/* This order is td_event_trip's alone, so the planner cannot walk the scenario's events. */
	static TdQuery query = {"SELECT " TD_EVENT_FIELDS " FROM (SELECT * FROM @.td_event"
							" WHERE (request_id, scenario) OPERATOR(pg_catalog.<=) ($1, $2)"
							" ORDER BY request_id DESC, scenario DESC, event_id DESC LIMIT 1) AS e"
							" WHERE request_id" EQ "$1 AND scenario" EQ "$2",
							{TEXTOID, TEXTOID},
							.writes = true,
							.by_key = true,
							.as_owner = true};

	return td_query(&query, (Datum[]){fields[TD_EVENT_REQUEST_ID].value, feed->scenario}, NULL,
					read_fields, &(LastEvent){CurrentMemoryContext, fields}) > 0;
}
