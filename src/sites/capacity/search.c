/* Ruin and recreate for an allocation: empties some neighbouring sites, and serves their demand anew. */
#include "search/annealing.h"
#include "sites/capacity/allocation.h"

/* A smaller change in the waiting demand, of which each point counts at least 1, is taken for none. */
static const double LEAST_WAITING_CHANGE = 1e-9;

typedef struct {
    int demand, choice;
} Change;

typedef struct {
    Allocation *allocation;
    Random *random;
    const double *weights;
    Lists reachers; /* per site, the demand that has it as an option */
    int *choices, *slots;
    Ints *members; /* per site */
    double *loads;
    int open_count;
    double cost;    /* without the penalty */
    double waiting; /* the unserved demand, by number and by weight, which comes first */
    double mean_weight;
    Ints unserved;
    int invited, barred; /* sites that this step may open, and may not */
    VECTOR(Change) journal;
    KeyedVector removed;
    int64_t work;
} AllocationSearch;

static int site_of(const AllocationSearch *search, int choice)
{
    return search->allocation->options.entries.items[choice];
}

static bool is_open(const AllocationSearch *search, int site)
{
    return search->members[site].count || search->allocation->problem->required[site];
}

static Ints *list_for(AllocationSearch *search, int choice)
{
    return choice == NONE ? &search->unserved : &search->members[site_of(search, choice)];
}

/* Adds a demand point to the sums of its choice, or with a sign of -1 takes it out. It must not be listed
 * there. */
static void count_choice(AllocationSearch *search, int demand, int sign)
{
    int choice = search->choices[demand];
    if (choice == NONE) {
        search->waiting += sign * (1 + search->weights[demand] / search->mean_weight);
        return;
    }
    int site = site_of(search, choice), opens = !is_open(search, site);
    search->loads[site] = search->members[site].count ? search->loads[site] + sign * search->weights[demand]
                          : sign > 0                  ? search->weights[demand]
                                                      : 0;
    search->open_count += sign * opens;
    search->cost += sign * (search->allocation->option_costs.items[choice] +
                            opens * search->allocation->site_costs[site]);
}

static void enter(AllocationSearch *search, int demand, int choice)
{
    Ints *list = list_for(search, search->choices[demand] = choice);
    count_choice(search, demand, 1);
    search->slots[demand] = list->count;
    PUSH(*list, demand);
}

static void choose(AllocationSearch *search, int demand, int choice)
{
    Ints *list = list_for(search, search->choices[demand]);
    search->slots[ints_remove_at(list, search->slots[demand])] = search->slots[demand];
    PUSH(search->journal, (Change){demand, search->choices[demand]});
    count_choice(search, demand, -1);
    enter(search, demand, choice);
    search->work += 30;
}

/* Stricter than an offer's check, which sums the load afresh. */
static bool has_room(const AllocationSearch *search, int site, double weight)
{
    return fits(search->loads[site] + weight, search->allocation->capacities[site] * (1 - LIMIT_TOLERANCE));
}

/* The cheapest option at an open or invited site with room, other than `avoided`. */
static int cheapest_option(AllocationSearch *search, int demand, int avoided)
{
    const int *starts = search->allocation->options.starts.items + demand;
    for (int option = starts[0]; option < starts[1]; option++, search->work += 3) {
        int site = site_of(search, option);
        if (site != avoided &&
            (is_open(search, site) ||
             (site == search->invited && search->open_count < search->allocation->most_sites)) &&
            has_room(search, site, search->weights[demand]))
            return option;
    }
    return NONE;
}

/* Makes room at one of its open sites by moving another point on. */
static bool push_in(AllocationSearch *search, int demand)
{
    enum { MOST_TRIED = 60 };
    const int *starts = search->allocation->options.starts.items + demand;
    for (int option = starts[0], tried = 0; option < starts[1] && tried < MOST_TRIED; option++) {
        int site = site_of(search, option), count = search->members[site].count,
            first = random_below(search->random, count);
        for (int i = 0; i < MIN(count, MOST_TRIED / 3); i++, tried++) {
            int other = search->members[site].items[(first + i) % count];
            int elsewhere = has_room(search, site, search->weights[demand] - search->weights[other])
                                ? cheapest_option(search, other, site)
                                : NONE;
            if (elsewhere != NONE) {
                choose(search, other, elsewhere);
                choose(search, demand, option);
                return true;
            }
        }
    }
    return false;
}

