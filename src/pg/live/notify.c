#include "postgres.h"

#include "catalog/pg_type.h"
#include "commands/async.h"
#include "utils/json.h"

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

void
td_notify(const TdScenario *scenario, const TdAssignmentRow *row)
{
	StringInfoData json;

	if (scenario->notify_channel == NULL)
		return;
	initStringInfo(&json);
	appendStringInfoString(&json, "{\"scenario\": ");
	escape_json(&json, scenario->name);
	for (size_t i = 0; i < lengthof(members); i++)
	{
		appendStringInfo(&json, ", \"%s\": ", members[i].key);
		if (row->nulls[members[i].field])
			appendStringInfoString(&json, "null");
		else
			append_value(&json, row->values[members[i].field], members[i].type);
	}
	appendStringInfoChar(&json, '}');
	Async_Notify(scenario->notify_channel, json.data);
}
