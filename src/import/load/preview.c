#include "import/load/preview.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/console/options.h"

#define PREVIEW_ROWS 5

static int shown[KIND_COUNT];

bool
preview_wants_row(Kind kind)
{
	return options.is_dry_run && shown[kind] < PREVIEW_ROWS;
}

void
preview_row(Kind kind, const char *header, const char *row)
{
	show_status(NULL);
	if (shown[kind]++ == 0)
		printf("first %s:\n  %s\n", kind_names[kind], header);
	fputs("  ", stdout);
	for (const char *at = row; *at != '\0'; at++)
		putchar((unsigned char) *at < ' ' ? '?' : *at);
	putchar('\n');
	fflush(stdout);
}

/* On the city's clock, to the second. */
const char *
shown_time(const LocalClock *clock, TdTime instant)
{
	TdTime offset = rule_at(clock, instant)->offset;
	TdTime time_of_day = ((instant + offset) % TD_DAY + TD_DAY) % TD_DAY;
	Date date = date_of_day((int) ((instant + offset - time_of_day) / TD_DAY));
	int second = (int) (time_of_day / TD_SECOND);
	int minutes_ahead = (int) llabs(offset / TD_MINUTE);

	return printed("%d-%02d-%02d %02d:%02d:%02d%c%02d:%02d", date.year, date.month, date.day,
				   second / 3600, second / 60 % 60, second % 60, offset < 0 ? '-' : '+',
				   minutes_ahead / 60, minutes_ahead % 60);
}

const char *
shown_number(double number)
{
	return isnan(number) ? "" : printed("%.8g", number);
}
