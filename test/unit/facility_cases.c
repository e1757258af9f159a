#include "facility_cases.h"

enum { SIDE = 12, KINDS = 2 };

static const double HUGE_COST = 1e12;

unsigned random_facility_features(Random *random, unsigned possible, unsigned certain)
{
    unsigned features = certain;
    for (unsigned feature = 1; feature < WITH_ANYTHING; feature *= 2) {
        int odds = 3;
        if (feature & (WITH_CAPACITIES | WITH_PENALTIES))
            odds = 2;
        if (feature & (WITH_HUGE_COSTS | WITH_COVERAGE | WITH_MOST_WEIGHT | WITH_MIN_LOADS))
            odds = 6;
        if ((possible & feature) && random_below(random, odds) == 0)
            features |= feature;
    }
    return features;
}

static bool has(const FacilityCase *instance, unsigned features)
{
    return (instance->features & features) != 0;
}

static double amount(const FacilityCase *instance, Random *random, int low, int high)
{
    if (has(instance, WITH_DECIMALS))
        return random_between(random, 10 * low, 10 * high) / 10.0;
    return random_between(random, low, high);
}

static double list_options(void *context, int demand, int count, double cost, KeyedVector *found)
{
    const FacilityCase *instance = context;
    found->count = 0;
    for (int site = 0; site < instance->model->site_count; site++)
        if (isfinite(instance->costs[demand][site]))
            PUSH(*found, (Keyed){instance->costs[demand][site], site});
    sort_keyed(found->items, found->count);
    for (int i = count; i < found->count; i++)
        if (found->items[i].key > cost) {
            found->count = i;
            return found->items[i].key;
        }
    return INFINITY;
}

static void draw_points(FacilityCase *instance, Random *random)
{
    FacilityModel *model = instance->model;
    int kind_of_loads = random_below(random, 3);
    for (int demand = 0; demand < model->demand_count; demand++) {
        double weight = kind_of_loads == 0 ? 1 : amount(instance, random, 0, 5);
        model->weights[demand] = weight;
        model->loads[demand] = kind_of_loads == 2 ? amount(instance, random, 0, 5) : weight;
        if (has(instance, WITH_MOST_WEIGHT) || (model->is_coverage && has(instance, WITH_LEAST_SERVED)))
            model->penalties[demand] = 0;
        else if (!model->is_coverage && has(instance, WITH_PENALTIES | WITH_LEAST_SERVED) &&
                 random_below(random, 4))
            model->penalties[demand] = weight * amount(instance, random, 0, SIDE);
        if (has(instance, WITH_HUGE_COSTS) && !model->is_coverage && random_below(random, 6) == 0)
            model->penalties[demand] = HUGE_COST;
    }
    if (has(instance, WITH_LEAST_SERVED)) {
        double share = random_between(random, 3, 9) / 10.0;
        model->least_served =
            share * doubles_sum(model->weights, model->demand_count) * (1 - LIMIT_TOLERANCE);
    }
}

static void draw_sites(FacilityCase *instance, Random *random)
{
    FacilityModel *model = instance->model;
    int load = (int)ceil(doubles_sum(model->loads, model->demand_count));
    int usual_capacity = 1 + load / random_between(random, 1, MAX(1, model->site_count / 2));
    int dearest = random_below(random, 4) * 2 * model->demand_count;
    bool are_alike = random_below(random, 3) == 0;
    for (int site = 0; site < model->site_count; site++) {
        if (!has(instance, WITH_MOST_WEIGHT))
            model->opening_costs[site] = are_alike ? 1 + dearest : amount(instance, random, 0, dearest);
        if (has(instance, WITH_HUGE_COSTS) && random_below(random, 5) == 0)
            model->opening_costs[site] = HUGE_COST;
        if (has(instance, WITH_CAPACITIES) && are_alike)
            model->capacities[site] = usual_capacity;
        else if (has(instance, WITH_CAPACITIES) && random_below(random, 8))
            model->capacities[site] = amount(instance, random, 0, 2 * usual_capacity);
        if (has(instance, WITH_MIN_LOADS) && random_below(random, 3))
            model->min_loads[site] = MIN(amount(instance, random, 0, 1 + load / 3), model->capacities[site]);
    }
}

