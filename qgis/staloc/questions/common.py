"""Parameters and steps that several questions share."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from .. import sql
from ..question import Answers, Field, Kind, Layer, Number, Origin, Output, Plan, Result, Shape, Summary
from . import roads

PLACES = (Shape.POINT, Shape.POLYGON)
EXISTING_PREFIX = "existing "


def id_field(layer: str, owner: str) -> Field:
    return Field(layer, "id", f"Name or id of {owner}, for results and messages", Kind.ANY, advanced=True)


CANDIDATES = (Layer("SITES", "Candidate sites", PLACES), id_field("SITES", "a site"))
EXISTING = (Layer("EXISTING", "Existing sites, which stay open", PLACES, optional=True),
            id_field("EXISTING", "an existing site"))
REQUIRED = Field("SITES", "required", "Candidates that must be open (yes or no)", Kind.FLAG, advanced=True)
DEMAND = (Layer("DEMAND", "Demand, such as homes", PLACES),
          Field("DEMAND", "weight", "Weight, such as residents; without it each counts 1"),
          id_field("DEMAND", "a demand point"))
OPTIONS = (Number("TIME_LIMIT", "Seconds to search for", default=10, advanced=True),
           Number("GAP", "Stop within this % of the optimum", maximum=100, advanced=True),
           Number("SEED", "Random seed", whole=True, advanced=True))
DEMAND_OUTPUT = Output("OUTPUT_DEMAND", "Demand by distance", Shape.POINT, optional=True)
ROUTES_OUTPUT = Output("OUTPUT_ROUTES", "Connections by site", Shape.LINE, optional=True)
ALLOCATION_OUTPUTS = (DEMAND_OUTPUT, ROUTES_OUTPUT)

UNITS_HELP = ("Distances are in metres, in a straight line or along the roads. With a travel time on the "
              "roads they are in its unit, and with a speed in minutes.")
SEARCH_HELP = ("The search ends after the seconds given under the advanced parameters. The log then says "
               "whether the plan is proven best, or how far from the best it can be at most.")


def share(answers: Answers, name: str) -> float | None:
    percent = answers.values.get(name)
    return percent / 100 if isinstance(percent, (int, float)) else None


def options(answers: Answers) -> dict[str, object]:
    return {**answers.arguments("time_limit", "seed"), "gap": share(answers, "GAP")}


@dataclass(frozen=True)
class Sites:
    """The candidates and the layers of standing sites as one source."""

    query: str
    prefixes: Mapping[str, str]  # of the ids, by layer
    columns: tuple[str, ...]

    @property
    def is_joined(self) -> bool:
        return len(self.prefixes) > 1

    def origins(self, column: str) -> list[Origin]:
        return [Origin(layer, column, prefix) for layer, prefix in self.prefixes.items()]


# The layers that join the candidates: the prefix of their ids, and the flag that is true for them.
STANDING = {"EXISTING": (EXISTING_PREFIX, "required"), "COMPETITORS": ("competitor ", "competitor")}
# For a column that only another of the layers has. What stands already costs nothing.
STAND_INS = {"cost": "0", "attraction": "1", "required": "false", "existing": "false", "competitor": "false"}


def all_sites(answers: Answers) -> Sites:
    prefixes = {"SITES": ""}
    columns = {"SITES": dict(answers.tables["SITES"].columns)}
    for layer, (prefix, flag) in STANDING.items():
        if layer in answers.tables:
            prefixes[layer] = prefix
            columns[layer] = {**answers.tables[layer].columns, flag: "true"}
    names = tuple(dict.fromkeys(name for own in columns.values() for name in own))
    parts = [answers.tables[layer].select(
        {name: own.get(name, STAND_INS.get(name, "NULL::float8")) for name in names},
        id_prefix=prefixes[layer] if len(prefixes) > 1 else None) for layer, own in columns.items()]
    return Sites(" UNION ALL ".join(parts), prefixes, names)


def allocation(answers: Answers, sites: str, text_ids: bool, **arguments: object) -> str:
    on_roads = "ROADS" in answers.tables and "OUTPUT_ROUTES" in answers.outputs
    return answers.call("allocate", text_ids, sites=sql.source(sites), demand=answers.source("DEMAND"),
                        edges=roads.network(answers), routes=on_roads or None, **arguments)


def with_allocation(answers: Answers, plan: Plan, query: str) -> Plan:
    """Adds who goes where, if that is wanted."""
    if not any(output.name in answers.outputs for output in ALLOCATION_OUTPUTS):
        return plan
    origins = [Origin("DEMAND", "demand_id")]
    rows, served = answers.step("allocation"), "FILTER (WHERE site_id IS NOT NULL)"
    unit = roads.unit(answers)
    suffix = " " + unit.replace("{", "{{").replace("}", "}}") if unit else ""
    summaries = [
        Summary(f"SELECT coalesce(sum(weight) {served}, 0) / nullif(sum(weight), 0), sum(weight) FROM {rows}",
                "{:.1%} of the demand is served, of a weight of {:,.10g}."),
        Summary(f"SELECT sum(weight * distance) / nullif(sum(weight) {served}, 0), max(distance) FROM {rows}",
                f"The mean way is {{:,.1f}}{suffix}, and the longest {{:,.1f}}{suffix}.")]
    return Plan({**plan.steps, "allocation": query},
                {**plan.results, "OUTPUT_DEMAND": Result("allocation", origins),
                 "OUTPUT_ROUTES": Result("allocation", origins, geometry="way")},
                [*plan.summaries, *summaries], unit)
