/* From a question to the facility model. */
#ifndef STALOC_SITES_GOALS_CORE_TRANSLATION_H
#define STALOC_SITES_GOALS_CORE_TRANSLATION_H

#include "sites/goals/core/answer.h"
#include "sites/planner/core/planning.h"

/* Without the limits that no choice of sites can break. */
SiteRules rules_of_question(const Question *question);

/*
 * Its objective is the question's, less the fixed penalty, and negated for the most weight. For a backup it
 * is the cost of the cover.
 */
FacilityModel *model_of_question(const Question *question, const SiteRules *rules);

/*
 * Weight times distance, over the plans that are as good as the answer by a covering goal, with a penalty
 * that puts more service before shorter ways. For a backup these are all covers that cost no more.
 */
FacilityModel *model_of_ways(const Question *question, const SiteRules *rules, const Answer *answer);

/* The largest capacity in the point's reach, or any that holds it. */
double largest_capacity(const Question *question, FacilityModel *model, int demand);

/* For the main search of a call. */
PlannerOptions planner_options_of(SiteMethod method);

/* Lists all sites of every point. */
void complete_options(FacilityModel *model);

/* Per point, those sites. */
Lists reach_of_model(FacilityModel *model);

/* For a side question, whose search must end long before any usual time limit. */
int brief_rounds(const FacilityModel *model);

#endif
