/* Tokens tell a connection whether the rows that it has cached have changed. */
#ifndef TD_PG_CACHE_TOKEN_H
#define TD_PG_CACHE_TOKEN_H

#include "utils/snapshot.h"

#include "pg/support/layout.h"

/* The hash of a scenario's name. Everybody may read the tokens, so they do not hold the name. */
typedef int64 TdScope;

#define TD_ALL_SCENARIOS ((TdScope) 0)

typedef struct TdCacheTokens
{
	uint64 of[TD_PART_COUNT];
	bool is_uncommitted[TD_PART_COUNT]; /* this transaction has changed the part */
} TdCacheTokens;

extern void td_tokens_init(void);
extern TdScope td_scope_of(const text *scenario);
extern TdCacheTokens td_read_tokens(TdScope scope, Snapshot snapshot);
extern void td_note_change(TdPart part, TdScope scope);
extern void td_renew(TdPart part, TdScope scope);

#endif
