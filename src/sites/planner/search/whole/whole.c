/*
 * Annealing over local optima, for whole points under load limits. A step kicks the packing: it moves a
 * point, relocates a site, or exchanges sites anywhere. Ejection chains then descend from the kick, and the
 * result is kept or undone by its cost plus fines. The price of overloading a site rises while it is
 * overloaded, and falls while all fits.
 *
 * Invariant: the open sites keep to the rules. While `is_best_unsaved`, undoing the packing's changes gives
 * the best packing of this run.
 */
#include "sites/planner/search/whole/whole.h"

#include "search/annealing.h"
#include "sites/planner/assign/shares.h"
#include "sites/planner/assign/whole/chains.h"
#include "sites/planner/search/whole/moves.h"

/* Points list their sites up to so many open ones, and the search for a chain enters so many sites. */
enum { LIST_DEPTH = 6, CHAIN_ENTRIES = 12 };
/* In the packing and the model's own lists, with some to spare. */
enum { BYTES_PER_PAIR = 64 };
/* The first temperature, in typical losses, and the share of it that is left at the end. */
static const double HOTTEST = 0.5, COOLING = 0.05;
/* A turn in vain switches between that and a start so much hotter, which leaves the plan's basin. */
static const double ESCAPE_HEAT = 3;
/* Per point. With less work, what melts would not set again. */
static const double WORK_FOR_FULL_HEAT = 3e5;
/* In base prices. Without a floor, a site that has long had room would be overloaded for free. */
static const double FIRST_PRICE = 8, LOWEST_PRICE = 0.5, HIGHEST_LEVEL = 1e3;
/* With these, about a third of the steps end overloaded. */
static const double PRICE_RISE = 1.05, PRICE_FALL = 0.95;
/* Until there is a plan at all, prices must soon outweigh any cost. */
static const double URGENT_RISE = 1.5;
/* Polishing may win back so many typical losses and this share of the fines, less with each kick. */
static const double POLISHING_REACH = 10, CURABLE_FINES = 0.5, POLISHING_PATIENCE = 3;
enum { MOST_POLISHING_KICKS = 150 };

typedef enum { MOVE_POINT, RELOCATE_SITE, EXCHANGE_SITES, KICK_KINDS } KickKind;

/* What one turn leaves to the next. */
typedef struct WholeSearch {
    double price_level; /* in base prices */
    int vain_turns;
} WholeSearch;

typedef struct {
    Planning *planning;
    Packing packing;
    Chains chains;
    SiteMover mover;
    double best; /* the cost of the best feasible packing of this run */
    bool is_best_unsaved;
    double loss;               /* see typical_loss */
    int64_t spent[KICK_KINDS]; /* work, of which each kind gets as much */
    Servings servings;
    Ints open;
} Annealer;

static void save_best(Annealer *annealer)
{
    Packing *packing = &annealer->packing;
    FacilityPlan *plan = annealer->planning->plan;
    if (annealer->is_best_unsaved && annealer->best < plan->best.objective) {
        packing_read(packing, &annealer->servings, &annealer->open);
        facility_offer(packing->model, plan, &annealer->open, &annealer->servings);
        packing->work += 20 * ((int64_t)packing->model->demand_count + packing->model->site_count);
    }
    annealer->is_best_unsaved = false;
    packing->changes.count = 0;
}

/* Copying each new best would cost more than finding it, so the way back is kept while it is short. */
static void note_progress(Annealer *annealer)
{
    Packing *packing = &annealer->packing;
    if (packing_is_feasible(packing) && packing->cost < annealer->best) {
        annealer->best = packing->cost;
        annealer->is_best_unsaved = true;
        packing->changes.count = 0;
    } else if (packing->changes.count > packing->model->demand_count + packing->model->site_count) {
        save_best(annealer);
        packing_recount(packing);
    }
}

static bool is_acceptable(const Annealer *annealer, double limit, int stranded)
{
    const Packing *packing = &annealer->packing;
    if (packing->stranded != stranded)
        return packing->stranded < stranded;
    return stranded > 0 || packing->cost + packing->fines <= limit;
}

static bool kick_point(Annealer *annealer)
{
    Packing *packing = &annealer->packing;
    Random *random = &annealer->planning->random;
    int site = packing->points[random_below(random, packing->model->demand_count)].site;
    annealer->chains.held = chains_kick(&annealer->chains, site, random);
    return annealer->chains.held != NONE;
}

static bool kick_sites(Annealer *annealer, KickKind kind, double allowance, SiteExchange *move)
{
    const Packing *packing = &annealer->packing;
    SiteMover *mover = &annealer->mover;
    bool is_drawn = false;
    if (kind == RELOCATE_SITE)
        is_drawn = draw_relocation(mover, allowance + packing->fines, move);
    else if (isinf(annealer->best) && random_below(mover->random, 2))
        is_drawn = draw_rescue(mover, move);
    else
        is_drawn = draw_exchange(mover, allowance + packing->fines, move);
    if (is_drawn)
        make_exchange(mover, *move);
    return is_drawn;
}

