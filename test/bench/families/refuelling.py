"""place_refuelling on two published networks beside HiGHS, and on German motorways."""

from dataclasses import dataclass, field
from typing import Any

from datasets import Dataset
from measure import Measurement, measure
from peers.highs_refuelling import TIME_LIMIT_SECONDS, Highways
from report import Report, format_number, format_ratio, format_seconds, geometric_mean

REFUEL = Dataset("refuel")
GERMANY = Dataset("coach_de", srid=25832)
# The listed values have three decimals.
LISTED_ROUNDING = 1e-3


@dataclass(frozen=True)
class Listed:
    name: str
    instance: str
    range: float
    count: int
    value: float


@dataclass(frozen=True)
class Motorways:
    """10,000 flows between coach stops. They weigh 1, or the product of the calls at their ends."""

    name: str
    range: int = 200_000
    is_weighted: bool = True
    sites: int = 1000
    goal: dict[str, Any] = field(default_factory=lambda: {"max_sites": 50})


CASES: list[Listed | Motorways] = [
    *(Listed(f"{row['instance']}/range{row['range']}/p{row['p']}", row["instance"],
             float(row["range"]), int(row["p"]), float(row["value"])) for row in REFUEL.values()),
    Motorways("coach_de/200km"),
    Motorways("coach_de/equal_weights", is_weighted=False),
    Motorways("coach_de/120km", range=120_000),
    Motorways("coach_de/350km", range=350_000),
    Motorways("coach_de/all_sites", sites=3267),
    Motorways("coach_de/share", goal={"coverage": 0.8}),
]
COLUMNS = ["case", "listed", "objective", "gap", "time", "memory", "HiGHS", "ratio"]
ratios: dict[str, list[float]] = {}
proofs: list[bool] = []

# PostGIS attaches each point, and pgRouting measures. A station is on the way if it adds nothing to it.
SERVED_ON_MOTORWAYS = """
    CREATE EXTENSION IF NOT EXISTS pgrouting;
    WITH flow AS MATERIALIZED ({flows}),
    road AS MATERIALIZED (
        SELECT start_vid, end_vid, agg_cost FROM pgr_johnson(
            'SELECT source, target, length_m AS cost FROM coach_de.highways', false)
        UNION SELECT node, node, 0 FROM coach_de.highways, unnest(ARRAY[source, target]) AS node),
    tie AS MATERIALIZED (
        SELECT point, edge.*, node, lead
        FROM (SELECT -id AS point, geom FROM result UNION ALL SELECT id, geom FROM coach_de.stops) AS place,
             LATERAL (SELECT id, source, target, length_m,
                             ST_LineLocatePoint(edge.geom, place.geom) * length_m AS along
                      FROM coach_de.highways AS edge
                      ORDER BY ST_Distance(edge.geom, place.geom), id LIMIT 1) AS edge,
             LATERAL (VALUES (source, along), (target, length_m - along)) AS ends (node, lead)),
    way AS MATERIALIZED (
        SELECT a.point AS start, b.point AS stop,
               min(least(a.lead + agg_cost + b.lead,
                         CASE WHEN a.id = b.id THEN abs(a.along - b.along) END)) AS length
        FROM tie AS a JOIN road ON start_vid = a.node JOIN tie AS b ON end_vid = b.node GROUP BY 1, 2),
    visit AS (
        SELECT flow.id, weight, there.length AS done, onward.length AS rest,
               there.length - lag(there.length) OVER (PARTITION BY flow.id ORDER BY there.length) AS hop
        FROM flow JOIN way AS direct ON (direct.start, direct.stop) = (origin_id, destination_id)
        JOIN way AS there ON there.start = origin_id AND there.stop < 0
        JOIN way AS onward ON (onward.start, onward.stop) = (there.stop, destination_id)
        WHERE there.length + onward.length < direct.length + 1e-5)
    SELECT sum(weight)::float8 FROM (
        SELECT weight FROM visit GROUP BY id, weight
        HAVING greatest(2 * min(done), 2 * min(rest), max(hop)) <= {range}) AS served"""


