/*
 * Seeks a cover with one column fewer than the best. A step takes a random uncovered row, and makes the
 * exchange for one of its columns that leaves the least weight uncovered. If that gains nothing, an
 * uncovered row gets heavier, which drives the search out of a local optimum. Unlike in weighting.c an
 * exchange is judged as a whole, so a site can shift a little and keep most of its rows. It proves nothing.
 *
 * Most rows of a dense matrix are covered whenever the hard ones are. So a row is watched only once a choice
 * has missed it.
 *
 * Invariant: a choice is offered as a cover only after it has been tried on all rows.
 */
#include "cover/search/shifting.h"

#include "base/sort.h"
#include "cover/search/exchanges.h"

enum {
    LARGEST_TABLE = 1 << 24,  /* of slots by columns */
    MOST_WEIGHT = 1 << 29,    /* of all rows, so that no sum overflows */
    WEAKEST_SAMPLES = 32,     /* keeps the time of a step apart from the size of the cover */
    PROBES = 3,               /* of the entering columns, for the slots that are near */
    ROWS_PER_PROBE = 24,      /* of a long column, which meet nearly all slots that its rows have */
    LONGEST_BAN = 4,          /* in steps, of a column that has left */
    WORK_PER_TRIAL_ROW = 300, /* between trials on all rows, lest the search fit itself to the watched ones */
    WORK_PER_STEP = 200,
    WORK_PER_LOOK = 200000 /* the clock costs more than a step */
};

typedef struct {
    Exchanges exchanges;
    const double *needs;
    Random *random;
    int64_t step;
    int64_t *changed_at; /* per column */
    int64_t *listed_at;  /* per slot, the step in which it last joined `near` */
    Ints near;           /* the slots that this step tries */
    Ints candidates;     /* and the columns */
} Shifter;

typedef struct {
    int slot, column, gain;
} Exchange;

static int need_of(const Shifter *shifter, int row)
{
    return shifter->needs ? (int)shifter->needs[row] : 1;
}

static int weakest_slot(Shifter *shifter, int samples)
{
    const Exchanges *exchanges = &shifter->exchanges;
    int count = exchanges->chosen.count, slot = random_below(shifter->random, count);
    int weakest = slot, least = INT_MAX;
    for (int i = MIN(samples, count); i > 0; i--) {
        if (exchanges->losses[slot] < least) {
            least = exchanges->losses[slot];
            weakest = slot;
        }
        slot = slot + 1 < count ? slot + 1 : 0;
    }
    return weakest;
}

/* Adds the slots that share something with the column. */
static void list_slots_near(Shifter *shifter, int column)
{
    Exchanges *exchanges = &shifter->exchanges;
    const int *rows = exchanges_rows(exchanges, column);
    int count = exchanges->watched_counts[column];
    int stride = 1 + count / ROWS_PER_PROBE;
    for (int i = random_below(shifter->random, stride); i < count; i += stride) {
        const WatchedRow *row = &exchanges->rows[rows[i]];
        for (int j = 0; j < MIN(row->coverage, row->need); j++) {
            int slot = exchanges->owners.items[row->first_owner + j];
            if (shifter->listed_at[slot] != shifter->step)
                shifter->near.items[shifter->near.count++] = slot;
            shifter->listed_at[slot] = shifter->step;
        }
    }
    exchanges->work += 6 * count / stride;
}

/* Those of the row's columns that have not just left; or if all have, any that is not chosen. */
static void list_candidates(Shifter *shifter, int row)
{
    const Exchanges *exchanges = &shifter->exchanges;
    int64_t left_before = shifter->step - 1 - random_below(shifter->random, LONGEST_BAN);
    int fallback = NONE;
    shifter->candidates.count = 0;
    FOR_ITEMS (column, &exchanges->matrix->rows, row) {
        if (exchanges->slot_of[column] != NONE)
            continue;
        fallback = column;
        if (shifter->changed_at[column] < left_before)
            shifter->candidates.items[shifter->candidates.count++] = column;
    }
    if (shifter->candidates.count == 0)
        PUSH(shifter->candidates, fallback);
}

/* Ties go to the column that has been left alone longest. */
static Exchange best_exchange(Shifter *shifter)
{
    Exchanges *exchanges = &shifter->exchanges;
    const int *columns = shifter->candidates.items, *gains = exchanges->gains;
    Exchange best = {.gain = INT_MIN};
    for (int i = 0; i < shifter->near.count; i++) {
        int slot = shifter->near.items[i], loss = exchanges->losses[slot];
        const int *shared = exchanges_shared(exchanges, slot);
        for (int j = 0; j < shifter->candidates.count; j++) {
            int column = columns[j], gain = gains[column] + shared[column] - loss;
            if (gain < best.gain)
                continue;
            if (gain > best.gain || shifter->changed_at[column] < shifter->changed_at[best.column])
                best = (Exchange){.slot = slot, .column = column, .gain = gain};
        }
    }
    exchanges->work += (shifter->near.count + 2) * (int64_t)shifter->candidates.count + WORK_PER_STEP;
    return best;
}

static int random_item(Random *random, const Ints *ints)
{
    return ints->items[random_below(random, ints->count)];
}

