/*
 * A whole point goes to the site that is furthest behind its flow, so that the errors of rounding stay about
 * as small as one load. One that then fits nowhere may push another point on to a site with room.
 */
#include "sites/planner/search/coverage/servings.h"

typedef struct {
    const FacilityModel *model;
    const CoverageFlow *flow;
    double *owed;  /* per site, its flow from the groups so far, less what it was given */
    double *loads; /* per site */
    int *site_of;  /* per point that is served whole; else NONE */
    Servings servings;
} Handout;

static void add_serving(Handout *handout, int demand, int site, double share)
{
    const Options *options = &handout->model->options[demand];
    int option = 0;
    while (!handout->model->is_coverage && options->sites[option] != site)
        option++;
    PUSH(handout->servings,
         (Serving){.demand = demand, .site = site, .share = share, .cost = options->costs[option]});
}

static void share_out(Handout *handout, int demand, int group)
{
    const FlowLink *links = coverage_flow_links(handout->flow, group);
    double load = handout->model->loads[demand], unserved = 1;
    for (int i = 0; i < handout->flow->link_counts[group] && unserved > 0; i++) {
        double *owed = &handout->owed[links[i].site];
        double share = load_fits(unserved * load, *owed) ? unserved : *owed / load;
        if (share <= 0)
            continue;
        add_serving(handout, demand, links[i].site, share);
        *owed = MAX(*owed - share * load, 0);
        unserved -= share;
    }
}

static bool fits(const Handout *handout, int site, double change)
{
    return load_fits(handout->loads[site] + change, handout->model->capacities[site]);
}

static void put(Handout *handout, int demand, int site)
{
    double load = handout->model->loads[demand];
    if (handout->site_of[demand] != NONE)
        handout->loads[handout->site_of[demand]] -= load;
    handout->site_of[demand] = site;
    handout->loads[site] += load;
    handout->owed[site] -= load;
}

/* To another site than its own. */
static bool place(Handout *handout, int demand)
{
    int group = handout->flow->all->group_of[demand], best = NONE;
    const FlowLink *links = coverage_flow_links(handout->flow, group);
    for (int i = 0; i < handout->flow->link_counts[group]; i++) {
        int site = links[i].site;
        if (site != handout->site_of[demand] && fits(handout, site, handout->model->loads[demand]) &&
            (best == NONE || handout->owed[site] > handout->owed[best]))
            best = site;
    }
    if (best != NONE)
        put(handout, demand, best);
    return best != NONE;
}

/* A site from which no point could move is not tried again. */
static void squeeze_in(Handout *handout, int demand, bool *is_stuck)
{
    const PointGroups *all = handout->flow->all;
    const FlowLink *links = coverage_flow_links(handout->flow, all->group_of[demand]);
    for (int i = 0; i < handout->flow->link_counts[all->group_of[demand]]; i++) {
        int site = links[i].site;
        if (is_stuck[site])
            continue;
        FOR_ITEMS (group, &all->of_site, site)
            FOR_ITEMS (other, &all->members, group)
                if (handout->site_of[other] == site && place(handout, other) && place(handout, demand))
                    return;
        is_stuck[site] = true;
        host_poll();
    }
}

static void hand_out(Handout *handout, int group, Ints *left_over)
{
    const FacilityModel *model = handout->model;
    const CoverageFlow *flow = handout->flow;
    const PointGroup *points = &flow->all->groups.items[group];
    const FlowLink *links = coverage_flow_links(flow, group);
    bool is_shared = model->is_split && points->takes_room;
    for (int i = 0; i < flow->link_counts[group]; i++) {
        double *owed = &handout->owed[links[i].site];
        *owed = flow->flows[links[i].entry] + (is_shared ? 0 : *owed);
    }
    double left = points->load - flow->missing[group];
    FOR_ITEMS (demand, &flow->all->members, group) {
        if (is_shared)
            share_out(handout, demand, group);
        else if ((!points->takes_room || load_fits(model->loads[demand], left)) && place(handout, demand))
            left -= model->loads[demand];
        else
            PUSH(*left_over, demand);
    }
}

Servings servings_of_flow(const FacilityModel *model, const CoverageFlow *flow)
{
    Handout handout = {.model = model,
                       .flow = flow,
                       .owed = NEW(double, model->site_count),
                       .loads = NEW(double, model->site_count),
                       .site_of = ints_filled(model->demand_count, NONE)};
    Ints left_over = {0};
    for (int group = 0; group < flow->all->groups.count; group++) {
        if (flow->link_counts[group] > 0)
            hand_out(&handout, group, &left_over);
        poll_at(group);
    }
    bool *is_stuck = NEW(bool, model->site_count);
    for (int i = 0; i < left_over.count; i++) {
        if (!place(&handout, left_over.items[i]))
            squeeze_in(&handout, left_over.items[i], is_stuck);
        poll_at(i);
    }
    for (int demand = 0; demand < model->demand_count; demand++) {
        if (handout.site_of[demand] != NONE)
            add_serving(&handout, demand, handout.site_of[demand], 1);
        poll_at(demand);
    }
    return handout.servings;
}
