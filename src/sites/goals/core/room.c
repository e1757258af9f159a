#include "sites/goals/core/room.h"

double most_room(const SiteRules *rules, const double *capacities, int *count)
{
    double room = 0;
    KeyedVector optional = {0};
    *count = 0;
    for (int site = 0; site < rules->site_count; site++) {
        if (rules->is_required[site]) {
            room += capacities[site];
            ++*count;
        } else {
            PUSH(optional, (Keyed){.key = -capacities[site], .index = site});
        }
    }
    sort_keyed(optional.items, optional.count);
    for (int i = 0, new_sites = 0; i < optional.count && *count < rules->most_sites; i++) {
        int site = optional.items[i].index;
        if (rules->is_new[site] && new_sites == rules->most_new)
            continue;
        new_sites += rules->is_new[site];
        room += capacities[site];
        ++*count;
    }
    memory_free(optional.items);
    return room;
}

double most_weight_in_room(const FacilityModel *model)
{
    int count;
    double room = most_room(&model->rules, model->capacities, &count) * (1 + LOAD_TOLERANCE), weight = 0;
    if (isinf(room))
        return INFINITY;
    KeyedVector order = {0};
    for (int demand = 0; demand < model->demand_count; demand++) {
        if (model->loads[demand] > 0)
            PUSH(order, (Keyed){.key = -model->weights[demand] / model->loads[demand], .index = demand});
        else
            weight += model->weights[demand];
    }
    sort_keyed(order.items, order.count);
    for (int i = 0; i < order.count && room > 0; i++) {
        int demand = order.items[i].index;
        weight += MIN(room / model->loads[demand], 1) * model->weights[demand];
        room -= model->loads[demand];
    }
    memory_free(order.items);
    return weight * (1 + RUNNING_SUM_ERROR);
}
