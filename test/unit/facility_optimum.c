/* Brute force for the facility model. It shares no code with the solver. */
#include "facility_cases.h"

static bool is_in(unsigned mask, int site)
{
    return (mask >> site & 1) != 0;
}

static bool keeps_to_rules(const SiteRules *rules, const bool *is_open)
{
    int count = 0, new_count = 0;
    double spent = 0;
    for (int site = 0; site < rules->site_count; site++) {
        if (!is_open[site] && rules->is_required[site])
            return false;
        if (!is_open[site])
            continue;
        count++;
        new_count += rules->is_new[site];
        spent += rules->prices[site];
        FOR_ITEMS (other, &rules->conflicts, site)
            if (is_open[other])
                return false;
    }
    for (int kind = 0; kind < rules->kind_count; kind++) {
        int of_kind = 0;
        for (int site = 0; site < rules->site_count; site++)
            of_kind += is_open[site] && rules->kinds[site] == kind;
        if (of_kind < rules->least_of_kind[kind] || of_kind > rules->most_of_kind[kind])
            return false;
    }
    return count <= rules->most_sites && new_count <= rules->most_new && spent <= rules->budget;
}

typedef struct {
    const FacilityCase *instance;
    unsigned open;
    double *loads;
    double *least_from; /* what the points from this one on cost at least */
    double best;
} Enumeration;

static void assign_from(Enumeration *all, int demand, double cost, double weight)
{
    const FacilityModel *model = all->instance->model;
    if (cost + all->least_from[demand] >= all->best)
        return;
    if (demand == model->demand_count) {
        for (int site = 0; site < model->site_count; site++)
            if (is_in(all->open, site) && all->loads[site] < model->min_loads[site] - 1e-9)
                return;
        if (weight >= model->least_served)
            all->best = cost;
        return;
    }
    for (int site = 0; site < model->site_count; site++) {
        double before = all->loads[site];
        if (!is_in(all->open, site) || before + model->loads[demand] > model->capacities[site] + 1e-9)
            continue;
        all->loads[site] += model->loads[demand];
        assign_from(all, demand + 1, cost + all->instance->costs[demand][site],
                    weight + model->weights[demand]);
        all->loads[site] = before;
    }
    assign_from(all, demand + 1, cost + model->penalties[demand], weight);
}

/* Wide enough for costs of 1e12 beside decimals, and aligned as our blocks are. */
typedef long double __attribute__((aligned(8))) Real;

/* Equations with a right side of at least 0 in the last column, and then the row of reduced costs. */
typedef struct {
    int rows, columns;
    Real **cells;
    int *basis; /* NONE for a row's artificial variable */
} Tableau;

static const Real NEGLIGIBLE = 1e-14L;

static void pivot(Tableau *tableau, int row, int column)
{
    Real **cells = tableau->cells, divisor = cells[row][column];
    for (int i = 0; i <= tableau->columns; i++)
        cells[row][i] /= divisor;
    for (int other = 0; other <= tableau->rows; other++) {
        Real factor = cells[other][column];
        for (int i = 0; other != row && factor != 0 && i <= tableau->columns; i++) {
            Real change = factor * cells[row][i], left = cells[other][i] - change;
            cells[other][i] = fabsl(left) < 1e-16L * fabsl(change) ? 0 : left;
        }
    }
    tableau->basis[row] = column;
}

/* The simplex method with Bland's rule, on costs that are given anew. */
static Real minimise(Tableau *tableau, const double *costs, double artificial_cost)
{
    Real **cells = tableau->cells, *reduced = cells[tableau->rows];
    int last = tableau->columns;
    for (int column = 0; column <= last; column++) {
        reduced[column] = costs[column];
        for (int row = 0; row < tableau->rows; row++) {
            int basic = tableau->basis[row];
            reduced[column] -= (basic == NONE ? artificial_cost : costs[basic]) * cells[row][column];
        }
    }
    for (int column = 0; column < last; column++) {
        int best = NONE;
        for (int row = 0; reduced[column] < -1e-10L && row < tableau->rows; row++) {
            if (cells[row][column] <= NEGLIGIBLE)
                continue;
            Real excess = -1;
            if (best != NONE)
                excess = cells[row][last] / cells[row][column] - cells[best][last] / cells[best][column];
            if (excess < -NEGLIGIBLE || (excess <= NEGLIGIBLE && tableau->basis[row] < tableau->basis[best]))
                best = row;
        }
        if (best != NONE) {
            pivot(tableau, best, column);
            column = -1;
        }
    }
    Real value = 0;
    for (int row = 0; row < tableau->rows; row++) {
        int basic = tableau->basis[row];
        if (cells[row][last] > NEGLIGIBLE)
            value += (basic == NONE ? artificial_cost : costs[basic]) * cells[row][last];
    }
    return value;
}

static double solve_tableau(Tableau *tableau, const double *costs)
{
    if (minimise(tableau, NEW(double, tableau->columns + 1), 1) > 1e-9)
        return INFINITY;
    for (int row = 0; row < tableau->rows; row++)
        for (int column = 0; tableau->basis[row] == NONE && column < tableau->columns; column++)
            if (fabsl(tableau->cells[row][column]) > 1e-9) {
                tableau->cells[row][tableau->columns] = 0;
                pivot(tableau, row, column);
            }
    return (double)minimise(tableau, costs, 0);
}

