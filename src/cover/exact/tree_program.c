/*
 * Each subtree of the elimination has a table of states, which are partial covers: all the subtree's rows are
 * covered, and a mask tells which of its bag are. Nothing else matters to the rest of the matrix. A step
 * joins the tables of its children, and adds a column for its own row to the states that lack one.
 *
 * A state is dropped if another costs no more and covers its mask, at once or with one more column. Prices p
 * (see bound/relaxation.c) prune further:
 *
 *     waste = cost - the sum of p_i over the rows of the subtree and its bag that are covered.
 *
 * No column costs less than the prices of its rows, so waste never falls, and that of two subtrees is at
 * least the sum. A cover's waste is its cost less sum_i p_i. So every cover within the limit costs at least
 *
 *     sum_i p_i + the least waste of each table that waits for its parent.
 *
 * That drops the states which would pass the limit, and is the bound if the work runs out.
 *
 * Invariant: tables ascend by cost. If any cover is within the limit, one state from each waiting table
 * extends to a cheapest one.
 */
#include "cover/exact/tree_program.h"

#include "base/sort.h"
#include "cover/exact/bag_mask.h"

enum {
    REPAIR_RIVALS = 48,   /* the cheapest states that a repair is tried on; more prune more, but slowly */
    MOST_STATES = 500000, /* of one step, as comparing them takes quadratic time */
    TABLE_COPIES = 3,     /* memory must hold the candidates so often, as a vector doubles when it grows */
    STEPS_PER_LOOK = 16,  /* at the clock */
};
/* The work per state of sorting it, joining it with another, and extending it by a column. */
enum { WORK_TO_SORT = 40, WORK_TO_JOIN = 100, WORK_TO_EXTEND = 30 };

/* A set of columns in one int: NONE is empty, a column stands for itself, and see code_of_union. */
typedef int SetCode;

typedef struct {
    SetCode left, right;
} SetUnion;

typedef struct {
    BagMask mask;
    double cost, waste;
    SetCode trace, addition; /* its columns; they get a union only if the state is kept */
} TreeState;

typedef VECTOR(TreeState) StateTable;

typedef struct {
    const Matrix *matrix;
    const Elimination *elimination;
    const double *prices;
    double allowance; /* the most waste within the limit */
    double committed; /* the least waste of each waiting table, summed */
    int64_t work;     /* what is left; 0 or less once the search is given up */
    VECTOR(SetUnion) unions;

    int row_in_slot[LARGEST_BAG];
    double price_in_slot[LARGEST_BAG];
    BagMask *column_masks; /* within the current bag */
    int *masked_at;        /* per column: the step that its mask is for */
    StateTable candidates; /* for the next table */
    KeyedVector ranking;
} TreeProgram;

static double price_of(const TreeProgram *program, BagMask mask)
{
    double price = 0;
    for (int i = 0; i < MASK_WORDS; i++)
        for (uint64_t bits = mask.words[i]; bits; bits &= bits - 1)
            price += program->price_in_slot[64 * i + __builtin_ctzll(bits)];
    return price;
}

static void enter_row(TreeProgram *program, int row, int step)
{
    int slot = program->elimination->slots[row];
    program->row_in_slot[slot] = row;
    program->price_in_slot[slot] = program->prices[row];
    FOR_ITEMS (column, &program->matrix->rows, row) {
        if (program->masked_at[column] != step)
            program->column_masks[column] = (BagMask){0};
        program->masked_at[column] = step;
        mask_add(&program->column_masks[column], slot);
    }
    program->work -= list_size(&program->matrix->rows, row);
}

/* Whether one column for at most `budget` covers these rows of the bag. */
static bool can_repair(TreeProgram *program, BagMask missing, double budget)
{
    int row = program->row_in_slot[mask_first_slot(missing)];
    program->work -= 2 * list_size(&program->matrix->rows, row);
    FOR_ITEMS (column, &program->matrix->rows, row)
        if (mask_within(missing, program->column_masks[column]) && program->matrix->costs[column] <= budget)
            return true;
    return false;
}

/* The kept states cost no more than this one. */
static bool is_dominated(TreeProgram *program, const StateTable *kept, const TreeState *state)
{
    for (int i = kept->count - 1; i >= 0; i--)
        if (mask_within(state->mask, kept->items[i].mask)) {
            program->work -= kept->count - i;
            return true;
        }
    program->work -= kept->count;
    for (int i = 0; i < MIN(kept->count, REPAIR_RIVALS) && kept->items[i].cost < state->cost; i++)
        if (can_repair(program, mask_without(state->mask, kept->items[i].mask),
                       state->cost - kept->items[i].cost))
            return true;
    return false;
}

