/* What all techniques share: the flows as journeys over courses, the limits, and the best plan so far. */
#ifndef STALOC_REFUELLING_MODEL_H
#define STALOC_REFUELLING_MODEL_H

#include "refuelling/courses/drive.h"
#include "refuelling/problem.h"
#include "refuelling/site_limits.h"
#include "search/incumbent.h"

/* The flows between two places, in either direction. */
typedef struct {
    Course courses[2]; /* the second only on directed roads */
    double weight;
} Journey;

/* A loop over journeys looks at the clock this often. */
enum { JOURNEYS_PER_LOOK = 64 };

typedef enum { SITE_FREE, SITE_OPEN, SITE_CLOSED } SiteState;

typedef struct {
    const RefuelProblem *problem;
    int site_count;
    int course_count;  /* of each journey */
    Journey *journeys; /* those that can be served */
    int journey_count;
    int *journey_of;     /* per flow, or NONE */
    Ints unreachable;    /* the flows that no plan can serve */
    Ints counted;        /* the journeys of some weight */
    Lists journeys_at;   /* per site, the counted ones for which it can matter */
    uint8_t *states;     /* per site, a SiteState that some optimal plan has */
    const double *units; /* per site, 1 */
    double total_weight;
    double target; /* the weight that a share asks for */
    Drive drive;

    Incumbent best;
    bool *best_sites;
} RefuelModel;

/* Finds all courses, whatever the time limit. Fails if the required sites pass a limit. */
RefuelModel *refuelling_model(const RefuelProblem *problem);

bool journey_is_served(RefuelModel *model, int journey, const bool *is_open);

/* A plan is better than the best so far if it keeps to these limits, and serves at least this weight. */
SiteLimits limits_to_beat(const RefuelModel *model);
double weight_to_beat(const RefuelModel *model);

/* Keeps the plan if it is feasible and the best so far. */
bool offer_stations(RefuelModel *model, const bool *is_open);

#endif
