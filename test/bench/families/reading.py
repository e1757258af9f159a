"""The curve beside separate solves, catchments beside reading the network, and grids beside PostGIS's."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from database import connect
from families.everyday import (GERMANY, SOME_FOR_HOMES, SOURCES, STATIONS_FOR_GRID, Case, derived,
                               porto_homes, porto_roads, seconds_of)
from measure import call_of, measure, store_result
from report import Report, format_ratio, format_seconds

COLUMNS = ["case", "rows", "time", "memory", "compared with", "its time", "ratio"]
MAX_NEW, LEAST_SPEED_UP = 20, 5
CATCHMENT_SITES, MOST_READINGS = 50, 2
TOLERANCE = 1e-9


@dataclass(frozen=True)
class Solve:
    seconds: float
    objective: float
    bound: float


def solve_separately(arguments: dict[str, Any], count: int) -> Solve:
    """Only the ids are stored, as the curve has no more."""
    given = {**arguments, "max_sites": count, "on_unreachable": "ignore"}
    with connect() as session:
        session.execute("SELECT staloc.last_run(), postgis_version()")
        seconds = store_result(session, call_of("max_cover_points", given), given, "id")
        return Solve(seconds, *session.rows("SELECT objective, bound FROM staloc.last_run()")[0])


def curve(sources: dict[str, str], radius: int, name: str, report: Report, with_peers: bool) -> None:
    arguments: dict[str, Any] = {key: SOURCES[table]() for key, table in sources.items()}
    arguments["radius"] = radius
    with measure("coverage_curve", repeat=False, max_new=MAX_NEW, **arguments) as measured:
        rows = measured.session.rows("SELECT * FROM result ORDER BY new_sites")
    proven = sum(row.status == "optimal" for row in rows)
    cells = [name, f"{len(rows)}, {proven} optimal", format_seconds(measured.seconds),
             f"{measured.megabytes:.0f} MB"]
    if with_peers:
        solves = [solve_separately(arguments, row.new_sites) for row in rows[1:]]
        for row, solve in zip(rows[1:], solves):
            report.check(max(row.objective, solve.objective) <= min(row.bound, solve.bound) * (1 + TOLERANCE),
                         f"{name}: the curve and the solve for {row.new_sites} contradict each other")
        seconds = sum(solve.seconds for solve in solves)
        cells += [f"{MAX_NEW} calls of max_cover_points", format_seconds(seconds),
                  format_ratio(seconds / measured.seconds, at_least=LEAST_SPEED_UP)]
    report.row(*cells)


def catchments(radius: int | None, name: str, report: Report, with_peers: bool) -> None:
    """network_report reads the network and writes next to nothing. Writing is timed as a copy of the rows."""
    sites = f"SELECT id, geom FROM {porto_homes()} ORDER BY hashint8(id::bigint) LIMIT {CATCHMENT_SITES}"
    with connect() as session:
        edges = session.value("SELECT staloc.network(%(roads)s)", roads=SOURCES["roads"]())
    with measure("network_report", edges=edges) as reading:
        pass
    with measure("catchments", sites=sites, edges=edges, radius=radius) as measured:
        count = measured.session.value("SELECT count(*) FROM result")
        measured.session.execute("ALTER TABLE result RENAME TO stretches")
        writing = store_result(measured.session, "stretches", {})
    report.row(name, f"{count:,}", format_seconds(measured.seconds), f"{measured.megabytes:.0f} MB",
               f"reading the network; less {format_seconds(writing)} for writing",
               format_seconds(reading.seconds),
               format_ratio((measured.seconds - writing) / reading.seconds, at_most=MOST_READINGS))
    if with_peers:
        with connect() as session:
            session.execute("CREATE EXTENSION IF NOT EXISTS pgrouting")
        peer = seconds_of(f"""
            SELECT count(*) FROM pgr_drivingDistance(
                'SELECT id, source, target, length_m AS cost FROM {porto_roads()}',
                ARRAY(SELECT source FROM {porto_roads()} JOIN ({sites}) AS site USING (id)),
                {radius or 1e9}, directed => false, equicost => true)""")
        report.row(name, "", "", "", "pgr_drivingDistance, to junctions only", format_seconds(peer),
                   format_ratio(peer / measured.seconds))


def station_districts() -> str:
    return derived("districts", f"""
        SELECT cell.path[1] AS id, ST_Intersection(cell.geom, hull) AS geom, 1000 AS weight
        FROM (SELECT ST_Collect(geom) AS stations FROM {GERMANY.table('stations')}) AS country,
             ST_ConvexHull(stations) AS hull, ST_Dump(ST_VoronoiPolygons(stations)) AS cell""")


def spread(spacing: int, name: str, report: Report, with_peers: bool) -> None:
    areas = station_districts()
    with measure("spread_demand", areas=areas, spacing=spacing) as measured:
        count = measured.session.value("SELECT count(*) FROM result")
        cells = [name, f"{count:,}", format_seconds(measured.seconds), f"{measured.megabytes:.0f} MB"]
        if with_peers:
            measured.session.execute("ALTER TABLE result RENAME TO points")
            parts = f"""
                {areas} AS area, ST_SquareGrid({spacing}, area.geom) AS cell,
                ST_Intersection(area.geom, cell.geom) AS part WHERE ST_Intersects(area.geom, cell.geom)"""
            kept = "id, i, j, weight * ST_Area(part) / ST_Area(area.geom) AS weight, ST_PointOnSurface(part)"
            peer = store_result(measured.session, parts, {}, kept)
            error = measured.session.value(f"""
                SELECT max(abs(coalesce(points.weight, 0) - coalesce(result.weight, 0)))
                FROM points FULL JOIN result ON (area_id, floor(ST_X(geom) / {spacing}),
                                                 floor(ST_Y(geom) / {spacing})) = (result.id, i, j)""")
            report.check(error < 1e-6, f"{name}: a weight differs from PostGIS's by {error}")
            cells += ["ST_SquareGrid and ST_Intersection", format_seconds(peer),
                      format_ratio(peer / measured.seconds)]
    report.row(*cells)


CASES = [
    *(Case(f"curve/germany/{km}km", partial(curve, STATIONS_FOR_GRID, 1000 * km)) for km in (5, 10, 25, 50)),
    *(Case(f"curve/porto/{km}km", partial(curve, SOME_FOR_HOMES, 1000 * km)) for km in (1, 3)),
    Case("catchments/all", partial(catchments, None)),
    Case("catchments/2km", partial(catchments, 2000)),
    Case("spread", partial(spread, 2000)),
]


def run(case: Case, report: Report, with_peers: bool) -> None:
    case.measure(case.name, report, with_peers)