/* The codes below NONE number the unions. */
static SetCode code_of_union(int index)
{
    return NONE - 1 - index;
}

static int union_of_code(SetCode code)
{
    return NONE - 1 - code;
}

static bool is_spent(TreeProgram *program, int step)
{
    bool is_too_large =
        program->candidates.count > MOST_STATES ||
        memory_available() < TABLE_COPIES * sizeof(TreeState) * (size_t)program->candidates.count;
    if (is_too_large || ((step + 1) % STEPS_PER_LOOK == 0 && out_of_time()))
        program->work = 0;
    return program->work <= 0;
}

/* Replaces the table by the undominated candidates: the cheapest first, and of equals the fullest. */
static void keep_undominated(TreeProgram *program, StateTable *table)
{
    const StateTable *found = &program->candidates;
    KeyedVector *ranking = &program->ranking;
    ranking->count = 0;
    table->count = 0;
    for (int i = 0; i < found->count; i++)
        PUSH(*ranking, (Keyed){-mask_size(found->items[i].mask), i});
    sort_keyed(ranking->items, ranking->count);
    for (int i = 0; i < found->count; i++)
        ranking->items[i].key = found->items[ranking->items[i].index].cost;
    sort_keyed(ranking->items, ranking->count);
    program->work -= WORK_TO_SORT * (int64_t)found->count;

    for (int i = 0; i < found->count && !is_spent(program, i); i++) {
        TreeState state = found->items[ranking->items[i].index];
        if (is_dominated(program, table, &state))
            continue;
        if (state.addition != NONE) {
            PUSH(program->unions, (SetUnion){.left = state.trace, .right = state.addition});
            state.trace = code_of_union(program->unions.count - 1);
            state.addition = NONE;
        }
        INVARIANT(table->count == 0 || LAST(*table).cost <= state.cost);
        PUSH(*table, state);
    }
}

static double least_waste(const StateTable *table)
{
    double least = INFINITY;
    for (int i = 0; i < table->count; i++)
        least = MIN(least, table->items[i].waste);
    return least;
}

/* A row that both sides cover earns its price only once. */
static void join(TreeProgram *program, StateTable *table, const StateTable *other)
{
    double allowed = program->allowance - program->committed;
    program->candidates.count = 0;
    for (int i = 0; i < table->count && !is_spent(program, i); i++) {
        TreeState a = table->items[i];
        for (int j = 0; j < other->count; j++) {
            const TreeState *b = &other->items[j];
            double waste = a.waste + b->waste;
            if (waste > allowed)
                continue;
            waste += price_of(program, mask_and(a.mask, b->mask));
            if (waste <= allowed)
                PUSH(program->candidates, (TreeState){.mask = mask_or(a.mask, b->mask),
                                                      .cost = a.cost + b->cost,
                                                      .waste = waste,
                                                      .trace = a.trace,
                                                      .addition = b->trace});
        }
        program->work -= WORK_TO_JOIN * (int64_t)other->count;
    }
    keep_undominated(program, table);
}

static bool beats(const TreeProgram *program, int column, int rival)
{
    return program->matrix->costs[column] <= program->matrix->costs[rival] &&
           mask_within(program->column_masks[rival], program->column_masks[column]);
}

/* The columns of the row that no other of them beats within the bag. */
static void find_choices(TreeProgram *program, int row, Ints *choices)
{
    choices->count = 0;
    FOR_ITEMS (column, &program->matrix->rows, row) {
        bool beaten = false;
        int i = 0;
        while (i < choices->count && !beaten) {
            int rival = choices->items[i];
            if (beats(program, rival, column))
                beaten = true;
            else if (beats(program, column, rival))
                ints_remove_at(choices, i);
            else
                i++;
        }
        if (!beaten)
            PUSH(*choices, column);
        program->work -= choices->count;
        host_poll();
    }
}

