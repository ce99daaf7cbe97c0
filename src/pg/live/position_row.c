#include "postgres.h"

#include "pg/live/position_row.h"
#include "pg/support/catalog.h"
#include "pg/support/values.h"

TdPositionRow
td_new_position_row(Datum taxi_id, Datum scenario)
{
	TdPositionRow row = {.values[TD_POSITION_TAXI_ID] = taxi_id,
						 .values[TD_POSITION_SCENARIO] = scenario,
						 .nulls[TD_POSITION_REASON] = true,
						 .nulls[TD_POSITION_ENTERED_ZONE] = true,
						 .nulls[TD_POSITION_ENTERED_AT] = true};

	td_put_position(&row, &(TdPosition){TD_NO_FIX, TD_ALWAYS, TD_NO_FIX});
	ItemPointerSetInvalid(&row.place);
	return row;
}

/* Its texts stay in the slot. */
void
td_read_position_row(TdPositionRow *row, TupleTableSlot *slot)
{
	slot_getallattrs(slot);
	for (int column = 0; column < TD_POSITION_COLUMN_COUNT; column++)
	{
		int index = td_column_number(TD_REL_POSITION, column) - 1;

		row->values[column] = slot->tts_values[index];
		row->nulls[column] = slot->tts_isnull[index];
	}
	row->place = slot->tts_tid;
}

static TdTime
instant_in(const TdPositionRow *row, int column)
{
	TdTime at = row->nulls[column] ? TD_ALWAYS : td_clamped_instant(row->values[column]);

	return at == TD_NEVER ? TD_ALWAYS : at;
}

/* From three columns: lon, lat and at. What a user has spoilt counts as missing. */
static TdFix
fix_in(const TdPositionRow *row, int lon)
{
	TdFix fix = {NAN, NAN, instant_in(row, lon + 2)};

	if (fix.at != TD_ALWAYS && !row->nulls[lon] && !row->nulls[lon + 1] &&
		td_is_on_earth(DatumGetFloat8(row->values[lon]), DatumGetFloat8(row->values[lon + 1])))
	{
		fix.lon = DatumGetFloat8(row->values[lon]);
		fix.lat = DatumGetFloat8(row->values[lon + 1]);
	}
	return fix;
}

TdFix
td_held_fix(const TdPositionRow *row)
{
	return fix_in(row, TD_POSITION_LON);
}

/* TD_ALWAYS if it is not known. */
TdTime
td_entered_at(const TdPositionRow *row)
{
	return row->nulls[TD_POSITION_ENTERED_ZONE] ? TD_ALWAYS
												: instant_in(row, TD_POSITION_ENTERED_AT);
}

/* Which of a taxi's rows counts. Among equal times the order is arbitrary, but always the same. */
bool
td_is_newer_fix(TdFix fix, TdFix other)
{
	if (fix.at != other.at)
		return fix.at > other.at;
	if (isnan(fix.lon) || isnan(other.lon))
		return !isnan(other.lon);
	return fix.lon != other.lon ? fix.lon > other.lon : fix.lat > other.lat;
}

TdPosition
td_position_in(const TdPositionRow *row)
{
	TdFix rival = fix_in(row, TD_POSITION_RIVAL_LON);

	return (TdPosition){td_held_fix(row), instant_in(row, TD_POSITION_SET_ASIDE_AT), rival,
						isnan(rival.lon) ? 0 : DatumGetInt32(row->values[TD_POSITION_RIVAL_PINGS])};
}

static void
put_time(TdPositionRow *row, int column, TdTime at)
{
	row->values[column] = TimestampTzGetDatum(at);
	row->nulls[column] = at < TD_FIRST_INSTANT || at > TD_LAST_INSTANT;
}

static void
put_fix(TdPositionRow *row, int lon, TdFix fix)
{
	row->values[lon] = Float8GetDatum(fix.lon);
	row->values[lon + 1] = Float8GetDatum(fix.lat);
	row->nulls[lon] = row->nulls[lon + 1] = isnan(fix.lon);
	put_time(row, lon + 2, fix.at);
}

void
td_put_position(TdPositionRow *row, const TdPosition *position)
{
	put_fix(row, TD_POSITION_LON, position->held);
	put_time(row, TD_POSITION_SET_ASIDE_AT, position->set_aside_at);
	put_fix(row, TD_POSITION_RIVAL_LON, position->rival);
	row->values[TD_POSITION_RIVAL_PINGS] = Int32GetDatum(position->rival_pings);
}
