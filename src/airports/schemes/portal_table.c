#include "airports/schemes/portal_table.h"

PortalTable portal_table_new(double limit)
{
    PortalTable table = {.keys = id_map_new(0), .limit = limit};
    RESERVE(table.states, 1);
    return table;
}

void portal_table_free(PortalTable *table)
{
    id_map_free(&table->keys);
    memory_free(table->states.items);
}

void portal_table_rank(PortalTable *table, int beam)
{
    int count = table->states.count, kept[MOST_CROSSINGS + 1] = {0};
    Keyed *order = NEW(Keyed, count);
    PortalState *unsorted = COPY(table->states.items, count);
    for (int i = 0; i < count; i++)
        order[i] = (Keyed){unsorted[i].cost, i};
    sort_keyed(order, count);
    table->states.count = 0;
    for (int i = 0; i < count; i++) {
        const PortalState *state = &unsorted[order[i].index];
        if (beam > 0 && kept[state->interface.stub_count] == beam)
            continue;
        kept[state->interface.stub_count]++;
        PUSH(table->states, *state);
    }
    memory_free(order);
    memory_free(unsorted);
}

double portal_table_cheapest(const PortalTable *table)
{
    double cheapest = INFINITY;
    for (int i = 0; i < table->states.count; i++)
        cheapest = MIN(cheapest, table->states.items[i].cost);
    return cheapest;
}
