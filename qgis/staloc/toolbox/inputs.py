"""Brings a QGIS layer to the server: in place if it is from that database, or else as a temporary table."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from qgis.core import (QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCoordinateTransformContext,
                       QgsCsException, QgsDataSourceUri, QgsFeature, QgsFeatureRequest, QgsFields,
                       QgsProcessingFeatureSource, QgsVectorLayer, QgsWkbTypes)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime, QVariant

from .. import sql
from ..question import Field, Kind, UserError
from ..session import Cancelled, Session

WHOLE_TYPES = (QVariant.Int, QVariant.UInt, QVariant.LongLong)
DIMENSIONS = {QgsWkbTypes.LineGeometry: 1, QgsWkbTypes.PolygonGeometry: 2}


def plain(value: object) -> object:
    """An attribute as a Python value."""
    if isinstance(value, (QVariant, QDate, QTime, QDateTime)):
        return None if value.isNull() else value.toString(Qt.ISODate)
    return value


def id_text(value: object) -> str | None:
    """Shapefiles and numeric columns give whole numbers as floats."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return None if value is None else str(value)


def is_same_database(layer: QgsDataSourceUri, connection: QgsDataSourceUri) -> bool:
    """Another login may see other rows, so it counts as another database."""
    def address(uri: QgsDataSourceUri) -> tuple[str, ...]:
        return (uri.service(), uri.host(), uri.port() or "5432", uri.database(), uri.authConfigId(),
                uri.param("session_role"))
    return address(layer) == address(connection) and layer.username() in ("", connection.username())


@dataclass(frozen=True)
class Stored:
    """Where a layer lies in the connection's database."""

    relation: str
    geometry_column: str
    filter: str
    dimension: int
    srid: str


