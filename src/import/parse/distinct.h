/* The different values of a column, in the order in which they first came. */
#ifndef TD_IMPORT_DISTINCT_H
#define TD_IMPORT_DISTINCT_H

#include "import/parse/text.h"

/* It keeps memory flat, however long the file. */
#define MAX_DISTINCT 200000

typedef struct Value
{
	Text key; /* with a zero byte after it */
	int64_t uses;
	int64_t first_line;
	const char *example; /* the caller's */
} Value;

/* All zeroes is an empty one. */
typedef struct Distinct
{
	TD_LIST(Value) values;
	int *slots; /* a value's number + 1 */
	unsigned slot_mask;
	bool overflowed;
} Distinct;

extern int distinct_find(const Distinct *distinct, Text key);
extern Value *distinct_count(const TdEnv *env, Distinct *distinct, Text key, int64_t line);

#define BYTES_OF(object) ((Text){(const char *) &(object), sizeof(object)})

#endif
