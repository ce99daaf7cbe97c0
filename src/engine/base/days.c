#include "engine/base/days.h"

#include <string.h>

const char *const td_days_names[TD_DAYS_COUNT] = {"all", "weekday", "weekend", "mon", "tue",
												  "wed", "thu",		"fri",	   "sat", "sun"};

TdDays
td_days_named(const char *name, size_t length)
{
	for (int days = 0; days < TD_DAYS_COUNT; days++)
	{
		if (strlen(td_days_names[days]) == length && memcmp(td_days_names[days], name, length) == 0)
			return (TdDays) days;
	}
	return TD_DAYS_NONE;
}

/* The most specific of the values present that covers `day` (0 is Monday). */
TdDays
td_days_applying(TdDaysSet present, int day)
{
	const TdDays by_precedence[] = {(TdDays) (TD_DAYS_MONDAY + day),
									day < 5 ? TD_DAYS_WEEKDAY : TD_DAYS_WEEKEND, TD_DAYS_ALL};

	for (int i = 0; i < 3; i++)
	{
		if (present & (1U << by_precedence[i]))
			return by_precedence[i];
	}
	return TD_DAYS_NONE;
}

/* The same, but a day without rows borrows those of the nearest earlier day that has some. */
TdDays
td_days_applying_or_earlier(TdDaysSet present, int day)
{
	TdDays days = TD_DAYS_NONE;

	for (int back = 0; back < 7 && days == TD_DAYS_NONE; back++)
		days = td_days_applying(present, (day + 7 - back) % 7);
	return days;
}
