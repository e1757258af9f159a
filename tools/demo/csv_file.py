"""Reads geometries from CSV as spreadsheets save it, which GDAL's driver would misread without a word."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from osgeo import ogr, osr

from .coordinates import LON_LAT, system_named
from .model import DemoError, Record

DELIMITERS = ",;\t|"
HEADER_SEARCH_ROWS = 50
WKT_NAMES = ("wkt", "geom", "geometry", "thegeom", "wkbgeometry", "wktgeom", "geomwkt", "geometrywkt")
LON_LAT_NAMES = (("lon", "lng", "long", "longitude", "stoplon"), ("lat", "latitude", "stoplat"))
X_Y_NAMES = (("x", "easting"), ("y", "northing"))
NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,2})?")
MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
TOTAL_LABEL = re.compile(r"(grand )?total|sum|gesamt", re.IGNORECASE)
EXTENDED_WKT = re.compile(r"SRID=(\d+);(.*)", re.IGNORECASE | re.DOTALL)

# One line's WKT can be far longer than the default limit.
csv.field_size_limit(2**31 - 1)


@dataclass
class Header:
    delimiter: str
    line: int
    cells: list[str]
    id_column: int | None
    geometry_columns: list[int]
    in_degrees: bool


def rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yields the rows that are not empty, with their line numbers."""
    reader = csv.reader(io.StringIO(text.rstrip("\x1a"), None), delimiter=delimiter, skipinitialspace=True)
    for row in reader:
        cells = [cell.strip() for cell in row]
        if any(cells):
            yield reader.line_num, cells


def as_header(delimiter: str, line: int, cells: list[str]) -> Header | None:
    names = [re.sub(r"\(.*\)|[^a-z0-9]", "", cell.lower()) for cell in cells]

    def column(choices: tuple[str, ...]) -> int | None:
        found = [index for index, name in enumerate(names) if name in choices]
        if len({names[index] for index in found}) < len(found):
            raise DemoError(f"line {line} has two columns named {cells[found[-1]]}: rename one")
        return found[0] if found else None

    for layout in ((WKT_NAMES,), LON_LAT_NAMES, X_Y_NAMES):
        columns = [index for index in map(column, layout) if index is not None]
        if len(columns) == len(layout):
            id_column = names.index("id") if "id" in names else None
            return Header(delimiter, line, cells, id_column, columns, layout is LON_LAT_NAMES)
    return None


def find_header(text: str) -> Header:
    for delimiter in DELIMITERS:
        for line, cells in islice(rows(text, delimiter), HEADER_SEARCH_ROWS):
            if header := as_header(delimiter, line, cells):
                return header
    raise DemoError(
        "found no header with a wkt column, lon and lat, or x and y, separated by commas, semicolons or "
        f"tabs; the file starts with {text.lstrip()[:60]!r}"
    )


def data_rows(text: str, header: Header) -> Iterator[tuple[int, list[str]]]:
    width = len(header.cells)
    for line, cells in rows(text, header.delimiter):
        if line <= header.line or cells == header.cells or cells[0].startswith("#") and len(cells) < width:
            continue
        if any(cells[width:]):
            raise DemoError(
                f"line {line} has {len(cells)} values for {width} columns: "
                f"put quotes around values that contain {header.delimiter!r}"
            )
        yield line, cells + [""] * (width - len(cells))


def parse_number(value: str) -> float:
    plain = unicodedata.normalize("NFKC", value).replace("\N{MINUS SIGN}", "-")
    if not NUMBER.fullmatch(plain):
        raise ValueError(
            f"{value!r} is not a coordinate: write a plain number without units or thousands separators"
        )
    return float(plain.replace(",", "."))


def refuse_ambiguous_commas(values: list[str]) -> None:
    with_comma = [value for value in values if "," in value]
    if with_comma and all(map(MAYBE_THOUSANDS.fullmatch, with_comma)):
        raise DemoError(
            f"the comma in {with_comma[0]!r} may mark decimals or thousands: "
            "use a decimal point and no thousands separator"
        )


def parse_geometry(values: list[str], srids: set[str]) -> ogr.Geometry:
    """Takes one WKT value or two coordinates. Adds the SRID of extended WKT to srids."""
    if not all(values):
        raise ValueError("a coordinate is empty")
    if len(values) == 2:
        point = ogr.Geometry(ogr.wkbPoint)
        point.AddPoint_2D(*map(parse_number, values))
        return point
    wkt = values[0]
    if extended := EXTENDED_WKT.fullmatch(wkt):
        srids.add(extended[1])
        wkt = extended[2]
    try:
        return ogr.CreateGeometryFromWkt(wkt)
    except RuntimeError:
        raise ValueError(f"{wkt[:60]!r} is not WKT such as 'POINT (8.5 50.1)'") from None


def adds_up(records: list[Record]) -> bool:
    """Whether the last record's coordinates are the sums of the others'. A label alone may be a name."""
    *others, last = (record.geometry for record in records)
    boxes = [geometry.GetEnvelope() for geometry in others if geometry is not None]
    if last is None or len(boxes) < 2:
        return False
    return all(math.isclose(sum(values), total, rel_tol=1e-4)
               for values, total in zip(zip(*boxes), last.GetEnvelope()))


def read_csv(text: str) -> tuple[list[Record], osr.SpatialReference | None]:
    header = find_header(text)
    records: list[Record] = []
    srids: set[str] = set()
    coordinates: list[str] = []
    cells: list[str] = []
    for line, cells in data_rows(text, header):
        values = [cells[column] for column in header.geometry_columns]
        key = "" if header.id_column is None else cells[header.id_column]
        try:
            records.append(Record(f"line {line}", key, parse_geometry(values, srids)))
            coordinates += values
        except ValueError as fault:
            records.append(Record(f"line {line}", key, None, str(fault)))
    if any(map(TOTAL_LABEL.match, cells)) and adds_up(records):
        records[-1] = Record(records[-1].place, "", None, "it is a row of totals")
    if header.in_degrees:
        return records, LON_LAT
    refuse_ambiguous_commas(coordinates)
    if len(srids) > 1:
        raise DemoError(f"its rows mix the SRIDs {' and '.join(sorted(srids))}")
    return records, system_named(srids.pop()) if srids else None
