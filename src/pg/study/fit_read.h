/* Reading td_fit's query of trips or calls, and the scenario's zones. */
#ifndef TD_PG_FIT_READ_H
#define TD_PG_FIT_READ_H

#include "engine/fit/records.h"

extern void td_read_records(TdRecords *records, Datum scenario, const char *sql,
							const char *time_zone);

#endif
