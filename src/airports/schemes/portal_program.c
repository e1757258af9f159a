#include "airports/schemes/portal_program.h"

#include "airports/schemes/interface.h"

/*
 * A half's stubs first move, one at a time, to the portals of the square above. There they go straight, which
 * shortcuts any other squares on the way, so no state has to describe railways that only pass through. Then
 * the two halves are joined wherever their stubs on the dividing line match.
 */
enum { MOVED = 32, WORK_PER_STATE = 60 };

typedef struct {
    int halves[2]; /* traces, or NONE */
    Completed completed;
} Trace;

typedef struct {
    Interface interface;
    double cost;
    Trace trace; /* once a square is done, only halves[0] is set */
} Entry;

typedef struct {
    IdMap keys;
    VECTOR(Entry) entries;
    double limit;
} Table;

typedef struct {
    const Cities *cities;
    PortalBudget *budget;
    VECTOR(Trace) traces;
} Program;

static Table table_new(double limit)
{
    Table table = {id_map_new(0), .limit = limit};
    RESERVE(table.entries, 1);
    return table;
}

static void table_free(Table *table)
{
    id_map_free(&table->keys);
    memory_free(table->entries.items);
}

static void offer(Program *program, Table *table, const Entry *entry)
{
    program->budget->work -= WORK_PER_STATE;
    if (entry->cost > table->limit)
        return;
    int number = id_map_add(&table->keys, interface_key(&entry->interface));
    if (number == table->entries.count)
        PUSH(table->entries, *entry);
    else if (entry->cost < table->entries.items[number].cost)
        table->entries.items[number] = *entry;
    program->budget->most_states = MAX(program->budget->most_states, table->entries.count);
}

static bool is_spent(Program *program, int step)
{
    if (program->budget->most_states > MOST_PORTAL_STATES || (step % 16 == 15 && out_of_time()))
        program->budget->work = 0;
    return program->budget->work <= 0;
}

/* Sorts by cost. A beam keeps as many states for each number of stubs, as those with more always cost more.
 */
static void rank_entries(const Program *program, Table *table)
{
    int count = table->entries.count, kept[MOST_CROSSINGS + 1] = {0};
    Keyed *order = NEW(Keyed, count);
    Entry *unsorted = COPY(table->entries.items, count);
    for (int i = 0; i < count; i++)
        order[i] = (Keyed){unsorted[i].cost, i};
    sort_keyed(order, count);
    table->entries.count = 0;
    for (int i = 0; i < count; i++)
        if (!program->budget->beam ||
            kept[unsorted[order[i].index].interface.stub_count]++ < program->budget->beam)
            PUSH(table->entries, unsorted[order[i].index]);
    memory_free(order);
    memory_free(unsorted);
}

static Table solve_leaf(Program *program, int city)
{
    const Cities *cities = program->cities;
    bool is_forest = cities->problem.shape == SHAPE_FOREST;
    Table table = table_new(program->budget->limit);
    for (int airports = 0; airports <= (isinf(cities->problem.airport_costs[city]) ? 0
                                        : is_forest                                ? 1
                                                                                   : 2);
         airports++)
        for (int stubs = is_forest ? !airports : 2 - airports;
             stubs <= (is_forest ? MOST_CROSSINGS : 2 - airports); stubs++) {
            Entry entry = {{.stub_count = (uint8_t)stubs,
                            .piece_count = stubs > 0,
                            .finished = (int16_t)(!stubs && cities->problem.components)},
                           airports * cities->airport_costs[city],
                           {{NONE, NONE}}};
            entry.interface.airports[0] = (uint8_t)airports;
            entry.interface.loads[0] = isinf(cities->capacity) ? 0 : cities->problem.loads[city];
            for (int i = 0; i < stubs; i++)
                entry.interface.stubs[i].city = (int16_t)city;
            offer(program, &table, &entry);
        }
    return table;
}

static void move_one_stub(Program *program, const Square *from, const Square *to, Entry entry, Table *moved)
{
    Stub *stubs = entry.interface.stubs, *stub = stubs;
    int crossings[MOST_PORTALS] = {0};
    for (int i = 0; i < entry.interface.stub_count; i++) {
        stub = stubs[i].portal < stub->portal ? &stubs[i] : stub;
        if (stubs[i].portal >= MOVED)
            crossings[stubs[i].portal - MOVED]++;
    }
    if (entry.interface.stub_count == 0 || stub->portal >= MOVED) {
        offer(program, moved, &entry);
        return;
    }
    Point start = from->portals[stub->portal];
    double cost = entry.cost;
    for (int portal = 0; portal < to->portal_count; portal++) {
        double dx = to->portals[portal].x - start.x, dy = to->portals[portal].y - start.y;
        stub->portal = (uint8_t)(MOVED + portal);
        entry.cost = cost + sqrt(dx * dx + dy * dy);
        if (crossings[portal] < MOST_CROSSINGS_PER_PORTAL)
            offer(program, moved, &entry);
    }
}

static void move_stubs(Program *program, const Square *from, const Square *to, double limit, Table *table)
{
    for (int stage = 0; stage < MOST_CROSSINGS; stage++) {
        Table moved = table_new(limit);
        for (int i = 0; i < table->entries.count && !is_spent(program, i); i++)
            move_one_stub(program, from, to, table->entries.items[i], &moved);
        table_free(table);
        *table = moved;
    }
    for (Entry *entry = table->entries.items; entry < table->entries.items + table->entries.count; entry++)
        for (int i = 0; i < entry->interface.stub_count; i++)
            entry->interface.stubs[i].portal %= MOVED;
    rank_entries(program, table);
}

