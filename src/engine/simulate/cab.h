/* A taxi as it really is, and how it follows the plan that it is given. */
#ifndef TD_CAB_H
#define TD_CAB_H

#include "engine/base/heap.h"
#include "engine/dispatch/tick_state.h"
#include "engine/fleet/tour.h"
#include "engine/simulate/ports.h"

typedef enum TdDoing
{
	TD_CAB_STANDING,
	TD_CAB_MOVING,
	TD_CAB_FETCHING,
	TD_CAB_CARRYING,
	TD_CAB_TOURING /* from the first shared pickup until it is empty again: see touring.h */
} TdDoing;

/* A touring cab, which is on its drive or halts at the end of it. */
typedef struct TdRound
{
	TD_LIST(const TdJob *) aboard;
	bool is_halted;
	TdMove came_by;		   /* the drive before the one that it is on */
	TdCursor cursor;	   /* while it halts; its places are those of the drive */
	bool is_driven_for;	   /* the cab's job's next stop is the one that it came here for */
	TdLeg stand;		   /* under way, while it halts */
	TdLegState last_state; /* that the last stop made here left it in, and whose that was */
	const TdJob *last_job;
} TdRound;

typedef struct TdCab
{
	TdDoing doing;
	bool has_fetched; /* a rider, so that `to_job` counts */
	TdJob *job;		  /* that it is fetching, waiting for or carrying */
	TdMove drive;	  /* while it stands, only `destination` and `arrive_at` count: where, and since
						 when */
	TdMove to_job;	  /* the drive that fetched its last rider */
	TdTime due_at;	  /* of its next step; TD_NEVER if it has none */
	TdTime
		looked_at; /* when its driver last chose whether to drift; TD_NEVER if sent to stand here */
	TdRound round;
} TdCab;

typedef struct TdStreet
{
	TdTick *tick;
	const TdRunPorts *ports;
	bool strays; /* from the plan; if not, pings would tell nothing new */
	TdCab *cabs;
	TdHeap steps; /* an entry counts only while it is its cab's due_at */
	TdPlan plan;
	TdTour tour;
	TdTime patient_until; /* no rider gives up before this */
} TdStreet;

extern void td_cab_set_due(TdStreet *street, TdCab *cab, TdTime at);
extern TdPlace td_cab_place(const TdStreet *street, const TdCab *cab, TdTime now);
extern bool td_cab_is_turned(const TdStreet *street, const TdCab *cab, const TdStage *next,
							 TdTime now);
extern void td_cab_stop(TdStreet *street, TdCab *cab, TdPlace place, TdTime now);
extern void td_cab_set_off(TdStreet *street, TdCab *cab, TdDoing doing, TdPlace to, TdTime now,
						   uint64_t key);
extern void td_cab_move(TdStreet *street, TdCab *cab, TdPlace to, TdTime now);
extern void td_cab_heed_plan(TdStreet *street, TdCab *cab, TdTime now);
extern const TdTour *td_cab_tour(TdStreet *street, int taxi);
extern TdPlan *td_cab_plan(TdStreet *street, int taxi);
extern void td_cab_report(TdStreet *street, int taxi, TdTaxi end);
extern void td_cab_wait_in_vain(TdStreet *street, TdJob *job, TdTime now);

#endif
