/* A clique grows from each cell in use, by the largest values first, and then takes in all cells that fit. */
#include "stops/walking/spacing/cliques.h"

enum { WORK_PER_TEST = 4 };

typedef struct {
    const KerbCell *cells;
    double chord; /* points with a shorter one are too near */
    Ints members;
    int64_t tests;
} Clique;

/* The distance between points of two chords is convex, and so greatest at their ends. */
static bool cells_conflict(const KerbCell *a, const KerbCell *b, double chord)
{
    double room = chord - a->bulge - b->bulge;
    if (room <= 0 || a == b)
        return false;
    for (int pair = 0; pair < 4; pair++)
        if (chord_squared(a->ends[pair / 2], b->ends[pair % 2]) >= room * room)
            return false;
    return true;
}

static bool join(Clique *clique, int cell)
{
    for (int i = 0; i < clique->members.count; i++) {
        clique->tests++;
        if (!cells_conflict(&clique->cells[cell], &clique->cells[clique->members.items[i]], clique->chord))
            return false;
    }
    PUSH(clique->members, cell);
    return true;
}

int64_t find_violated_cliques(const KerbCells *cells, const double *values, double excess, Lists *cliques)
{
    Scope scope = scope_open();
    Clique clique = {.cells = cells->list.items,
                     .chord =
                         space_safe_chord(cells->spaced->kerbs->path.space, cells->spaced->spacing.least)};
    bool *is_in_one = NEW(bool, cells->list.count);
    KeyedVector used = {0};
    for (int cell = 0; cell < cells->list.count; cell++)
        if (values[cell] > excess)
            PUSH(used, (Keyed){-values[cell], cell});
    sort_keyed(used.items, used.count);
    for (int seed = 0; seed < used.count && !out_of_time(); seed++) {
        if (is_in_one[used.items[seed].index])
            continue;
        double total = -used.items[seed].key;
        clique.members.count = 0;
        PUSH(clique.members, used.items[seed].index);
        for (int i = 0; i < used.count; i++)
            if (join(&clique, used.items[i].index))
                total -= used.items[i].key;
        if (total <= 1 + excess || clique.members.count == 1)
            continue;
        for (int cell = 0; cell < cells->list.count; cell++) {
            join(&clique, cell);
            poll_at(cell);
        }
        for (int i = 0; i < clique.members.count; i++)
            is_in_one[clique.members.items[i]] = true;
        lists_append(cliques, clique.members.items, clique.members.count);
    }
    scope_close(scope);
    return WORK_PER_TEST * clique.tests;
}
