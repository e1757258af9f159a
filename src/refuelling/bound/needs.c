#include "refuelling/bound/needs.h"

#include "base/random.h"

/* What looking a need up costs, in units of work beyond its sites. */
enum { LOOKUP_WORK = 40 };
/* What a need takes beyond its sites, and how much room the lists may take while they double. */
enum { BYTES_PER_NEED = 48, GROWTH_FACTOR = 4 };

Needs *needs_new(RefuelModel *model)
{
    Needs *needs = NEW(Needs, 1);
    *needs = (Needs){.model = model,
                     .sites = lists_new(),
                     .keys = id_map_new(0),
                     .of_lines = lists_new(),
                     .bottleneck = bottleneck_new(&model->drive, model->site_count),
                     .found = ints_with_room(model->site_count),
                     .is_marked = NEW(bool, model->site_count)};
    RESERVE(needs->supplies, 1);
    return needs;
}

static bool is_found(Needs *needs, int need)
{
    const Ints *found = &needs->found;
    bool is_same = list_size(&needs->sites, need) == found->count;
    for (int i = 0; i < found->count; i++)
        needs->is_marked[found->items[i]] = true;
    FOR_ITEMS (site, &needs->sites, need)
        is_same &= needs->is_marked[site];
    for (int i = 0; i < found->count; i++)
        needs->is_marked[found->items[i]] = false;
    return is_same;
}

/* The number of the need that has just the sites in `found`. */
static int number_found(Needs *needs)
{
    const Ints *found = &needs->found;
    uint64_t key = 0;
    for (int i = 0; i < found->count; i++)
        key += scramble((uint64_t)found->items[i] + 1);
    needs->model->drive.work += LOOKUP_WORK + 4 * (int64_t)found->count;
    for (;; key++) {
        int need = id_map_add(&needs->keys, (int64_t)key);
        if (need == needs->sites.count) {
            lists_append(&needs->sites, found->items, found->count);
            PUSH(needs->supplies, NAN);
            return need;
        }
        if (is_found(needs, need))
            return need;
    }
}

static void list_gaps(Needs *needs, const Course *course)
{
    for (int gap = 0, passed = 0; gap < course->gap_count; gap++) {
        poll_at(gap);
        while (course->bridges[passed].last < gap)
            passed++;
        needs->found.count = 0;
        for (int i = passed; i < course->bridge_count && course->bridges[i].first <= gap; i++)
            if (course->bridges[i].last >= gap)
                PUSH(needs->found, course->bridges[i].site);
        lists_add(&needs->of_lines, number_found(needs));
    }
}

bool needs_list(Needs *needs, int64_t work)
{
    const RefuelModel *model = needs->model;
    int64_t until = model->drive.work + work;
    while (needs->of_lines.count < model->journey_count) {
        if (model->drive.work > until || (needs->of_lines.count % JOURNEYS_PER_LOOK == 0 && out_of_time()))
            return false;
        const Journey *journey = &model->journeys[needs->of_lines.count];
        for (int way = 0; way < model->course_count && journey->weight > 0; way++)
            list_gaps(needs, &journey->courses[way]);
        lists_close(&needs->of_lines);
    }
    return true;
}

void needs_weigh(Needs *needs, const double *values)
{
    needs->values = values;
    for (int need = 0; need < needs->supplies.count; need++)
        needs->supplies.items[need] = NAN;
    needs->model->drive.work += needs->supplies.count;
}

double supply_of(Needs *needs, int need)
{
    double *supply = &needs->supplies.items[need];
    if (isnan(*supply)) {
        double sum = 0;
        FOR_ITEMS (site, &needs->sites, need)
            sum += needs->values[site];
        *supply = sum;
        needs->model->drive.work += list_size(&needs->sites, need);
    }
    return *supply;
}

static inline void compare(Needs *needs, int need, WeakestNeed *weakest)
{
    double supply = needs->supplies.items[need];
    if (isnan(supply))
        supply = supply_of(needs, need);
    if (supply < weakest->supply)
        *weakest = (WeakestNeed){.need = need, .supply = supply};
}

/*
 * Webs have needs without end. Missing some only weakens a bound, so the lists stop before they cannot
 * grow.
 */
static bool has_room_for_more(const Needs *needs)
{
    size_t bytes =
        sizeof(int) * (size_t)needs->sites.entries.count + BYTES_PER_NEED * (size_t)needs->sites.count;
    return GROWTH_FACTOR * bytes < memory_available() && needs->sites.entries.count < INT_MAX / GROWTH_FACTOR;
}

WeakestNeed weakest_need(Needs *needs, int journey)
{
    RefuelModel *model = needs->model;
    WeakestNeed weakest = {.need = NONE, .supply = INFINITY};
    FOR_ITEMS (need, &needs->of_lines, journey)
        compare(needs, need, &weakest);
    model->drive.work += LOOKUP_WORK + 2 * (int64_t)list_size(&needs->of_lines, journey);
    bool has_room = has_room_for_more(needs);
    for (int way = 0; way < model->course_count; way++) {
        const Course *course = &model->journeys[journey].courses[way];
        if (!course_is_line(course) && has_room &&
            find_bottleneck(needs->bottleneck, course, needs->values, &needs->found))
            compare(needs, number_found(needs), &weakest);
    }
    return weakest;
}
