#include "cover/exact/tree_program.h"

#include "base/sort.h"

/*
 * Each subtree has a table of partial covers: all its rows are covered, and a mask tells which of its bag
 * are. A column is only ever added for a row that lacks one. The waste of a partial cover is its cost less
 * the prices of the rows that it covers. Waste never falls, and adds up over subtrees, which prunes the
 * tables.
 */
enum { MASK_WORDS = LARGEST_BAG / 64, REPAIR_RIVALS = 48, MOST_STATES = 500000 };

typedef struct {
    uint64_t words[MASK_WORDS];
} Mask;

typedef struct {
    Mask mask;
    double cost, waste;
    int trace, addition; /* a Trace, and a column or a second Trace that is not yet recorded in one */
} State;

typedef VECTOR(State) Table;

/* Each side is NONE, a column, or the code of an earlier Trace. */
typedef struct {
    int left, right;
} Trace;

typedef struct {
    const Matrix *matrix;
    const Elimination *elimination;
    const double *prices;
    double allowance; /* the most waste within the limit */
    double committed; /* the least waste of each waiting table, summed */
    int64_t work;
    VECTOR(Trace) traces;

    int row_in_slot[LARGEST_BAG];
    double price_in_slot[LARGEST_BAG];
    Mask *column_masks; /* within the current bag */
    int *masked_at;
    Table spare;
    KeyedVector ranking;
} Program;

static inline Mask mask_or(Mask a, Mask b)
{
    for (int i = 0; i < MASK_WORDS; i++)
        a.words[i] |= b.words[i];
    return a;
}

static inline Mask mask_without(Mask a, Mask b)
{
    for (int i = 0; i < MASK_WORDS; i++)
        a.words[i] &= ~b.words[i];
    return a;
}

static inline bool mask_within(Mask a, Mask b)
{
    uint64_t outside = 0;
    for (int i = 0; i < MASK_WORDS; i++)
        outside |= a.words[i] & ~b.words[i];
    return !outside;
}

static inline Mask mask_of_slot(int slot)
{
    Mask mask = {{0}};
    mask.words[slot / 64] = UINT64_C(1) << (slot % 64);
    return mask;
}

static inline int mask_size(Mask mask)
{
    int size = 0;
    for (int i = 0; i < MASK_WORDS; i++)
        size += mask.words[i] ? __builtin_popcountll(mask.words[i]) : 0;
    return size;
}

static inline int first_slot(Mask mask)
{
    int word = 0;
    while (word < MASK_WORDS - 1 && !mask.words[word])
        word++;
    return 64 * word + __builtin_ctzll(mask.words[word]);
}

static double price_of(const Program *program, Mask mask)
{
    double price = 0;
    for (int i = 0; i < MASK_WORDS; i++)
        for (uint64_t bits = mask.words[i]; bits; bits &= bits - 1)
            price += program->price_in_slot[64 * i + __builtin_ctzll(bits)];
    return price;
}

static void enter_row(Program *program, int row, int step)
{
    int slot = program->elimination->slots[row];
    program->row_in_slot[slot] = row;
    program->price_in_slot[slot] = program->prices[row];
    FOR_ITEMS (column, &program->matrix->rows, row) {
        if (program->masked_at[column] != step)
            program->column_masks[column] = (Mask){{0}};
        program->masked_at[column] = step;
        program->column_masks[column].words[slot / 64] |= UINT64_C(1) << (slot % 64);
    }
    program->work -= list_size(&program->matrix->rows, row);
}

/* Whether one column for at most `budget` covers these rows of the bag. */
static bool can_repair(Program *program, Mask missing, double budget)
{
    int row = program->row_in_slot[first_slot(missing)];
    program->work -= 2 * list_size(&program->matrix->rows, row);
    FOR_ITEMS (column, &program->matrix->rows, row)
        if (mask_within(missing, program->column_masks[column]) && program->matrix->costs[column] <= budget)
            return true;
    return false;
}

/* The kept states cost no more than this one. */
static bool is_dominated(Program *program, const Table *kept, const State *state)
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

static int trace_code(int trace)
{
    return -2 - trace;
}

static bool is_spent(Program *program, int step)
{
    bool is_too_large = program->spare.count > MOST_STATES ||
                        memory_available() < 3 * sizeof(State) * (size_t)program->spare.count;
    if (is_too_large || (step % 16 == 15 && out_of_time()))
        program->work = 0;
    return program->work <= 0;
}

/* Replaces the table by the undominated states of program->spare. */
static void keep_undominated(Program *program, Table *table)
{
    const Table *found = &program->spare;
    KeyedVector *ranking = &program->ranking;
    ranking->count = table->count = 0;
    for (int i = 0; i < found->count; i++)
        PUSH(*ranking, (Keyed){-mask_size(found->items[i].mask), i});
    sort_keyed(ranking->items, ranking->count);
    for (int i = 0; i < found->count; i++)
        ranking->items[i].key = found->items[ranking->items[i].index].cost;
    sort_keyed(ranking->items, ranking->count);
    program->work -= 40 * (int64_t)found->count;

    for (int i = 0; i < found->count && !is_spent(program, i); i++) {
        State state = found->items[ranking->items[i].index];
        if (is_dominated(program, table, &state))
            continue;
        if (state.addition != NONE) {
            PUSH(program->traces, (Trace){state.trace, state.addition});
            state.trace = trace_code(program->traces.count - 1);
            state.addition = NONE;
        }
        PUSH(*table, state);
    }
}

