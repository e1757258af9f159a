#include "travel/nearby.h"

#include "travel/kind.h"

enum { WORK_PER_SEARCH = 100, WORK_PER_FOUND_SITE = 40 };

Nearby nearby_new(Travel *travel, const Ints *sites)
{
    Nearby nearby = {.travel = travel,
                     .sites = sites ? *sites : flagged_indices(NULL, travel->site_count),
                     .lists = NEW(SiteList, travel->demand_count)};
    RESERVE(nearby.found, 8);
    nearby.state = travel->kind->prepare_nearby(&nearby);
    return nearby;
}

double nearby_search(Nearby *nearby, int demand, int count, double radius)
{
    nearby->found.count = 0;
    double beyond = nearby->travel->kind->search_nearby(nearby, demand, count, radius);
    INVARIANT(nearby->found.count == 0 || LAST(nearby->found).key <= beyond);
    nearby->work += WORK_PER_SEARCH + WORK_PER_FOUND_SITE * (int64_t)nearby->found.count;
    return beyond;
}

const SiteList *nearby_list(Nearby *nearby, int demand, int count, double radius)
{
    SiteList *list = &nearby->lists[demand];
    if (list->beyond == INFINITY || (list->count >= count && list->beyond > radius))
        return list;
    /* Half as long again, so that growing step by step does not repeat the search each time. */
    list->beyond = nearby_search(nearby, demand, MAX(count, list->count + list->count / 2), radius);
    list->count = nearby->found.count;
    list->distances = memory_resize(list->distances, (size_t)list->count, sizeof(double) + sizeof(int));
    list->sites = (int *)(list->distances + list->count);
    for (int i = 0; i < list->count; i++) {
        list->distances[i] = nearby->found.items[i].key;
        list->sites[i] = nearby->found.items[i].index;
    }
    return list;
}
