/* Serving demand from given open sites, where a point may be shared: a minimum-cost flow with few sinks. */
#ifndef STALOC_SITES_PLANNER_ASSIGN_FLOW_TRANSPORT_H
#define STALOC_SITES_PLANNER_ASSIGN_FLOW_TRANSPORT_H

#include "sites/planner/assign/flow/result.h"
#include "sites/planner/core/plan.h"

/*
 * The cheapest servings from these sites, with capacities, least loads and penalties, as if the model were
 * split. They form a vertex, so fewer points are shared than there are sites, and equal loads that divide
 * the capacities give whole shares. It ignores least_served. False if demand that must be served does not
 * fit. `site_prices`, per site or NULL, gets the duals per unit of load. It replaces the servings. A large
 * flow that meets the deadline still tells rightly whether they fit, but they need not be the cheapest.
 */
bool transport_serve(FacilityModel *model, const Ints *open, Servings *servings, double *site_prices);

/* Like transport_serve, but it keeps to least_served too, and may then share more points. */
Transport transport_solve(FacilityModel *model, const Ints *open, Servings *servings);

/*
 * The most weight that the sites can serve, and among such servings the cheapest. Penalties and least
 * loads must be 0, and costs not negative. The weight is the most even after the deadline. The bound holds
 * for all servings of that weight; for one on those of less, set least_served and call transport_solve.
 * Points without weight get the room that is left.
 */
Transport transport_serve_most(FacilityModel *model, const Ints *open, Servings *servings);

#endif
