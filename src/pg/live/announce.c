/*
 * The triggers that turn changes of trips and moves into events. A trip's status, taxi and pickup
 * time are compared with its last event, so the feed always ends at what td_trip holds.
 */
#include "postgres.h"

#include "access/tableam.h"
#include "utils/datum.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/live/event_log.h"
#include "pg/support/catalog.h"
#include "pg/support/query.h"
#include "pg/support/values.h"

#define NONE ((NullableDatum){.isnull = true})

/* The column of each field of an event. */
static const char *const trip_columns[TD_EVENT_FIELD_COUNT] = {
	"request_id",  "taxi_id",	 "status",			"reason",		  "origin",
	"destination", "depart_at",	 "pickup_at",		"dropoff_at",	  "answer_by",
	"origin_lon",  "origin_lat", "destination_lon", "destination_lat"};
static const char *const move_columns[TD_EVENT_FIELD_COUNT] = {
	NULL, "taxi_id",   NULL, NULL,		   "origin",	 "destination",		"depart_at",
	NULL, "arrive_at", NULL, "origin_lon", "origin_lat", "destination_lon", "destination_lat"};

static const char *const amendable_columns[] = {
	"origin",		   "destination",  "origin_lon", "origin_lat", "destination_lon",
	"destination_lat", "pickup_after", "arrive_by",	 "via",		   "seats",
	"needs",		   "priority",	   "shared"};

/* One row's change. Either version may be NULL. */
typedef struct Change
{
	const TdFeed *feed;
	TupleDesc columns;
	HeapTuple before;
	HeapTuple after;
	NullableDatum told[TD_EVENT_FIELD_COUNT];	/* what readers know */
	NullableDatum fields[TD_EVENT_FIELD_COUNT]; /* what they are to know */
	int events;
} Change;

static NullableDatum
value_in(const Change *change, HeapTuple row, const char *name)
{
	NullableDatum value = NONE;

	if (row != NULL && name != NULL)
		value.value =
			heap_getattr(row, SPI_fnumber(change->columns, name), change->columns, &value.isnull);
	return value;
}

static void
read_fields(const Change *change, HeapTuple row, const char *const *names, NullableDatum *fields)
{
	for (int i = 0; i < TD_EVENT_FIELD_COUNT; i++)
		fields[i] = value_in(change, row, names[i]);
}

static bool
differ(NullableDatum a, NullableDatum b, bool is_by_value)
{
	if (a.isnull || b.isnull)
		return a.isnull != b.isnull;
	return is_by_value ? a.value != b.value : !datum_image_eq(a.value, b.value, false, -1);
}

static bool
is_changed(const Change *change, const char *name)
{
	return differ(value_in(change, change->before, name), value_in(change, change->after, name),
				  TupleDescAttr(change->columns, SPI_fnumber(change->columns, name) - 1)->attbyval);
}

static bool
is_news(const Change *change, TdEventField field)
{
	return differ(change->told[field], change->fields[field], field > TD_EVENT_REASON);
}

static bool
says(NullableDatum value, const char *word)
{
	return !value.isnull && td_text_is(DatumGetTextPP(value.value), word);
}

static bool
has_driver(const NullableDatum *fields)
{
	return !fields[TD_EVENT_TAXI_ID].isnull && (says(fields[TD_EVENT_STATUS], "assigned") ||
												says(fields[TD_EVENT_STATUS], "picked_up"));
}

static NullableDatum
word(const char *text)
{
	return (NullableDatum){CStringGetTextDatum(text)};
}

static void
drop_plan(NullableDatum *fields)
{
	for (int i = TD_EVENT_DEPART_AT; i <= TD_EVENT_ANSWER_BY; i++)
		fields[i] = NONE;
}

/* A job that has just been released still names its taxi, which readers are not to see. */
static void
read_trip(const Change *change, HeapTuple row, NullableDatum *fields)
{
	read_fields(change, row, trip_columns, fields);
	if (says(fields[TD_EVENT_STATUS], "queued"))
	{
		fields[TD_EVENT_TAXI_ID] = NONE;
		drop_plan(fields);
	}
}

static void
announce(Change *change, const char *kind)
{
	td_log_event(change->feed, kind, change->fields);
	change->events++;
}

static void
withdraw(const Change *change, const char *reason)
{
	NullableDatum fields[TD_EVENT_FIELD_COUNT];

	memcpy(fields, change->told, sizeof(fields));
	fields[TD_EVENT_STATUS] = word("queued");
	fields[TD_EVENT_REASON] = word(reason);
	drop_plan(fields);
	td_log_event(change->feed, "withdrawn", fields);
}

/* Clearing out finished trips is no news. */
static void
announce_deletion(Change *change)
{
	read_trip(change, change->before, change->told);
	if (has_driver(change->told))
		withdraw(change, "deleted");
	else if (!says(change->told[TD_EVENT_STATUS], "queued"))
		return;
	memcpy(change->fields, change->told, sizeof(change->fields));
	change->fields[TD_EVENT_TAXI_ID] = change->fields[TD_EVENT_STATUS] = NONE;
	drop_plan(change->fields);
	announce(change, "deleted");
}

