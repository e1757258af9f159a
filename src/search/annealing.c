#include "search/annealing.h"

/* A unit of work is meant to take about a nanosecond. */
static const double WORK_PER_SECOND = 1e9, LONGEST_SHARE = 0.06;
enum { WORK_PER_LOOK = 50000 };

Schedule schedule_for_round(int64_t work)
{
    double seconds = (double)work / WORK_PER_SECOND, limit = current_run->deadline - current_run->started;
    /* With a gap the search may end early, and its result must then not depend on the clock. */
    bool is_last = current_run->gap == 0 && seconds > LONGEST_SHARE * limit;
    return (Schedule){is_last ? (int64_t)(MAX(0.8 * limit, seconds) * WORK_PER_SECOND) : work, is_last,
                      host_clock()};
}

bool schedule_goes_on(Schedule *schedule, int64_t work_done)
{
    if (work_done < schedule->next_look)
        return true;
    schedule->next_look = work_done + MIN(WORK_PER_LOOK, schedule->work / 64);
    if (out_of_time())
        return false;
    if (schedule->lasts_until_deadline)
        schedule->progress =
            MIN((host_clock() - schedule->started) / (current_run->deadline - schedule->started), 1);
    else
        schedule->progress = (double)work_done / (double)schedule->work;
    return schedule->lasts_until_deadline || schedule->progress < 1;
}
