/*
 * Among the solutions whose railways leave each square only at its portals, at most MOST_CROSSINGS of them
 * and MOST_CROSSINGS_PER_PORTAL at one, this finds the cheapest. A railway that has left its city and not yet
 * met its other half is a stub. For a square Q and an interface I (interface.h), let T(Q, I) be the least
 * cost of the airports inside, the finished railways, and the stubs as far as their portals:
 *
 *     T(leaf, I) = the city's airports
 *     T(Q, I)    = the least T(A, I') + T(B, I'') + the moves of their stubs to the portals of Q,
 *
 * over the halves A and B, and the interfaces that give I when their stubs on the dividing line are matched.
 * Stubs move straight, which shortcuts any other squares on the way, so no state has to describe railways
 * that only pass through. They move one at a time, so that equal states merge before they multiply.
 *
 * Invariant: every state is a solution inside its square with no cycle or overload, whose finished components
 * have their airports. The answer is the root's state without stubs.
 *
 * A state is dropped if its cost and the square's outside_floor pass the limit. That loses no solution within
 * the limit; a beam may. The result is an upper bound, and says nothing of solutions that avoid the portals.
 */
#include "airports/schemes/portal_program.h"

/* While stubs move up, this is added to the portal of one that has moved, to tell the two squares' apart. */
enum { MOVED = 32 };
_Static_assert((int)MOVED >= (int)MOST_PORTALS, "moved and unmoved portals must differ");

enum { STEPS_PER_CLOCK_LOOK = 16 };

typedef struct {
    const Cities *cities;
    const Dissection *dissection;
    PortalBudget *budget;
    PortalTable *tables; /* per square; freed when the square above is solved */
    VECTOR(PortalTrace) traces;
} PortalProgram;

/* Too many states and the deadline both use up the work. */
static bool is_spent(PortalBudget *budget, int step)
{
    bool looks_at_clock = (step + 1) % STEPS_PER_CLOCK_LOOK == 0;
    if (budget->most_states > MOST_PORTAL_STATES || (looks_at_clock && out_of_time()))
        budget->work = 0;
    return budget->work <= 0;
}

static void offer_leaf(PortalProgram *program, int city, int airports, int stubs, PortalTable *table)
{
    const Cities *cities = program->cities;
    PortalState state = {.cost = airports * cities->airport_costs[city], .trace = NONE};
    Interface *interface = &state.interface;
    interface->airports[0] = (uint8_t)airports;
    if (isfinite(cities->capacity))
        interface->loads[0] = cities->problem.loads[city];
    interface->stub_count = (uint8_t)stubs;
    for (int i = 0; i < stubs; i++)
        interface->stubs[i].city = (int16_t)city;
    if (stubs > 0)
        interface->piece_count = 1;
    else if (cities->problem.components)
        interface->finished = 1;
    portal_table_offer(table, &state, program->budget);
}

/* On a path a city's stubs and airports add up to two. In a tree it needs at least one of either. */
static PortalTable solve_leaf(PortalProgram *program, int city)
{
    const AirportProblem *problem = &program->cities->problem;
    PortalTable table = portal_table_new(program->budget->limit);
    int ends = airports_per_component(problem), most_airports = allows_airport(problem, city) ? ends : 0;
    for (int airports = 0; airports <= most_airports; airports++) {
        int fewest_stubs = ends - airports;
        int most_stubs = problem->shape == SHAPE_FOREST ? MOST_CROSSINGS : fewest_stubs;
        for (int stubs = fewest_stubs; stubs <= most_stubs; stubs++)
            offer_leaf(program, city, airports, stubs, &table);
    }
    return table;
}

/* The unmoved stub at the lowest portal, so that equal states move the same one. NONE if all have moved. */
static int next_to_move(const Interface *interface)
{
    int next = NONE, lowest = MOVED;
    for (int i = 0; i < interface->stub_count; i++)
        if (interface->stubs[i].portal < lowest) {
            next = i;
            lowest = interface->stubs[i].portal;
        }
    return next;
}

