/*
 * A node has taken some columns: their rows weigh nothing there, and its limits are what they leave. Its
 * relaxation starts from its parent's, and runs until it closes the node or shows that it cannot. Then one
 * column is taken in a child, and barred in the node, which goes on. No simplex method is needed, so the
 * rows may be many. A later call retraces the way to where this one stopped, and so loses little.
 *
 * Invariant: every better choice lies in a node that is still to be searched, or weighs at most `open_bound`.
 */
#include "cover/dense/branching.h"

#include "cover/dense/narrowing.h"

enum { STEPS_PER_EPOCH = 40, MOST_EPOCHS = 5 };
/* A node is split once its shares pass the selection by this part of the gap. */
static const double SURELY_OPEN = 0.1;
/* If no share is fractional, a column with a whole one is taken before a column with none. */
static const double WHOLE_SHARE_SCORE = 1e-3;
/* Each level holds a few numbers per row. A search that needs more levels would not end anyway. */
enum { MOST_LEVELS = 100 };

typedef struct {
    const DenseQuota *dense;
    Selection *selection;
    Ints taken;
    BranchTrail *trail; /* to the present node; once the work is spent, it stays */
    BranchTrail ahead;  /* what is left to retrace of the last call's, from its end */
    bool has_stopped;
    int64_t work_left;
    double open_bound;
} Tree;

typedef struct {
    const DenseQuota *rest;
    Shares shares;
    const int *origins;  /* per column, in the whole */
    double fixed_weight; /* of the taken columns */
    double bound;        /* on its better choices, with that weight */
} Node;

static bool is_spent(const Tree *tree)
{
    return tree->work_left <= 0 || out_of_time();
}

static void narrow(Node *node)
{
    Narrowed narrowed = shares_narrowed(&node->shares);
    node->shares = narrowed.shares;
    node->rest = narrowed.shares.bound.dense;
    for (int column = 0; column < node->rest->spans.edges.count; column++)
        narrowed.origins[column] = node->origins[narrowed.origins[column]];
    node->origins = narrowed.origins;
}

/* Returns whether the node may still hold a better choice. */
static bool relax(Tree *tree, Node *node)
{
    Selection own = *tree->selection;
    own.best = incumbent_new(MAXIMISE, INFINITY, own.weight_step);
    incumbent_offer(&own.best, MAX(tree->selection->best.objective - node->fixed_weight, 0));
    for (int epoch = 0; epoch < MOST_EPOCHS && !is_spent(tree); epoch++) {
        if (shares_are_worth_narrowing(&node->shares))
            narrow(node);
        tree->work_left -= shares_run_epoch(&node->shares, &own, STEPS_PER_EPOCH);
        if (incumbent_is_proven(&own.best))
            return false;
        if (node->shares.value - own.best.objective > SURELY_OPEN * (own.best.bound - own.best.objective))
            break;
    }
    node->bound = MIN(node->bound, node->fixed_weight + own.best.bound);
    return node->shares.bound.live.count > 0;
}

/* The heaviest live column that is far from decided. */
static int doubtful_column(const Node *node)
{
    const Ints *live = &node->shares.bound.live;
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
    return live->items[best];
}

/* Takes a column of the whole, and returns its number in the node, or NONE if it was not live. */
static int bar_column(Node *node, int origin)
{
    Ints *live = &node->shares.bound.live;
    for (int i = 0; i < live->count; i++) {
        int column = live->items[i];
        if (node->origins[column] == origin) {
            live->count--;
            memmove(live->items + i, live->items + i + 1, sizeof(int) * (size_t)(live->count - i));
            return column;
        }
    }
    return NONE;
}

static Node child_with(const Node *parent, int column)
{
    DenseQuota *rest = COPY(parent->rest, 1);
    Node child = {.rest = rest,
                  .origins = parent->origins,
                  .fixed_weight = parent->fixed_weight,
                  .bound = parent->bound};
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

static void bar_searched_columns(Tree *tree, Node *node)
{
    while (tree->ahead.count > 0 && !LAST(tree->ahead).is_taken) {
        BranchStep step = POP(tree->ahead);
        bar_column(node, step.column);
        PUSH(*tree->trail, step);
    }
}

/* Bars the column that the next child takes, and returns it. */
static int next_column(Tree *tree, Node *node)
{
    int column = tree->ahead.count > 0 ? bar_column(node, POP(tree->ahead).column) : NONE;
    if (column != NONE)
        return column;
    tree->ahead.count = 0;
    return bar_column(node, node->origins[doubtful_column(node)]);
}

static void stop_at(Tree *tree, const Node *node)
{
    tree->open_bound = MAX(tree->open_bound, node->bound);
    tree->has_stopped = true;
    while (tree->ahead.count > 0) {
        BranchStep step = POP(tree->ahead);
        PUSH(*tree->trail, step);
    }
}

static void search(Tree *tree, Node *node)
{
    bar_searched_columns(tree, node);
    while (node->shares.bound.live.count > 0 && relax(tree, node)) {
        if (is_spent(tree) || tree->taken.count == MOST_LEVELS) {
            stop_at(tree, node);
            return;
        }
        Scope scope = scope_open();
        int column = next_column(tree, node), steps = tree->trail->count;
        Node child = child_with(node, column);
        PUSH(tree->taken, node->origins[column]);
        PUSH(*tree->trail, (BranchStep){.column = node->origins[column], .is_taken = true});
        if (child.fixed_weight > tree->selection->best.objective)
            dense_offer(tree->dense, tree->selection, &tree->taken);
        search(tree, &child);
        tree->taken.count--;
        scope_close(scope);
        if (tree->has_stopped) {
            stop_at(tree, node);
            return;
        }
        tree->trail->count = steps + 1;
        LAST(*tree->trail).is_taken = false;
    }
    tree->ahead.count = 0;
}

void dense_branch(const Shares *start, Selection *selection, BranchTrail *trail, int64_t work)
{
    Scope scope = scope_open();
    const DenseQuota *dense = start->bound.dense;
    Tree tree = {.dense = dense,
                 .selection = selection,
                 .taken = ints_with_room(8),
                 .trail = trail,
                 .work_left = work};
    ASSIGN(tree.ahead, *trail);
    REVERSE(tree.ahead);
    trail->count = 0;
    Node root = {
        .shares = *start, .origins = ints_identity(dense->spans.edges.count), .bound = selection->best.bound};
    narrow(&root);
    search(&tree, &root);
    incumbent_bound_better_ones(&selection->best, tree.open_bound * (1 + RUNNING_SUM_ERROR));
    scope_close(scope);
}
