#include "harness.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* Blocks are chained, so that all can be released as a memory context would. */
typedef struct Block
{
	struct Block *previous;
	struct Block *next;
} Block;

static Block blocks = {&blocks, &blocks};
static int checks;
static int failures;

jmp_buf *test_catcher;
char test_last_error[512];
long test_polls_until_stop;

static void *
allocate(void *host, size_t bytes)
{
	Block *block = malloc(sizeof(Block) + bytes);

	(void) host;
	if (block == NULL)
		abort();
	*block = (Block){&blocks, blocks.next};
	blocks.next->previous = block;
	blocks.next = block;
	return block + 1;
}

static void
release(void *pointer)
{
	Block *block = (Block *) pointer - 1;

	block->previous->next = block->next;
	block->next->previous = block->previous;
	free(block);
}

static void
fail(TdFault fault, const char *message, const char *hint)
{
	(void) fault;
	(void) snprintf(test_last_error, sizeof(test_last_error), "%s | %s", message, hint);
	if (test_catcher != NULL)
		longjmp(*test_catcher, 1);
	printf("Bail out! %s\n", test_last_error);
	exit(1);
}

static void
stop_if_asked(void)
{
	if (test_polls_until_stop > 0 && --test_polls_until_stop == 0)
		fail(TD_FAULT_LIMIT, "stopped", "");
}

const TdEnv test_env = {allocate, release, stop_if_asked, fail, NULL};

void
test_release_all(void)
{
	for (Block *block = blocks.next, *next; block != &blocks; block = next)
	{
		next = block->next;
		free(block);
	}
	blocks = (Block){&blocks, &blocks};
}

long
test_live_blocks(void)
{
	long count = 0;

	for (const Block *block = blocks.next; block != &blocks; block = block->next)
		count++;
	return count;
}

void
check(bool passed, const char *format, ...)
{
	va_list arguments;

	printf("%sok %d - ", passed ? "" : "not ", ++checks);
	va_start(arguments, format);
	vprintf(format, arguments);
	va_end(arguments);
	printf("\n");
	failures += !passed;
}

int
test_done(void)
{
	test_release_all();
	printf("1..%d\n", checks);
	return failures > 0;
}

static TdClockSpan
find_span(const void *zone, TdTime at)
{
	TdTime period = zone != NULL ? *(const TdTime *) zone : 0;

	if (period == 0)
		return (TdClockSpan){TD_ALWAYS, TD_NEVER, 0};

	TdTime from = td_round_down(at, period);

	return (TdClockSpan){from, from + period, from / period % 2 == 0 ? 0 : TD_HOUR};
}

TdClock
test_clock(const TdTime *period)
{
	return (TdClock){.find_span = find_span, .zone = period};
}
