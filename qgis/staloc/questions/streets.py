"""Questions that place things anywhere along lines."""

from __future__ import annotations

from .. import sql
from ..question import (Answers, Choice, Field, Kind, Layer, Number, Origin, Output, Plan, Question, Result,
                        Shape, Summary)
from . import common, roads
from .common import DEMAND, EXISTING_PREFIX, OPTIONS, SEARCH_HELP

GROUP = "Place along lines"
# A facility stands exactly at the radius from the next one's stretch, and rounding can leave a gap between.
SHORTEST_GAP = 1e-9


def existing_points(answers: Answers) -> sql.Expression | None:
    table = answers.tables.get("EXISTING")
    return sql.source(table.select({})) if table else None


def beside_existing(answers: Answers, step: str, columns: list[str]) -> str:
    """The new places of an earlier step with these of its columns, and the existing ones without."""
    query = (f"SELECT 'new ' || seq AS id, true AS is_new, geom, {', '.join(columns)} "
             f"FROM {answers.step(step)}")
    if "EXISTING" in answers.tables:
        existing = answers.tables["EXISTING"].select({}, id_prefix=EXISTING_PREFIX)
        query += (f"\nUNION ALL SELECT id, false, ST_PointOnSurface(geom){', NULL' * len(columns)} "
                  f"FROM ({existing}) AS existing")
    return query


def place_stops(answers: Answers) -> Plan:
    solved = answers.call(
        "locate_stops", routes=answers.source("ROUTES"), demand=answers.source("DEMAND"),
        existing=existing_points(answers), edges=roads.network(answers),
        **answers.arguments("radius", "corridor", "max_stops", "budget", "min_spacing"),
        coverage=common.share(answers, "COVERAGE"), **common.options(answers))
    stops = beside_existing(answers, "new_stops", ["route_id", "fraction", "cost", "weight", "mean_distance",
                                                   "max_distance", "status", "objective", "bound"])
    origins = [Origin("ROUTES", "route_id"), Origin("EXISTING", "id", EXISTING_PREFIX)]
    plan = Plan({"new_stops": solved, "all_stops": stops}, {"OUTPUT": Result("all_stops", origins)},
                [Summary(f"SELECT count(*) FROM {answers.step('new_stops')}", "New stops: {}.")])
    nearest = common.allocation(answers, f"SELECT id, geom FROM {answers.step('all_stops')}", True,
                                **answers.arguments("radius"))
    return common.with_allocation(answers, plan, nearest)


def cover_streets(answers: Answers) -> Plan:
    network = roads.network(answers)
    steps = {
        "new_facilities": answers.call("cover_edges", edges=network, existing=existing_points(answers),
                                       **answers.arguments("radius", "placement"), **common.options(answers)),
        "all_facilities": beside_existing(answers, "new_facilities",
                                          ["edge_id", "fraction", "status", "objective", "bound"])}
    if "OUTPUT_STREETS" in answers.outputs:
        # A point on a bridge could attach to the street below, so positions are used where all have one.
        place = "geom" if "EXISTING" in answers.tables else "edge_id, fraction"
        facilities = sql.source(f"SELECT {place} FROM {answers.step('all_facilities')}")
        steps["street_coverage"] = answers.call(
            "edge_coverage", edges=network, facilities=facilities, **answers.arguments("radius")
        ) + f"\nWHERE covered OR to_fraction - from_fraction > {SHORTEST_GAP}"
    return Plan(steps,
                {"OUTPUT": Result("all_facilities", [Origin("ROADS", "edge_id"),
                                                     Origin("EXISTING", "id", EXISTING_PREFIX)]),
                 "OUTPUT_STREETS": Result("street_coverage", [Origin("ROADS", "edge_id")])},
                [Summary(f"SELECT count(*) FROM {answers.step('new_facilities')}", "New facilities: {}.")])


QUESTIONS = (
    Question(
        "place_stops", "Place stops along routes", GROUP,
        "Where on these bus or rail routes should stops go, so that people live within reach of one? Stops "
        "may stand anywhere along a route.\nYou get the fewest stops that serve everyone whom a stop could "
        "serve. With a limit on the stops or a budget, you get those that serve the most; with a share, the "
        "fewest that serve it.\nThe radius is in metres, in a straight line or along the footpaths. With a "
        f"travel time on those it is in its unit.\n{SEARCH_HELP}",
        "bus, tram, rail, station, transit, walking distance",
        [Layer("ROUTES", "Routes", (Shape.LINE,)), common.id_field("ROUTES", "a route"),
         Field("ROUTES", "cost", "Cost of a stop on a route", advanced=True),
         Layer("EXISTING", "Existing stops", common.PLACES, optional=True),
         common.id_field("EXISTING", "an existing stop"), *DEMAND,
         Number("RADIUS", "Radius: the longest way to a stop", default=400, optional=False),
         Number("MAX_STOPS", "Most new stops", whole=True),
         Number("COVERAGE", "Or serve this % of the demand that new stops can reach", maximum=100),
         Number("BUDGET", "Budget for the stops' cost", advanced=True),
         Number("MIN_SPACING", "Least straight distance from a new stop to another (m)", advanced=True),
         *roads.parameters("Streets and footpaths; without them, distances are straight", True, None),
         Number("CORRIDOR", "A stop may stand on a street this near to its route (m); by default 15",
                advanced=True), *OPTIONS],
        [Output("OUTPUT", "Stops", Shape.POINT), *common.ALLOCATION_OUTPUTS], place_stops),
    Question(
        "cover_streets", "Cover streets", GROUP,
        "How few hydrants, bins or posts bring every metre of street within reach, and where do they go?\n"
        "The radius is measured along the streets in either direction: in metres, or in the unit of a travel "
        f"time. Small parts that are cut off from the network are left out.\n{SEARCH_HELP}",
        "edge covering, hydrant, continuous, network",
        [*roads.parameters("Streets", False, None), common.id_field("ROADS", "a street"),
         Field("ROADS", "demand", "Streets that need cover (yes or no); without it, all", Kind.FLAG),
         Number("RADIUS", "Radius: the longest way to a facility", default=300, optional=False),
         Layer("EXISTING", "Existing facilities", common.PLACES, optional=True),
         common.id_field("EXISTING", "an existing facility"),
         Choice("PLACEMENT", "Facilities may stand", {"anywhere": "Anywhere on a street",
                                                      "nodes": "At junctions and ends only"}), *OPTIONS],
        [Output("OUTPUT", "Facilities", Shape.POINT),
         Output("OUTPUT_STREETS", "Coverage of streets", Shape.LINE, optional=True)], cover_streets))
