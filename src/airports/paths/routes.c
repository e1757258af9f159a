#include "airports/paths/routes.h"

enum { WORK_PER_REFRESH = 20 }; /* besides one per city */

int routes_add(Routes *routes)
{
    while (routes->empty.count && routes->all.items[LAST(routes->empty)].cities.count)
        routes->empty.count--;
    if (routes->empty.count == 0) {
        PUSH(routes->empty, routes->all.count);
        PUSH(routes->all, (CityRoute){.cities = ints_with_room(4), .open_slot = NONE});
    }
    return LAST(routes->empty);
}

static void update_openness(Routes *routes, int index)
{
    CityRoute *route = &routes->all.items[index];
    bool is_open = route->cities.count && route->load + routes->lightest <= routes->cities->capacity;
    if (is_open && route->open_slot == NONE) {
        route->open_slot = routes->open.count;
        PUSH(routes->open, index);
    } else if (!is_open && route->open_slot != NONE) {
        int moved = ints_remove_at(&routes->open, route->open_slot);
        routes->all.items[moved].open_slot = route->open_slot;
        route->open_slot = NONE;
    }
}

/* The load is summed afresh, as it would drift. */
static void refresh(Routes *routes, int index, bool was_empty)
{
    CityRoute *route = &routes->all.items[index];
    route->load = 0;
    for (int position = 0; position < route->cities.count; position++) {
        int city = route->cities.items[position];
        routes->route_of[city] = index;
        routes->position_of[city] = position;
        route->load += routes->cities->problem.loads[city];
    }
    bool is_empty = route->cities.count == 0;
    if (was_empty && !is_empty)
        routes->count++;
    if (!was_empty && is_empty) {
        routes->count--;
        PUSH(routes->empty, index);
    }
    update_openness(routes, index);
    routes->work += route->cities.count + WORK_PER_REFRESH;
}

void routes_splice(Routes *routes, int index, int position, int removed, const int *cities, int count)
{
    CityRoute *route = &routes->all.items[index];
    Ints *list = &route->cities;
    bool was_empty = list->count == 0;
    if (!route->is_saved) {
        ASSIGN(route->saved, *list);
        route->is_saved = true;
        PUSH(routes->changed, index);
    }
    for (int i = position; i < position + removed; i++)
        if (routes->route_of[list->items[i]] == index)
            routes->route_of[list->items[i]] = NONE;
    RESERVE(*list, count);
    memmove(list->items + position + count, list->items + position + removed,
            sizeof(int) * (size_t)(list->count - position - removed));
    for (int i = 0; i < count; i++)
        list->items[position + i] = cities[i];
    list->count += count - removed;
    refresh(routes, index, was_empty);
}

void routes_end_step(Routes *routes, bool is_kept)
{
    while (routes->changed.count) {
        int index = POP(routes->changed);
        CityRoute *route = &routes->all.items[index];
        bool was_empty = route->cities.count == 0;
        route->is_saved = false;
        if (!is_kept) {
            ASSIGN(route->cities, route->saved);
            refresh(routes, index, was_empty);
        }
    }
    /* Routes that empty and fill again and again would pile up in the list. */
    if (routes->empty.count > 2 * routes->all.count) {
        routes->empty.count = 0;
        for (int index = 0; index < routes->all.count; index++)
            if (routes->all.items[index].cities.count == 0)
                PUSH(routes->empty, index);
    }
}

Routes routes_new(const Cities *cities, const Edges *railways)
{
    int count = cities->problem.count;
    Routes routes = {
        .cities = cities, .route_of = NEW(int, count), .position_of = NEW(int, count), .lightest = INFINITY};
    for (int city = 0; city < count; city++)
        routes.lightest = MIN(routes.lightest, cities->problem.loads[city]);
    Lists paths = orient_railways(cities, railways).components;
    for (int path = 0; path < paths.count; path++) {
        routes_splice(&routes, routes_add(&routes), 0, 0, list_items(&paths, path), list_size(&paths, path));
        poll_at(path);
    }
    routes_end_step(&routes, true);
    routes.work = 0;
    return routes;
}

Edges routes_railways(const Routes *routes)
{
    Edges railways = {0};
    for (int index = 0; index < routes->all.count; index++) {
        const Ints *cities = &routes->all.items[index].cities;
        for (int i = 1; i < cities->count; i++)
            PUSH(railways, (Edge){.ends = {cities->items[i - 1], cities->items[i]}});
    }
    INVARIANT(railways.count + routes->count == routes->cities->problem.count);
    return railways;
}
