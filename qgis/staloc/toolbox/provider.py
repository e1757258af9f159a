"""Registers the algorithms."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..questions import QUESTIONS
from .algorithm import Algorithm

ICON = str(Path(__file__).resolve().parents[1] / "icon.svg")


class Provider(QgsProcessingProvider):  # type: ignore[misc]
    def id(self) -> str:
        return "staloc"

    def name(self) -> str:
        return "staloc"

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def loadAlgorithms(self) -> None:
        for question in QUESTIONS:
            self.addAlgorithm(Algorithm(question))


class Plugin:
    def __init__(self) -> None:
        self.provider: Provider | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None
