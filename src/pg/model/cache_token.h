/* Tokens tell a connection whether the tables it has cached have changed. */
#ifndef TD_PG_CACHE_TOKEN_H
#define TD_PG_CACHE_TOKEN_H

#include "pg/support/layout.h"

typedef struct TdCacheTokens
{
	uint64 of[TD_PART_COUNT];
} TdCacheTokens;

extern TdCacheTokens td_read_tokens(void);
extern void td_renew(TdPart part);

#endif
