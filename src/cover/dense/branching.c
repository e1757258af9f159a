/*
 * A node has taken some columns: their rows weigh nothing there, and its limits are what they leave. Its
 * relaxation starts from its parent's, and runs until it closes the node or shows that it cannot. Then one
 * column is taken in a child, and barred in the node, which goes on. No simplex method is needed, so the
 * rows may be many.
 *
 * Invariant: every better choice lies in a node that is still to be searched, or weighs at most `open_bound`.
 */
#include "cover/dense/branching.h"

#include "cover/dense/shares.h"

enum { STEPS_PER_EPOCH = 15, MOST_EPOCHS = 10, ROOT_EPOCHS = 10 };
/* A node is split once its shares pass the selection by this part of the gap. */
static const double SURELY_OPEN = 0.2;
/* If no share is fractional, a column with a whole one is taken before a column with none. */
static const double WHOLE_SHARE_SCORE = 1e-3;
/* Each level holds a few numbers per row. A search that needs more levels would not end anyway. */
enum { MOST_LEVELS = 100 };

typedef struct {
    const DenseQuota *dense;
    Selection *selection;
    Ints taken;
    int64_t work_left;
    double open_bound;
} Tree;

typedef struct {
    const DenseQuota *rest;
    Shares shares;
    double fixed_weight; /* of the taken columns */
    double bound;        /* on its better choices, with that weight */
} Node;

static bool is_spent(const Tree *tree)
{
    return tree->work_left <= 0 || out_of_time();
}

/* Returns whether the node may still hold a better choice. */
static bool relax(Tree *tree, Node *node)
{
    Selection own = *tree->selection;
    own.best = incumbent_new(MAXIMISE, INFINITY, own.weight_step);
    incumbent_offer(&own.best, MAX(tree->selection->best.objective - node->fixed_weight, 0));
    for (int epoch = 0; epoch < MOST_EPOCHS && !is_spent(tree); epoch++) {
        tree->work_left -= shares_run_epoch(&node->shares, &own, STEPS_PER_EPOCH);
        if (incumbent_is_proven(&own.best))
            return false;
        if (node->shares.value - own.best.objective > SURELY_OPEN * (own.best.bound - own.best.objective))
            break;
    }
    node->bound = MIN(node->bound, node->fixed_weight + own.best.bound);
    return node->shares.bound.live.count > 0;
}

/* Removes from the live columns the heaviest one that is far from decided, and returns it. */
static int bar_a_column(Node *node)
{
    Ints *live = &node->shares.bound.live;
    double *before = sums_before(node->rest->weights, node->rest->spans.row_count), most = -1;
    int best = 0;
    for (int i = 0; i < live->count; i++) {
        double share = node->shares.shares[live->items[i]];
        double score =
            share * (1 + WHOLE_SHARE_SCORE - share) * spans_sum(&node->rest->spans, live->items[i], before);
        if (score > most) {
            most = score;
            best = i;
        }
    }
    memory_free(before);
    int column = live->items[best];
    live->count--;
    memmove(live->items + best, live->items + best + 1, sizeof(int) * (size_t)(live->count - best));
    return column;
}

static Node child_with(const Node *parent, int column)
{
    DenseQuota *rest = COPY(parent->rest, 1);
    Node child = {.rest = rest, .fixed_weight = parent->fixed_weight, .bound = parent->bound};
    rest->weights = COPY(rest->weights, rest->spans.row_count);
    for (int i = 0; i < span_count(&rest->spans, column); i++) {
        Span span = span_at(&rest->spans, column, i);
        for (int row = span.from; row < span.to; row++) {
            child.fixed_weight += rest->weights[row];
            rest->weights[row] = 0;
        }
    }
    rest->spent += rest->costs[column];
    if (rest->most_columns < INT_MAX)
        rest->most_columns--;
    child.shares = shares_inherit(&parent->shares, rest);
    return child;
}

static void search(Tree *tree, Node *node)
{
    while (node->shares.bound.live.count > 0 && relax(tree, node)) {
        if (is_spent(tree) || tree->taken.count == MOST_LEVELS) {
            tree->open_bound = MAX(tree->open_bound, node->bound);
            return;
        }
        Scope scope = scope_open();
        int column = bar_a_column(node);
        Node child = child_with(node, column);
        PUSH(tree->taken, column);
        if (child.fixed_weight > tree->selection->best.objective)
            dense_offer(tree->dense, tree->selection, &tree->taken);
        search(tree, &child);
        tree->taken.count--;
        scope_close(scope);
    }
}

void dense_branch(const DenseQuota *dense, Selection *selection, int64_t work)
{
    Scope scope = scope_open();
    Tree tree = {.dense = dense, .selection = selection, .taken = ints_with_room(8), .work_left = work};
    Node root = {.rest = dense, .shares = shares_new(dense, selection), .bound = selection->best.bound};
    for (int epoch = 0; epoch < ROOT_EPOCHS && !is_spent(&tree); epoch++)
        tree.work_left -= shares_run_epoch(&root.shares, selection, STEPS_PER_EPOCH);
    if (!incumbent_is_proven(&selection->best))
        search(&tree, &root);
    incumbent_bound_better_ones(&selection->best, tree.open_bound * (1 + RUNNING_SUM_ERROR));
    scope_close(scope);
}
