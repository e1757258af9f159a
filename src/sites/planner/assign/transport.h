/* Serving demand from given open sites, where a point may be shared: a minimum-cost flow with few sinks. */
#ifndef STALOC_SITES_PLANNER_ASSIGN_TRANSPORT_H
#define STALOC_SITES_PLANNER_ASSIGN_TRANSPORT_H

#include "sites/planner/core/plan.h"

/*
 * The cheapest servings from these sites, with capacities, least loads and penalties, as if the model were
 * split. They form a vertex, so fewer points are shared than there are sites, and equal loads that divide
 * the capacities give whole shares. It ignores least_served. False if demand that must be served does not
 * fit. `site_prices`, per site or NULL, gets the duals per unit of load. It replaces the servings. A large
 * flow that meets the deadline still tells rightly whether they fit, but they need not be the cheapest.
 */
bool transport_serve(FacilityModel *model, const Ints *open, Servings *servings, double *site_prices);

#endif
