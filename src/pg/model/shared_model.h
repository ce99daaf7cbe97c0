/* Gets a scenario's model from its image where it can, and makes the image where there is none. */
#ifndef TD_PG_SHARED_MODEL_H
#define TD_PG_SHARED_MODEL_H

#include "pg/model/scenario.h"

extern TdScenario *td_scenario_load(const char *name, const TdCacheTokens *tokens,
									bool may_read_all);
extern bool td_could_now_share(const TdScenario *scenario, const TdCacheTokens *tokens);
extern bool td_has_lost_image(const TdScenario *scenario);

#endif
