"""Usage: qgis_picture.py PICTURE WIDTH HEIGHT LAYER... -- BACKGROUND...

Draws published layers in their styles over grey ones. The first is on top, and the last gives the frame.
"""
import sys

from qgis.core import QgsApplication, QgsVectorLayer
from qgis.PyQt.QtCore import QSize

from qgis_layers import browse
from qgis_maps import as_background, draw, legend_counts


def main(picture, width, height, *names):
    offered, split = browse(), names.index("--")
    layers = [QgsVectorLayer(offered[name][0], name, "postgres") for name in names[:split]]
    background = [as_background(QgsVectorLayer(offered[name][0], name, "postgres"))
                  for name in names[split + 1:]]
    draw(picture, layers, background, QSize(int(width), int(height)))
    for layer in layers:
        assert sum(legend_counts(layer).values()) == layer.featureCount() > 0, layer.name()


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    main(*sys.argv[1:])
    application.exitQgis()
