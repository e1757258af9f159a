"""Opens a user's file and picks out the geometries that suit its role."""

import codecs
import csv
import glob
import gzip
import math
import shutil
import tempfile
import zlib
from collections.abc import Iterable
from pathlib import Path

from osgeo import gdal, ogr, osr

from .csv_file import read_csv
from .geojson_file import FAULT_FIELD, plain_geojson
from .model import DemoError, Layer, Record, note

CSV_SUFFIXES = (".csv", ".tsv", ".txt")
JSON_SUFFIXES = (".geojson", ".json")
# UTF-32's mark starts with UTF-16's, so it comes first.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
LINES = (ogr.wkbCurve, ogr.wkbMultiCurve)
PLACES = (ogr.wkbPoint, ogr.wkbMultiPoint, ogr.wkbSurface, ogr.wkbMultiSurface)


def suits(geometry_type: int, role: str) -> bool:
    kinds = LINES if role == "tracks" else PLACES
    return any(ogr.GT_IsSubClassOf(ogr.GT_Flatten(geometry_type), kind) for kind in kinds)


def wanted(role: str) -> str:
    return "lines" if role == "tracks" else "points or polygons"


def split_layer_name(argument: str) -> tuple[Path, str]:
    file, _, layer_name = argument.rpartition(":")
    for path, name in ((Path(argument).expanduser(), ""), (Path(file).expanduser(), layer_name)):
        if path.is_file():
            return path, name
    raise DemoError(f"no such file in {Path.cwd()}" if argument[0] not in "/~" else "no such file")


def unpack(path: Path, folder: Path) -> Path:
    """Unpacks a gzipped file; a Shapefile's other parts come along, gzipped or not."""
    if path.suffix.lower() != ".gz":
        return path
    inner = Path(path.stem)
    is_shapefile = inner.suffix.lower() == ".shp"
    for part in path.parent.glob(glob.escape(inner.stem) + ".*") if is_shapefile else [path]:
        if part.suffix.lower() == ".gz":
            with gzip.open(part) as packed, (folder / part.stem).open("wb") as plain:
                shutil.copyfileobj(packed, plain)
        else:
            shutil.copyfile(part, folder / part.name)
    return folder / inner


def decode(data: bytes) -> tuple[str, bool]:
    """The text, and whether its encoding is a guess."""
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace"), False
    if 0 in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace"), False
    try:
        return data.decode("utf-8-sig"), False
    except UnicodeDecodeError:
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace"), True


def choose_layer(dataset: gdal.Dataset, name: str, role: str) -> ogr.Layer:
    layers = [dataset.GetLayer(index) for index in range(dataset.GetLayerCount())]
    if name:
        choices = [layer for layer in layers if layer.GetName() == name]
    else:
        choices = [layer for layer in layers if len(layers) == 1 or suits(layer.GetGeomType(), role)]
    if len(choices) != 1:
        names = ", ".join(layer.GetName() for layer in layers)
        raise DemoError(f"name a layer of {wanted(role)} as {role.upper()}=file:layer; it has {names}")
    return choices[0]


def read_with_gdal(path: Path, name: str, role: str) -> tuple[list[Record], osr.SpatialReference | None]:
    dataset = gdal.OpenEx(str(path.absolute()), gdal.OF_VECTOR)
    layer = choose_layer(dataset, name, role)
    id_field = layer.GetLayerDefn().GetFieldIndex("id")
    fault_field = layer.GetLayerDefn().GetFieldIndex(FAULT_FIELD)
    records: list[Record] = []
    for position, feature in enumerate(layer, 1):
        if id_field >= 0:
            key = feature.GetFieldAsString(id_field)
        else:
            key = str(feature.GetFID()) if layer.GetFIDColumn() else ""
        geometry = feature.GetGeometryRef()
        fault = feature.GetFieldAsString(fault_field) if fault_field >= 0 else ""
        copy = None if geometry is None else geometry.Clone()
        records.append(Record(f"feature {position}", key, copy, fault))
    system = layer.GetSpatialRef()
    # GeoPackage marks a missing system with placeholders of these names.
    is_known = system is not None and not system.GetName().lower().startswith("undefined")
    return records, system.Clone() if is_known else None


def geometry_fault(record: Record, role: str) -> str:
    if record.geometry is None or record.geometry.IsEmpty():
        return record.fault or "it has no geometry"
    if not all(map(math.isfinite, record.geometry.GetEnvelope())):
        return "a coordinate is not a number"
    if not suits(record.geometry.GetGeometryType(), role):
        return f"it is a {record.geometry.GetGeometryName()}"
    return ""


def id_fault(records: Iterable[Record]) -> str:
    places: dict[str, str] = {}
    for record in records:
        if not record.key:
            return f"{record.place} has no id"
        if record.key in places:
            return f"{places[record.key]} and {record.place} have the same id, {record.key!r}"
        places[record.key] = record.place
    return ""


def usable_geometries(records: list[Record], role: str, origin: str) -> dict[str, ogr.Geometry]:
    """Keyed by the file's ids if each has its own, else by position."""
    usable: dict[int, Record] = {}
    first_fault = ""
    for position, record in enumerate(records, 1):
        if fault := geometry_fault(record, role):
            first_fault = first_fault or f"; the first is {record.place}: {fault}"
        else:
            usable[position] = record
    if not usable:
        raise DemoError(f"it has no {wanted(role)} among its {len(records)} rows{first_fault}")
    if skipped := len(records) - len(usable):
        note(f"{origin}: skipped {skipped} of {len(records)} rows without {wanted(role)}{first_fault}")
    fault = id_fault(usable.values())
    # A Shapefile needs a field, so many have an Id that nobody filled in.
    unfilled = {"", "0"} if origin.lower().endswith(".shp") else {""}
    if fault and any(record.key not in unfilled for record in usable.values()):
        note(f"{origin}: {fault}, so all rows are numbered from 1 instead")
    return {str(position) if fault else record.key: record.geometry for position, record in usable.items()}


def read_records(path: Path, layer_name: str, role: str, folder: Path,
                 origin: str) -> tuple[list[Record], osr.SpatialReference | None]:
    if path.suffix.lower() not in CSV_SUFFIXES + JSON_SUFFIXES:
        return read_with_gdal(path, layer_name, role)
    text, is_guess = decode(path.read_bytes())
    if path.suffix.lower() in CSV_SUFFIXES:
        records, system = read_csv(text)
    else:
        copy = folder / path.name
        copy.write_text(plain_geojson(text), encoding="utf-8")
        records, system = read_with_gdal(copy, layer_name, role)
    if is_guess and (key := next((record.key for record in records if not record.key.isascii()), "")):
        note(f"{origin} is not UTF-8; reading it as Windows-1252 gives ids such as {key!r}. "
             "If that is wrong, save it as UTF-8")
    return records, system


def read_layer(argument: str, role: str) -> Layer:
    origin = f"{role.upper()}={argument}"
    try:
        path, layer_name = split_layer_name(argument)
        with tempfile.TemporaryDirectory() as folder:
            records, system = read_records(unpack(path, Path(folder)), layer_name, role, Path(folder), origin)
        return Layer(origin, usable_geometries(records, role, origin), system)
    except (DemoError, RuntimeError, OSError, EOFError, csv.Error, zlib.error) as error:
        raise DemoError(f"{origin}: {str(error) or 'GDAL finds its geometries malformed'}") from None
