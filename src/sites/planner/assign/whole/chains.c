/*
 * An ejection chain takes a point from its site to another, whose point makes way and goes to a third, and so
 * on, until one ends at a site without ejecting, or at the first site. Shifts and swaps are the shortest.
 *
 * The search is best first over the points in the air, from all points of one site at once. It follows only
 * chains that gain so far, as every gaining cycle has such a start. No chain passes a site twice, so the
 * changes of the fines add up exactly.
 *
 * Invariant: every chain that is carried out lowers cost plus fines by more than rounding.
 */
#include "sites/planner/assign/whole/chains.h"

/* Points of different loads may enter a site, as they can eject different ones. */
enum { ENTRIES_PER_SITE = 3, USUAL_ENTRIES = 24 };
/* Only a descent that crawls takes this long, and it is then given up; sooner after the deadline. */
enum { DESCENT_WORK_PER_POINT = 100000, SURE_WORK_PER_POINT = 5000 };
/* A kick goes to one of a point's first few other choices. */
enum { KICK_CHOICES = 3 };

/* Beyond so many base prices, costs no longer count. All prices are then lowered alike, lest they overflow.
 */
static const double HIGHEST_PRICE = 1e18;

/* How a point came to be in the air. */
typedef struct ChainLink {
    int64_t search;
    double change;   /* of cost and fines, with this point taken out */
    double entry;    /* what the point that ejects it costs in its place */
    int ejector;     /* NONE for the first */
    int first;       /* of its chain */
    bool is_settled; /* longer chains may rest on it */
} ChainLink;

typedef struct ChainVisit {
    int64_t search;
    int entries;
} ChainVisit;

typedef struct {
    double change;
    int point;
    Keyed choice;
} ChainEnd;

Chains chains_new(Packing *packing)
{
    return (Chains){.packing = packing,
                    .most_entries = USUAL_ENTRIES,
                    .held = NONE,
                    .links = NEW(ChainLink, packing->model->demand_count),
                    .visits = NEW(ChainVisit, packing->nowhere + 1),
                    .heap = heap_new()};
}

/* Puts in the air each point of the site that can go on below the limit, once `ejector` has entered. */
static void eject_from(Chains *chains, Keyed entry, int ejector, double limit)
{
    Packing *packing = chains->packing;
    const PackedSite *site = &packing->sites[entry.index];
    double load = site->load, before = -site->price * site_excess(site, load);
    if (ejector != NONE) {
        load += packing_size(packing, ejector, entry.index);
        before += chains->links[ejector].change + entry.key;
    }
    for (int slot = 0; slot < site->members.count; slot++) {
        int point = site->members.items[slot];
        const PackedPoint *packed = &packing->points[point];
        double excess = site_excess(site, load - packing_size(packing, point, entry.index));
        double change = before - packed->cost + site->price * excess;
        double hope = change + cheapest_other(packed);
        if (hope >= limit || point == chains->held)
            continue;
        ChainLink *link = &chains->links[point];
        if (link->search == chains->search && (link->is_settled || link->change <= change))
            continue;
        *link = (ChainLink){.search = chains->search,
                            .change = change,
                            .entry = entry.key,
                            .ejector = ejector,
                            .first = ejector == NONE ? point : chains->links[ejector].first};
        heap_push(&chains->heap, hope, point);
        packing->work += 20;
    }
    packing->work += 20 + 5 * (int64_t)site->members.count;
}

static bool chain_passes(const Chains *chains, int point, int site)
{
    for (; point != NONE; point = chains->links[point].ejector)
        if (chains->packing->points[point].site == site)
            return true;
    return false;
}

static bool may_enter(Chains *chains, int site)
{
    ChainVisit *visit = &chains->visits[site];
    if (visit->search != chains->search)
        *visit = (ChainVisit){.search = chains->search};
    return visit->entries++ < ENTRIES_PER_SITE;
}

static double fine_of_return(const Packing *packing, int origin, int first, int last)
{
    const PackedSite *site = &packing->sites[origin];
    double load = site->load - packing_size(packing, first, origin);
    double after = load + packing_size(packing, last, origin);
    return site->price * (site_excess(site, after) - site_excess(site, load));
}

static ChainEnd find_chain(Chains *chains, int origin)
{
    Packing *packing = chains->packing;
    const PackedSite *start = &packing->sites[origin];
    /* A site with too little load gains only when the chain returns to it. */
    double late_gain = 0;
    ChainEnd best = {.point = NONE};
    int entries = 0;
    chains->search++;
    chains->heap.count = 0;
    if (start->load < start->least)
        late_gain = start->price * start->least;
    eject_from(chains, (Keyed){0, origin}, NONE, late_gain);
    while (chains->heap.count > 0 && chains->heap.items[0].key < best.change + late_gain) {
        int point = heap_pop(&chains->heap).index;
        ChainLink *link = &chains->links[point];
        packing->work += 25;
        if (link->is_settled)
            continue;
        link->is_settled = true;
        const Keyed *choice = packing->points[point].choices;
        for (; link->change + choice->key < best.change + late_gain; choice++) {
            int site = choice->index;
            bool returns = site == origin && link->ejector != NONE;
            packing->work += 12;
            if (!returns && chain_passes(chains, point, site))
                continue;
            double fine = returns
                              ? fine_of_return(packing, origin, link->first, point)
                              : site_fine_change(&packing->sites[site], packing_size(packing, point, site));
            if (link->change + choice->key + fine < best.change)
                best = (ChainEnd){link->change + choice->key + fine, point, *choice};
            if (!returns && (fine > 0 || late_gain > 0) && entries < chains->most_entries &&
                may_enter(chains, site)) {
                entries++;
                eject_from(chains, *choice, point, best.change + late_gain);
            }
        }
    }
    return best;
}

