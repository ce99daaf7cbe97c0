/*
 * Locking a row as a snapshot showed it, without waiting; and waiting, without holding anything
 * more. A call that only ever waits before it has locked cannot deadlock.
 */
#ifndef TD_PG_ROW_LOCK_H
#define TD_PG_ROW_LOCK_H

#include "storage/itemptr.h"

#include "pg/support/catalog.h"

typedef enum TdLockResult
{
	TD_LOCKED,
	TD_LOCK_BUSY,	/* another transaction holds it */
	TD_LOCK_CHANGED /* since the snapshot */
} TdLockResult;

/* What stood in the way of the locks tried so far. All zeroes is nothing. */
typedef struct TdObstacle
{
	bool changed;
	bool busy;
	TransactionId holder; /* the one to wait for; invalid if a lock has been freed already */
} TdObstacle;

extern TdLockResult td_try_lock(TdRelation table, ItemPointerData row, TdObstacle *obstacle);
extern TransactionId td_holder_of(TdRelation relation, ItemPointerData row);
extern bool td_is_row_free(TdRelation table, ItemPointerData row, TdObstacle *obstacle);
extern void td_await(TdObstacle *obstacle);
extern _Noreturn void td_raise_serialization_failure(void);

#endif