/* How many stubs are at each portal of the dividing line, in base 3, and how many at outer ones. */
enum { CROSSING_PATTERNS = 27 };
_Static_assert(MOST_PORTALS_PER_SIDE == 3 && MOST_CROSSINGS_PER_PORTAL == 2,
               "the patterns are counted for these");

static int crossing_pattern(const Square *square, const Interface *interface, int *outer)
{
    static const int digits[] = {1, 3, 9};
    int pattern = *outer = 0;
    for (int i = 0; i < interface->stub_count; i++) {
        int inner = interface->stubs[i].portal - square->outer_count;
        pattern += inner < 0 ? 0 : digits[inner];
        *outer += inner < 0;
    }
    return pattern;
}

typedef struct {
    Program *program;
    const Square *square;
    const Entry *a, *b;
    int partners[MOST_CROSSINGS];
    Table *joined;
} Match;

static void match_stubs(Match *match, int stub, int used)
{
    const Interface *a = &match->a->interface, *b = &match->b->interface;
    if (stub == a->stub_count) {
        Entry entry = {.cost = match->a->cost + match->b->cost,
                       .trace = {{match->a->trace.halves[0], match->b->trace.halves[0]}}};
        match->program->budget->work -= WORK_PER_STATE;
        if (interface_join(match->program->cities, a, b, match->partners, &entry.interface,
                           &entry.trace.completed))
            offer(match->program, match->joined, &entry);
    } else if (a->stubs[stub].portal < match->square->outer_count) {
        match->partners[stub] = NONE;
        match_stubs(match, stub + 1, used);
    } else {
        for (int other = 0; other < b->stub_count; other++)
            if (!(used >> other & 1) && b->stubs[other].portal == a->stubs[stub].portal) {
                match->partners[stub] = other;
                match_stubs(match, stub + 1, used | 1 << other);
            }
    }
}

static void join_halves(Program *program, const Square *square, const Table *first, const Table *second,
                        Table *joined)
{
    int *kinds = NEW(int, second->entries.count), outer;
    for (int i = 0; i < second->entries.count; i++) {
        int pattern = crossing_pattern(square, &second->entries.items[i].interface, &outer);
        kinds[i] = CROSSING_PATTERNS * outer + pattern;
    }
    Lists by_kind = lists_by_group(kinds, second->entries.count, CROSSING_PATTERNS * (MOST_CROSSINGS + 1));
    for (int i = 0; i < first->entries.count && !is_spent(program, i); i++) {
        Match match = {program, square, &first->entries.items[i], .joined = joined};
        int pattern = crossing_pattern(square, &match.a->interface, &outer);
        for (int others = 0; outer + others <= MOST_CROSSINGS; others++)
            FOR_ITEMS (index, &by_kind, CROSSING_PATTERNS * others + pattern) {
                match.b = &second->entries.items[index];
                if (match.a->cost + match.b->cost > joined->limit)
                    break;
                match_stubs(&match, 0, 0);
            }
    }
    lists_free(&by_kind);
    memory_free(kinds);
}

static double cheapest_in(const Table *table)
{
    double cheapest = INFINITY;
    for (int i = 0; i < table->entries.count; i++)
        cheapest = MIN(cheapest, table->entries.items[i].cost);
    return cheapest;
}

static Table solve_square(Program *program, const Dissection *dissection, const Square *square, Table *tables)
{
    Table joined = table_new(program->budget->limit - square->outside_floor);
    for (int half = 0; half < 2; half++)
        move_stubs(program, &dissection->items[square->halves[half]], square,
                   joined.limit - cheapest_in(&tables[square->halves[!half]]), &tables[square->halves[half]]);
    join_halves(program, square, &tables[square->halves[0]], &tables[square->halves[1]], &joined);
    for (int half = 0; half < 2; half++)
        table_free(&tables[square->halves[half]]);
    rank_entries(program, &joined);
    for (Entry *entry = joined.entries.items; entry < joined.entries.items + joined.entries.count; entry++) {
        PUSH(program->traces, entry->trace);
        entry->trace.halves[0] = program->traces.count - 1;
    }
    return joined;
}

static void collect_railways(const Program *program, int index, Edges *railways)
{
    if (index == NONE)
        return;
    const Trace *trace = &program->traces.items[index];
    for (int i = 0; i < trace->completed.count; i++)
        PUSH(*railways, (Edge){{trace->completed.ends[i][0], trace->completed.ends[i][1]}});
    collect_railways(program, trace->halves[0], railways);
    collect_railways(program, trace->halves[1], railways);
}

double run_portal_program(const Cities *cities, const Dissection *dissection, PortalBudget *budget,
                          Edges *railways)
{
    railways->count = 0;
    RESERVE(*railways, 1);
    Scope scope = scope_open();
    Program program = {cities, budget};
    RESERVE(program.traces, 1);
    Table *tables = NEW(Table, dissection->count), *root = &tables[dissection->count - 1];
    for (int i = 0; i < dissection->count && !is_spent(&program, i); i++) {
        const Square *square = &dissection->items[i];
        tables[i] = square->city == NONE ? solve_square(&program, dissection, square, tables)
                                         : solve_leaf(&program, square->city);
    }
    double cost = budget->work > 0 ? INFINITY : NAN;
    for (int i = 0; isinf(cost) && i < root->entries.count; i++) {
        const Entry *entry = &root->entries.items[i];
        if (entry->interface.stub_count == 0 && entry->interface.finished == cities->problem.components) {
            cost = entry->cost;
            collect_railways(&program, entry->trace.halves[0], railways);
        }
    }
    scope_close(scope);
    return cost;
}
