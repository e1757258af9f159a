/* Serving demand from given open sites, under every constraint of the model. */
#ifndef STALOC_SITES_PLANNER_ASSIGN_SERVE_H
#define STALOC_SITES_PLANNER_ASSIGN_SERVE_H

#include "base/random.h"
#include "sites/planner/core/plan.h"

/*
 * Good servings from these sites, whole unless the model is split, within about so much work after a first
 * attempt. False if it found none that are feasible.
 */
bool serve_from_sites(FacilityModel *model, const Ints *open, Random *random, int64_t work,
                      Servings *servings);

/*
 * The same for a search that has a plan to beat. It gives up early where the sites that serve anyone, their
 * service and the penalties are unlikely to cost less than `limit`.
 */
bool serve_below(FacilityModel *model, const Ints *open, Random *random, int64_t work, double limit,
                 Servings *servings);

#endif
