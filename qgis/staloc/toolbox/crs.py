"""Chooses one coordinate system for all layers, in which staloc measures true metres."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import (QgsCoordinateReferenceSystem, QgsCoordinateTransformContext, QgsCsException,
                       QgsDistanceArea, QgsVector)

from ..question import UserError
from .inputs import Input

# National grids and UTM keep to this. Web Mercator does not, even on the equator.
MOST_DISTORTION = 0.005
PROBE_LENGTH = 100


def is_in_metres(layer: Input, context: QgsCoordinateTransformContext) -> bool:
    """Whether its units are metres on the ground where its features are."""
    if layer.crs.isGeographic() or not layer.crs.authid().startswith("EPSG:") or layer.extent.isNull():
        return False
    ground = QgsDistanceArea()
    ground.setSourceCrs(layer.crs, context)
    ground.setEllipsoid("EPSG:7030")
    centre = layer.extent.center()
    ends = centre + QgsVector(PROBE_LENGTH, 0), centre + QgsVector(0, PROBE_LENGTH)
    try:
        return all(abs(ground.measureLine(centre, end) / PROBE_LENGTH - 1) <= MOST_DISTORTION for end in ends)
    except QgsCsException:
        return False


def common_crs(layers: Sequence[Input],
               context: QgsCoordinateTransformContext) -> QgsCoordinateReferenceSystem:
    """The first layer's that will do, or else lon/lat. It is invalid if no layer has one."""
    unknown = [layer for layer in layers if not layer.crs.isValid()]
    if len(unknown) == len(layers):
        return QgsCoordinateReferenceSystem()
    if unknown:
        raise UserError(f'The layer "{unknown[0].title}" has no coordinate system, so it cannot be laid over '
                        "the others. Set one in its properties.")
    return next((layer.crs for layer in layers if is_in_metres(layer, context)),
                QgsCoordinateReferenceSystem("EPSG:4326"))
