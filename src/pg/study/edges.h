/* The argument `edges`: a road network in the shape that pgRouting takes. */
#ifndef TD_PG_EDGES_H
#define TD_PG_EDGES_H

#include "engine/road/matrix.h"
#include "pg/model/scenario.h"

extern TdNetwork td_read_edges(const TdEnv *env, TdScenario *scenario, const char *sql,
							   const TdMatrixSize *size);

#endif
