#include "cover/exact/elimination.h"

#include "base/heap.h"

/*
 * The graph is held as cliques: first the columns, then the bags, each of which replaces the cliques of its
 * row. That keeps it as small as the matrix, however many edges it has.
 */
typedef struct {
    const Matrix *matrix;
    const Lists *bags;
    Ints *cliques; /* per row; bags are numbered after the columns */
    bool *replaced;
    int *seen_at, visit;
    Ints neighbours;
    int64_t *work;
} Graph;

static void find_neighbours(Graph *graph, int row)
{
    Ints *cliques = &graph->cliques[row];
    int kept = 0, columns = graph->matrix->columns.count;
    graph->neighbours.count = 0;
    graph->seen_at[row] = ++graph->visit;
    for (int i = 0; i < cliques->count; i++) {
        int clique = cliques->items[i];
        if (graph->replaced[clique])
            continue;
        cliques->items[kept++] = clique;
        const Lists *lists = clique < columns ? &graph->matrix->columns : graph->bags;
        int list = clique < columns ? clique : clique - columns;
        FOR_ITEMS (other, lists, list) {
            graph->neighbours.items[graph->neighbours.count] = other;
            graph->neighbours.count += graph->seen_at[other] != graph->visit;
            graph->seen_at[other] = graph->visit;
        }
        *graph->work -= list_size(lists, list) + 4;
    }
    cliques->count = kept;
}

static void assign_slots(Elimination *elimination)
{
    for (int step = elimination->order.count - 1; step >= 0; step--) {
        bool taken[LARGEST_BAG] = {false};
        int slot = 0;
        FOR_ITEMS (row, &elimination->bags, step)
            taken[elimination->slots[row]] = true;
        while (taken[slot])
            slot++;
        elimination->slots[elimination->order.items[step]] = slot;
        poll_at(step);
    }
}

static void eliminate(Graph *graph, int row, Elimination *elimination)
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
    *elimination = (Elimination){ints_with_room(rows), lists_new(), NEW(int, rows)};
    Scope scope = scope_open();
    Graph graph = {matrix,
                   &elimination->bags,
                   NEW(Ints, rows),
                   NEW(bool, matrix->columns.count + rows),
                   NEW(int, rows),
                   0,
                   ints_with_room(rows + 1),
                   work};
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
