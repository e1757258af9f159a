"""Each family on ten copies of its largest input: growth, the time limit and cancels."""

import time
from dataclasses import dataclass, replace
from typing import Any

import psycopg2.errors

from database import connect
from datasets import Dataset
from families.refuelling import motorway_flows
from measure import call_of, measure
from report import Report, format_seconds

GERMANY = Dataset("rail_de", srid=25832)
COACHES = Dataset("coach_de", srid=25832)
PORTO = Dataset("streets_porto")
COPIES = 10
CANCEL_AT_SHARES = (0.15, 0.4, 0.7)
WITHOUT_TIME_LIMIT = ("place_intervals", "edge_cycle_points", "network_report", "catchments", "spread_demand")


@dataclass(frozen=True)
class Tiled:
    """A source whose copies lie side by side."""
    dataset: Dataset
    table: str
    columns: str = ""
    where: str = "true"
    shape: str = "geom"

    def query(self, copies: int) -> str:
        step = 1 if self.dataset == PORTO else 1e6  # degrees or metres
        geom = "" if self.table == "trips" else f", ST_Translate({self.shape}, copy * {step}, 0) AS geom"
        return (f"SELECT id * {COPIES} + copy AS id{geom}{self.columns} "
                f"FROM {self.dataset.table(self.table)}, "
                f"generate_series(0, {copies - 1}) AS copy WHERE {self.where}")


@dataclass(frozen=True)
class Case:
    name: str
    function: str
    arguments: dict[str, Any]  # a function among them is given the number of copies

    def given(self, copies: int) -> dict[str, Any]:
        return {name: value.query(copies) if isinstance(value, Tiled)
                else value(copies) if callable(value) else value
                for name, value in self.arguments.items()}


TRACKS, STATIONS = Tiled(GERMANY, "tracks"), Tiled(GERMANY, "stations")
GRID = Tiled(GERMANY, "population_grid", ", population AS weight, 20000 AS cost")
TOWNS = Tiled(GERMANY, "settlements", ", 20000 AS cost")
STREETS = Tiled(PORTO, "edges",
                f", source * {COPIES} + copy AS source, target * {COPIES} + copy AS target, length_m")
MAIN_ROADS = Tiled(PORTO, "edges", where="highway IN ('primary', 'secondary', 'tertiary')")
HOMES = Tiled(PORTO, "edges", where="highway = 'residential'", shape="ST_LineInterpolatePoint(geom, 0.5)")
HIGHWAYS = Tiled(COACHES, "highways", STREETS.columns)
TRIPS = Tiled(COACHES, "trips",
              f", ARRAY(SELECT stop * {COPIES} + copy FROM unnest(stops::bigint[]) AS stop) "
              "AS stops, 200000 AS range")
