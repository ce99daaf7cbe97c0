#include "postgres.h"

#include <sys/mman.h>
#include <unistd.h>

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "pg/model/arena.h"
#include "pg/support/engine_env.h"

/* Only addresses are reserved, and more than a model at every limit needs. */
#define RESERVED_BYTES (UINT64CONST(32) << 30)

/* 64-bit systems put programs, heaps and mappings below or above this range. */
#define LOWEST_ADDRESS (UINT64CONST(1) << 44)
#define ADDRESS_RANGE (UINT64CONST(1) << 46)

/* A multiple of any page size. Memory is taken, and given back, in these steps. */
#define STEP_BYTES ((size_t) 65536)

/* A free block of this size goes back to the system, and is a hole in the file. */
#define LARGE_BYTES (4 * STEP_BYTES)

#define MOST_BYTES_A_WRITE ((size_t) 4 << 20)

typedef struct Block
{
	TdArena *arena; /* NULL if it is free */
	size_t bytes;	/* with this header */
} Block;

typedef struct FreeBlock
{
	Block block;
	struct FreeBlock *next;
} FreeBlock;

struct TdArena
{
	TdRegion region;
	size_t used;
	size_t writable;
	size_t given_back;
	FreeBlock *free_blocks[64]; /* the small ones, by the logarithm of their size */
};

static void
unmap(void *mapped)
{
	const TdRegion *region = mapped;

	(void) munmap(region->start, region->bytes);
}

/* The region must lie in the owner's memory. It is unmapped as it is by then, if it is not empty.
 */
void
td_unmap_with(MemoryContext owner, const TdRegion *region)
{
	MemoryContextCallback *callback = MemoryContextAlloc(owner, sizeof(MemoryContextCallback));

	*callback = (MemoryContextCallback){.func = unmap, .arg = unconstify(TdRegion *, region)};
	MemoryContextRegisterResetCallback(owner, callback);
}

/* It lasts as long as its owner. NULL if the system will not reserve the addresses. */
TdArena *
td_arena_create(MemoryContext owner)
{
	TdArena *arena = MemoryContextAllocZero(owner, sizeof(TdArena));
	uint64 random;

	if (sizeof(void *) < sizeof(uint64) || !pg_strong_random(&random, sizeof(random)))
		return NULL;
	td_unmap_with(owner, &arena->region);

	uintptr_t wish = LOWEST_ADDRESS + TYPEALIGN_DOWN(STEP_BYTES, random % ADDRESS_RANGE);
	char *start =
		mmap((void *) wish, RESERVED_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (start == MAP_FAILED)
		return NULL;
	arena->region = (TdRegion){start, RESERVED_BYTES};
	return arena;
}

static Block *
extend(TdArena *arena, size_t bytes)
{
	Block *block = (Block *) (arena->region.start + arena->used);
	size_t needed = TYPEALIGN(STEP_BYTES, arena->used + bytes);

	if (needed > arena->writable)
	{
		if (needed > arena->region.bytes ||
			mprotect(arena->region.start + arena->writable, needed - arena->writable,
					 PROT_READ | PROT_WRITE) != 0)
			ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"),
					errdetail("Failed on a request of %zu bytes for a scenario's model.", bytes));
		arena->writable = needed;
	}
	arena->used += bytes;
	block->bytes = bytes;
	return block;
}

static void *
allocate(void *host, size_t wanted)
{
	TdArena *arena = host;
	size_t bytes = TYPEALIGN(sizeof(Block), Max(sizeof(Block) + wanted, sizeof(FreeBlock)));
	FreeBlock **first = &arena->free_blocks[pg_leftmost_one_pos64(bytes)];
	Block *block;

	if (*first != NULL && (*first)->block.bytes >= bytes)
	{
		block = &(*first)->block;
		*first = (*first)->next;
	}
	else
		block = extend(arena, bytes);
	block->arena = arena;
	return block + 1;
}

static void
release(void *pointer)
{
	Block *block = (Block *) pointer - 1;
	TdArena *arena = block->arena;
	size_t bytes = block->bytes;
	size_t from = (size_t) ((char *) block - arena->region.start);

	block->arena = NULL;
	if (from + bytes == arena->used)
		arena->used = from;
	else if (bytes >= LARGE_BYTES)
	{
		size_t first_step = TYPEALIGN(STEP_BYTES, from + sizeof(Block));

		(void) madvise(arena->region.start + first_step,
					   TYPEALIGN_DOWN(STEP_BYTES, from + bytes) - first_step, MADV_DONTNEED);
		arena->given_back += bytes;
	}
	else
	{
		FreeBlock **first = &arena->free_blocks[pg_leftmost_one_pos64(bytes)];

		((FreeBlock *) block)->next = *first;
		*first = (FreeBlock *) block;
	}
}

TdEnv
td_env_in_arena(TdArena *arena)
{
	TdEnv env = td_env_in(NULL);

	env.allocate = allocate;
	env.release = release;
	env.host = arena;
	return env;
}

size_t
td_arena_bytes(const TdArena *arena)
{
	return arena->used - arena->given_back;
}

/* Gives back what is not in use. Nothing may be allocated or freed afterwards. */
TdRegion
td_arena_finish(TdArena *arena)
{
	size_t bytes = TYPEALIGN(STEP_BYTES, arena->used);

	if (munmap(arena->region.start + bytes, arena->region.bytes - bytes) == 0)
		arena->region.bytes = bytes;
	return (TdRegion){arena->region.start, bytes};
}

static bool
write_between(const TdArena *arena, size_t from, size_t until, int file, off_t offset)
{
	while (from < until)
	{
		CHECK_FOR_INTERRUPTS();

		ssize_t written = pwrite(file, arena->region.start + from,
								 Min(until - from, MOST_BYTES_A_WRITE), offset + (off_t) from);

		if (written <= 0)
			return false;
		from += (size_t) written;
	}
	return true;
}

/* Once it is finished. Writes all that can be read, lest a full disk fail a reader of a hole. */
bool
td_arena_write(const TdArena *arena, int file, off_t offset)
{
	size_t from = 0;

	for (size_t at = 0; at < arena->used;)
	{
		const Block *block = (Block *) (arena->region.start + at);

		if (block->arena == NULL && block->bytes >= LARGE_BYTES)
		{
			if (!write_between(arena, from, at, file, offset))
				return false;
			from = at + block->bytes;
		}
		at += block->bytes;
	}
	return write_between(arena, from, TYPEALIGN(STEP_BYTES, arena->used), file, offset);
}
