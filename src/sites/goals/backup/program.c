/*
 * With y_j for an open site, u_i for a covered point and z_i for one with a second site:
 *
 *     maximise sum w_i z_i   subject to   u_i + z_i <= sum of y_j in reach,   z_i <= u_i,
 *                                         sum w_i u_i >= least_served,   and the rules on y,
 *
 * where u_i is 1 for a point that must be served. The search knows the incumbent, so its bound holds for
 * better plans. Its solution is counted again before it is kept.
 */
#include "sites/goals/backup/program.h"

#include "mip/mip.h"
#include "sites/planner/bound/program.h"

/* Beyond this, one window would take as long as many small ones. */
enum { LARGEST_WINDOW = 300 };

typedef struct {
    Model program; /* whose first columns are the free sites */
    int *columns;  /* per site, or NONE */
    int *outside;  /* per point, its open sites that are not free */
    Ints covered_columns;
    Doubles covered_weights;
    double covered_anyway, doubled_anyway;
} BackupProgram;

static void add_point(BackupProgram *built, const FacilityModel *model, int demand)
{
    const Options *options = &model->options[demand];
    Model *program = &built->program;
    int outside = built->outside[demand], inside = 0;
    double weight = model->weights[demand];
    for (int i = 0; i < options->count; i++)
        inside += built->columns[options->sites[i]] != NONE;
    bool is_covered = outside > 0 || isinf(model->penalties[demand]);
    built->covered_anyway += is_covered ? weight : 0;
    built->doubled_anyway += outside > 1 ? weight : 0;
    if (outside > 1 || inside == 0)
        return;
    int doubled = inside + outside > 1 && weight > 0 ? model_add_binary(program, -weight) : NONE;
    int covered = is_covered ? NONE : model_add_binary(program, 0);
    for (int i = 0; i < options->count; i++)
        if (built->columns[options->sites[i]] != NONE)
            model_add_term(program, built->columns[options->sites[i]], 1);
    if (doubled != NONE)
        model_add_term(program, doubled, -1);
    if (covered != NONE)
        model_add_term(program, covered, -1);
    model_close_row(program, (double)is_covered - outside, INFINITY);
    if (covered == NONE)
        return;
    PUSH(built->covered_columns, covered);
    PUSH(built->covered_weights, weight);
    if (doubled != NONE) {
        model_add_term(program, covered, 1);
        model_add_term(program, doubled, -1);
        model_close_row(program, 0, INFINITY);
    }
}

static BackupProgram build_program(const Backups *backups, const Ints *free_sites, const Ints *open_outside)
{
    const FacilityModel *model = backups->model;
    BackupProgram built = {.program = model_new(),
                           .columns = ints_filled(model->site_count, NONE),
                           .outside = backup_counts(backups, open_outside)};
    SiteRules rules = site_rules_for_part(&model->rules, free_sites, open_outside);
    for (int i = 0; i < free_sites->count; i++)
        built.columns[free_sites->items[i]] =
            model_add_column(&built.program, 0, rules.is_required[i], 1, true);
    add_site_rules(&built.program, &rules);
    for (int demand = 0; demand < model->demand_count; demand++) {
        add_point(&built, model, demand);
        poll_at(demand);
    }
    if (model->least_served > built.covered_anyway && built.covered_columns.count > 0) {
        for (int i = 0; i < built.covered_columns.count; i++)
            model_add_term(&built.program, built.covered_columns.items[i], built.covered_weights.items[i]);
        model_close_row(&built.program, model->least_served - built.covered_anyway, INFINITY);
    }
    return built;
}

/* Returns the bound on the plans that differ from the incumbent only in the free sites, and beat it. */
static double solve_over(Backups *backups, const Ints *free_sites, int64_t work_limit)
{
    const bool *is_free = flags_of(free_sites, backups->model->site_count);
    Ints open = {0};
    for (int i = 0; i < backups->open.count; i++)
        if (!is_free[backups->open.items[i]])
            PUSH(open, backups->open.items[i]);
    BackupProgram built = build_program(backups, free_sites, &open);
    double known = built.doubled_anyway - backups->best.objective;
    MipResult result =
        mip_solve(&built.program,
                  (MipOptions){.known_cost = &known, .step = backups->best.step, .work_limit = work_limit});
    if (result.values) {
        for (int i = 0; i < free_sites->count; i++)
            if (result.values[i] > 0.5)
                PUSH(open, free_sites->items[i]);
        backups_offer(backups, &open);
    }
    return built.doubled_anyway - result.bound;
}

bool backup_by_program(Backups *backups, int64_t work_limit)
{
    Incumbent before = backups->best;
    Scope scope = scope_open();
    Ints all = flagged_indices(NULL, backups->model->site_count);
    incumbent_bound_better_ones(&backups->best, solve_over(backups, &all, work_limit));
    scope_close(scope);
    return backups->best.objective > before.objective || backups->best.bound < before.bound;
}

/* So many open sites, breadth first over shared points, and a sample of the closed ones that share theirs. */
static Ints grow_window(Backups *backups, const bool *is_open, int open_sites)
{
    const FacilityModel *model = backups->model;
    bool *is_inside = NEW(bool, model->site_count), *is_seen = NEW(bool, model->demand_count);
    Ints window = {0}, centres = {0};
    PUSH(centres, backups->open.items[random_below(&backups->random, backups->open.count)]);
    is_inside[centres.items[0]] = true;
    for (int next = 0; next < MIN(centres.count, open_sites); next++) {
        host_poll();
        FOR_ITEMS (demand, &backups->points_of, centres.items[next]) {
            const Options *options = &model->options[demand];
            for (int i = 0; !is_seen[demand] && i < options->count; i++) {
                int site = options->sites[i];
                if (!is_inside[site])
                    PUSH(*(is_open[site] ? &centres : &window), site);
                is_inside[site] = true;
            }
            is_seen[demand] = true;
        }
    }
    random_shuffle(&backups->random, window.items, window.count);
    window.count = MIN(window.count, LARGEST_WINDOW);
    APPEND(window, centres.items, MIN(centres.count, open_sites));
    return window;
}

bool backup_by_window(Backups *backups, int open_sites, int64_t work_limit)
{
    if (backups->open.count == 0)
        return false;
    double before = backups->best.objective;
    Scope scope = scope_open();
    RuleTally outside = rule_tally_new(&backups->model->rules, &backups->open);
    Ints window = grow_window(backups, outside.is_open, open_sites), free_sites = {0};
    for (int i = 0; i < window.count; i++)
        if (outside.is_open[window.items[i]])
            rule_tally_close(&outside, window.items[i]);
    for (int i = 0; i < window.count; i++)
        if (outside.open_conflicts[window.items[i]] == 0)
            PUSH(free_sites, window.items[i]);
    solve_over(backups, &free_sites, work_limit);
    scope_close(scope);
    return backups->best.objective > before;
}
