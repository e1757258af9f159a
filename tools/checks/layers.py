"""Checks that includes under src/ point down and form no circle, and that two libraries stay wrapped.

Usage: layers.py SOURCE_FOLDER POSTGRESQL_INCLUDE_FOLDER
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import NamedTuple

# Any other folder is a problem family. Folders of one level do not include each other.
LEVELS = {"base": 0, "geo": 1, "mip": 1, "graph": 2, "search": 3, "travel": 4, "cover": 5, "pg": 7}
FAMILY_LEVEL = 6
# Files directly in pg/ lie below these.
PG_LEVELS = {"runtime": 1, "io": 2, "entry": 3}
INCLUDE = re.compile(r'\s*#\s*include\s*[<"]([^>"]+)[>"]')


class Include(NamedTuple):
    """Paths are relative to the source folder. A header from outside it has no target."""

    file: Path
    line: int
    header: str
    target: Path | None


def find_header(header: str, file: Path, sources: Path) -> Path | None:
    for candidate in ((file.parent / header).resolve(), (sources / header).resolve()):
        if candidate.is_file() and candidate.is_relative_to(sources):
            return candidate.relative_to(sources)
    return None


def includes_under(sources: Path) -> Iterator[Include]:
    for file in sorted(sources.rglob("*.[ch]")):
        for number, line in enumerate(file.read_text(encoding="utf-8").splitlines(), 1):
            if match := INCLUDE.match(line):
                target = find_header(match[1], file, sources)
                yield Include(file.relative_to(sources), number, match[1], target)


def broken_order(file: Path, target: Path) -> str | None:
    upper, lower = file.parts[0], target.parts[0]
    if upper != lower and LEVELS.get(lower, FAMILY_LEVEL) >= LEVELS.get(upper, FAMILY_LEVEL):
        return f"{lower} is not below {upper}"
    if upper == lower == "pg" and PG_LEVELS.get(target.parts[1], 0) > PG_LEVELS.get(file.parts[1], 0):
        return f"pg/{target.parts[1]} is not below pg/{file.parts[1]}"
    return None


def broken_rule(include: Include, server_headers: Path) -> str | None:
    if include.target:
        return broken_order(include.file, include.target)
    folder = include.file.parts[0]
    if Path(include.header).name == "glpk.h" and folder != "mip":
        return "only mip may use GLPK"
    if (server_headers / include.header).is_file() and folder != "pg":
        return "only pg may use PostgreSQL's headers"
    return None


def circles(includes: list[Include]) -> Iterator[list[str]]:
    """A module is a .c file with its .h. Each circle is cut once it is found, so that the others show too."""
    users: dict[str, list[str]] = defaultdict(list)
    for include in includes:
        if include.target:
            user, used = str(include.file.with_suffix("")), str(include.target.with_suffix(""))
            if user != used and user not in users[used]:
                users[used].append(user)
    while True:
        try:
            TopologicalSorter(users).prepare()
            return
        except CycleError as error:
            circle = error.args[1]
            users[circle[1]].remove(circle[0])
            yield circle


def violations(sources: Path, server_headers: Path) -> Iterator[str]:
    includes = list(includes_under(sources))
    for include in includes:
        if rule := broken_rule(include, server_headers):
            yield f"{sources.name}/{include.file}:{include.line}: includes {include.header}, but {rule}"
    for circle in circles(includes):
        yield "include circle: " + " -> ".join(circle)


if __name__ == "__main__":
    sys.exit("\n".join(violations(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))) or None)
