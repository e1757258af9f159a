/*
 * A move tries a random column. It joins if there is room, and otherwise takes the place of the chosen column
 * that is then missed least: one that it overlaps, or the weakest of all. One probe prices all of these.
 *
 * Under a budget, cost is charged at a price. So a column may leave without a successor, or for a cheaper
 * one, and make room for others. The end of the run charges nothing, and so spends what is left.
 *
 * Invariant: the choice keeps to the limits, but for the rounding of its running cost.
 */
#include "cover/dense/annealing.h"

#include "cover/dense/tiling.h"
#include "search/annealing.h"

enum { WORK_PER_MOVE = 60, MOVES_PER_LOOK = 64 };
/* The last part of a run takes only gains. */
static const double COLD_SHARE = 0.05;

typedef struct {
    Tiling tiling;
    Random *random;
    double price;
    int weakest; /* or NONE */
} Annealer;

static double worth_of(const Annealer *annealer, int column)
{
    return annealer->tiling.held[column] - annealer->price * annealer->tiling.dense->costs[column];
}

static void find_weakest(Annealer *annealer)
{
    const Ints *chosen = &annealer->tiling.chosen;
    double least = INFINITY;
    annealer->weakest = NONE;
    for (int i = 0; i < chosen->count; i++) {
        double worth = worth_of(annealer, chosen->items[i]);
        if (worth < least) {
            least = worth;
            annealer->weakest = chosen->items[i];
        }
    }
    annealer->tiling.work += chosen->count;
}

typedef struct {
    int column; /* NONE if none need leave */
    double loss;
} Leaver;

/* After a probe of the newcomer. */
static Leaver best_leaver(const Annealer *annealer, int newcomer)
{
    const Tiling *tiling = &annealer->tiling;
    const double *costs = tiling->dense->costs;
    double least_cost = tiling->cost + costs[newcomer] - dense_most_cost(tiling->dense);
    Leaver best = {.column = NONE, .loss = tiling_has_room(tiling, newcomer) ? 0 : INFINITY};
    for (int i = 0; i <= tiling->overlapping.count; i++) {
        int column = i < tiling->overlapping.count ? tiling->overlapping.items[i] : annealer->weakest;
        if (column == NONE || costs[column] < least_cost)
            continue;
        double loss = worth_of(annealer, column) - tiling->shared[column];
        if (loss < best.loss)
            best = (Leaver){.column = column, .loss = loss};
    }
    return best;
}

static void move(Annealer *annealer, double temperature)
{
    Tiling *tiling = &annealer->tiling;
    int column = random_below(annealer->random, tiling->dense->spans.edges.count);
    double allowance = annealing_allowance(temperature, annealer->random);
    tiling->work += WORK_PER_MOVE;
    if (tiling->slots[column] != NONE) {
        if (annealer->price == 0 || worth_of(annealer, column) >= allowance)
            return;
        tiling_remove(tiling, column);
    } else {
        double gain = tiling_probe(tiling, column) - annealer->price * tiling->dense->costs[column];
        Leaver leaver = best_leaver(annealer, column);
        if (!(leaver.loss - gain < allowance))
            return;
        if (leaver.column != NONE)
            tiling_remove(tiling, leaver.column);
        tiling_add(tiling, column);
    }
    find_weakest(annealer);
}

void dense_anneal(const DenseQuota *dense, Cooling cooling, Random *random, Ints *columns)
{
    Scope scope = scope_open();
    Annealer annealer = {.tiling = tiling_new(dense),
                         .random = random,
                         .price = isfinite(cooling.cost_price) ? cooling.cost_price : 0};
    Tiling *tiling = &annealer.tiling;
    for (int i = 0; i < columns->count; i++)
        tiling_add(tiling, columns->items[i]);
    find_weakest(&annealer);
    tiling->work = 0;
    while (tiling->work < cooling.work && !out_of_time()) {
        double left = 1 - COLD_SHARE - (double)tiling->work / (double)cooling.work;
        if (left < 0 && annealer.price > 0) {
            tiling_fill(tiling, true);
            annealer.price = 0;
            find_weakest(&annealer);
        }
        for (int i = 0; i < MOVES_PER_LOOK; i++)
            move(&annealer, cooling.heat * MAX(left, 0));
        INVARIANT(tiling->chosen.count <= dense->most_columns);
    }
    ASSIGN(*columns, tiling->chosen);
    scope_close(scope);
}