static void cover_row(TreeProgram *program, StateTable *table, int row, Ints *choices)
{
    double allowed = program->allowance - program->committed;
    BagMask own = mask_of_slot(program->elimination->slots[row]);
    choices->count = 0;
    program->candidates.count = 0;
    for (int i = 0; i < table->count && !is_spent(program, i); i++) {
        TreeState state = table->items[i];
        if (mask_within(own, state.mask)) {
            state.mask = mask_without(state.mask, own);
            PUSH(program->candidates, state);
            continue;
        }
        if (choices->count == 0)
            find_choices(program, row, choices);
        for (int j = 0; j < choices->count; j++) {
            int column = choices->items[j];
            BagMask mask = program->column_masks[column];
            double cost = program->matrix->costs[column];
            double waste = state.waste + cost - price_of(program, mask_without(mask, state.mask));
            if (waste <= allowed)
                PUSH(program->candidates, (TreeState){.mask = mask_without(mask_or(state.mask, mask), own),
                                                      .cost = state.cost + cost,
                                                      .waste = waste,
                                                      .trace = state.trace,
                                                      .addition = column});
        }
        program->work -= WORK_TO_EXTEND * (int64_t)choices->count;
    }
    keep_undominated(program, table);
}

static void offer_trace(const TreeProgram *program, SetCode trace, Cover *cover)
{
    Ints pending = {0}, columns = {0};
    PUSH(pending, trace);
    while (pending.count) {
        SetCode code = POP(pending);
        if (code >= 0) {
            PUSH(columns, code);
        } else if (code != NONE) {
            PUSH(pending, program->unions.items[union_of_code(code)].left);
            PUSH(pending, program->unions.items[union_of_code(code)].right);
        }
    }
    cover_offer(cover, program->matrix, &columns);
}

/* Per step, the steps whose tables it takes up. One more step takes up those with an empty bag. */
static Lists find_children(const Elimination *elimination)
{
    int steps = elimination->order.count, *parents = ints_filled(steps, steps);
    const int *step_of = ints_inverse(elimination->order.items, steps);
    for (int step = 0; step < steps; step++) {
        poll_at(step);
        FOR_ITEMS (row, &elimination->bags, step)
            parents[step] = MIN(parents[step], step_of[row]);
    }
    return lists_by_group(parents, steps, steps + 1);
}

static StateTable join_children(TreeProgram *program, StateTable *tables, const Lists *children, int step)
{
    StateTable table = {0};
    if (list_size(children, step) == 0)
        PUSH(table, (TreeState){.trace = NONE, .addition = NONE});
    FOR_ITEMS (child, children, step) {
        program->committed -= least_waste(&tables[child]);
        if (child == *list_items(children, step)) {
            table = tables[child];
        } else {
            join(program, &table, &tables[child]);
            memory_free(tables[child].items);
        }
    }
    return table;
}

/*
 * Returns the root's table, which is empty if no cover is within the limit, and means nothing if the work
 * is spent. `proven_waste` is what every cover within the limit has.
 */
static StateTable fill_tables(TreeProgram *program, double *proven_waste)
{
    const Elimination *elimination = program->elimination;
    int steps = elimination->order.count;
    Lists children = find_children(elimination);
    StateTable *tables = NEW(StateTable, steps);
    Ints choices = {0};
    for (int step = 0; step < steps; step++) {
        int own_row = elimination->order.items[step];
        enter_row(program, own_row, step);
        FOR_ITEMS (row, &elimination->bags, step)
            enter_row(program, row, step);
        StateTable table = join_children(program, tables, &children, step);
        cover_row(program, &table, own_row, &choices);
        if (is_spent(program, step) || table.count == 0)
            return table;
        tables[step] = table;
        program->committed += least_waste(&table);
        *proven_waste = program->committed;
    }
    return join_children(program, tables, &children, steps);
}

bool cover_by_tree_program(const Matrix *matrix, const Elimination *elimination, const double *prices,
                           double limit, int64_t work, Cover *cover)
{
    Scope scope = scope_open();
    INVARIANT(elimination->order.count == matrix->rows.count);
    double priced = doubles_sum(prices, matrix->rows.count);
    TreeProgram program = {.matrix = matrix,
                           .elimination = elimination,
                           .prices = prices,
                           .allowance = limit - priced + RUNNING_SUM_ERROR * priced,
                           .work = work,
                           .column_masks = NEW(BagMask, matrix->columns.count),
                           .masked_at = ints_filled(matrix->columns.count, NONE)};
    RESERVE(program.unions, 8);
    double proven_waste = 0;
    StateTable table = fill_tables(&program, &proven_waste);
    bool complete = program.work > 0;
    if (!complete)
        cover_raise_bound(cover, MIN((priced + proven_waste) * (1 - RUNNING_SUM_ERROR), limit));
    else if (table.count)
        offer_trace(&program, table.items[0].trace, cover);
    scope_close(scope);
    return complete;
}
