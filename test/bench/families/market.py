"""market_share on the published logit cases, and with Huff's model on the German population grid."""

import statistics
from dataclasses import dataclass
from typing import Any

import numpy

from datasets import Dataset
from measure import Measurement, measure
from peers.highs_market import most_captured
from report import Report, format_number, format_seconds, geometric_mean

LOGIT = Dataset("logit")
GERMANY = Dataset("rail_de", srid=25832)
ROUNDING = 1e-8  # the published values have nine digits


@dataclass(frozen=True)
class LogitCase:
    name: str
    row: dict[str, str]

    @property
    def has_peer(self) -> bool:
        """A sample: the smallest instance, on which the peer stands a chance."""
        return self.row["sites"] == "25" and self.row["p"] == "5" and self.row["beta"] in ("1", "10")


@dataclass(frozen=True)
class HuffCase:
    name: str
    limits: dict[str, float]
    towns: int = 500
    radius: int = 50_000


CASES = [
    *(LogitCase(f"logit/{row['sites']}/alpha{row['alpha']}/beta{row['beta']}/p{row['p']}/", row)
      for row in LOGIT.values()),
    HuffCase("huff/30", {"max_new": 30}),
    HuffCase("huff/25km", {"max_new": 30}, radius=25_000),
    HuffCase("huff/100km", {"max_new": 30}, radius=100_000),
    HuffCase("huff/2000towns", {"max_new": 100}, towns=2000),
    HuffCase("huff/budget", {"budget": 30}),
    HuffCase("huff/target", {"target": 0.25}),
]
COLUMNS = ["case", "listed", "objective", "gap", "time", "memory", "peer", "peer's time"]
logit_seconds: list[float] = []
reached: list[bool] = []
proven: list[bool] = []
speedups: list[float] = []


def cells_of(measured: Measurement) -> list[str]:
    return [format_number(measured.run.objective), f"{measured.run.gap:.2%}",
            format_seconds(measured.seconds), f"{measured.megabytes:.0f} MB"]


def logit_utilities(case: LogitCase, session: Any) -> Any:
    """By customer and site, relative to the competitor's."""
    distances = numpy.array(session.value(f"""
        SELECT array_agg(distance ORDER BY customer, site) FROM {LOGIT.table(case.row['instance'])}"""))
    distances = distances.reshape(int(case.row["customers"]), -1)
    leads = float(case.row["alpha"]) * distances[:, :1] - distances[:, 1:]
    return numpy.exp(float(case.row["beta"]) * leads)


def run_logit(case: LogitCase, report: Report, with_peers: bool) -> None:
    row, listed = case.row, float(case.row["value"])
    with measure("market_share", repeat=False, max_new=int(row["p"]), decay="exponential",
                 beta=float(row["beta"]),
                 sites=f"SELECT id, id = 0 AS competitor FROM generate_series(0, {row['sites']}) AS id",
                 demand=f"SELECT id FROM generate_series(1, {row['customers']}) AS id",
                 distances=f"""SELECT site AS site_id, customer AS demand_id,
                                      distance * CASE site WHEN 0 THEN {row['alpha']} ELSE 1 END AS distance
                               FROM {LOGIT.table(row['instance'])}""") as measured:
        chosen = measured.session.value("SELECT array_agg(id - 1) FROM result")
        utilities = logit_utilities(case, measured.session)
    pulls, outcome = utilities[:, chosen].sum(axis=1), measured.run
    captured = (pulls / (1 + pulls)).sum()
    report.check(len(chosen) <= int(row["p"]), f"{case.name}: {len(chosen)} sites")
    report.check(abs(captured - outcome.objective) <= 1e-9 * captured, f"{case.name}: rows give {captured}")
    report.check(outcome.bound >= listed * (1 - ROUNDING), f"{case.name}: the bound is below a known value")
    logit_seconds.append(measured.seconds)
    reached.append(captured >= listed * (1 - ROUNDING))
    proven.append(outcome.status == "optimal")
    peer_cells = []
    if with_peers and case.has_peer:
        peer = most_captured(utilities, int(row["p"]))
        report.check(peer.captured <= outcome.bound * (1 + 1e-9), f"{case.name}: the peer passes the bound")
        speedups.append(peer.seconds / measured.seconds)
        peer_cells = [format_number(peer.captured) + ("" if peer.is_proven else ", unproven"),
                      format_seconds(peer.seconds)]
    report.row(case.name, format_number(listed), *cells_of(measured), *peer_cells)


def run_huff(case: HuffCase, report: Report) -> None:
    """The largest towns are candidates. Every fifth of the first 1,000 has a competitor 1 km east."""
    towns = f"""SELECT *, row_number() OVER (ORDER BY population DESC, id) AS rank
                FROM {GERMANY.table('settlements')}"""
    cost = "1" if "max_new" in case.limits else "0.5 + id % 11 / 10.0"
    sites = f"""SELECT id, geom, {cost} AS cost, false AS competitor FROM ({towns}) AS towns
                WHERE rank <= {case.towns}
                UNION ALL
                SELECT -id, ST_Translate(geom, 1000, 0), 1, true FROM ({towns}) AS towns
                WHERE rank <= 1000 AND rank % 5 = 1"""
    grid = GERMANY.table("population_grid")
    with measure("market_share", repeat=False, sites=sites, radius=case.radius, on_unreachable="ignore",
                 demand=f"SELECT id, geom, population AS weight FROM {grid}", **case.limits) as measured:
        captured = measured.session.value(f"""
            SELECT sum(part) FROM (
                SELECT population * sum(utility) FILTER (WHERE NOT competitor) / sum(utility) AS part
                FROM (SELECT geom, false AS competitor FROM result
                      UNION ALL SELECT geom, true FROM ({sites}) AS sites WHERE competitor) AS shops
                JOIN {grid} AS cells ON ST_DWithin(cells.geom, shops.geom, {case.radius}),
                     power(ST_Distance(cells.geom, shops.geom), -2) AS utility
                GROUP BY cells.id, population) AS parts""")
        in_rows = measured.session.value("SELECT sum(weight) FROM result")
    report.check(abs(captured - in_rows) <= 1e-9 * captured, f"{case.name}: PostGIS finds {captured}")
    report.row(case.name, "", *cells_of(measured))


def run(case: LogitCase | HuffCase, report: Report, with_peers: bool) -> None:
    if isinstance(case, LogitCase):
        run_logit(case, report, with_peers)
    else:
        run_huff(case, report)


def summarise(report: Report) -> None:
    if logit_seconds:
        report.note(f"logit: the listed value or more on {sum(reached)} of {len(reached)}, "
                    f"proven on {sum(proven)}; "
                    f"{format_seconds(statistics.median(logit_seconds))} in the median, "
                    f"at most {format_seconds(max(logit_seconds))}")
    if speedups:
        report.note(f"{geometric_mean(speedups):.0f} times as fast as the peer in the geometric mean of "
                    f"{len(speedups)}, where a peer without a proof counts with its time limit")
