"""allocate and the classic calls under capacities, on pupils and on real places. PostGIS replays the rows."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy
from scipy.spatial.distance import cdist

from database import connect
from datasets import Dataset
from measure import Measurement, measure
from peers import highs_facilities
from report import Report, format_number, format_ratio, format_seconds

GERMANY = Dataset("rail_de", srid=25832)
LIECHTENSTEIN = Dataset("streets_liechtenstein", srid=25832)

PUPILS = """SELECT id, 1 AS weight,
                   ST_Point(round(id * cos(id * 2.39996)), round(id * sin(id * 2.39996))) AS geom
            FROM generate_series(1, 5000) AS id"""
SCHOOLS = """SELECT id, 208 AS capacity, ST_Point(2000 * mod(id, 5) - 4000, 2000 * (id / 5) - 4000) AS geom
             FROM generate_series(0, 24) AS id"""
SPARE_CAPACITY = 0.3


def pupils() -> dict[str, str]:
    return {"sites": SCHOOLS, "demand": PUPILS}


def german_grid() -> dict[str, str]:
    grid, stations = GERMANY.table("population_grid"), GERMANY.table("stations")
    with connect() as session:
        even = (session.value(f"SELECT sum(population)::float8 FROM {grid}")
                / session.value(f"SELECT count(*) FROM {stations}"))
    return {"sites": f"SELECT id, geom, {(1 + SPARE_CAPACITY) * even!r}::float8 AS capacity FROM {stations}",
            "demand": f"SELECT id, geom, population AS weight FROM {grid}"}


def houses(stride: int, capacity: int) -> dict[str, str]:
    table = LIECHTENSTEIN.table("buildings", "projected_buildings")
    return {"sites": f"SELECT id, geom, {capacity} AS capacity FROM {table} WHERE mod(id, {stride}) = 0",
            "demand": f"SELECT id, geom, 1 AS weight FROM {table}"}


def towns() -> dict[str, str]:
    table = GERMANY.table("settlements")
    return {"sites": f"SELECT id, geom, 2.4e6 AS capacity FROM {table} WHERE population > 30000",
            "demand": f"SELECT id, geom, population AS weight FROM {table} WHERE population < 1e6"}


@dataclass(frozen=True)
class Case:
    name: str
    function: str
    sources: Callable[[], dict[str, str]]
    arguments: dict[str, Any]
    gap: float
    seconds: float = 11
    has_peer: bool = False


CASES = [
    Case("pupils/allocate", "allocate", pupils, {}, gap=0, seconds=0.1, has_peer=True),
    Case("pupils/p_median", "p_median", pupils, {"p": 25}, gap=0, seconds=0.1),
    Case("grid/split", "allocate", german_grid, {"split": True}, gap=0, seconds=10),
    Case("q14", "p_median", lambda: houses(30, 520), {"p": 20}, gap=0.01),
    Case("q15", "cover_points", lambda: houses(10, 300), {"radius": 1500, "on_unreachable": "ignore"},
         gap=0.06),
    Case("q16", "p_median", towns, {"p": 40}, gap=0.01),
]
COLUMNS = ["case", "objective", "bound", "gap", "time", "memory", "targets", "HiGHS", "speed-up"]
MOST_MEGABYTES = 1024


def check_rows(case: Case, sources: dict[str, str], measured: Measurement, report: Report) -> None:
    """In each case, all demand in reach can be served."""
    visits = "SELECT site_id, demand_id, share FROM result WHERE site_id IS NOT NULL"
    if case.function != "allocate":
        visits = "SELECT id AS site_id, unnest(covers) AS demand_id, 1 AS share FROM result"
    replay = measured.session.rows(f"""
        WITH site AS MATERIALIZED ({sources['sites']}), point AS MATERIALIZED ({sources['demand']}),
        visit AS (SELECT visit.*, capacity, share * weight AS served,
                         ST_Distance(site.geom, point.geom) AS distance
                  FROM ({visits}) AS visit JOIN site ON site.id = site_id JOIN point ON point.id = demand_id),
        by_point AS (SELECT demand_id, sum(share) AS share FROM visit GROUP BY demand_id),
        by_site AS (SELECT sum(served) / min(capacity) AS fill, sum(served * distance) AS cost,
                           max(distance) AS longest FROM visit GROUP BY site_id)
        SELECT count(*) AS sites, max(fill)::float8 AS fill, sum(cost) AS cost, max(longest) AS longest,
               (SELECT count(*) FROM point LEFT JOIN by_point ON demand_id = id
                WHERE CASE WHEN share IS NOT NULL THEN abs(share - 1) > 1e-9
                           ELSE EXISTS (SELECT FROM site
                                        WHERE ST_Distance(site.geom, point.geom) <= %(radius)s)
                      END) AS missed
        FROM by_site""", radius=case.arguments.get("radius", numpy.inf))[0]
    value = replay.sites if case.function == "cover_points" else replay.cost
    report.check(replay.missed == 0 and replay.fill <= 1 + 1e-9
                 and replay.longest <= case.arguments.get("radius", numpy.inf)
                 and replay.sites <= case.arguments.get("p", numpy.inf)
                 and abs(value - measured.run.objective) <= 1e-9 * value,
                 f"{case.name}: the rows give {replay}")


def run_peer(case: Case, sources: dict[str, str], measured: Measurement, report: Report) -> list[str]:
    with connect() as session:
        sites, points = (
            numpy.array(session.rows(
                f"SELECT ST_X(geom), ST_Y(geom), {column} FROM ({sources[name]}) AS source"))
            for name, column in (("sites", "capacity"), ("demand", "weight")))
    costs = points[:, [2]] * cdist(points[:, :2], sites[:, :2])
    peer = highs_facilities.solve(
        highs_facilities.Facilities(costs, numpy.zeros(len(sites)), sites[:, 2], points[:, 2]))
    if peer is None:
        return ["no solution"]
    report.check(measured.run.bound <= peer.objective * (1 + 1e-7)
                 and (not peer.is_proven or measured.run.objective >= peer.objective * (1 - 1e-7)),
                 f"{case.name}: the peer finds {peer.objective}")
    return [format_seconds(peer.found_seconds), format_ratio(peer.found_seconds / measured.seconds)]


def run(case: Case, report: Report, with_peers: bool) -> None:
    """A missed target is shown but fails nothing: what is reached in a given time depends on the machine."""
    sources = case.sources()
    with measure(case.function, **sources, **case.arguments) as measured:
        check_rows(case, sources, measured, report)
    outcome = measured.run
    targets = {f"gap {case.gap:.0%}": outcome.gap <= case.gap if case.gap else outcome.status == "optimal",
               f"{case.seconds:g} s": measured.seconds <= case.seconds,
               f"{MOST_MEGABYTES} MB": measured.megabytes < MOST_MEGABYTES}
    missed = [target for target, is_met in targets.items() if not is_met]
    cells = run_peer(case, sources, measured, report) if with_peers and case.has_peer else []
    report.row(case.name, format_number(outcome.objective), format_number(outcome.bound),
               f"{outcome.gap:.2%}", format_seconds(measured.seconds), f"{measured.megabytes:.0f} MB",
               f"MISSES {', '.join(missed)}" if missed else "met", *cells)
