#include "engine/base/env.h"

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

int
td_compare_int64s(const void *left, const void *right)
{
	return TD_COMPARE(*(const int64_t *) left, *(const int64_t *) right);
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

/* The same, in pieces between which it can be stopped. */
void
td_sort_long(const TdEnv *env, void *items, int count, size_t size,
			 int (*compare)(const void *, const void *))
{
	if (count <= 65536)
	{
		env->stop_if_asked();
		td_sort(items, count, size, compare);
		return;
	}

	size_t left_bytes = (size_t) (count / 2) * size;
	char *right = (char *) items + left_bytes;
	const char *end = (char *) items + (size_t) count * size;

	td_sort_long(env, items, count / 2, size, compare);
	td_sort_long(env, right, count - count / 2, size, compare);
	if (compare(right - size, right) <= 0)
		return;

	char *copy = memcpy(env->allocate(env->host, left_bytes), items, left_bytes);
	char *left = copy;

	for (char *out = items; left < copy + left_bytes; out += size)
	{
		char **next = right < end && compare(right, left) < 0 ? &right : &left;

		memcpy(out, *next, size);
		*next += size;
	}
	td_free(env, copy);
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
