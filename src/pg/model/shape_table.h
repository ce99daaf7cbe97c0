/* A scenario's rows of td_zone_shape, used by the rights to td_zone. */
#ifndef TD_PG_SHAPE_TABLE_H
#define TD_PG_SHAPE_TABLE_H

#include "engine/city/zones.h"

extern void td_load_shapes(const TdEnv *env, TdZones *zones, Datum scenario);
extern void td_clear_shapes(Datum scenario);
extern void td_copy_shapes(Datum source, Datum target);

#endif
