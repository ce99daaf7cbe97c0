/*
 * The stops on a ride's way, as JSON: an array of objects, each with "lon" and "lat" or with
 * "zone", and optionally "wait", an interval as text.
 */
#ifndef TD_PG_VIA_H
#define TD_PG_VIA_H

#include "pg/model/scenario.h"

extern void td_read_via(const TdEnv *env, const TdScenario *scenario, Datum json,
						TdRequest *request);
extern void td_read_new_via(const TdEnv *env, const TdScenario *scenario, Datum json,
							TdRequest *request);

#endif
