/*
 * One stretch of memory at an address that other connections are unlikely to use, so that what is
 * built in it can be written to a file and mapped elsewhere with its pointers intact.
 */
#ifndef TD_PG_ARENA_H
#define TD_PG_ARENA_H

#include "engine/base/env.h"

typedef struct TdArena TdArena;

typedef struct TdRegion
{
	char *start;
	size_t bytes;
} TdRegion;

extern TdArena *td_arena_create(MemoryContext owner);
extern TdEnv td_env_in_arena(TdArena *arena);
extern size_t td_arena_bytes(const TdArena *arena);
extern TdRegion td_arena_finish(TdArena *arena);
extern bool td_arena_write(const TdArena *arena, int file, off_t offset);
extern void td_unmap_with(MemoryContext owner, const TdRegion *region);

#endif
