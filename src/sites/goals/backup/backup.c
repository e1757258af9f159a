/*
 * The second stage of the backup problem. Its first bound is the weight that two sites reach at all, and the
 * relaxation and the program lower it. All hold for all covers that cost no more than the given one, and so
 * for the cheapest.
 */
#include "sites/goals/backup/backup.h"

#include "search/driver.h"
#include "sites/goals/backup/moves.h"
#include "sites/goals/backup/program.h"
#include "sites/goals/backup/relaxation.h"
#include "sites/goals/core/translation.h"

enum { FIRST_WORK_PER_PAIR = 200, LEAST_FIRST_WORK = 100000, LOCAL_SEARCH_ROUNDS = 7 };
/* GLPK is too slow on more to be worth a turn, unless the user asks for it. */
enum { MOST_PAIRS_OF_PROGRAM = 200000 };
enum { FEWEST_OPEN_IN_WINDOW = 3, WORK_PER_WINDOW = 5000000 };
/* The rest is for shorter ways. */
static const double TIME_SHARE_OF_SEARCH = 0.97;

static TurnResult result_of(bool has_helped)
{
    return has_helped ? TURN_HELPED : TURN_FRUITLESS;
}

static TurnResult swaps_turn(void *backups, Turn turn)
{
    return result_of(swap_backup_sites(backups, turn.work, false));
}

static TurnResult relaxation_turn(void *backups, Turn turn)
{
    return result_of(relax_backups(backups, turn.work));
}

static bool windows_apply(const void *solver, int round)
{
    const Backups *backups = solver;
    return backups->open.count > FEWEST_OPEN_IN_WINDOW + round / 2;
}

static TurnResult windows_turn(void *backups, Turn turn)
{
    bool has_helped = false;
    for (int64_t left = turn.work; left >= WORK_PER_WINDOW && !out_of_time(); left -= WORK_PER_WINDOW)
        has_helped |= backup_by_window(backups, FEWEST_OPEN_IN_WINDOW + turn.round / 2, WORK_PER_WINDOW);
    return result_of(has_helped);
}

static bool program_applies(const void *solver, int round)
{
    (void)round;
    const Backups *backups = solver;
    return backups->model->listed_pairs <= MOST_PAIRS_OF_PROGRAM;
}

static TurnResult program_turn(void *backups, Turn turn)
{
    return result_of(backup_by_program(backups, turn.work));
}

static const Technique TECHNIQUES[] = {
    {.name = "backup_swaps",
     .phase = "search",
     .methods = METHOD(SITES_AUTO) | METHOD(SITES_LOCAL_SEARCH),
     .share = 1,
     .setback = 0.5,
     .most_setbacks = 3,
     .step = swaps_turn},
    {.name = "backup_relaxation",
     .phase = "bound",
     .methods = METHOD(SITES_AUTO),
     .share = 0.5,
     .setback = 0.5,
     .most_setbacks = 3,
     .step = relaxation_turn},
    {.name = "backup_windows",
     .phase = "search",
     .methods = METHOD(SITES_AUTO),
     .applies = windows_apply,
     .share = 2,
     .step = windows_turn},
    {.name = "mip",
     .phase = "branch",
     .methods = METHOD(SITES_AUTO),
     .applies = program_applies,
     .share = 1,
     .setback = 0.5,
     .most_setbacks = 2,
     .step = program_turn},
    {.name = "mip",
     .phase = "branch",
     .methods = METHOD(SITES_MIP),
     .share = UNLIMITED_SHARE,
     .step = program_turn},
};

static Backups backups_new(FacilityModel *ways, const Ints *cover)
{
    Lists reach = reach_of_model(ways);
    double most = 0;
    for (int demand = 0; demand < ways->demand_count; demand++)
        if (list_size(&reach, demand) > 1)
            most += ways->weights[demand];
    Backups backups = {.model = ways,
                       .points_of = lists_transpose(&reach, ways->site_count),
                       .random = {current_run->seed},
                       .open = ints_with_room(cover->count),
                       .best = incumbent_new(MAXIMISE, most, common_step(ways->weights, ways->demand_count))};
    lists_free(&reach);
    verify(backups_offer(&backups, cover), "the cover keeps to the rules");
    return backups;
}

static int rounds_of(SiteMethod method)
{
    if (method == SITES_AUTO)
        return ALL_ROUNDS;
    return method == SITES_LOCAL_SEARCH ? LOCAL_SEARCH_ROUNDS : 1;
}

Answer best_backup(FacilityModel *ways, const Ints *cover, SiteMethod method)
{
    run_phase("matrix");
    Backups backups = backups_new(ways, cover);
    add_backup_sites(&backups);
    Driver driver = {.strategy = STRATEGY(TECHNIQUES),
                     .solver = &backups,
                     .methods = METHOD(method),
                     .first_work = LEAST_FIRST_WORK + FIRST_WORK_PER_PAIR * ways->listed_pairs,
                     .rounds = rounds_of(method),
                     .best = &backups.best};
    double deadline = run_shorten(TIME_SHARE_OF_SEARCH);
    driver_run(&driver);
    bool was_cut_short = current_run->hit_deadline;
    run_restore(deadline);
    run_phase("shorten");
    if (method != SITES_GREEDY)
        swap_backup_sites(&backups, 2 * driver.first_work, true);
    close_needless_backups(&backups);
    return (Answer){
        .sites = backups.open, .outcome = incumbent_outcome(&backups.best), .was_cut_short = was_cut_short};
}
