/*
 * Telling the drivers' app, on the scenario's channel if it has one. A message must be sent before
 * the AFTER triggers of its change run, as they may make a later change.
 */
#ifndef TD_PG_NOTIFY_H
#define TD_PG_NOTIFY_H

#include "pg/live/request.h"

extern void td_notify(const TdScenario *scenario, const TdAssignmentRow *row);

/* The values are the fields of td_assignment, and `ends` the origin and the destination. */
extern void td_notify_on(const char *channel, const char *scenario, const Datum *values,
						 const bool *nulls, const TdPlace *ends);

#endif