static const char *
why_withdrawn(const Change *change)
{
	if (is_changed(change, "declined_by"))
		return "declined";
	return change->fields[TD_EVENT_TAXI_ID].isnull ? "released" : "reassigned";
}

/* A taxi also loses a trip whose completion is taken back, if it cannot do it after all. */
static bool
had_driver(const Change *change)
{
	return has_driver(change->told) ||
		   (says(change->told[TD_EVENT_STATUS], "completed") && is_news(change, TD_EVENT_STATUS) &&
			!change->told[TD_EVENT_TAXI_ID].isnull);
}

static void
announce_driver(Change *change)
{
	const NullableDatum *fields = change->fields;
	bool is_offer = !fields[TD_EVENT_ANSWER_BY].isnull;
	bool is_answered = !value_in(change, change->after, "accepted_at").isnull ||
					   !value_in(change, change->after, "arrived_at").isnull;
	bool has_new_terms = says(fields[TD_EVENT_STATUS], "assigned") &&
						 is_news(change, TD_EVENT_ANSWER_BY) && (is_offer || !is_answered);

	if (had_driver(change) && is_news(change, TD_EVENT_TAXI_ID))
		withdraw(change, why_withdrawn(change));
	if (has_driver(fields) && (is_news(change, TD_EVENT_TAXI_ID) || has_new_terms))
		announce(change, is_offer ? "offered" : "assigned");
}

static bool
is_newly_set(const Change *change, const char *name)
{
	return !value_in(change, change->after, name).isnull &&
		   value_in(change, change->before, name).isnull;
}

/* A step fills in the times of those that the driver skipped, which are no events. */
static void
announce_approach(Change *change)
{
	if (!says(change->fields[TD_EVENT_STATUS], "assigned"))
		return;
	if (is_newly_set(change, "arrived_at"))
		announce(change, "arrived");
	else if (is_newly_set(change, "accepted_at"))
		announce(change, "accepted");
}

static void
announce_status(Change *change)
{
	NullableDatum status = change->fields[TD_EVENT_STATUS];

	if (says(status, "assigned") ||
		(says(status, "picked_up") && says(change->told[TD_EVENT_STATUS], "completed")))
	{
		if (change->events == 0)
			announce(change, "corrected");
	}
	else if (says(status, "rejected") && says(change->fields[TD_EVENT_REASON], "expired"))
		announce(change, "expired");
	else
		announce(change, TextDatumGetCString(status.value));
}

static bool
has_made_a_stop(const Change *change)
{
	return change->before != NULL &&
		   DatumGetInt32(value_in(change, change->after, "via_done").value) >
			   DatumGetInt32(value_in(change, change->before, "via_done").value);
}

static bool
is_amended(const Change *change)
{
	for (size_t i = 0; change->before != NULL && i < lengthof(amendable_columns); i++)
	{
		if (is_changed(change, amendable_columns[i]))
			return true;
	}
	return false;
}

/* A time that was reported has been reported anew. */
static bool
is_corrected(const Change *change)
{
	NullableDatum status = change->fields[TD_EVENT_STATUS];

	return is_news(change, TD_EVENT_TAXI_ID) || is_changed(change, "arrived_at") ||
		   is_changed(change, "accepted_at") || is_changed(change, "via_done") ||
		   is_changed(change, "stopped_at") ||
		   (says(status, "picked_up") && is_changed(change, "pickup_at")) ||
		   (says(status, "completed") &&
			(is_changed(change, "pickup_at") || is_changed(change, "dropoff_at") ||
			 is_changed(change, "dropoff_zone") || is_changed(change, "dropoff_lon") ||
			 is_changed(change, "dropoff_lat")));
}

static bool
has_slipped(const Change *change)
{
	NullableDatum told = change->told[TD_EVENT_PICKUP_AT];
	NullableDatum planned = change->fields[TD_EVENT_PICKUP_AT];

	if (!says(change->fields[TD_EVENT_STATUS], "assigned") || told.isnull || planned.isnull ||
		!is_changed(change, "pickup_at"))
		return false;

	TdTime slip = td_clamped_instant(planned.value) - td_clamped_instant(told.value);

	return Max(slip, -slip) > change->feed->slip_threshold;
}

static bool
is_overtaken(const Change *change)
{
	return change->before != NULL && has_driver(change->fields) &&
		   is_changed(change, "overtaken_at");
}

/*
 * A user's trigger on an earlier row of the statement can change this one again, which is then
 * announced first. The version is superseded, and must not set readers back.
 */
