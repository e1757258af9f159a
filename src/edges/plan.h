/* The best facilities so far for some streets, and what is proven about their number. */
#ifndef STALOC_EDGES_PLAN_H
#define STALOC_EDGES_PLAN_H

#include "edges/streets.h"
#include "search/incumbent.h"

typedef struct {
    GraphPoints facilities;
    Incumbent best;
    int offset; /* facilities that are placed elsewhere, for progress reports and the user's gap */
} EdgePlan;

/* Takes over the facilities, which must cover the demand. */
static inline EdgePlan plan_of(GraphPoints facilities)
{
    EdgePlan plan = {.facilities = facilities, .best = incumbent_new(MINIMISE, 0, 1)};
    incumbent_offer(&plan.best, facilities.count);
    return plan;
}

/* Copies the facilities, which must cover the demand, if they are fewer. */
static inline void plan_offer(EdgePlan *plan, const GraphPoints *facilities)
{
    if (incumbent_offer(&plan->best, facilities->count))
        ASSIGN(plan->facilities, *facilities);
}

static inline bool plan_is_finished(const EdgePlan *plan)
{
    Outcome outcome = {.objective = plan->best.objective + plan->offset,
                       .bound = plan->best.bound + plan->offset};
    run_report(outcome);
    return outcome_suffices(outcome) || out_of_time();
}

#endif
