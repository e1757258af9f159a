/*
 * Trying a move of sites means packing their points anew, which costs as much as hundreds of estimates. So
 * moves are estimated first, as if the sites had room for all, and only the hopeful ones are tried.
 */
#include "sites/planner/search/whole/moves.h"

/* An exchange is the best of 2^k draws, for a random k below this. */
enum { DRAW_DOUBLINGS = 8, WORTHS_RENEWED = 4, RESCUE_DRAWS = 20 };

/* The sites that an exchange opens may spare this share of what its closing costs the points. */
static const double HOPED_SAVING = 0.7;

static const SiteExchange NO_EXCHANGE = {.opened = {NONE, NONE}, .closed = {NONE, NONE}};

static bool is_open(const SiteMover *mover, int site)
{
    return mover->tally.is_open[site];
}

static double saving_of_open(const Packing *packing, const PackedSite *site)
{
    double saving = 0;
    for (int slot = 0; slot < site->members.count; slot++) {
        const PackedPoint *point = &packing->points[site->members.items[slot]];
        /* A point without another choice may have one once the move is made. */
        double other = cheapest_other(point);
        saving += isfinite(other) ? MAX(other - point->cost, 0.0) : packing->base_price * point->load;
    }
    return saving;
}

static double saving_of_closed(const Packing *packing, const PackedSite *site)
{
    double saving = 0, load = 0;
    for (int i = 0; i < site->lister_count; i++) {
        const PackedPoint *point = &packing->points[site->listers[i].index];
        if (site->listers[i].key < point->cost) {
            saving += point->cost - site->listers[i].key;
            load += point->load;
        }
    }
    if (load <= site->most)
        return saving;
    /* The share that fits is the best, as if the savings per load were spread evenly down to 0. */
    double share = site->most / load;
    return saving * share * (2 - share);
}

static void renew_worth(SiteMover *mover, int index)
{
    Packing *packing = mover->packing;
    const PackedSite *site = &packing->sites[index];
    double saving = is_open(mover, index) ? saving_of_open(packing, site) : saving_of_closed(packing, site);
    mover->worths[index] = saving - packing->model->opening_costs[index];
    packing->work += 10 + 3 * (int64_t)(is_open(mover, index) ? site->members.count : site->lister_count);
}

SiteMover site_mover_new(Packing *packing, const bool *is_usable, Random *random)
{
    const FacilityModel *model = packing->model;
    SiteMover mover = {.packing = packing,
                       .random = random,
                       .tally = rule_tally_new(&model->rules, &packing->open),
                       .movable = ints_with_room(8),
                       .is_usable = is_usable,
                       .rooms = NEW(double, model->site_count),
                       .worths = NEW(double, model->site_count)};
    double total = doubles_sum(model->loads, model->demand_count);
    mover.spare = LOAD_TOLERANCE * total;
    for (int point = 0; point < model->demand_count; point++)
        if (isinf(model->penalties[point]))
            mover.spare -= model->loads[point];
    for (int site = 0; site < model->site_count; site++) {
        mover.rooms[site] = MIN(model->capacities[site], total);
        if (is_open(&mover, site))
            mover.spare += mover.rooms[site];
        if (is_usable[site] && !model->rules.is_required[site]) {
            PUSH(mover.movable, site);
            renew_worth(&mover, site);
        }
        poll_at(site);
    }
    return mover;
}

static double sum_over(const double *values, SiteExchange move)
{
    double sum = 0;
    for (int i = 0; i < MOST_SITES_MOVED; i++) {
        if (move.opened[i] != NONE)
            sum += values[move.opened[i]];
        if (move.closed[i] != NONE)
            sum -= values[move.closed[i]];
    }
    return sum;
}

static bool leaves_room(const SiteMover *mover, SiteExchange move)
{
    return sum_over(mover->rooms, move) >= MIN(-mover->spare, 0.0);
}

static void tally_pair(RuleTally *tally, int opened, int closed)
{
    if (closed != NONE)
        rule_tally_close(tally, closed);
    if (opened != NONE)
        rule_tally_open(tally, opened);
}

/* Each half must keep to the rules, the second after the first. */
static bool keeps_rules(SiteMover *mover, SiteExchange move)
{
    RuleTally *tally = &mover->tally;
    if (!rule_tally_allows_move(tally, move.opened[0], move.closed[0]))
        return false;
    double spent = tally->spent;
    tally_pair(tally, move.opened[0], move.closed[0]);
    bool allows = rule_tally_allows_move(tally, move.opened[1], move.closed[1]);
    tally_pair(tally, move.closed[0], move.opened[0]);
    tally->spent = spent;
    return allows;
}