static double cheapest_split_service(const FacilityCase *instance, unsigned open)
{
    const FacilityModel *model = instance->model;
    int points = model->demand_count, sites = model->site_count, rows = points + 2 * sites + 1;
    int last = points * (sites + 1) + 2 * sites + 1, column = 0;
    Real **cells = NEW(Real *, rows + 1);
    for (int row = 0; row <= rows; row++)
        cells[row] = NEW(Real, last + 1);
    Real **most = cells + points, **least = most + sites, *served = cells[rows - 1];
    double *costs = NEW(double, last + 1);
    for (int demand = 0; demand < points; demand++) {
        cells[demand][last] = 1;
        for (int site = 0; site < sites; site++) {
            if (!is_in(open, site) || isinf(instance->costs[demand][site]))
                continue;
            cells[demand][column] = 1;
            most[site][column] = least[site][column] = model->loads[demand];
            served[column] = model->weights[demand];
            costs[column++] = instance->costs[demand][site];
        }
        if (isfinite(model->penalties[demand])) {
            cells[demand][column] = 1;
            costs[column++] = model->penalties[demand];
        }
    }
    for (int site = 0; site < sites; site++) {
        most[site][column++] = 1;
        most[site][last] = MIN(model->capacities[site], doubles_sum(model->loads, points) + 1);
        least[site][column++] = -1;
        least[site][last] = is_in(open, site) ? model->min_loads[site] : 0;
    }
    served[column] = -1;
    served[last] = model->least_served;
    Tableau tableau = {.rows = rows, .columns = last, .cells = cells, .basis = ints_filled(rows, NONE)};
    return solve_tableau(&tableau, costs);
}

/* Gives `limit` or more if there is nothing below it. */
static double optimum_below(const FacilityCase *instance, unsigned open, double limit)
{
    const FacilityModel *model = instance->model;
    Scope scope = scope_open();
    Enumeration all = {.instance = instance,
                       .open = open,
                       .loads = NEW(double, model->site_count),
                       .least_from = NEW(double, model->demand_count + 1),
                       .best = limit};
    double rents = 0;
    bool is_plain = model->least_served == 0;
    for (int site = 0; site < model->site_count; site++)
        if (is_in(open, site)) {
            rents += model->opening_costs[site];
            is_plain &= isinf(model->capacities[site]) && model->min_loads[site] == 0;
        }
    for (int demand = model->demand_count - 1; demand >= 0; demand--) {
        double least = model->penalties[demand];
        for (int site = 0; site < model->site_count; site++)
            if (is_in(open, site))
                least = MIN(least, instance->costs[demand][site]);
        all.least_from[demand] = all.least_from[demand + 1] + least;
    }
    if (is_plain || rents + all.least_from[0] >= limit)
        all.best = rents + all.least_from[0];
    else if (model->is_split)
        all.best = rents + cheapest_split_service(instance, open);
    else
        assign_from(&all, 0, rents, 0);
    scope_close(scope);
    return all.best;
}

double facility_optimum_with(const FacilityCase *instance, unsigned open)
{
    return optimum_below(instance, open, INFINITY);
}

double facility_optimum(const FacilityCase *instance)
{
    const FacilityModel *model = instance->model;
    bool *is_open = NEW(bool, model->site_count);
    double best = INFINITY;
    for (unsigned open = 0; open < 1U << model->site_count; open++) {
        for (int site = 0; site < model->site_count; site++)
            is_open[site] = is_in(open, site);
        if (keeps_to_rules(&model->rules, is_open))
            best = MIN(best, optimum_below(instance, open, best));
    }
    return best;
}

void expect_valid_facility_plan(const FacilityCase *instance, const FacilityPlan *plan)
{
    const FacilityModel *model = instance->model;
    bool *is_open = NEW(bool, model->site_count);
    double *loads = NEW(double, model->site_count), *served = NEW(double, model->demand_count);
    double cost = 0, weight = 0;
    for (int i = 0; i < plan->open.count; i++) {
        EXPECT(!is_open[plan->open.items[i]]);
        is_open[plan->open.items[i]] = true;
        cost += model->opening_costs[plan->open.items[i]];
    }
    EXPECT(keeps_to_rules(&model->rules, is_open));
    for (int i = 0; i < plan->servings.count; i++) {
        Serving serving = plan->servings.items[i];
        EXPECT(is_open[serving.site] && serving.cost == instance->costs[serving.demand][serving.site]);
        EXPECT(model->is_split ? serving.share > 0 : serving.share == 1);
        loads[serving.site] += serving.share * model->loads[serving.demand];
        served[serving.demand] += serving.share;
        weight += serving.share * model->weights[serving.demand];
        cost += serving.share * serving.cost;
    }
    for (int site = 0; site < model->site_count; site++)
        EXPECT(!is_open[site] || (loads[site] <= model->capacities[site] * (1 + 1e-10) &&
                                  loads[site] >= model->min_loads[site] * (1 - 1e-10)));
    for (int demand = 0; demand < model->demand_count; demand++) {
        EXPECT(served[demand] <= 1 + 1e-12);
        if (served[demand] < 1 - 1e-13)
            cost += (1 - served[demand]) * model->penalties[demand];
    }
    EXPECT(weight >= model->least_served * (1 - 1e-12));
    EXPECT(isfinite(cost));
    EXPECT_EQUAL(plan->best.objective, cost);
}
