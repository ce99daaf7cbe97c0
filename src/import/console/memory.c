#include "import/console/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "import/console/messages.h"

/* It precedes each allocation, in a ring with the others. */
typedef struct Block
{
	_Alignas(max_align_t) struct Block *next;
	struct Block *previous;
} Block;

static void *
allocate(void *host, size_t bytes)
{
	Block *ring = host;
	Block *block = malloc(sizeof(Block) + bytes);

	if (block == NULL)
		fail(NULL, "out of memory");
	*block = (Block){ring->next, ring};
	ring->next = ring->next->previous = block;
	return block + 1;
}

static void
release(void *pointer)
{
	Block *block = (Block *) pointer - 1;

	block->next->previous = block->previous;
	block->previous->next = block->next;
	free(block);
}

/* A signal ends the whole program, so loops need not ask. */
static void
never_stop(void)
{
}

static void
fail_for_engine(TdFault fault, const char *message, const char *hint)
{
	fail(hint, "%s", message);
}

static Block run_ring = {&run_ring, &run_ring};
static Block file_ring = {&file_ring, &file_ring};

const TdEnv *const run_env = &(TdEnv){allocate, release, never_stop, fail_for_engine, &run_ring};
const TdEnv *const file_env = &(TdEnv){allocate, release, never_stop, fail_for_engine, &file_ring};

void
release_file_memory(void)
{
	for (Block *block = file_ring.next, *next; block != &file_ring; block = next)
	{
		next = block->next;
		free(block);
	}
	file_ring = (Block){&file_ring, &file_ring};
}

/* It lasts as long as the file in hand. */
char *
printed(const char *format, ...)
{
	va_list arguments;
	char *text;

	va_start(arguments, format);
	if (vasprintf(&text, format, arguments) < 0)
		fail(NULL, "out of memory");
	va_end(arguments);

	char *copy = td_copy_text(file_env, text);

	free(text);
	return copy;
}

/* An empty list is NULL. */
const char *
joined(const char *list, const char *separator, const char *item)
{
	return list == NULL ? item : printed("%s%s%s", list, separator, item);
}
