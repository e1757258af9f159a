/* The rules on which sites may be open together, whoever they serve. */
#ifndef STALOC_SITES_PLANNER_CORE_RULES_H
#define STALOC_SITES_PLANNER_CORE_RULES_H

#include "base/lists.h"

typedef struct {
    int site_count;
    const bool *is_required, *is_new;
    int most_sites, most_new; /* INT_MAX for no limit */
    const double *prices;     /* what each site takes of the budget */
    double budget;            /* with its allowance for rounding; INFINITY for no limit */
    int kind_count;
    const int *kinds; /* per site; NONE if no quota concerns it */
    const int *least_of_kind, *most_of_kind;
    Lists conflicts; /* per site, those that cannot be open beside it; symmetric */
} SiteRules;

/* Rules that allow everything. */
SiteRules site_rules_new(int site_count);

/* Whether there is any rule beside required sites and most_sites. */
bool site_rules_go_beyond_count(const SiteRules *rules);

/* Some open sites, and what they use up of each rule. It need not keep to the rules. */
typedef struct {
    const SiteRules *rules;
    bool *is_open;
    int open_count, new_count;
    double spent;
    int *of_kind;
    int *open_conflicts; /* per site, how many of its conflicts are open */
} RuleTally;

RuleTally rule_tally_new(const SiteRules *rules, const Ints *open);
void rule_tally_open(RuleTally *tally, int site);
void rule_tally_close(RuleTally *tally, int site);

/* Whether a move keeps to every rule that it strains. Either site may be NONE. */
bool rule_tally_allows_move(const RuleTally *tally, int opened, int closed);

/* Whether these distinct sites keep to all the rules. */
bool site_rules_allow(const SiteRules *rules, const Ints *open);

/* The rules for a part of the sites, numbered as in `sites`, while those in `open_outside` stay open. None of
 * `sites` may conflict with those. */
SiteRules site_rules_for_part(const SiteRules *rules, const Ints *sites, const Ints *open_outside);

#endif
