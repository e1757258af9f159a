/*
 * A row is uncovered while it has fewer chosen columns than it needs. Invariant: the score of a column is the
 * weight of those of its rows that have
 *
 *     coverage <  need, if it is not chosen: the rows that it would help;
 *     coverage <= need, if it is chosen: the rows that cannot spare it.
 *
 * These are the same rows before and after the column's own flip, so its score stays. The scores of others
 * change only in rows whose coverage moves to or from the need. With a need of one, the only chosen column of
 * such a row is known without a look at the row, which is why flips are written for that case separately.
 */
#include "cover/search/swaps.h"

enum {
    REMOVAL_SAMPLES = 64,   /* keeps the time of a step apart from the size of the cover */
    WORK_PER_LOOK = 100000, /* the clock costs more than a step */
    WORK_PER_CALL = 20      /* beyond the entries that it visits */
};
/* Free columns rank as if they cost this share of the mean, so that its inverse fits a float. */
static const double LEAST_RELATIVE_COST = 1e-20;
/* That share of this mean is still a normal number. */
static const double LEAST_MEAN_COST = DBL_MIN * 1e30;

static inline void list_as_uncovered(Swaps *swaps, int row)
{
    swaps->demands[row].slot = swaps->uncovered.count;
    swaps->uncovered.items[swaps->uncovered.count++] = row;
}

static inline void list_as_covered(Swaps *swaps, int row)
{
    int slot = swaps->demands[row].slot;
    int moved = ints_remove_at(&swaps->uncovered, slot);
    swaps->demands[moved].slot = slot;
}

static inline void note_weakened(Swaps *swaps, int column)
{
    if (swaps->weakened.count == 0 || LAST(swaps->weakened) != column)
        PUSH(swaps->weakened, column);
}

/* For a row without a chosen column, other than the one being flipped. */
static inline void rescore_all(Swaps *swaps, int row, double change)
{
    FOR_ITEMS (column, &swaps->matrix->rows, row) {
        swaps->sites[column].score += change;
        swaps->sites[column].may_enter = true;
    }
    swaps->work += list_size(&swaps->matrix->rows, row);
}

static void raise_single_coverage(Swaps *swaps, int column)
{
    FOR_ITEMS (row, &swaps->matrix->columns, column) {
        Demand *demand = &swaps->demands[row];
        if (demand->coverage == 0) {
            list_as_covered(swaps, row);
            rescore_all(swaps, row, -swaps->weights[row]);
        } else if (demand->coverage == 1) {
            swaps->sites[demand->coverers].score -= swaps->weights[row];
            note_weakened(swaps, demand->coverers);
        }
        demand->coverage++;
        demand->coverers ^= column;
    }
}

static void lower_single_coverage(Swaps *swaps, int column)
{
    FOR_ITEMS (row, &swaps->matrix->columns, column) {
        Demand *demand = &swaps->demands[row];
        demand->coverers ^= column;
        demand->coverage--;
        if (demand->coverage == 0) {
            list_as_uncovered(swaps, row);
            rescore_all(swaps, row, swaps->weights[row]);
        } else if (demand->coverage == 1) {
            swaps->sites[demand->coverers].score += swaps->weights[row];
        }
    }
}

static void rescore_unchosen(Swaps *swaps, int row, double change)
{
    FOR_ITEMS (column, &swaps->matrix->rows, row) {
        if (swaps->sites[column].slot == NONE) {
            swaps->sites[column].score += change;
            swaps->sites[column].may_enter = true;
        }
    }
    swaps->work += list_size(&swaps->matrix->rows, row);
}

static void rescore_chosen(Swaps *swaps, int row, double change)
{
    FOR_ITEMS (column, &swaps->matrix->rows, row) {
        if (swaps->sites[column].slot != NONE) {
            swaps->sites[column].score += change;
            if (change < 0)
                note_weakened(swaps, column);
        }
    }
    swaps->work += list_size(&swaps->matrix->rows, row);
}

