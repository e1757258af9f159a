"""What the demo's steps hand to each other."""

import sys
from dataclasses import dataclass

from osgeo import gdal, ogr, osr

gdal.UseExceptions()
ogr.UseExceptions()
osr.UseExceptions()


class DemoError(Exception):
    """A fault that the user can mend; the message says how."""


@dataclass
class Record:
    """A row of a file. `place` is where the user finds it, and `fault` why it has no geometry."""

    place: str
    key: str
    geometry: ogr.Geometry | None
    fault: str = ""


@dataclass
class Layer:
    """Geometries are keyed by their ids, as written."""

    origin: str
    geometries: dict[str, ogr.Geometry]
    system: osr.SpatialReference | None


@dataclass
class Case:
    """Layers are keyed by role: tracks, demand and, optionally, existing."""

    title: str
    layers: dict[str, Layer]
    radius: float
    stop_noun: str = "stop"
    demand_noun: str = "demand points"
    credit: str = ""


@dataclass
class Summary:
    stops: int
    newly_served: int
    already_served: int
    unreachable: int
    status: str
    bound: float
    seconds: float


def note(message: str) -> None:
    print(f"Note: {message}", file=sys.stderr)
