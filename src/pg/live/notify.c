#include "postgres.h"

#include "catalog/pg_type.h"
#include "commands/async.h"
#include "common/hashfn.h"
#include "common/shortest_dec.h"
#include "utils/hsearch.h"
#include "utils/json.h"
#include "utils/memutils.h"

#include "pg/live/notify.h"

static const struct
{
	const char *key;
	TdAssignmentField field;
	Oid type;
} members[] = {
	{"request_id", TD_ASSIGNMENT_REQUEST_ID, TEXTOID},
	{"status", TD_ASSIGNMENT_STATUS, TEXTOID},
	{"taxi_id", TD_ASSIGNMENT_TAXI_ID, TEXTOID},
	{"origin", TD_ASSIGNMENT_ORIGIN, INT8OID},
	{"destination", TD_ASSIGNMENT_DESTINATION, INT8OID},
	{"depart_at", TD_ASSIGNMENT_DEPART_AT, TIMESTAMPTZOID},
	{"pickup_at", TD_ASSIGNMENT_PICKUP_AT, TIMESTAMPTZOID},
};

static void
append_value(StringInfo json, Datum value, Oid type)
{
	const int utc = 0;

	if (type == INT8OID)
		appendStringInfo(json, INT64_FORMAT, DatumGetInt64(value));
	else
		escape_json(json, type == TEXTOID ? TextDatumGetCString(value)
										  : JsonEncodeDateTime(NULL, value, type, &utc));
}

static void
append_point(StringInfo json, const char *end, const TdPlace *place)
{
	if (td_has_point(place))
		appendStringInfo(json, ", \"%s_lon\": %s, \"%s_lat\": %s", end,
						 double_to_shortest_decimal(place->lon), end,
						 double_to_shortest_decimal(place->lat));
}

typedef struct Sent
{
	uint64 payload_hash;
	int times;
} Sent;

/* This transaction's messages; NULL before its first. */
static HTAB *sent;

static void
forget_sent(void *unused)
{
	sent = NULL;
}

/* Too high a count does no harm, so neither do equal hashes and rollbacks to a savepoint. */
static int
count_repeats(const StringInfoData *payload)
{
	static MemoryContextCallback at_end = {forget_sent};
	uint64 hash = hash_bytes_extended((const unsigned char *) payload->data, payload->len, 0);
	bool found;

	if (sent == NULL)
	{
		HASHCTL shape = {
			.keysize = sizeof(uint64), .entrysize = sizeof(Sent), .hcxt = TopTransactionContext};

		sent =
			hash_create("taxidispatch messages", 16, &shape, HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
		MemoryContextRegisterResetCallback(TopTransactionContext, &at_end);
	}

	Sent *entry = hash_search(sent, &hash, HASH_ENTER, &found);

	entry->times = found ? entry->times + 1 : 1;
	return entry->times - 1;
}

void
td_notify_on(const char *channel, const char *scenario, const Datum *values, const bool *nulls,
			 const TdPlace *ends)
{
	StringInfoData json;

	initStringInfo(&json);
	appendStringInfoString(&json, "{\"scenario\": ");
	escape_json(&json, scenario);
	for (size_t i = 0; i < lengthof(members); i++)
	{
		appendStringInfo(&json, ", \"%s\": ", members[i].key);
		if (nulls[members[i].field])
			appendStringInfoString(&json, "null");
		else
			append_value(&json, values[members[i].field], members[i].type);
	}
	append_point(&json, "origin", &ends[0]);
	append_point(&json, "destination", &ends[1]);

	/* NOTIFY drops a payload that the transaction has sent before, which may be the last word. */
	int repeats = count_repeats(&json);

	if (repeats > 0)
		appendStringInfo(&json, ", \"repeat\": %d", repeats);
	appendStringInfoChar(&json, '}');
	Async_Notify(channel, json.data);
}

void
td_notify(const TdScenario *scenario, const TdAssignmentRow *row)
{
	if (scenario->notify_channel != NULL)
		td_notify_on(scenario->notify_channel, scenario->name, row->values, row->nulls, row->ends);
}