/* A point that has been displaced from its cheapest site stays with its group. */
static double estimate_relocation(Packing *packing, int from, int to)
{
    const PackedSite *target = &packing->sites[to];
    const Ints *members = &packing->sites[from].members;
    double change = packing->model->opening_costs[to] - packing->model->opening_costs[from];
    int followers = 0;
    for (int slot = 0; slot < members->count; slot++) {
        const PackedPoint *point = &packing->points[members->items[slot]];
        double other = cheapest_other(point);
        if (isfinite(other))
            change += MAX(other - point->cost, 0.0);
        else
            followers++;
    }
    for (int i = 0; i < target->lister_count; i++) {
        const PackedPoint *point = &packing->points[target->listers[i].index];
        double cost = target->listers[i].key;
        if (point->site != from) {
            change += MIN(cost - point->choices[0].key, 0.0);
            continue;
        }
        double other = cheapest_other(point);
        followers -= isinf(other);
        if (isinf(other) || other < point->cost)
            change += cost - point->cost;
        else
            change += MIN(cost - other, 0.0);
    }
    packing->work += 30 + 4 * ((int64_t)target->lister_count + members->count);
    return followers > 0 ? INFINITY : change;
}

/* Of a few draws the one with least cost per weight, as the site that suits a central point suits its group.
 */
static int draw_member(const SiteMover *mover, const Ints *members)
{
    int best = NONE;
    for (int draws = 1 + random_below(mover->random, 1 + members->count / 8); draws > 0; draws--) {
        int point = members->items[random_below(mover->random, members->count)];
        const PackedPoint *points = mover->packing->points;
        const double *weights = mover->packing->model->weights;
        if (best == NONE || points[point].cost * weights[best] < points[best].cost * weights[point])
            best = point;
    }
    return best;
}

/* One of the point's closed sites, up to about the first open one that it is not at; or NONE. */
static int draw_site_near(SiteMover *mover, int point)
{
    Packing *packing = mover->packing;
    const Options *options = &packing->model->options[point];
    int count = count_at_most(options->costs, options->count, cheapest_other(&packing->points[point]));
    count = MIN(count + 2, options->count);
    if (count == 0)
        return NONE;
    int site = options->sites[random_below(mover->random, 1 + random_below(mover->random, count))];
    return mover->is_usable[site] && !is_open(mover, site) ? site : NONE;
}

static int draw_open(SiteMover *mover)
{
    const Ints *open = &mover->packing->open;
    return open->count ? open->items[random_below(mover->random, open->count)] : NONE;
}

static int draw_closed(SiteMover *mover)
{
    int site = mover->movable.items[random_below(mover->random, mover->movable.count)];
    return is_open(mover, site) ? NONE : site;
}

bool draw_relocation(SiteMover *mover, double allowance, SiteExchange *move)
{
    Packing *packing = mover->packing;
    int from = draw_open(mover);
    packing->work += 80;
    if (from == NONE || packing->sites[from].members.count == 0)
        return false;
    int to = draw_site_near(mover, draw_member(mover, &packing->sites[from].members));
    *move = (SiteExchange){.opened = {to, NONE}, .closed = {from, NONE}};
    return to != NONE && leaves_room(mover, *move) && keeps_rules(mover, *move) &&
           estimate_relocation(packing, from, to) <= allowance;
}

/* So many open and closed sites, as far as the draws hit distinct ones. */
static SiteExchange draw_sites(SiteMover *mover, int opened, int closed)
{
    SiteExchange move = NO_EXCHANGE;
    for (int i = 0; i < opened; i++)
        move.opened[i] = draw_closed(mover);
    for (int i = 0; i < closed; i++)
        move.closed[i] = draw_open(mover);
    if (move.opened[1] == move.opened[0])
        move.opened[1] = NONE;
    if (move.closed[1] == move.closed[0])
        move.closed[1] = NONE;
    if (move.opened[0] == NONE)
        SWAP(int, move.opened[0], move.opened[1]);
    mover->packing->work += 15 * (int64_t)(opened + closed);
    return move;
}

static void renew_worths_of(SiteMover *mover, SiteExchange move)
{
    for (int i = 0; i < MOST_SITES_MOVED; i++) {
        if (move.opened[i] != NONE)
            renew_worth(mover, move.opened[i]);
        if (move.closed[i] != NONE)
            renew_worth(mover, move.closed[i]);
    }
}

