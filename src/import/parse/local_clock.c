#include "import/parse/local_clock.h"

const ClockRule *
rule_at(const LocalClock *clock, TdTime instant)
{
	int low = 0;

	for (int high = clock->rules.count; high - low > 1;)
	{
		int middle = (low + high) / 2;

		if (clock->rules.items[middle].from <= instant)
			low = middle;
		else
			high = middle;
	}
	return &clock->rules.items[low];
}

/* CST is Chicago's and Shanghai's, so an abbreviation counts only if it is the time zone's own. */
static bool
fits_name(const LocalClock *clock, const ClockRule *rule, Text name)
{
	return name.length == 0 || text_is_word(name, rule->abbreviation) ||
		   text_is_word(name, clock->name);
}

Reading
find_instants(const LocalClock *clock, TimesAre times_are, int day, const WrittenTime *time,
			  Instants *instants)
{
	if (day == NO_DAY)
		return READING_NONE;

	TimeLabel label = times_are == TIMES_LOCAL ? LABEL_NONE : time->label;
	Text name = {time->zone_name.bytes, label == LABEL_NAME ? time->zone_name.length : 0};
	TdTime shown = day * TD_DAY + time->time_of_day;
	const ClockRule *end = clock->rules.items + clock->rules.count;
	Reading reading = label == LABEL_NAME ? READING_NONE : READING_SKIPPED;

	if (label == LABEL_OFFSET || label == LABEL_EPOCH ||
		(label == LABEL_NONE && times_are == TIMES_UTC))
	{
		instants->first = instants->last = shown - time->offset_seconds * TD_SECOND;
		return READING_FOUND;
	}
	for (const ClockRule *rule = rule_at(clock, shown - TD_DAY);; rule++)
	{
		TdTime instant = shown - rule->offset;
		TdTime until = rule + 1 < end ? rule[1].from : INT64_MAX;

		if ((instant >= rule->from || rule == clock->rules.items) && instant < until &&
			fits_name(clock, rule, name))
		{
			instants->first = reading == READING_FOUND ? instants->first : instant;
			instants->last = instant;
			reading = READING_FOUND;
		}
		if (until > shown + TD_DAY)
			return reading;
	}
}
