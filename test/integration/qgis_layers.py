"""Usage: qgis_layers.py save-style LAYER NAME | legend LAYER | render FOLDER LAYER[,LAYER]...

Drives QGIS on the database that the PG* variables name, and opens layers from the browser's tree. Saving a
style makes QGIS create its table. `legend` prints the labels that have features. `render` checks the layers
and draws a map of each list, with the first on top.
"""
import os
import sys

from qgis.core import QgsApplication, QgsDataSourceUri, QgsProviderRegistry, QgsVectorLayer
from qgis.PyQt.QtCore import QSize

from qgis_maps import as_background, draw, legend_counts


def browse() -> dict[str, list[str]]:
    """The addresses that the browser offers for each relation in schema public."""
    uri = QgsDataSourceUri()
    uri.setConnection(*(os.environ["PG" + part] for part in ("HOST", "PORT", "DATABASE", "USER")), "")
    QgsProviderRegistry.instance().providerMetadata("postgres").createConnection(uri.uri(), {}).store("test")
    provider = QgsApplication.dataItemProviderRegistry().provider("PostGIS")
    root = provider.createDataItem("", None)
    connections = root.createChildren()
    schemas = connections[0].createChildren()
    offered: dict[str, list[str]] = {}
    for item in next(schema for schema in schemas if schema.name() == "public").createChildren():
        offered.setdefault(QgsDataSourceUri(item.uri()).table(), []).append(item.uri())
    return offered


def open_layer(offered: dict[str, list[str]], name: str) -> QgsVectorLayer:
    assert len(offered[name]) == 1, f"the browser offers a choice: {offered[name]}"
    layer = QgsVectorLayer(offered[name][0], name, "postgres")
    assert layer.isValid(), f"{name} does not open"
    assert layer.crs().authid() == "EPSG:25832", f"{name} is in {layer.crs().authid()}"
    return layer


def render(offered: dict[str, list[str]], picture: str, names: list[str]) -> None:
    layers = [open_layer(offered, name) for name in names]
    background = [as_background(open_layer(offered, name)) for name in ("towns", "roads")]
    draw(picture, layers, background, QSize(360, 270))
    for layer in layers:
        assert [layer.fields()[i].name() for i in layer.primaryKeyAttributes()] == ["fid"], layer.source()
        print(layer.name(), sum(legend_counts(layer).values()))


def main(command: str, *arguments: str) -> None:
    offered = browse()
    if command == "save-style":
        error = open_layer(offered, arguments[0]).saveStyleToDatabase(arguments[1], "", True, "")
        assert not error, error
    elif command == "legend":
        print(", ".join(sorted(legend_counts(open_layer(offered, arguments[0])))))
    else:
        for names in (listed.split(",") for listed in arguments[1:]):
            render(offered, f"{arguments[0]}/qgis-{names[0]}.png", names)


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    main(*sys.argv[1:])
    application.exitQgis()