static void adapt_prices(Annealer *annealer)
{
    Packing *packing = &annealer->packing;
    if (packing->faults > 0) {
        bool has_plan = facility_plan_exists(annealer->planning->plan) || isfinite(annealer->best);
        chains_raise_prices(&annealer->chains, has_plan ? PRICE_RISE : URGENT_RISE);
        chains_descend(&annealer->chains);
        note_progress(annealer);
        return;
    }
    int slot = random_below(&annealer->planning->random, packing->open.count + 1);
    int site = packing_site_at(packing, slot);
    packing_set_price(packing, site,
                      MAX(packing->sites[site].price * PRICE_FALL, LOWEST_PRICE * packing->base_price));
}

/*
 * The packing after a move of sites is raw, and the one before it was polished. So a move that narrowly fails
 * gets kicks of its own where it changed things, for as long as they keep closing the gap.
 */
static void polish(Annealer *annealer, int first_change, double limit)
{
    Packing *packing = &annealer->packing;
    Random *random = &annealer->planning->random;
    for (int kicks = 0; kicks < MOST_POLISHING_KICKS; kicks++) {
        double gap = packing->cost + packing->fines - limit;
        if (gap <= 0 || gap * (1 + kicks / POLISHING_PATIENCE) >
                            POLISHING_REACH * annealer->loss + CURABLE_FINES * packing->fines)
            return;
        int change = first_change + random_below(random, packing->changes.count - first_change);
        chains_try_kick(&annealer->chains, packing->changes.items[change].site, random);
    }
}

static void try_kick(Annealer *annealer, KickKind kind, double temperature)
{
    Packing *packing = &annealer->packing;
    double allowance = annealing_allowance(temperature, &annealer->planning->random);
    double limit = packing->cost + packing->fines + allowance;
    PackingMark mark = packing_mark(packing);
    int stranded = packing->stranded;
    SiteExchange move = {0};
    packing->work += 40;
    if (!(kind == MOVE_POINT ? kick_point(annealer) : kick_sites(annealer, kind, allowance, &move)))
        return;
    chains_descend(&annealer->chains);
    int held = annealer->chains.held;
    annealer->chains.held = NONE;
    if (kind != MOVE_POINT && packing->stranded == 0)
        polish(annealer, mark.changes, limit);
    if (is_acceptable(annealer, limit, stranded)) {
        if (kind != MOVE_POINT)
            confirm_exchange(&annealer->mover, move);
        else
            packing_wake(packing, packing->points[held].site);
        chains_descend(&annealer->chains);
        note_progress(annealer);
    } else {
        packing_undo(packing, mark);
    }
    adapt_prices(annealer);
}

/* What a point typically loses at its next site, times the root of how many share a site. */
static double typical_loss(const Packing *packing)
{
    const FacilityModel *model = packing->model;
    double *losses = NEW(double, model->demand_count);
    int count = 0;
    for (int point = 0; point < model->demand_count; point++) {
        const Keyed *choices = packing->points[point].choices;
        if (choices[0].index != NONE && choices[1].index != NONE && choices[1].key > choices[0].key)
            losses[count++] = choices[1].key - choices[0].key;
    }
    count = sort_distinct(losses, count);
    double loss = count ? losses[count / 2] : 0;
    return loss * sqrt((double)model->demand_count / MAX(packing->open.count, 1));
}

static double first_temperature(const Annealer *annealer, int64_t work)
{
    double work_per_point = (double)work / annealer->packing.model->demand_count;
    double heat = HOTTEST * MIN(sqrt(work_per_point / WORK_FOR_FULL_HEAT), 1.0);
    if (annealer->planning->whole_search->vain_turns % 2 == 1)
        heat *= ESCAPE_HEAT;
    return heat * annealer->loss;
}

static void anneal(Annealer *annealer, int64_t work)
{
    Packing *packing = &annealer->packing;
    int kinds = annealer->mover.movable.count > 0 ? KICK_KINDS : 1;
    annealer->loss = typical_loss(packing);
    double hottest = first_temperature(annealer, work), temperature = hottest;
    Schedule schedule = {.work = work};
    int64_t started = packing->work;
    double progress = 0;
    while (annealer->best > annealer->planning->plan->best.bound &&
           schedule_goes_on(&schedule, packing->work - started)) {
        if (schedule.progress != progress) {
            progress = schedule.progress;
            temperature = hottest * pow(COOLING, progress);
        }
        KickKind kind = MOVE_POINT;
        for (int other = 1; other < kinds; other++)
            if (annealer->spent[other] < annealer->spent[kind])
                kind = (KickKind)other;
        int64_t before = packing->work;
        try_kick(annealer, kind, temperature);
        annealer->spent[kind] += packing->work - before;
    }
}

