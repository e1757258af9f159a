/*
 * Eliminating a row makes its remaining neighbours, its bag, neighbours of each other. So the bag separates
 * the rows eliminated into this one from all others, and the bags form a tree. Taking the least degree first
 * tends to keep them small.
 *
 * The graph is held as cliques: first the columns, then the bags, each of which replaces the cliques of its
 * row. That keeps it as small as the matrix, however many edges it has.
 *
 * Invariant: two remaining rows are neighbours exactly if a clique that is not replaced holds both, and no
 * such clique holds an eliminated row.
 */
#include "cover/exact/elimination.h"

#include "base/heap.h"

/* The work of starting on a clique, against that of one of its rows. */
enum { WORK_PER_CLIQUE = 4 };

typedef struct {
    const Matrix *matrix;
    const Lists *bags;
    Ints *cliques;  /* per row; bags are numbered after the columns */
    bool *replaced; /* per clique */
    int *seen_at;   /* per row: the last visit that met it */
    int visit;
    Ints neighbours;
    int64_t *work; /* what is left */
} CliqueGraph;

/* Also drops the replaced cliques from the row. */
static void find_neighbours(CliqueGraph *graph, int row)
{
    Ints *cliques = &graph->cliques[row];
    int kept = 0, columns = graph->matrix->columns.count;
    graph->neighbours.count = 0;
    graph->visit++;
    graph->seen_at[row] = graph->visit;
    for (int i = 0; i < cliques->count; i++) {
        int clique = cliques->items[i];
        if (graph->replaced[clique])
            continue;
        cliques->items[kept++] = clique;
        const Lists *lists = &graph->matrix->columns;
        int list = clique;
        if (clique >= columns) {
            lists = graph->bags;
            list = clique - columns;
        }
        FOR_ITEMS (other, lists, list) {
            graph->neighbours.items[graph->neighbours.count] = other; /* in any case, which spares a branch */
            if (graph->seen_at[other] != graph->visit)
                graph->neighbours.count++;
            graph->seen_at[other] = graph->visit;
        }
        *graph->work -= list_size(lists, list) + WORK_PER_CLIQUE;
    }
    cliques->count = kept;
}

/* Backwards, so that the rows of a bag have their slots. They are neighbours, so those differ. */
static void assign_slots(Elimination *elimination)
{
    for (int step = elimination->order.count - 1; step >= 0; step--) {
        bool taken[LARGEST_BAG] = {false};
        int slot = 0;
        FOR_ITEMS (row, &elimination->bags, step) {
            INVARIANT(!taken[elimination->slots[row]]);
            taken[elimination->slots[row]] = true;
        }
        while (taken[slot])
            slot++;
        elimination->slots[elimination->order.items[step]] = slot;
        poll_at(step);
    }
}

static void eliminate(CliqueGraph *graph, int row, Elimination *elimination)
{
    int bag = graph->matrix->columns.count + elimination->order.count;
    PUSH(elimination->order, row);
    lists_append(&elimination->bags, graph->neighbours.items, graph->neighbours.count);
    elimination->width = MAX(elimination->width, graph->neighbours.count);
    for (int i = 0; i < graph->cliques[row].count; i++)
        graph->replaced[graph->cliques[row].items[i]] = true;
    for (int i = 0; i < graph->neighbours.count; i++)
        PUSH(graph->cliques[graph->neighbours.items[i]], bag);
}

bool eliminate_rows(const Matrix *matrix, int64_t *work, Elimination *elimination)
{
    int rows = matrix->rows.count;
    *elimination = (Elimination){.order = ints_with_room(rows), .bags = lists_new(), .slots = NEW(int, rows)};
    Scope scope = scope_open();
    CliqueGraph graph = {.matrix = matrix,
                         .bags = &elimination->bags,
                         .cliques = NEW(Ints, rows),
                         .replaced = NEW(bool, matrix->columns.count + rows),
                         .seen_at = NEW(int, rows),
                         .neighbours = ints_with_room(rows + 1),
                         .work = work};
    Heap heap = heap_new();
    for (int row = 0; row < rows; row++) {
        APPEND(graph.cliques[row], list_items(&matrix->rows, row), list_size(&matrix->rows, row));
        heap_push(&heap, 0, row);
        poll_at(row);
    }
    /* A degree is only brought up to date when its row comes first. Few ever fall, so little is lost. */
    while (heap.count && *work > 0 && !out_of_time()) {
        Keyed least = heap_pop(&heap);
        find_neighbours(&graph, least.index);
        if (graph.neighbours.count > least.key)
            heap_push(&heap, graph.neighbours.count, least.index);
        else if (graph.neighbours.count < LARGEST_BAG)
            eliminate(&graph, least.index, elimination);
        else
            break;
    }
    scope_close(scope);
    if (elimination->order.count < rows)
        return false;
    assign_slots(elimination);
    return true;
}
