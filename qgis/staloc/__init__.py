"""staloc in the Processing toolbox. Only the package `toolbox` needs QGIS; the rest builds and runs SQL."""


def classFactory(iface: object) -> object:
    from .toolbox.provider import Plugin
    return Plugin()
