/*
 * Bounds each customer's gain by a cut that is linear in the sites, which leaves a knapsack.
 *
 * Beside the open sites, the customer's gain g is concave in the pull of the free ones. Take the tangent of g
 * at any pull, the knee, and let a be its value at 0. Let h(u) be the tangent less a up to the knee, and
 * g(u) - a beyond it. Then h is concave with h(0) = 0, so h of a sum is at most the sum of h, and
 *
 *     g(sum of utilities) <= a + sum of h(utility)
 *
 * for every set of sites. With the knee at 0 this is the submodular bound, the sum of the lone gains. With
 * the knee above all utilities it is the tangent, as in outer approximation. Between them it is tighter than
 * both: where one site takes a customer whole, it is the Lagrangian bound of maximal covering.
 *
 * The best knees and the fractions of sites form a saddle point, which primal-dual steps approach. For given
 * fractions, the best knee is the one at which the sum of fraction * min(1, utility / knee) is 1.
 *
 * Invariant: knees and prices are not negative. The bound holds for any such, however far from the best.
 */
#include "sites/market/relaxation.h"

#include "sites/market/choice.h"

/* A step moves a cut's intercept by this share of the stake, per site that the customer has too many or few.
 */
static const double CUT_STRIDE = 0.1;
/* A surplus as large as a site's lone gain moves its fraction by the stride, which adapts within these. */
static const double FIRST_STRIDE = 1.5, LEAST_STRIDE = 1e-3, MOST_STRIDE = 1e3;
static const double STRIDE_GROWTH = 1.05, STRIDE_CUT = 0.5;
/* Theory asks for 2 on a linear problem. At that limit the steps circle here, as the cuts bend. */
static const double ANSWER_WEIGHT = 4;
enum { WORK_PER_FREE_SITE = 200 };

struct CustomerCut {
    double base;  /* 1 plus the pull of the open sites */
    double stake; /* what they leave */
    double knee, slope, intercept;
};

/* What the fractions of sites offer a customer. */
struct CustomerSupply {
    double strong;    /* the sum of the fractions of those from the knee up */
    double weak_pull; /* of the others */
    double pull;      /* of all */
};

MarketRelaxation market_relaxation_new(const Market *market)
{
    return (MarketRelaxation){.market = market,
                              .stride = FIRST_STRIDE,
                              .cuts = NEW(CustomerCut, market->customer_count),
                              .supplies = NEW(CustomerSupply, market->customer_count),
                              .items = NEW(KnapsackItem, market->candidates.count),
                              .scratch = NEW(Keyed, 2 * (size_t)market->candidates.count)};
}

void relaxation_enter(MarketRelaxation *relaxation, const Ints *open, const double *levels)
{
    const Market *market = relaxation->market;
    double *pulls = pulls_of(market, open);
    relaxation->open_gain = gain_of_pulls(market, pulls);
    for (int customer = 0; customer < market->customer_count; customer++)
        relaxation->cuts[customer] =
            (CustomerCut){.base = 1 + pulls[customer],
                          .stake = market->stakes.items[customer] / (1 + pulls[customer]),
                          .knee = MAX(levels[customer] - pulls[customer], 0.0)};
    memory_free(pulls);
    relaxation->work += WORK_PER_CUSTOMER * (int64_t)market->customer_count;
}

void relaxation_save_levels(const MarketRelaxation *relaxation, double *levels)
{
    for (int customer = 0; customer < relaxation->market->customer_count; customer++)
        levels[customer] = relaxation->cuts[customer].base - 1 + relaxation->cuts[customer].knee;
}

/* The fractions are taken one step ahead, without which they and the cuts would circle around each other. */
static void gather_supplies(MarketRelaxation *relaxation, const FreeSites *sites)
{
    memset(relaxation->supplies, 0, sizeof(CustomerSupply) * (size_t)relaxation->market->customer_count);
    for (int i = 0; i < sites->count; i++) {
        double fraction = sites->items[i].fraction + sites->items[i].trend;
        if (fraction <= 0)
            continue;
        UtilityList customers = utilities_of(&relaxation->market->by_site, sites->items[i].site);
        for (int j = 0; j < customers.count; j++) {
            CustomerSupply *supply = &relaxation->supplies[customers.indices[j]];
            double pull = fraction * customers.values[j];
            double is_strong = customers.values[j] >= relaxation->cuts[customers.indices[j]].knee;
            supply->strong += is_strong * fraction;
            supply->weak_pull += (1 - is_strong) * pull;
            supply->pull += pull;
        }
        relaxation->work += WORK_PER_UTILITY * (int64_t)customers.count;
        host_poll();
    }
}

/*
 * A gradient step on the intercept, which is the square of the share at the knee. It stops at Newton's
 * estimate of the best knee, which is exact where all sites are weak.
 */
static double next_knee(const CustomerCut *cut, const CustomerSupply *supply, double share)
{
    double excess = supply->strong - 1 + (cut->knee > 0 ? supply->weak_pull / cut->knee : 0);
    double next_share = sqrt(clamp(share * share + CUT_STRIDE * excess, 0, 1));
    double next = next_share < 1 ? cut->base * next_share / (1 - next_share) : GREATEST_UTILITY;
    double estimate = supply->pull;
    if (supply->strong < 1)
        estimate = MIN(estimate, supply->weak_pull / (1 - supply->strong));
    return clamp(next, MIN(cut->knee, estimate), MAX(cut->knee, estimate));
}

typedef struct {
    double intercepts;
    double motion; /* their squared changes, in units of the stride */
} CutTotals;

