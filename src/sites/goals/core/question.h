/* What a planner asks: a goal and its rules, in the user's own terms. */
#ifndef STALOC_SITES_GOALS_CORE_QUESTION_H
#define STALOC_SITES_GOALS_CORE_QUESTION_H

#include "sites/problem.h"

typedef enum { LOCATE_COST, LOCATE_COVER, LOCATE_MAX_COVER, LOCATE_BACKUP } LocateGoal;

/* By LocateGoal, ending in NULL. */
extern const char *const LOCATE_GOALS[];

typedef struct {
    int count;
    const char *const *names;
    const int *least, *most; /* INT_MAX for no limit */
    const int *of_site;      /* its kind, or NONE */
} KindQuotas;

/* Every array is there, whether or not the user gave its column. */
typedef struct Question {
    LocateGoal goal;
    Travel *travel;                           /* every point has a site in reach */
    const int64_t *site_ids, *demand_ids;     /* for messages */
    const Point *site_points, *demand_points; /* may be NULL; with them, large covers are faster */

    const double *costs, *min_loads;
    const double *capacities, *radii; /* INFINITY for no limit */
    const bool *required, *existing;

    const double *weights, *loads;
    const double *penalties; /* per unit of weight, for LOCATE_COST; INFINITY if the point must be served */
    double fixed_penalty;    /* for demand that was left out as unreachable */

    int max_sites, max_new; /* INT_MAX for no limit */
    double budget;          /* INFINITY for no limit */
    bool has_coverage;
    double coverage; /* the least share of the weight to serve */
    double cost_per_distance;
    bool is_split;
    KindQuotas quotas;
    double min_spacing;
    const Space *space; /* these two only with a spacing */
    const Place *site_places;

    /* For the classic calls. */
    double known_bound;                                              /* on the cost of a cover */
    void (*refuse)(const struct Question *question, bool is_proven); /* fails in their words; or NULL */
} Question;

/* The problem's costs, required sites and capacities, with weights as loads, and no other rule. */
Question question_new(LocateGoal goal, const SiteProblem *problem, const int64_t *site_ids);

static inline bool question_is_new(const Question *question, int site)
{
    return !question->required[site] && !question->existing[site];
}

static inline bool question_maximises(const Question *question)
{
    return question->goal == LOCATE_MAX_COVER || question->goal == LOCATE_BACKUP;
}

bool question_must_serve(const Question *question, int demand);

/* The weight that `coverage` asks for, without an allowance for rounding; 0 if it asks for none. */
double question_needed_weight(const Question *question);

bool question_has_load_limits(const Question *question);
double question_widest_radius(const Question *question);

/* Whether these two sites stand too close to be open together. */
bool question_keeps_apart(const Question *question, int site, int other);

/* The point's sites within `distance` that also have it within their radius, in nearby->found. */
const KeyedVector *sites_that_reach(const Question *question, Nearby *nearby, int demand, double distance);

/* Per point, the nearest of these sites that has it within its radius; else INFINITY and NONE. NULL is all.
 */
Keyed *nearest_that_reach(const Question *question, const Ints *sites);

#endif
