/* Which taxis' rows in a table have changed since a cache last read them. */
#ifndef TD_PG_CHANGES_H
#define TD_PG_CHANGES_H

#include "engine/base/env.h"
#include "pg/support/index_scan.h"

typedef struct TdChanges TdChanges;

/* How a cache reads its table. `take_rows` is given a scan of `by_revision`. */
typedef struct TdChangeReader
{
	TdIndex by_revision;
	TdIndex by_taxi;
	void (*take_rows)(void *cache, TdIndexScan *scan);
	void (*read_taxi)(void *cache, TdIndexScan *scan, int taxi);
} TdChangeReader;

extern void td_changes_init(void);
extern TdChanges *td_changes_begin(const TdEnv *env, int taxi_count, bool reusable);
extern bool td_changes_read(TdChanges *changes, const TdChangeReader *reader, void *cache);
extern void td_changes_give_up(TdChanges *changes);

extern Datum td_own_revision(void);
extern void td_note_own_change(TdChanges *changes, int taxi);
extern void td_mark_stale(TdChanges *changes, int taxi);
extern void td_mark_fresh(TdChanges *changes, int taxi);
extern bool td_is_stale(const TdChanges *changes, int taxi);

#endif
