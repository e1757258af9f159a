#include "sites/planner/assign/transport.h"

#include "sites/planner/assign/transport_reading.h"
#include "sites/planner/assign/transport_simplex.h"

bool transport_serve(FacilityModel *model, const Ints *open, Servings *servings, double *site_prices)
{
    RESERVE(*servings, 1);
    Scope scope = scope_open();
    FlowTree *tree = flow_tree_new(model, open);
    flow_start(tree);
    flow_optimise(tree);
    bool is_feasible = flow_servings(tree, servings);
    if (site_prices)
        flow_site_prices(tree, flow_rank_cost(tree), site_prices);
    scope_close(scope);
    return is_feasible;
}