bool draw_exchange(SiteMover *mover, double allowance, SiteExchange *move)
{
    static const struct {
        int opened, closed;
    } SHAPES[] = {{1, 1}, {1, 1}, {1, 1}, {1, 0}, {0, 1}, {2, 1}, {1, 2}, {2, 2}};
    Random *random = mover->random;
    for (int i = 0; i < WORTHS_RENEWED; i++)
        renew_worth(mover, mover->movable.items[random_below(random, mover->movable.count)]);
    int shape = random_below(random, LENGTH_OF(SHAPES));
    /* With a fixed number of alike sites, a double move is no more than two single ones. */
    if (mover->tally.open_count == mover->tally.rules->most_sites && random_below(random, 8))
        shape = 0;
    double best = -INFINITY;
    for (int draws = 1 << random_below(random, DRAW_DOUBLINGS); draws > 0; draws--) {
        SiteExchange drawn = draw_sites(mover, SHAPES[shape].opened, SHAPES[shape].closed);
        if (drawn.opened[0] == NONE && (drawn.closed[0] == NONE || SHAPES[shape].opened > 0))
            continue;
        double worth = sum_over(mover->worths, drawn);
        if (worth > best && leaves_room(mover, drawn) && keeps_rules(mover, drawn)) {
            best = worth;
            *move = drawn;
        }
    }
    if (best == -INFINITY)
        return false;
    renew_worths_of(mover, *move);
    double stake = 0;
    for (int i = 0; i < MOST_SITES_MOVED; i++)
        if (move->closed[i] != NONE)
            stake += mover->worths[move->closed[i]] + mover->packing->model->opening_costs[move->closed[i]];
    return -sum_over(mover->worths, *move) <= allowance + HOPED_SAVING * stake;
}

static int draw_site_for_unserved(SiteMover *mover)
{
    const Packing *packing = mover->packing;
    const Ints *unserved = &packing->sites[packing->nowhere].members;
    int point = unserved->items[random_below(mover->random, unserved->count)];
    const Options *options = &packing->model->options[point];
    if (options->count == 0 || (packing->stranded > 0 && isfinite(packing->model->penalties[point])))
        return NONE;
    int site = options->sites[random_below(mover->random, options->count)];
    return mover->is_usable[site] && !is_open(mover, site) ? site : NONE;
}

bool draw_rescue(SiteMover *mover, SiteExchange *move)
{
    Packing *packing = mover->packing;
    bool has_unserved = packing->sites[packing->nowhere].members.count > 0;
    for (int i = 0; i < RESCUE_DRAWS; i++) {
        *move = draw_sites(mover, random_below(mover->random, 3), random_below(mover->random, 3));
        if (has_unserved && random_below(mover->random, 4)) {
            move->opened[0] = draw_site_for_unserved(mover);
            move->opened[1] = NONE;
        }
        packing->work += 50;
        if ((move->opened[0] != NONE || move->closed[0] != NONE) && leaves_room(mover, *move) &&
            keeps_rules(mover, *move))
            return true;
    }
    return false;
}

/* Takes in at once the points that gain by it and fit, which saves a search for each. */
static void open_and_fill(Packing *packing, int index)
{
    const PackedSite *site = &packing->sites[index];
    for (int i = 0; i < site->lister_count; i++) {
        Keyed lister = site->listers[i];
        const PackedPoint *point = &packing->points[lister.index];
        if (lister.key < point->cost && site->load + point->load <= site->most)
            packing_move(packing, lister.index, (Keyed){lister.key, index});
    }
    packing->work += 3 * (int64_t)site->lister_count;
}

void make_exchange(SiteMover *mover, SiteExchange move)
{
    Packing *packing = mover->packing;
    int model_site = move.closed[0] != NONE ? move.closed[0] : draw_open(mover);
    for (int i = 0; i < MOST_SITES_MOVED; i++)
        if (move.opened[i] != NONE) {
            if (model_site != NONE)
                packing_set_price(packing, move.opened[i], packing->sites[model_site].price);
            packing_open(packing, move.opened[i]);
        }
    for (int i = 0; i < MOST_SITES_MOVED; i++)
        if (move.closed[i] != NONE)
            packing_close(packing, move.closed[i]);
    for (int i = 0; i < MOST_SITES_MOVED; i++)
        if (move.opened[i] != NONE)
            open_and_fill(packing, move.opened[i]);
}

void confirm_exchange(SiteMover *mover, SiteExchange move)
{
    for (int i = 0; i < MOST_SITES_MOVED; i++)
        tally_pair(&mover->tally, move.opened[i], move.closed[i]);
    mover->spare += sum_over(mover->rooms, move);
    renew_worths_of(mover, move);
}
