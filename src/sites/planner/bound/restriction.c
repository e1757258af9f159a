#include "sites/planner/bound/restriction.h"

/* A site that is in so many cliques starts no other: more would slow each step, and add little. */
enum { CLIQUES_PER_SITE = 4 };

static void add_member(RuleRows *rows, int site, double coefficient)
{
    lists_add(&rows->members, site);
    PUSH(rows->coefficients, coefficient);
}

static void close_row(RuleRows *rows, double limit)
{
    lists_close(&rows->members);
    PUSH(rows->limits, limit);
}

static void add_quotas(RuleRows *rows, const SiteRules *rules)
{
    Lists kinds = lists_by_group(rules->kinds, rules->site_count, rules->kind_count);
    for (int kind = 0; kind < rules->kind_count; kind++) {
        if (rules->most_of_kind[kind] < list_size(&kinds, kind)) {
            FOR_ITEMS (site, &kinds, kind)
                add_member(rows, site, 1);
            close_row(rows, rules->most_of_kind[kind]);
        }
        if (rules->least_of_kind[kind] > 0) {
            FOR_ITEMS (site, &kinds, kind)
                add_member(rows, site, -1);
            close_row(rows, -rules->least_of_kind[kind]);
        }
    }
    lists_free(&kinds);
}

/* `depths` tells, per site, with how many of the first members in a row it conflicts. It is left at 0. */
static void add_clique(RuleRows *rows, const Lists *conflicts, int first, int *depths, int *memberships)
{
    int size = 1;
    add_member(rows, first, 1);
    memberships[first]++;
    FOR_ITEMS (site, conflicts, first)
        depths[site] = 1;
    FOR_ITEMS (site, conflicts, first) {
        if (depths[site] != size)
            continue;
        add_member(rows, site, 1);
        memberships[site]++;
        FOR_ITEMS (other, conflicts, site)
            if (depths[other] == size)
                depths[other]++;
        size++;
        host_poll();
    }
    FOR_ITEMS (site, conflicts, first)
        depths[site] = 0;
    close_row(rows, 1);
}

static void add_cliques(RuleRows *rows, const SiteRules *rules)
{
    int *depths = NEW(int, rules->site_count), *memberships = NEW(int, rules->site_count);
    for (int site = 0; site < rules->site_count; site++)
        if (list_size(&rules->conflicts, site) > 0 && memberships[site] < CLIQUES_PER_SITE)
            add_clique(rows, &rules->conflicts, site, depths, memberships);
    memory_free(depths);
    memory_free(memberships);
}

RuleRows rule_rows_new(const SiteRules *rules)
{
    RuleRows rows = {.members = lists_new()};
    if (rules->most_new < rules->site_count) {
        for (int site = 0; site < rules->site_count; site++)
            if (rules->is_new[site])
                add_member(&rows, site, 1);
        close_row(&rows, rules->most_new);
    }
    if (isfinite(rules->budget)) {
        for (int site = 0; site < rules->site_count; site++)
            if (rules->prices[site] > 0)
                add_member(&rows, site, rules->prices[site]);
        /* A plan's prices may be summed in another order. */
        close_row(&rows, rules->budget + SUM_ERROR * fabs(rules->budget));
    }
    add_quotas(&rows, rules);
    add_cliques(&rows, rules);
    return rows;
}

int count_sites_in(const SiteState *states, int site_count, SiteState state)
{
    int count = 0;
    for (int site = 0; site < site_count; site++)
        count += states[site] == state;
    return count;
}

static bool propagate_row(const RuleRows *rows, int row, SiteState *states)
{
    const int *sites = list_items(&rows->members, row);
    const double *coefficients = rows->coefficients.items;
    int first = rows->members.starts.items[row], count = list_size(&rows->members, row);
    double least = 0, limit = rows->limits.items[row];
    for (int i = 0; i < count; i++)
        if (states[sites[i]] == SITE_OPEN || (states[sites[i]] == SITE_FREE && coefficients[first + i] < 0))
            least += coefficients[first + i];
    for (int i = 0; i < count; i++)
        if (states[sites[i]] == SITE_FREE && least + fabs(coefficients[first + i]) > limit)
            states[sites[i]] = coefficients[first + i] > 0 ? SITE_CLOSED : SITE_OPEN;
    return least <= limit;
}

static bool propagate_count_and_conflicts(const SiteRules *rules, SiteState *states)
{
    int open_count = count_sites_in(states, rules->site_count, SITE_OPEN);
    for (int site = 0; site < rules->site_count; site++) {
        if (states[site] == SITE_FREE && open_count == rules->most_sites)
            states[site] = SITE_CLOSED;
        if (states[site] != SITE_OPEN)
            continue;
        FOR_ITEMS (other, &rules->conflicts, site) {
            if (states[other] == SITE_OPEN)
                return false;
            states[other] = SITE_CLOSED;
        }
    }
    return open_count <= rules->most_sites;
}

bool propagate_rules(const SiteRules *rules, const RuleRows *rows, SiteState *states)
{
    int before = 0, free_count = count_sites_in(states, rules->site_count, SITE_FREE);
    do {
        host_poll();
        if (!propagate_count_and_conflicts(rules, states))
            return false;
        for (int row = 0; row < rows->members.count; row++)
            if (!propagate_row(rows, row, states))
                return false;
        before = free_count;
        free_count = count_sites_in(states, rules->site_count, SITE_FREE);
    } while (free_count < before);
    return true;
}
