#include "import_clock.h"

#include <time.h>

TdTime
utc(int year, int month, int day, int hour, int minute, int second)
{
	struct tm parts = {second, minute, hour, day, month - 1, year - 1900};

	return (timegm(&parts) - SECONDS_TO_2000) * TD_SECOND;
}

Conventions
new_york_rules(DateOrder order)
{
	static ClockRule rules[3];
	static const LocalClock clock = {"america/new_york", {rules, LENGTH_OF(rules)}};

	if (rules[0].offset == 0)
	{
		rules[0] = (ClockRule){utc(2024, 1, 1, 0, 0, 0), -5 * TD_HOUR, "est"};
		rules[1] = (ClockRule){utc(2024, 3, 10, 7, 0, 0), -4 * TD_HOUR, "edt"};
		rules[2] = (ClockRule){utc(2024, 11, 3, 6, 0, 0), -5 * TD_HOUR, "est"};
	}
	return (Conventions){&clock, TIMES_AS_LABELLED, {order}, '.', 1, 1};
}
