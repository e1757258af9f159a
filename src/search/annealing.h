/* How far a run of simulated annealing has come. */
#ifndef STALOC_SEARCH_ANNEALING_H
#define STALOC_SEARCH_ANNEALING_H

#include "base/run.h"

/* It lasts for some work, which is repeatable, or until the deadline, which is not. */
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
