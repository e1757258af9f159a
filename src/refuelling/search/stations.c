/*
 * Invariant: each journey lists the sites whose flip alone would change whether it is served, and a site's
 * stake is the weight of the journeys that list it. A flip reassesses only the journeys that pass the site.
 */
#include "refuelling/search/stations.h"

enum { FETCH_AHEAD = 4, FETCHED_BRIDGES = 20, BRIDGES_PER_FETCH = 5 };

/* Finds the sites that decide both courses together: any that one cannot lose, or all that both lack. */
static bool assess_both(Stations *stations, const Journey *journey)
{
    Ints *found = &stations->found;
    Drive *drive = &stations->model->drive;
    bool has_out = course_assess(drive, &journey->courses[0], stations->is_open, found);
    int out_count = found->count;
    bool has_back = course_assess(drive, &journey->courses[1], stations->is_open, found);
    bool is_served = has_out && has_back;
    for (int i = 0; i < found->count; i++) {
        bool has_own = i < out_count ? has_out : has_back;
        stations->votes[found->items[i]] += has_own == is_served;
    }
    int needed = has_out || has_back ? 1 : 2, kept = 0;
    for (int i = 0; i < found->count; i++) {
        int site = found->items[i];
        if (stations->votes[site] >= needed)
            found->items[kept++] = site;
        stations->votes[site] = 0;
    }
    found->count = kept;
    return is_served;
}

static void reassess(Stations *stations, int at)
{
    RefuelModel *model = stations->model;
    const Journey *journey = &model->journeys[at];
    Ints *found = &stations->found;
    found->count = 0;
    bool is_served = model->course_count == 2
                         ? assess_both(stations, journey)
                         : course_assess(&model->drive, &journey->courses[0], stations->is_open, found);
    int64_t weight = stations->weights[at];
    int *deciding = list_items(&stations->deciding, at);
    for (int i = 0; i < stations->deciding_counts[at]; i++)
        stations->stakes[deciding[i]] -= weight;
    INVARIANT(found->count <= list_size(&stations->deciding, at));
    for (int i = 0; i < found->count; i++) {
        deciding[i] = found->items[i];
        stations->stakes[deciding[i]] += weight;
    }
    stations->deciding_counts[at] = found->count;
    stations->served += weight * (is_served - stations->is_served[at]);
    stations->is_served[at] = is_served;
}

Stations stations_new(RefuelModel *model)
{
    Stations stations = {.model = model,
                         .is_open = NEW(bool, model->site_count),
                         .open = ints_with_room(model->site_count),
                         .stakes = NEW(int64_t, model->site_count),
                         .is_served = NEW(bool, model->journey_count),
                         .weights = NEW(int64_t, model->journey_count),
                         .deciding = lists_transpose(&model->journeys_at, model->journey_count),
                         .deciding_counts = NEW(int, model->journey_count),
                         .found = ints_with_room(1),
                         .votes = NEW(int, model->site_count)};
    for (int site = 0; site < model->site_count; site++)
        stations.is_open[site] = model->states[site] == SITE_OPEN;
    for (int i = 0; i < model->counted.count; i++) {
        int journey = model->counted.items[i];
        double share = model->journeys[journey].weight / model->total_weight;
        poll_at(i);
        stations.weights[journey] = MAX((int64_t)(share * WHOLE_WEIGHT), 1);
        reassess(&stations, journey);
    }
    return stations;
}

/* A site's journeys lie all over the memory, and waiting for them would take a third of the time. */
static inline void fetch_ahead(const Stations *stations, const int *next)
{
    const Journey *journeys = stations->model->journeys;
    const Course *course = &journeys[next[FETCH_AHEAD]].courses[0];
    __builtin_prefetch(&journeys[next[FETCH_AHEAD + FETCH_AHEAD]]);
    __builtin_prefetch(list_items(&stations->deciding, next[FETCH_AHEAD]));
    for (int i = 0; i < MIN(course->bridge_count, FETCHED_BRIDGES); i += BRIDGES_PER_FETCH)
        __builtin_prefetch(&course->bridges[i]);
}

void stations_flip(Stations *stations, int site)
{
    host_poll();
    stations->is_open[site] = !stations->is_open[site];
    if (stations->is_open[site]) {
        PUSH(stations->open, site);
    } else {
        for (int slot = 0; slot < stations->open.count; slot++)
            if (stations->open.items[slot] == site)
                ints_remove_at(&stations->open, slot);
    }
    const Lists *journeys_at = &stations->model->journeys_at;
    const int *journeys = list_items(journeys_at, site);
    for (int i = 0, count = list_size(journeys_at, site); i < count; i++) {
        if (i + 2 * FETCH_AHEAD < count)
            fetch_ahead(stations, journeys + i);
        poll_at(i);
        reassess(stations, journeys[i]);
    }
}

void stations_set(Stations *stations, const bool *is_open)
{
    const RefuelModel *model = stations->model;
    for (int site = 0; site < model->site_count; site++)
        if (model->states[site] == SITE_FREE && stations->is_open[site] != is_open[site] && !out_of_time())
            stations_flip(stations, site);
}
