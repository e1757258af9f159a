/*
 * A node has some sites open and some closed, and asks for a plan that beats the best one. Its relaxation
 * runs in rounds, from where its parent's ended. After each, the scores may close the node, and they fix
 * every site whose margin is more than the bound can spare. The node is split once the relaxation shows that
 * it cannot close it.
 *
 * Invariant: every better plan lies in the present node or in a waiting one, so the weakest of their bounds
 * holds. Bounds are kept multiplied by the sense, so that the least is the weakest.
 */
#include "refuelling/bound/tree.h"

#include "base/heap.h"
#include "refuelling/bound/knapsack.h"

/* Iterations of a round, and the rounds after which a node is split in any case. */
enum { ITERATIONS = 20, MOST_ROUNDS = 10, MOST_ROOT_ROUNDS = 100 };
/* A relaxation has converged once its own gap is this share of what it lacks to close the node. */
static const double CONVERGED_SHARE = 0.5;
static const double ROOT_CONVERGED_SHARE = 0.05;
/* For a share, the relaxation may spend this part of the way from the node's bound to the best cost. */
static const double SPENDING_SHARE = 0.25;
/* Rounding the relaxations to plans may take this share of the work. */
static const double ROUNDING_SHARE = 0.15;
/* Among sites that are not fractional, the ones in use are split first. */
static const double LEAST_DOUBT = 1e-6;
/* Waiting nodes may take this share of the memory that is left. Beyond it the search goes depth first. */
static const double MEMORY_SHARE = 0.05;

/* A node that was split. Its children are the nodes 2 * fork + (1 if the site is closed). */
typedef struct {
    uint8_t *states;
    double *values; /* with the blames, where the relaxation ended; NULL if memory is short */
    Blames blames;
    double prices[MOST_LIMITS];
    double bound;
    int site;
    int waiting;
} StationFork;

struct StationTree {
    RefuelModel *model;
    Mover *mover;
    RefuelRelaxation *relaxation;
    double *hints;
    VECTOR(StationFork) forks;
    Ints free_forks;
    Heap by_bound;
    Ints stacked; /* nodes that come first, and last in first out */
    size_t bytes, most_bytes;
    int64_t work, rounding_work;

    /* The present node. */
    bool has_node, is_root;
    int rounds;
    double bound;
    double promised; /* the weight that its scores allow within the relaxed limits */
    double spare;    /* what they allow within the true ones, beyond the weight to beat */
};

StationTree *station_tree_new(Needs *needs, Mover *mover)
{
    RefuelModel *model = needs->model;
    StationTree *tree = NEW(StationTree, 1);
    *tree = (StationTree){.model = model,
                          .mover = mover,
                          .relaxation = refuel_relaxation_new(needs),
                          .hints = NEW(double, model->site_count),
                          .by_bound = heap_new(),
                          .most_bytes = (size_t)(MEMORY_SHARE * (double)memory_available()),
                          .has_node = true,
                          .is_root = true,
                          .bound = model->best.sense * model->best.bound};
    for (int site = 0; site < model->site_count; site++)
        tree->relaxation->values[site] = model->best_sites[site];
    refuel_relaxation_restart(tree->relaxation);
    return tree;
}

const double *station_tree_hints(const StationTree *tree)
{
    return tree->hints;
}

static bool is_beaten(const StationTree *tree, double bound)
{
    const Incumbent *best = &tree->model->best;
    return bound_meets(bound, best->sense * best->objective, best->step);
}

static size_t bytes_of(const StationTree *tree, const StationFork *fork)
{
    size_t per_site = fork->values ? 1 + sizeof(double) : 1;
    return sizeof *fork + per_site * (size_t)tree->model->site_count +
           sizeof(Blame) * (size_t)fork->blames.count;
}

