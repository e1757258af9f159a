/* A min-heap. There is no decrease-key: callers push again and skip stale entries. */
#ifndef STALOC_BASE_HEAP_H
#define STALOC_BASE_HEAP_H

#include "base/sort.h"

typedef KeyedVector Heap;

/* An empty heap whose items belong to the current scope. */
static inline Heap heap_new(void)
{
    Heap heap = {0};
    RESERVE(heap, 16);
    return heap;
}

static inline void heap_push(Heap *heap, double key, int index)
{
    RESERVE(*heap, 1);
    int at = heap->count++;
    for (; at > 0 && heap->items[(at - 1) / 2].key > key; at = (at - 1) / 2)
        heap->items[at] = heap->items[(at - 1) / 2];
    heap->items[at] = (Keyed){key, index};
}

static inline Keyed heap_pop(Heap *heap)
{
    Keyed *items = heap->items;
    Keyed least = items[0], moved = items[--heap->count];
    int at = 0;
    for (int child = 1; child < heap->count; at = child, child = 2 * at + 1) {
        /* A branch here would be mispredicted half the time. The slot after the last still holds `moved`. */
        child += items[child + 1].key < items[child].key;
        if (items[child].key >= moved.key)
            break;
        items[at] = items[child];
    }
    items[at] = moved;
    return least;
}

#endif
