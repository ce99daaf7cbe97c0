#include "postgres.h"

#include "utils/snapmgr.h"

#include "engine/dispatch/withdraw.h"
#include "pg/live/decline.h"
#include "pg/live/step_checks.h"
#include "pg/live/tick.h"

static int
declining_taxi(const TdReport *report, const TdLiveTick *live)
{
	int taxi = td_find_taxi(live->open.named, report->driver);

	if (taxi == TD_NO_TAXI)
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("cannot decline request \"%s\": taxi \"%s\" has left the fleet", report->id,
					   text_to_cstring(report->driver)),
				errhint("Give the trip to another taxi with td_assign, or cancel it."));
	return taxi;
}

/* In one write, so that nobody sees the job without a taxi if it finds another. */
static void
pass_on(const TdReport *report, TdLiveTick *live, int taxi)
{
	bool may_take_call = live->tick.dispatcher.policy.kind->waits_for_free_taxi;

	td_read_trips_of_taxi(&live->open, taxi, TD_ALWAYS);

	TdJob *job = &td_reported_trip(report, &live->open)->job;

	td_check_not_absurd(report, &job->request, job->dropoff_at);

	TdTime now = Max(report->at, job->request.requested_at);

	live->open.now = live->tick.now = now;
	td_hand_over_jobs(live);
	td_decline(&live->tick, job);
	td_serve_given_jobs(live);
	td_end_tick(live);
	if (may_take_call)
		td_offer_waiting_calls(report->fcinfo, now);
}

/* False for a repeat. */
bool
td_decline_trip(TdReport *report)
{
	for (;; PopActiveSnapshot())
	{
		TdLiveTick live;
		TdObstacle obstacle = {0};

		td_begin_tick(&live, report->fcinfo, NULL, report->at);
		if (!td_find_trip(report, live.open.scenario))
			break;

		int taxi = declining_taxi(report, &live);

		if (td_hold_taxi(&live, taxi, &obstacle))
		{
			pass_on(report, &live, taxi);
			return true;
		}
		td_await(&obstacle);
	}
	PopActiveSnapshot();
	return false;
}
