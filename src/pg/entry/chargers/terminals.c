#include "pg/entry/chargers/terminals.h"

Terminals terminals_new(Call *call, EdgesSource *edges)
{
    Terminals terminals = {.call = call, .edges = edges};
    RESERVE(terminals.accesses, 1);
    return terminals;
}

void add_point_terminal(Terminals *terminals, const char *source, Point at)
{
    PUSH(terminals->locations, at);
    if (!terminals->edges)
        return;
    Access *access = attach_to_roads(terminals->edges, source, &at, 1);
    PUSH(terminals->accesses, *access);
    memory_free(access);
}

void add_node_terminal(Terminals *terminals, Access access)
{
    PUSH(terminals->locations, access.at);
    PUSH(terminals->accesses, access);
}

void read_site_terminals(Terminals *terminals, Column *id, Column *cost, Column *flag)
{
    Column node = {.name = "node", .kind = COLUMN_ID, .flags = MAY_BE_MISSING};
    Column geom = {.name = "geom", .kind = COLUMN_POINT, .flags = MAY_BE_MISSING, .unless = &node};
    bool has_nodes = terminals->edges && terminals->edges->network->has_node_ids;
    int count;
    if (has_nodes)
        count = READ_SOURCE(terminals->call, "sites", id, cost, &node, &geom, flag);
    else
        count = READ_SOURCE(terminals->call, "sites", id, cost, &geom, flag);
    if (!node.present && !geom.present)
        source_lacks("sites", has_nodes ? "\"node\" or \"geom\"" : "\"geom\"");
    for (int site = 0; site < count; site++) {
        if (!has_nodes || geom.present)
            add_point_terminal(terminals, "sites", geom.points.items[site]);
        else
            add_node_terminal(terminals, access_of_row(terminals->edges, "sites", id, &node, site));
    }
}

Ints judge_terminals(Terminals *terminals, const char *source, const int64_t *stop_ids,
                     const Column *site_ids)
{
    int site_count = site_ids->ids.count, stop_count = terminals->locations.count - site_count;
    if (!terminals->edges)
        return flagged_indices(NULL, site_count);
    Access *accesses = terminals->accesses.items;
    AttachedSource stops = {.source = source, .accesses = accesses, .ids = stop_ids, .count = stop_count};
    AttachedSource sites = {.source = "sites",
                            .accesses = accesses + stop_count,
                            .ids = site_ids->ids.items,
                            .count = site_count};
    warn_of_attaching(terminals->edges, (AttachedSource[]){stops, sites}, 2, NAN);
    warn_of_far_points(&sites, "sites");
    Ints kept = ints_with_room(site_count);
    for (int site = 0; site < site_count; site++) {
        if (accesses[stop_count + site].is_too_far)
            continue;
        accesses[stop_count + kept.count] = accesses[stop_count + site];
        terminals->locations.items[stop_count + kept.count] = terminals->locations.items[stop_count + site];
        PUSH(kept, site);
    }
    terminals->accesses.count = terminals->locations.count = stop_count + kept.count;
    return kept;
}
