"""p_median on published point sets of up to 85,900 points, straight and with their rounded distances."""

from collections import Counter
from dataclasses import dataclass

from database import connect
from datasets import Dataset
from measure import measure
from report import Report, format_number, format_seconds

POINTS = Dataset("pmed_large")
MOST_EXCESS, WIDEST_GAP = 0.001, 0.005
MOST_TABULATED_POINTS = 3038

# The published values are sums of distances that were rounded down.
ROUNDED = "floor(sqrt((site.x - demand.x) ^ 2 + (site.y - demand.y) ^ 2))"


@dataclass(frozen=True)
class Case:
    name: str
    kind: str
    instance: str
    p: int
    published: float
    root_bound: float


CASES = [Case(f"{kind}/{row['instance']}/{row['p']}/", kind, row["instance"], int(row["p"]),
              float(row["value"]), float(row["root_bound"]))
         for kind in ("straight", "rounded") for row in POINTS.values()
         if row["problem"] == "p_median"
         and (kind == "straight" or int(row["points"]) <= MOST_TABULATED_POINTS)]
COLUMNS = ["case", "published", "rounded objective", "excess", "gap", "time", "memory"]
tallies: dict[str, Counter[str]] = {}


def rounded_distances(points: str) -> str:
    """Stored, so that computing them takes none of the time limit."""
    with connect() as session:
        session.execute(f"""
            CREATE UNLOGGED TABLE IF NOT EXISTS {points}_distances AS
            SELECT site.id::int AS site_id, demand.id::int AS demand_id, {ROUNDED} AS distance
            FROM {points} AS site, {points} AS demand""")
    return f"{points}_distances"


def run(case: Case, report: Report, with_peers: bool) -> None:
    points = POINTS.table(case.instance)
    places = f"SELECT id, ST_Point(x, y) AS geom FROM {points}"
    table = {"distances": rounded_distances(points)} if case.kind == "rounded" else {}
    with measure("p_median", repeat=False, sites=places, demand=places, p=case.p, **table) as measured:
        count, value = measured.session.rows(f"""
            SELECT count(DISTINCT site.id) AS count, sum({ROUNDED}) AS value
            FROM result CROSS JOIN unnest(covers) AS served
            JOIN {points} AS site ON site.id = result.id JOIN {points} AS demand ON demand.id = served""")[0]
    outcome, excess = measured.run, value / case.published - 1
    report.check(count <= case.p and value >= case.root_bound - 1, f"{case.name}: the plan is too good")
    if table:
        report.check(outcome.bound <= case.published and value == outcome.objective,
                     f"{case.name}: wrong value or bound")
    tallies.setdefault(case.kind, Counter()).update(
        cases=1, close=int(excess <= MOST_EXCESS), narrow=int(outcome.gap <= WIDEST_GAP),
        proven=int(outcome.status == "optimal"))
    report.row(case.name, format_number(case.published), format_number(value), f"{excess:.3%}",
               f"{outcome.gap:.3%}", format_seconds(measured.seconds), f"{measured.megabytes:.0f} MB")


def summarise(report: Report) -> None:
    for kind, tally in tallies.items():
        report.note(f"{kind}: of {tally['cases']}, {tally['close']} at most {MOST_EXCESS:.1%} above the "
                    f"published value, {tally['narrow']} with a gap of at most {WIDEST_GAP:.1%}, "
                    f"{tally['proven']} proven")
