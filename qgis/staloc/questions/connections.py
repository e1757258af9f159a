"""Questions about trips and links between places."""

from __future__ import annotations

from .. import sql
from ..question import (Answers, Choice, Field, Kind, Layer, Number, Origin, Output, Plan, Question, Result,
                        Shape, Summary, UserError)
from . import common, roads
from .common import OPTIONS, SEARCH_HELP

GROUP = "Connect places"


def with_cost(answers: Answers, layer: str) -> sql.Expression | None:
    """The layer, with its field for the cost or else the same cost for all."""
    table = answers.tables[layer]
    if ("cost" in table.columns) == ("COST" in answers.values):
        raise UserError("Give either one cost for all, or a field with the cost of each.")
    return sql.source(table.select({"cost": sql.literal(answers.values.get("COST")), **table.columns}))


def place_chargers(answers: Answers) -> Plan:
    stops = answers.tables["STOPS"]
    weight = ", max(weight) AS weight" if "weight" in stops.columns else ""
    trips = (f"SELECT trip AS id, array_agg(id ORDER BY sequence, id) AS stops, "
             f"{sql.literal(answers.values['RANGE'])} AS range{weight} "
             f"FROM ({stops.select()}) AS stops GROUP BY trip")
    solved = answers.call("place_chargers", True, trips=sql.source(trips), stops=sql.source(stops.select({})),
                          sites=with_cost(answers, "SITES"), edges=roads.network(answers),
                          **answers.arguments("detour"), **common.options(answers))
    # One row for a charger, however many trips use it.
    places = ("SELECT site_id, stop_id, count(DISTINCT trip_id) AS trips, sum(site_cost) AS site_cost, "
              f"status, objective, bound, geom FROM {answers.step('visits')} "
              "GROUP BY site_id, stop_id, status, objective, bound, geom ORDER BY min(seq)")
    counts = f"SELECT count(DISTINCT site_id), count(DISTINCT trip_id) FROM {answers.step('visits')}"
    return Plan({"visits": solved, "visited_places": places},
                {"OUTPUT": Result("visited_places", [Origin("SITES", "site_id"), Origin("STOPS", "stop_id")]),
                 "OUTPUT_ROUTES": Result("visits", geometry="hop")},
                [Summary(counts, "Chargers: {}. Trips that can be driven: {}.")])


def place_hubs(answers: Answers) -> Plan:
    solved = answers.call(str(answers.values["LAYOUT"]), cities=with_cost(answers, "PLACES"),
                          **answers.arguments("capacity", "components", "cost_per_length"),
                          **common.options(answers))
    origins = [Origin("PLACES", "id")]
    costs = ("SELECT count(*) FILTER (WHERE is_airport), sum(airport_cost), sum(railway_cost) "
             f"FROM {answers.step('hubs')}")
    return Plan({"hubs": solved},
                {"OUTPUT": Result("hubs", origins), "OUTPUT_LINKS": Result("hubs", origins, "railway")},
                [Summary(costs, "Hubs: {}, at a cost of {:,.2f}. Links cost {:,.2f}.")])


QUESTIONS = (
    Question(
        "place_chargers", "Place chargers", GROUP,
        "Which chargers let a fleet make its trips at least cost?\n"
        "A trip visits, in order, the points that share a value of the trip field. For a round trip, repeat "
        "the first point. A vehicle starts fully charged, and a charger restores its whole range.\n"
        "The cost of the chargers is added to that of the driving, so give it in the same unit: in metres, "
        "or that of the roads' travel time. A high cost means few chargers and longer detours. A charger "
        f"that exists costs 0.\n{SEARCH_HELP}",
        "electric, charging, refuelling, range, fleet",
        [Layer("STOPS", "Stops of the trips", common.PLACES), common.id_field("STOPS", "a stop"),
         Field("STOPS", "trip", "Trip that a stop belongs to", Kind.ANY, optional=False),
         Field("STOPS", "sequence", "Order of the stops in a trip", Kind.ANY, optional=False),
         Field("STOPS", "weight", "How often a trip is driven; its greatest value counts", advanced=True),
         Number("RANGE", "Range of a vehicle (m)", default=200000, optional=False), *common.CANDIDATES,
         Number("COST", "Cost of a charger"), Field("SITES", "cost", "Or the cost of each"),
         *roads.parameters(roads.OR_STRAIGHT, True, roads.AS_DRAWN),
         Number("DETOUR", "Without roads, multiply straight distances by", advanced=True), *OPTIONS],
        [Output("OUTPUT", "Stops and chargers", Shape.POINT),
         Output("OUTPUT_ROUTES", "Journeys", Shape.LINE, optional=True)], place_chargers),
    Question(
        "place_hubs", "Place hubs and links", GROUP,
        "Which places get a hub, such as a substation or an airport, and how are the others linked to it?\n"
        "Each place joins one network of straight links. The cost of all hubs and links is made least, so "
        "dear hubs mean few and large networks. In the result, <i>is_airport</i> marks a hub, and "
        f"<i>next_id</i> is the place that a link leads to.\n{SEARCH_HELP}",
        "airports and railways, spanning tree, cabling, substation, hub and spoke",
        [Layer("PLACES", "Places", common.PLACES), common.id_field("PLACES", "a place"),
         Number("COST", "Cost of a hub"), Field("PLACES", "cost", "Or its cost at each place"),
         Number("COST_PER_LENGTH", "Cost of a metre of link", default=1, optional=False),
         Choice("LAYOUT", "A network is", {"airport_forest": "A tree with one hub",
                                           "airport_paths": "A line with a hub at each end"}),
         Field("PLACES", "load", "Load of a place; without it each counts 1"),
         Number("CAPACITY", "Most load in a network"), Number("COMPONENTS", "Number of networks", whole=True),
         *OPTIONS],
        [Output("OUTPUT", "Places and hubs", Shape.POINT),
         Output("OUTPUT_LINKS", "Links", Shape.LINE, optional=True)], place_hubs))