/* The required sites, the cheapest that fill the quotas, and others at random until all could fit. */
static Ints sites_within_rules(Planning *planning)
{
    const FacilityModel *model = planning->model;
    const SiteRules *rules = &model->rules;
    Ints open = flagged_indices(rules->is_required, model->site_count);
    RuleTally tally = rule_tally_new(rules, &open);
    double *keys = NEW(double, model->site_count), missing = doubles_sum(model->loads, model->demand_count);
    for (int site = 0; site < model->site_count; site++) {
        keys[site] = (rules->prices[site] + DBL_EPSILON) * random_share(&planning->random);
        if (rules->is_required[site])
            missing -= model->capacities[site];
    }
    const int *order = order_by(keys, model->site_count);
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < model->site_count; i++) {
            int site = order[i], kind = rules->kinds[site];
            bool is_needed = kind != NONE && tally.of_kind[kind] < rules->least_of_kind[kind];
            bool is_wanted = pass == 1 && (missing > 0 || open.count == 0);
            if (!tally.is_open[site] && (is_needed || is_wanted) &&
                rule_tally_allows_move(&tally, site, NONE)) {
                rule_tally_open(&tally, site);
                PUSH(open, site);
                missing -= model->capacities[site];
            }
            poll_at(i);
        }
    return open;
}

static bool *usable_sites(const Planning *planning, const Ints *open)
{
    const bool *is_ruled_out = planning->guidance.is_ruled_out;
    bool *is_usable = flags_of(open, planning->model->site_count);
    for (int site = 0; site < planning->model->site_count; site++)
        is_usable[site] |= !is_ruled_out || !is_ruled_out[site];
    return is_usable;
}

/* The geometric mean over the open sites, in base prices. */
static double price_level(const Packing *packing)
{
    double sum = 0;
    for (int i = 0; i < packing->open.count; i++)
        sum += log(packing->sites[packing->open.items[i]].price / packing->base_price);
    return clamp(exp(sum / MAX(packing->open.count, 1)), FIRST_PRICE, HIGHEST_LEVEL);
}

static void search_from(Planning *planning, const Ints *open, int64_t work)
{
    FacilityModel *model = planning->model;
    Servings shares = {0};
    if (!facility_plan_exists(planning->plan) && !serve_in_shares(model, open, &shares))
        shares.count = 0;
    PackingStart start = {.open = open,
                          .servings = shares.count ? &shares : &planning->plan->servings,
                          .is_usable = usable_sites(planning, open),
                          .depth = packing_affordable_depth(model, open->count, LIST_DEPTH)};
    Annealer annealer = {.planning = planning, .packing = packing_new(model, start), .best = INFINITY};
    Packing *packing = &annealer.packing;
    annealer.chains = chains_new(packing);
    annealer.chains.most_entries = CHAIN_ENTRIES;
    annealer.mover = site_mover_new(packing, start.is_usable, &planning->random);
    for (int site = 0; site <= model->site_count; site++)
        packing_set_price(packing, site, planning->whole_search->price_level * packing->base_price);
    note_progress(&annealer);
    chains_descend(&annealer.chains);
    note_progress(&annealer);
    anneal(&annealer, work);
    save_best(&annealer);
    if (isfinite(annealer.best))
        planning->whole_search->price_level = price_level(packing);
}

static bool lists_fit_in_memory(const Planning *planning)
{
    const FacilityModel *model = planning->model;
    int open_count = MAX(planning->plan->open.count, 1);
    double pairs = (double)packing_affordable_depth(model, open_count, LIST_DEPTH) * model->demand_count *
                   model->site_count / open_count;
    /* Within a radius, lists end long before that. */
    pairs = MIN(pairs, (double)LIST_DEPTH * (double)model->listed_pairs);
    return BYTES_PER_PAIR * pairs < (double)memory_available();
}

bool whole_search_applies(const void *solver, int round)
{
    const Planning *planning = solver;
    (void)round;
    return planning->has_load_limits && !planning->model->is_split && planning->model->demand_count > 0 &&
           lists_fit_in_memory(planning);
}

TurnResult whole_search_turn(void *solver, Turn turn)
{
    Planning *planning = solver;
    double before = planning->plan->best.objective;
    if (!planning->whole_search) {
        planning->whole_search = NEW(WholeSearch, 1);
        planning->whole_search->price_level = FIRST_PRICE;
    }
    Scope scope = scope_open();
    Ints open = facility_plan_exists(planning->plan) ? planning->plan->open : sites_within_rules(planning);
    if (site_rules_allow(&planning->model->rules, &open))
        search_from(planning, &open, turn.work);
    scope_close(scope);
    bool helped = planning->plan->best.objective < before;
    planning->whole_search->vain_turns += !helped;
    return helped ? TURN_HELPED : TURN_FRUITLESS;
}
