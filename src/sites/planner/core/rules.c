#include "sites/planner/core/rules.h"

SiteRules site_rules_new(int site_count)
{
    bool *is_new = NEW(bool, site_count);
    Lists conflicts = lists_new();
    for (int site = 0; site < site_count; site++) {
        is_new[site] = true;
        lists_close(&conflicts);
    }
    return (SiteRules){.site_count = site_count,
                       .is_required = NEW(bool, site_count),
                       .is_new = is_new,
                       .most_sites = INT_MAX,
                       .most_new = INT_MAX,
                       .prices = NEW(double, site_count),
                       .budget = INFINITY,
                       .kinds = ints_filled(site_count, NONE),
                       .conflicts = conflicts};
}

bool site_rules_go_beyond_count(const SiteRules *rules)
{
    return rules->most_new < INT_MAX || isfinite(rules->budget) || rules->kind_count > 0 ||
           rules->conflicts.entries.count > 0;
}

static void count_site(RuleTally *tally, int site, int change)
{
    const SiteRules *rules = tally->rules;
    tally->open_count += change;
    if (rules->is_new[site])
        tally->new_count += change;
    tally->spent += change * rules->prices[site];
    if (rules->kinds[site] != NONE)
        tally->of_kind[rules->kinds[site]] += change;
    FOR_ITEMS (other, &rules->conflicts, site)
        tally->open_conflicts[other] += change;
}

void rule_tally_open(RuleTally *tally, int site)
{
    INVARIANT(!tally->is_open[site]);
    tally->is_open[site] = true;
    count_site(tally, site, 1);
}

void rule_tally_close(RuleTally *tally, int site)
{
    INVARIANT(tally->is_open[site]);
    tally->is_open[site] = false;
    count_site(tally, site, -1);
}

RuleTally rule_tally_new(const SiteRules *rules, const Ints *open)
{
    RuleTally tally = {.rules = rules,
                       .is_open = NEW(bool, rules->site_count),
                       .of_kind = NEW(int, rules->kind_count),
                       .open_conflicts = NEW(int, rules->site_count)};
    for (int i = 0; i < open->count; i++) {
        rule_tally_open(&tally, open->items[i]);
        poll_at(i);
    }
    return tally;
}

static bool allows_closing(const RuleTally *tally, int closed, int opened)
{
    const SiteRules *rules = tally->rules;
    int kind = rules->kinds[closed];
    if (rules->is_required[closed])
        return false;
    if (kind == NONE || (opened != NONE && rules->kinds[opened] == kind))
        return true;
    return tally->of_kind[kind] > rules->least_of_kind[kind];
}

static bool conflicts_remain(const RuleTally *tally, int opened, int closed)
{
    if (tally->open_conflicts[opened] != 1)
        return tally->open_conflicts[opened] > 0;
    FOR_ITEMS (other, &tally->rules->conflicts, opened)
        if (other == closed)
            return false;
    return true;
}

static bool allows_opening(const RuleTally *tally, int opened, int closed)
{
    const SiteRules *rules = tally->rules;
    bool is_swap = closed != NONE;
    if (!is_swap && tally->open_count >= rules->most_sites)
        return false;
    if (rules->is_new[opened] && !(is_swap && rules->is_new[closed]) && tally->new_count >= rules->most_new)
        return false;
    double freed = is_swap ? rules->prices[closed] : 0;
    if (tally->spent - freed + rules->prices[opened] > rules->budget)
        return false;
    int kind = rules->kinds[opened];
    if (kind != NONE && !(is_swap && rules->kinds[closed] == kind) &&
        tally->of_kind[kind] >= rules->most_of_kind[kind])
        return false;
    return !conflicts_remain(tally, opened, closed);
}

bool rule_tally_allows_move(const RuleTally *tally, int opened, int closed)
{
    if (closed != NONE && !allows_closing(tally, closed, opened))
        return false;
    return opened == NONE || allows_opening(tally, opened, closed);
}

static bool keeps_to_rules(const RuleTally *tally)
{
    const SiteRules *rules = tally->rules;
    for (int site = 0; site < rules->site_count; site++) {
        if (rules->is_required[site] && !tally->is_open[site])
            return false;
        if (tally->is_open[site] && tally->open_conflicts[site] > 0)
            return false;
    }
    for (int kind = 0; kind < rules->kind_count; kind++)
        if (tally->of_kind[kind] < rules->least_of_kind[kind] ||
            tally->of_kind[kind] > rules->most_of_kind[kind])
            return false;
    return tally->open_count <= rules->most_sites && tally->new_count <= rules->most_new &&
           tally->spent <= rules->budget;
}

bool site_rules_allow(const SiteRules *rules, const Ints *open)
{
    Scope scope = scope_open();
    RuleTally tally = rule_tally_new(rules, open);
    bool allows = keeps_to_rules(&tally);
    scope_close(scope);
    return allows;
}

static int count_left(int most, int used)
{
    return most == INT_MAX ? INT_MAX : most - used;
}

static Lists conflicts_within(const SiteRules *rules, const Ints *sites)
{
    int *positions = ints_filled(rules->site_count, NONE);
    for (int i = 0; i < sites->count; i++)
        positions[sites->items[i]] = i;
    Lists conflicts = lists_new();
    for (int i = 0; i < sites->count; i++) {
        FOR_ITEMS (other, &rules->conflicts, sites->items[i])
            if (positions[other] != NONE)
                lists_add(&conflicts, positions[other]);
        lists_close(&conflicts);
        poll_at(i);
    }
    memory_free(positions);
    return conflicts;
}

SiteRules site_rules_for_part(const SiteRules *rules, const Ints *sites, const Ints *open_outside)
{
    RuleTally outside = rule_tally_new(rules, open_outside);
    bool *is_required = NEW(bool, sites->count), *is_new = NEW(bool, sites->count);
    double *prices = NEW(double, sites->count);
    int *kinds = NEW(int, sites->count);
    for (int i = 0; i < sites->count; i++) {
        int site = sites->items[i];
        INVARIANT(!outside.is_open[site] && outside.open_conflicts[site] == 0);
        is_required[i] = rules->is_required[site];
        is_new[i] = rules->is_new[site];
        prices[i] = rules->prices[site];
        kinds[i] = rules->kinds[site];
    }
    int *least = NEW(int, rules->kind_count), *most = NEW(int, rules->kind_count);
    for (int kind = 0; kind < rules->kind_count; kind++) {
        least[kind] = MAX(rules->least_of_kind[kind] - outside.of_kind[kind], 0);
        most[kind] = count_left(rules->most_of_kind[kind], outside.of_kind[kind]);
    }
    return (SiteRules){.site_count = sites->count,
                       .is_required = is_required,
                       .is_new = is_new,
                       .most_sites = count_left(rules->most_sites, outside.open_count),
                       .most_new = count_left(rules->most_new, outside.new_count),
                       .prices = prices,
                       .budget = rules->budget - outside.spent,
                       .kind_count = rules->kind_count,
                       .kinds = kinds,
                       .least_of_kind = least,
                       .most_of_kind = most,
                       .conflicts = conflicts_within(rules, sites)};
}
