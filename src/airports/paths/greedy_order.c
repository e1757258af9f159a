/*
 * Takes the candidate railways cheapest first, unless one gives a city a third step or closes a cycle.
 * Between points, the loose ends that remain are then joined in the same way, among their own neighbours.
 */
#include "airports/paths/greedy_order.h"

#include "airports/core/layout.h"
#include "base/union_find.h"

/* Both only limit the time: fragments that stay apart follow one another in any order. */
enum { NEAREST_ENDS = 6, MOST_PASSES = 30 };

typedef struct {
    const Cities *cities;
    int *parents, *degrees;
    Edges steps;
} Fragments;

static void join_fragments(Fragments *fragments, int a, int b)
{
    if (fragments->degrees[a] < 2 && fragments->degrees[b] < 2 && join_sets(fragments->parents, a, b)) {
        fragments->degrees[a]++;
        fragments->degrees[b]++;
        PUSH(fragments->steps, (Edge){.ends = {a, b}});
    }
}

/* One pass among the loose ends, of which each looks at its nearest few. */
static void join_near_ends(Fragments *fragments)
{
    const AirportProblem *problem = &fragments->cities->problem;
    Scope scope = scope_open();
    Ints ends = {0};
    VECTOR(Place) places = {0};
    for (int city = 0; city < problem->count; city++)
        if (fragments->degrees[city] < 2) {
            PUSH(ends, city);
            PUSH(places, problem->places[city]);
        }
    PointIndex index = index_build(problem->space, places.items, places.count);
    KeyedVector nearest = {0}, ranking = {0};
    Ints pairs = {0};
    for (int end = 0; end < ends.count; end++) {
        index_nearest(&index, places.items[end].xyz, NEAREST_ENDS, &nearest);
        for (int i = 0; i < nearest.count; i++) {
            PUSH(ranking, (Keyed){nearest.items[i].key, pairs.count});
            PUSH(pairs, ends.items[end]);
            PUSH(pairs, ends.items[nearest.items[i].index]);
        }
    }
    sort_keyed(ranking.items, ranking.count);
    for (int i = 0; i < ranking.count; i++)
        join_fragments(fragments, pairs.items[ranking.items[i].index],
                       pairs.items[ranking.items[i].index + 1]);
    scope_close(scope);
}

const int *greedy_order(const Cities *cities)
{
    int count = cities->problem.count;
    Fragments fragments = {.cities = cities, .parents = ints_identity(count), .degrees = NEW(int, count)};
    RESERVE(fragments.steps, count);
    for (int i = 0; i < cities->candidates.count; i++) {
        join_fragments(&fragments, cities->candidates.items[i].ends[0], cities->candidates.items[i].ends[1]);
        poll_at(i);
    }
    for (int pass = 0; !cities->problem.railways && pass < MOST_PASSES && fragments.steps.count < count - 1;
         pass++)
        join_near_ends(&fragments);
    return orient_railways(cities, &fragments.steps).components.entries.items;
}
