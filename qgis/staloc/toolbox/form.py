"""Reads what the user entered. This happens in the main thread, which owns the project's layers."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from qgis.core import (QgsFields, QgsProcessingAlgorithm, QgsProcessingContext,
                       QgsProcessingFeatureSourceDefinition, QgsProcessingFeedback, QgsProcessingUtils)

from ..question import Choice, Field, Layer, Number, Question, Switch, UserError
from .connection import Connection
from .inputs import Input, plain


class Form:
    def __init__(self, algorithm: QgsProcessingAlgorithm, question: Question, parameters: dict[str, Any],
                 context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> None:
        self.question = question
        self.connection = Connection(algorithm.parameterAsConnectionName(parameters, "CONNECTION", context))
        reader = Reader(algorithm, parameters, context, feedback)
        self.values: dict[str, object] = {}
        self.inputs: dict[str, Input] = {}
        for part in question.parameters:
            if isinstance(part, Layer):
                fields = [field for field in question.parameters
                          if isinstance(field, Field) and field.layer == part.name]
                if layer := reader.layer(part, fields, self.connection):
                    self.inputs[part.name] = layer
            elif not isinstance(part, Field) and (value := reader.value(part)) is not None:
                self.values[part.name] = value
        # An optional output that is not given is not made, whatever the dialog does by default.
        self.outputs = [output for output in question.outputs
                        if not output.optional or plain(parameters.get(output.name))]


class Reader:
    def __init__(self, algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any],
                 context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> None:
        self.algorithm = algorithm
        self.parameters = parameters
        self.context = context
        self.feedback = feedback

    def text(self, name: str) -> str:
        return str(self.algorithm.parameterAsString(self.parameters, name, self.context))

    def value(self, part: Number | Choice | Switch) -> object:
        arguments = self.parameters, part.name, self.context
        if isinstance(part, Choice):
            return list(part.options)[self.algorithm.parameterAsEnum(*arguments)]
        if isinstance(part, Switch):
            return self.algorithm.parameterAsBoolean(*arguments) or None
        if not self.text(part.name):
            return None
        number = self.algorithm.parameterAsDouble(*arguments)
        if part.whole and not number.is_integer():
            raise UserError(f'"{part.label}" must be a whole number.')
        return int(number) if number.is_integer() else number

    def picked(self, fields: list[Field], present: QgsFields, title: str) -> dict[Field, str]:
        """The name of the layer's field for each that is picked, or is there under its usual name."""
        names: dict[Field, str] = {}
        for field in fields:
            name = self.text(field.name) if field.label else ""
            if name and present.lookupField(name) < 0:
                raise UserError(f'The layer "{title}" has no field "{name}".')
            if not name and field.usual_name:
                with suppress(KeyError):
                    name = field.usual_name.format_map({other.column: names[other] for other in names})
                if field.label and present.lookupField(name) >= 0:
                    self.feedback.pushInfo(f'The field "{name}" of "{title}" is used as {field.column}.')
            if name and present.lookupField(name) >= 0:
                names[field] = present.at(present.lookupField(name)).name()
        return names

    def layer(self, part: Layer, fields: list[Field], connection: Connection) -> Input | None:
        given = self.parameters.get(part.name)
        source = self.algorithm.parameterAsSource(self.parameters, part.name, self.context)
        if source is None:
            if part.optional and not plain(given):
                return None
            raise UserError(self.algorithm.invalidSourceError(self.parameters, part.name))
        is_narrowed = False
        if isinstance(given, QgsProcessingFeatureSourceDefinition):
            is_narrowed = (given.selectedFeaturesOnly or given.featureLimit >= 0
                           or bool(getattr(given, "filterExpression", "")))
            name = given.source.valueAsString(self.context.expressionContext())[0]
            layer = QgsProcessingUtils.mapLayerFromString(name, self.context)
        else:
            layer = self.algorithm.parameterAsVectorLayer(self.parameters, part.name, self.context)
        return Input(part.name, source, layer, self.picked(fields, source.fields(), source.sourceName()),
                     is_narrowed, connection.uri)
