/*
 * At progress p, from 0 to 1, the temperature is first * (last / first)^p.
 */
#include "airports/core/cooling.h"

/* With this much work per city, a search can recover from its full first temperature. */
static const double AMPLE_WORK_PER_CITY = 1e7;
/* Up to so many cities each new best is recorded; above, only after work that outweighs the copying. */
enum { ALWAYS_RECORDED = 1000, WORK_PER_RECORDED_CITY = 1000 };

Cooling cooling_new(const Cities *cities, Schedule schedule, double first, double last)
{
    int count = cities->problem.count, railways = useful_candidates(cities, 2 * (int64_t)count);
    double typical = 0;
    for (int i = 0; i < railways; i++)
        typical += cities->candidates.items[i].length / railways;
    double share = MIN(sqrt((double)schedule.work / count / AMPLE_WORK_PER_CITY), 1);
    return (Cooling){.schedule = schedule,
                     .typical = typical,
                     .first = MAX(first * share, last) * typical,
                     .last = last * typical,
                     .record_every = count > ALWAYS_RECORDED ? (int64_t)WORK_PER_RECORDED_CITY * count : 0};
}

bool cooling_goes_on(Cooling *cooling, int64_t work)
{
    if (work < cooling->schedule.next_look)
        return true;
    bool goes_on = schedule_goes_on(&cooling->schedule, work);
    if (cooling->first > 0)
        cooling->temperature =
            cooling->first * pow(cooling->last / cooling->first, cooling->schedule.progress);
    return goes_on;
}

bool cooling_should_record(Cooling *cooling, double cost, const Layout *layout, int64_t work)
{
    if (cost >= layout->cost * (1 - RUNNING_SUM_ERROR) || work < cooling->recorded_at + cooling->record_every)
        return false;
    cooling->recorded_at = work;
    return true;
}
