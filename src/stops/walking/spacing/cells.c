/*
 * The kerbs are divided into cells. A cell serves every row that some point of it serves, and two cells
 * conflict only if every point of one is too near to every point of the other. So the cells of any plan's
 * stops are an allowed choice, which serves no less at no greater cost: the best choice is a bound, and if
 * there is none, there is no plan. An integer program finds it, with a row for each clique of conflicts.
 *
 * Invariant: a cell has one peak, so that a stop at its stand serves all that the cell does. If the stands of
 * the chosen cells keep apart, they are therefore an optimal plan. If not, those cells are split.
 */
#include "stops/walking/spacing/cells.h"

#include "cover/spans.h"
#include "mip/mip.h"

/* A limit is scaled to this, so that GLPK's tolerances are small shares of it. */
static const double SCALED_LIMIT = 1000;
/* A solve is taken to cost an iteration per row, and this many more. */
enum { LEAST_ITERATIONS = 100 };

/* On an ellipsoid a piece bends like a parabola, which strays furthest in its middle. Twice that is safe. */
static double bulge_of(const KerbCells *cells, const KerbCell *cell)
{
    const Kerbs *kerbs = cells->spaced->kerbs;
    double corner_gap = 0, bend = 0;
    for (int i = 0; i + 1 < cells->outline.count; i++) {
        const Corner *ends = cells->outline.items + i;
        corner_gap = MAX(corner_gap, segment_gap_squared(cell->ends[0], cell->ends[1], ends[0].xyz));
        if (kerbs->path.space->is_ellipsoid) {
            Place middle = stand_place(kerbs, (Stand){cell->stand.kerb, (ends[0].at + ends[1].at) / 2});
            bend = MAX(bend, segment_gap_squared(ends[0].xyz, ends[1].xyz, middle.xyz));
        }
    }
    return sqrt(corner_gap) + 2 * sqrt(bend);
}

/* A cell for each peak of the extent. Positions are doubles, so one ends at the double before the next. */
static void add_cells(KerbCells *cells, int kerb, Extent extent)
{
    peaks_find(&cells->peaks, cells->spaced->frontages[kerb], extent, cells->weights);
    const Peak *peaks = cells->peaks.list.items;
    for (int i = 0; i < cells->peaks.list.count; i++) {
        bool is_last = i + 1 == cells->peaks.list.count;
        KerbCell cell = {
            .extent = {peaks[i].foot, is_last ? extent.to : nextafter(peaks[i + 1].foot, -INFINITY)},
            .top = peaks[i].top,
            .stand = {kerb, extent_middle(peaks[i].top)}};
        kerb_outline(cells->spaced->kerbs, kerb, cell.extent, &cells->outline);
        cell.ends[0] = cells->outline.items[0].xyz;
        cell.ends[1] = LAST(cells->outline).xyz;
        cell.bulge = bulge_of(cells, &cell);
        PUSH(cells->list, cell);
        poll_at(cells->list.count);
    }
}

KerbCells cells_new(const Spaced *spaced, const double *weights)
{
    KerbCells cells = {.spaced = spaced, .weights = weights, .peaks = peaks_new()};
    RESERVE(cells.list, 1);
    RESERVE(cells.outline, 1);
    for (int kerb = 0; kerb < spaced->kerbs->list.count; kerb++) {
        add_cells(&cells, kerb, spaced->kerbs->list.items[kerb].extent);
        poll_at(kerb);
    }
    return cells;
}

typedef struct {
    const KerbCells *cells;
    double chord; /* points with a shorter one are too near */
    KeyedVector support;
    Ints clique;
    bool *is_in_clique; /* per cell: in one of the present call */
} Conflicts;

