/*
 * What new sites can win. A customer is a demand point of which they can win anything. Its stake is the
 * weight that the required sites do not hold, and its utilities are scaled so that the required sites and the
 * competitors have 1 together. New sites whose utilities add up to `pull` then gain
 *
 *     stake * pull / (1 + pull),
 *
 * net of what they take from the required ones. That is concave in the pull, and so submodular in the sites.
 */
#ifndef STALOC_SITES_MARKET_MARKET_H
#define STALOC_SITES_MARKET_MARKET_H

#include "base/lists.h"
#include "sites/market/problem.h"

typedef struct {
    Lists lists;
    Doubles values; /* beside the entries */
} Utilities;

/* One list of them. */
typedef struct {
    const int *indices;
    const double *values;
    int count;
} UtilityList;

typedef struct {
    const MarketProblem *problem;
    int site_count, customer_count;
    Doubles stakes;
    Utilities by_customer, by_site; /* of candidates only */
    Ints candidates;                /* those that gain anything */
    double *lone_gains;             /* per site, as the only new one */

    bool *has_demand;   /* per site: it has an attraction, and some point in reach */
    bool *is_reachable; /* per demand point: some site has it in reach, if only a competitor */
    double reachable;   /* the weight of those */
    double held;        /* what the required sites capture without new ones */
    double most_gain;   /* with all candidates */
    double gain_step;   /* every gain is a multiple of this, or it is 0 */
} Market;

/* What a pair and a customer take in a pass over them, in the driver's units of work. */
enum { WORK_PER_UTILITY = 2, WORK_PER_CUSTOMER = 12 };

Market market_new(const MarketProblem *problem);

static inline UtilityList utilities_of(const Utilities *utilities, int list)
{
    return (UtilityList){.indices = list_items(&utilities->lists, list),
                         .values = utilities->values.items + utilities->lists.starts.items[list],
                         .count = list_size(&utilities->lists, list)};
}

/* The share of a stake that a utility adds to a pull. Unlike the difference of two shares, it never cancels.
 */
static inline double added_share(double pull, double utility)
{
    return utility / ((1 + pull) * (1 + pull + utility));
}

/* Whether a site adds so little to others that it is only rounding. */
static inline bool is_idle(const Market *market, int site, double gain)
{
    return gain <= DBL_EPSILON * market->lone_gains[site];
}

/* These three take a pull per customer. */
void add_pull(const Market *market, int site, double *pulls);
double gain_of_site(const Market *market, int site, const double *pulls);
double gain_of_pulls(const Market *market, const double *pulls);

/* Per customer, the pull of these sites. */
double *pulls_of(const Market *market, const Ints *sites);
double gain_of_sites(const Market *market, const Ints *sites);
double cost_of_new_sites(const Market *market, const Ints *sites);

#endif
