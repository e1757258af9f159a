"""Draws styled layers with their legend, and checks that a reader would see each of their features."""
from collections import Counter

from qgis.core import (QgsExpressionContextUtils, QgsLayerTree, QgsLayerTreeModel, QgsLegendRenderer,
                       QgsLegendSettings, QgsLegendStyle, QgsLineSymbol, QgsMapRendererSequentialJob,
                       QgsMapSettings, QgsMarkerSymbol, QgsRenderContext, QgsWkbTypes)
from qgis.PyQt.QtCore import QSize, Qt
from qgis.PyQt.QtGui import QFont, QImage, QPainter

DPI = 96
LEGEND_WIDTH = 190


def as_background(layer):
    if layer.geometryType() == QgsWkbTypes.PointGeometry:
        symbol = QgsMarkerSymbol.createSimple({"color": "#a0a0a0", "size": "0.8", "outline_style": "no"})
    else:
        symbol = QgsLineSymbol.createSimple({"color": "#d0d0d0"})
    layer.renderer().setSymbol(symbol)
    return layer


def legend_counts(layer):
    """The number of features under each label. Every feature must be under exactly one."""
    renderer = layer.renderer().clone()
    assert renderer.type() == "RuleRenderer", f"{layer.name()} lacks its style"
    labels = {item.ruleKey(): item.label() for item in renderer.legendSymbolItems()}
    context = QgsRenderContext()
    context.expressionContext().appendScopes(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    renderer.startRender(context, layer.fields())
    counts = Counter()
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        matched = [labels[key] for key in renderer.legendKeysForFeature(feature, context) if key in labels]
        assert len(matched) == 1, f"{feature.attributes()} of {layer.name()} is drawn as {matched}"
        counts[matched[0]] += 1
    renderer.stopRender(context)
    return dict(counts)


def rendered(layers, frame, size):
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(frame.crs())
    settings.setExtent(frame.extent().buffered(frame.extent().width() / 30))
    settings.setOutputSize(size)
    settings.setOutputDpi(DPI)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    assert not job.errors(), [error.message for error in job.errors()]
    return job.renderedImage()


def draw_legend(painter, layers):
    tree = QgsLayerTree()
    for layer in layers:
        tree.addLayer(layer)
    settings = QgsLegendSettings()
    settings.setSymbolSize(settings.symbolSize() * 0.7)
    for part, weight in ((QgsLegendStyle.Subgroup, QFont.Bold), (QgsLegendStyle.SymbolLabel, QFont.Normal)):
        style = settings.style(part)
        style.setFont(QFont("DejaVu Sans", 8, weight))
        settings.setStyle(part, style)
    style = settings.style(QgsLegendStyle.Symbol)
    style.setMargin(QgsLegendStyle.Top, 0.8)
    settings.setStyle(QgsLegendStyle.Symbol, style)
    context = QgsRenderContext.fromQPainter(painter)
    context.setScaleFactor(DPI / 25.4)
    painter.scale(DPI / 25.4, DPI / 25.4)
    model = QgsLayerTreeModel(tree)
    QgsLegendRenderer(model, settings).drawLegend(context)


def draw(path, layers, background, size=QSize(560, 420)):
    """The first layer is on top, and the last of the background gives the frame."""
    frame = background[-1]
    blank = rendered([], frame, size)
    for layer in layers:
        is_drawn = rendered([layer], frame, size) != blank
        assert is_drawn == (layer.featureCount() > 0), f"{layer.name()} is not drawn as it is"
    image = QImage(size.width() + LEGEND_WIDTH, size.height(), QImage.Format_RGB32)
    image.fill(Qt.white)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.Antialiasing)
        painter.drawImage(0, 0, rendered(layers + background, frame, size))
        painter.translate(size.width(), 0)
        draw_legend(painter, layers)
    assert image.save(str(path))
