"""Questions that choose among candidate sites."""

from __future__ import annotations

from dataclasses import replace

from .. import sql
from ..question import (Answers, Choice, Field, Kind, Layer, Number, Output, Plan, Question, Result, Shape,
                        Summary, Switch)
from . import common, roads
from .common import CANDIDATES, DEMAND, EXISTING, OPTIONS, REQUIRED, SEARCH_HELP, UNITS_HELP

GROUP = "Choose sites"
ROADS = roads.parameters(roads.OR_STRAIGHT, True, roads.TO_AND_FROM)
SITES_OUTPUT = Output("OUTPUT", "Sites", Shape.POINT)
MAX_NEW = Number("MAX_NEW", "Most new sites", whole=True)
NEW_SITES = Number("NEW_SITES", "Number of new sites", default=5, whole=True, optional=False)
COST = Field("SITES", "cost", "Cost of a site", advanced=True)
BUDGET = Number("BUDGET", "Budget for the sites' cost", advanced=True)


def chosen(answers: Answers, sites: common.Sites, query: str) -> Plan:
    count = Summary(f"SELECT count(*), count(*) FILTER (WHERE is_new) FROM {answers.step('chosen_sites')}",
                    "Open sites: {}, of which new: {}.")
    return Plan({"chosen_sites": query}, {"OUTPUT": Result("chosen_sites", sites.origins("id"))}, [count])


def with_demand(answers: Answers, sites: common.Sites, query: str) -> Plan:
    following = common.allocation(answers, f"TABLE {answers.step('chosen_sites')}", sites.is_joined)
    return common.with_allocation(answers, chosen(answers, sites, query), following)


def beside_required(answers: Answers, sites: common.Sites, function: str, **arguments: object) -> str:
    """Calls a function whose `p` counts the required sites too, and whose rows do not tell them apart."""
    p, is_new = answers.values["NEW_SITES"], "true"
    if "required" in sites.columns:
        required = f"FROM ({sites.query}) AS sites WHERE required"
        p = sql.Expression(f"{sql.literal(p)} + (SELECT count(*)::integer {required})")
        is_new = f"id::text NOT IN (SELECT id::text {required})"
    rows = answers.call(function, sites.is_joined, sites=sql.source(sites.query), p=p, **arguments,
                        edges=roads.network(answers), **common.options(answers))
    return f"SELECT *, {is_new} AS is_new FROM ({rows}) AS plan"


def choose_sites(answers: Answers) -> Plan:
    sites = common.all_sites(answers)
    return with_demand(answers, sites, answers.call(
        "locate", sites.is_joined, sites=sql.source(sites.query), demand=answers.source("DEMAND"),
        **answers.arguments("goal", "radius", "max_sites", "max_new", "budget", "cost_per_distance", "split",
                            "min_spacing"),
        coverage=common.share(answers, "COVERAGE"), edges=roads.network(answers), **common.options(answers)))


def shorten_longest_way(answers: Answers) -> Plan:
    sites = common.all_sites(answers)
    query = beside_required(answers, sites, "p_center", demand=answers.source("DEMAND"))
    return with_demand(answers, sites, query)


def spread_sites(answers: Answers) -> Plan:
    sites = common.all_sites(answers)
    return chosen(answers, sites, beside_required(answers, sites, "p_dispersion"))


def market_share(answers: Answers) -> Plan:
    sites = common.all_sites(answers)
    plan = chosen(answers, sites, answers.call(
        "market_share", sites.is_joined, sites=sql.source(sites.query), demand=answers.source("DEMAND"),
        **answers.arguments("max_new", "budget", "decay", "beta", "radius"),
        target=common.share(answers, "TARGET"), edges=roads.network(answers), **common.options(answers)))
    shares = ", ".join(f"(details->'{key}')::float8 / nullif((details->'reachable_weight')::float8, 0)"
                       for key in ("weight_before", "captured_weight"))
    gain = Summary(f"SELECT {shares} FROM staloc.last_run()", "Your share goes from {:.1%} to {:.1%}.")
    return replace(plan, summaries=[*plan.summaries, gain])