static void move_one_stub(PortalBudget *budget, const Square *from, const Square *to, PortalState state,
                          PortalTable *moved)
{
    Stub *stubs = state.interface.stubs;
    int next = next_to_move(&state.interface);
    if (next == NONE) {
        portal_table_offer(moved, &state, budget);
        return;
    }
    int crossings[MOST_PORTALS] = {0};
    for (int i = 0; i < state.interface.stub_count; i++)
        if (stubs[i].portal >= MOVED)
            crossings[stubs[i].portal - MOVED]++;
    Point start = from->portals[stubs[next].portal];
    double cost = state.cost;
    for (int portal = 0; portal < to->portal_count; portal++) {
        if (crossings[portal] >= MOST_CROSSINGS_PER_PORTAL)
            continue;
        stubs[next].portal = (uint8_t)(MOVED + portal);
        state.cost = cost + cost_between(start, to->portals[portal]);
        portal_table_offer(moved, &state, budget);
    }
}

/* Restates a half's table in the portals of the square above, and ranks it. */
static void move_stubs(PortalBudget *budget, const Square *from, const Square *to, double limit,
                       PortalTable *table)
{
    for (int stage = 0; stage < MOST_CROSSINGS; stage++) {
        PortalTable moved = portal_table_new(limit);
        for (int i = 0; i < table->states.count && !is_spent(budget, i); i++)
            move_one_stub(budget, from, to, table->states.items[i], &moved);
        portal_table_free(table);
        *table = moved;
    }
    for (int i = 0; i < table->states.count; i++) {
        Interface *interface = &table->states.items[i].interface;
        INVARIANT(next_to_move(interface) == NONE);
        for (int stub = 0; stub < interface->stub_count; stub++)
            interface->stubs[stub].portal -= MOVED;
    }
    portal_table_rank(table, budget->beam);
}

/* Two states can be joined only if their patterns are equal, and their outer stubs together few enough. */
typedef struct {
    int pattern; /* how many stubs are at each portal of the dividing line, as the digits of base 3 */
    int outer;   /* how many are at other portals */
} Crossings;

enum { CROSSING_PATTERNS = 27 };
_Static_assert(MOST_PORTALS_PER_SIDE == 3 && MOST_CROSSINGS_PER_PORTAL == 2,
               "the patterns are counted for these");

static Crossings crossings_of(const Square *square, const Interface *interface)
{
    static const int place_values[] = {1, 3, 9};
    Crossings crossings = {0};
    for (int i = 0; i < interface->stub_count; i++) {
        int inner = interface->stubs[i].portal - square->outer_count;
        if (inner < 0)
            crossings.outer++;
        else
            crossings.pattern += place_values[inner];
    }
    return crossings;
}

static int kind_of(int pattern, int outer)
{
    return CROSSING_PATTERNS * outer + pattern;
}

/* A state of each half, and a matching of their stubs on the dividing line as it is being made. */
typedef struct {
    PortalProgram *program;
    const Square *square;
    const PortalState *a, *b;
    int partners[MOST_CROSSINGS];  /* per stub of a */
    bool is_taken[MOST_CROSSINGS]; /* per stub of b */
    PortalTable *joined;
} StubMatch;

static void offer_match(const StubMatch *match)
{
    const PortalState *a = match->a, *b = match->b;
    PortalBudget *budget = match->program->budget;
    PortalState state = {
        .cost = a->cost + b->cost, .origin = {.halves = {a->trace, b->trace}}, .trace = NONE};
    budget->work -= WORK_PER_STATE;
    if (interface_join(match->program->cities, &a->interface, &b->interface, match->partners,
                       &state.interface, &state.origin.completed))
        portal_table_offer(match->joined, &state, budget);
}

/* Tries every way to match the stubs of a from `stub` on. */
static void match_stubs(StubMatch *match, int stub)
{
    const Interface *a = &match->a->interface, *b = &match->b->interface;
    if (stub == a->stub_count) {
        offer_match(match);
        return;
    }
    if (a->stubs[stub].portal < match->square->outer_count) {
        match->partners[stub] = NONE;
        match_stubs(match, stub + 1);
        return;
    }
    for (int other = 0; other < b->stub_count; other++) {
        if (match->is_taken[other] || b->stubs[other].portal != a->stubs[stub].portal)
            continue;
        match->partners[stub] = other;
        match->is_taken[other] = true;
        match_stubs(match, stub + 1);
        match->is_taken[other] = false;
    }
}

