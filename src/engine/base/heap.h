/* A priority queue: the entry with the least key comes out first. */
#ifndef TD_HEAP_H
#define TD_HEAP_H

#include "engine/base/env.h"

typedef struct TdHeapEntry
{
	int64_t key;
	int item;
} TdHeapEntry;

typedef TD_LIST(TdHeapEntry) TdHeap;

static inline void
td_heap_push(const TdEnv *env, TdHeap *heap, int64_t key, int item)
{
	int at = heap->count;

	(void) TD_APPEND(env, *heap);
	for (; at > 0 && heap->items[(at - 1) / 2].key > key; at = (at - 1) / 2)
		heap->items[at] = heap->items[(at - 1) / 2];
	heap->items[at] = (TdHeapEntry){key, item};
}

static inline TdHeapEntry
td_heap_pop(TdHeap *heap)
{
	TdHeapEntry *items = heap->items;
	TdHeapEntry least = items[0];
	int count = --heap->count;
	int at = 0;

	for (int child = 1; child < count; child = 2 * at + 1)
	{
		child += items[child + 1].key < items[child].key;
		if (items[count].key <= items[child].key)
			break;
		items[at] = items[child];
		at = child;
	}
	items[at] = items[count];
	return least;
}

#endif