/* The distance between points of two chords is convex, and so greatest at their ends. */
static bool cells_conflict(const Conflicts *conflicts, int one, int other)
{
    const KerbCell *a = &conflicts->cells->list.items[one], *b = &conflicts->cells->list.items[other];
    double room = conflicts->chord - a->bulge - b->bulge;
    if (room <= 0 || one == other)
        return false;
    for (int pair = 0; pair < 4; pair++)
        if (chord_squared(a->ends[pair / 2], b->ends[pair % 2]) >= room * room)
            return false;
    return true;
}

static bool join_clique(Conflicts *conflicts, int cell)
{
    for (int i = 0; i < conflicts->clique.count; i++)
        if (!cells_conflict(conflicts, cell, conflicts->clique.items[i]))
            return false;
    PUSH(conflicts->clique, cell);
    return true;
}

/* Grows a clique from each cell in use, by the largest values first. */
static void separate_cliques(void *context, Model *model, const double *values)
{
    Conflicts *conflicts = context;
    int count = conflicts->cells->list.count;
    conflicts->support.count = 0;
    for (int cell = 0; cell < count; cell++) {
        conflicts->is_in_clique[cell] = false;
        if (values[cell] > CUT_VIOLATION)
            PUSH(conflicts->support, (Keyed){-values[cell], cell});
    }
    const Keyed *support = conflicts->support.items;
    sort_keyed(conflicts->support.items, conflicts->support.count);
    for (int seed = 0; seed < conflicts->support.count && !out_of_time(); seed++) {
        if (conflicts->is_in_clique[support[seed].index])
            continue;
        double total = -support[seed].key;
        conflicts->clique.count = 0;
        PUSH(conflicts->clique, support[seed].index);
        for (int i = 0; i < conflicts->support.count; i++)
            if (join_clique(conflicts, support[i].index))
                total -= support[i].key;
        if (total <= 1 + CUT_VIOLATION || conflicts->clique.count == 1)
            continue;
        for (int cell = 0; cell < count; cell++)
            join_clique(conflicts, cell);
        for (int i = 0; i < conflicts->clique.count; i++) {
            conflicts->is_in_clique[conflicts->clique.items[i]] = true;
            model_add_term(model, conflicts->clique.items[i], 1);
        }
        model_close_row(model, -INFINITY, 1);
    }
}

static void add_limits(Model *model, const KerbCells *cells)
{
    const Quota *quota = &cells->spaced->quota;
    if (quota_limits_count(quota)) {
        for (int cell = 0; cell < cells->list.count; cell++)
            model_add_term(model, cell, 1);
        model_close_row(model, -INFINITY, quota->most_columns);
    }
    if (isfinite(quota->budget)) {
        double most = quota_most_cost(quota), scale = isnormal(SCALED_LIMIT / most) ? SCALED_LIMIT / most : 1;
        for (int cell = 0; cell < cells->list.count; cell++) {
            double cost = stand_cost(cells->spaced, cells->list.items[cell].stand);
            if (cost > most)
                model->columns.items[cell].range.high = 0;
            else
                model_add_term(model, cell, cost * scale);
        }
        model_close_row(model, -INFINITY, most * scale);
    }
}

/* A variable per cell; then, unless all rows are needed, one per group of rows with the same cells. */
static Model model_of(const KerbCells *cells, bool takes_any)
{
    const Spaced *spaced = cells->spaced;
    bool is_by_cost = quota_goal(&spaced->quota) == GOAL_LEAST_COST;
    Model model = model_new();
    ColumnWriter writer = column_writer_new(spaced->row_count);
    for (int cell = 0; cell < cells->list.count; cell++) {
        Stand stand = cells->list.items[cell].stand;
        double cost = takes_any ? 1 : stand_cost(spaced, stand);
        model_add_binary(&model, is_by_cost ? cost : 0);
        column_write(&writer, spaced->frontages[stand.kerb], stand.at);
    }
    const double *weights = spans_merge_rows(&writer.spans, cells->weights);
    Matrix matrix = spans_matrix(&writer.spans, NULL);
    for (int row = 0; row < matrix.rows.count; row++) {
        FOR_ITEMS (cell, &matrix.rows, row)
            model_add_term(&model, cell, 1);
        if (!spaced->needs_all)
            model_add_term(&model, model_add_column(&model, is_by_cost ? 0 : -weights[row], 0, 1, false), -1);
        model_close_row(&model, spaced->needs_all ? 1 : 0, INFINITY);
    }
    if (is_by_cost && !spaced->needs_all) {
        for (int row = 0; row < matrix.rows.count; row++)
            model_add_term(&model, cells->list.count + row,
                           MIN(weights[row] / spaced->quota.needed, 1) * SCALED_LIMIT);
        model_close_row(&model, SCALED_LIMIT * (1 - RUNNING_SUM_ERROR), INFINITY);
    }
    add_limits(&model, cells);
    return model;
}

