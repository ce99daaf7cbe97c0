#include "import/parse/distinct.h"

static int *
slot_of(const Distinct *distinct, Text key)
{
	uint64_t hash = 0;

	for (int i = 0; i < key.length; i++)
		hash = (hash + (unsigned char) key.bytes[i] + 1) * UINT64_C(0x9e3779b97f4a7c15);
	for (unsigned place = hash >> 40;; place++)
	{
		int *slot = &distinct->slots[place & distinct->slot_mask];

		if (*slot == 0)
			return slot;

		Text other = distinct->values.items[*slot - 1].key;

		if (other.length == key.length && memcmp(other.bytes, key.bytes, key.length) == 0)
			return slot;
	}
}

static void
add_slots(const TdEnv *env, Distinct *distinct)
{
	td_free(env, distinct->slots);
	distinct->slot_mask = TD_MAX(distinct->slot_mask * 2 + 1, 1023);
	distinct->slots = TD_NEW(env, int, distinct->slot_mask + 1);
	for (int i = 0; i < distinct->values.count; i++)
		*slot_of(distinct, distinct->values.items[i].key) = i + 1;
}

/* The value's number, or -1. */
int
distinct_find(const Distinct *distinct, Text key)
{
	return distinct->slots == NULL ? -1 : *slot_of(distinct, key) - 1;
}

/* NULL if the value is one too many. */
Value *
distinct_count(const TdEnv *env, Distinct *distinct, Text key, int64_t line)
{
	if ((unsigned) distinct->values.count >= distinct->slot_mask / 4)
		add_slots(env, distinct);

	int *slot = slot_of(distinct, key);

	if (*slot == 0)
	{
		distinct->overflowed = distinct->values.count == MAX_DISTINCT;
		if (distinct->overflowed)
			return NULL;
		*TD_APPEND(env, distinct->values) = (Value){{text_copy(env, key), key.length}, 0, line};
		*slot = distinct->values.count;
	}
	distinct->values.items[*slot - 1].uses++;
	return &distinct->values.items[*slot - 1];
}
