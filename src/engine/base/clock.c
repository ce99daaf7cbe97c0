#include "engine/base/clock.h"

static TdClockSpan
endless_span(const void *zone, TdTime at)
{
	return (TdClockSpan){TD_ALWAYS, TD_NEVER, 0};
}

/* A clock that never changes, for times that are local already. */
TdClock
td_steady_clock(void)
{
	return (TdClock){.find_span = endless_span};
}

/* Makes the span around `at` the current one, asking the host only if it is not a recent one. */
void
td_clock_seek(TdClock *clock, TdTime at)
{
	for (int i = 0; i < TD_CLOCK_SPANS; i++)
	{
		if (at >= clock->recent[i].from && at < clock->recent[i].until)
		{
			clock->current = clock->recent[i];
			return;
		}
	}
	clock->current = clock->find_span(clock->zone, at);
	clock->recent[clock->oldest] = clock->current;
	clock->oldest = (clock->oldest + 1) % TD_CLOCK_SPANS;
}
