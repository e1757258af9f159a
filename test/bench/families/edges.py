"""cover_edges on random graphs, published instances and street networks, confirmed by SciPy's Dijkstra."""

import random
import time
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

from database import connect
from datasets import Dataset
from measure import measure
from peers.edge_gaps import longest_gap
from peers.edge_witnesses import witnesses_against
from report import Report, format_number, format_seconds

PUBLISHED = Dataset("edge_cover")
GENERATED = Dataset("random_graphs")
EDGE_COLUMNS = "id int, source int, target int, length float8"
GRAPHS_PER_SETTING = 6


@dataclass(frozen=True)
class Case:
    name: str
    group: str
    radius: float
    size: int = 0  # of a random graph
    best_known: int | None = None
    known_bound: int = 0
    placement: str = "anywhere"
    time_limit: float | None = None
    longest_cycle: float = 0  # with one, the case lists cycle points instead


def published_case(row: dict[str, str]) -> Case:
    group = "Small-2025" if row["radius_name"] == "Small-2025" else "Large and Small-2022"
    return Case(f"published/{row['radius_name']}/{row['instance']}", group, float(row["radius"]),
                best_known=int(row["value"]), known_bound=int(row["lower_bound"] or 0))


CASES = [
    *(Case(f"random/m={size}/r={radius}/{seed}", f"random, m = {size}, radius {radius}", radius, size)
      for size in (30, 60, 100, 300) for radius in (25, 100, 200)
      for seed in range(GRAPHS_PER_SETTING if size < 300 else 1)),
    *map(published_case, PUBLISHED.values()),
    Case("streets_liechtenstein/anywhere", "", 500),
    Case("streets_liechtenstein/nodes", "", 500, placement="nodes"),
    Case("streets_porto/anywhere", "", 500, time_limit=60),
    Case("streets_liechtenstein/cycle_points", "", 500, longest_cycle=1000),
]
COLUMNS = ["case", "best known", "objective", "bound", "status", "time", "memory", "greedy", "greedy's time",
           "nodal", "nodal's time"]
tallies: dict[str, Counter[str]] = {}
records: list[str] = []
refutations: list[str] = []


