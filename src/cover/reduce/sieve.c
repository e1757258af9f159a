/*
 * A row that has all the columns of another is covered at least as often, so it can go where all rows need
 * the same. Such rows are mostly near each other. If rows come in an order that keeps near ones together,
 * few columns change from one to the next, and each change updates the overlap with all held rows at once.
 *
 * Invariant: every offered row has all the columns of a row that is held or kept.
 */
#include "cover/reduce/sieve.h"

#include "base/kernel.h"

Sieve *sieve_new(int column_count)
{
    Sieve *sieve = NEW(Sieve, 1);
    sieve->row = ints_with_room(column_count);
    sieve->places = ints_filled(column_count, NONE);
    sieve->is_wanted = NEW(bool, column_count);
    size_t holder_count = (size_t)column_count * SIEVE_WIDTH;
    sieve->holders = NEW(uint8_t, holder_count);
    sieve->kept = lists_new();
    for (int i = 0; i < SIEVE_WIDTH; i++) {
        sieve->held[i] = ints_with_room(8);
        sieve->sizes[i] = INT_MAX;
    }
    return sieve;
}

static uint8_t *holders_of(const Sieve *sieve, int column)
{
    return sieve->holders + (size_t)column * SIEVE_WIDTH;
}

VECTOR_KERNEL static void count_column(int *restrict common, const uint8_t *restrict holders, int change)
{
    for (int i = 0; i < SIEVE_WIDTH; i++)
        common[i] += -holders[i] & change;
}

/* Adds the column to the row at hand, or takes it out. */
static void toggle(Sieve *sieve, int column)
{
    int place = sieve->places[column];
    if (place == NONE) {
        sieve->places[column] = sieve->row.count;
        PUSH(sieve->row, column);
    } else {
        sieve->places[ints_remove_at(&sieve->row, place)] = place;
        sieve->places[column] = NONE;
    }
    count_column(sieve->common, holders_of(sieve, column), place == NONE ? 1 : -1);
}

static void set_row(Sieve *sieve, const int *columns, int count)
{
    for (int i = 0; i < count; i++) {
        sieve->is_wanted[columns[i]] = true;
        if (sieve->places[columns[i]] == NONE)
            toggle(sieve, columns[i]);
    }
    for (int place = sieve->row.count - 1; place >= 0; place--) {
        int column = sieve->row.items[place];
        if (!sieve->is_wanted[column])
            toggle(sieve, column);
        sieve->is_wanted[column] = false;
    }
}

static void release(Sieve *sieve, int position)
{
    Ints *held = &sieve->held[position];
    for (int i = 0; i < held->count; i++)
        holders_of(sieve, held->items[i])[position] = 0;
    held->count = 0;
    sieve->sizes[position] = INT_MAX;
    sieve->common[position] = 0;
}

static void keep(Sieve *sieve, int position)
{
    if (sieve->held[position].count > 0)
        lists_append(&sieve->kept, sieve->held[position].items, sieve->held[position].count);
    release(sieve, position);
}

VECTOR_KERNEL static bool contains_held_row(const Sieve *sieve)
{
    int contained = 0;
    for (int i = 0; i < SIEVE_WIDTH; i++)
        contained += sieve->common[i] == sieve->sizes[i];
    return contained > 0;
}

void sieve_offer(Sieve *sieve, const Ints *row)
{
    INVARIANT(row->count > 0);
    set_row(sieve, row->items, row->count);
    if (contains_held_row(sieve))
        return;
    int position = NONE;
    for (int i = 0; i < SIEVE_WIDTH; i++) {
        if (sieve->common[i] == sieve->row.count)
            release(sieve, i);
        if (sieve->sizes[i] == INT_MAX)
            position = i;
    }
    if (position == NONE) {
        position = sieve->next;
        sieve->next = (position + 1) % SIEVE_WIDTH;
        keep(sieve, position);
    }
    ASSIGN(sieve->held[position], sieve->row);
    for (int i = 0; i < sieve->row.count; i++)
        holders_of(sieve, sieve->row.items[i])[position] = 1;
    sieve->sizes[position] = sieve->row.count;
    sieve->common[position] = sieve->row.count;
}

Lists sieve_finish(Sieve *sieve)
{
    for (int i = 0; i < SIEVE_WIDTH; i++)
        keep(sieve, (sieve->next + i) % SIEVE_WIDTH);
    memory_free(sieve->holders);
    return sieve->kept;
}
