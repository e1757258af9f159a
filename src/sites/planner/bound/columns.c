/*
 * A pair that costs at least its point's price gains nothing, so only each point's cheapest need be listed.
 *
 * Invariant: every usable pair that is left out costs at least `reaches`, and `highest` is at most that.
 */
#include "sites/planner/bound/columns.h"

#include "base/run.h"

/* Beyond the options that gain now, a share and a few more are listed, so that the price can rise. */
enum { SPARE_DIVISOR = 4, SPARE_OPTIONS = 3 };
/* Least loads are filled by pairs that lose, so they need more; in a small model all. */
enum { SPARE_FOR_MIN_LOADS = 8 };
/* A pair is held by the model and here, both with room to grow, and the searches need memory too. */
enum { BYTES_PER_PAIR = 80, MOST_PAIRS = 30000000 };
enum { WORK_PER_PAIR = 8, WORK_PER_NEW_OPTION = 60, WORK_PER_POINT = 20 };

static double *usable_capacities(const FacilityModel *model)
{
    double *capacities = NEW(double, model->site_count + 1);
    double step = model->is_split ? 0 : common_step(model->loads, model->demand_count);
    for (int site = 0; site < model->site_count; site++)
        capacities[site] = round_capacity_down(model->capacities[site], step) * (1 + 2 * LOAD_TOLERANCE);
    double weight = doubles_sum(model->weights, model->demand_count) * (1 + RUNNING_SUM_ERROR);
    capacities[model->site_count] = model->least_served > 0 ? weight - model->least_served : INFINITY;
    return capacities;
}

Columns columns_new(FacilityModel *model, double *highest)
{
    int count = model->site_count + 1, demand_count = model->demand_count;
    Columns columns = {.model = model,
                       .capacities = usable_capacities(model),
                       .most_pairs = (int64_t)MIN(memory_available() / BYTES_PER_PAIR, (size_t)MOST_PAIRS),
                       .starts = NEW(int, count + 2),
                       .demands = ints_with_room(1),
                       .reaches = NEW(double, demand_count),
                       .highest = highest,
                       .can_grow = NEW(bool, demand_count),
                       .servers = NEW(int, demand_count),
                       .rooms = NEW(double, count),
                       .shortfalls = NEW(double, count),
                       .lengths = NEW(int, demand_count),
                       .first_bans = NEW(int, demand_count),
                       .banned_for = NEW(int, count),
                       .next_bans = ints_with_room(1)};
    RESERVE(columns.costs, 1);
    for (int site = 0; site < model->site_count; site++)
        columns.has_min_loads |= model->min_loads[site] > 0;
    return columns;
}

void list_all_options(FacilityModel *model, int64_t most_pairs)
{
    for (int demand = 0; demand < model->demand_count; demand++) {
        if (model->listed_pairs > most_pairs || out_of_time())
            return;
        facility_options(model, demand, model->site_count, INFINITY);
    }
}

static bool apply_decisions(Columns *columns, const Restriction *restriction)
{
    const FacilityModel *model = columns->model;
    for (int column = 0; column <= model->site_count; column++) {
        double min_load = column < model->site_count ? model->min_loads[column] : 0;
        columns->rooms[column] = columns->capacities[column];
        columns->shortfalls[column] = min_load * (1 - 2 * LOAD_TOLERANCE);
        columns->banned_for[column] = NONE;
    }
    for (int demand = 0; demand < model->demand_count; demand++)
        columns->servers[demand] = columns->first_bans[demand] = NONE;
    columns->decided_cost = 0;
    columns->next_bans.count = 0;
    for (int i = 0; i < restriction->decisions.count; i++) {
        Decision decision = restriction->decisions.items[i];
        PUSH(columns->next_bans, columns->first_bans[decision.demand]);
        if (!decision.serves) {
            columns->first_bans[decision.demand] = i;
            continue;
        }
        double size = column_sizes(columns, decision.site)[decision.demand];
        columns->servers[decision.demand] = decision.site;
        columns->decided_cost += decision.cost - RUNNING_SUM_ERROR * fabs(decision.cost);
        columns->rooms[decision.site] -= size;
        columns->shortfalls[decision.site] -= size;
    }
    for (int column = 0; column <= model->site_count; column++)
        if (columns->rooms[column] < 0)
            return false;
    return true;
}

static void mark_bans(Columns *columns, const Restriction *restriction, int demand)
{
    for (int ban = columns->first_bans[demand]; ban != NONE; ban = columns->next_bans.items[ban])
        columns->banned_for[restriction->decisions.items[ban].site] = demand;
}

static inline bool has_place(const Columns *columns, int column, int demand, double size)
{
    return columns->banned_for[column] != demand &&
           (columns->model->is_split || size <= columns->rooms[column]);
}

static inline bool can_serve(const Columns *columns, const Restriction *restriction, int site, int demand)
{
    return restriction->states[site] != SITE_CLOSED &&
           has_place(columns, site, demand, columns->model->loads[demand]);
}

static bool can_stay_unserved(const Columns *columns, int demand)
{
    const FacilityModel *model = columns->model;
    return isfinite(model->penalties[demand]) &&
           has_place(columns, model->site_count, demand, model->weights[demand]);
}

