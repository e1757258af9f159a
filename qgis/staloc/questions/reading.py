"""Questions that judge a layout, or prepare the input for one."""

from __future__ import annotations

from dataclasses import replace

from .. import sql
from ..question import (Answers, Field, Layer, Number, Origin, Output, Plan, Question, Result, Shape, Summary,
                        Switch)
from . import common, roads
from .common import DEMAND, OPTIONS, UNITS_HELP

JUDGE, PREPARE = "Judge a layout", "Prepare data"
ROADS = roads.parameters(roads.OR_STRAIGHT, True, roads.TO_AND_FROM)
OPEN_SITES = (Layer("SITES", "Sites, all of them open", common.PLACES), common.id_field("SITES", "a site"))


def allocate_demand(answers: Answers) -> Plan:
    query = common.allocation(answers, answers.tables["SITES"].select(), False,
                              **answers.arguments("radius", "split"), **common.options(answers))
    plan = common.with_allocation(answers, Plan({}, {}), query)
    if "OUTPUT" not in answers.outputs:
        return plan
    loads = ("SELECT id, false AS is_new, coalesce(weight, 0) AS weight, mean_distance, max_distance, "
             f"ST_PointOnSurface(geom) AS geom\nFROM ({answers.tables['SITES'].select({})}) AS sites\n"
             "LEFT JOIN (SELECT site_id, sum(weight) AS weight, max(distance) AS max_distance,\n"
             "sum(weight * distance) / nullif(sum(weight), 0) AS mean_distance\n"
             f"FROM {answers.step('allocation')} GROUP BY site_id) AS served ON site_id::text = id::text")
    return replace(plan, steps={**plan.steps, "site_loads": loads},
                   results={**plan.results, "OUTPUT": Result("site_loads", [Origin("SITES", "id")])})


def catchments(answers: Answers) -> Plan:
    query = answers.call("catchments", sites=answers.source("SITES"), edges=roads.network(answers),
                         **answers.arguments("radius"))
    return Plan({"catchment_streets": query},
                {"OUTPUT": Result("catchment_streets", [Origin("SITES", "site_id")])})


def coverage_curve(answers: Answers) -> Plan:
    sites = common.all_sites(answers)
    query = answers.call("coverage_curve", sites.is_joined, sites=sql.source(sites.query),
                         demand=answers.source("DEMAND"), **answers.arguments("radius", "max_new"),
                         edges=roads.network(answers), **common.options(answers))
    query = ("SELECT new_sites, share, array_to_string(chosen, ', ') AS chosen, status, objective, bound\n"
             f"FROM ({query}) AS curve")
    return Plan({"curve": query}, {"OUTPUT": Result("curve"), "OUTPUT_CHART": Result("curve")})


def check_network(answers: Answers) -> Plan:
    faults = answers.step("network_faults")
    counts = [Summary(f"SELECT count(*) FROM {faults}", "Findings: {}."),
              Summary(f"SELECT kind, count(*) FROM {faults} GROUP BY kind ORDER BY kind", "{}: {}")]
    return Plan({"network_faults": answers.call("network_report", edges=roads.network(answers))},
                {"OUTPUT": Result("network_faults", [Origin("ROADS", "edge_id")])}, counts)


def spread_demand(answers: Answers) -> Plan:
    query = answers.call("spread_demand", areas=answers.source("AREAS"), **answers.arguments("spacing"))
    return Plan({"demand_points": query}, {"OUTPUT": Result("demand_points", [Origin("AREAS", "area_id")])})


QUESTIONS = (
    Question(
        "allocate_demand", "Allocate demand", JUDGE,
        "Who goes to which site, how far is it, and who is left out? Use it to judge today's layout.\n"
        "Everyone goes to the nearest site within the radius. With capacities, as much demand as possible "
        f"gets a place, with the least travel in all.\n{UNITS_HELP}",
        "assign, nearest facility, school places, accessibility, travel time",
        [*OPEN_SITES, Field("SITES", "capacity", "Capacity of a site"), *DEMAND,
         Number("RADIUS", "Radius: the longest distance or travel time"),
         Field("SITES", "radius", "A site's own radius", advanced=True),
         Field("DEMAND", "load", "What a demand point takes of a capacity, if not its weight", advanced=True),
         Switch("SPLIT", "A demand point may be shared among sites", advanced=True), *ROADS, *OPTIONS],
        [Output("OUTPUT", "Sites with their demand", Shape.POINT, optional=True),
         replace(common.DEMAND_OUTPUT, optional=False), common.ROUTES_OUTPUT],
        allocate_demand),
    Question(
        "catchments", "Draw catchments", JUDGE,
        "Which site is the nearest for each stretch of street? Streets are cut where two catchments meet, "
        "and at the radius.\nDistances are in metres along the roads. With a travel time they are in its "
        "unit, and with a speed in minutes.",
        "service area, isochrone, network Voronoi",
        [*OPEN_SITES, *roads.parameters("Roads", False, roads.TO_AND_FROM),
         common.id_field("ROADS", "a road"), Number("RADIUS", "Radius: the longest distance or travel time")],
        [Output("OUTPUT", "Catchments", Shape.LINE)], catchments, has_objective=False),
    Question(
        "coverage_curve", "Chart the coverage curve", JUDGE,
        "How much of the demand do 0, 1, 2 or more new sites bring within the radius, if each number is "
        "placed at its best? Where the curve flattens, another site gains little.\n"
        f"The table lists the sites for each number. The chart opens from the results viewer.\n{UNITS_HELP}",
        "trade-off, how many sites, marginal gain, maximal covering",
        [*common.CANDIDATES, *common.EXISTING, *DEMAND,
         Number("RADIUS", "Radius: the longest distance or travel time", default=1000, optional=False),
         Number("MAX_NEW", "Most new sites", default=10, whole=True, optional=False), common.REQUIRED,
         *ROADS, *OPTIONS],
        [Output("OUTPUT", "Coverage curve", Shape.TABLE), Output("OUTPUT_CHART", "Chart", Shape.CHART, True)],
        coverage_curve, has_objective=False),
    Question(
        "check_network", "Check a network", PREPARE,
        "What is wrong with these roads? The result shows parts that are cut off (<i>scrap</i>), "
        "one-way streets with no way back (<i>one_way_trap</i>), ends that only just miss another line "
        "(<i>near_miss</i>), and streets that are drawn twice (<i>twin</i>), which does no harm.\nThe field "
        "<i>note</i> explains each. An empty layer means that nothing was found.",
        "topology, connectivity, dangles, islands, one-way",
        [*roads.parameters("Roads", False, roads.AS_DRAWN, has_points=False),
         common.id_field("ROADS", "a road")],
        [Output("OUTPUT", "Network faults", Shape.LINE)], check_network, has_objective=False),
    Question(
        "spread_demand", "Spread demand over areas", PREPARE,
        "Turns districts into demand points on a grid, so that a large district does not count as one point "
        "at its centre. Every area gets at least one point, and its weight is divided among them by area.\n"
        "In the next algorithm, pick the result's field <i>weight</i>: the others are the whole area's.",
        "census, polygons, disaggregate, grid",
        [Layer("AREAS", "Areas", (Shape.POLYGON,)), common.id_field("AREAS", "an area"),
         Field("AREAS", "weight", "Weight, such as residents; without it each counts 1"),
         Number("SPACING", "Distance between points (m)", default=200, optional=False)],
        [Output("OUTPUT", "Demand points", Shape.POINT)], spread_demand, has_objective=False))
