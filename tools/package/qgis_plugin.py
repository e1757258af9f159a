#!/usr/bin/env python3
"""Packs the QGIS plugin into build/staloc-qgis.zip, and prints that path."""
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PLUGINS = ROOT / "qgis"
ARCHIVE = Path("build/staloc-qgis.zip")


def main() -> None:
    (ROOT / ARCHIVE).parent.mkdir(exist_ok=True)
    with zipfile.ZipFile(ROOT / ARCHIVE, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.write(ROOT / "LICENSE", "staloc/LICENSE")
        for file in sorted(PLUGINS.glob("staloc/**/*")):
            if file.suffix in (".py", ".txt", ".svg"):
                archive.write(file, file.relative_to(PLUGINS))
    print(ARCHIVE)


if __name__ == "__main__":
    main()
