#include "pg/entry/planner/columns.h"

#include "pg/entry/planner/areas.h"
#include "sites/goals/core/question.h"

double *loads_of(const SiteInput *input, const Column *load)
{
    double *loads = demand_numbers(input, load);
    for (int demand = 0; demand < input->problem.travel->demand_count; demand++) {
        int parts = input->part_counts[input->demand_rows[demand]];
        loads[demand] = isnan(loads[demand]) ? input->problem.weights[demand] : loads[demand] / parts;
    }
    return loads;
}

static void notice_polygons(const SiteInput *input, const Ints *areas, const Ints *anchored)
{
    if (areas->count)
        ereport(NOTICE,
                errmsg("sites: without a radius, %d %s the demand inside, starting with id %s", areas->count,
                       areas->count == 1 ? "polygon serves" : "polygons serve",
                       id_name(input->site_ids[areas->items[0]])),
                errhint("With a radius, which may be 'Infinity', ST_PointOnSurface stands for a polygon."));
    if (anchored->count)
        ereport(NOTICE, errmsg("sites: ST_PointOnSurface stands for %d %s with a radius, starting with id %s",
                               anchored->count, anchored->count == 1 ? "polygon" : "polygons",
                               id_name(input->site_ids[anchored->items[0]])));
}

double *radii_of(Call *call, SiteInput *input, const Column *radius, int *unlimited)
{
    int site_count = input->problem.travel->site_count;
    double *radii = site_numbers(input, radius), widest = 0;
    double common = argument_number_or(call, "radius", MAY_BE_INFINITE, NAN);
    Ints areas = ints_with_room(0), anchored = ints_with_room(0);
    *unlimited = NONE;
    for (int site = 0; site < site_count; site++) {
        if (isnan(radii[site]))
            radii[site] = common;
        if (area_of_site(input, site))
            PUSH(*(isnan(radii[site]) ? &areas : &anchored), site);
        else if (isnan(radii[site]) && *unlimited == NONE)
            *unlimited = site;
        if (isfinite(radii[site]))
            widest = MAX(widest, radii[site]);
        else
            radii[site] = INFINITY;
    }
    if (widest > 0 && input->problem.travel->is_spatial)
        frame_check_distance(&call->frame, "radius", widest);
    notice_polygons(input, &areas, &anchored);
    if (areas.count == 0)
        return radii;
    input->problem.travel = travel_within_areas(call, input, flags_of(&areas, site_count), radii);
    return doubles_filled(site_count, INFINITY);
}

bool *points_in_reach(const SiteInput *input, const double *radii)
{
    Travel *travel = input->problem.travel;
    Keyed *nearest = nearest_that_reach(&(Question){.travel = travel, .radii = radii}, NULL);
    bool *is_in_reach = NEW(bool, travel->demand_count);
    for (int demand = 0; demand < travel->demand_count; demand++)
        is_in_reach[demand] = nearest[demand].index != NONE;
    memory_free(nearest);
    return is_in_reach;
}
