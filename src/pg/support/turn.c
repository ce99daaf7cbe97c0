#include "postgres.h"

#include "access/xact.h"
#include "catalog/pg_collation.h"
#include "utils/builtins.h"

#include "pg/support/row_lock.h"
#include "pg/support/turn.h"

static Datum
key_of(Datum name)
{
	return DirectFunctionCall1Coll(hashtext, C_COLLATION_OID, name);
}

/*
 * The turn lasts until the transaction ends. It must be taken before the query is read, or a call
 * that waited would undo a newer one; and so a transaction that cannot renew its snapshot fails.
 */
void
td_take_turn(const char *turn, Datum scenario)
{
	Datum first = key_of(CStringGetTextDatum(turn));
	Datum second = key_of(scenario);

	if (DatumGetBool(DirectFunctionCall2(pg_try_advisory_xact_lock_int4, first, second)))
		return;
	(void) DirectFunctionCall2(pg_advisory_xact_lock_int4, first, second);
	if (IsolationUsesXactSnapshot())
		td_raise_serialization_failure();
}