class Input:
    """Made in the main thread, as it looks at the layer. Its methods use only the thread-safe source."""

    def __init__(self, name: str, source: QgsProcessingFeatureSource, layer: QgsVectorLayer | None,
                 picked: Mapping[Field, str], is_narrowed: bool, connection: QgsDataSourceUri) -> None:
        self.name = name
        self.source = source
        self.title: str = source.sourceName()
        self.crs = source.sourceCrs()
        self.extent = source.sourceExtent()
        self.fields = source.fields()
        self.is_narrowed = is_narrowed
        self.picked = {field: name for field, name in picked.items() if field.column != "id"}
        keys = layer.primaryKeyAttributes() if layer else []
        self.key: str | None = self.fields.at(keys[0]).name() if len(keys) == 1 else None
        self.id_field = next((name for field, name in picked.items() if field.column == "id"), None)
        self.stored = self.find_stored(layer, connection) if layer else None

    def prints_alike(self, name: str | None) -> bool:
        """Whether the server and Python write the field's values the same way."""
        return name is not None and self.fields.field(name).type() in (*WHOLE_TYPES, QVariant.String)

    def find_stored(self, layer: QgsVectorLayer, connection: QgsDataSourceUri) -> Stored | None:
        """None also if QGIS shows more than the database has: edits, joined fields or another CRS."""
        if layer.providerType() != "postgres" or layer.isModified():
            return None
        if layer.crs() != layer.dataProvider().crs():
            return None
        uri = QgsDataSourceUri(layer.source())
        id_field = self.id_field or self.key
        if not (is_same_database(uri, connection) and uri.geometryColumn() and self.prints_alike(id_field)):
            return None
        if self.is_narrowed and not self.prints_alike(self.key):
            return None
        if any(self.fields.fieldOrigin(self.fields.indexOf(name)) != QgsFields.OriginProvider
               for name in (id_field, *self.picked.values())):
            return None
        if uri.table().startswith("(") and not uri.schema():
            relation = f"{uri.table()} AS layer"
        else:
            relation = ".".join(sql.identifier(part) for part in (uri.schema(), uri.table()) if part)
        return Stored(relation, uri.geometryColumn(), layer.subsetString(),
                      DIMENSIONS.get(layer.geometryType(), 0), uri.srid())

    def features(self, session: Session, with_geometry: bool = False) -> Iterator[QgsFeature]:
        request = QgsFeatureRequest()
        if not with_geometry:
            request.setFlags(QgsFeatureRequest.NoGeometry)
        # A line of no length is invalid to QGIS, and fine for staloc.
        unchecked = QgsProcessingFeatureSource.FlagSkipGeometryValidityChecks
        for feature in self.source.getFeatures(request, unchecked):
            if session.listener.is_cancelled():
                raise Cancelled
            yield feature

    def id_of(self, feature: QgsFeature) -> str | None:
        return id_text(plain(feature[self.id_field]) if self.id_field else feature.id())

    def attributes(self, session: Session, ids: Collection[str]) -> dict[str | None, list[Any]]:
        found = ((self.id_of(feature), feature) for feature in self.features(session))
        return {key: feature.attributes() for key, feature in found if key in ids}

    def table(self, session: Session, crs: QgsCoordinateReferenceSystem,
              context: QgsCoordinateTransformContext) -> sql.Table:
        srid = int(crs.authid().partition(":")[2]) if crs.isValid() else 0
        if self.stored:
            return self.in_place(session, self.stored, srid)
        return self.copied(session, srid, QgsCoordinateTransform(self.crs, crs, context))

    def described(self, columns: Mapping[Field, str], relation: str, **rest: Any) -> sql.Table:
        def expression(field: Field, name: str) -> str:
            is_number = self.fields.field(name).isNumeric()
            if field.kind == Kind.FLAG:
                return sql.as_flag(columns[field], is_number)
            if field.kind == Kind.NUMBER and self.stored and not is_number:
                return f"nullif({columns[field]}::text, '')::float8"
            return columns[field]

        expressions = {field.column: expression(field, name) for field, name in self.picked.items()}
        return sql.Table(relation, **rest, has_text_ids=self.type_name(self.id_field) != "bigint",
                         columns=expressions,
                         field_names={field.column: name for field, name in self.picked.items()})

    def in_place(self, session: Session, stored: Stored, srid: int) -> sql.Table:
        self.id_field = self.id_field or self.key
        conditions = [stored.filter] if stored.filter else []
        if self.is_narrowed:
            keys = sorted(feature[self.key] for feature in self.features(session))
            conditions.append(sql.one_of(sql.identifier(str(self.key)), keys))
        column = sql.identifier(stored.geometry_column)
        whole = sql.Table(stored.relation, id="1", geom=column, conditions=tuple(conditions)).select()
        kinds = session.rows(
            "SELECT DISTINCT pg_typeof(geom) = 'geometry'::regtype, ST_Dimension(geom::geometry), "
            f"ST_SRID(geom::geometry) FROM ({whole}) AS layer WHERE NOT ST_IsEmpty(geom::geometry)")
        geom = column if kinds and kinds[0][0] else f"{column}::geometry"
        # Of a column with several kinds of geometry, a layer shows one.
        if any(dimension != stored.dimension for _, dimension, _ in kinds):
            conditions.append(f"ST_Dimension({geom}) = {stored.dimension}")
        srids = {found for _, _, found in kinds}
        if len(srids) > 1 and stored.srid:
            conditions.append(f"ST_SRID({geom}) = {int(stored.srid)}")
        if srid and srids - {srid}:
            geom = f"ST_Transform({geom}, {srid})"
        columns = {field: sql.identifier(name) for field, name in self.picked.items()}
        return self.described(columns, stored.relation, id=sql.identifier(str(self.id_field)), geom=geom,
                              conditions=tuple(conditions))

    def usual_id_field(self, session: Session) -> str | None:
        """The first of a field named id and the layer's key that tells all features apart."""
        for index in (self.fields.lookupField("id"), self.fields.lookupField(self.key or "")):
            if index < 0:
                continue
            # A feature that is not saved yet may have text such as "Autogenerate" for its key.
            is_whole = self.fields.at(index).type() in WHOLE_TYPES
            ids = [plain(feature[index]) for feature in self.features(session)]
            if all(isinstance(key, int if is_whole else (str, float)) for key in ids):
                if len(set(ids)) == len(ids):
                    return str(self.fields.at(index).name())
        return None

    def type_name(self, name: str | None, kind: Kind = Kind.ANY) -> str:
        if kind == Kind.NUMBER:
            return "float8"
        if name is None or self.fields.field(name).type() in WHOLE_TYPES:
            return "bigint"
        return "float8" if self.fields.field(name).isNumeric() else "text"

    def value(self, feature: QgsFeature, field: Field) -> object:
        value = plain(feature[self.picked[field]])
        if field.kind != Kind.NUMBER or value is None or isinstance(value, (int, float)):
            return value
        try:
            return float(str(value)) if str(value).strip() else None
        except ValueError:
            raise UserError(f'The field "{self.picked[field]}" of "{self.title}" must hold numbers, but has '
                            f"{value!r} at id {self.id_of(feature)}.") from None

    def wkb(self, feature: QgsFeature, transform: QgsCoordinateTransform) -> bytes | None:
        geometry = feature.geometry()
        if geometry.isNull():
            return None
        try:
            geometry.transform(transform)
        except QgsCsException:
            raise UserError(f'Id {self.id_of(feature)} of "{self.title}" lies outside the area of its '
                            "coordinate system. Check that in the layer's properties.") from None
        return bytes(geometry.asWkb())

    def copied(self, session: Session, srid: int, transform: QgsCoordinateTransform) -> sql.Table:
        self.id_field = self.id_field or self.usual_id_field(session)
        types = {"id": "bigint" if self.type_name(self.id_field) == "bigint" else "text",
                 **{field.column: self.type_name(name, field.kind) for field, name in self.picked.items()}}
        rows = ((self.wkb(feature, transform),
                 [self.id_of(feature), *(self.value(feature, field) for field in self.picked)])
                for feature in self.features(session, with_geometry=True))
        relation = session.upload(f"copy_of_{self.name.lower()}", types, srid, rows)
        return self.described({field: field.column for field in self.picked}, relation)
