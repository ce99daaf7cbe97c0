/* PostgreSQL as the engine's host: its memory, errors and time zones. */
#ifndef TD_PG_ENGINE_ENV_H
#define TD_PG_ENGINE_ENV_H

#include "engine/base/clock.h"

extern TdEnv td_env_in(MemoryContext context);
extern TdClock td_clock_in(const char *time_zone);
extern bool td_is_time_zone_name(const char *time_zone);
extern void td_require_time_zone_name(const char *time_zone);
extern const char *td_time_zone_for_sql(const char *time_zone);

#endif
