"""The Processing parameter for each part of a question."""

from __future__ import annotations

from qgis.core import (QgsProcessing, QgsProcessingParameterBoolean, QgsProcessingParameterDefinition,
                       QgsProcessingParameterEnum, QgsProcessingParameterFeatureSink,
                       QgsProcessingParameterFeatureSource, QgsProcessingParameterField,
                       QgsProcessingParameterFileDestination, QgsProcessingParameterNumber)

from ..question import Choice, Field, Kind, Layer, Number, Output, Shape, Switch

LAYER_TYPES = {Shape.POINT: QgsProcessing.TypeVectorPoint, Shape.LINE: QgsProcessing.TypeVectorLine,
               Shape.POLYGON: QgsProcessing.TypeVectorPolygon, Shape.TABLE: QgsProcessing.TypeVector}


def for_number(number: Number) -> QgsProcessingParameterDefinition:
    kind = QgsProcessingParameterNumber.Integer if number.whole else QgsProcessingParameterNumber.Double
    parameter = QgsProcessingParameterNumber(number.name, number.label, kind, number.default,
                                             optional=number.optional, minValue=0)
    if number.maximum is not None:
        parameter.setMaximum(number.maximum)
    return parameter


def for_input(part: Layer | Field | Number | Choice | Switch) -> QgsProcessingParameterDefinition:
    if isinstance(part, Layer):
        types = [LAYER_TYPES[shape] for shape in part.shapes]
        return QgsProcessingParameterFeatureSource(part.name, part.label, types, optional=part.optional)
    if isinstance(part, Field):
        parameter = QgsProcessingParameterField(part.name, part.label, parentLayerParameterName=part.layer,
                                                optional=part.optional)
        if part.kind == Kind.NUMBER:
            parameter.setDataType(QgsProcessingParameterField.Numeric)
    elif isinstance(part, Number):
        parameter = for_number(part)
    elif isinstance(part, Choice):
        labels = list(part.options.values())
        parameter = QgsProcessingParameterEnum(part.name, part.label, labels, defaultValue=0)
    else:
        parameter = QgsProcessingParameterBoolean(part.name, part.label, defaultValue=False)
    if part.advanced:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.FlagAdvanced)
    return parameter


def for_output(output: Output) -> QgsProcessingParameterDefinition:
    if output.shape == Shape.CHART:
        return QgsProcessingParameterFileDestination(output.name, output.label, "HTML files (*.html)",
                                                     optional=output.optional)
    return QgsProcessingParameterFeatureSink(output.name, output.label, LAYER_TYPES[output.shape],
                                             optional=output.optional)
