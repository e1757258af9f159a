"""Prepares GeoJSON for GDAL, which retypes ids and seldom says what is wrong with a file."""

import json
import math
from collections.abc import Iterator
from typing import Any

from osgeo import gdal, ogr

from .model import DemoError

RECORD_SEPARATOR = "\x1e"
# Members of a bare geometry, of TopoJSON and of Esri's JSON.
MARKS_OF_OTHER_FORMATS = ("coordinates", "geometries", "objects", "geometrytype", "spatialreference")
# Says why a feature of the prepared file has no geometry.
FAULT_FIELD = "staloc_fault"

# Or the id 2024-01-05 would come back as 2024/01/05.
gdal.SetConfigOption("OGR_GEOJSON_DATE_AS_STRING", "YES")


def syntax_fault(error: json.JSONDecodeError) -> str:
    if not error.doc[error.pos:].strip() or error.msg.startswith("Unterminated string"):
        return f"it is cut off: the JSON breaks off in line {error.lineno}"
    return (
        f"it is not valid JSON at line {error.lineno}, column {error.colno}, "
        f"before {error.doc[error.pos:error.pos + 30]!r}: {error.msg.removesuffix(' at')}"
    )


def parse(text: str, numbers_as_text: bool) -> Any:
    """Several values in a row, as in a file with a feature on each line, become one collection."""
    number = str if numbers_as_text else None
    decoder = json.JSONDecoder(strict=False, parse_int=number, parse_float=number)
    values, position = [], 0
    try:
        while position < len(text):
            if text[position].isspace():
                position += 1
            else:
                value, position = decoder.raw_decode(text, position)
                values.append(value)
    except json.JSONDecodeError as error:
        raise DemoError(syntax_fault(error)) from None
    if not values:
        raise DemoError("it is empty")
    if len(values) > 1 or is_a(values[0], "Feature"):
        return {"type": "FeatureCollection", "features": values, "crs": member(values[0], "crs")}
    return values[0]


def member(value: Any, name: str) -> Any:
    """GDAL ignores the case of names, too."""
    if not isinstance(value, dict):
        return None
    return value.get(name, next((item for key, item in value.items() if key.lower() == name), None))


def is_a(value: Any, kind: str) -> bool:
    return str(member(value, "type")).lower() == kind.lower()


def leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, list):
        for item in value:
            yield from leaves(item)
    else:
        yield value


def geometry_fault(geometry: Any) -> str:
    """GDAL would give up on the whole file, or drop one part of the geometry."""
    if geometry is None:
        return "it has no geometry"
    for value in leaves(member(geometry, "coordinates") or []):
        if type(value) not in (int, float) or not abs(value) < math.inf:
            return f"{json.dumps(value)[:60]} is not a coordinate: write a number, without quotes"
    text = json.dumps(geometry)
    try:
        is_sound = ogr.CreateGeometryFromJson(text) is not None
    except RuntimeError:
        is_sound = False
    return "" if is_sound else f"{text[:60]} is not a GeoJSON geometry"


def plain_feature(position: int, feature: Any, as_written: Any) -> dict[str, Any]:
    if not is_a(feature, "Feature"):
        raise DemoError(f'feature {position} lacks "type": "Feature": it is {json.dumps(feature)[:60]}')
    key = member(member(as_written, "properties"), "id")
    if key is None:
        key = member(as_written, "id")
    geometry = member(feature, "geometry")
    fault = geometry_fault(geometry)
    properties = {"id": "" if key is None else str(key), FAULT_FIELD: fault}
    return {"type": "Feature", "properties": properties, "geometry": None if fault else geometry}


def plain_geojson(text: str) -> str:
    """The features with their ids as text. Other JSON that GDAL knows, such as TopoJSON, stays as it is."""
    text = text.rstrip("\x1a").replace(RECORD_SEPARATOR, " ")
    document = parse(text, numbers_as_text=False)
    features = member(document, "features")
    if not is_a(document, "FeatureCollection"):
        if not any(member(document, name) for name in MARKS_OF_OTHER_FORMATS):
            raise DemoError(
                f'it is JSON, but lacks "type": "FeatureCollection": it starts with {text.lstrip()[:60]!r}'
            )
        return text
    if not isinstance(features, list):
        raise DemoError('its FeatureCollection has no list of "features"')
    as_written = member(parse(text, numbers_as_text=True), "features")
    plain = [plain_feature(position, *pair) for position, pair in enumerate(zip(features, as_written), 1)]
    kept = {name: value for name in ("name", "crs") if (value := member(document, name))}
    return json.dumps({"type": "FeatureCollection", **kept, "features": plain})
