"""The only place where names and values become SQL."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field


class Expression(str):
    """SQL that `call` passes on as it is, where other text becomes a literal."""


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(value: object) -> str:
    if value is None:
        return "NULL"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int) or isinstance(value, float) and math.isfinite(value):
        return repr(value)
    quoted = "'" + str(value).replace("'", "''") + "'"
    # The E form means the same whatever standard_conforming_strings says.
    return "E" + quoted.replace("\\", "\\\\") if "\\" in quoted else quoted


def quoted_query(query: str, tag: str) -> Expression:
    """Dollar quotes keep a query readable, also inside another."""
    while f"${tag}$" in query + "$":
        tag += "_"
    return Expression(f"${tag}${query}${tag}$")


def source(query: str | None) -> Expression | None:
    return None if query is None else quoted_query(query, "q")


def call(function: str, **arguments: object) -> Expression:
    """A call of a staloc function. Arguments that are None keep their defaults."""
    listed = [f"{name} => {value if isinstance(value, Expression) else literal(value)}"
              for name, value in arguments.items() if value is not None]
    return Expression(f"staloc.{function}(\n    " + ",\n    ".join(listed) + ")")


def one_of(expression: str, values: Iterable[object]) -> str:
    listed = ", ".join(map(literal, values))
    return f"{expression} IN ({listed})" if listed else "false"


def as_flag(column: str, is_number: bool) -> str:
    """A boolean that is never NULL, from a number, a boolean or text such as 'yes'."""
    flag = f"{column} <> 0" if is_number else f"nullif({column}::text, '')::boolean"
    return f"coalesce({flag}, false)"


def publish(name: str, query: str) -> str:
    return f"SELECT staloc.publish({literal(name)}, {quoted_query(query, 'plan')});"


@dataclass(frozen=True)
class Table:
    """A layer as the server sees it. All text is SQL, except the field names."""

    relation: str
    id: str = "id"
    geom: str = "geom"
    has_text_ids: bool = False
    conditions: tuple[str, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)  # by the name that staloc knows
    field_names: Mapping[str, str] = field(default_factory=dict)  # by the same

    def select(self, columns: Mapping[str, str] | None = None, id_prefix: str | None = None) -> str:
        """Its id, its geometry and its columns, or those given. With a prefix, ids are text."""
        key = self.id
        if id_prefix is not None:
            key = f"{literal(id_prefix)} || {key}::text" if id_prefix else f"{key}::text"
        chosen = {"id": key, "geom": self.geom, **(self.columns if columns is None else columns)}
        listed = ", ".join(name if value in (name, identifier(name)) else f"{value} AS {name}"
                           for name, value in chosen.items())
        where = " AND ".join(f"({condition})" for condition in self.conditions)
        return f"SELECT {listed} FROM {self.relation}" + (f" WHERE {where}" if where else "")
