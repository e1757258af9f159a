#include "airports/schemes/interface.h"

#include "base/random.h"
#include "base/union_find.h"

enum { BOTH = 2 * MOST_CROSSINGS };

int64_t interface_key(const Interface *interface)
{
    uint64_t pieces[MOST_CROSSINGS] = {0}, key = (uint64_t)interface->finished;
    for (int i = 0; i < interface->stub_count; i++)
        pieces[interface->stubs[i].piece] += scramble(interface->stubs[i].portal + 1U);
    for (int piece = 0; piece < interface->piece_count; piece++) {
        uint64_t load;
        memcpy(&load, &interface->loads[piece], sizeof load);
        key += scramble(pieces[piece] + load + interface->airports[piece]);
    }
    return (int64_t)key;
}

bool interface_is_sound(const Cities *cities, const Interface *interface, int portal_count)
{
    for (int i = 0; i < interface->stub_count; i++)
        if (interface->stubs[i].portal >= portal_count || interface->stubs[i].piece >= interface->piece_count)
            return false;
    for (int piece = 0; piece < interface->piece_count; piece++)
        if (interface->loads[piece] > cities->capacity ||
            interface->airports[piece] > airports_per_component(&cities->problem))
            return false;
    return true;
}

/* The pieces of both sides in one numbering, with those of the second after MOST_CROSSINGS. */
typedef struct {
    int parents[BOTH], airports[BOTH];
    int numbers[BOTH]; /* in the joined interface; NONE for a piece that has no stub there */
    double loads[BOTH];
} JoinedPieces;

static bool join_pieces(const Cities *cities, JoinedPieces *pieces, int a, int b)
{
    a = find_root(pieces->parents, a);
    b = find_root(pieces->parents, b);
    if (!join_sets(pieces->parents, a, b))
        return false;
    int root = MIN(a, b);
    pieces->loads[root] = pieces->loads[a] + pieces->loads[b];
    pieces->airports[root] = pieces->airports[a] + pieces->airports[b];
    return pieces->loads[root] <= cities->capacity &&
           (cities->problem.shape == SHAPE_PATHS || pieces->airports[root] <= 1);
}

static void keep_stub(JoinedPieces *pieces, Stub stub, int offset, Interface *joined)
{
    int root = find_root(pieces->parents, stub.piece + offset);
    if (pieces->numbers[root] == NONE) {
        pieces->numbers[root] = joined->piece_count++;
        joined->loads[pieces->numbers[root]] = pieces->loads[root];
        joined->airports[pieces->numbers[root]] = (uint8_t)pieces->airports[root];
    }
    stub.piece = (uint8_t)pieces->numbers[root];
    joined->stubs[joined->stub_count++] = stub;
}

bool interface_join(const Cities *cities, const Interface *a, const Interface *b, const int *partners,
                    Interface *joined, Completed *completed)
{
    JoinedPieces pieces;
    bool is_matched[MOST_CROSSINGS] = {false};
    for (int i = 0; i < BOTH; i++) {
        const Interface *side = i < MOST_CROSSINGS ? a : b;
        pieces.parents[i] = i;
        pieces.numbers[i] = NONE;
        pieces.loads[i] = side->loads[i % MOST_CROSSINGS];
        pieces.airports[i] = side->airports[i % MOST_CROSSINGS];
    }
    *joined = (Interface){.finished = (int16_t)(a->finished + b->finished)};
    completed->count = 0;
    for (int i = 0; i < a->stub_count; i++) {
        if (partners[i] == NONE)
            continue;
        is_matched[partners[i]] = true;
        completed->ends[completed->count][0] = a->stubs[i].city;
        completed->ends[completed->count][1] = b->stubs[partners[i]].city;
        completed->count++;
        if (!join_pieces(cities, &pieces, a->stubs[i].piece, MOST_CROSSINGS + b->stubs[partners[i]].piece))
            return false;
    }
    for (int i = 0; i < a->stub_count; i++)
        if (partners[i] == NONE)
            keep_stub(&pieces, a->stubs[i], 0, joined);
    for (int i = 0; i < b->stub_count; i++)
        if (!is_matched[i])
            keep_stub(&pieces, b->stubs[i], MOST_CROSSINGS, joined);

    /* A piece that finishes has a part in `a`, and so its root there. */
    for (int piece = 0; piece < a->piece_count; piece++) {
        if (pieces.parents[piece] != piece || pieces.numbers[piece] != NONE)
            continue;
        if (pieces.airports[piece] == 0)
            return false;
        if (cities->problem.components)
            joined->finished++;
    }
    /* The unfinished pieces may yet all become one component. */
    int fewest = joined->finished + MIN(joined->piece_count, 1);
    return !cities->problem.components || fewest <= cities->problem.components;
}
