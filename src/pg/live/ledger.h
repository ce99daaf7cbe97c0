/* Open rows of td_trip as the engine's jobs, and writing back what has become of them. */
#ifndef TD_PG_LEDGER_H
#define TD_PG_LEDGER_H

#include "funcapi.h"

#include "pg/live/request.h"

/* A job's label. */
typedef struct TdEntry
{
	TdJob job;
	TdJob as_read;
	text *request_id;
	text *taxi_id; /* as read; the taxi may have left the fleet since */
	ItemPointerData row;
	int dropoff_zone;
} TdEntry;

typedef struct TdTaxiChange
{
	int taxi;
	int zone;
	TdTime free_at;
} TdTaxiChange;

/*
 * Whoever changes a trip that has a taxi must lock and update the taxi's row. So if that row can
 * be locked as a snapshot shows it, the snapshot also shows the taxi's trips as they are.
 */
typedef struct TdLedger
{
	TdEnv env;
	TdScenario *scenario;
	TdRoster *roster;
	TdJobs jobs;
	TD_LIST(TdTaxiChange) taxis;
} TdLedger;

extern TdLedger td_ledger_open(TdScenario *scenario);
extern void td_ledger_read_open_at(TdLedger *ledger, TdTime at);
extern void td_ledger_read_taxi(TdLedger *ledger, int taxi);
extern void td_ledger_read_ids(TdLedger *ledger, Datum request_ids);
extern void td_ledger_write(TdLedger *ledger);
extern bool td_entry_changed(const TdEntry *entry);
extern void td_entry_row(const TdLedger *ledger, const TdEntry *entry, TdAssignmentRow *row);

#endif