/* Of a few closed sites, the one that costs least for the waiting weight that it could take. */
static int option_to_open(AllocationSearch *search, int demand)
{
    enum { MOST_TRIED = 12 };
    const Allocation *allocation = search->allocation;
    int first = allocation->options.starts.items[demand], count = list_size(&allocation->options, demand);
    Keyed best = {INFINITY, NONE};
    for (int i = 0, tried = 0, offset = random_below(search->random, count); i < count && tried < MOST_TRIED;
         i++) {
        int option = first + (offset + i) % count, site = site_of(search, option);
        if (is_open(search, site) || site == search->barred)
            continue;
        double waiting = 0;
        for (int j = 0; j < MIN(list_size(&search->reachers, site), 500); j++, search->work++)
            waiting +=
                search->choices[list_items(&search->reachers, site)[j]] == NONE
                    ? search->weights[list_items(&search->reachers, site)[j]] + 1e-3 * search->mean_weight
                    : 0;
        double price = allocation->site_costs[site] /
                           MAX(MIN(waiting, allocation->capacities[site]), DBL_MIN / DBL_EPSILON) *
                           (1 + 0.2 * random_share(search->random)) +
                       allocation->option_costs.items[option];
        best = best.index == NONE || price < best.key ? (Keyed){price, option} : best;
        tried++;
    }
    return best.index;
}

static void recreate(AllocationSearch *search)
{
    KeyedVector *removed = &search->removed;
    bool by_weight = random_below(search->random, 2);
    for (Keyed *point = removed->items; point < removed->items + removed->count; point++)
        point->key = -(by_weight ? search->weights[point->index] + search->mean_weight : 1) *
                     (1 + (by_weight ? 0.1 : 1) * random_share(search->random));
    sort_keyed(removed->items, removed->count);
    for (const Keyed *point = removed->items; point < removed->items + removed->count; point++) {
        host_poll();
        if (search->choices[point->index] != NONE)
            continue;
        int option = cheapest_option(search, point->index, search->barred);
        if (option == NONE && push_in(search, point->index))
            continue;
        if (option == NONE && search->open_count < search->allocation->most_sites)
            option = option_to_open(search, point->index);
        if (option != NONE)
            choose(search, point->index, option);
    }
    removed->count = 0;
}

static void remove_members(AllocationSearch *search, int site, int count)
{
    Ints *members = &search->members[site];
    while (count-- > 0 && members->count) {
        int demand = members->items[random_below(search->random, members->count)];
        PUSH(search->removed, (Keyed){0, demand});
        choose(search, demand, NONE);
    }
}

static void ruin(AllocationSearch *search)
{
    const Lists *options = &search->allocation->options;
    Random *random = search->random;
    int seed = search->unserved.count && random_below(random, 2)
                   ? search->unserved.items[random_below(random, search->unserved.count)]
                   : random_below(random, options->count);
    int sites = 1 + random_below(random, 3), kind = random_below(random, 4), count = list_size(options, seed);
    search->invited =
        kind < 2 ? list_items(options, seed)[random_below(random, 1 + random_below(random, count))] : NONE;
    search->barred = NONE;
    if (search->choices[seed] == NONE)
        PUSH(search->removed, (Keyed){0, seed});
    FOR_ITEMS (site, options, seed) {
        if (search->members[site].count == 0)
            continue;
        bool empties = kind < 3 && search->barred == NONE && random_below(random, 4);
        search->barred = empties ? site : search->barred;
        remove_members(search, site, empties ? INT_MAX : 1 + random_below(random, 12));
        if (--sites == 0)
            break;
    }
    /* Now and then a site far away moves here. */
    int far = search->choices[random_below(random, options->count)];
    if (kind == 0 && far != NONE && search->open_count == search->allocation->most_sites)
        remove_members(search, site_of(search, far), INT_MAX);
    search->work += count + 100;
}

