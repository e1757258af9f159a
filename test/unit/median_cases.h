/* Problems for p_median that are too large for brute force. */
#ifndef STALOC_TEST_MEDIAN_CASES_H
#define STALOC_TEST_MEDIAN_CASES_H

#include "harness.h"
#include "sites/problem.h"

static const Space PLANE = {0};

/* In the plane, with weights of 1. */
SiteProblem straight_problem(const Place *sites, int site_count, const Place *demand, int demand_count);

/* Scattered points, a few of which have most of the weight. */
SiteProblem random_country(Random *random, int site_count, int demand_count);

/* Streets of length 1 in a square that wraps round. Each junction is a site, and demand of weight 1. */
SiteProblem problem_on_torus(int side);

/* For the fault tests: whole solves that begin with techniques which only large input would reach. */
Outcome grouped_medians(Random *random, int method);
Outcome stand_in_medians(Random *random, int method);
Outcome coarse_medians(Random *random, int method);
Outcome many_medians(Random *random, int method);

#endif
