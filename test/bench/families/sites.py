"""p_median and p_center on the OR-Library graphs, beside PuLP and CBC, and p_median on large real input."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra

from datasets import Dataset
from measure import measure
from peers import textbook_sites
from report import Report, format_number, format_ratio, format_seconds, geometric_mean

GRAPHS = Dataset("pmed")
STREETS = Dataset("streets_liechtenstein")
GERMANY = Dataset("rail_de", srid=25832)


@dataclass(frozen=True)
class Case:
    name: str
    function: str
    p: int
    optimum: float | None = None


CASES = [
    *(Case(f"{function}/{row['instance']}/", function, int(row["p"]), float(row[f"{function}_value"]))
      for function in ("p_median", "p_center") for row in GRAPHS.values()),
    Case("streets_liechtenstein", "p_median", 20),
    Case("rail_de", "p_median", 100),
]
COLUMNS = ["case", "optimum", "objective", "bound", "gap", "time", "memory", "PuLP and CBC", "speed-up"]
tallies: dict[str, Counter[str]] = {}
speedups: list[float] = []
# The graphs grow with their number, so the peer would seldom finish a later one.
MOST_PEER_TIMEOUTS = 2


def real_sources(case: Case) -> dict[str, Any]:
    if case.name == "rail_de":
        return {"sites": f"SELECT id, geom FROM {GERMANY.table('stations')}", "time_limit": 60,
                "demand": f"SELECT id, geom, population AS weight FROM {GERMANY.table('population_grid')}"}
    buildings = f"SELECT id, geom FROM {STREETS.table('buildings')}"
    return {"sites": buildings, "demand": buildings, "edges": STREETS.table("edges")}


def run_peer(case: Case, distances: Any, seconds: float, report: Report) -> list[str]:
    tally = tallies[case.function]
    if tally["timeouts"] >= MOST_PEER_TIMEOUTS:
        return []
    value, peer_seconds = textbook_sites.solve(case.function, distances, case.p)
    if value is None:
        tally.update(timeouts=1)
        return ["not finished"]
    report.check(round(value) == case.optimum, f"{case.name}: the peer finds {value}")
    speedups.append(peer_seconds / seconds)
    return [format_seconds(peer_seconds), format_ratio(speedups[-1])]


def run(case: Case, report: Report, with_peers: bool) -> None:
    if case.optimum is None:
        arguments = real_sources(case)
    else:
        name = case.name.split("/")[1]
        edges = [[int(value) for value in row.values()] for row in GRAPHS.records(name)]
        table = GRAPHS.store(name, "id int, source int, target int, length int",
                             ([number, *edge] for number, edge in enumerate(edges)))
        count = max(target for _, target, _ in edges)
        nodes = f"SELECT id, id AS node FROM generate_series(1, {count}) AS id"
        arguments = {"sites": nodes, "demand": nodes, "edges": table}
    with measure(case.function, p=case.p, **arguments) as measured:
        chosen = [row.id - 1 for row in measured.session.rows("SELECT id FROM result")]
    outcome, cells = measured.run, []
    report.check(len(chosen) == case.p, f"{case.name}: {len(chosen)} sites")
    if case.optimum is not None:
        sources, targets, lengths = zip(*edges)
        distances = dijkstra(coo_matrix((lengths, (sources, targets)), shape=(count + 1,) * 2), False)[1:, 1:]
        nearest = distances[:, chosen].min(axis=1)
        value = nearest.sum() if case.function == "p_median" else nearest.max()
        report.check(outcome.bound <= case.optimum <= value == outcome.objective, f"{case.name}: wrong value")
        tallies.setdefault(case.function, Counter()).update(
            cases=1, found=int(value == case.optimum), proven=int(outcome.status == "optimal"))
        cells = run_peer(case, distances, measured.seconds, report) if with_peers else []
    report.row(case.name, format_number(case.optimum) if case.optimum else "", f"{outcome.objective:,.0f}",
               f"{outcome.bound:,.0f}", f"{outcome.gap:.2%}", format_seconds(measured.seconds),
               f"{measured.megabytes:.0f} MB", *cells)


def summarise(report: Report) -> None:
    for function, tally in tallies.items():
        report.note(f"{function}: the optimum on {tally['found']} of {tally['cases']}, "
                    f"proven on {tally['proven']}")
    if speedups:
        report.note(f"{geometric_mean(speedups):.0f}× faster on the {len(speedups)} that the peer finishes")
