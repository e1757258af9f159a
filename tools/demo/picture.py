"""Draws the result's GeoPackage as a map."""

import math
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection, PathCollection
from matplotlib.figure import Figure
from osgeo import gdal

from .model import Case, Summary
from .report import headline, proof

Point = tuple[float, float]

# These stay apart under the common kinds of colour blindness.
NEW, EXISTING, UNREACHABLE = "#d55e00", "#0072b2", "#222222"
TRACK, TEXT, PAPER = "#c4c0b8", "#555555", "#faf9f6"
WIDTH_INCHES, HEADER_INCHES, FOOTER_INCHES, MARGIN_INCHES = 9.0, 0.85, 0.6, 0.25


def project(geopackage: Path) -> gdal.Dataset:
    """Centred on the demand, so that the radius is a circle and the date line splits nothing."""
    source = gdal.OpenEx(str(geopackage), gdal.OF_VECTOR)
    places = [part[0] for part in parts(source, "demand")]
    east = sum(math.sin(math.radians(lon)) for lon, _ in places)
    north = sum(math.cos(math.radians(lon)) for lon, _ in places)
    lon, lat = math.degrees(math.atan2(east, north)), sum(lat for _, lat in places) / len(places)
    system = f"+proj=aeqd +lon_0={lon} +lat_0={lat} +datum=WGS84"
    return gdal.VectorTranslate("", source, format="Memory", dstSRS=system)


def parts(dataset: gdal.Dataset, name: str, served_by: str = "") -> list[list[Point]]:
    """The vertices of each line or point in a layer."""
    vertices: list[list[Point]] = []
    for feature in dataset.GetLayerByName(name) or []:
        if not served_by or feature["served_by"] == served_by:
            geometry = feature.GetGeometryRef()
            members = [geometry.GetGeometryRef(index) for index in range(geometry.GetGeometryCount())]
            vertices += [member.GetPoints() for member in members or [geometry] if not member.IsEmpty()]
    return vertices


def points(dataset: gdal.Dataset, name: str, served_by: str = "") -> list[Point]:
    return [part[0] for part in parts(dataset, name, served_by)]


def frame(places: list[Point], radius: float) -> tuple[Figure, Axes]:
    """A page that fits the places, neither very flat nor very tall."""
    xs, ys = zip(*places)
    width, height = (1.08 * (max(values) - min(values)) + 2.8 * radius for values in (xs, ys))
    width, height = max(width, height / 1.2), max(height, width / 2.5)
    map_width = WIDTH_INCHES - 2 * MARGIN_INCHES
    map_height = map_width * height / width
    page_height = HEADER_INCHES + map_height + FOOTER_INCHES
    figure = Figure(figsize=(WIDTH_INCHES, page_height))
    axes = figure.add_axes((MARGIN_INCHES / WIDTH_INCHES, FOOTER_INCHES / page_height,
                            map_width / WIDTH_INCHES, map_height / page_height), facecolor=PAPER)
    x, y = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
    axes.set(xlim=(x - width / 2, x + width / 2), ylim=(y - height / 2, y + height / 2), xticks=[], yticks=[])
    axes.spines[:].set_color(TRACK)
    return figure, axes


def draw_stops(axes: Axes, stops: list[Point], radius: float, colour: str, label: str, scale: float) -> None:
    if not stops:
        return
    axes.add_collection(EllipseCollection(
        2 * radius, 2 * radius, 0, units="xy", offsets=stops, transOffset=axes.transData,
        facecolors=colour + "14", edgecolors=colour + "70", linewidths=0.7 * scale, zorder=2))
    xs, ys = zip(*stops)
    axes.scatter(xs, ys, s=(8 * scale) ** 2, marker="D", color=colour, edgecolors="white",
                 linewidths=1.2 * scale, zorder=5 if colour == NEW else 4, label=f"{label} ({len(stops):,})")


def draw_demand(axes: Axes, dataset: gdal.Dataset, scale: float) -> None:
    for served_by, label, colour, marker in (
        ("new", "newly served", "#8a3d00", "o"),
        ("existing", "already served", EXISTING, "o"),
        ("unreachable", "out of reach", UNREACHABLE, "X"),
    ):
        if places := points(dataset, "demand", served_by):
            size = (3.2 if marker == "o" else 5) * scale
            xs, ys = zip(*places)
            axes.scatter(xs, ys, s=size**2, marker=marker, color=colour, linewidths=0, zorder=3,
                         label=f"{label} ({len(places):,})")


def draw_scale_bar(axes: Axes) -> None:
    west, east = axes.get_xlim()
    power = 10 ** math.floor(math.log10((east - west) / 5))
    metres = max(step * power for step in (1, 2, 5) if step * power <= (east - west) / 5)
    end = 0.03 + metres / (east - west)
    axes.plot((0.03, end), (0.03, 0.03), transform=axes.transAxes, color=TEXT, solid_capstyle="butt")
    write(axes, f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m", (0.03, 0.03), 5, size=9)


def write(axes: Axes, text: str, anchor: Point, rise: float, **style: Any) -> None:
    style.setdefault("color", TEXT)
    # Matplotlib would read the text between two dollar signs in a file name as a formula.
    axes.annotate(text.replace("$", r"\$"), anchor, (0, rise), "axes fraction", "offset points", **style)


def draw_legend(axes: Axes) -> None:
    legend = axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncol=5, frameon=False, fontsize=8.5,
                         handletextpad=0, columnspacing=0.8, labelcolor=TEXT)
    for symbol in legend.findobj(PathCollection):
        symbol.set_sizes([max(20, *symbol.get_sizes())])


def draw_map(case: Case, summary: Summary, geopackage: Path, picture: Path) -> None:
    dataset = project(geopackage)
    stops, existing, demand = (points(dataset, name) for name in ("stops", "existing", "demand"))
    figure, axes = frame(stops + demand, case.radius)
    # Symbols shrink as they multiply, so that a country stays readable.
    scale = min(1.0, max(0.2, (80 / max(len(stops) + len(existing), len(demand) / 8)) ** 0.33))
    axes.add_collection(LineCollection(parts(dataset, "tracks"), colors=TRACK, linewidths=2.4 * scale,
                                       capstyle="round", zorder=1))
    draw_stops(axes, stops, case.radius, NEW, f"new {case.stop_noun}s", scale)
    draw_stops(axes, existing, case.radius, EXISTING, f"existing {case.stop_noun}s", scale)
    draw_demand(axes, dataset, scale)
    draw_scale_bar(axes)
    draw_legend(axes)
    write(axes, headline(case, summary), (0, 1), 30, size=15, weight="bold", color="black")
    write(axes, f"{case.title}: {proof(summary)}", (0, 1), 11, size=11)
    write(axes, case.credit, (1, 0), -36, size=7.5, ha="right")
    figure.savefig(picture, dpi=120 if scale == 1 else 220)
