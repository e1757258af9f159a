/*
 * A journey is served no further than any of its needs is met. So for any shares of its weight w that are put
 * down to its needs, and add up to s <= 1, it adds at most
 *
 *     w * (1 - s) + sum over those needs of w * share * (the number of the need's sites that are open).
 *
 * Summed over the journeys, that is a base and a score for each site. It holds for any shares; the best ones
 * are the duals of the linear relaxation. Few needs and sites matter to those, so each round hands only the
 * needs that have a share or are the weakest, and the sites that have a value or a high score, to the saddle.
 */
#include "refuelling/bound/relaxation.h"

#include "refuelling/bound/saddle.h"

/*
 * A free site supplies this much more than its value, so that only a need with all sites closed has
 * nothing.
 */
static const double LEAST_SUPPLY = 1e-9;
/* A need with more supply than this will not matter within a round. */
static const double AMPLE_SUPPLY = 1.5;
/* A need without a share stays if it has no more than this beyond the weakest, as it would soon be back. */
static const double NEARLY_WEAKEST = 0.2;
/* A site without value takes part if its score is this share of its price. */
static const double PROMISING_SHARE = 0.8;

RefuelRelaxation *refuel_relaxation_new(Needs *needs)
{
    RefuelModel *model = needs->model;
    RefuelRelaxation *relaxation = NEW(RefuelRelaxation, 1);
    *relaxation = (RefuelRelaxation){.model = model,
                                     .needs = needs,
                                     .states = COPY(model->states, model->site_count),
                                     .values = NEW(double, model->site_count),
                                     .free_sites = ints_with_room(model->site_count),
                                     .undecided = ints_with_room(model->counted.count),
                                     .scores = NEW(double, model->site_count),
                                     .supplies = NEW(double, model->site_count),
                                     .flags = NEW(bool, model->site_count)};
    RESERVE(relaxation->blames, 1);
    RESERVE(relaxation->spare_blames, 1);
    return relaxation;
}

void refuel_relaxation_restart(RefuelRelaxation *relaxation)
{
    ASSIGN(relaxation->undecided, relaxation->model->counted);
    relaxation->certain = 0;
}

static bool survey_sites(RefuelRelaxation *relaxation)
{
    const RefuelModel *model = relaxation->model;
    uint8_t *states = relaxation->states;
    relaxation->left = limits_to_beat(model);
    for (int site = 0; site < model->site_count; site++)
        if (states[site] == SITE_OPEN)
            limits_take(&relaxation->left, site);
    relaxation->free_sites.count = 0;
    for (int site = 0; site < model->site_count; site++) {
        if (states[site] == SITE_FREE && !site_fits(&relaxation->left, site))
            states[site] = SITE_CLOSED;
        if (states[site] == SITE_FREE) {
            PUSH(relaxation->free_sites, site);
            relaxation->supplies[site] = relaxation->values[site] + LEAST_SUPPLY;
        } else {
            relaxation->values[site] = states[site] == SITE_OPEN;
            relaxation->supplies[site] = states[site] == SITE_OPEN ? INFINITY : 0;
        }
    }
    return limits_hold(&relaxation->left);
}

/* No more free sites than this fit together. */
static int most_more_sites(const RefuelRelaxation *relaxation)
{
    const Ints *free_sites = &relaxation->free_sites;
    double most = free_sites->count;
    for (int i = 0; i < relaxation->left.count; i++) {
        double smallest = INFINITY;
        for (int at = 0; at < free_sites->count; at++)
            smallest = MIN(smallest, relaxation->left.items[i].sizes[free_sites->items[at]]);
        if (smallest > 0)
            most = MIN(most, limit_with_tolerance(relaxation->left.items[i].room / smallest));
    }
    return (int)most;
}

/* The fewest free sites that a line needs: each is the one that leads furthest from the first open gap. */
static int fewest_more_sites(const Course *course, const uint8_t *states)
{
    int count = 0, by_open = NONE, by_free = NONE;
    for (int gap = 0, i = 0; gap < course->gap_count;) {
        for (; i < course->bridge_count && course->bridges[i].first <= gap; i++) {
            Bridge bridge = course->bridges[i];
            by_open = MAX(by_open, states[bridge.site] == SITE_OPEN ? bridge.last : NONE);
            by_free = MAX(by_free, states[bridge.site] == SITE_FREE ? bridge.last : NONE);
        }
        if (MAX(by_open, by_free) < gap)
            return INT_MAX;
        count += by_open < gap;
        gap = 1 + (by_open < gap ? by_free : by_open);
    }
    return count;
}

