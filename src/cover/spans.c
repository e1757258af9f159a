/*
 * Rows are merged in two steps: first neighbours that no edge parts, then rows with equal signatures. A
 * row's signature is the exclusive or of 128 random bits for each of its columns, so two different rows have
 * the same with a chance of 2^-128. The first row of each kind stays. That only deletes rows, so spans remain
 * spans.
 */
#include "cover/spans.h"

#include "base/id_map.h"
#include "base/random.h"

Spans spans_select(const Spans *spans, const Ints *columns)
{
    Spans selected = {.row_count = spans->row_count, .edges = lists_new()};
    for (int i = 0; i < columns->count; i++) {
        int column = columns->items[i];
        lists_append(&selected.edges, list_items(&spans->edges, column), list_size(&spans->edges, column));
        poll_at(i);
    }
    return selected;
}

int64_t spans_entries(const Spans *spans)
{
    const Ints *edges = &spans->edges.entries;
    int64_t entries = 0;
    for (int i = 0; i < edges->count; i += 2)
        entries += edges->items[i + 1] - edges->items[i];
    return entries;
}

Matrix spans_matrix(const Spans *spans, double *costs)
{
    Lists columns = lists_new();
    RESERVE(columns.entries, spans_entries(spans));
    for (int column = 0; column < spans->edges.count; column++) {
        host_poll();
        for (int i = 0; i < span_count(spans, column); i++) {
            Span span = span_at(spans, column, i);
            for (int row = span.from; row < span.to; row++)
                lists_add(&columns, row);
        }
        lists_close(&columns);
    }
    return (Matrix){
        .rows = lists_transpose_repeats(&columns, spans->row_count), .columns = columns, .costs = costs};
}

int *spans_coverage(const Spans *spans, const Ints *columns)
{
    int *coverage = NEW(int, spans->row_count + 1);
    int count = columns ? columns->count : spans->edges.count;
    for (int i = 0; i < count; i++) {
        int column = columns ? columns->items[i] : i;
        for (int j = 0; j < span_count(spans, column); j++) {
            Span span = span_at(spans, column, j);
            coverage[span.from]++;
            coverage[span.to]--;
        }
        poll_at(i);
    }
    for (int row = 1; row < spans->row_count; row++)
        coverage[row] += coverage[row - 1];
    return coverage;
}

double *sums_before(const double *values, int count)
{
    double *before = NEW(double, count + 1);
    for (int i = 0; i < count; i++)
        before[i + 1] = before[i] + values[i];
    return before;
}

/* `kept_before` counts, per row and one more, the rows before it that stay. */
static void delete_rows(Spans *spans, const int *kept_before)
{
    int *edges = spans->edges.entries.items, *starts = spans->edges.starts.items;
    int read = 0, written = 0;
    for (int column = 0; column < spans->edges.count; column++) {
        for (; read < starts[column + 1]; read++) {
            int edge = kept_before[edges[read]];
            /* Equal edges enclose an empty span or an empty gap. */
            if (written > starts[column] && edges[written - 1] == edge)
                written--;
            else
                edges[written++] = edge;
        }
        starts[column + 1] = written;
        poll_at(column);
    }
    spans->edges.entries.count = written;
    spans->row_count = kept_before[spans->row_count];
}

static double *merge_neighbours(Spans *spans, const double *weights, int *row_map)
{
    bool *is_edge = NEW(bool, spans->row_count + 1);
    for (int i = 0; i < spans->edges.entries.count; i++)
        is_edge[spans->edges.entries.items[i]] = true;
    int *kept_before = NEW(int, spans->row_count + 1);
    Doubles merged = {0};
    for (int row = 0; row < spans->row_count; row++) {
        if (row == 0 || is_edge[row])
            PUSH(merged, 0);
        LAST(merged) += weights[row];
        kept_before[row + 1] = merged.count;
        if (row_map)
            row_map[row] = merged.count - 1;
        poll_at(row);
    }
    delete_rows(spans, kept_before);
    return merged.items;
}

typedef struct {
    uint64_t key, check;
} Signature;

static void toggle(Signature *signature, Signature by)
{
    signature->key ^= by.key;
    signature->check ^= by.check;
}

/* Per row, how its signature differs from that of the row before. */
static Signature *signature_changes(const Spans *spans)
{
    Signature *changes = NEW(Signature, spans->row_count + 1);
    Random random = {0};
    for (int column = 0; column < spans->edges.count; column++) {
        Signature own = {.key = random_bits(&random)};
        own.check = random_bits(&random);
        FOR_ITEMS (edge, &spans->edges, column)
            toggle(&changes[edge], own);
        poll_at(column);
    }
    return changes;
}

typedef struct {
    uint64_t check;
    int row;
} FirstOfKind;

static double *merge_equals(Spans *spans, const double *weights, int *row_map)
{
    const Signature *changes = signature_changes(spans);
    int *kept_before = NEW(int, spans->row_count + 1), kept = 0;
    double *merged = NEW(double, spans->row_count);
    FirstOfKind *firsts = NEW(FirstOfKind, spans->row_count);
    IdMap keys = id_map_new(spans->row_count);
    Signature signature = {0};
    for (int row = 0; row < spans->row_count; row++) {
        toggle(&signature, changes[row]);
        if (weights[row] > 0 && (signature.key != 0 || signature.check != 0)) {
            int known = keys.ids.count, kind = id_map_add(&keys, (int64_t)signature.key);
            if (kind == known)
                firsts[kind] = (FirstOfKind){.check = signature.check, .row = kept++};
            int target = firsts[kind].check == signature.check ? firsts[kind].row : kept++;
            merged[target] += weights[row];
            if (row_map)
                row_map[row] = target;
        }
        kept_before[row + 1] = kept;
        poll_at(row);
    }
    delete_rows(spans, kept_before);
    return merged;
}

double *spans_merge_and_map_rows(Spans *spans, const double *weights, int *row_map)
{
    Scope scope = scope_open();
    int old_count = spans->row_count;
    const double *joined = merge_neighbours(spans, weights, row_map);
    int *joined_map = row_map ? ints_filled(spans->row_count, NONE) : NULL;
    double *merged = merge_equals(spans, joined, joined_map);
    for (int row = 0; row_map && row < old_count; row++)
        row_map[row] = joined_map[row_map[row]];
    scope_keep(scope, merged);
    scope_close(scope);
    return merged;
}

double *spans_merge_rows(Spans *spans, const double *weights)
{
    return spans_merge_and_map_rows(spans, weights, NULL);
}