static void enter(StationTree *tree, int node)
{
    RefuelRelaxation *relaxation = tree->relaxation;
    StationFork *fork = &tree->forks.items[node / 2];
    size_t site_count = (size_t)tree->model->site_count;
    tree->has_node = !is_beaten(tree, fork->bound);
    tree->is_root = false;
    tree->rounds = 0;
    tree->bound = fork->bound;
    if (tree->has_node) {
        memcpy(relaxation->states, fork->states, site_count);
        relaxation->states[fork->site] = node % 2 ? SITE_CLOSED : SITE_OPEN;
        refuel_relaxation_restart(relaxation);
        detail_add("branch_nodes", 1);
    }
    if (tree->has_node && fork->values) {
        memcpy(relaxation->values, fork->values, sizeof(double) * site_count);
        memcpy(relaxation->prices, fork->prices, sizeof fork->prices);
        ASSIGN(relaxation->blames, fork->blames);
    }
    if (--fork->waiting > 0)
        return;
    tree->bytes -= bytes_of(tree, fork);
    memory_free(fork->states);
    memory_free(fork->values);
    memory_free(fork->blames.items);
    PUSH(tree->free_forks, node / 2);
}

/*
 * A fractional site in many needs changes the bound on both sides. Closing one does less, so high values
 * count more.
 */
static int site_to_split(const RefuelRelaxation *relaxation)
{
    int best = NONE;
    double best_worth = -1;
    double *loads = NEW(double, relaxation->model->site_count);
    for (int i = 0; i < relaxation->blames.count; i++) {
        Blame blame = relaxation->blames.items[i];
        FOR_ITEMS (site, &relaxation->needs->sites, blame.need)
            loads[site] += relaxation->model->journeys[blame.journey].weight;
    }
    for (int i = 0; i < relaxation->free_sites.count; i++) {
        int site = relaxation->free_sites.items[i];
        double value = relaxation->values[site];
        double doubt = value * value * (1 - value) + LEAST_DOUBT * (value + LEAST_DOUBT);
        double worth = doubt * loads[site];
        if (worth > best_worth) {
            best = site;
            best_worth = worth;
        }
    }
    memory_free(loads);
    return best;
}

static void split(StationTree *tree)
{
    const RefuelRelaxation *relaxation = tree->relaxation;
    int site_count = tree->model->site_count;
    bool has_room = tree->bytes < tree->most_bytes;
    StationFork fork = {.states = COPY(relaxation->states, site_count),
                        .prices = {relaxation->prices[0], relaxation->prices[1]},
                        .bound = tree->bound,
                        .site = site_to_split(relaxation),
                        .waiting = 2};
    if (has_room) {
        fork.values = COPY(relaxation->values, site_count);
        ASSIGN(fork.blames, relaxation->blames);
    }
    tree->bytes += bytes_of(tree, &fork);
    if (tree->free_forks.count == 0) {
        PUSH(tree->free_forks, tree->forks.count);
        PUSH(tree->forks, fork);
    }
    int index = POP(tree->free_forks);
    tree->forks.items[index] = fork;
    for (int node = 2 * index + 1; node >= 2 * index; node--) {
        if (has_room)
            heap_push(&tree->by_bound, fork.bound, node);
        else
            PUSH(tree->stacked, node);
    }
}

static void offer_open_sites(StationTree *tree)
{
    bool *is_open = NEW(bool, tree->model->site_count);
    for (int site = 0; site < tree->model->site_count; site++)
        is_open[site] = tree->relaxation->states[site] == SITE_OPEN;
    offer_stations(tree->model, is_open);
    memory_free(is_open);
}

static double open_cost(const StationTree *tree)
{
    double cost = 0;
    for (int site = 0; site < tree->model->site_count; site++)
        cost += tree->relaxation->states[site] == SITE_OPEN ? tree->model->problem->site_costs[site] : 0;
    return cost;
}

/* For a share, blames bound the cost best if they are found for a budget near that bound. */
static SiteLimits limits_to_relax(const StationTree *tree)
{
    SiteLimits limits = tree->relaxation->left;
    if (tree->model->problem->seeks_share) {
        double *room = &limits.items[0].room, least = clamp(tree->bound - open_cost(tree), 0, *room);
        *room = least + SPENDING_SHARE * (*room - least);
    }
    return limits;
}

