#include "cover/search/swaps.h"

enum { REMOVAL_SAMPLES = 64, WORK_PER_LOOK = 100000 };
/* Free columns rank as if they cost this share of the mean, so that its inverse fits a float. */
static const double LEAST_RELATIVE_COST = 1e-20;

static void uncover(Swaps *swaps, int row)
{
    double weight = swaps->weights[row];
    swaps->demands[row].slot = swaps->uncovered.count;
    swaps->uncovered.items[swaps->uncovered.count++] = row;
    FOR_ITEMS (column, &swaps->matrix->rows, row) {
        swaps->sites[column].score += weight;
        swaps->sites[column].may_enter = true;
    }
    swaps->work += list_size(&swaps->matrix->rows, row);
}

static void cover_row(Swaps *swaps, int row)
{
    double weight = swaps->weights[row];
    int slot = swaps->demands[row].slot;
    swaps->demands[ints_remove_at(&swaps->uncovered, slot)].slot = slot;
    FOR_ITEMS (column, &swaps->matrix->rows, row) {
        swaps->sites[column].score -= weight;
        swaps->sites[column].may_enter = true;
    }
    swaps->work += list_size(&swaps->matrix->rows, row);
}

void swaps_add(Swaps *swaps, int column)
{
    Site *site = &swaps->sites[column];
    double score = site->score;
    FOR_ITEMS (row, &swaps->matrix->columns, column) {
        Demand *demand = &swaps->demands[row];
        if (demand->coverage == 0) {
            cover_row(swaps, row);
        } else if (demand->coverage == 1) {
            swaps->sites[demand->coverers].score -= swaps->weights[row];
            if (swaps->weakened.count == 0 || LAST(swaps->weakened) != demand->coverers)
                PUSH(swaps->weakened, demand->coverers);
        }
        demand->coverage++;
        demand->coverers ^= column;
    }
    *site = (Site){score, swaps->step, site->inverse_cost, swaps->chosen.count};
    PUSH(swaps->chosen, column);
    swaps->cost += swaps->matrix->costs[column];
    swaps->work += 3 * list_size(&swaps->matrix->columns, column) + 20;
}

void swaps_remove(Swaps *swaps, int column)
{
    Site *site = &swaps->sites[column];
    double score = site->score;
    FOR_ITEMS (row, &swaps->matrix->columns, column) {
        Demand *demand = &swaps->demands[row];
        demand->coverers ^= column;
        if (--demand->coverage == 0)
            uncover(swaps, row);
        else if (demand->coverage == 1)
            swaps->sites[demand->coverers].score += swaps->weights[row];
    }
    swaps->sites[ints_remove_at(&swaps->chosen, site->slot)].slot = site->slot;
    *site = (Site){score, swaps->step, site->inverse_cost, NONE, false};
    swaps->cost -= swaps->matrix->costs[column];
    swaps->work += 3 * list_size(&swaps->matrix->columns, column) + 20;
}

typedef struct {
    int column;
    double merit;
    int64_t changed_at;
} Pick;

/* Ties go to the column that has been left alone longest. */
static inline void consider(Pick *best, const Site *sites, int column, double sign)
{
    const Site *site = &sites[column];
    double merit = sign * site->score * site->inverse_cost;
    if (merit > best->merit || (merit == best->merit && site->changed_at < best->changed_at))
        *best = (Pick){column, merit, site->changed_at};
}

int swaps_pick_removal(Swaps *swaps, int64_t protected_step)
{
    Pick best = {swaps->chosen.items[0], -INFINITY};
    int count = swaps->chosen.count, samples = MIN(count, REMOVAL_SAMPLES);
    int at = samples < count ? random_below(swaps->random, count) : 0;
    for (int i = 0; i < samples; i++, at = at + 1 < count ? at + 1 : 0)
        if (swaps->sites[swaps->chosen.items[at]].changed_at != protected_step)
            consider(&best, swaps->sites, swaps->chosen.items[at], -1);
    for (int i = 0; samples < count && i < swaps->weakened.count; i++) {
        const Site *site = &swaps->sites[swaps->weakened.items[i]];
        if (site->slot != NONE && site->changed_at != protected_step)
            consider(&best, swaps->sites, swaps->weakened.items[i], -1);
    }
    swaps->work += 2 * samples;
    return best.column;
}

int swaps_pick_addition(Swaps *swaps, double most)
{
    int row = swaps->uncovered.items[random_below(swaps->random, swaps->uncovered.count)];
    Pick best = {NONE, -INFINITY};
    int fallback = NONE;
    FOR_ITEMS (column, &swaps->matrix->rows, row) {
        if (swaps->matrix->costs[column] > most)
            continue;
        if (swaps->sites[column].may_enter)
            consider(&best, swaps->sites, column, 1);
        else
            fallback = column;
    }
    swaps->work += 2 * list_size(&swaps->matrix->rows, row) + 20;
    return best.column == NONE ? fallback : best.column;
}

Swaps swaps_new(const Matrix *matrix, const double *weights, const Ints *columns, Random *random)
{
    int row_count = matrix->rows.count, column_count = matrix->columns.count;
    Swaps swaps = {matrix,
                   random,
                   NEW(Site, column_count),
                   NEW(Demand, row_count),
                   weights,
                   ints_with_room(8),
                   ints_with_room(row_count),
                   ints_with_room(8)};
    double typical = MAX(doubles_sum(matrix->costs, column_count) / MAX(column_count, 1), DBL_MIN * 1e30);
    for (int column = 0; column < column_count; column++)
        swaps.sites[column] =
            (Site){0, -random_below(random, INT_MAX),
                   (float)(typical / MAX(matrix->costs[column], LEAST_RELATIVE_COST * typical)), NONE, true};
    for (int row = 0; row < row_count; row++) {
        host_poll();
        uncover(&swaps, row);
    }
    for (int i = 0; i < columns->count; i++) {
        host_poll();
        swaps_add(&swaps, columns->items[i]);
    }
    swaps.work = 0;
    return swaps;
}

bool swaps_next_step(Swaps *swaps, int64_t work)
{
    swaps->step++;
    swaps->weakened.count = 0;
    if (swaps->work >= swaps->next_look) {
        swaps->next_look = swaps->work + WORK_PER_LOOK;
        return !out_of_time() && swaps->work < work;
    }
    return swaps->work < work;
}
