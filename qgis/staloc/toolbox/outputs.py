"""Turns the rows of a step into features, with the attributes of the input that they name."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from qgis.core import Qgis, QgsFeature, QgsField, QgsFieldConstraints, QgsFields, QgsGeometry
from qgis.PyQt.QtCore import QMetaType, QVariant

from .. import sql
from ..question import Origin, Result, Shape
from ..session import Session
from .inputs import Input, id_text

TYPES = QMetaType.Type if Qgis.QGIS_VERSION_INT >= 33800 else QVariant
TEXT = QMetaType.Type.QString if Qgis.QGIS_VERSION_INT >= 33800 else QVariant.String
# By the server's type number. Arrays are left out, as most file formats cannot hold them.
FIELD_TYPES = {16: TYPES.Bool, 20: TYPES.LongLong, 23: TYPES.Int, 25: TEXT, 701: TYPES.Double}


class Features:
    def __init__(self, session: Session, result: Result, shape: Shape, inputs: Mapping[str, Input]) -> None:
        self.session = session
        self.relation = f"pg_temp.{result.step}"
        self.result = result
        self.shape = shape
        self.fields = QgsFields()
        for column in session.execute(f"TABLE {self.relation} LIMIT 0").description:
            if column.type_code in FIELD_TYPES and column.name != "seq":
                self.fields.append(QgsField(column.name, FIELD_TYPES[column.type_code]))
        self.columns: list[str] = self.fields.names()
        self.origins = {origin: inputs[origin.layer] for origin in result.origins if origin.layer in inputs}
        self.places = {origin: self.add_fields(origin, layer) for origin, layer in self.origins.items()}

    def add_fields(self, origin: Origin, layer: Input) -> dict[int, int]:
        """Returns where each of the layer's attributes goes. Layers share a field of one name and type."""
        places: dict[int, int] = {}
        for index, original in enumerate(layer.fields):
            name = original.name()
            if name == layer.id_field and name.lower() == origin.column and not origin.prefix:
                continue
            while True:
                place = self.fields.lookupField(name)
                # A GeoPackage would take fid for its key, and a feature can be in a result twice.
                if place < 0 and name.lower() not in ("fid", "geom"):
                    place = self.fields.count()
                    self.fields.append(copy_of(original, name))
                    break
                if (place >= len(self.columns) and place not in places.values()
                        and self.fields.at(place).type() == original.type()):
                    break
                name = "input_" + name
            places[index] = place
        return places

    def rows(self) -> list[tuple[Any, ...]]:
        geometry = "NULL" if self.shape == Shape.TABLE else f"ST_AsBinary({self.result.geometry})"
        where = "" if self.result.geometry == "geom" else f" WHERE {self.result.geometry} IS NOT NULL"
        return self.session.rows(f"SELECT {', '.join(map(sql.identifier, self.columns))}, {geometry} "
                                 f"FROM {self.relation}{where}")

    def key_in(self, row: tuple[Any, ...], origin: Origin) -> str | None:
        key = id_text(row[self.columns.index(origin.column)])
        return key[len(origin.prefix):] if key is not None and key.startswith(origin.prefix) else None

    def __iter__(self) -> Iterator[QgsFeature]:
        rows = self.rows()
        found = {origin: layer.attributes(self.session, {key for row in rows
                                                         if (key := self.key_in(row, origin)) is not None})
                 for origin, layer in self.origins.items()}
        for row in rows:
            attributes = [*row[:-1], *[None] * (self.fields.count() - len(self.columns))]
            for origin, places in self.places.items():
                if given := found[origin].get(self.key_in(row, origin)):
                    for index, place in places.items():
                        attributes[place] = given[index]
            feature = QgsFeature(self.fields)
            feature.setAttributes(attributes)
            if row[-1] is not None:
                geometry = QgsGeometry()
                geometry.fromWkb(bytes(row[-1]))
                feature.setGeometry(geometry)
            yield feature

    def style(self, unit: str | None) -> str:
        """The view gives the geometry its type, which an empty result would not show."""
        self.session.execute(
            f"CREATE TEMP VIEW shown AS SELECT {', '.join(map(sql.identifier, self.columns))}, "
            f"{self.result.geometry}::geometry({self.shape.value}) AS geom FROM {self.relation}")
        style = self.session.rows(f"SELECT {sql.call('qgis_style', layer='pg_temp.shown', unit=unit)}")[0][0]
        self.session.execute("DROP VIEW pg_temp.shown")
        return str(style)


def copy_of(original: QgsField, name: str) -> QgsField:
    """Without the limits that held only for its own layer's values."""
    field = QgsField(original)
    field.setName(name)
    field.setConstraints(QgsFieldConstraints())
    field.setLength(0)
    field.setPrecision(0)
    return field