/* The size of the terms that a move's change is summed from. */
static double move_magnitude(const Packing *packing, int point, Keyed choice)
{
    const PackedPoint *packed = &packing->points[point];
    const PackedSite *from = &packing->sites[packed->site], *to = &packing->sites[choice.index];
    double to_load = to->load + packing_size(packing, point, choice.index);
    return fabs(packed->cost) + fabs(choice.key) + from->price * MAX(from->load, from->least) +
           to->price * MAX(to_load, to->least);
}

static bool carry_out(Chains *chains, ChainEnd end)
{
    Packing *packing = chains->packing;
    double magnitude = 0;
    Keyed choice = end.choice;
    for (int point = end.point; point != NONE; point = chains->links[point].ejector) {
        magnitude += move_magnitude(packing, point, choice);
        choice = (Keyed){chains->links[point].entry, packing->points[point].site};
    }
    if (end.change >= -SUM_ERROR * magnitude)
        return false;
    choice = end.choice;
    for (int point = end.point; point != NONE; point = chains->links[point].ejector) {
        Keyed vacated = {chains->links[point].entry, packing->points[point].site};
        packing_move(packing, point, choice);
        choice = vacated;
    }
    return true;
}

/* Brings the best point to a site with too little load. */
static bool fill_up(Packing *packing, int index)
{
    const PackedSite *site = &packing->sites[index];
    ChainEnd best = {.point = NONE};
    for (int i = 0; i < site->lister_count; i++) {
        Keyed lister = site->listers[i];
        const PackedPoint *packed = &packing->points[lister.index];
        if (packed->site == index)
            continue;
        double size = packing_size(packing, lister.index, packed->site);
        double change = lister.key - packed->cost + site_fine_change(site, packed->load) +
                        site_fine_change(&packing->sites[packed->site], -size);
        if (change < best.change)
            best = (ChainEnd){change, lister.index, {lister.key, index}};
    }
    packing->work += 8 * (int64_t)site->lister_count;
    if (best.point == NONE || best.change >= -SUM_ERROR * move_magnitude(packing, best.point, best.choice))
        return false;
    packing_move(packing, best.point, best.choice);
    return true;
}

/* Wakes the sites of the points that would rather be at this one, and takes in the stranded. */
static void offer_room(Packing *packing, int index)
{
    PackedSite *site = &packing->sites[index];
    double room = site->most - site->load;
    site->has_new_room = false;
    if (room <= 0 && packing->stranded == 0)
        return;
    for (int i = 0; i < site->lister_count; i++) {
        Keyed lister = site->listers[i];
        const PackedPoint *packed = &packing->points[lister.index];
        if (packed->site == packing->nowhere && isinf(packing->model->penalties[lister.index]))
            packing_move(packing, lister.index, (Keyed){lister.key, index});
        else if (lister.key < packed->cost && lister.key + site->price * (packed->load - room) < packed->cost)
            packing_wake(packing, packed->site);
    }
    packing->work += 3 * (int64_t)site->lister_count;
}

void chains_descend(Chains *chains)
{
    Packing *packing = chains->packing;
    int64_t points = (int64_t)packing->model->demand_count + 1;
    int64_t until = packing->work + DESCENT_WORK_PER_POINT * points;
    int64_t sure_until = packing->work + SURE_WORK_PER_POINT * points;
    for (int64_t step = 0; packing->awake.count > 0 && packing->work < until; step++) {
        if (step % 16 == 15 && out_of_time() && packing->work > sure_until)
            return;
        int index = POP(packing->awake);
        PackedSite *site = &packing->sites[index];
        site->is_awake = false;
        if (site->slot == NONE)
            continue;
        if (site->load < site->least && fill_up(packing, index))
            continue;
        if (!carry_out(chains, find_chain(chains, index)) && site->has_new_room)
            offer_room(packing, index);
    }
}

void chains_raise_prices(Chains *chains, double factor)
{
    Packing *packing = chains->packing;
    double highest = 0;
    for (int i = 0; i <= packing->open.count; i++) {
        int index = packing_site_at(packing, i);
        const PackedSite *site = &packing->sites[index];
        if (site_excess(site, site->load) > 0) {
            packing_set_price(packing, index, site->price * factor);
            packing_wake(packing, index);
            highest = MAX(highest, site->price);
        }
    }
    for (int i = 0; highest > HIGHEST_PRICE * packing->base_price && i <= packing->open.count; i++) {
        int index = packing_site_at(packing, i);
        packing_set_price(packing, index, packing->sites[index].price / (2 * factor));
    }
    packing->work += 10 + 4 * (int64_t)packing->open.count;
}

int chains_kick(Chains *chains, int site, Random *random)
{
    Packing *packing = chains->packing;
    const Ints *members = &packing->sites[site].members;
    packing->work += 30;
    if (members->count == 0)
        return NONE;
    int point = members->items[random_below(random, members->count)];
    Keyed others[KICK_CHOICES];
    int count = 0;
    for (const Keyed *choice = packing->points[point].choices; choice->index != NONE && count < KICK_CHOICES;
         choice++)
        if (choice->index != site)
            others[count++] = *choice;
    if (count == 0)
        return NONE;
    packing_move(packing, point, others[random_below(random, 1 + random_below(random, count))]);
    return point;
}

void chains_try_kick(Chains *chains, int site, Random *random)
{
    Packing *packing = chains->packing;
    PackingMark mark = packing_mark(packing);
    chains->held = chains_kick(chains, site, random);
    chains_descend(chains);
    chains->held = NONE;
    if (packing->cost + packing->fines > mark.cost + mark.fines)
        packing_undo(packing, mark);
}