static int spare_options(const Columns *columns, const Options *options, int gaining)
{
    const FacilityModel *model = columns->model;
    if (!columns->has_min_loads)
        return gaining / SPARE_DIVISOR + SPARE_OPTIONS;
    if (options->beyond == INFINITY && model->listed_pairs <= SMALL_MODEL_PAIRS)
        return model->site_count;
    return gaining + SPARE_FOR_MIN_LOADS;
}

/* Each point may have an equal part of the pairs; or all that it has, if the model's lists fit. */
static int longest_list(const Columns *columns, int demand)
{
    const FacilityModel *model = columns->model;
    int part = (int)MAX(columns->most_pairs / model->demand_count, (int64_t)SPARE_OPTIONS);
    return model->listed_pairs <= columns->most_pairs ? MAX(part, model->options[demand].count) : part;
}

/* Decides how far down its options the point is listed, and counts its pairs. Returns their number. */
static int measure_point(Columns *columns, const Restriction *restriction, int demand, double price)
{
    FacilityModel *model = columns->model;
    const Options *options = &model->options[demand];
    int longest = longest_list(columns, demand), length = 0, gaining = 0, spare = 0;
    /* Ties at the price could be all sites, so they lengthen a list by one extension only. */
    bool may_extend = true;
    while (length < longest && spare < spare_options(columns, options, gaining)) {
        if (length < options->count) {
            if (can_serve(columns, restriction, options->sites[length], demand)) {
                gaining += options->costs[length] <= price;
                spare += options->costs[length] > price;
            }
            length++;
            continue;
        }
        if (options->beyond == INFINITY || !may_extend || out_of_time())
            break;
        may_extend = options->beyond != price;
        facility_options(model, demand, MIN(2 * length + SPARE_FOR_MIN_LOADS, longest), -INFINITY);
        columns->work += (int64_t)WORK_PER_NEW_OPTION * options->count;
        length = gaining = spare = 0;
    }
    columns->lengths[demand] = length;
    columns->reaches[demand] = length < options->count ? options->costs[length] : options->beyond;
    columns->can_grow[demand] = length < longest;
    columns->work += (int64_t)WORK_PER_PAIR * length + WORK_PER_POINT;
    for (int i = 0; i < length; i++)
        columns->starts[options->sites[i] + 2] += can_serve(columns, restriction, options->sites[i], demand);
    return gaining + spare;
}

static void limit_price(Columns *columns, int demand, double price)
{
    const FacilityModel *model = columns->model;
    double highest = columns->reaches[demand];
    /* What stays between price and reach is the least that an unlisted pair loses towards a least load. */
    if (columns->has_min_loads && price < highest)
        highest = price / 2 + highest / 2;
    if (model->least_served <= 0 && can_stay_unserved(columns, demand) &&
        model->penalties[demand] <= highest) {
        highest = model->penalties[demand];
        columns->can_grow[demand] = false;
    }
    columns->highest[demand] = highest;
}

static inline void put_pair(Columns *columns, int column, int demand, double cost)
{
    int pair = columns->starts[column + 1]++;
    columns->demands.items[pair] = demand;
    columns->costs.items[pair] = cost;
}

static void put_pairs(Columns *columns, const Restriction *restriction)
{
    const FacilityModel *model = columns->model;
    for (int column = 0; column <= model->site_count; column++)
        columns->starts[column + 2] += columns->starts[column + 1];
    int count = columns->starts[model->site_count + 2];
    columns->demands.count = columns->costs.count = 0;
    RESERVE(columns->demands, count);
    RESERVE(columns->costs, count);
    columns->demands.count = columns->costs.count = count;
    for (int demand = 0; demand < model->demand_count; demand++) {
        if (columns->servers[demand] != NONE)
            continue;
        const Options *options = &model->options[demand];
        mark_bans(columns, restriction, demand);
        for (int i = 0; i < columns->lengths[demand]; i++)
            if (can_serve(columns, restriction, options->sites[i], demand))
                put_pair(columns, options->sites[i], demand, options->costs[i]);
        if (can_stay_unserved(columns, demand))
            put_pair(columns, model->site_count, demand, model->penalties[demand]);
        poll_at(demand);
    }
}

bool columns_list(Columns *columns, const Restriction *restriction, const double *prices)
{
    const FacilityModel *model = columns->model;
    if (!apply_decisions(columns, restriction))
        return false;
    memset(columns->starts, 0, sizeof(int) * ((size_t)model->site_count + 3));
    for (int demand = 0; demand < model->demand_count; demand++) {
        poll_at(demand);
        if (columns->servers[demand] != NONE) {
            columns->reaches[demand] = columns->highest[demand] = INFINITY;
            continue;
        }
        mark_bans(columns, restriction, demand);
        int count = measure_point(columns, restriction, demand, prices[demand]);
        if (can_stay_unserved(columns, demand))
            columns->starts[model->site_count + 2]++;
        else if (count == 0 && columns->reaches[demand] == INFINITY)
            return false;
        limit_price(columns, demand, prices[demand]);
    }
    put_pairs(columns, restriction);
    return true;
}