QUIET = {"on_unreachable": "ignore"}
CASES = [
    Case("stops/1km", "place_stops", {"tracks": TRACKS, "demand": GRID, "radius": 1000, **QUIET}),
    Case("stops/5km", "place_stops", {"tracks": TRACKS, "demand": GRID, "radius": 5000, **QUIET}),
    Case("walks", "locate_stops",
         {"routes": MAIN_ROADS, "demand": HOMES, "radius": 400, "edges": STREETS, **QUIET}),
    Case("set_cover", "set_cover", {"sets": lambda copies: f"""
        SELECT id, ARRAY(SELECT abs(hashint8(id * 32 + i) % {5000 * copies})
                         FROM generate_series(1, 20) AS i) AS covers,
               1 + id % 7 AS cost FROM generate_series(1, {50_000 * copies}) AS id"""}),
    Case("line", "place_intervals", {"length": 2000, "k": lambda copies: 1000 * copies,
                                     "demand": lambda copies: f"""
        SELECT abs(hashint8(id) % {10_000_000 * copies}) AS pos
        FROM generate_series(1, {1_000_000 * copies}) AS id"""}),
    Case("edges", "cover_edges", {"edges": STREETS, "radius": 300, **QUIET}),
    Case("network_report", "network_report", {"edges": STREETS}),
    Case("catchments", "catchments",
         {"sites": replace(HOMES, where=f"{HOMES.where} AND mod(id, 1000) = 0"), "edges": STREETS}),
    Case("spread_demand", "spread_demand",
         {"areas": replace(TOWNS, columns=", population AS weight", shape="ST_Buffer(geom, 3000)"),
          "spacing": 500}),
    Case("cycles", "edge_cycle_points", {"edges": STREETS, "radius": 100, "max_length": 200}),
    Case("chargers", "place_chargers",
         {"trips": TRIPS, "sites": Tiled(COACHES, "sites", ", 500000 AS cost", "max_kw >= 150"),
          "stops": Tiled(COACHES, "stops"), **QUIET}),
    Case("refuelling", "place_refuelling",
         {"flows": lambda copies: f"""
            SELECT id * {COPIES} + copy AS id, ST_Translate(origin, copy * 1e6, 0) AS origin, weight,
                   ST_Translate(destination, copy * 1e6, 0) AS destination
            FROM ({motorway_flows(True)}) AS flow, generate_series(0, {copies - 1}) AS copy""",
          "sites": Tiled(COACHES, "sites", where="max_kw >= 150"), "edges": HIGHWAYS, "range": 200_000,
          "max_sites": lambda copies: 50 * copies, **QUIET}),
    Case("airports/free", "airport_forest", {"cities": GRID}),
    Case("airports/forest", "airport_forest", {"cities": TOWNS, "capacity": 50}),
    Case("airports/paths", "airport_paths", {"cities": TOWNS, "capacity": 50}),
    Case("sites/cover", "cover_points", {"sites": STATIONS, "demand": GRID, "radius": 5000, **QUIET}),
    Case("sites/curve", "coverage_curve",
         {"sites": STATIONS, "demand": GRID, "radius": 10000, "max_new": 20}),
    Case("sites/median", "p_median", {"sites": STATIONS, "demand": GRID, "p": lambda copies: 100 * copies}),
    Case("sites/center", "p_center", {"sites": STATIONS, "demand": GRID, "p": lambda copies: 100 * copies}),
    Case("locate", "locate",
         {"sites": replace(STATIONS, columns=", 1e9 AS cost"), "demand": GRID, "goal": "cost",
          "radius": 10_000, **QUIET}),
    Case("allocate", "allocate",
         {"sites": replace(STATIONS, columns=", 100000 AS capacity"), "demand": GRID, "radius": 10_000,
          "split": True}),
    Case("market", "market_share",
         {"sites": Tiled(GERMANY, "settlements", ", id % 7 < 2 AS competitor", "population >= 20000"),
          "demand": GRID, "radius": 50_000, "max_new": lambda copies: 30 * copies, **QUIET}),
    Case("dispersion", "p_dispersion",
         {"sites": Tiled(GERMANY, "population_grid"), "p": lambda copies: 100 * copies}),
]
COLUMNS = ["case", "first solution", "first solution ×10", "its memory", "its memory ×10", "limit",
           "time of the search", "gap", "memory of the search", "slowest cancel"]


def cancel_delay(function: str, arguments: dict[str, Any], seconds: float) -> float:
    with connect() as session:
        session.execute("SET statement_timeout = %(limit)s", limit=round(1000 * seconds))
        start = time.perf_counter()
        try:
            session.execute(f"SELECT count(*) FROM {call_of(function, arguments)}", **arguments)
        except psycopg2.errors.QueryCanceled:
            pass
        return max(time.perf_counter() - start - seconds, 0)


def run(case: Case, report: Report, with_peers: bool) -> None:
    searches = case.function not in WITHOUT_TIME_LIMIT
    first = []
    for copies in (1, COPIES):
        with measure(case.function, repeat=False, **case.given(copies),
                     **({"time_limit": 0} if searches else {})) as full:
            first.append(full)
    arguments, limit = case.given(COPIES), round(1.5 * full.seconds + 3)
    if searches:
        arguments["time_limit"] = limit
        with measure(case.function, repeat=False, **arguments) as full:
            report.check(full.run.seconds <= 1.1 * limit + 0.2,
                         f"{case.name}: {full.run.seconds:.1f} s for a limit of {limit}")
    delay = max(cancel_delay(case.function, arguments, share * full.seconds) for share in CANCEL_AT_SHARES)
    report.check(delay <= 0.5, f"{case.name}: a cancel took {delay:.2f} s")
    seconds, gap = (full.run.seconds, f"{full.run.gap:.1%}") if full.run else (full.seconds, "")
    report.row(case.name, *(format_seconds(each.seconds) for each in first),
               *(f"{each.megabytes:.0f} MB" for each in first),
               f"{limit} s" if searches else "", format_seconds(seconds), gap,
               f"{full.megabytes:.0f} MB", format_seconds(delay))