/* The second table is ranked, so each kind of its states can be left at the first that costs too much. */
static void join_halves(PortalProgram *program, const Square *square, PortalTable *joined)
{
    const PortalTable *first = &program->tables[square->halves[0]],
                      *second = &program->tables[square->halves[1]];
    int *kinds = NEW(int, second->states.count);
    for (int i = 0; i < second->states.count; i++) {
        INVARIANT(i == 0 || second->states.items[i - 1].cost <= second->states.items[i].cost);
        Crossings crossings = crossings_of(square, &second->states.items[i].interface);
        kinds[i] = kind_of(crossings.pattern, crossings.outer);
    }
    Lists by_kind = lists_by_group(kinds, second->states.count, CROSSING_PATTERNS * (MOST_CROSSINGS + 1));
    for (int i = 0; i < first->states.count && !is_spent(program->budget, i); i++) {
        StubMatch match = {
            .program = program, .square = square, .a = &first->states.items[i], .joined = joined};
        Crossings crossings = crossings_of(square, &match.a->interface);
        for (int outer = 0; crossings.outer + outer <= MOST_CROSSINGS; outer++)
            FOR_ITEMS (index, &by_kind, kind_of(crossings.pattern, outer)) {
                match.b = &second->states.items[index];
                if (match.a->cost + match.b->cost > joined->limit)
                    break;
                match_stubs(&match, 0);
            }
    }
    lists_free(&by_kind);
    memory_free(kinds);
}

static PortalTable solve_square(PortalProgram *program, const Square *square)
{
    PortalTable joined = portal_table_new(program->budget->limit - square->outside_floor);
    for (int half = 0; half < 2; half++) {
        int own = square->halves[half], other = square->halves[1 - half];
        double limit = joined.limit - portal_table_cheapest(&program->tables[other]);
        move_stubs(program->budget, &program->dissection->items[own], square, limit, &program->tables[own]);
    }
    join_halves(program, square, &joined);
    for (int half = 0; half < 2; half++)
        portal_table_free(&program->tables[square->halves[half]]);
    portal_table_rank(&joined, program->budget->beam);
    for (int i = 0; i < joined.states.count; i++) {
        PortalState *state = &joined.states.items[i];
        INVARIANT(interface_is_sound(program->cities, &state->interface, square->outer_count));
        state->trace = program->traces.count;
        PUSH(program->traces, state->origin);
    }
    return joined;
}

static void collect_railways(const PortalProgram *program, int index, Edges *railways)
{
    if (index == NONE)
        return;
    const PortalTrace *trace = &program->traces.items[index];
    for (int i = 0; i < trace->completed.count; i++)
        PUSH(*railways, (Edge){.ends = {trace->completed.ends[i][0], trace->completed.ends[i][1]}});
    collect_railways(program, trace->halves[0], railways);
    collect_railways(program, trace->halves[1], railways);
}

/* Returns its cost, or INFINITY if the root has no whole solution. */
static double collect_solution(const PortalProgram *program, Edges *railways)
{
    const PortalTable *root = &program->tables[program->dissection->count - 1];
    const AirportProblem *problem = &program->cities->problem;
    for (int i = 0; i < root->states.count; i++) {
        const PortalState *state = &root->states.items[i];
        if (state->interface.stub_count == 0 && state->interface.finished == problem->components) {
            collect_railways(program, state->trace, railways);
            INVARIANT(!problem->components || railways->count == problem->count - problem->components);
            return state->cost;
        }
    }
    return INFINITY;
}

double run_portal_program(const Cities *cities, const Dissection *dissection, PortalBudget *budget,
                          Edges *railways)
{
    railways->count = 0;
    RESERVE(*railways, 1);
    Scope scope = scope_open();
    PortalProgram program = {.cities = cities,
                             .dissection = dissection,
                             .budget = budget,
                             .tables = NEW(PortalTable, dissection->count)};
    RESERVE(program.traces, 1);
    for (int i = 0; i < dissection->count && !is_spent(budget, i); i++) {
        const Square *square = &dissection->items[i];
        if (square->city == NONE)
            program.tables[i] = solve_square(&program, square);
        else
            program.tables[i] = solve_leaf(&program, square->city);
    }
    double cost = NAN;
    if (budget->work > 0)
        cost = collect_solution(&program, railways);
    scope_close(scope);
    return cost;
}
