"""What an algorithm asks of the user, and the SQL that it makes of the answers."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum

from . import sql
from .sql import Table


class UserError(Exception):
    """A message that says what the user should change."""


class Kind(Enum):
    NUMBER = "number"
    FLAG = "flag"
    ANY = "any"


class Shape(Enum):
    POINT = "Point"
    LINE = "LineString"
    POLYGON = "Polygon"
    TABLE = "table"
    CHART = "chart"


@dataclass(frozen=True)
class Layer:
    name: str
    label: str
    shapes: tuple[Shape, ...]
    optional: bool = False


@dataclass(frozen=True)
class Field:
    """A field of a layer, which becomes `column` of its Table."""

    layer: str
    column: str
    label: str | None  # None: it is not offered, and only found by its usual name
    kind: Kind = Kind.NUMBER
    optional: bool = True
    advanced: bool = False
    usual_name: str | None = None  # used if none is picked; {x} stands for the field picked as column x

    @property
    def name(self) -> str:
        return f"{self.layer}_{self.column.upper()}"


@dataclass(frozen=True)
class Number:
    name: str
    label: str
    default: float | None = None
    whole: bool = False
    maximum: float | None = None
    optional: bool = True
    advanced: bool = False


@dataclass(frozen=True)
class Choice:
    name: str
    label: str
    options: Mapping[str, str]  # labels by value; the first is the default
    advanced: bool = False


@dataclass(frozen=True)
class Switch:
    name: str
    label: str
    advanced: bool = False


@dataclass(frozen=True)
class Output:
    name: str
    label: str  # QGIS before 3.32 stacks new layers by name, with the last on top
    shape: Shape
    optional: bool = False


@dataclass(frozen=True)
class Answers:
    tables: Mapping[str, Table]  # the layers that were given
    values: Mapping[str, object] = field(default_factory=dict)  # the other parameters that were
    outputs: Collection[str] = ()
    is_lon_lat: bool = False
    has_crs: bool = True
    step_schema: str = ""

    def step(self, name: str) -> str:
        """The relation that holds the rows of an earlier step."""
        return self.step_schema + name

    def arguments(self, *names: str) -> dict[str, object]:
        """The values of parameters that are named after staloc's arguments."""
        return {name: self.values.get(name.upper()) for name in names}

    def source(self, layer: str) -> sql.Expression | None:
        return sql.source(self.tables[layer].select()) if layer in self.tables else None

    def call(self, function: str, text_ids: bool = False, /, **arguments: object) -> str:
        """All rows of the function, or of its twin if an id is text."""
        if text_ids or any(table.has_text_ids for table in self.tables.values()):
            function += "_text"
        return f"SELECT * FROM {sql.call(function, **arguments)}"


@dataclass(frozen=True)
class Origin:
    """A result row takes the attributes of the feature whose id stands in `column`, after the prefix."""

    layer: str
    column: str
    prefix: str = ""


@dataclass(frozen=True)
class Result:
    step: str
    origins: Sequence[Origin] = ()
    geometry: str = "geom"


@dataclass(frozen=True)
class Summary:
    """A line of the log for each row of the query that has no NULL."""

    query: str
    template: str


@dataclass(frozen=True)
class Plan:
    steps: Mapping[str, str]  # queries by name, in order; the first one solves
    results: Mapping[str, Result]  # by output
    summaries: Sequence[Summary] = ()
    unit: str | None = None  # of distances


@dataclass(frozen=True)
class Question:
    name: str
    title: str
    group: str
    help: str
    tags: str
    parameters: Sequence[Layer | Field | Number | Choice | Switch]
    outputs: Sequence[Output]  # from the top of the map down
    plan: Callable[[Answers], Plan]
    has_objective: bool = True