static bool web_is_served(RefuelRelaxation *relaxation, const Course *course, bool with_free_sites)
{
    for (int at = 0; at < course->halt_count; at++) {
        int site = course->halts[at].site;
        SiteState state = relaxation->states[site];
        relaxation->flags[site] = state == SITE_OPEN || (with_free_sites && state == SITE_FREE);
    }
    return drive_forwards(&relaxation->model->drive, course, relaxation->flags);
}

typedef enum { OUT_OF_REACH, UNDECIDED, CERTAIN } Prospect;

/* What the journey's weakest need does not show. It is CERTAIN as far as its webs go. */
static Prospect prospect_of(RefuelRelaxation *relaxation, int journey, int most_more)
{
    RefuelModel *model = relaxation->model;
    Prospect prospect = CERTAIN;
    for (int way = 0; way < model->course_count; way++) {
        const Course *course = &model->journeys[journey].courses[way];
        if (course->gap_count > most_more) {
            model->drive.work += 2 * (int64_t)course->bridge_count;
            if (fewest_more_sites(course, relaxation->states) > most_more)
                return OUT_OF_REACH;
        } else if (!course_is_line(course) && !web_is_served(relaxation, course, false)) {
            if (!web_is_served(relaxation, course, true))
                return OUT_OF_REACH;
            prospect = UNDECIDED;
        }
    }
    return prospect;
}

/* Carries over the journey's blames from `next` on that still count, and adds its weakest need. */
static void renew_blames(RefuelRelaxation *relaxation, int journey, WeakestNeed weakest, int *next)
{
    const Blames *old = &relaxation->spare_blames;
    bool is_wanted = weakest.supply < AMPLE_SUPPLY;
    for (; *next < old->count && old->items[*next].journey <= journey; ++*next) {
        Blame blame = old->items[*next];
        if (blame.journey < journey)
            continue;
        double supply = supply_of(relaxation->needs, blame.need);
        if (isinf(supply) || (blame.share == 0 && supply > MIN(weakest.supply, 1.0) + NEARLY_WEAKEST))
            continue;
        PUSH(relaxation->blames, blame);
        is_wanted &= blame.need != weakest.need;
    }
    if (is_wanted)
        PUSH(relaxation->blames, (Blame){.journey = journey, .need = weakest.need});
}

bool refuel_relaxation_survey(RefuelRelaxation *relaxation)
{
    if (!survey_sites(relaxation))
        return false;
    needs_weigh(relaxation->needs, relaxation->supplies);
    SWAP(Blames, relaxation->blames, relaxation->spare_blames);
    relaxation->blames.count = 0;
    Ints *undecided = &relaxation->undecided;
    int most_more = most_more_sites(relaxation), kept = 0, next_blame = 0;
    double reached = 0;
    for (int i = 0; i < undecided->count && !((i + 1) % JOURNEYS_PER_LOOK == 0 && out_of_time()); i++) {
        int journey = undecided->items[i];
        double weight = relaxation->model->journeys[journey].weight;
        Prospect prospect = prospect_of(relaxation, journey, most_more);
        if (prospect == OUT_OF_REACH)
            continue;
        WeakestNeed weakest = weakest_need(relaxation->needs, journey);
        if (prospect == CERTAIN && isinf(weakest.supply)) {
            relaxation->certain += weight;
        } else if (weakest.supply > 0) {
            undecided->items[kept++] = journey;
            reached += weight * MIN(weakest.supply, 1.0);
            renew_blames(relaxation, journey, weakest, &next_blame);
        }
    }
    undecided->count = kept;
    relaxation->reached = relaxation->certain + reached;
    return true;
}

/* Sets the base and the scores from the blames, each raised by what rounding may have taken. */
static void score_sites(RefuelRelaxation *relaxation)
{
    RefuelModel *model = relaxation->model;
    const Lists *sites = &relaxation->needs->sites;
    const Blames *blames = &relaxation->blames;
    double *charges = NEW(double, sites->count), base = relaxation->certain;
    for (int i = 0, next = 0; i < relaxation->undecided.count; i++) {
        int journey = relaxation->undecided.items[i];
        double weight = model->journeys[journey].weight, rest = 1;
        for (; next < blames->count && blames->items[next].journey == journey; next++) {
            rest -= blames->items[next].share;
            charges[blames->items[next].need] += weight * blames->items[next].share;
        }
        base += weight * (MAX(rest, 0.0) + SUM_ERROR);
    }
    relaxation->base = base * (1 + RUNNING_SUM_ERROR);
    memset(relaxation->scores, 0, sizeof(double) * (size_t)model->site_count);
    for (int need = 0; need < sites->count; need++) {
        poll_at(need);
        if (charges[need] == 0)
            continue;
        FOR_ITEMS (site, sites, need)
            relaxation->scores[site] += charges[need] * (1 + RUNNING_SUM_ERROR);
        model->drive.work += list_size(sites, need);
    }
    model->drive.work += sites->count + 10 * (int64_t)blames->count;
    memory_free(charges);
}

