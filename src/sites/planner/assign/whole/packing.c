#include "sites/planner/assign/whole/packing.h"

/* Some 100 MB, with the model's own lists. */
static const double AFFORDABLE_PAIRS = 3e6;
/* In base prices. From lower still, a price would take too long to rise again. */
static const double LOWEST_PRICE = 1e-3;

static const Keyed END_OF_CHOICES = {.key = INFINITY, .index = NONE};

int packing_affordable_depth(const FacilityModel *model, int open_count, int wanted)
{
    double pairs_per_depth = (double)model->demand_count * model->site_count / MAX(open_count, 1);
    return (int)clamp(AFFORDABLE_PAIRS / MAX(pairs_per_depth, 1.0), 2, wanted);
}

static void add_choice(PackedPoint *point, Keyed choice)
{
    Keyed *at = point->choices;
    while (at->key <= choice.key)
        at++;
    for (; choice.index != NONE; at++)
        SWAP(Keyed, *at, choice);
    *at = END_OF_CHOICES;
}

static void remove_choice(PackedPoint *point, int site)
{
    Keyed *at = point->choices;
    while (at->index != site)
        at++;
    for (; at->index != NONE; at++)
        at[0] = at[1];
}

/* Adds the site's fine and fault to the totals, or takes them out. */
static void count_fine(Packing *packing, const PackedSite *site, int sign)
{
    double excess = site_excess(site, site->load);
    if (excess > 0 && site->slot != NONE) {
        packing->fines += sign * site->price * excess;
        packing->faults += sign;
        if (packing->faults == 0)
            packing->fines = 0;
    }
}

static bool is_stranded(const Packing *packing, int point)
{
    return packing->points[point].site == packing->nowhere && isinf(packing->model->penalties[point]);
}

static void join(Packing *packing, int point, Keyed choice)
{
    PackedPoint *packed = &packing->points[point];
    PackedSite *site = &packing->sites[choice.index];
    packed->site = choice.index;
    packed->cost = choice.key;
    packed->slot = site->members.count;
    PUSH(site->members, point);
    count_fine(packing, site, -1);
    site->load += packing_size(packing, point, choice.index);
    count_fine(packing, site, 1);
    packing->cost += choice.key;
    packing->stranded += is_stranded(packing, point);
}

static void leave(Packing *packing, int point)
{
    const PackedPoint *packed = &packing->points[point];
    PackedSite *site = &packing->sites[packed->site];
    packing->points[ints_remove_at(&site->members, packed->slot)].slot = packed->slot;
    count_fine(packing, site, -1);
    site->load = site->members.count ? site->load - packing_size(packing, point, packed->site) : 0;
    count_fine(packing, site, 1);
    packing->cost -= packed->cost;
    packing->stranded -= is_stranded(packing, point);
}

void packing_wake(Packing *packing, int site)
{
    if (!packing->sites[site].is_awake)
        PUSH(packing->awake, site);
    packing->sites[site].is_awake = true;
}

void packing_move(Packing *packing, int point, Keyed choice)
{
    const PackedPoint *packed = &packing->points[point];
    PUSH(packing->changes, (PackingChange){.point = point, .site = packed->site, .cost = packed->cost});
    packing->sites[packed->site].has_new_room = true;
    packing_wake(packing, packed->site);
    packing_wake(packing, choice.index);
    leave(packing, point);
    join(packing, point, choice);
    packing->work += 40;
}

Keyed packing_best_other(const Packing *packing, int point)
{
    const PackedPoint *packed = &packing->points[point];
    Keyed best = {.key = 0, .index = packing->nowhere};
    double least = INFINITY;
    for (const Keyed *choice = packed->choices; choice->key < least; choice++) {
        if (choice->index == packed->site)
            continue;
        double size = packing_size(packing, point, choice->index);
        double cost = choice->key + site_fine_change(&packing->sites[choice->index], size);
        if (cost < least) {
            least = cost;
            best = *choice;
        }
    }
    return best;
}

static void toggle(Packing *packing, int index)
{
    PackedSite *site = &packing->sites[index];
    count_fine(packing, site, -1);
    if (site->slot == NONE) {
        site->slot = packing->open.count;
        PUSH(packing->open, index);
        packing->cost += packing->model->opening_costs[index];
        for (int i = 0; i < site->lister_count; i++)
            add_choice(&packing->points[site->listers[i].index], (Keyed){site->listers[i].key, index});
    } else {
        packing->sites[ints_remove_at(&packing->open, site->slot)].slot = site->slot;
        site->slot = NONE;
        packing->cost -= packing->model->opening_costs[index];
        for (int i = 0; i < site->lister_count; i++)
            remove_choice(&packing->points[site->listers[i].index], index);
    }
    count_fine(packing, site, 1);
    packing->work += 20 * (int64_t)site->lister_count;
}

void packing_open(Packing *packing, int site)
{
    INVARIANT(packing->sites[site].slot == NONE);
    PUSH(packing->changes, (PackingChange){.point = NONE, .site = site});
    toggle(packing, site);
    packing->sites[site].has_new_room = true;
    packing_wake(packing, site);
}

