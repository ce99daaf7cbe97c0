/* A trigger's call of the engine, which a broken or half-deleted model must not make fail. */
#ifndef TD_PG_TRY_QUERY_H
#define TD_PG_TRY_QUERY_H

#include "pg/support/query.h"

extern void td_try_query(TdQuery *query, const Datum *values, const bool *nulls,
						 const char *or_else, const char *hint);

#endif
