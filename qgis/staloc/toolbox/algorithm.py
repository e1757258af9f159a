"""A question as a Processing algorithm."""

from __future__ import annotations

from typing import Any

from qgis.core import (QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingException,
                       QgsProcessingFeedback, QgsProcessingOutputNumber, QgsProcessingOutputString,
                       QgsProcessingParameterProviderConnection, QgsProcessingUtils)
from qgis.PyQt.QtXml import QDomDocument

from ..question import Field, Question, UserError
from ..session import Cancelled
from . import parameters as definitions
from .form import Form
from .run import Run


class Algorithm(QgsProcessingAlgorithm):  # type: ignore[misc]
    def __init__(self, question: Question) -> None:
        super().__init__()
        self.question = question
        self.form: Form | UserError
        self.styles: dict[str, str] = {}
        self.results: dict[str, Any] = {}

    def createInstance(self) -> Algorithm:
        return Algorithm(self.question)

    def name(self) -> str:
        return self.question.name

    def displayName(self) -> str:
        return self.question.title

    def group(self) -> str:
        return self.question.group

    def groupId(self) -> str:
        return self.question.group.lower().replace(" ", "_")

    def tags(self) -> list[str]:
        return self.question.tags.split(", ")

    def shortHelpString(self) -> str:
        return self.question.help

    def initAlgorithm(self, configuration: object = None) -> None:
        self.addParameter(QgsProcessingParameterProviderConnection("CONNECTION", "Database with staloc",
                                                                   "postgres"))
        for part in self.question.parameters:
            if not isinstance(part, Field) or part.label:
                self.addParameter(definitions.for_input(part))
        for output in self.question.outputs:
            self.addParameter(definitions.for_output(output))
        if self.question.has_objective:
            self.addOutput(QgsProcessingOutputString("STATUS", "Status"))
            self.addOutput(QgsProcessingOutputNumber("OBJECTIVE", "Objective"))
            self.addOutput(QgsProcessingOutputNumber("BOUND", "Proven bound"))

    def prepareAlgorithm(self, parameters: dict[str, Any], context: QgsProcessingContext,
                         feedback: QgsProcessingFeedback) -> bool:
        try:
            self.form = Form(self, self.question, parameters, context, feedback)
        except UserError as error:
            self.form = error  # raised from here, its message would not reach a script
        return True

    def processAlgorithm(self, parameters: dict[str, Any], context: QgsProcessingContext,
                         feedback: QgsProcessingFeedback) -> dict[str, Any]:
        try:
            if isinstance(self.form, UserError):
                raise self.form
            run = Run(self, self.form, parameters, context, feedback)
            run.complete()
        except UserError as error:
            raise QgsProcessingException(str(error)) from None
        except Cancelled:
            feedback.pushInfo("Cancelled. The server has stopped.")
            return {}
        finally:
            del self.form  # its sources hold files and connections open
        self.results, self.styles = run.results, run.styles
        return self.results

    def postProcessAlgorithm(self, context: QgsProcessingContext,
                             feedback: QgsProcessingFeedback) -> dict[str, Any]:
        for place, (destination, style) in enumerate(self.styles.items()):
            is_shown = context.willLoadLayerOnCompletion(destination)
            layer = QgsProcessingUtils.mapLayerFromString(destination, context, is_shown)
            if layer:
                document = QDomDocument()
                document.setContent(style)
                layer.importNamedStyle(document)
            if is_shown:
                context.layerToLoadOnCompletionDetails(destination).layerSortKey = len(self.styles) - place
        return self.results
