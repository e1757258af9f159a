"""p_center on the TSPLIB point sets, against the best published radii."""

from collections import Counter
from dataclasses import dataclass

from datasets import Dataset
from measure import measure
from report import Report, format_seconds

POINTS = Dataset("pmed_large")
ROUNDING = 0.00501  # the published radii are rounded to hundredths


@dataclass(frozen=True)
class Case:
    name: str
    instance: str
    p: int
    published: float
    is_proven: bool


CASES = [Case(f"{row['instance']}/p{row['p']}/", row["instance"], int(row["p"]), float(row["value"]),
              row["proven"] == "true")
         for row in POINTS.values() if row["problem"] == "p_center"]
COLUMNS = ["case", "published", "objective", "excess", "gap", "time", "memory"]
tally: Counter[str] = Counter()
excesses: list[float] = []


def run(case: Case, report: Report, with_peers: bool) -> None:
    points = f"SELECT id, ST_Point(x, y) AS geom FROM {POINTS.table(case.instance)}"
    with measure("p_center", repeat=False, sites=points, demand=points, p=case.p) as measured:
        count = measured.session.value("SELECT count(DISTINCT id) FROM result")
        radius = measured.session.value(f"""
            SELECT max((SELECT min(ST_Distance(point.geom, result.geom)) FROM result))
            FROM ({points}) AS point""")
    outcome = measured.run
    report.check(count == case.p, f"{case.name}: {count} sites")
    report.check(abs(radius - outcome.objective) <= 1e-9 * radius, f"{case.name}: PostGIS finds {radius}")
    report.check(outcome.bound <= case.published + ROUNDING, f"{case.name}: the bound passes a known radius")
    report.check(not case.is_proven or radius >= case.published - ROUNDING, f"{case.name}: below the optimum")
    is_reached = radius <= case.published + ROUNDING
    excesses.append(radius / case.published - 1)
    tally.update(reached=int(is_reached), proven=int(outcome.status == "optimal"))
    report.row(case.name, f"{case.published:,.2f}", f"{radius:,.2f}", f"{excesses[-1]:.2%}",
               f"{outcome.gap:.2%}", format_seconds(measured.seconds), f"{measured.megabytes:.0f} MB")


def summarise(report: Report) -> None:
    if excesses:
        report.note(f"the published radius or less on {tally['reached']} of {len(excesses)}, "
                    f"proven on {tally['proven']}; the largest excess is {max(excesses):.2%}")
