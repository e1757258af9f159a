#include "search/annealing.h"

/* A unit of work is meant to take about a nanosecond. */
static const double WORK_PER_SECOND = 1e9;
/* After a round of this share of the time limit, too few doublings fit to be worth another cooling. */
static const double LONGEST_SHARE = 0.06;
/* About what the rounds before it leave of the time limit. */
static const double LAST_ROUND_SHARE = 0.8;
/* The clock is cheap at this distance, and the temperature falls in at least so many steps. */
enum { WORK_PER_LOOK = 50000, FEWEST_LOOKS = 64 };

Schedule schedule_for_round(int64_t work)
{
    double seconds = (double)work / WORK_PER_SECOND, limit = current_run->deadline - current_run->started;
    Schedule schedule = {.work = work, .started = host_clock()};
    /* With a gap the search may end early, and its result must then not depend on the clock. */
    if (current_run->gap == 0 && seconds > LONGEST_SHARE * limit) {
        schedule.work = (int64_t)(MAX(LAST_ROUND_SHARE * limit, seconds) * WORK_PER_SECOND);
        schedule.lasts_until_deadline = true;
    }
    return schedule;
}

bool schedule_goes_on(Schedule *schedule, int64_t work_done)
{
    if (work_done < schedule->next_look)
        return true;
    schedule->next_look = work_done + MIN(WORK_PER_LOOK, schedule->work / FEWEST_LOOKS);
    if (out_of_time())
        return false;
    if (schedule->lasts_until_deadline)
        schedule->progress =
            MIN((host_clock() - schedule->started) / (current_run->deadline - schedule->started), 1);
    else
        schedule->progress = (double)work_done / (double)schedule->work;
    return schedule->lasts_until_deadline || schedule->progress < 1;
}
