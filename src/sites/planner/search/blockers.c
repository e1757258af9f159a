#include "sites/planner/search/blockers.h"

bool meets_least_quotas(const RuleTally *tally)
{
    for (int kind = 0; kind < tally->rules->kind_count; kind++)
        if (tally->of_kind[kind] < tally->rules->least_of_kind[kind])
            return false;
    return true;
}

/* Whether closing `other` eases the narrowest limit that `site` would pass. */
static bool makes_room(const RuleTally *tally, int site, int other)
{
    const SiteRules *rules = tally->rules;
    int kind = rules->kinds[site];
    if (kind != NONE && tally->of_kind[kind] >= rules->most_of_kind[kind])
        return rules->kinds[other] == kind;
    if (rules->is_new[site] && tally->new_count >= rules->most_new)
        return rules->is_new[other];
    return tally->open_count >= rules->most_sites || rules->prices[other] > 0;
}

static bool may_close_for(const RuleTally *tally, int site, int other)
{
    const SiteRules *rules = tally->rules;
    int kind = rules->kinds[other];
    if (!tally->is_open[other] || rules->is_required[other])
        return false;
    return kind == NONE || tally->of_kind[kind] + (rules->kinds[site] == kind) > rules->least_of_kind[kind];
}

static bool close_blockers(RuleTally *tally, const Ints *open, int site, Random *random, Ints *blockers)
{
    FOR_ITEMS (other, &tally->rules->conflicts, site) {
        if (!tally->is_open[other])
            continue;
        if (!may_close_for(tally, site, other))
            return false;
        rule_tally_close(tally, other);
        PUSH(*blockers, other);
    }
    while (!rule_tally_allows_move(tally, site, NONE)) {
        int chosen = NONE;
        for (int i = 0, seen = 0; i < open->count; i++) {
            int other = open->items[i];
            if (may_close_for(tally, site, other) && makes_room(tally, site, other) &&
                random_below(random, ++seen) == 0)
                chosen = other;
        }
        if (chosen == NONE)
            return false;
        rule_tally_close(tally, chosen);
        PUSH(*blockers, chosen);
        host_poll();
    }
    return true;
}

bool find_blockers(RuleTally *tally, const Ints *open, int site, Random *random, Ints *blockers)
{
    double spent = tally->spent;
    blockers->count = 0;
    bool is_found = close_blockers(tally, open, site, random, blockers);
    for (int i = 0; i < blockers->count; i++)
        rule_tally_open(tally, blockers->items[i]);
    tally->spent = spent;
    return is_found;
}
