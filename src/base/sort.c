#include "base/sort.h"

enum { INSERTION_UP_TO = 24, RADIX_FROM = 1500, DIGIT_BITS = 11, DIGIT_VALUES = 1 << DIGIT_BITS };
/* A pass over fewer items is not worth a poll. */
enum { POLLED_FROM = 1024 };

static void insertion_sort(Keyed *items, int count)
{
    for (int i = 1; i < count; i++) {
        Keyed item = items[i];
        int at = i;
        for (; at > 0 && items[at - 1].key > item.key; at--)
            items[at] = items[at - 1];
        items[at] = item;
    }
}

static void merge_sort(Keyed *items, int count, Keyed *spare)
{
    if (count <= INSERTION_UP_TO) {
        insertion_sort(items, count);
        return;
    }
    int half = count / 2;
    merge_sort(items, half, spare);
    merge_sort(items + half, count - half, spare);
    memcpy(spare, items, sizeof(Keyed) * (size_t)half);
    for (int left = 0, right = half, out = 0; left < half; out++) {
        if (right < count && items[right].key < spare[left].key)
            items[out] = items[right++];
        else
            items[out] = spare[left++];
    }
}

/* A digit of an integer that sorts as the key does. Adding zero turns -0 into 0. */
static int digit_of(double key, int shift)
{
    uint64_t bits;
    key += 0.0;
    memcpy(&bits, &key, sizeof bits);
    bits ^= bits >> 63 ? UINT64_MAX : UINT64_C(1) << 63;
    return (int)(bits >> shift) & (DIGIT_VALUES - 1);
}

static void radix_sort(Keyed *items, int count)
{
    Keyed *spare = NEW(Keyed, count), *from = items, *to = spare;
    for (int shift = 0; shift < 64; shift += DIGIT_BITS) {
        int offsets[DIGIT_VALUES + 1] = {0};
        for (int i = 0; i < count; i++)
            offsets[digit_of(from[i].key, shift) + 1]++;
        if (offsets[digit_of(from[0].key, shift) + 1] == count)
            continue;
        for (int digit = 0; digit < DIGIT_VALUES; digit++)
            offsets[digit + 1] += offsets[digit];
        for (int i = 0; i < count; i++) {
            poll_at(i);
            to[offsets[digit_of(from[i].key, shift)]++] = from[i];
        }
        SWAP(Keyed *, from, to);
    }
    if (from != items)
        memcpy(items, from, sizeof(Keyed) * (size_t)count);
    memory_free(spare);
}

void sort_keyed(Keyed *items, int count)
{
    Keyed spare[RADIX_FROM / 2];
    if (count < RADIX_FROM) {
        merge_sort(items, count, spare);
        return;
    }
    for (int i = 1; i < count; i++)
        if (items[i].key < items[i - 1].key) {
            radix_sort(items, count);
            return;
        }
}

void sort_ints(int *values, int count)
{
    Keyed few[256];
    Keyed *items = count <= LENGTH_OF(few) ? few : NEW(Keyed, count);
    for (int i = 0; i < count; i++)
        items[i] = (Keyed){values[i], values[i]};
    sort_keyed(items, count);
    for (int i = 0; i < count; i++)
        values[i] = items[i].index;
    if (items != few)
        memory_free(items);
}

static Keyed *with_indices(const double *keys, int count)
{
    Keyed *items = NEW(Keyed, count);
    for (int i = 0; i < count; i++)
        items[i] = (Keyed){keys[i], i};
    return items;
}

int sort_distinct(double *values, int count)
{
    Keyed *items = with_indices(values, count);
    sort_keyed(items, count);
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (kept == 0 || items[i].key != values[kept - 1])
            values[kept++] = items[i].key;
    memory_free(items);
    return kept;
}

/* Consumes the items. */
static int *order_of(Keyed *items, int count)
{
    int *order = NEW(int, count);
    sort_keyed(items, count);
    for (int i = 0; i < count; i++)
        order[i] = items[i].index;
    memory_free(items);
    return order;
}

int *order_by(const double *keys, int count)
{
    return order_of(with_indices(keys, count), count);
}

int *order_by_id(const int64_t *ids, int count)
{
    /* A double cannot hold every id, so sort by each half in turn. */
    Keyed *items = NEW(Keyed, count);
    for (int i = 0; i < count; i++)
        items[i] = (Keyed){(uint32_t)ids[i], i};
    sort_keyed(items, count);
    for (int i = 0; i < count; i++)
        items[i].key = (double)(ids[items[i].index] >> 32);
    return order_of(items, count);
}

void select_smallest(Keyed *items, int count, int wanted)
{
    /* Quickselect. Scattered pivots keep ordered input from making it quadratic. */
    uint32_t scatter = 1;
    for (int low = 0, high = count - 1; low < wanted && wanted <= high;) {
        if (high - low >= POLLED_FROM)
            host_poll();
        scatter = scatter * 1664525U + 1013904223U;
        double pivot = items[low + (int)((uint64_t)scatter * (uint64_t)(high - low + 1) >> 32)].key;
        int left = low, right = high;
        while (left <= right) {
            while (items[left].key < pivot)
                left++;
            while (items[right].key > pivot)
                right--;
            if (left <= right) {
                SWAP(Keyed, items[left], items[right]);
                left++;
                right--;
            }
        }
        if (wanted <= right)
            high = right;
        else
            low = left;
    }
}

int count_below(const double *values, int count, double limit)
{
    int low = 0;
    for (int high = count; low < high;) {
        int middle = low + (high - low) / 2;
        if (values[middle] < limit)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

int count_at_most(const double *values, int count, double limit)
{
    return limit == INFINITY ? count : count_below(values, count, nextafter(limit, INFINITY));
}
