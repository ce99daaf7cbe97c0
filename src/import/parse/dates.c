#include "import/parse/dates.h"

/* The first of a month is this far from the first day that cannot be swapped. */
#define LAST_EARLY_DAY 12

WrittenDate
date_of_value(const Value *value)
{
	WrittenDate date;

	memcpy(&date, value->key.bytes, sizeof(date));
	return date;
}

int
day_by_rules(WrittenDate written, DateRules rules)
{
	Date date = date_in_order(written, rules.order);

	if (rules.swapping != SWAP_NONE && date.day <= LAST_EARLY_DAY && date.month <= 12 &&
		(rules.swapping == SWAP_ALL || written.form != DATE_NUMERIC))
		date = (Date){date.year, date.day, date.month};
	return day_of_date(date);
}

/* How many orders fit a date that needs one. */
static int
read_each_way(const Value *value, int days[ORDER_COUNT])
{
	WrittenDate date = date_of_value(value);
	int count = 0;

	for (DateOrder order = 0; order < ORDER_COUNT; order++)
	{
		days[order] = date.form == DATE_NUMERIC ? day_by_rules(date, (DateRules){order}) : NO_DAY;
		count += days[order] != NO_DAY;
	}
	return count;
}

static const Value *
first_doubt(const Distinct *dates, const bool fits[ORDER_COUNT])
{
	int days[ORDER_COUNT];

	for (int i = 0; i < dates->values.count; i++)
	{
		(void) read_each_way(&dates->values.items[i], days);
		for (DateOrder order = 0; order < ORDER_COUNT; order++)
		{
			DateOrder other = (order + 1) % ORDER_COUNT;

			if (fits[order] && fits[other] && days[order] != days[other])
				return &dates->values.items[i];
		}
	}
	return NULL;
}

OrderEvidence
weigh_orders(const Distinct *dates)
{
	OrderEvidence evidence = {{true, true, true}};
	int fewest = ORDER_COUNT + 1;
	int fewest_with[ORDER_COUNT] = {fewest, fewest, fewest};
	int days[ORDER_COUNT];

	for (int i = 0; i < dates->values.count; i++)
	{
		const Value *value = &dates->values.items[i];
		int count = read_each_way(value, days);
		DateOrder first = ORDER_DMY;

		if (count == 0)
			continue;
		for (int order = ORDER_COUNT - 1; order >= 0; order--)
		{
			evidence.fits[order] &= days[order] != NO_DAY;
			first = days[order] != NO_DAY ? (DateOrder) order : first;
		}
		evidence.proof = count < fewest ? value : evidence.proof;
		evidence.needs[first] = count < fewest_with[first] ? value : evidence.needs[first];
		fewest = TD_MIN(fewest, count);
		fewest_with[first] = TD_MIN(fewest_with[first], count);
	}
	evidence.doubt = first_doubt(dates, evidence.fits);
	return evidence;
}

/* What the dates that cannot have been swapped have in common. */
typedef struct LateDates
{
	bool *is_near; /* for each day from FIRST_DAY */
	const Value *first;
	int64_t uses;
	int64_t rewritten_uses;
} LateDates;

static LateDates
find_late_dates(const TdEnv *env, const Distinct *dates, DateOrder order)
{
	LateDates late = {TD_NEW(env, bool, END_DAY - FIRST_DAY)};

	for (int i = 0; i < dates->values.count; i++)
	{
		const Value *value = &dates->values.items[i];
		Date date = date_in_order(date_of_value(value), order);
		int day = day_of_date(date);

		if (day == NO_DAY || date.day <= LAST_EARLY_DAY)
			continue;
		for (int near = TD_MAX(day - LAST_EARLY_DAY, FIRST_DAY);
			 near <= TD_MIN(day + LAST_EARLY_DAY, END_DAY - 1); near++)
			late.is_near[near - FIRST_DAY] = true;
		late.first = late.first != NULL ? late.first : value;
		late.uses += value->uses;
		late.rewritten_uses += date_of_value(value).form != DATE_NUMERIC ? value->uses : 0;
	}
	return late;
}

/*
 * Two things give a swap away. Days 1 to 12 are written in another form than the rest; and they lie
 * far from the rest, but next to them once they are swapped back. Both together leave no doubt.
 */
SwapEvidence
weigh_swapping(const TdEnv *env, const Distinct *dates, DateOrder order)
{
	LateDates late = find_late_dates(env, dates, order);
	SwapEvidence evidence = {.late = late.first};
	int64_t uses = 0;
	int64_t rewritten_uses = 0;
	int64_t near_only_swapped = 0;
	int64_t near_only_as_written = 0;
	int stray_dates = 0;
	unsigned months = 0;
	unsigned days = 0;

	for (int i = 0; i < dates->values.count; i++)
	{
		const Value *value = &dates->values.items[i];
		WrittenDate date = date_of_value(value);
		int as_written = day_by_rules(date, (DateRules){order});
		int swapped = day_by_rules(date, (DateRules){order, SWAP_ALL});

		if (as_written == swapped || as_written == NO_DAY || swapped == NO_DAY)
			continue;

		int gain = late.is_near[swapped - FIRST_DAY] - late.is_near[as_written - FIRST_DAY];

		if (uses == 0 || (gain > 0 && stray_dates == 0))
			evidence.early = value;
		months |= 1U << date_in_order(date, order).month;
		days |= 1U << date_in_order(date, order).day;
		uses += value->uses;
		rewritten_uses += date.form != DATE_NUMERIC ? value->uses : 0;
		near_only_swapped += gain > 0 ? value->uses : 0;
		near_only_as_written += gain < 0 ? value->uses : 0;
		stray_dates += gain > 0;
	}
	td_free(env, late.is_near);
	evidence.is_one_day_a_month =
		late.uses == 0 && __builtin_popcount(days) == 1 && __builtin_popcount(months) >= 4;
	if (late.uses == 0 || uses == 0 || near_only_as_written > near_only_swapped)
		return evidence;

	bool lie_apart = near_only_swapped * 5 >= uses && near_only_as_written * 50 <= uses;

	if (rewritten_uses * 2 > uses && late.rewritten_uses == 0)
		evidence.swapping = SWAP_REWRITTEN;
	else if (lie_apart && stray_dates >= 3)
		evidence.swapping = SWAP_ALL;
	evidence.is_certain = lie_apart && evidence.swapping == SWAP_REWRITTEN;
	return evidence;
}