static void raise_multiple_coverage(Swaps *swaps, int column)
{
    FOR_ITEMS (row, &swaps->matrix->columns, column) {
        swaps->demands[row].coverage++;
        int spare = swaps->demands[row].coverage - (int)swaps->needs[row];
        if (spare == 0) {
            list_as_covered(swaps, row);
            rescore_unchosen(swaps, row, -swaps->weights[row]);
        } else if (spare == 1) {
            rescore_chosen(swaps, row, -swaps->weights[row]);
        }
    }
}

static void lower_multiple_coverage(Swaps *swaps, int column)
{
    FOR_ITEMS (row, &swaps->matrix->columns, column) {
        swaps->demands[row].coverage--;
        int spare = swaps->demands[row].coverage - (int)swaps->needs[row];
        if (spare == -1) {
            list_as_uncovered(swaps, row);
            rescore_unchosen(swaps, row, swaps->weights[row]);
        } else if (spare == 0) {
            rescore_chosen(swaps, row, swaps->weights[row]);
        }
    }
}

/* `score` is the column's own from before the flip, which rescoring its rows has disturbed. */
static inline void finish_flip(Swaps *swaps, int column, double score, int slot)
{
    Site *site = &swaps->sites[column];
    site->score = score;
    site->changed_at = swaps->step;
    site->slot = slot;
    site->may_enter = false;
    swaps->work += 3 * list_size(&swaps->matrix->columns, column) + WORK_PER_CALL;
}

void swaps_add(Swaps *swaps, int column)
{
    INVARIANT(swaps->sites[column].slot == NONE);
    double score = swaps->sites[column].score;
    if (swaps->needs)
        raise_multiple_coverage(swaps, column);
    else
        raise_single_coverage(swaps, column);
    finish_flip(swaps, column, score, swaps->chosen.count);
    PUSH(swaps->chosen, column);
    swaps->cost += swaps->matrix->costs[column];
}

void swaps_remove(Swaps *swaps, int column)
{
    double score = swaps->sites[column].score;
    int slot = swaps->sites[column].slot;
    INVARIANT(slot != NONE);
    if (swaps->needs)
        lower_multiple_coverage(swaps, column);
    else
        lower_single_coverage(swaps, column);
    int moved = ints_remove_at(&swaps->chosen, slot);
    swaps->sites[moved].slot = slot;
    finish_flip(swaps, column, score, NONE);
    swaps->cost -= swaps->matrix->costs[column];
}

void swaps_drop_needless(Swaps *swaps)
{
    for (int i = swaps->chosen.count - 1; i >= 0; i--)
        if (swaps->sites[swaps->chosen.items[i]].score == 0)
            swaps_remove(swaps, swaps->chosen.items[i]);
}

typedef struct {
    int column;
    double merit;
    int64_t changed_at;
} Pick;

/* `sign` is 1 for a gain and -1 for a loss. Ties go to the column that has been left alone longest. */
static inline void consider(Pick *best, const Site *sites, int column, double sign)
{
    const Site *site = &sites[column];
    double merit = sign * site->score * site->inverse_cost;
    if (merit > best->merit || (merit == best->merit && site->changed_at < best->changed_at))
        *best = (Pick){.column = column, .merit = merit, .changed_at = site->changed_at};
}

int swaps_pick_removal(Swaps *swaps, int64_t protected_since)
{
    Pick best = {.column = swaps->chosen.items[0], .merit = -INFINITY};
    int count = swaps->chosen.count, samples = MIN(count, REMOVAL_SAMPLES);
    bool is_sampled = samples < count;
    int slot = is_sampled ? random_below(swaps->random, count) : 0;
    for (int i = 0; i < samples; i++) {
        int column = swaps->chosen.items[slot];
        if (swaps->sites[column].changed_at < protected_since)
            consider(&best, swaps->sites, column, -1);
        slot++;
        if (slot == count)
            slot = 0;
    }
    for (int i = 0; is_sampled && i < swaps->weakened.count; i++) {
        int column = swaps->weakened.items[i];
        if (swaps->sites[column].slot != NONE && swaps->sites[column].changed_at < protected_since)
            consider(&best, swaps->sites, column, -1);
    }
    swaps->work += 2 * samples;
    return best.column;
}