void packing_close(Packing *packing, int site)
{
    const Ints *members = &packing->sites[site].members;
    INVARIANT(packing->sites[site].slot != NONE);
    while (members->count > 0)
        packing_move(packing, LAST(*members), packing_best_other(packing, LAST(*members)));
    PUSH(packing->changes, (PackingChange){.point = NONE, .site = site});
    toggle(packing, site);
}

void packing_set_price(Packing *packing, int site, double price)
{
    PackedSite *packed = &packing->sites[site];
    double before = packed->price;
    packed->price = MAX(price, LOWEST_PRICE * packing->base_price);
    if (packed->slot != NONE)
        packing->fines += (packed->price - before) * site_excess(packed, packed->load);
}

void packing_undo(Packing *packing, PackingMark mark)
{
    while (packing->changes.count > mark.changes) {
        PackingChange change = POP(packing->changes);
        if (change.point == NONE) {
            toggle(packing, change.site);
        } else {
            leave(packing, change.point);
            join(packing, change.point, (Keyed){change.cost, change.site});
            packing->work += 30;
        }
    }
    /* One enormous cost on the way would leave its rounding in the sums. */
    packing->cost = mark.cost;
    packing->fines = mark.fines;
    while (packing->awake.count > 0) {
        PackedSite *site = &packing->sites[POP(packing->awake)];
        site->is_awake = site->has_new_room = false;
    }
}

void packing_recount(Packing *packing)
{
    packing->cost = packing->fines = 0;
    packing->faults = 0;
    for (int i = 0; i <= packing->open.count; i++) {
        int index = packing_site_at(packing, i);
        PackedSite *site = &packing->sites[index];
        site->load = 0;
        for (int slot = 0; slot < site->members.count; slot++) {
            int point = site->members.items[slot];
            INVARIANT(packing->points[point].site == index && packing->points[point].slot == slot);
            site->load += packing_size(packing, point, index);
            packing->cost += packing->points[point].cost;
        }
        if (index != packing->nowhere)
            packing->cost += packing->model->opening_costs[index];
        count_fine(packing, site, 1);
    }
    packing->work += 3 * (int64_t)packing->model->demand_count;
}

void packing_read(const Packing *packing, Servings *servings, Ints *open)
{
    int count = packing->model->demand_count;
    servings->count = 0;
    RESERVE(*servings, count);
    for (int point = 0; point < count; point++) {
        const PackedPoint *packed = &packing->points[point];
        servings->items[point] =
            (Serving){.demand = point, .site = packed->site, .share = 1, .cost = packed->cost};
    }
    bool *is_open = flags_of(&packing->open, packing->nowhere);
    for (int i = packing->changes.count - 1; i >= 0; i--) {
        PackingChange change = packing->changes.items[i];
        if (change.point == NONE) {
            is_open[change.site] = !is_open[change.site];
        } else {
            servings->items[change.point].site = change.site;
            servings->items[change.point].cost = change.cost;
        }
    }
    for (int point = 0; point < count; point++)
        if (servings->items[point].site != packing->nowhere)
            servings->items[servings->count++] = servings->items[point];
    if (open) {
        open->count = 0;
        for (int site = 0; site < packing->nowhere; site++)
            if (is_open[site])
                PUSH(*open, site);
    }
    memory_free(is_open);
}

/* Per point, where most of it is; NONE for a point that must be served and is not. */
static Keyed *starting_choices(const FacilityModel *model, const Servings *servings)
{
    Keyed *starts = NEW(Keyed, model->demand_count);
    double *largest = doubles_filled(model->demand_count, 1);
    for (int i = 0; i < servings->count; i++)
        largest[servings->items[i].demand] -= servings->items[i].share;
    for (int point = 0; point < model->demand_count; point++) {
        starts[point] = (Keyed){model->penalties[point], model->site_count};
        if (isinf(model->penalties[point])) {
            starts[point].index = NONE;
            largest[point] = 0;
        }
    }
    for (int i = 0; i < servings->count; i++) {
        Serving serving = servings->items[i];
        if (serving.share > largest[serving.demand]) {
            largest[serving.demand] = serving.share;
            starts[serving.demand] = (Keyed){serving.cost, serving.site};
        }
    }
    memory_free(largest);
    return starts;
}

/* How many of the point's options hold `depth` open sites, and also the site `needed` unless that is NONE. */
static int list_length(FacilityModel *model, int point, const bool *is_open, int depth, int needed)
{
    for (int wanted = depth;;) {
        const Options *options = facility_options(model, point, wanted, -INFINITY);
        int seen = 0;
        bool has_needed = needed == NONE;
        for (int i = 0; i < options->count; i++) {
            seen += is_open[options->sites[i]];
            has_needed |= options->sites[i] == needed;
            if (seen >= depth && has_needed)
                return i + 1;
        }
        if (options->beyond == INFINITY)
            return options->count;
        wanted =
            options->count + 1 + (int)MIN((int64_t)options->count * depth / (seen + 1) / 2, options->count);
    }
}

