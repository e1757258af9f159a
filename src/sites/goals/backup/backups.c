#include "sites/goals/backup/backups.h"

int *backup_counts(const Backups *backups, const Ints *open)
{
    int *counts = NEW(int, backups->model->demand_count);
    for (int i = 0; i < open->count; i++) {
        host_poll();
        FOR_ITEMS (demand, &backups->points_of, open->items[i])
            counts[demand]++;
    }
    return counts;
}

/* -INFINITY if they are no cover. */
static double doubled_weight(const Backups *backups, const Ints *open)
{
    const FacilityModel *model = backups->model;
    int *counts = backup_counts(backups, open);
    double covered = 0, doubled = 0;
    for (int demand = 0; demand < model->demand_count; demand++) {
        if (counts[demand] > 0)
            covered += model->weights[demand];
        else if (isinf(model->penalties[demand]))
            covered = -INFINITY;
        if (counts[demand] > 1)
            doubled += model->weights[demand];
    }
    memory_free(counts);
    return covered >= model->least_served * (1 - LIMIT_TOLERANCE) ? doubled : -INFINITY;
}

bool backups_offer(Backups *backups, const Ints *open)
{
    double weight = doubled_weight(backups, open);
    if (isinf(weight) || weight < backups->best.objective || !site_rules_allow(&backups->model->rules, open))
        return false;
    ASSIGN(backups->open, *open);
    return incumbent_offer(&backups->best, weight);
}