static void fix_sites(RefuelRelaxation *relaxation, const WeightBound *bound, double spare)
{
    for (int i = 0; i < relaxation->free_sites.count; i++) {
        int site = relaxation->free_sites.items[i];
        double margin = margin_of(relaxation, bound, site);
        if (fabs(margin) * (1 - SUM_ERROR) > spare)
            relaxation->states[site] = margin > 0 ? SITE_OPEN : SITE_CLOSED;
    }
}

/* False if the round closes the node. */
static bool relax(StationTree *tree)
{
    RefuelRelaxation *relaxation = tree->relaxation;
    const RefuelModel *model = tree->model;
    SiteLimits limits = limits_to_relax(tree);
    refuel_relaxation_improve(relaxation, limits, ITERATIONS);
    WeightBound bound = bound_weight(relaxation, relaxation->left);
    tree->rounds++;
    tree->promised = bound.weight;
    tree->spare = bound.weight - weight_to_beat(model);
    double proven = -bound.weight;
    if (model->problem->seeks_share) {
        tree->promised = bound_weight(relaxation, limits).weight;
        proven = open_cost(tree) + bound_cost(relaxation, model->target);
    }
    tree->bound = MAX(tree->bound, proven);
    if (tree->spare < 0 || is_beaten(tree, tree->bound))
        return false;
    fix_sites(relaxation, &bound, tree->spare);
    if (tree->is_root)
        memcpy(tree->hints, relaxation->values, sizeof(double) * (size_t)model->site_count);
    return true;
}

static bool has_converged(const StationTree *tree)
{
    double share = tree->is_root ? ROOT_CONVERGED_SHARE : CONVERGED_SHARE;
    return tree->rounds >= (tree->is_root ? MOST_ROOT_ROUNDS : MOST_ROUNDS) ||
           (tree->rounds > 0 && tree->promised - tree->relaxation->reached <= share * tree->spare);
}

static bool finds_better_plan(StationTree *tree)
{
    if ((double)tree->rounding_work > ROUNDING_SHARE * (double)tree->work)
        return false;
    int64_t before = tree->model->drive.work;
    bool is_better = mover_round(tree->mover, tree->relaxation->values);
    tree->rounding_work += tree->model->drive.work - before;
    return is_better;
}

/* One round of the present node. False if that is the end of it. */
static bool examine(StationTree *tree)
{
    RefuelRelaxation *relaxation = tree->relaxation;
    if (!refuel_relaxation_survey(relaxation))
        return false;
    if (out_of_time())
        return true;
    bool is_decided = relaxation->free_sites.count == 0 || relaxation->undecided.count == 0;
    if (is_decided || (tree->model->problem->seeks_share && relaxation->certain >= tree->model->target))
        offer_open_sites(tree);
    if (is_decided)
        return false;
    if (!has_converged(tree))
        return relax(tree);
    if (finds_better_plan(tree) && tree->rounds < MOST_ROUNDS)
        return relax(tree);
    split(tree);
    return false;
}

static void report_bound(StationTree *tree)
{
    double least = tree->has_node ? tree->bound : INFINITY;
    if (tree->by_bound.count)
        least = MIN(least, tree->by_bound.items[0].key);
    for (int i = 0; i < tree->stacked.count; i++)
        least = MIN(least, tree->forks.items[tree->stacked.items[i] / 2].bound);
    incumbent_bound_better_ones(&tree->model->best, tree->model->best.sense * least);
}

void station_tree_grow(StationTree *tree, int64_t work)
{
    RefuelModel *model = tree->model;
    int64_t until = tree->work + work;
    while (tree->work < until && !outcome_suffices(incumbent_outcome(&model->best)) && !out_of_time()) {
        int64_t before = model->drive.work;
        if (tree->has_node)
            tree->has_node = examine(tree);
        else if (tree->stacked.count)
            enter(tree, POP(tree->stacked));
        else
            enter(tree, heap_pop(&tree->by_bound).index);
        report_bound(tree);
        tree->work += model->drive.work - before + model->site_count + tree->stacked.count;
    }
}
