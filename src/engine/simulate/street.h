/*
 * The street: where the taxis really are, and how long their drives really take. It tells the
 * dispatcher only what drivers would, through pings and reports.
 */
#ifndef TD_STREET_H
#define TD_STREET_H

#include "engine/simulate/cab.h"

extern TdStreet *td_street_open(TdTick *tick, const TdRunPorts *ports, bool has_luck);
extern void td_street_run_until(TdStreet *street, TdTime until);
extern void td_street_ping(TdStreet *street);
extern void td_street_take_job(TdStreet *street, TdJob *job);
extern void td_street_take_shared(TdStreet *street, TdJob *job);
extern void td_street_note_rider(TdStreet *street, const TdJob *job);
extern void td_street_follow_tick(TdStreet *street);
extern void td_street_close(TdStreet *street);

#endif
