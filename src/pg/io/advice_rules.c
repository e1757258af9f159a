#include "pg/io/advice_rules.h"

#include "pg/io/arguments.h"

#define POPULATION                                                                                           \
    "population pop totalpopulation populationtotal totalpop totpop poptotal poptot popest popmax people "   \
    "persons inhabitants residents households demand"

static bool has_capacities(const Call *call)
{
    return call->has_capacities || argument_given(call, "capacity");
}

static bool has_min_weight(const Call *call)
{
    return argument_given(call, "min_weight");
}

static bool serves_a_part(const Call *call)
{
    return argument_given(call, "max_stops") || argument_given(call, "budget") ||
           argument_given(call, "coverage");
}

static bool limits_only_the_count(const Call *call)
{
    return (argument_given(call, "max_sites") || argument_given(call, "max_stops")) &&
           !argument_given(call, "budget");
}

static bool has_neither_budget_nor_target(const Call *call)
{
    return !argument_given(call, "budget") && !argument_given(call, "target");
}

const AdviceRule ADVICE_RULES[] = {
    /* Ways are weighed against the cost of sites, and loads against capacities. */
    {.functions = "locate",
     .sources = "demand",
     .column = "weight",
     .relevance = IF_ANY_IS_NOT_ONE,
     .other_names = POPULATION " weights"},
    /* Against a limit, even equal weights count. */
    {.functions = "cover_points max_cover_points p_median assign",
     .sources = "demand",
     .applies = has_capacities,
     .column = "weight",
     .relevance = IF_ANY_IS_NOT_ONE,
     .other_names = POPULATION " weights load"},
    {.functions = "allocate",
     .sources = "demand",
     .column = "weight",
     .relevance = IF_ANY_IS_NOT_ONE,
     .other_names = POPULATION " weights"},
    {.functions = "line_centers",
     .sources = "demand",
     .applies = has_min_weight,
     .column = "weight",
     .relevance = IF_ANY_IS_NOT_ONE,
     .other_names = POPULATION " weights"},
    {.functions = "airport_forest airport_paths",
     .sources = "cities",
     .applies = has_capacities,
     .column = "load",
     .relevance = IF_ANY_IS_NOT_ONE,
     .other_names = POPULATION " weight"},
    {.functions = "spread_demand",
     .sources = "areas",
     .column = "weight",
     .relevance = IF_ANY_IS_NOT_ONE,
     .other_names = POPULATION " weights"},
    /* Travel is weighed against the cost of sites. */
    {.functions = "place_chargers",
     .sources = "trips",
     .column = "weight",
     .relevance = IF_ANY_IS_NOT_ONE,
     .other_names = "weights flow volume frequency runs demand"},

    {.functions =
         "max_cover max_cover_points coverage_curve p_median max_cover_intervals place_intervals place_along",
     .sources = "demand",
     .column = "weight",
     .relevance = IF_VALUES_DIFFER,
     .other_names = POPULATION " weights"},
    {.functions = "place_refuelling",
     .sources = "flows",
     .column = "weight",
     .relevance = IF_VALUES_DIFFER,
     .other_names = "weights flow volume traffic trips count frequency demand"},
    {.functions = "place_stops locate_stops",
     .sources = "demand",
     .applies = serves_a_part,
     .column = "weight",
     .relevance = IF_VALUES_DIFFER,
     .other_names = POPULATION " weights"},

    {.functions = "p_median",
     .sources = "sites",
     .column = "cost",
     .relevance = IF_VALUES_DIFFER,
     .remedy =
         "locate with goal => 'cost' adds the cost of sites to that of the ways, and takes max_sites for p."},
    {.functions = "cover_points max_cover_points coverage_curve p_median",
     .sources = "sites",
     .column = "min_load",
     .relevance = IF_ANY_IS_FINITE,
     .remedy = "locate honours it."},
    {.functions = "cover_points max_cover_points coverage_curve p_median",
     .sources = "sites",
     .column = "radius",
     .relevance = IF_VALUES_DIFFER,
     .remedy = "locate honours it."},
    {.functions = "cover_points max_cover_points p_median",
     .sources = "demand",
     .column = "penalty",
     .relevance = IF_ANY_IS_FINITE,
     .remedy = "locate with goal => 'cost' honours it."},
    {.functions = "p_center coverage_curve",
     .sources = "sites",
     .column = "cost",
     .relevance = IF_VALUES_DIFFER,
     .remedy = "cover_points finds the sites of least cost, and max_cover_points keeps to a budget."},
    {.functions = "p_dispersion",
     .sources = "sites",
     .column = "cost",
     .relevance = IF_VALUES_DIFFER,
     .remedy = "locate weighs costs, and keeps sites apart by min_spacing."},
    {.functions = "p_dispersion",
     .sources = "sites",
     .column = "existing",
     .relevance = IF_ANY_IS_TRUE,
     .remedy = "Mark the sites that you have as \"required\". They are always chosen, and count toward p."},
    {.functions = "max_cover max_cover_points place_stops locate_stops place_refuelling",
     .sources = "sets sites tracks routes",
     .applies = limits_only_the_count,
     .column = "cost",
     .relevance = IF_VALUES_DIFFER,
     .remedy = "Costs count once you pass a budget."},
    {.functions = "market_share",
     .sources = "sites",
     .applies = has_neither_budget_nor_target,
     .column = "cost",
     .relevance = IF_VALUES_DIFFER,
     .remedy = "Costs count once you pass a budget or a target."},
    {.functions = "market_share",
     .sources = "sites",
     .column = "existing",
     .relevance = IF_ANY_IS_TRUE,
     .remedy =
         "Mark the sites that you have as \"required\". They stay open, and max_new does not count them."},
    {.functions = "market_share",
     .sources = "sites",
     .column = "radius",
     .relevance = IF_VALUES_DIFFER,
     .remedy = "The argument radius holds for all sites. For a reach of its own, list only a site's pairs "
               "within it in distances."},
    {.functions = "market_share",
     .sources = "sites",
     .column = "attraction",
     .relevance = IF_VALUES_DIFFER,
     .other_names = "attractiveness attractivity floorspace floorarea salesarea"},
    {.functions = "market_share",
     .sources = "demand",
     .column = "weight",
     .relevance = IF_VALUES_DIFFER,
     .other_names = POPULATION " weights spending"},
    {.functions = "max_cover_intervals",
     .sources = "intervals",
     .column = "cost",
     .relevance = IF_VALUES_DIFFER,
     .remedy = "max_cover keeps to a budget, given what each interval covers."},

    {.functions = "allocate",
     .sources = "sites",
     .column = "min_load",
     .relevance = IF_ANY_IS_FINITE,
     .remedy = "locate honours it. Pass its plan to allocate."},
    {.functions = "allocate",
     .sources = "demand",
     .column = "penalty",
     .relevance = IF_ANY_IS_FINITE,
     .remedy = "locate with goal => 'cost' weighs penalties against ways. Pass its plan to allocate."},

    /* Equal capacities bind like any others. */
    {.functions = "covering_sets set_cover max_cover",
     .sources = "sites sets",
     .column = "capacity",
     .relevance = IF_ANY_IS_FINITE,
     .remedy = "cover_points, max_cover_points and p_median honour the capacity of sites."},
    {.functions = "catchments",
     .sources = "sites",
     .column = "capacity",
     .relevance = IF_ANY_IS_FINITE,
     .remedy = "allocate honours it for demand at points."},
    {.functions = "place_chargers place_refuelling",
     .sources = "sites",
     .column = "capacity",
     .relevance = IF_ANY_IS_FINITE,
     .remedy =
         "An open site serves any number of trips. For demand at points, cover_points honours capacities."},
    {.functions = "place_refuelling",
     .sources = "sites",
     .column = "existing",
     .relevance = IF_ANY_IS_TRUE,
     .remedy =
         "Mark the stations that stand already as \"required\", with a cost of 0. max_sites counts them."},
    {.functions = "place_refuelling",
     .sources = "flows",
     .column = "range",
     .relevance = IF_VALUES_DIFFER,
     .remedy = "All flows share the argument range. In place_chargers, each trip has its own."},
    {.functions = "place_chargers",
     .sources = "sites",
     .column = "required",
     .relevance = IF_ANY_IS_TRUE,
     .remedy = "Give those sites a cost of 0: a charger that stands already is free for every trip to use."},
    {.functions = "airport_forest airport_paths",
     .sources = "cities",
     .column = "capacity",
     .relevance = IF_ANY_IS_FINITE,
     .remedy = "All airports share one limit, which is the argument capacity."},
    {0}};
