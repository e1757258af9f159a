"""Starts QGIS with the plugin from STALOC_PLUGINS, and a connection to the database of the PG* variables."""
import os
import sys
import unittest
from pathlib import Path
from unittest import mock

import psycopg2
import qgis.utils
from qgis.core import (QgsApplication, QgsDataSourceUri, QgsLayerTreeModel, QgsProcessingFeedback,
                       QgsProject, QgsProviderRegistry, QgsVectorLayer)
from qgis.gui import QgisInterface, QgsBrowserGuiModel, QgsLayerTreeView, QgsMapCanvas
from qgis.PyQt.QtWidgets import QMainWindow

APPLICATION = QgsApplication([], True)
APPLICATION.initQgis()
LAYER_TREE = QgsLayerTreeModel(QgsProject.instance().layerTreeRoot())
LAYER_PANEL = QgsLayerTreeView()
LAYER_PANEL.setModel(LAYER_TREE)
# The dialogs are QGIS's own. Only the window behind them is an empty one.
qgis.utils.iface = mock.Mock(spec=QgisInterface, **{
    "mainWindow.return_value": QMainWindow(), "mapCanvas.return_value": QgsMapCanvas(),
    "browserModel.return_value": QgsBrowserGuiModel(), "activeLayer.return_value": None,
    "layerTreeView.return_value": LAYER_PANEL})
sys.path += [QgsApplication.pkgDataPath() + "/python/plugins", os.environ["STALOC_PLUGINS"]]

import processing  # noqa: E402
from processing.core.Processing import Processing  # noqa: E402

Processing.initialize()
qgis.utils.plugin_paths = [os.environ["STALOC_PLUGINS"]]
qgis.utils.updateAvailablePlugins()
assert qgis.utils.loadPlugin("staloc") and qgis.utils.startProcessingPlugin("staloc")

PICTURES = Path(os.environ["STALOC_PICTURES"])
SCRATCH = Path(os.environ["STALOC_SCRATCH"])
CONNECTION = "The town's"


def sql(query, *values, **login):
    connection = psycopg2.connect("", **login)
    connection.autocommit = True
    try:
        cursor = connection.cursor()
        cursor.execute(query, values or None)
        return cursor.fetchall() if cursor.description else None
    finally:
        connection.close()


def address(database=os.environ["PGDATABASE"], user="planner"):
    uri = QgsDataSourceUri()
    uri.setConnection(os.environ["PGHOST"], os.environ["PGPORT"], database, user, "")
    return uri


def save_connection(name, uri):
    metadata = QgsProviderRegistry.instance().providerMetadata("postgres")
    metadata.createConnection(uri.uri(), {"saveUsername": True}).store(name)
    return name


def opened(source, name, provider):
    layer = QgsVectorLayer(source, name, provider)
    assert layer.isValid(), f"{source} does not open"
    return QgsProject.instance().addMapLayer(layer)


def table(name, where="", schema="public", geometry="geom", key="", uri=None):
    uri = uri or address()
    uri.setDataSource(schema, name, geometry, where, key)
    return opened(uri.uri(), name, "postgres")


def column(layer, name):
    return [feature[name] for feature in layer.getFeatures()]


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.infos, self.warnings, self.commands, self.texts, self.steps = [], [], [], [], []
        self.progressChanged.connect(self.steps.append)

    def pushInfo(self, text):
        self.infos.append(text)

    def pushWarning(self, text):
        self.warnings.append(text)

    def pushCommandInfo(self, text):
        self.commands.append(text)

    def setProgressText(self, text):
        self.texts.append(text)

    def reportError(self, text, fatal=False):
        self.warnings.append(text)


class PluginTest(unittest.TestCase):
    def tearDown(self):
        QgsProject.instance().removeAllMapLayers()

    def run_algorithm(self, name, log=None, runner=processing.run, **parameters):
        """All outputs are temporary ones, unless they are given."""
        algorithm = QgsApplication.processingRegistry().algorithmById(f"staloc:{name}")
        outputs = {output.name(): "TEMPORARY_OUTPUT"
                   for output in algorithm.destinationParameterDefinitions()}
        self.log = log or Log()
        return runner(f"staloc:{name}", {"CONNECTION": CONNECTION, **outputs, **parameters},
                      feedback=self.log)

    def assert_logged(self, pattern, lines=None):
        self.assertRegex("\n".join(self.log.infos if lines is None else lines), pattern)


def main():
    """Python would destroy QGIS's objects in an order that crashes it, so the process ends before that."""
    save_connection(CONNECTION, address())
    result = unittest.main(exit=False).result
    assert qgis.utils.unloadPlugin("staloc")
    assert not QgsApplication.processingRegistry().providerById("staloc")
    sys.stderr.flush()
    os._exit(0 if result.wasSuccessful() and result.testsRun else 1)