int swaps_pick_addition(Swaps *swaps, double most)
{
    int row = swaps->uncovered.items[random_below(swaps->random, swaps->uncovered.count)];
    Pick best = {.column = NONE, .merit = -INFINITY};
    int fallback = NONE;
    FOR_ITEMS (column, &swaps->matrix->rows, row) {
        if (swaps->matrix->costs[column] > most)
            continue;
        if (swaps->sites[column].may_enter)
            consider(&best, swaps->sites, column, 1);
        else if (swaps->sites[column].slot == NONE)
            fallback = column;
    }
    swaps->work += 2 * list_size(&swaps->matrix->rows, row) + WORK_PER_CALL;
    return best.column == NONE ? fallback : best.column;
}

/* Random times in the past break the first ties. */
static Site *unchosen_sites(const Matrix *matrix, Random *random)
{
    int count = matrix->columns.count;
    Site *sites = NEW(Site, count);
    double mean_cost = MAX(doubles_sum(matrix->costs, count) / MAX(count, 1), LEAST_MEAN_COST);
    for (int column = 0; column < count; column++) {
        double cost = MAX(matrix->costs[column], LEAST_RELATIVE_COST * mean_cost);
        sites[column] = (Site){.changed_at = -random_below(random, INT_MAX),
                               .inverse_cost = (float)(mean_cost / cost),
                               .slot = NONE,
                               .may_enter = true};
    }
    return sites;
}

Swaps swaps_new_with_needs(const Matrix *matrix, const double *needs, const double *weights,
                           const Ints *columns, Random *random)
{
    Swaps swaps = {.matrix = matrix,
                   .needs = needs,
                   .random = random,
                   .sites = unchosen_sites(matrix, random),
                   .demands = NEW(Demand, matrix->rows.count),
                   .weights = weights,
                   .chosen = ints_with_room(8),
                   .uncovered = ints_with_room(matrix->rows.count),
                   .weakened = ints_with_room(8)};
    for (int row = 0; row < matrix->rows.count; row++) {
        INVARIANT(!needs || needs[row] >= 1);
        host_poll();
        list_as_uncovered(&swaps, row);
        rescore_all(&swaps, row, weights[row]);
    }
    for (int i = 0; i < columns->count; i++) {
        host_poll();
        swaps_add(&swaps, columns->items[i]);
    }
    swaps.work = 0;
    return swaps;
}

Swaps swaps_new(const Matrix *matrix, const double *weights, const Ints *columns, Random *random)
{
    return swaps_new_with_needs(matrix, NULL, weights, columns, random);
}

bool swaps_next_step(Swaps *swaps, int64_t work)
{
    swaps->step++;
    swaps->weakened.count = 0;
    if (swaps->work >= swaps->next_look) {
        swaps->next_look = swaps->work + WORK_PER_LOOK;
        if (out_of_time())
            return false;
    }
    return swaps->work < work;
}

bool swaps_scores_are_exact(const Swaps *swaps)
{
    for (int column = 0; column < swaps->matrix->columns.count; column++) {
        bool is_chosen = swaps->sites[column].slot != NONE;
        double score = 0;
        FOR_ITEMS (row, &swaps->matrix->columns, column) {
            double need = swaps->needs ? swaps->needs[row] : 1;
            int coverage = swaps->demands[row].coverage;
            if (coverage < need || (is_chosen && coverage == need))
                score += swaps->weights[row];
        }
        if (score != swaps->sites[column].score)
            return false;
    }
    return true;
}