def motorway_flows(is_weighted: bool) -> str:
    stops = f"""(SELECT id, geom, 1 + (SELECT count(*) FROM {GERMANY.table('trips')}
                                       WHERE stop.id = ANY (stops::bigint[])) AS calls
                 FROM {GERMANY.table('stops')} AS stop OFFSET 0)"""
    return f"""SELECT a.id * 1000 + b.id AS id, a.id AS origin_id, b.id AS destination_id, a.geom AS origin,
                      b.geom AS destination, {'a.calls * b.calls' if is_weighted else 1} AS weight
               FROM {stops} AS a JOIN {stops} AS b ON a.id < b.id
               ORDER BY md5(a.id || '-' || b.id) LIMIT 10000"""


def add_row(report: Report, name: str, listed: str, measured: Measurement, *peer: str) -> None:
    report.row(name, listed, format_number(measured.run.objective),
               "optimal" if measured.run.status == "optimal" else f"{measured.run.gap:.2%}",
               format_seconds(measured.seconds), f"{measured.megabytes:.0f} MB", *peer)


def run_motorways(case: Motorways, report: Report) -> None:
    flows = motorway_flows(case.is_weighted)
    sites = f"SELECT id, geom FROM {GERMANY.table('sites')} ORDER BY md5(id::text) LIMIT {case.sites}"
    with measure("place_refuelling", repeat=False, flows=flows, sites=sites,
                 edges=GERMANY.table("highways"), range=case.range, time_limit=30, on_unreachable="ignore",
                 **case.goal) as measured:
        served = measured.session.value(SERVED_ON_MOTORWAYS.format(flows=flows, range=case.range))
    claimed = measured.run.details["served_weight"]
    report.check(served == claimed, f"{case.name}: the stations serve {served}, not {claimed}")
    add_row(report, case.name, "", measured)


def run_listed(case: Listed, report: Report, with_peers: bool) -> None:
    edges, flows = REFUEL.table(f"{case.instance}_edges"), REFUEL.table(f"{case.instance}_flows")
    nodes = REFUEL.table(f"{case.instance}_nodes")
    with measure("place_refuelling", edges=f"SELECT row_number() OVER () AS id, * FROM {edges}",
                 flows=f"SELECT row_number() OVER () AS id, *, flow AS weight FROM {flows}",
                 sites=f"SELECT id, id AS node FROM {nodes}", range=case.range, max_sites=case.count,
                 on_unreachable="ignore") as measured:
        stations = {row.id for row in measured.session.rows("SELECT id FROM result")}
        highways = Highways(measured.session.rows(f"TABLE {edges}"), measured.session.rows(f"TABLE {flows}"))
    objective = measured.run.objective
    proofs.append(measured.run.status == "optimal")
    report.check(len(stations) <= case.count
                 and abs(highways.served_weight(stations, case.range) - objective) < 1e-6,
                 f"{case.name}: the stations do not serve the objective")
    report.check(objective >= case.value - LISTED_ROUNDING, f"{case.name}: below the listed value")
    peer: list[str] = []
    if with_peers:
        answer = highways.solve(case.range, case.count)
        report.check(highways.served_weight(answer.stations, case.range) <= measured.run.bound + 1e-6,
                     f"{case.name}: HiGHS passes the bound")
        ratios.setdefault(case.instance, []).append(answer.seconds / measured.seconds)
        peer = [format_seconds(answer.seconds) + ("" if answer.is_proven else ", unproven"),
                format_ratio(ratios[case.instance][-1])]
    add_row(report, case.name, format_number(case.value), measured, *peer)


def run(case: Listed | Motorways, report: Report, with_peers: bool) -> None:
    if isinstance(case, Listed):
        run_listed(case, report, with_peers)
    else:
        run_motorways(case, report)


def summarise(report: Report) -> None:
    if proofs:
        report.note(f"{sum(proofs)} of {len(proofs)} listed cases are proven.")
    if ratios:
        every = [ratio for found in ratios.values() for ratio in found]
        parts = ", ".join(f"{name} {format_ratio(geometric_mean(found))}" for name, found in ratios.items())
        report.note(f"HiGHS, stopped at {TIME_LIMIT_SECONDS} s, takes "
                    f"{format_ratio(geometric_mean(every), at_least=10)} as long in the geometric mean: "
                    f"{parts}.")
