/* What the engine borrows from its host: memory, cancellation and errors. */
#ifndef TD_ENV_H
#define TD_ENV_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum TdFault
{
	TD_FAULT_ARGUMENT,
	TD_FAULT_LIMIT,
	TD_FAULT_TIME_RANGE,
} TdFault;

/*
 * Any of these calls may leave by longjmp. The host then releases whatever was allocated, so
 * engine code has no clean-up paths, and only frees what would pile up in a loop.
 */
typedef struct TdEnv
{
	void *(*allocate)(void *host, size_t bytes);
	void (*release)(void *pointer);
	void (*stop_if_asked)(void);
	void (*fail)(TdFault fault, const char *message, const char *hint);
	void *host;
} TdEnv;

extern void *td_allocate_zeroed(const TdEnv *env, size_t count, size_t size);
extern void td_free(const TdEnv *env, void *pointer);
extern void *td_grow(const TdEnv *env, void *items, int *capacity, size_t size);
extern char *td_copy_text(const TdEnv *env, const char *text);
extern int td_compare_int64s(const void *left, const void *right);
extern void td_sort(void *items, int count, size_t size,
					int (*compare)(const void *, const void *));
extern void td_sort_long(const TdEnv *env, void *items, int count, size_t size,
						 int (*compare)(const void *, const void *));
extern _Noreturn void td_fail(const TdEnv *env, TdFault fault, const char *hint, const char *format,
							  ...) __attribute__((format(printf, 4, 5)));

#define TD_NEW(env, type, count)                                                                   \
	((type *) td_allocate_zeroed((env), (size_t) (count), sizeof(type)))

/* A growing array; all zeroes is an empty one. */
#define TD_LIST(type)                                                                              \
	struct                                                                                         \
	{                                                                                              \
		type *items;                                                                               \
		int count;                                                                                 \
		int capacity;                                                                              \
	}

/* Makes room for one more item in a TD_LIST, and gives its address. */
#define TD_APPEND(env, list)                                                                       \
	((list).count == (list).capacity                                                               \
		 ? (void) ((list).items =                                                                  \
					   td_grow((env), (list).items, &(list).capacity, sizeof(*(list).items)))      \
		 : (void) 0,                                                                               \
	 &(list).items[(list).count++])

#define TD_MIN(a, b) ((a) < (b) ? (a) : (b))
#define TD_MAX(a, b) ((a) > (b) ? (a) : (b))
#define TD_COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

#endif
