"""Moves layers in and out of the database that the PG* variables name, with ogr2ogr's library form."""

import json
import os
import re
import subprocess
from pathlib import Path

from osgeo import gdal, ogr

from .model import Case, DemoError, Layer, Summary

CONNECTION = "PG:application_name=staloc_demo"
SOLVE_SCRIPT = Path(__file__).with_name("solve.sql")
# Such an id prints as it was written, and fits a bigint.
WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}")


def psql(*arguments: str) -> str:
    """Leaves stderr alone, so that staloc's warnings and errors reach the user."""
    command = ["psql", "-X", "-q", "-At", "-v", "ON_ERROR_STOP=1", *arguments]
    environment = {**os.environ, "PGCLIENTENCODING": "UTF8"}
    result = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", env=environment)
    if result.returncode != 0:
        raise DemoError("the database reported the error above")
    return result.stdout


def load(layer: Layer, table: str) -> None:
    """Loads in lon/lat, where staloc measures true metres whatever the file's projection stretches."""
    dataset = gdal.GetDriverByName("Memory").Create("", 0, 0, 0, gdal.GDT_Unknown)
    features = dataset.CreateLayer(table, layer.system)
    is_numbered = all(map(WHOLE_NUMBER.fullmatch, layer.geometries))
    features.CreateField(ogr.FieldDefn("id", ogr.OFTInteger64 if is_numbered else ogr.OFTString))
    for key, geometry in layer.geometries.items():
        feature = ogr.Feature(features.GetLayerDefn())
        feature.SetField("id", key)
        feature.SetGeometry(geometry)
        features.CreateFeature(feature)
    options = ["-f", "PostgreSQL", "-t_srs", "EPSG:4326", "-dim", "XY", "-nlt", "CONVERT_TO_LINEAR"]
    options += ["-nln", f"demo_input.{table}", "-lco", "GEOMETRY_NAME=geom", "-lco", "SPATIAL_INDEX=NONE"]
    try:
        gdal.VectorTranslate(CONNECTION, dataset, options=options, accessMode="update")
    except RuntimeError as error:
        raise DemoError(f"{layer.origin}: cannot convert it to longitude and latitude: {error}") from None


def solve(case: Case) -> Summary:
    psql(
        "-c", "SET client_min_messages = warning",
        "-c", "CREATE EXTENSION IF NOT EXISTS staloc CASCADE",
        "-c", "DROP SCHEMA IF EXISTS demo_input, demo CASCADE; CREATE SCHEMA demo_input; CREATE SCHEMA demo",
    )
    if "existing" not in case.layers:
        psql("-c", "CREATE TABLE demo_input.existing (id bigint, geom geometry(Point, 4326))")
    for role, layer in case.layers.items():
        load(layer, role)
    return Summary(**json.loads(psql("-v", f"radius={case.radius!r}", "-f", str(SOLVE_SCRIPT))))


def first_stops(count: int) -> str:
    return psql("-P", "format=aligned", "-P", "tuples_only=off", "-P", "footer=off", "-c", f"""
        SELECT seq, track_id, round(fraction::numeric, 3) AS fraction, round(ST_X(geom)::numeric, 6) AS lon,
               round(ST_Y(geom)::numeric, 6) AS lat, covered
        FROM demo.stops ORDER BY seq LIMIT {count:d}""").rstrip()


def export(case: Case, geopackage: Path) -> None:
    geopackage.unlink(missing_ok=True)
    source = gdal.OpenEx(f"{CONNECTION} active_schema=demo", gdal.OF_VECTOR)
    layers = ["stops", *case.layers]
    gdal.VectorTranslate(str(geopackage), source, format="GPKG", layers=layers)
