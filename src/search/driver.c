#include "search/driver.h"

bool is_first_round(const void *solver, int round)
{
    (void)solver;
    return round == 0;
}

bool driver_is_finished(const Driver *driver)
{
    const Incumbent *best = driver->best;
    if (!driver->is_nested && isfinite(best->objective)) {
        Outcome outcome = {.objective = best->objective + driver->offset,
                           .bound = best->bound + driver->offset};
        if (driver->is_negated)
            outcome = (Outcome){.objective = 0 - outcome.objective, .bound = 0 - outcome.bound};
        run_report(outcome);
        if (outcome_suffices(outcome))
            return true;
    }
    return incumbent_is_proven(best) || (driver->is_done && driver->is_done(driver->solver)) || out_of_time();
}

static bool is_due(const Driver *driver, const Technique *technique, int round)
{
    return (technique->methods & driver->methods) && round >= technique->first_round;
}

static int64_t work_for(const Driver *driver, const Technique *technique, int setbacks, int round)
{
    if (technique->share == UNLIMITED_SHARE)
        return 0;
    double work = (double)work_in_round(driver->first_work, round) * technique->share;
    for (int i = 0; i < setbacks; i++)
        work *= technique->setback;
    return (int64_t)work;
}

static void give_turn(Driver *driver, int position, int round)
{
    const Technique *technique = &driver->strategy.items[position];
    uint8_t *setbacks = &driver->setbacks[position];
    if (technique->phase && !driver->is_nested)
        run_phase(technique->phase);
    double before = driver->best->objective;
    Turn turn = {.round = round, .work = work_for(driver, technique, *setbacks, round)};
    if (technique->step(driver->solver, turn) == TURN_HELPED)
        *setbacks = 0;
    else if (*setbacks < technique->most_setbacks)
        ++*setbacks;
    INVARIANT(driver->best->sense * driver->best->objective <= driver->best->sense * before);
    if (!driver->is_nested && driver->best->objective != before)
        detail_text("best_found_by", technique->name);
}

void driver_run_round(Driver *driver, int round)
{
    INVARIANT(driver->strategy.count <= MOST_TECHNIQUES);
    for (int position = 0; position < driver->strategy.count; position++) {
        const Technique *technique = &driver->strategy.items[position];
        if (!is_due(driver, technique, round))
            continue;
        if (driver_is_finished(driver))
            break;
        if (!technique->applies || technique->applies(driver->solver, round))
            give_turn(driver, position, round);
    }
    driver->round = round + 1;
}

void driver_run(Driver *driver)
{
    while (!driver_is_finished(driver) && driver->round < driver->rounds)
        driver_run_round(driver, driver->round);
}
