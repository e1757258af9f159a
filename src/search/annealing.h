/*
 * Simulated annealing. At temperature T a step that is worse by d is taken with probability exp(-d / T). That
 * is the same as taking it if d <= -T ln(u) for u uniform in (0, 1], an allowance that can be drawn before
 * the step is tried, so that the try can give up early.
 */
#ifndef STALOC_SEARCH_ANNEALING_H
#define STALOC_SEARCH_ANNEALING_H

#include "base/random.h"
#include "base/run.h"

/* How much worse the next step may make the solution. */
static inline double annealing_allowance(double temperature, Random *random)
{
    return -temperature * log(1 - random_share(random));
}

/* How far a run has come. It lasts for some work, which is repeatable, or until the deadline, which is not.
 */
typedef struct {
    int64_t work;
    bool lasts_until_deadline;
    double started, progress;
    int64_t next_look;
} Schedule;

/*
 * For a search that doubles its work each round. A round that the deadline cuts off has not cooled and is
 * wasted, so one that would take a good part of the time limit becomes the last, and takes what is left.
 */
Schedule schedule_for_round(int64_t work);

/* Updates the progress, from 0 to 1. False at the end. */
bool schedule_goes_on(Schedule *schedule, int64_t work_done);

#endif