static void list_pairs(Packing *packing, FacilityModel *model, PackingStart start, const Keyed *starts)
{
    bool *is_open = flags_of(start.open, model->site_count);
    int *lengths = NEW(int, model->demand_count), *rooms = NEW(int, model->demand_count);
    /* A move opens its sites before it closes others. Nowhere and the end take a place too. */
    int64_t most_choices = (int64_t)MAX(model->rules.most_sites, start.open->count) + 4;
    int64_t pairs = 0, choices = 0;
    for (int point = 0; point < model->demand_count; point++) {
        int needed = starts[point].index == packing->nowhere ? NONE : starts[point].index;
        lengths[point] = list_length(model, point, is_open, start.depth, needed);
        const Options *options = &model->options[point];
        packing->is_complete &= lengths[point] == options->count && options->beyond == INFINITY;
        int usable = 0;
        for (int i = 0; i < lengths[point]; i++) {
            usable += start.is_usable[options->sites[i]];
            packing->sites[options->sites[i]].lister_count += start.is_usable[options->sites[i]];
        }
        rooms[point] = (int)MIN(usable + 2, most_choices);
        pairs += usable;
        choices += rooms[point];
        packing->work += 8 * (int64_t)lengths[point];
        host_poll();
    }
    Keyed *next = NEW(Keyed, pairs + choices);
    for (int site = 0; site < model->site_count; site++) {
        packing->sites[site].listers = next;
        next += packing->sites[site].lister_count;
        packing->sites[site].lister_count = 0;
    }
    for (int point = 0; point < model->demand_count; point++) {
        const Options *options = &model->options[point];
        for (int i = 0; i < lengths[point]; i++) {
            PackedSite *site = &packing->sites[options->sites[i]];
            if (start.is_usable[options->sites[i]])
                site->listers[site->lister_count++] = (Keyed){options->costs[i], point};
        }
        packing->points[point] = (PackedPoint){.load = model->loads[point], .choices = next};
        *next = END_OF_CHOICES;
        next += rooms[point];
        if (isfinite(model->penalties[point]))
            add_choice(&packing->points[point], (Keyed){model->penalties[point], packing->nowhere});
        poll_at(point);
    }
}

/* The median, so that a few enormous costs do not set it. */
static double typical_price(const Packing *packing)
{
    Keyed *prices = NEW(Keyed, packing->model->demand_count);
    int count = 0;
    for (int point = 0; point < packing->model->demand_count; point++) {
        const PackedPoint *packed = &packing->points[point];
        const Keyed *next = packed->choices;
        while (next->index != NONE && next->key == packed->choices->key)
            next++;
        if (next->index != NONE && packed->load > 0)
            prices[count++].key = (next->key - packed->choices->key) / packed->load;
    }
    sort_keyed(prices, count);
    double price = count ? prices[count / 2].key : 1;
    memory_free(prices);
    return price;
}

static PackedSite *new_sites(const FacilityModel *model, const bool *is_usable)
{
    PackedSite *sites = NEW(PackedSite, model->site_count + 1);
    /* Half the tolerance, so that what is feasible here is so in another order of summing. */
    for (int site = 0; site < model->site_count; site++) {
        sites[site] = (PackedSite){.least = model->min_loads[site] * (1 - LOAD_TOLERANCE / 2),
                                   .most = model->capacities[site] * (1 + LOAD_TOLERANCE / 2),
                                   .slot = NONE};
        if (is_usable[site])
            sites[site].members = ints_with_room(4);
        poll_at(site);
    }
    double spare = doubles_sum(model->weights, model->demand_count) - model->least_served;
    sites[model->site_count] = (PackedSite){
        .least = -INFINITY, .most = model->least_served > 0 ? spare : INFINITY, .members = ints_with_room(4)};
    return sites;
}

Packing packing_new(FacilityModel *model, PackingStart start)
{
    Packing packing = {.model = model,
                       .nowhere = model->site_count,
                       .points = NEW(PackedPoint, model->demand_count),
                       .sites = new_sites(model, start.is_usable),
                       .open = ints_with_room(8),
                       .is_complete = true,
                       .awake = ints_with_room(8)};
    RESERVE(packing.changes, 8);
    Keyed *starts = starting_choices(model, start.servings);
    list_pairs(&packing, model, start, starts);
    for (int i = 0; i < start.open->count; i++) {
        packing_open(&packing, start.open->items[i]);
        host_poll();
    }
    packing.changes.count = 0;
    packing.base_price = typical_price(&packing);
    for (int site = 0; site <= model->site_count; site++)
        packing.sites[site].price = packing.base_price;
    for (int point = 0; point < model->demand_count; point++) {
        Keyed choice = starts[point].index == NONE ? packing.points[point].choices[0] : starts[point];
        join(&packing, point, choice.index == NONE ? (Keyed){0, packing.nowhere} : choice);
    }
    packing_wake(&packing, packing.nowhere);
    packing_recount(&packing);
    return packing;
}