static double least_waste(const Table *table)
{
    double least = INFINITY;
    for (int i = 0; i < table->count; i++)
        least = MIN(least, table->items[i].waste);
    return least;
}

static void join(Program *program, Table *table, const Table *other)
{
    double allowed = program->allowance - program->committed;
    program->spare.count = 0;
    for (int i = 0; i < table->count && !is_spent(program, i); i++) {
        State a = table->items[i];
        for (const State *b = other->items; b < other->items + other->count; b++) {
            double waste = a.waste + b->waste;
            if (waste <= allowed)
                waste += price_of(program, mask_without(a.mask, mask_without(a.mask, b->mask)));
            if (waste <= allowed)
                PUSH(program->spare,
                     (State){mask_or(a.mask, b->mask), a.cost + b->cost, waste, a.trace, b->trace});
        }
        program->work -= 100 * (int64_t)other->count;
    }
    keep_undominated(program, table);
}

/* The columns of the row that no other of them beats within the bag. */
static void find_choices(Program *program, int row, Ints *choices)
{
    const Mask *masks = program->column_masks;
    const double *costs = program->matrix->costs;
    choices->count = 0;
    FOR_ITEMS (column, &program->matrix->rows, row) {
        bool beaten = false;
        for (int i = 0; i < choices->count && !beaten; i++) {
            int rival = choices->items[i];
            beaten = costs[rival] <= costs[column] && mask_within(masks[column], masks[rival]);
            if (!beaten && costs[column] <= costs[rival] && mask_within(masks[rival], masks[column])) {
                choices->items[i--] = LAST(*choices);
                choices->count--;
            }
        }
        if (!beaten)
            PUSH(*choices, column);
        program->work -= choices->count;
        host_poll();
    }
}

static void cover_row(Program *program, Table *table, int row, Ints *choices)
{
    double allowed = program->allowance - program->committed;
    Mask own = mask_of_slot(program->elimination->slots[row]);
    choices->count = program->spare.count = 0;
    for (int i = 0; i < table->count && !is_spent(program, i); i++) {
        State state = table->items[i];
        if (mask_within(own, state.mask)) {
            state.mask = mask_without(state.mask, own);
            PUSH(program->spare, state);
            continue;
        }
        if (choices->count == 0)
            find_choices(program, row, choices);
        for (int j = 0; j < choices->count; j++) {
            int column = choices->items[j];
            Mask mask = program->column_masks[column];
            double cost = program->matrix->costs[column];
            double waste = state.waste + cost - price_of(program, mask_without(mask, state.mask));
            if (waste <= allowed)
                PUSH(program->spare, (State){mask_without(mask_or(state.mask, mask), own), state.cost + cost,
                                             waste, state.trace, column});
        }
        program->work -= 30 * (int64_t)choices->count;
    }
    keep_undominated(program, table);
}

static void offer_trace(const Program *program, int trace, Cover *cover)
{
    Ints pending = {0}, columns = {0};
    PUSH(pending, trace);
    while (pending.count) {
        int code = POP(pending);
        if (code >= 0) {
            PUSH(columns, code);
        } else if (code != NONE) {
            PUSH(pending, program->traces.items[trace_code(code)].left);
            PUSH(pending, program->traces.items[trace_code(code)].right);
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

static Table join_children(Program *program, Table *tables, const Lists *children, int step)
{
    Table table = {0};
    if (list_size(children, step) == 0)
        PUSH(table, (State){.trace = NONE, .addition = NONE});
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

bool cover_by_tree_program(const Matrix *matrix, const Elimination *elimination, const double *prices,
                           double limit, int64_t work, Cover *cover)
{
    Scope scope = scope_open();
    int steps = matrix->rows.count;
    double priced = doubles_sum(prices, steps), proven = 0;
    Program program = {matrix,
                       elimination,
                       prices,
                       limit - priced + RUNNING_SUM_ERROR * priced,
                       .work = work,
                       .column_masks = NEW(Mask, matrix->columns.count),
                       .masked_at = ints_filled(matrix->columns.count, NONE)};
    RESERVE(program.traces, 8);
    Lists children = find_children(elimination);
    Table *tables = NEW(Table, steps), table;
    Ints choices = {0};
    for (int step = 0;; step++) {
        if (step < steps) {
            enter_row(&program, elimination->order.items[step], step);
            FOR_ITEMS (row, &elimination->bags, step)
                enter_row(&program, row, step);
        }
        table = join_children(&program, tables, &children, step);
        if (step < steps)
            cover_row(&program, &table, elimination->order.items[step], &choices);
        if (step == steps || is_spent(&program, step) || table.count == 0)
            break;
        tables[step] = table;
        proven = program.committed += least_waste(&table);
    }
    bool complete = program.work > 0;
    if (!complete)
        cover_raise_bound(cover, MIN((priced + proven) * (1 - RUNNING_SUM_ERROR), limit));
    else if (table.count)
        offer_trace(&program, table.items[0].trace, cover);
    scope_close(scope);
    return complete;
}
