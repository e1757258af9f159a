#include "base/lists.h"

Lists lists_new(void)
{
    Lists lists = {.starts = ints_with_room(8), .entries = ints_with_room(8)};
    PUSH(lists.starts, 0);
    return lists;
}

void lists_append(Lists *lists, const int *items, int count)
{
    RESERVE(lists->entries, count);
    if (count > 0)
        memcpy(lists->entries.items + lists->entries.count, items, sizeof *items * (size_t)count);
    lists->entries.count += count;
    lists_close(lists);
}

void lists_clear(Lists *lists)
{
    lists->count = 0;
    lists->entries.count = 0;
    lists->starts.count = 1;
}

void lists_keep(Scope scope, const Lists *lists)
{
    scope_keep(scope, lists->starts.items);
    scope_keep(scope, lists->entries.items);
}

void lists_free(Lists *lists)
{
    memory_free(lists->starts.items);
    memory_free(lists->entries.items);
    *lists = (Lists){0};
}

/* Lists of the given sizes, whose entries are yet to be written. Turns each size into the list's offset. */
static Lists lists_with_sizes(int *sizes, int count)
{
    Lists lists = {.count = count, .starts = ints_with_room(count + 1)};
    int total = 0;
    for (int list = 0; list < count; list++) {
        lists.starts.items[list] = total;
        total += sizes[list];
        sizes[list] = lists.starts.items[list];
    }
    lists.starts.items[count] = total;
    lists.starts.count = count + 1;
    lists.entries = ints_with_room(total);
    lists.entries.count = total;
    return lists;
}

static Lists transpose(const Lists *lists, int item_count, bool with_repeats)
{
    int *cursor = NEW(int, item_count);
    int *latest = ints_filled(item_count, NONE);
    for (int list = 0; list < lists->count; list++) {
        host_poll();
        FOR_ITEMS (item, lists, list) {
            if (with_repeats || latest[item] != list)
                cursor[item]++;
            latest[item] = list;
        }
    }
    Lists transposed = lists_with_sizes(cursor, item_count);
    memset(latest, NONE, sizeof(int) * (size_t)item_count);
    for (int list = 0; list < lists->count; list++) {
        host_poll();
        FOR_ITEMS (item, lists, list) {
            if (with_repeats || latest[item] != list)
                transposed.entries.items[cursor[item]++] = list;
            latest[item] = list;
        }
    }
    memory_free(latest);
    memory_free(cursor);
    return transposed;
}

Lists lists_transpose(const Lists *lists, int item_count)
{
    return transpose(lists, item_count, false);
}

Lists lists_transpose_repeats(const Lists *lists, int item_count)
{
    return transpose(lists, item_count, true);
}

Lists lists_by_group(const int *group_of, int count, int group_count)
{
    int *cursor = NEW(int, group_count);
    for (int i = 0; i < count; i++)
        if (group_of[i] != NONE)
            cursor[group_of[i]]++;
    Lists groups = lists_with_sizes(cursor, group_count);
    for (int i = 0; i < count; i++) {
        poll_at(i);
        if (group_of[i] != NONE)
            groups.entries.items[cursor[group_of[i]]++] = i;
    }
    memory_free(cursor);
    return groups;
}
