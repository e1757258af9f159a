/* A plan in the user's terms: the open sites, and who goes how far to which. */
#ifndef STALOC_SITES_GOALS_CORE_ANSWER_H
#define STALOC_SITES_GOALS_CORE_ANSWER_H

#include "sites/goals/core/question.h"
#include "sites/planner/core/plan.h"

typedef struct {
    int demand, site;
    double share, distance;
} Visit;

typedef VECTOR(Visit) Visits;

typedef struct {
    Ints sites;    /* ascending */
    Visits visits; /* by site, and then by point */
    Outcome outcome;
    bool is_provisional; /* a backup plan whose cost is not proven the least, and so is not optimal */
    bool was_cut_short;  /* by a share of the time limit, although some time was left after it */
} Answer;

/* The plan's sites and servings, with their distances. It has no outcome yet. */
Answer answer_of_plan(const Question *question, const FacilityPlan *plan);

/* Drops the visits without a share, and sorts the rest and the sites. */
void answer_put_in_order(const Question *question, Answer *answer);

/* Where the visits of each of the sites start, and where the last one's end. */
int *answer_row_starts(const Answer *answer);

double answer_site_cost(const Question *question, const Answer *answer);
double answer_served_weight(const Question *question, const Answer *answer);

/* By the question's goal, from the sites and visits alone. */
double answer_objective(const Question *question, const Answer *answer);

/* Who goes where without the shares, as the classic models return it. No point may be shared. */
SitePlan answer_as_site_plan(const Question *question, const Answer *answer);

#endif
