"""Checks that includes under src/ only point down, and that two libraries stay behind their wrappers.

Usage: layers.py SOURCE_FOLDER POSTGRESQL_INCLUDE_FOLDER
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# Any other folder is a problem family. Folders of one level do not include each other.
LEVELS = {"base": 0, "geo": 1, "mip": 1, "search": 1, "graph": 2, "cover": 2, "travel": 3, "pg": 5}
FAMILY_LEVEL = 4
INCLUDE = re.compile(r'\s*#\s*include\s*[<"]([^>"]+)[>"]')


def level(folder: str) -> int:
    return LEVELS.get(folder, FAMILY_LEVEL)


def broken_rule(file: Path, header: str, sources: Path, server_headers: Path) -> str | None:
    folder = file.relative_to(sources).parts[0]
    for candidate in ((file.parent / header).resolve(), (sources / header).resolve()):
        if candidate.is_file() and candidate.is_relative_to(sources):
            target = candidate.relative_to(sources).parts[0]
            allowed = target == folder or level(target) < level(folder)
            return None if allowed else f"{target} is not below {folder}"
    if Path(header).name == "glpk.h" and folder != "mip":
        return "only mip may use GLPK"
    if (server_headers / header).is_file() and folder != "pg":
        return "only pg may use PostgreSQL's headers"
    return None


def violations(sources: Path, server_headers: Path) -> Iterator[str]:
    for file in sorted(sources.rglob("*.[ch]")):
        for number, line in enumerate(file.read_text(encoding="utf-8").splitlines(), 1):
            include = INCLUDE.match(line)
            if include and (rule := broken_rule(file, include[1], sources, server_headers)):
                yield f"{file.relative_to(sources.parent)}:{number}: includes {include[1]}, but {rule}"


if __name__ == "__main__":
    sys.exit("\n".join(violations(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))) or None)
