/* The best facilities so far for some streets, and what is proven about their number. */
#ifndef STALOC_EDGES_PLAN_H
#define STALOC_EDGES_PLAN_H

#include "edges/streets.h"

typedef struct {
    GraphPoints facilities;
    int bound;
    int offset; /* facilities that are placed elsewhere, for progress reports and the user's gap */
} EdgePlan;

/* Keeps the facilities, which must cover the demand, if they are fewer. */
static inline void plan_offer(EdgePlan *plan, const GraphPoints *facilities)
{
    if (facilities->count >= plan->facilities.count)
        return;
    ASSIGN(plan->facilities, *facilities);
}

static inline void plan_raise_bound(EdgePlan *plan, double bound)
{
    plan->bound = (int)clamp(round_bound_up(bound, 1), plan->bound, plan->facilities.count);
}

static inline bool plan_is_finished(const EdgePlan *plan)
{
    Outcome outcome = {plan->facilities.count + plan->offset, plan->bound + plan->offset};
    run_report(outcome);
    return outcome_suffices(outcome) || out_of_time();
}

#endif
