/* Where a run's requests come from, in order of time, and where its finished jobs go. */
#ifndef TD_PORTS_H
#define TD_PORTS_H

#include "engine/simulate/legs.h"

typedef struct TdRunPorts
{
	bool (*next_request)(void *host, TdRequest *request, void **label);
	void (*finish_job)(void *host, const TdJob *job); /* in the order of the requests */
	void (*finish_move)(void *host, const TdMove *move,
						TdTime free_at); /* later if it then waited for a rider */
	void *host;

	bool has_overrides; /* some are pinned or have priority, and so may displace others */
	bool has_shared;
	bool has_roster; /* the fleet follows the habits' shares at work */
	int64_t seed;	 /* of the luck on the road, and of what riders and drivers do */

	/* Optional: each leg of a shared ride, which its job cannot tell. The taxi had stood since
	 * `free_at`. */
	void (*finish_leg)(void *host, const TdLeg *leg, TdTime free_at);

	/* Optional: how long a ride really took from pickup to drop-off, or a negative time. No policy
	 * sees it. */
	TdTime (*recorded_ride)(void *host, const TdJob *job);

	/* Optional, and called about once an hour with each job that is not yet finished, oldest first.
	 */
	void (*show_held_job)(void *host, const TdJob *job, TdTime now, bool is_first);

	const bool *has_seen_enough; /* optional: once true, the run ends there and then */
} TdRunPorts;

#endif
