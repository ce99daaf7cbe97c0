/* td_trip.stages: the drive to each stop of a shared ride, as a jsonb array. */
#ifndef TD_PG_STAGES_H
#define TD_PG_STAGES_H

#include "engine/fleet/job.h"
#include "pg/live/free_at.h"
#include "pg/model/scenario.h"

extern void td_read_halt_reached(Datum json, int stop, TimestampTz begun_at, TdFreeAt *halt);
extern void td_read_stages(const TdEnv *env, const TdScenario *scenario, Datum json, TdJob *job);
extern NullableDatum td_stages_of_job(const TdScenario *scenario, const TdJob *job);
extern TdStage *td_copy_stages(const TdEnv *env, const TdJob *job);
extern bool td_has_same_stages(const TdJob *a, const TdJob *b);

#endif
