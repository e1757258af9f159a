"""Ordinary questions about a country and a city's roads, with default options, at three sizes and in 2 s."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from database import connect
from datasets import Dataset
from measure import Measurement, measure
from report import Report, format_number, format_ratio, format_seconds

GERMANY = Dataset("rail_de", srid=25832)
PORTO = Dataset("streets_porto")
PORTUGAL_SRID = 3763

NARROW_GAP, WIDE_GAP = 0.005, 0.03
MOST_OVERRUN = 1.1
MOST_MEGABYTES = 500
SHORT_LIMIT, MOST_LOSS_IN_HASTE = 2, 0.05
SCALES = {"base": 1, "half": 0.5, "more": 1.5}
MOST_PAIR_SECONDS = 1
MOST_SCANS = 3
MILLIONS, SECONDS_BEYOND_SCANS = 15, 10

COLUMNS = ["case", "objective", "bound", "gap", "time", "memory", "targets", "compared with"]


def derived(name: str, query: str) -> str:
    with connect() as session:
        if session.value("SELECT to_regclass(%(table)s) IS NULL", table=f"everyday.{name}"):
            session.execute("CREATE SCHEMA IF NOT EXISTS everyday; "
                            f"CREATE UNLOGGED TABLE everyday.{name} AS {query}")
            session.execute(f"VACUUM ANALYZE everyday.{name}")
    return f"everyday.{name}"


def porto_roads() -> str:
    return derived("roads", "SELECT id, source, target, highway, length_m, "
                            f"ST_Transform(lonlat, {PORTUGAL_SRID}) AS geom FROM {PORTO.table('edges')}")


def porto_homes() -> str:
    return derived("homes", "SELECT id, length_m AS weight, ST_LineInterpolatePoint(geom, 0.5) AS geom "
                            f"FROM {porto_roads()} WHERE highway = 'residential'")


SOURCES: dict[str, Callable[[], str]] = {
    "stations": lambda: f"SELECT id, geom FROM {GERMANY.table('stations')}",
    "tracks": lambda: f"SELECT id, geom FROM {GERMANY.table('tracks')}",
    "grid": lambda: f"SELECT id, geom, population AS weight FROM {GERMANY.table('population_grid')}",
    "towns": lambda: f"SELECT id, geom, population AS weight FROM {GERMANY.table('settlements')}",
    "roads": lambda: f"SELECT id, source, target, geom FROM {porto_roads()}",
    "homes": lambda: f"SELECT id, geom, weight FROM {porto_homes()}",
    "some": lambda: f"SELECT id, geom FROM {porto_homes()} WHERE id % 20 = 0",
}


@dataclass(frozen=True)
class Question:
    function: str
    sources: dict[str, str]
    numbers: dict[str, int]  # the first is the one that is scaled
    gap: float
    outcomes: dict[str, Any] = field(default_factory=dict)  # last_run() of the variants so far

    def arguments(self, scale: float = 1) -> dict[str, Any]:
        scaled, value = next(iter(self.numbers.items()))
        return {**{argument: SOURCES[name]() for argument, name in self.sources.items()},
                **self.numbers, scaled: round(scale * value), "on_unreachable": "ignore"}

    @property
    def maximises(self) -> bool:
        return bool(self.numbers.keys() & {"max_sites", "max_stops"})


STATIONS_FOR_GRID = {"sites": "stations", "demand": "grid"}
STOPS_FOR_GRID = {"tracks": "tracks", "demand": "grid"}
AMONG_TOWNS = {"sites": "towns", "demand": "towns"}
SOME_FOR_HOMES = {"sites": "some", "demand": "homes", "edges": "roads"}
QUESTIONS = {
    1: Question("max_cover_points", STATIONS_FOR_GRID, {"radius": 25000, "max_sites": 50}, NARROW_GAP),
    2: Question("max_cover_points", STATIONS_FOR_GRID, {"radius": 50000, "max_sites": 20}, NARROW_GAP),
    3: Question("cover_points", {"sites": "towns", "demand": "grid"}, {"radius": 30000}, WIDE_GAP),
    4: Question("cover_points", AMONG_TOWNS, {"radius": 15000, "times": 2}, WIDE_GAP),
    5: Question("place_stops", STOPS_FOR_GRID, {"radius": 5000, "max_stops": 200}, NARROW_GAP),
    6: Question("place_stops", STOPS_FOR_GRID, {"radius": 10000, "max_stops": 100}, NARROW_GAP),
    7: Question("p_center", AMONG_TOWNS, {"p": 20}, WIDE_GAP),
    8: Question("p_center", AMONG_TOWNS, {"p": 200}, WIDE_GAP),
    9: Question("max_cover_points", SOME_FOR_HOMES, {"radius": 3000, "max_sites": 20}, NARROW_GAP),
    10: Question("cover_points", SOME_FOR_HOMES, {"radius": 3000}, WIDE_GAP),
    11: Question("cover_points", {**SOME_FOR_HOMES, "sites": "homes"}, {"radius": 2000}, WIDE_GAP),
    12: Question("p_median", SOME_FOR_HOMES, {"p": 20}, NARROW_GAP),
    13: Question("cover_edges", {"edges": "roads"}, {"radius": 3000}, WIDE_GAP),
}


def add_row(report: Report, name: str, measured: Measurement, targets: dict[str, bool],
            comparison: str = "") -> None:
    """A missed target is shown but fails nothing: what is reached in a given time depends on the machine."""
    missed = [target for target, is_met in targets.items() if not is_met]
    report.row(name, format_number(measured.run.objective), format_number(measured.run.bound),
               f"{measured.run.gap:.2%}", format_seconds(measured.seconds), f"{measured.megabytes:.0f} MB",
               f"MISSES {', '.join(missed)}" if missed else "met", comparison)


def limit_targets(measured: Measurement, limit: float) -> dict[str, bool]:
    return {f"{MOST_OVERRUN * limit:g} s": measured.seconds <= MOST_OVERRUN * limit,
            f"{MOST_MEGABYTES} MB": measured.megabytes < MOST_MEGABYTES}


def ask(question: Question, variant: str, name: str, report: Report, with_peers: bool) -> None:
    gap = question.gap if variant == "base" else 2 * question.gap
    with measure(question.function, repeat=False, **question.arguments(SCALES[variant])) as measured:
        limit = measured.session.value(
            "SELECT setting::float8 FROM pg_settings WHERE name = 'staloc.time_limit'")
    question.outcomes[variant] = measured.run
    add_row(report, name, measured,
            {f"gap {gap:.1%}": measured.run.gap <= gap, **limit_targets(measured, limit)})


def ask_in_haste(question: Question, name: str, report: Report, with_peers: bool) -> None:
    """It is compared with the case `base` if that has run."""
    with measure(question.function, repeat=False, **question.arguments(), time_limit=SHORT_LIMIT) as measured:
        targets = limit_targets(measured, SHORT_LIMIT)
    comparison, base = "", question.outcomes.get("base")
    if base:
        sign = -1 if question.maximises else 1
        runs = (base, measured.run)
        report.check(max(sign * run.bound for run in runs) <= min(sign * run.objective for run in runs)
                     + 1e-9 * base.objective, f"{name}: one run's bound passes the other's objective")
        loss = sign * (measured.run.objective / base.objective - 1)
        targets[f"within {MOST_LOSS_IN_HASTE:.0%}"] = loss <= MOST_LOSS_IN_HASTE
        comparison = f"{loss:.2%} worse than base"
    add_row(report, name, measured, targets, comparison)


def seconds_of(query: str, runs: int = 1) -> float:
    """On one core, as staloc runs."""
    times = []
    with connect() as session:
        session.execute("SET max_parallel_workers_per_gather = 0")
        for _ in range(runs):
            start = time.perf_counter()
            session.execute(query)
            times.append(time.perf_counter() - start)
    return statistics.median(times)


def scan_seconds(*sources: str) -> float:
    return sum(seconds_of(f"SELECT sum(ST_NPoints(geom)) FROM ({source}) AS source", runs=3)
               for source in sources)


def road_pairs(name: str, report: Report, with_peers: bool) -> None:
    """The peer has less to do: it searches from a junction beside each site, and to junctions only."""
    arguments = QUESTIONS[9].arguments()
    with measure("max_cover_points", repeat=False, **arguments, time_limit=0) as measured:
        seconds = measured.run.details["phase_seconds"]["matrix"]
    comparison = f"the pairs take {format_seconds(seconds)}"
    if with_peers:
        with connect() as session:
            session.execute("CREATE EXTENSION IF NOT EXISTS pgrouting")
        peer = seconds_of(f"""
            SELECT count(*) FROM pgr_drivingDistance(
                'SELECT id, source, target, length_m AS cost FROM {porto_roads()}',
                ARRAY(SELECT source FROM {porto_roads()} JOIN ({arguments['sites']}) AS site USING (id)),
                {arguments['radius']}, directed => false)""")
        comparison += f"; pgr_drivingDistance {format_seconds(peer)}, {format_ratio(peer / seconds)}"
    add_row(report, name, measured, {f"pairs in {MOST_PAIR_SECONDS} s": seconds < MOST_PAIR_SECONDS},
            comparison)


def uniform_points(name: str, count: int, seed: float) -> str:
    table = derived(name, f"""
        SELECT id, ST_Point(30 * random(), 30 * random()) AS geom, 1 + floor(100 * random())::int AS weight
        FROM (SELECT setseed({seed})) AS seeded, generate_series(1, {count}) AS id""")
    return f"SELECT * FROM {table}"


def millions(name: str, report: Report, with_peers: bool) -> None:
    """The call returns every covered point with its link, but compressing those is left out of the time."""
    sites, demand = uniform_points("few", 100, 0.1), uniform_points("millions", MILLIONS * 10**6, 0.2)
    scan = scan_seconds(demand)
    allowed = MOST_SCANS * scan + SECONDS_BEYOND_SCANS
    with measure("max_cover_points", repeat=False, stored="id, weight", sites=sites, demand=demand,
                 radius=5.5, max_sites=10, on_unreachable="ignore") as measured:
        targets = {"proof": measured.run.status == "optimal", f"{allowed:.1f} s": measured.seconds <= allowed}
    add_row(report, name, measured, targets, f"the scan takes {format_seconds(scan)}")


def grid_stops(radius: int, name: str, report: Report, with_peers: bool) -> None:
    tracks, demand = SOURCES["tracks"](), SOURCES["grid"]()
    scan = scan_seconds(tracks, demand)
    with measure("place_stops", tracks=tracks, demand=demand, radius=radius,
                 on_unreachable="ignore") as measured:
        ratio = measured.seconds / scan
    add_row(report, name, measured, {f"{MOST_SCANS} scans": ratio <= MOST_SCANS},
            f"the scan takes {format_seconds(scan)}, {format_ratio(ratio)}")


def wide_stops(name: str, report: Report, with_peers: bool) -> None:
    """Question 2 with stops anywhere on the tracks, whose candidates are too many."""
    question = Question("place_stops", STOPS_FOR_GRID, {"radius": 50000, "max_stops": 20}, 2 * NARROW_GAP)
    ask(question, "base", name, report, with_peers)


@dataclass(frozen=True)
class Case:
    name: str
    measure: Callable[[str, Report, bool], None]


def variants_of(number: int, question: Question) -> list[Case]:
    return [*(Case(f"q{number:02}/{variant}", partial(ask, question, variant)) for variant in SCALES),
            Case(f"q{number:02}/{SHORT_LIMIT}s", partial(ask_in_haste, question))]


CASES = [
    *(case for number, question in QUESTIONS.items() for case in variants_of(number, question)),
    Case("road_pairs", road_pairs),
    Case("wide_stops", wide_stops),
    Case("millions", millions),
    Case("grid_stops/1km", partial(grid_stops, 1000)),
    Case("grid_stops/2km", partial(grid_stops, 2000)),
]


def run(case: Case, report: Report, with_peers: bool) -> None:
    case.measure(case.name, report, with_peers)
