#include "import/parse/trace.h"

/* Takes the pings by taxi and time, and then NULL. Returns whether a ride has ended. */
bool
cut_at_ping(Cutter *cutter, const Ping *ping, TracedRide *ended)
{
	const Ping *previous = &cutter->previous;
	bool follows_on = ping != NULL && cutter->has_previous && ping->taxi == previous->taxi &&
					  ping->at - previous->at <= MAX_SILENCE;
	bool was_occupied = cutter->has_previous && previous->is_occupied;
	bool has_ended = was_occupied && !(follows_on && ping->is_occupied);

	if (has_ended)
	{
		*ended = cutter->open;
		ended->last = follows_on ? *ping : *previous;
		if (!follows_on && ended->flaw == LOADED)
			ended->flaw = UNSEEN_END;
	}
	if (ping != NULL && ping->is_occupied && !(follows_on && was_occupied))
		cutter->open = (TracedRide){*ping, .flaw = follows_on ? LOADED : UNSEEN_START};
	cutter->has_previous = ping != NULL;
	if (ping != NULL)
		cutter->previous = *ping;
	return has_ended;
}