static Ints promising_sites(RefuelRelaxation *relaxation)
{
    Ints sites = ints_with_room(relaxation->free_sites.count);
    for (int at = 0; at < relaxation->free_sites.count; at++) {
        int site = relaxation->free_sites.items[at];
        double price = 0;
        for (int i = 0; i < relaxation->left.count; i++)
            price += relaxation->prices[i] * relaxation->left.items[i].sizes[site];
        if (relaxation->values[site] > 0 || relaxation->scores[site] >= PROMISING_SHARE * price)
            PUSH(sites, site);
    }
    return sites;
}

static void add_rows(const RefuelRelaxation *relaxation, const int *column_of, Saddle *saddle)
{
    const Lists *sites = &relaxation->needs->sites;
    const Blames *blames = &relaxation->blames;
    int *number_of = ints_filled(sites->count, NONE);
    for (int i = 0; i < blames->count; i++) {
        Blame blame = blames->items[i];
        poll_at(i);
        if (number_of[blame.need] == NONE) {
            number_of[blame.need] = saddle->needs.count;
            FOR_ITEMS (site, sites, blame.need)
                if (column_of[site] != NONE)
                    lists_add(&saddle->needs, column_of[site]);
            lists_close(&saddle->needs);
        }
        lists_add(&saddle->groups, number_of[blame.need]);
        PUSH(saddle->blames, blame.share);
        if (i + 1 == blames->count || blames->items[i + 1].journey != blame.journey) {
            lists_close(&saddle->groups);
            PUSH(saddle->weights, relaxation->model->journeys[blame.journey].weight);
        }
    }
}

/* Divides the numbers by the largest, and returns that; or 1 if all are 0. */
static double scale_down(double *numbers, int count)
{
    double largest = 0;
    for (int i = 0; i < count; i++)
        largest = MAX(largest, numbers[i]);
    for (int i = 0; i < count && largest > 0; i++)
        numbers[i] /= largest;
    return largest > 0 ? largest : 1;
}

/* Also sets, per limit, what a price of 1 in the saddle stands for. */
static Saddle saddle_of(const RefuelRelaxation *relaxation, const Ints *sites, SiteLimits limits,
                        double *price_units)
{
    Saddle saddle = {.needs = lists_new(), .groups = lists_new(), .limits = limits};
    RESERVE(saddle.values, sites->count + 1);
    RESERVE(saddle.blames, relaxation->blames.count + 1);
    int *column_of = ints_filled(relaxation->model->site_count, NONE);
    for (int column = 0; column < sites->count; column++) {
        column_of[sites->items[column]] = column;
        PUSH(saddle.values, relaxation->values[sites->items[column]]);
    }
    add_rows(relaxation, column_of, &saddle);
    double weight_unit = scale_down(saddle.weights.items, saddle.weights.count);
    for (int i = 0; i < limits.count; i++) {
        double *sizes = NEW(double, sites->count);
        for (int column = 0; column < sites->count; column++)
            sizes[column] = limits.items[i].sizes[sites->items[column]];
        double size_unit = scale_down(sizes, sites->count);
        saddle.limits.items[i] =
            (SiteLimit){.sizes = sizes, .room = MIN(limits.items[i].room / size_unit, (double)sites->count)};
        price_units[i] = clamp(weight_unit / size_unit, DBL_MIN, DBL_MAX);
        saddle.prices[i] = MIN(relaxation->prices[i] / price_units[i], DBL_MAX);
    }
    return saddle;
}

void refuel_relaxation_improve(RefuelRelaxation *relaxation, SiteLimits limits, int iterations)
{
    Scope scope = scope_open();
    Ints sites = promising_sites(relaxation);
    double price_units[MOST_LIMITS] = {0};
    Saddle saddle = saddle_of(relaxation, &sites, limits, price_units);
    relaxation->model->drive.work += saddle_improve(&saddle, iterations);
    for (int column = 0; column < sites.count; column++)
        relaxation->values[sites.items[column]] = saddle.values.items[column];
    for (int i = 0; i < relaxation->blames.count; i++)
        relaxation->blames.items[i].share = saddle.blames.items[i];
    for (int i = 0; i < limits.count; i++)
        relaxation->prices[i] = MIN(saddle.prices[i] * price_units[i], DBL_MAX);
    scope_close(scope);
    score_sites(relaxation);
}