static void draw_costs(FacilityCase *instance, Random *random)
{
    const FacilityModel *model = instance->model;
    double *xs = NEW(double, model->site_count), *ys = NEW(double, model->site_count);
    for (int site = 0; site < model->site_count; site++) {
        xs[site] = amount(instance, random, 0, SIDE);
        ys[site] = amount(instance, random, 0, SIDE);
    }
    double radius = INFINITY;
    if (model->is_coverage || has(instance, WITH_RADIUS))
        radius = random_between(random, SIDE / 2, SIDE + 2);
    instance->costs = NEW(double *, model->demand_count);
    for (int demand = 0; demand < model->demand_count; demand++) {
        double x = amount(instance, random, 0, SIDE), y = amount(instance, random, 0, SIDE);
        double *costs = instance->costs[demand] = doubles_filled(model->site_count, INFINITY);
        int sure_site = random_below(random, model->site_count);
        for (int site = 0; site < model->site_count; site++) {
            double distance = fabs(x - xs[site]) + fabs(y - ys[site]);
            if (distance > radius && !(site == sure_site && isinf(model->penalties[demand])))
                continue;
            if (has(instance, WITH_MOST_WEIGHT))
                costs[site] = 0 - model->weights[demand];
            else
                costs[site] = model->is_coverage ? 0 : model->weights[demand] * distance;
        }
    }
}

static Lists random_conflicts(Random *random, const bool *is_required, int count)
{
    bool *conflicts_with = NEW(bool, count *count);
    for (int i = 0; i < count; i++) {
        int a = random_below(random, count), b = random_below(random, count);
        if (a != b && !(is_required[a] && is_required[b]))
            conflicts_with[a * count + b] = conflicts_with[b * count + a] = true;
    }
    Lists conflicts = lists_new();
    for (int a = 0; a < count; a++) {
        for (int b = 0; b < count; b++)
            if (conflicts_with[a * count + b])
                lists_add(&conflicts, b);
        lists_close(&conflicts);
    }
    return conflicts;
}

static void draw_quotas(SiteRules *rules, Random *random)
{
    int *kinds = NEW(int, rules->site_count), *least = NEW(int, KINDS), *most = NEW(int, KINDS);
    for (int site = 0; site < rules->site_count; site++)
        kinds[site] = random_between(random, NONE, KINDS - 1);
    for (int kind = 0; kind < KINDS; kind++) {
        least[kind] = random_below(random, 2 + rules->site_count / 8);
        most[kind] = random_below(random, 3) ? least[kind] + random_below(random, 3) : INT_MAX;
    }
    rules->kind_count = KINDS;
    rules->kinds = kinds;
    rules->least_of_kind = least;
    rules->most_of_kind = most;
}

static void draw_rules(FacilityCase *instance, Random *random)
{
    SiteRules *rules = &instance->model->rules;
    int count = rules->site_count;
    bool *is_required = NEW(bool, count), *is_new = NEW(bool, count);
    double *prices = NEW(double, count);
    for (int site = 0; site < count; site++) {
        is_required[site] = has(instance, WITH_REQUIRED) && random_below(random, 5) == 0;
        is_new[site] = !is_required[site] && random_below(random, 4);
        prices[site] = amount(instance, random, 0, 6);
    }
    rules->is_required = is_required;
    rules->is_new = is_new;
    rules->prices = prices;
    if (has(instance, WITH_MOST_SITES))
        rules->most_sites = random_between(random, 1 + count / 5, 1 + 2 * count / 3);
    if (has(instance, WITH_MOST_NEW))
        rules->most_new = random_between(random, count / 6, 1 + count / 2);
    if (has(instance, WITH_BUDGET))
        rules->budget = limit_with_tolerance(amount(instance, random, count / 2, 2 * count));
    if (has(instance, WITH_QUOTAS))
        draw_quotas(rules, random);
    if (has(instance, WITH_CONFLICTS))
        rules->conflicts = random_conflicts(random, is_required, count);
}

FacilityCase *random_facility_case(Random *random, int sites, int points, unsigned features)
{
    FacilityCase *instance = NEW(FacilityCase, 1);
    FacilityModel *model = instance->model = facility_model_new(sites, points, list_options, instance);
    instance->features = features;
    model->is_split = has(instance, WITH_SPLIT);
    model->is_coverage = has(instance, WITH_COVERAGE | WITH_MOST_WEIGHT);
    draw_points(instance, random);
    draw_sites(instance, random);
    draw_costs(instance, random);
    draw_rules(instance, random);
    if (!has(instance, WITH_DECIMALS | WITH_SPLIT | WITH_HUGE_COSTS) && random_below(random, 2))
        model->step = 1;
    for (int demand = 0; model->is_coverage && demand < points; demand++)
        facility_options(model, demand, sites, INFINITY);
    return instance;
}
