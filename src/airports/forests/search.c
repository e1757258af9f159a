/*
 * Simulated annealing over forests. Every step keeps the trees within the capacity; forbidden airports,
 * missing railways and a wrong number of components are only penalised, so that the search can start from
 * a layout that has them. Trades are quick and fine, and rejoining changes the number of trees.
 */
#include "airports/forests/search.h"

#include "airports/core/cooling.h"
#include "airports/forests/rejoin.h"
#include "airports/forests/trade.h"

/* In typical railways: hot enough at first to take a somewhat longer one, and hardly any at last. */
static const double FIRST_TEMPERATURE = 0.3, LAST_TEMPERATURE = 0.05, NOISE = 1.5;
/* Of the work, unless most trees are too large to trade. */
static const double TRADING_SHARE = 0.6;

void search_forest(const Cities *cities, Layout *layout, Random *random, Schedule schedule)
{
    Scope scope = scope_open();
    Forest forest = forest_new(cities, layout);
    Rejoin rejoin = rejoin_new(&forest, random);
    Cooling cooling = cooling_new(cities, schedule, FIRST_TEMPERATURE, LAST_TEMPERATURE);

    bool trades = cities->problem.count <= LARGEST_TRADING_TREE * forest_tree_count(&forest);
    int64_t traded = 0;
    while (cooling_goes_on(&cooling, forest.work)) {
        int64_t before = forest.work;
        double allowance = annealing_allowance(cooling.temperature, random);
        if (trades && (double)traded < TRADING_SHARE * (double)forest.work) {
            trade_cities(&forest, random, allowance);
            traded += forest.work - before;
        } else {
            cut_and_rejoin(&rejoin, NOISE * cooling.typical * random_share(random), allowance);
        }
        if (cooling_should_record(&cooling, forest.cost, layout, forest.work)) {
            forest_offer(&forest, layout);
            if (layout_suffices(layout))
                break;
        }
    }
    forest_offer(&forest, layout);
    scope_close(scope);
}
