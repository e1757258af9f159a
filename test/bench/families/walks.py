"""locate_stops on real streets, with every walk confirmed by pgRouting, beside sampled stops."""

import os
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from database import connect
from datasets import Dataset
from measure import Measurement, measure
from peers import routed_walks
from report import Report, format_number, format_seconds

EXTRACTS = Dataset("osm")
PORTO = Dataset("streets_porto", srid=3763)
ROADS_AND_PATHS = "/usr/share/osm2pgrouting/mapconfig.xml"
RADIUS, CORRIDOR, SAMPLE_STEP = 400, 15, 25
# In metres. In lon/lat a walk is measured on the ellipsoid, and confirmed in the projection.
MARGINS = {"geom": 1e-4, "lonlat": 0.5}

COLUMNS = ["case", "objective", "bound", "gap", "stops", "unreachable", "walks confirmed", "time", "memory",
           "target", "sampled: objective", "sampled: unreachable", "sampled: time"]


@dataclass(frozen=True)
class Town:
    """Tables with the columns `geom`, in `srid`, and `lonlat`."""

    srid: int
    streets: str
    routes: str
    homes: str
    stops: str | None = None


def load_liechtenstein() -> Town:
    town = Town(25832, "walks.streets", "walks.routes", "walks.homes", "walks.stops")
    extract = EXTRACTS.file("liechtenstein.osm.pbf")
    with connect() as session, tempfile.TemporaryDirectory() as folder:
        if session.value("SELECT to_regclass('walks.stops') IS NOT NULL"):
            return town
        session.execute("CREATE EXTENSION IF NOT EXISTS pgrouting; CREATE SCHEMA IF NOT EXISTS walks")
        xml = Path(folder) / "region.osm"
        for command in (["osmium", "cat", str(extract), "-o", str(xml)],
                        ["osm2pgrouting", "-f", str(xml), "-c", ROADS_AND_PATHS, "--schema", "walks",
                         "--clean", "-h", os.environ["PGHOST"], "-U", os.environ["PGUSER"],
                         "-d", os.environ["PGDATABASE"]],
                        ["osm2pgsql", "--latlong", "--prefix", "liechtenstein",
                         "-d", os.environ["PGDATABASE"], str(extract)]):
            subprocess.run(command, check=True, capture_output=True)
        numbered = "row_number() OVER (ORDER BY osm_id, way) AS id"
        for table, query in {
            town.streets: "SELECT gid AS id, source, target, length_m, the_geom AS lonlat FROM walks.ways",
            town.routes: f"SELECT {numbered}, way AS lonlat FROM liechtenstein_line WHERE route = 'bus'",
            town.homes: f"SELECT {numbered}, 1 AS weight, ST_PointOnSurface(way) AS lonlat "
                        "FROM liechtenstein_polygon WHERE building IS NOT NULL",
            town.stops: f"SELECT {numbered}, way AS lonlat "
                        "FROM liechtenstein_point WHERE highway = 'bus_stop'",
        }.items():
            session.execute(f"CREATE TABLE {table} AS SELECT *, ST_Transform(lonlat, {town.srid}) AS geom "
                            f"FROM ({query}) AS loaded; "
                            f"CREATE INDEX ON {table} USING gist (geom); ANALYZE {table}")
    return town


def liechtenstein_without_stops() -> Town:
    return replace(load_liechtenstein(), stops=None)


def load_porto() -> Town:
    town = Town(PORTO.srid, PORTO.table("edges", "projected_edges"),
                "streets_porto.routes", "streets_porto.doors")
    with connect() as session:
        session.execute(f"""
            CREATE EXTENSION IF NOT EXISTS pgrouting;
            CREATE TABLE IF NOT EXISTS {town.routes} AS
            SELECT id, geom FROM {town.streets} WHERE highway IN ('primary', 'secondary', 'tertiary');
            CREATE INDEX IF NOT EXISTS routes_geom ON {town.routes} USING gist (geom);
            CREATE TABLE IF NOT EXISTS {town.homes} AS
            SELECT id, length_m AS weight, ST_LineInterpolatePoint(geom, 0.5) AS geom
            FROM {town.streets} WHERE highway = 'residential';
            ANALYZE {town.routes}, {town.homes}""")
    return town


