#include "cover/quota/search.h"

#include "base/heap.h"
#include "cover/search/swaps.h"

typedef struct {
    const Quota *quota;
    Swaps swaps;
    double weight;
    Ints journal; /* the columns flipped in this step */
} Search;

static Search search_new(const Quota *quota, const Ints *start, Random *random, bool by_cost)
{
    Search search = {quota, swaps_new(quota->matrix, quota->weights, start, random),
                     quota_weight_of(quota, start)};
    for (int column = 0; !by_cost && column < quota->matrix->columns.count; column++)
        search.swaps.sites[column].inverse_cost = 1;
    return search;
}

static void flip(Search *search, int column)
{
    const Site *site = &search->swaps.sites[column];
    search->weight += site->slot == NONE ? site->score : -site->score;
    (site->slot == NONE ? swaps_add : swaps_remove)(&search->swaps, column);
    PUSH(search->journal, column);
}

static double usefulness(const Search *search, int column)
{
    return search->swaps.sites[column].score * search->swaps.sites[column].inverse_cost;
}

static bool exceeds(const Search *search, int more_columns, double more_cost, double budget)
{
    int count = search->swaps.chosen.count + more_columns;
    return count > 0 && (count > search->quota->most_columns || search->swaps.cost + more_cost > budget);
}

static void trim(Search *search, double budget)
{
    Heap heap = heap_new();
    for (int i = 0; i < search->swaps.chosen.count; i++)
        heap_push(&heap, usefulness(search, search->swaps.chosen.items[i]), search->swaps.chosen.items[i]);
    while (heap.count) {
        Keyed least = heap_pop(&heap);
        bool is_spare = search->quota->needed > 0 &&
                        search->weight - search->swaps.sites[least.index].score >= search->quota->needed;
        host_poll();
        if (usefulness(search, least.index) > least.key)
            heap_push(&heap, usefulness(search, least.index), least.index);
        else if (is_spare || exceeds(search, 0, 0, budget))
            flip(search, least.index);
    }
}

/* Scores carry rounding errors, so only a row shows that a column adds something. */
static bool adds_weight(const Search *search, int column)
{
    FOR_ITEMS (row, &search->quota->matrix->columns, column)
        if (search->swaps.demands[row].coverage == 0)
            return true;
    return false;
}

static void fill(Search *search, double budget)
{
    const Quota *quota = search->quota;
    Heap heap = heap_new();
    for (int column = 0; column < quota->matrix->columns.count; column++)
        heap_push(&heap, -usefulness(search, column), column);
    while (heap.count && search->swaps.chosen.count < quota->most_columns) {
        Keyed most = heap_pop(&heap);
        host_poll();
        if (quota->needed > 0 && search->weight >= quota->needed * (1 - LIMIT_TOLERANCE / 2))
            break;
        if (!adds_weight(search, most.index) || exceeds(search, 1, quota->matrix->costs[most.index], budget))
            continue;
        if (usefulness(search, most.index) < -most.key)
            heap_push(&heap, -usefulness(search, most.index), most.index);
        else
            flip(search, most.index);
    }
}

static bool cost_matters(const Quota *quota)
{
    return quota->needed > 0 || isfinite(quota->budget);
}

void quota_by_greedy(const Quota *quota, const Ints *start, Selection *selection)
{
    /* Under a budget, ranking by gain alone guards against a cheap column that blocks a far better one. */
    for (int by_cost = quota->needed > 0; by_cost <= cost_matters(quota); by_cost++) {
        Scope scope = scope_open();
        Random random = {0};
        Search search = search_new(quota, start, &random, by_cost);
        double budget = quota_most_cost(quota);
        trim(&search, budget);
        fill(&search, budget);
        trim(&search, budget);
        selection_offer(quota, selection, &search.swaps.chosen);
        scope_close(scope);
    }
}

/* The best of a few, as most uncovered rows are far from anything worth covering. */
static int pick_addition(Search *search, double most, int tries)
{
    int best = NONE;
    while (tries-- && search->swaps.uncovered.count) {
        int column = swaps_pick_addition(&search->swaps, most);
        if (column != NONE && (best == NONE || usefulness(search, column) > usefulness(search, best)))
            best = column;
    }
    return best;
}

/* Half the moves shift a chosen column to an overlapping one. */
static int pick_move(Search *search, double budget)
{
    Swaps *swaps = &search->swaps;
    const Matrix *matrix = swaps->matrix;
    if (swaps->chosen.count == 0 || random_below(swaps->random, 2))
        return pick_addition(search, budget, 1 + random_below(swaps->random, 6));
    int column = swaps->chosen.items[random_below(swaps->random, swaps->chosen.count)], best = NONE;
    int row = list_items(&matrix->columns,
                         column)[random_below(swaps->random, list_size(&matrix->columns, column))];
    flip(search, column);
    FOR_ITEMS (other, &matrix->rows, row)
        if (other != column && swaps->sites[other].slot == NONE && matrix->costs[other] <= budget &&
            (best == NONE || usefulness(search, other) > usefulness(search, best)))
            best = other;
    return best;
}

static void move(Search *search, double budget, double cheapest)
{
    Swaps *swaps = &search->swaps;
    int column = pick_move(search, budget);
    if (column != NONE)
        flip(search, column);
    while (exceeds(search, 0, 0, budget))
        flip(search, swaps_pick_removal(swaps, swaps->step));
    while (!exceeds(search, 1, cheapest, budget) &&
           (column = pick_addition(search, budget - swaps->cost, 4)) != NONE)
        flip(search, column);
}

void quota_by_annealing(const Quota *quota, Selection *selection, Random *random, int64_t work)
{
    Scope scope = scope_open();
    const Matrix *matrix = quota->matrix;
    Search search = search_new(quota, &selection->columns, random, cost_matters(quota));
    double cheapest = INFINITY, weakest = INFINITY;
    for (int column = 0; column < matrix->columns.count; column++)
        cheapest = MIN(cheapest, matrix->costs[column]);
    for (int i = 0; i < selection->columns.count; i++)
        weakest = MIN(weakest, search.swaps.sites[selection->columns.items[i]].score);
    double heat = isfinite(weakest) ? weakest * 0.15 * random_share(random) : 0;

    while (!incumbent_is_proven(&selection->best) && swaps_next_step(&search.swaps, work)) {
        double budget = selection_cost_to_beat(quota, selection);
        double least = exceeds(&search, 0, 0, budget)
                           ? -INFINITY
                           : search.weight + heat * (1 - (double)search.swaps.work / (double)work) *
                                                 log(1 - random_share(random));
        search.journal.count = 0;
        search.swaps.work += 50;
        move(&search, budget, cheapest);
        if (search.weight >= selection_weight_to_beat(quota, selection)) {
            selection_offer(quota, selection, &search.swaps.chosen);
            search.swaps.work += matrix->rows.count;
        } else if (search.weight < least) {
            for (int i = search.journal.count - 1; i >= 0; i--)
                flip(&search, search.journal.items[i]);
        }
    }
    scope_close(scope);
}