def random_graph(case: Case) -> list[tuple[int, int, int, int]]:
    """Connected and simple, with m/3 to m/2 nodes and whole lengths up to the radius."""
    chance = random.Random(case.name)
    nodes = chance.randint(case.size // 3, case.size // 2)
    pairs = {(chance.randrange(node), node) for node in range(1, nodes)}
    while len(pairs) < case.size:
        first, second = sorted(chance.sample(range(nodes), 2))
        pairs.add((first, second))
    return [(number, *pair, chance.randint(1, int(case.radius))) for number, pair in enumerate(sorted(pairs))]


def edges_of(case: Case) -> str:
    if case.size:
        return "SELECT * FROM " + GENERATED.store(case.name, EDGE_COLUMNS, random_graph(case))
    if case.best_known:
        name = case.name.split("/")[-1]
        rows = ((number, *row.values()) for number, row in enumerate(PUBLISHED.records(name)))
        return "SELECT * FROM " + PUBLISHED.store(name, EDGE_COLUMNS, rows)
    table = Dataset(case.name.split("/")[0]).table("edges")
    return f"SELECT id, source, target, length_m AS length, lonlat AS geom FROM {table}"


def solve(case: Case, report: Report, method: str) -> Any:
    edges = edges_of(case)
    with measure("cover_edges", repeat=False, edges=edges, radius=case.radius, placement=case.placement,
                 method=method, time_limit=case.time_limit, on_unreachable="ignore") as measured:
        gap = longest_gap(measured.session.rows(f"SELECT id, source, target, length FROM ({edges}) AS edges"),
                          measured.session.rows("SELECT edge_id, fraction FROM result"), case.radius,
                          case.placement == "nodes")
    report.check(gap <= 1e-8 * case.radius, f"{case.name}, {method}: a gap of {gap}")
    return measured


def refute(case: Case, published: int, report: Report) -> None:
    """A bound above a published value stands only if the peer proves that value too small."""
    with connect() as session:
        witnesses = witnesses_against(session.rows(edges_of(case)), case.radius, published)
    report.check(witnesses is not None, f"{case.name}: the bound exceeds a known solution")
    if witnesses:
        refutations.append(f"{case.name.split('/', 1)[1]}, where {published} facilities cannot reach "
                           f"{len(witnesses)} chosen points")


def list_cycle_points(case: Case, report: Report) -> None:
    """Every exact cover point inside an edge is a cycle point, and they are found without any cycles."""
    edges = edges_of(case)
    with connect() as session:
        start = time.perf_counter()
        points = session.rows(f"SELECT edge_id, fraction FROM staloc.edge_cycle_points($q${edges}$q$, "
                              f"{case.radius}, {case.longest_cycle})")
        seconds = time.perf_counter() - start
        exact = session.rows(f"SELECT edge_id, fraction FROM staloc.edge_cover_candidates($q${edges}$q$, "
                             f"{case.radius}) WHERE kind = 'exact_cover'")
    fractions = defaultdict(list)
    for edge, fraction in points:
        fractions[edge].append(fraction)
    missed = sum(all(abs(fraction - other) > 1e-6 for other in fractions[edge]) for edge, fraction in exact)
    report.check(missed == 0, f"{case.name}: {missed} exact cover points are missing")
    report.row(case.name, "", format_number(len(points)), "", f"{len(exact) - missed} are exact covers",
               format_seconds(seconds))


def run(case: Case, report: Report, with_peers: bool) -> None:
    if case.longest_cycle:
        list_cycle_points(case, report)
        return
    measured = solve(case, report, "auto")
    outcome = measured.run
    tally = tallies.setdefault(case.group, Counter())
    tally.update(cases=1, proven=int(outcome.status == "optimal"), facilities=int(outcome.objective))
    cells = []
    if case.best_known:
        if outcome.bound > case.best_known:
            refute(case, case.best_known, report)
        tally.update(as_good=int(outcome.objective <= case.best_known),
                     excess_ppm=round(1e6 * (outcome.objective / case.best_known - 1)))
        if outcome.objective < case.best_known:
            note = " (below the published bound)" if outcome.objective < case.known_bound else ""
            records.append(f"{case.name.split('/', 1)[1]} "
                           f"{outcome.objective:.0f} for {case.best_known}{note}")
    elif with_peers:
        for method in ("greedy", "nodal") if case.placement == "anywhere" else ("greedy",):
            other = solve(case, report, method)
            tally[method] += int(other.run.objective)
            cells += [format_number(other.run.objective), format_seconds(other.seconds)]
            report.check(other.run.bound <= outcome.objective, f"{case.name}, {method}: a false bound")
    report.row(case.name, str(case.best_known or ""), format_number(outcome.objective),
               format_number(outcome.bound), outcome.status, format_seconds(measured.seconds),
               f"{measured.megabytes:.0f} MB", *cells)


def summarise(report: Report) -> None:
    for group, tally in tallies.items():
        text = f"{group}: proven on {tally['proven']} of {tally['cases']}"
        if "as_good" in tally:
            text += (f", as good or better on {tally['as_good']}, "
                     f"mean excess {tally['excess_ppm'] / 1e6 / tally['cases']:.2%}")
        if tally["nodal"]:
            text += f", {1 - tally['facilities'] / tally['greedy']:.0%} fewer than greedy"
            text += f", {1 - tally['facilities'] / tally['nodal']:.0%} fewer than nodal"
        if group:
            report.note(text)
    if records:
        report.note("Better than published: " + "; ".join(records))
    if refutations:
        report.note("Published values that HiGHS proves too small: " + "; ".join(refutations))
