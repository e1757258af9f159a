/*
 * The kerbs are divided into cells. A cell serves every row that some point of it serves, and two cells
 * conflict only if every point of one is too near to every point of the other. So the cells of any plan's
 * stops are an allowed choice, which serves no less at no greater cost: a bound on the choices of cells holds
 * for all positions, and if there is no choice, there is no plan.
 *
 * Invariant: a cell has one peak, so that a stop at its stand serves all that the cell does. If the stands of
 * the best choice keep apart, they are therefore an optimal plan. If not, those cells are split.
 */
#include "stops/walking/spacing/cells.h"

/* A spacing that is far less than a cell costs little, and is not worth more of them. */
enum { MOST_PARTS = 16 };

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

Spans cells_spans(const KerbCells *cells)
{
    ColumnWriter writer = column_writer_new(cells->spaced->row_count);
    for (int cell = 0; cell < cells->list.count; cell++) {
        Stand stand = cells->list.items[cell].stand;
        column_write(&writer, cells->spaced->frontages[stand.kerb], stand.at);
    }
    return writer.spans;
}

void cells_divide(KerbCells *cells, double size)
{
    int count = cells->list.count;
    KerbCell *wholes = COPY(cells->list.items, count);
    cells->list.count = 0;
    for (int i = 0; i < count; i++) {
        Extent whole = wholes[i].extent;
        double length = sqrt(chord_squared(wholes[i].ends[0], wholes[i].ends[1])) + 2 * wholes[i].bulge;
        int parts = (int)clamp(ceil(length / size), 1, MOST_PARTS);
        double from = whole.from;
        for (int part = 1; part <= parts && from <= whole.to; part++) {
            double to = part == parts
                            ? whole.to
                            : clamp(whole.from + (whole.to - whole.from) * part / parts, from, whole.to);
            add_cells(cells, wholes[i].stand.kerb, (Extent){from, to});
            from = nextafter(to, INFINITY);
        }
    }
    memory_free(wholes);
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