@dataclass(frozen=True)
class Case:
    name: str
    load: Callable[[], Town]
    arguments: dict[str, Any] = field(default_factory=dict)
    column: str = "geom"
    # Targets. A miss is shown but fails nothing: it depends on the machine.
    gap: float | None = None
    seconds: float | None = None
    megabytes: float | None = None


CASES = [
    Case("liechtenstein/all", load_liechtenstein, gap=0, seconds=1),
    Case("liechtenstein/lonlat", load_liechtenstein, column="lonlat", gap=0, seconds=1),
    Case("liechtenstein/20_apart", load_liechtenstein, {"max_stops": 20, "min_spacing": 200}, gap=0.02),
    Case("liechtenstein/anew/60_apart", liechtenstein_without_stops, {"max_stops": 60, "min_spacing": 400}),
    Case("liechtenstein/anew/90%_apart", liechtenstein_without_stops, {"coverage": 0.9, "min_spacing": 400}),
    Case("porto/all", load_porto, gap=0.01, megabytes=500),
    Case("porto/500_apart", load_porto, {"max_stops": 500, "min_spacing": 300}),
]

# Each query counts the faults of one kind. `open_homes` are those that no existing stop serves.
FAULTS = {
    "walks that are too long": """
        SELECT count(*) FROM placed CROSS JOIN unnest(covers) AS covered (home)
        LEFT JOIN new_walks AS walks ON (stop, walks.home) = (id, covered.home) WHERE walk IS NULL""",
    "homes that a stop does not list": """
        SELECT count(*) FROM new_walks JOIN open_homes USING (home) JOIN placed ON id = stop
        WHERE walk < %(radius)s - %(margin)s AND home <> ALL (covers)""",
    "listed homes that were served before": """
        SELECT count(*) FROM placed, unnest(covers) AS home
        WHERE home IN (SELECT home FROM old_walks WHERE walk < %(radius)s - %(margin)s)""",
    "wrong greatest distances": """
        SELECT count(*) FROM (SELECT FROM placed JOIN new_walks ON stop = id AND home = ANY (covers)
                              GROUP BY id HAVING abs(max(walk) - max(max_distance)) > %(margin)s) AS wrong""",
    "stops outside the corridor": """
        SELECT count(*) FROM placed JOIN {routes} AS route ON route.id = route_id
        WHERE NOT ST_DWithin(placed.geom, route.geom, %(corridor)s + %(margin)s)""",
    "stops beside the streets": "SELECT count(*) FROM new WHERE access > %(margin)s",
    "stops too near to another": """
        SELECT count(*) FROM placed,
             (SELECT id, geom FROM placed UNION ALL SELECT 0, geom FROM ({old}) AS old) AS other
        WHERE %(spacing)s > 0 AND other.id <> placed.id
          AND ST_Distance(placed.geom, other.geom) < %(spacing)s - %(margin)s""",
}
LEFT_OUT = """
    SELECT count(*) FROM (SELECT home FROM open_homes EXCEPT SELECT unnest(covers) FROM placed
                          EXCEPT SELECT unnest(%(unreachable)s::bigint[])) AS left_out"""


def old_stops(town: Town) -> str:
    return f"SELECT id, geom FROM {town.stops or f'{town.homes} WHERE false'}"


