#include "graph/twins.h"

#include "base/random.h"

typedef struct {
    const Point *vertices;
    const int *part_starts; /* among all lines' vertices, and one past the last */
    int vertex_count, part_count;
} Drawing;

static Drawing drawing_of(const Lines *lines, int row)
{
    const int *starts = lines->first_vertex.items + lines->first_part.items[row];
    int parts = lines->first_part.items[row + 1] - lines->first_part.items[row];
    return (Drawing){.vertices = lines->vertices.items + starts[0],
                     .part_starts = starts,
                     .vertex_count = starts[parts] - starts[0],
                     .part_count = parts};
}

static int64_t key_of(const NetworkInput *input, int row, bool is_reversed)
{
    Drawing drawing = drawing_of(input->lines, row);
    uint64_t key = 0;
    if (input->sources) {
        const int64_t ends[2] = {input->sources[row], input->targets[row]};
        key = scramble(scramble((uint64_t)ends[is_reversed]) + (uint64_t)ends[!is_reversed]);
    }
    for (int i = 0; i < drawing.vertex_count; i++) {
        Point vertex = drawing.vertices[is_reversed ? drawing.vertex_count - 1 - i : i];
        key = scramble(key + (uint64_t)point_key(vertex));
    }
    return (int64_t)key;
}

static bool are_twins(const NetworkInput *input, int row, int other)
{
    if (input->sources &&
        (input->sources[row] != input->targets[other] || input->targets[row] != input->sources[other]))
        return false;
    Drawing a = drawing_of(input->lines, row), b = drawing_of(input->lines, other);
    if (a.vertex_count != b.vertex_count || a.part_count != b.part_count)
        return false;
    for (int part = 0; part < a.part_count; part++)
        if (a.part_starts[part] - a.part_starts[0] !=
            b.part_starts[b.part_count] - b.part_starts[b.part_count - part])
            return false;
    for (int i = 0; i < a.vertex_count; i++) {
        Point here = a.vertices[i], there = b.vertices[a.vertex_count - 1 - i];
        if (here.x != there.x || here.y != there.y)
            return false;
    }
    return true;
}

int *find_twins(const NetworkInput *input)
{
    int *street_of = ints_identity(input->count);
    Scope scope = scope_open();
    IdMap keys = id_map_new(input->lines ? input->count : 0);
    Ints row_with_key = ints_with_room(input->count);
    for (int row = 0; row < input->count; row++) {
        poll_at(row);
        if (input->is_left_out[row])
            street_of[row] = NONE;
        if (input->is_left_out[row] || !input->lines || measured_length(input->measured, row) == 0)
            continue;
        int found = id_map_find(&keys, key_of(input, row, true));
        if (found != NONE && are_twins(input, row, row_with_key.items[found]))
            street_of[row] = row_with_key.items[found];
        else if (id_map_insert(&keys, key_of(input, row, false)))
            PUSH(row_with_key, row);
    }
    scope_close(scope);
    return street_of;
}