static void
announce_change(Change *change, bool is_superseded)
{
	read_trip(change, change->before, change->told);
	read_trip(change, change->after, change->fields);
	change->told[TD_EVENT_REQUEST_ID] = change->fields[TD_EVENT_REQUEST_ID];
	if ((change->before != NULL || is_superseded) &&
		!td_read_last_event(change->feed, change->told))
	{
		change->told[TD_EVENT_PICKUP_AT] = value_in(change, change->before, "promised_pickup_at");
		is_superseded = false;
	}
	if (is_superseded)
		memcpy(change->fields, change->told, sizeof(change->fields));
	announce_driver(change);
	announce_approach(change);
	if (is_news(change, TD_EVENT_STATUS))
		announce_status(change);
	if (has_made_a_stop(change) && says(change->fields[TD_EVENT_STATUS], "picked_up"))
		announce(change, "stopped");
	if (is_amended(change))
		announce(change, "amended");
	if (change->events == 0 && is_corrected(change))
		announce(change, "corrected");
	if (change->events == 0 && has_slipped(change))
		announce(change, "slipped");
	if (is_overtaken(change))
		announce(change, "reordered");
}

/*
 * While a table has a fault no call works, and its repair may take an UPDATE. Rows that we do not
 * insert ourselves may be those of a restore, which brings their events along.
 */
static bool
may_announce(const TriggerData *trigger)
{
	return td_catalog.release > TD_RELEASE_0_1 && td_all_are_intact() &&
		   (!TRIGGER_FIRED_BY_INSERT(trigger->tg_event) || td_is_writing());
}

static Change
change_in(const TriggerData *trigger)
{
	bool is_insert = TRIGGER_FIRED_BY_INSERT(trigger->tg_event);

	return (Change){.columns = RelationGetDescr(trigger->tg_relation),
					.before = is_insert ? NULL : trigger->tg_trigtuple,
					.after = is_insert ? trigger->tg_trigtuple : trigger->tg_newtuple};
}

static bool
find_feed(FunctionCallInfo fcinfo, Change *change, HeapTuple row)
{
	change->feed =
		row == NULL ? NULL : td_find_feed(fcinfo, value_in(change, row, "scenario").value);
	return change->feed != NULL;
}

PG_FUNCTION_INFO_V1(td_announce_trip);
Datum
td_announce_trip(PG_FUNCTION_ARGS)
{
	const TriggerData *trigger = td_row_trigger(fcinfo, TD_REL_TRIP);
	Change change = change_in(trigger);

	if (!may_announce(trigger))
		return PointerGetDatum(NULL);
	if (change.before != NULL &&
		(is_changed(&change, "request_id") || is_changed(&change, "scenario")))
	{
		if (find_feed(fcinfo, &change, change.before))
			announce_deletion(&change);
		change.before = NULL;
		change.events = 0;
	}
	if (find_feed(fcinfo, &change, change.after))
	{
		TupleTableSlot *after =
			trigger->tg_newtuple != NULL ? trigger->tg_newslot : trigger->tg_trigslot;
		TupleTableSlot *live = table_slot_create(trigger->tg_relation, NULL);
		bool is_live = table_tuple_fetch_row_version(trigger->tg_relation, &after->tts_tid,
													 SnapshotSelf, live);

		ExecDropSingleTupleTableSlot(live);
		announce_change(&change, !is_live);
	}
	return PointerGetDatum(NULL);
}

PG_FUNCTION_INFO_V1(td_announce_move);
Datum
td_announce_move(PG_FUNCTION_ARGS)
{
	const TriggerData *trigger = td_row_trigger(fcinfo, TD_REL_MOVE);
	Change change = change_in(trigger);

	if (may_announce(trigger) && find_feed(fcinfo, &change, change.after) &&
		is_changed(&change, "arrive_at"))
	{
		read_fields(&change, change.after, move_columns, change.fields);
		announce(&change, change.before == NULL ? "move" : "move_ended");
	}
	return PointerGetDatum(NULL);
}

/* Deleting the open trips first has each of them announced. */
PG_FUNCTION_INFO_V1(td_announce_truncation);
Datum
td_announce_truncation(PG_FUNCTION_ARGS)
{
	static TdQuery query = {"DELETE FROM @.td_trip WHERE status" EQ
							"ANY ('{queued,assigned,picked_up}') AND scenario" EQ
							"ANY (SELECT scenario FROM @.td_scenario WHERE keep_events)",
							.writes = true, .as_owner = true};
	const TriggerData *trigger = (TriggerData *) fcinfo->context;

	td_catalog_look(fcinfo);
	if (!CALLED_AS_TRIGGER(fcinfo) || !TRIGGER_FIRED_BY_TRUNCATE(trigger->tg_event))
		ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
				errmsg("this function serves only the triggers of taxidispatch"));
	if (RelationGetRelid(trigger->tg_relation) == td_catalog.relations[TD_REL_TRIP] &&
		may_announce(trigger))
		td_query(&query, NULL, NULL, NULL, NULL);
	return PointerGetDatum(NULL);
}
