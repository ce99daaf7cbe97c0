/* Telling the drivers' app, on the scenario's channel if it has one. */
#ifndef TD_PG_NOTIFY_H
#define TD_PG_NOTIFY_H

#include "pg/live/request.h"

extern void td_notify(const TdScenario *scenario, const TdAssignmentRow *row);

#endif
