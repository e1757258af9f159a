#include "pg/entry/planner/plan_source.h"

#include "base/id_map.h"
#include "sites/allocation/allocation.h"
#include "sites/allocation/following.h"

static const char *const HINT_TO_IGNORE_PLAN = "To allocate anew, leave the column \"covers\" out of sites.";

PlanColumns plan_columns_new(void)
{
    return (PlanColumns){
        .covers = {.name = "covers",
                   .kind = COLUMN_ID_ARRAY,
                   .flags = MAY_BE_MISSING | MAY_BE_NULL,
                   .is_never_returned = true},
        .shares = {.name = "shares", .kind = COLUMN_NUMBER_ARRAY, .flags = MAY_BE_MISSING | MAY_BE_NULL}};
}

/* Beside the site's covers; NULL if it has none. */
static const double *shares_of_site(const SiteInput *input, const PlanColumns *plan, int site)
{
    int row = input->site_rows[site];
    const int *starts = plan->shares.starts.items + row, *listed = plan->covers.starts.items + row;
    int count = starts[1] - starts[0];
    if (count == 0)
        return NULL;
    if (count != listed[1] - listed[0])
        fail(FAILURE_INPUT, "Each id in \"covers\" has its share at the same position.",
             "sites: column \"shares\" of id %s has a length of %d, but \"covers\" has %d",
             id_name(input->site_ids[site]), count, listed[1] - listed[0]);
    const double *shares = plan->shares.numbers.items + starts[0];
    for (int i = 0; i < count; i++)
        if (shares[i] > 1 + CHECK_TOLERANCE)
            fail(FAILURE_INPUT, "It is a share: 0.9 means 90%.",
                 "sites: column \"shares\" of id %s holds %.15g, but must be from 0 to 1",
                 id_name(input->site_ids[site]), shares[i]);
    return shares;
}

static Listings listings_of_plan(const SiteInput *input, const PlanColumns *plan)
{
    const Travel *travel = input->problem.travel;
    /* The points of a MultiPoint share an id, and follow each other. */
    IdMap rows = id_map_new(travel->demand_count), unknown = id_map_new(0);
    Ints first_points = {0};
    for (int demand = 0; demand < travel->demand_count; demand++) {
        if (id_map_insert(&rows, input->problem.demand_ids[demand]))
            PUSH(first_points, demand);
        poll_at(demand);
    }
    PUSH(first_points, travel->demand_count);
    Listings listings = {0};
    for (int site = 0; site < travel->site_count; site++) {
        const double *shares = shares_of_site(input, plan, site);
        const int *starts = plan->covers.starts.items + input->site_rows[site];
        for (int i = starts[0]; i < starts[1]; i++) {
            poll_at(i);
            int row = id_map_find(&rows, plan->covers.ids.items[i]);
            if (row == NONE)
                id_map_add(&unknown, plan->covers.ids.items[i]);
            else
                PUSH(listings, (Listing){.site = site,
                                         .first = first_points.items[row],
                                         .end = first_points.items[row + 1],
                                         .share = shares ? shares[i - starts[0]] : 1});
        }
    }
    if (unknown.ids.count > 0)
        ereport(WARNING,
                errmsg("sites: column \"covers\" lists %d %s that demand does not have, starting with %s",
                       unknown.ids.count, unknown.ids.count == 1 ? "id" : "ids",
                       id_name(unknown.ids.items[0])),
                errhint("The rest of the plan is followed. %s", HINT_TO_IGNORE_PLAN));
    return listings;
}

static void warn_of_plan_overload(const Question *question, const Answer *answer)
{
    const double *loads = loads_of_sites(question, &answer->visits);
    Ints overloaded = {0};
    for (int site = 0; site < question->travel->site_count; site++)
        if (loads[site] > question->capacities[site] * (1 + CHECK_TOLERANCE))
            PUSH(overloaded, site);
    if (overloaded.count == 0)
        return;
    int first = overloaded.items[0];
    ereport(WARNING,
            errmsg("following the plan overloads %d %s, starting with id %s: %.15g for a capacity of %.15g",
                   overloaded.count, overloaded.count == 1 ? "site" : "sites",
                   id_name(question->site_ids[first]), loads[first], question->capacities[first]),
            errhint("%s", HINT_TO_IGNORE_PLAN));
}

Answer answer_by_plan(const SiteInput *input, const Question *question, const PlanColumns *plan)
{
    Listings listings = listings_of_plan(input, plan);
    Ints out_of_reach = {0};
    Answer answer = follow_plan(question, &listings, &out_of_reach);
    if (out_of_reach.count > 0)
        ereport(
            WARNING,
            errmsg("%d of the demand points %s out of the reach of the site in the plan, starting with id %s",
                   out_of_reach.count, out_of_reach.count == 1 ? "is" : "are",
                   id_name(question->demand_ids[out_of_reach.items[0]])),
            errhint("Pass the radius, edges or distances that the plan was made with. %s",
                    HINT_TO_IGNORE_PLAN));
    warn_of_plan_overload(question, &answer);
    return answer;
}