static void take_step(Shifter *shifter)
{
    Exchanges *exchanges = &shifter->exchanges;
    shifter->step++;
    list_candidates(shifter, random_item(shifter->random, &exchanges->uncovered));
    shifter->near.count = 0;
    PUSH(shifter->near, weakest_slot(shifter, WEAKEST_SAMPLES));
    shifter->listed_at[shifter->near.items[0]] = shifter->step;
    for (int probe = 0; probe < PROBES; probe++)
        list_slots_near(shifter, random_item(shifter->random, &shifter->candidates));

    Exchange best = best_exchange(shifter);
    shifter->changed_at[exchanges->chosen.items[best.slot]] = shifter->step;
    shifter->changed_at[best.column] = shifter->step;
    exchanges_replace(exchanges, best.slot, best.column);
    if (best.gain <= 0 && exchanges->uncovered.count > 0)
        exchanges_weigh(exchanges, random_item(shifter->random, &exchanges->uncovered));
}

/*
 * Watches rows that the choice misses, those with few columns first. A row that shares most columns with one
 * that has just joined is likely to be covered with it. Returns how many unwatched rows it misses.
 */
static int watch_missed_rows(Shifter *shifter)
{
    Scope scope = scope_open();
    Exchanges *exchanges = &shifter->exchanges;
    const Matrix *matrix = exchanges->matrix;
    const int *coverage = matrix_coverage(matrix, &exchanges->chosen);
    KeyedVector missed = {0};
    for (int row = 0; row < matrix->rows.count; row++)
        if (coverage[row] < need_of(shifter, row) && exchanges->rows[row].weight == 0)
            PUSH(missed, (Keyed){.key = list_size(&matrix->rows, row), .index = row});
    sort_keyed(missed.items, missed.count);
    bool *is_claimed = NEW(bool, matrix->columns.count);
    for (int i = 0; i < missed.count; i++) {
        int row = missed.items[i].index, claimed = 0;
        FOR_ITEMS (column, &matrix->rows, row)
            claimed += is_claimed[column];
        exchanges->work += list_size(&matrix->rows, row);
        poll_at(i);
        if (2 * claimed > list_size(&matrix->rows, row))
            continue;
        FOR_ITEMS (column, &matrix->rows, row)
            is_claimed[column] = true;
        exchanges_watch(exchanges, row, need_of(shifter, row), 1);
    }
    exchanges->work += 3 * (int64_t)matrix->rows.count;
    scope_close(scope);
    return missed.count;
}

bool shifting_applies(const Matrix *matrix, const Cover *cover, int64_t work)
{
    for (int column = 1; column < matrix->columns.count; column++)
        if (matrix->costs[column] != matrix->costs[0])
            return false;
    size_t table = (size_t)cover->columns.count * (size_t)matrix->columns.count;
    return table <= (size_t)MIN(work, LARGEST_TABLE) && 2 * table * sizeof(int) < memory_available();
}

static Shifter resume(const Shifting *shifting, const Matrix *matrix, Random *random)
{
    int slots = shifting->columns.count;
    Shifter shifter = {.exchanges = exchanges_new(matrix, &shifting->columns),
                       .needs = shifting->needs,
                       .random = random,
                       .step = LONGEST_BAN,
                       .changed_at = NEW(int64_t, matrix->columns.count),
                       .listed_at = NEW(int64_t, slots),
                       .near = ints_with_room(slots),
                       .candidates = ints_with_room(matrix->columns.count)};
    for (int row = 0; row < matrix->rows.count; row++) {
        if (shifting->weights[row] > 0)
            exchanges_watch(&shifter.exchanges, row, need_of(&shifter, row), shifting->weights[row]);
        poll_at(row);
    }
    return shifter;
}

static void suspend(const Exchanges *exchanges, Shifting *shifting)
{
    /* Weights that near their limit shrink, and stay above 0. */
    int divisor = exchanges->total_weight > MOST_WEIGHT / 2 ? 4 : 1;
    for (int row = 0; row < exchanges->matrix->rows.count; row++)
        shifting->weights[row] = (exchanges->rows[row].weight + divisor - 1) / divisor;
    ASSIGN(shifting->columns, exchanges->chosen);
}

void cover_by_shifting(Shifting *shifting, const Matrix *matrix, Cover *cover, Random *random, int64_t work)
{
    if (!shifting->weights)
        shifting->weights = NEW(int, matrix->rows.count);
    if (shifting->columns.count == 0 || shifting->columns.count >= cover->columns.count)
        ASSIGN(shifting->columns, cover->columns);
    Scope scope = scope_open();
    Shifter shifter = resume(shifting, matrix, random);
    Exchanges *exchanges = &shifter.exchanges;
    int64_t next_look = 0, next_trial = 0;
    while (exchanges->work < work && exchanges->total_weight < MOST_WEIGHT && !cover_is_proven(cover)) {
        if (exchanges->work >= next_look) {
            next_look = exchanges->work + WORK_PER_LOOK;
            if (out_of_time())
                break;
        }
        if (exchanges->work > next_trial) {
            watch_missed_rows(&shifter);
            next_trial = exchanges->work + (int64_t)WORK_PER_TRIAL_ROW * matrix->rows.count;
        }
        if (exchanges->uncovered.count > 0) {
            take_step(&shifter);
        } else if (watch_missed_rows(&shifter) == 0) {
            cover_keep_if_cheaper(cover, matrix, &exchanges->chosen);
            if (exchanges->chosen.count == 1)
                break;
            exchanges_drop(exchanges, weakest_slot(&shifter, INT_MAX));
        }
    }
    INVARIANT(exchanges_are_exact(exchanges));
    suspend(exchanges, shifting);
    scope_close(scope);
}