/* Each site of the start takes its nearest point, which holds it open. */
static void construct(AllocationSearch *search, const Ints *start)
{
    const Allocation *allocation = search->allocation;
    for (const int *site = start->items; site < start->items + start->count; site++) {
        Keyed best = {INFINITY, NONE};
        int best_demand = NONE;
        FOR_ITEMS (demand, &search->reachers, *site)
            for (int option = allocation->options.starts.items[demand];
                 search->choices[demand] == NONE && option < allocation->options.starts.items[demand + 1] &&
                 option - allocation->options.starts.items[demand] < best.key;
                 option++)
                if (site_of(search, option) == *site) {
                    best = (Keyed){option - allocation->options.starts.items[demand], option};
                    best_demand = demand;
                }
        if (best_demand != NONE)
            choose(search, best_demand, best.index);
        host_poll();
    }
    for (int demand = 0; demand < allocation->options.count; demand++)
        PUSH(search->removed, (Keyed){0, demand});
    recreate(search);
}

static void recount_cost(AllocationSearch *search)
{
    const Allocation *allocation = search->allocation;
    search->cost = 0;
    for (int site = 0; site < allocation->problem->travel->site_count; site++)
        if (is_open(search, site))
            search->cost += allocation->site_costs[site];
    for (int demand = 0; demand < allocation->options.count; demand++)
        if (search->choices[demand] != NONE)
            search->cost += allocation->option_costs.items[search->choices[demand]];
}

/* Starts from the best choices. */
static AllocationSearch search_new(Allocation *allocation, Random *random)
{
    const SiteProblem *problem = allocation->problem;
    int sites = problem->travel->site_count, count = allocation->options.count;
    AllocationSearch search = {.allocation = allocation,
                               .random = random,
                               .weights = problem->weights,
                               .reachers = lists_transpose(&allocation->options, sites),
                               .choices = NEW(int, count),
                               .slots = NEW(int, count),
                               .members = NEW(Ints, sites),
                               .loads = NEW(double, sites),
                               .unserved = ints_with_room(8),
                               .invited = NONE,
                               .barred = NONE};
    search.mean_weight = MAX(doubles_sum(problem->weights, count) / count, DBL_MIN / DBL_EPSILON);
    for (int site = 0; site < sites; site++)
        search.open_count += problem->required[site];
    for (int demand = 0; demand < count; demand++)
        enter(&search, demand, allocation->choices[demand]);
    recount_cost(&search);
    return search;
}

/* Ruins and recreates. False if that was undone, as it served less or cost more than the heat allows. */
static bool try_step(AllocationSearch *search, double heat)
{
    double cost = search->cost, waiting = search->waiting;
    search->journal.count = 0;
    ruin(search);
    recreate(search);
    double allowance = LEAST_GAIN * cost + annealing_allowance(heat, search->random);
    bool serves_less = search->waiting > waiting + LEAST_WAITING_CHANGE;
    bool serves_more = search->waiting < waiting - LEAST_WAITING_CHANGE;
    if (serves_less || (!serves_more && search->cost > cost + MAX(allowance, 0))) {
        for (int i = search->journal.count - 1; i >= 0; i--)
            choose(search, search->journal.items[i].demand, search->journal.items[i].choice);
        /* A huge cost that came and went would leave its rounding error behind. */
        search->cost = cost;
        return false;
    }
    if (search->cost < cost / 2)
        recount_cost(search);
    return true;
}

static void anneal(Allocation *allocation, Random *random, int64_t work, bool stops_when_served)
{
    Scope scope = scope_open();
    AllocationSearch search = search_new(allocation, random);
    int count = allocation->options.count;
    double first_heat = 0.1 * search.cost / count;
    while (search.work < work && !incumbent_is_proven(&allocation->best) && !out_of_time()) {
        if (!try_step(&search, first_heat * (1 - (double)search.work / (double)work)))
            continue;
        bool is_cheaper = search.cost < allocation->best.objective * (1 - RUNNING_SUM_ERROR);
        if (search.unserved.count < allocation->unserved || (search.unserved.count == 0 && is_cheaper)) {
            allocation_offer(allocation, search.choices);
            search.work += 3 * ((int64_t)count + allocation->problem->travel->site_count);
        }
        if (stops_when_served && allocation->unserved == 0)
            break;
    }
    scope_close(scope);
}

void construct_allocation(Allocation *allocation, const Ints *start, Random *random)
{
    Scope scope = scope_open();
    AllocationSearch search = search_new(allocation, random);
    construct(&search, start);
    allocation_offer(allocation, search.choices);
    scope_close(scope);
}

void repair_allocation(Allocation *allocation, Random *random, int64_t work)
{
    anneal(allocation, random, work, true);
}

void search_allocation(Allocation *allocation, Random *random, int64_t work)
{
    anneal(allocation, random, work, false);
}
