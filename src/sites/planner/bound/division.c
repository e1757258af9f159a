/*
 * Where sites stand close, closing one only moves its fraction to a neighbour. The number of open sites in a
 * group that keeps to itself cannot escape so, and is divided first. Which group: the one whose two sides
 * promise to raise the bound most, by what they did in other nodes, or else by its isolation.
 */
#include "sites/planner/bound/division.h"

#include "sites/planner/bound/counts.h"

/* Where the relaxation is sure of all sites, an open one is the better to branch on. */
static const double SURE_DOUBT = 0.01;
/* In a group less isolated, the fraction only moves across its border. */
static const double LEAST_ISOLATION = 5;
/* The guess from the isolation weighs as much as having seen this change of count. */
static const double GUESS_WEIGHT = 0.1;

static int most_doubtful_site(const FacilityDual *dual)
{
    const Ints *undecided = &dual->lagrangian.master.undecided;
    int doubtful = NONE;
    double most = -1;
    for (int i = 0; i < undecided->count; i++) {
        int site = undecided->items[i];
        double share = clamp(dual->site_shares[site], 0, 1);
        double doubt = share * (1 - share + SURE_DOUBT);
        if (doubt > most) {
            most = doubt;
            doubtful = site;
        }
    }
    return doubtful;
}

static double change_on_side(double count, bool takes)
{
    return takes ? ceil(count) - count : count - floor(count);
}

/* Whether both sides narrow the restriction, and are more than one site's. */
static bool is_divisible(const Restriction *restriction, const SiteGroup *group, double count)
{
    int undecided = 0;
    for (int i = 0; i < group->size; i++)
        undecided += restriction->states[group->sites[i]] == SITE_FREE;
    CountLimit limit = count_limit_on(restriction, group->sites, group->size);
    return fabs(count - round(count)) >= COUNT_NOISE && undecided > 1 && count > limit.least &&
           count < limit.most;
}

/* The rise per change of count and unit of isolation, over all that was seen; 1 before that. */
static double usual_rate(const SiteGroups *groups)
{
    double rises = 0, changes = 0;
    for (int i = 0; i < groups->count; i++) {
        const SiteGroup *group = &groups->items[i];
        rises += group->rises[false] + group->rises[true];
        changes += (group->changes[false] + group->changes[true]) * group->isolation;
    }
    return rises > 0 ? rises / changes : 1;
}

static double promise_of_side(const SiteGroup *group, double count, bool takes, double usual)
{
    double rises = group->rises[takes] + GUESS_WEIGHT * usual * group->isolation;
    double rate = rises / (group->changes[takes] + GUESS_WEIGHT);
    return rate * change_on_side(count, takes);
}

Division divide_sites(const FacilityDual *dual, const SiteGroups *groups)
{
    Division division = {.kind = DIVIDE_SITE, .site = most_doubtful_site(dual)};
    double usual = usual_rate(groups), most = 0;
    for (int i = 0; i < groups->count; i++) {
        SiteGroup *group = &groups->items[i];
        if (group->isolation < LEAST_ISOLATION)
            continue;
        double count = relaxed_count(dual, group);
        if (!is_divisible(dual->restriction, group, count))
            continue;
        double promise =
            promise_of_side(group, count, false, usual) * promise_of_side(group, count, true, usual);
        if (promise > most) {
            most = promise;
            division = (Division){.kind = DIVIDE_COUNT, .group = group, .count = count};
        }
    }
    return division;
}

void restrict_to_side(Restriction *restriction, const Division *division, bool takes)
{
    if (division->kind == DIVIDE_COUNT) {
        CountLimit limit = count_limit_on(restriction, division->group->sites, division->group->size);
        if (takes)
            limit.least = (int)ceil(division->count);
        else
            limit.most = (int)floor(division->count);
        set_count_limit(restriction, limit);
    } else if (division->kind == DIVIDE_SITE) {
        restriction->states[division->site] = takes ? SITE_OPEN : SITE_CLOSED;
    } else {
        Decision decision = division->pair;
        decision.serves = takes;
        PUSH(restriction->decisions, decision);
    }
}

void learn_from_side(const Division *division, bool takes, double rise)
{
    division->group->rises[takes] += rise;
    division->group->changes[takes] += change_on_side(division->count, takes);
}
