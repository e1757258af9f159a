/*
 * Depth first: a node takes or bars one site. Its bound is that of bound.c over the offers that its decisions
 * leave, ascended from its parent's multipliers. A node ends when that leaves no room below the incumbent, or
 * when its decisions leave a single choice, which is then tried. So a search that ends every node has seen
 * every better solution.
 *
 * Invariant: where the path bars a site, no better solution takes it and keeps to the path above. That does
 * not depend on the multipliers or on the sites that they fix, so a later turn can go on from there.
 */
#include "sites/median/branching.h"

#include "sites/median/rounding.h"

/* A node starts from good multipliers, so a short ascent suffices. */
enum { STEPS_PER_NODE = 50, WORK_PER_NODE = 1000 };
/* Each level holds a frame of the stack and a copy of the offers. */
enum { DEEPEST = 400, MOST_HELD_OFFERS = 8000000 };
/* A little above a half, as the branch that takes the site comes first. */
static const double MOST_DOUBTFUL_SHARE = 0.6;

typedef struct {
    MedianPath *path;
    int64_t work_left;
} Tree;

/* Whether these sites, which the offers may underrate, could be better. */
static bool looks_better(const MedianBound *bound, const Ints *sites)
{
    const bool *is_open = flags_of(sites, site_count_of(bound));
    double cost = 0;
    for (int demand = 0; demand < bound->offers.sites.count; demand++) {
        cost += offers_payment(&bound->offers, demand, is_open);
        poll_at(demand);
    }
    return cost < bound->medians->best.objective;
}

static void try_rounding(const MedianBound *node)
{
    Ints rounded = median_bound_sites(node);
    if (looks_better(node, &rounded))
        medians_offer(node->medians, &rounded);
}

/* NONE if all are decided. */
static int most_doubtful_site(const MedianBound *bound, const Decision *decisions)
{
    Keyed best = {INFINITY, NONE};
    for (int i = 0; i < bound->offers.undecided.count; i++) {
        int site = bound->offers.undecided.items[i];
        double certainty = fabs(bound->shares[site] - MOST_DOUBTFUL_SHARE);
        if (decisions[site] == COLUMN_OPEN && certainty < best.key)
            best = (Keyed){certainty, site};
    }
    return best.index;
}

static MedianBound child_of(const MedianBound *parent, const Decision *decisions)
{
    int site_count = site_count_of(parent);
    MedianBound node = {.medians = parent->medians,
                        .ascent = ascent_new(parent->ascent.best, parent->ascent.count, 0),
                        .shares = COPY(parent->shares, site_count),
                        .ends = parent->ends};
    node.ascent.scales = parent->ascent.scales;
    median_bound_set_offers(&node, median_bound_offers(parent, COPY(decisions, site_count)));
    return node;
}

static bool explore(Tree *tree, const MedianBound *parent, const Decision *decisions, int depth);

/* On a path from an earlier turn the site may be fixed by now, which leaves nothing on one side. */
static bool explore_side(Tree *tree, const MedianBound *node, Decision *decisions, int depth, Decision side)
{
    int site = tree->path->items[depth].site;
    Decision former = decisions[site];
    if (former == COLUMN_OPEN || former == side) {
        decisions[site] = side;
        if (!explore(tree, node, decisions, depth + 1))
            return false;
        decisions[site] = former;
    }
    tree->path->count = depth + 1;
    return true;
}

static bool explore_children(Tree *tree, MedianBound *node, int depth)
{
    MedianPath *path = tree->path;
    Decision *decisions = COPY(node->offers.decisions, site_count_of(node));
    median_bound_fix(node, decisions);
    if (depth == path->count)
        PUSH(*path, (MedianFork){.site = most_doubtful_site(node, decisions)});
    if (path->items[depth].site == NONE)
        return explore(tree, node, decisions, depth + 1);
    if (!path->items[depth].is_barred && !explore_side(tree, node, decisions, depth, COLUMN_TAKEN))
        return false;
    path->items[depth].is_barred = true;
    return explore_side(tree, node, decisions, depth, COLUMN_BARRED);
}

/* False if work, depth or time ran out. */
static bool explore(Tree *tree, const MedianBound *parent, const Decision *decisions, int depth)
{
    if (tree->work_left <= 0 || depth > DEEPEST ||
        (int64_t)depth * parent->offers.costs.count > MOST_HELD_OFFERS || out_of_time())
        return false;
    Scope scope = scope_open();
    MedianBound node = child_of(parent, decisions);
    int wanted = node.offers.wanted, undecided = node.offers.undecided.count;
    bool is_leaf = wanted == 0 || wanted == undecided, has_room = false, is_complete = true;
    if (0 < wanted && wanted < undecided)
        has_room = median_bound_ascend(&node, STEPS_PER_NODE);
    tree->work_left -= node.work + WORK_PER_NODE;
    if (is_leaf || has_room)
        try_rounding(&node);
    if (has_room)
        is_complete = explore_children(tree, &node, depth);
    scope_close(scope);
    return is_complete;
}

MedianPath median_path_new(void)
{
    MedianPath path = {0};
    RESERVE(path, 1);
    return path;
}

void median_bound_branch(const MedianBound *bound, MedianPath *path, int64_t work)
{
    if (explore(&(Tree){.path = path, .work_left = work}, bound, bound->offers.decisions, 0))
        incumbent_exhausted(&bound->medians->best);
}