def routing_faults(case: Case, town: Town, measured: Measurement) -> list[str]:
    session, margin = measured.session, MARGINS[case.column]
    session.execute(f"CREATE TEMP TABLE placed AS SELECT seq AS id, route_id, covers, max_distance, "
                    f"ST_Transform(geom, {town.srid}) AS geom FROM result; ANALYZE placed")
    routed_walks.attach_homes(session, town.streets, f"SELECT id, geom FROM {town.homes}")
    routed_walks.find_walks(session, "new", "SELECT id, geom FROM placed", RADIUS + margin)
    routed_walks.find_walks(session, "old", old_stops(town), RADIUS + margin)
    session.execute(f"CREATE TEMP TABLE open_homes AS SELECT id AS home FROM {town.homes} "
                    "EXCEPT SELECT home FROM old_walks; ANALYZE open_homes")
    queries = dict(FAULTS)
    if not case.arguments.keys() & {"max_stops", "coverage"}:
        queries["reachable homes left out"] = LEFT_OUT
    counts = {kind: session.value(query.format(routes=town.routes, old=old_stops(town)), radius=RADIUS,
                                  margin=margin, corridor=CORRIDOR, unreachable=measured.run.unreachable,
                                  spacing=case.arguments.get("min_spacing", 0))
              for kind, query in queries.items()}
    return [f"{count} {kind}" for kind, count in counts.items() if count]


def sampled_cells(case: Case, town: Town, open_homes: list[int], edges: str) -> list[str]:
    """locate on points of the streets every few metres, for the homes that pgRouting leaves open."""
    spacing = case.arguments.get("min_spacing")
    sites = routed_walks.SAMPLES.format(streets=town.streets, routes=f"SELECT geom FROM {town.routes}",
                                        step=SAMPLE_STEP, corridor=CORRIDOR)
    if spacing:
        sites += (f" AND NOT EXISTS (SELECT FROM ({old_stops(town)}) AS old "
                  f"WHERE ST_DWithin(old.geom, sample.geom, {spacing}))")
    demand = f"SELECT id, geom, weight FROM {town.homes} JOIN unnest(ARRAY{open_homes}) AS id USING (id)"
    with connect() as session:
        network = session.value("SELECT staloc.network(%(edges)s, travel => 'two_way')", edges=edges)
    with measure("locate", repeat=False, sites=sites, demand=demand, radius=RADIUS, edges=network,
                 goal="max_cover" if "max_stops" in case.arguments else "cover", min_spacing=spacing,
                 max_sites=case.arguments.get("max_stops"), coverage=case.arguments.get("coverage"),
                 on_unreachable="ignore") as peer:
        return [format_number(peer.run.objective), format_number(len(peer.run.unreachable or [])),
                format_seconds(peer.seconds)]


def verdict(case: Case, measured: Measurement) -> str:
    targets = [(case.gap, measured.run.gap, "gap {:.0%}"), (case.seconds, measured.seconds, "{} s"),
               (case.megabytes, measured.megabytes, "{} MB")]
    return ", ".join(f"{'meets' if value <= most else 'MISSES'} {form.format(most)}"
                     for most, value, form in targets if most is not None)


def run(case: Case, report: Report, with_peers: bool) -> None:
    town, geom = case.load(), f"{case.column} AS geom"
    # On lon/lat a given length would be spread over its line by degrees.
    length = "length_m, " if case.column == "geom" else ""
    edges = f"SELECT id, source, target, {length}{geom} FROM {town.streets}"
    with measure("locate_stops", routes=f"SELECT id, {geom} FROM {town.routes}",
                 demand=f"SELECT id, weight, {geom} FROM {town.homes}", radius=RADIUS, edges=edges,
                 existing=town.stops and f"SELECT {geom} FROM {town.stops}", on_unreachable="ignore",
                 **case.arguments) as own:
        faults = routing_faults(case, town, own)
        stops, walks = own.session.rows("SELECT count(*) AS stops, sum(cardinality(covers)) FROM result")[0]
        open_homes = own.session.value("SELECT array_agg(home) FROM open_homes")
    passed = report.check(not faults, f"{case.name}: {'; '.join(faults)}")
    cells = [case.name, format_number(own.run.objective), format_number(own.run.bound), f"{own.run.gap:.2%}",
             format_number(stops), format_number(len(own.run.unreachable or [])),
             format_number(walks) if passed else "FAIL", format_seconds(own.seconds),
             f"{own.megabytes:.0f} MB", verdict(case, own)]
    if with_peers and case.column == "geom":
        cells += sampled_cells(case, town, open_homes, edges)
    report.row(*cells)
