#include "engine/env.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *
td_allocate_zeroed(const TdEnv *env, size_t count, size_t size)
{
	return memset(env->allocate(env->host, count * size), 0, count * size);
}

void
td_free(const TdEnv *env, void *pointer)
{
	if (pointer != NULL)
		env->release(pointer);
}

/* Doubles a full array. */
void *
td_grow(const TdEnv *env, void *items, int *capacity, size_t size)
{
	if (*capacity > INT_MAX / 2)
		td_fail(env, TD_FAULT_LIMIT, "Split the work into smaller parts.",
				"cannot hold more than %d items", *capacity);

	int larger = TD_MAX(4, *capacity * 2);
	void *grown = env->allocate(env->host, (size_t) larger * size);

	if (items != NULL)
		memcpy(grown, items, (size_t) *capacity * size);
	td_free(env, items);
	*capacity = larger;
	return grown;
}

char *
td_copy_text(const TdEnv *env, const char *text)
{
	size_t bytes = strlen(text) + 1;

	return memcpy(env->allocate(env->host, bytes), text, bytes);
}

/* qsort, unless the items are in order already, as rows read from a table often are. */
void
td_sort(void *items, int count, size_t size, int (*compare)(const void *, const void *))
{
	const char *item = items;

	for (int i = 1; i < count; i++, item += size)
	{
		if (compare(item, item + size) > 0)
		{
			qsort(items, (size_t) count, size, compare);
			return;
		}
	}
}

void
td_fail(const TdEnv *env, TdFault fault, const char *hint, const char *format, ...)
{
	char message[512];
	va_list arguments;

	va_start(arguments, format);
	(void) vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	env->fail(fault, message, hint);
	abort();
}
