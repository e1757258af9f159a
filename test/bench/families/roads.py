"""Fire stations on one-way streets, beside pgRouting feeding `distances`, and what ids of text cost."""

import os
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from database import connect
from datasets import Dataset
from measure import measure
from report import Report, format_number, format_ratio, format_seconds

EXTRACTS = Dataset("osm")
GERMANY = Dataset("rail_de", srid=25832)
CAR_ROADS = "/usr/share/osm2pgrouting/mapconfig_for_cars.xml"

DRIVE_SECONDS = 300
FEWEST_STATIONS = 18
MOST_SECONDS = 1
LEAST_SPEEDUP = 10
MOST_TEXT_SLOWDOWN = 1.5

COLUMNS = ["case", "objective", "status", "time", "memory", "compared with", "its time", "ratio"]

DRIVING_DISTANCES = f"""
    SELECT site.id AS site_id, home.id AS demand_id, agg_cost AS distance
    FROM pgr_drivingDistance('SELECT gid AS id, source, target, cost_s AS cost, reverse_cost_s AS reverse_cost
                              FROM osm.ways', ARRAY(SELECT DISTINCT node FROM osm.cells), {DRIVE_SECONDS})
         AS drive (seq, start, node, edge, cost, agg_cost)
    JOIN osm.cells AS site ON site.node = drive.start JOIN osm.cells AS home ON home.node = drive.node"""


def load_porto_alegre() -> None:
    """Makes osm.ways, and osm.cells with each inhabited cell's nearest vertex."""
    census = EXTRACTS.table("porto_alegre_cells")
    with connect() as session, tempfile.TemporaryDirectory() as folder:
        session.execute("CREATE EXTENSION IF NOT EXISTS pgrouting")
        xml = Path(folder) / "region.osm"
        subprocess.run(["osmium", "cat", EXTRACTS.file("porto_alegre.osm.pbf"), "-o", xml], check=True)
        subprocess.run(["osm2pgrouting", "-f", xml, "-c", CAR_ROADS, "--schema", "osm", "--clean",
                        "-h", os.environ["PGHOST"], "-U", os.environ["PGUSER"],
                        "-d", os.environ["PGDATABASE"]], check=True, stdout=subprocess.DEVNULL)
        session.execute(f"""
            CREATE TABLE osm.cells AS
            SELECT row_number() OVER (ORDER BY id) AS id,
                   (SELECT id FROM osm.ways_vertices_pgr
                    ORDER BY the_geom <-> ST_Point(cell.lon, cell.lat, 4326) LIMIT 1) AS node
            FROM {census} AS cell WHERE population > 0""")
        session.execute("VACUUM ANALYZE osm.cells, osm.ways")


def fire_stations(name: str, report: Report, with_peers: bool) -> None:
    load_porto_alegre()
    with connect() as session:
        edges = session.value("SELECT staloc.network('osm.ways', cost => 'cost_s')")
    with measure("cover_points", sites="osm.cells", demand="osm.cells", radius=DRIVE_SECONDS,
                 edges=edges) as own:
        report.check((own.run.objective, own.run.status) == (FEWEST_STATIONS, "optimal"),
                     f"{name}: {own.run.objective} stations, {own.run.status}")
    verdict = "meets" if own.seconds < MOST_SECONDS else "MISSES"
    cells = [name, format_number(own.run.objective), own.run.status,
             f"{format_seconds(own.seconds)} ({verdict} < {MOST_SECONDS} s)", f"{own.megabytes:.0f} MB"]
    if with_peers:
        with measure("cover_points", sites="osm.cells", demand="osm.cells", radius=DRIVE_SECONDS,
                     distances=DRIVING_DISTANCES, time_limit=120) as peer:
            report.check(peer.run.objective == own.run.objective,
                         f"{name}: pgRouting's times need {peer.run.objective} stations")
        cells += ["pgr_drivingDistance feeding distances", format_seconds(peer.seconds),
                  format_ratio(peer.seconds / own.seconds, at_least=LEAST_SPEEDUP)]
    report.row(*cells)


def text_ids(name: str, report: Report, with_peers: bool) -> None:
    """Both calls read one table, whose codes are as long as H3 cells and begin alike, as those do."""
    grid = GERMANY.table("population_grid")
    with connect() as session:
        session.execute(f"CREATE TABLE rail_de.coded_grid AS "
                        f"SELECT id, '89a9' || left(md5(id::text), 11) AS code, geom FROM {grid}")
        session.execute("VACUUM ANALYZE rail_de.coded_grid")
    tracks = f"SELECT id, geom FROM {GERMANY.table('tracks')}"
    with measure("place_stops_text", tracks=tracks, demand="SELECT code AS id, geom FROM rail_de.coded_grid",
                 radius=1000, on_unreachable="ignore") as coded:
        strangers = coded.session.value("SELECT count(*) FROM (SELECT unnest(covers) FROM result "
                                        "EXCEPT SELECT code FROM rail_de.coded_grid) AS strangers")
    with measure("place_stops", tracks=tracks, demand="SELECT id, geom FROM rail_de.coded_grid",
                 radius=1000, on_unreachable="ignore") as numbered:
        report.check(coded.run.objective == numbered.run.objective, f"{name}: the objectives differ")
    report.check(strangers == 0, f"{name}: {strangers} ids came back changed")
    report.row(name, format_number(coded.run.objective), coded.run.status, format_seconds(coded.seconds),
               f"{coded.megabytes:.0f} MB", "whole numbers as ids", format_seconds(numbered.seconds),
               format_ratio(coded.seconds / numbered.seconds, at_most=MOST_TEXT_SLOWDOWN))


@dataclass(frozen=True)
class Case:
    name: str
    measure: Callable[[str, Report, bool], None]


CASES = [Case("porto_alegre/fire_stations", fire_stations), Case("rail_de/text_ids", text_ids)]


def run(case: Case, report: Report, with_peers: bool) -> None:
    case.measure(case.name, report, with_peers)