/* A single site is bounded exactly by its lone gain. */
static CutTotals move_cuts(MarketRelaxation *relaxation, bool is_single_site)
{
    CutTotals totals = {0};
    for (int customer = 0; customer < relaxation->market->customer_count; customer++) {
        CustomerCut *cut = &relaxation->cuts[customer];
        double before = cut->knee / (cut->base + cut->knee);
        cut->knee = is_single_site ? 0 : next_knee(cut, &relaxation->supplies[customer], before);
        INVARIANT(cut->knee >= 0);
        double inverse = 1 / (cut->base + cut->knee), share = cut->knee * inverse;
        double change = share * share - before * before;
        cut->slope = cut->stake * (cut->base * inverse) * inverse;
        cut->intercept = cut->stake * share * share;
        totals.intercepts += cut->intercept;
        totals.motion += cut->stake * change * change;
        poll_at(customer);
    }
    totals.motion /= CUT_STRIDE;
    relaxation->work += WORK_PER_CUSTOMER * (int64_t)relaxation->market->customer_count;
    return totals;
}

static double rate_of(MarketRelaxation *relaxation, int site)
{
    UtilityList customers = utilities_of(&relaxation->market->by_site, site);
    double rate = 0;
    for (int i = 0; i < customers.count; i++) {
        const CustomerCut *cut = &relaxation->cuts[customers.indices[i]];
        double utility = customers.values[i];
        if (utility <= cut->knee)
            rate += cut->slope * utility;
        else
            rate += cut->stake * (utility / (cut->base + utility)) - cut->intercept;
    }
    relaxation->work += WORK_PER_UTILITY * (int64_t)customers.count + WORK_PER_FREE_SITE;
    host_poll();
    return rate;
}

static double stiffness_of(const MarketRelaxation *relaxation, int site)
{
    return MAX(relaxation->market->lone_gains[site] / relaxation->stride, DBL_MIN);
}

/* The steps converge while the rates do not answer the last one by more than both sides have moved. */
static void update_rates(MarketRelaxation *relaxation, FreeSites *sites, double cut_motion)
{
    double motion = cut_motion, answer = 0;
    for (int i = 0; i < sites->count; i++) {
        FreeSite *site = &sites->items[i];
        double rate = rate_of(relaxation, site->site);
        answer += ANSWER_WEIGHT * site->trend * (site->rate - rate);
        motion += site->trend * site->trend * stiffness_of(relaxation, site->site);
        site->rate = rate;
    }
    if (answer > motion)
        relaxation->stride = MAX(relaxation->stride * MAX(motion / answer, STRIDE_CUT), LEAST_STRIDE);
    else if (answer > 0)
        relaxation->stride = MIN(relaxation->stride * MIN(motion / answer, STRIDE_GROWTH), MOST_STRIDE);
}

static double share_of_budget(const MarketRelaxation *relaxation, SiteRoom room, int site)
{
    return room.cost > 0 ? MIN(relaxation->market->problem->costs[site] / room.cost, 1.0) : 0;
}

typedef double (*PriceFinder)(const KnapsackItem *items, int count, Keyed *scratch);

/* Of the whole of each limit. */
typedef struct {
    double count, budget;
} RoomPrices;

/* Finds each limit's price, given the other's, and leaves the sites in `items` with their surplus as value.
 */
static RoomPrices find_prices(MarketRelaxation *relaxation, const FreeSites *sites, SiteRoom room,
                              PriceFinder find)
{
    KnapsackItem *items = relaxation->items;
    for (int i = 0; i < sites->count; i++) {
        const FreeSite *site = &sites->items[i];
        items[i] = (KnapsackItem){.value = site->rate - relaxation->budget_price *
                                                            share_of_budget(relaxation, room, site->site),
                                  .size = 1.0 / room.count,
                                  .fraction = site->fraction,
                                  .stiffness = stiffness_of(relaxation, site->site)};
    }
    RoomPrices prices = {.count = find(items, sites->count, relaxation->scratch)};
    for (int i = 0; i < sites->count; i++) {
        items[i].value = sites->items[i].rate - prices.count / room.count;
        items[i].size = share_of_budget(relaxation, room, sites->items[i].site);
    }
    prices.budget = find(items, sites->count, relaxation->scratch);
    for (int i = 0; i < sites->count; i++)
        items[i].value -= prices.budget * items[i].size;
    INVARIANT(prices.count >= 0 && prices.budget >= 0);
    return prices;
}

static void move_fractions(MarketRelaxation *relaxation, FreeSites *sites, SiteRoom room)
{
    relaxation->budget_price = find_prices(relaxation, sites, room, price_of_moved_items).budget;
    for (int i = 0; i < sites->count; i++) {
        double fraction = moved_fraction(&relaxation->items[i], 0);
        sites->items[i].trend = fraction - sites->items[i].fraction;
        sites->items[i].fraction = fraction;
    }
}

GainBound relaxation_step(MarketRelaxation *relaxation, FreeSites *sites, SiteRoom room, double cost_step)
{
    INVARIANT(sites->count > 0 && room.count > 0);
    room.cost = round_capacity_down(room.cost, cost_step);
    gather_supplies(relaxation, sites);
    CutTotals cuts = move_cuts(relaxation, room.count == 1);
    update_rates(relaxation, sites, cuts.motion);
    move_fractions(relaxation, sites, room);

    RoomPrices prices = find_prices(relaxation, sites, room, price_of_best_items);
    double gain = relaxation->open_gain + cuts.intercepts + prices.count + prices.budget;
    for (int i = 0; i < sites->count; i++) {
        sites->items[i].surplus = relaxation->items[i].value;
        gain += MAX(sites->items[i].surplus, 0.0);
    }
    return (GainBound){.gain = gain * (1 + RUNNING_SUM_ERROR),
                       .cost = room.cost,
                       .cost_price = prices.budget > 0 ? prices.budget / room.cost : 0};
}
