/*
 * The value of the best solution so far, and what is proven about the optimum. A solver's solution struct
 * embeds one, and replaces its solution whenever incumbent_offer says so.
 *
 * Invariant: bound <= optimum <= objective when minimising, and the reverse when maximising. A bound that
 * passes a solution by more than rounding is therefore false. It is discarded, and never becomes a proof.
 */
#ifndef STALOC_SEARCH_INCUMBENT_H
#define STALOC_SEARCH_INCUMBENT_H

#include "base/run.h"

typedef enum { MINIMISE = 1, MAXIMISE = -1 } Sense;

/* Read the fields freely; change them only through the calls below. */
typedef struct {
    Sense sense;
    double objective;     /* infinitely bad before the first solution */
    double bound;         /* infinitely bad if there is provably no solution */
    double step;          /* every solution's objective is a multiple of this, or it is 0 */
    double evident_bound; /* needs no proof, like 0 for costs; a false bound falls back to it */
} Incumbent;

Incumbent incumbent_new(Sense sense, double evident_bound, double step);

/* A feasible solution has this objective. True if it is the new best, which the caller must then keep. */
bool incumbent_offer(Incumbent *best, double objective);

/* A relaxation of the whole problem has this value, from which the caller has taken its rounding error. */
void incumbent_bound(Incumbent *best, double bound);

/*
 * No solution that beats the present incumbent passes this value. That is what a relaxation gives after
 * choices were ruled out against the incumbent, so it may lie beyond the objective.
 */
void incumbent_bound_better_ones(Incumbent *best, double bound);

/* A search has seen every solution that could beat the incumbent. */
void incumbent_exhausted(Incumbent *best);

/* The worst objective that still counts as better than the incumbent's. */
double incumbent_limit(const Incumbent *best);

/* Whether the solution is optimal, or there is provably none. */
static inline bool incumbent_is_proven(const Incumbent *best)
{
    return best->bound == best->objective;
}

static inline Outcome incumbent_outcome(const Incumbent *best)
{
    return (Outcome){.objective = best->objective, .bound = best->bound};
}

#endif
