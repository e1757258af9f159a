"""p_dispersion on published instances, on samples of them beside HiGHS, and on real places."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import cdist

from database import connect
from datasets import Dataset
from measure import Measurement, measure
from peers import highs_dispersion
from report import Report, format_number, format_ratio, format_seconds

POINTS = Dataset("pdispersion")
GRAPHS = Dataset("pmed")
GERMANY = Dataset("rail_de", srid=25832)
PORTO = Dataset("streets_porto")


@dataclass(frozen=True)
class Case:
    name: str
    instance: str
    p: int
    published: dict[str, str] = field(default_factory=dict)
    sample_size: int = 0  # of the instance's points; the peer runs on these cases


CASES = [
    *(Case(f"published/{row['instance']}/p{row['p']}/", row["instance"], int(row["p"]), row)
      for row in POINTS.values()),
    *(Case(f"sample/{size}/p{p}/", "usa13509", p, sample_size=size)
      for size, p in ((100, 10), (200, 5), (200, 20), (500, 10), (500, 100))),
    *(Case(f"{instance}/p{p}/", instance, p)
      for instance in ("stations", "lonlat", "one_way") for p in (10, 100, 500)),
]
COLUMNS = ["case", "published", "objective", "gap", "time", "memory", "HiGHS", "speed-up"]
tally: Counter[str] = Counter()


def graph_edges(case: Case) -> list[list[int]]:
    return [[int(value) for value in row.values()] for row in GRAPHS.records(case.instance)]


def sources_of(case: Case) -> dict[str, Any]:
    if case.published.get("distance") == "path":
        edges = GRAPHS.store(case.instance, "id int, source int, target int, length int",
                             ([number, *edge] for number, edge in enumerate(graph_edges(case))))
        return {"sites": f"SELECT id, id AS node FROM generate_series(1, {case.published['points']}) AS id",
                "edges": edges}
    if case.published or case.sample_size:
        sample = f"ORDER BY md5(id::text) LIMIT {case.sample_size}" if case.sample_size else ""
        return {"sites": f"SELECT id, ST_Point(x, y) AS geom FROM {POINTS.table(case.instance)} {sample}"}
    if case.instance == "one_way":
        streets = PORTO.table("edges")
        with connect() as session:
            edges = session.value("SELECT staloc.network(%(edges)s)", edges=streets)
        return {"sites": f"SELECT id, ST_LineInterpolatePoint(geom, 0.5) AS geom FROM {streets} "
                         "WHERE highway = 'residential'", "edges": edges}
    column = "lonlat" if case.instance == "lonlat" else "geom"
    return {"sites": f"SELECT id, {column} AS geom FROM {GERMANY.table('stations')}"}


def replayed(case: Case, measured: Measurement) -> float:
    """By SciPy or PostGIS. On streets it only reads the rows; the tests replay those with pgRouting."""
    if case.published.get("distance") == "path":
        chosen = [row.id for row in measured.session.rows("SELECT id FROM result")]
        sources, targets, lengths = zip(*graph_edges(case))
        graph = coo_matrix((lengths, (sources, targets)), shape=(int(case.published["points"]) + 1,) * 2)
        return float(dijkstra(graph, False, chosen)[:, chosen][numpy.triu_indices(len(chosen), 1)].min())
    if case.instance == "one_way":
        return float(measured.session.value("SELECT min(nearest_distance) FROM result"))
    kind = "geography" if case.instance == "lonlat" else "geometry"
    return float(measured.session.value(f"""SELECT min(ST_Distance(a.geom::{kind}, b.geom::{kind}))
                                            FROM result AS a JOIN result AS b ON a.id < b.id"""))


def compare_with_published(case: Case, outcome: Any, report: Report) -> None:
    """Rounding keeps the order of distances, so the optimum, rounded, is the optimum of the rounded ones."""
    row = case.published
    objective, bound = (math.ceil(value) if row["distance"] == "ceil" else math.floor(value + 0.5)
                        for value in (outcome.objective, outcome.bound))
    report.check(bound >= int(row["value"]), f"{case.name}: the bound is below a known solution")
    report.check(objective <= int(row["upper_bound"]), f"{case.name}: above the published bound")
    is_optimal = outcome.status == "optimal"
    if row["proven"] == "true":
        tally.update(known=1, reached=int(objective == int(row["value"])))
    else:
        tally.update(open=1, improved=int(objective > int(row["value"])))
    tally.update({f"cases {min(case.p, 21)}": 1, f"proven {min(case.p, 21)}": int(is_optimal)})


def run_peer(case: Case, sites: str, measured: Measurement) -> tuple[float | None, float]:
    points = measured.session.rows(f"SELECT ST_X(geom) AS x, ST_Y(geom) AS y FROM ({sites}) AS site")
    return highs_dispersion.solve(cdist(points, points), case.p)


def run(case: Case, report: Report, with_peers: bool) -> None:
    sources, cells = sources_of(case), []
    with measure("p_dispersion", repeat=False, p=case.p, **sources) as measured:
        outcome, least = measured.run, replayed(case, measured)
        count = measured.session.value("SELECT count(DISTINCT id) FROM result")
        if with_peers and case.sample_size:
            optimum, seconds = run_peer(case, sources["sites"], measured)
            cells = ["not finished"]
            if optimum is not None:
                cells = [format_seconds(seconds), format_ratio(seconds / measured.seconds)]
                report.check(least * (1 - 1e-9) <= optimum <= outcome.bound * (1 + 1e-9),
                             f"{case.name}: the peer finds {optimum}")
    report.check(count == case.p, f"{case.name}: {count} sites")
    report.check(math.isclose(least, outcome.objective), f"{case.name}: the rows give {least}")
    if case.published:
        compare_with_published(case, outcome, report)
    report.row(case.name, case.published.get("value", ""), format_number(least), f"{outcome.gap:.1%}",
               format_seconds(measured.seconds), f"{measured.megabytes:.0f} MB", *cells)


def summarise(report: Report) -> None:
    if not tally:
        return
    report.note(f"the published optimum on {tally['reached']} of {tally['known']}; "
                f"above the published value on {tally['improved']} of the {tally['open']} open cases")
    report.note("proven: " + ", ".join(f"{tally[f'proven {p}']} of {tally[f'cases {p}']} {label}"
                                       for p, label in ((5, "for p = 5"), (10, "for 10"), (15, "for 15"),
                                                        (20, "for 20"), (21, "on graphs"))))