QUESTIONS = (
    Question(
        "choose_sites", "Choose sites", GROUP,
        "Which of these candidates should be opened, such as fire stations, schools or depots?\n"
        "<b>Serve the most</b> needs a radius, and the number of new sites or a budget. <b>Serve all</b> "
        "needs a radius, and can be content with a share of the demand. <b>Least travel</b> makes weight × "
        "distance plus the sites' cost least, so it needs a number of sites or their cost. <b>Backup</b> "
        "takes, of the cheapest ways to serve all, the one that gives the most a second site.\n"
        "To ask which sites should move, put today's sites among the candidates, mark them as open today, "
        "and limit both the new sites and the sites in all. Capacities and more rules are under the advanced "
        f"parameters.\n{UNITS_HELP}\n{SEARCH_HELP}",
        "location-allocation, facility, p-median, maximal covering, MCLP, LSCP, capacity",
        [*CANDIDATES, *EXISTING, *DEMAND,
         Choice("GOAL", "Goal", {"max_cover": "Serve the most demand within the radius",
                                 "cover": "Serve all within the radius, from the fewest or cheapest sites",
                                 "cost": "Least travel and cost",
                                 "backup": "Serve all, with the most backup from a second site"}),
         Number("RADIUS", "Radius: the longest distance or travel time"), MAX_NEW,
         Number("MAX_SITES", "Most sites in all", whole=True, advanced=True),
         Number("COVERAGE", "Serve at least this % of the reachable demand", maximum=100, advanced=True),
         COST, BUDGET,
         Number("COST_PER_DISTANCE", "Cost of one unit of weight going one unit of distance", advanced=True),
         Field("SITES", "capacity", "Capacity of a site", advanced=True),
         Field("EXISTING", "capacity", "Capacity of an existing site", advanced=True),
         Field("SITES", "min_load", "Least load at which a site may open", advanced=True),
         Field("SITES", "radius", "A site's own radius", advanced=True),
         Field("EXISTING", "radius", "An existing site's own radius", advanced=True), REQUIRED,
         Field("SITES", "existing", "Candidates that are open today, and may close (yes or no)", Kind.FLAG,
               advanced=True),
         Field("DEMAND", "load", "What a demand point takes of a capacity, if not its weight", advanced=True),
         Field("DEMAND", "penalty", "Cost of leaving one unit of weight unserved", advanced=True),
         Switch("SPLIT", "A demand point may be shared among sites", advanced=True),
         Number("MIN_SPACING", "Least straight distance from a new site to another (m)", advanced=True),
         *ROADS, *OPTIONS],
        [SITES_OUTPUT, *common.ALLOCATION_OUTPUTS], choose_sites),
    Question(
        "shorten_longest_way", "Shorten the longest way", GROUP,
        "Which candidates bring the worst-served demand point as near to a site as can be? Every point "
        f"counts alike, so one remote farm can decide the plan.\n{UNITS_HELP}\n{SEARCH_HELP}",
        "p-center, minimax, equity",
        [*CANDIDATES, *EXISTING, *DEMAND, NEW_SITES, REQUIRED, *ROADS, *OPTIONS],
        [SITES_OUTPUT, *common.ALLOCATION_OUTPUTS], shorten_longest_way),
    Question(
        "spread_sites", "Spread sites apart", GROUP,
        "Which candidates lie as far from each other as can be, as for sensors or franchises? The least "
        f"distance between two open sites is made greatest.\n{UNITS_HELP}\n{SEARCH_HELP}",
        "p-dispersion, maximin, spacing",
        [*CANDIDATES, *EXISTING, NEW_SITES, REQUIRED,
         *roads.parameters(roads.OR_STRAIGHT, True, None), *OPTIONS],
        [SITES_OUTPUT], spread_sites),
    Question(
        "market_share", "Win market share", GROUP,
        "Which new shops capture the most demand, when customers divide among yours and the competitors'? "
        "A shop draws them in proportion to its attraction, such as its floor space, and less with "
        "distance.\nGive the number of new sites or a budget. Or give a share to win, and get the cheapest "
        "sites that win it. In the result, <i>weight</i> is what a site captures.\n"
        "Under Huff's model with a beta of 2, twice as far needs four times the attraction. Under logit, "
        "beta is per unit of distance: 0.001 halves the attraction every 700 m.\n"
        f"{UNITS_HELP}\n{SEARCH_HELP}",
        "Huff, gravity, logit, retail, competition, maximum capture",
        [*CANDIDATES, Field("SITES", "attraction", "Attraction of a site; without it, 1"),
         *EXISTING, Field("EXISTING", "attraction", "Attraction of an existing site"),
         Layer("COMPETITORS", "Competitors", common.PLACES, optional=True),
         Field("COMPETITORS", "attraction", "Attraction of a competitor"), *DEMAND, MAX_NEW,
         Number("TARGET", "Or win this % of the demand at least cost", maximum=100, advanced=True),
         Choice("DECAY", "Attraction falls with", {"power": "Distance to the power of beta (Huff)",
                                                   "exponential": "exp(beta × distance) (logit)"}),
         Number("BETA", "Beta", default=2, optional=False),
         Number("RADIUS", "Nobody comes from further than", advanced=True), COST, BUDGET, REQUIRED,
         *roads.parameters(roads.OR_STRAIGHT, True, roads.CUSTOMERS), *OPTIONS],
        [SITES_OUTPUT], market_share))