CellChoice cells_choose(const KerbCells *cells, bool takes_any, int64_t work)
{
    const Spaced *spaced = cells->spaced;
    CellChoice choice = {.cells = ints_with_room(1)};
    Scope scope = scope_open();
    Model model = model_of(cells, takes_any);
    Conflicts conflicts = {.cells = cells,
                           .chord = space_safe_chord(spaced->kerbs->path.space, spaced->spacing.least),
                           .clique = ints_with_room(1),
                           .is_in_clique = NEW(bool, cells->list.count)};
    RESERVE(conflicts.support, 1);
    double known_cost = spaced->best.sense * spaced->best.objective;
    MipResult result =
        mip_solve(&model, (MipOptions){.step = takes_any ? 1 : spaced->best.step,
                                       .gap = takes_any ? 1 : 0,
                                       .work_limit = work,
                                       .separate = separate_cliques,
                                       .context = &conflicts,
                                       .known_cost = spaced_has_plan(spaced) ? &known_cost : NULL});
    choice.is_found = result.values != NULL;
    choice.bound = spaced->best.sense * fmin(result.bound, result.objective);
    choice.work =
        ((int64_t)model.rows.entries.count + model.columns.count) * (model.rows.count + LEAST_ITERATIONS);
    for (int cell = 0; cell < cells->list.count && result.values; cell++)
        if (result.values[cell] > 0.5)
            PUSH(choice.cells, cell);
    scope_close(scope);
    return choice;
}

/* Cuts the top from its slopes, and the cell in the middle. Its parts go to the end of the list. */
static void split_cell(KerbCells *cells, KerbCell cell)
{
    double starts[] = {cell.extent.from, cell.top.from, nextafter(cell.top.to, INFINITY),
                       MAX(extent_middle(cell.extent), nextafter(cell.extent.from, INFINITY)),
                       nextafter(cell.extent.to, INFINITY)};
    int count = sort_distinct(starts, LENGTH_OF(starts));
    for (int i = 0; i + 1 < count; i++)
        add_cells(cells, cell.stand.kerb, (Extent){starts[i], nextafter(starts[i + 1], -INFINITY)});
}

bool cells_refine(KerbCells *cells, const Ints *chosen)
{
    const Spaced *spaced = cells->spaced;
    const Space *space = spaced->kerbs->path.space;
    Scope scope = scope_open();
    Place *places = NEW(Place, chosen->count);
    for (int i = 0; i < chosen->count; i++)
        places[i] = stand_place(spaced->kerbs, cells->list.items[chosen->items[i]].stand);
    PointIndex index = index_build(space, places, chosen->count);
    Ints near = {0};
    bool has_split = false;
    /* The chosen ascend, so filling a slot from the end moves none that is still to come. */
    for (int i = chosen->count - 1; i >= 0; i--) {
        KerbCell cell = cells->list.items[chosen->items[i]];
        index_within(&index, &places[i], spaced->spacing.least, &near);
        if (near.count == 1 || cell.extent.from == cell.extent.to)
            continue;
        KerbCell last = POP(cells->list);
        cells->list.items[chosen->items[i]] = last;
        split_cell(cells, cell);
        has_split = true;
    }
    scope_close(scope);
    return has_split;
}
