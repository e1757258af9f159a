"""Random sizes, numbers and points of the kinds that have exposed false proofs, and tables of them as SQL."""

import math
from random import Random
from typing import Any

from psycopg2.extensions import AsIs

Point = tuple[float, float]

NUMBER_STYLES = ("unit", "whole", "cents", "real", "near_ties", "zeros", "population", "forbidden", "span")
POINT_STYLES = ("uniform", "clusters", "grid")
OFFSETS = ((0, 0), (0, 0), (500000, 5800000))


def draw_size(random: Random, least: int = 10, most: int = 400) -> int:
    """Mostly small, as those are quick to prove, but reaching `most`."""
    return round(least * (most / least) ** (random.random() ** 2.5))


def draw_number(random: Random, style: str) -> float:
    if style == "unit":
        return 1
    if style == "whole":
        return random.randint(1, 20)
    if style == "real":
        return random.uniform(1, 100)
    if style == "near_ties":
        return 1e6 + random.randint(0, 99) / 100
    if style == "zeros":
        return random.choice((0, 0, 1, 2, 3.5))
    if style == "population":
        return round(10 ** random.uniform(2, 6.5))
    if style == "span":
        return 10 ** random.uniform(-6, 15)
    if style == "forbidden" and random.random() < 0.15:
        return random.choice((1e9, 1e12, 1e15))
    return round(10 ** random.uniform(0, 3), 2)


def draw_numbers(random: Random, count: int, styles: tuple[str, ...] = NUMBER_STYLES) -> list[float]:
    """Costs or weights in one style, a quarter of the time in another unit."""
    style = random.choice(styles)
    scale = random.choice((1e-6, 0.01, 1e3, 1e6)) if random.random() < 0.25 else 1
    return [draw_number(random, style) * scale for _ in range(count)]


def draw_points(random: Random, count: int) -> list[Point]:
    """Points in a square of side 1,000, at the origin or at UTM coordinates. They may coincide."""
    style = random.choice(POINT_STYLES)
    left, bottom = random.choice(OFFSETS)
    if style == "grid":
        side = math.ceil(math.sqrt(count))
        spacing = 1000 // side
        points = [(spacing * (i % side), spacing * (i // side)) for i in range(count)]
        random.shuffle(points)
    elif style == "clusters":
        centres = [(random.uniform(100, 900), random.uniform(100, 900)) for _ in range(random.randint(2, 6))]
        points = [(random.gauss(x, 25), random.gauss(y, 25)) for x, y in random.choices(centres, k=count)]
    else:
        points = [(random.uniform(0, 1000), random.uniform(0, 1000)) for _ in range(count)]
    return [(round(left + x, 1), round(bottom + y, 1)) for x, y in points]


def point_text(point: Point) -> str:
    return f"POINT({point[0]!r} {point[1]!r})"


def line_text(points: list[Point]) -> str:
    return "LINESTRING(" + ", ".join(f"{x!r} {y!r}" for x, y in points) + ")"


def value_text(value: Any) -> str:
    if value is None:
        return "NULL"
    if isinstance(value, (list, tuple)):
        return "'{" + ",".join(map(str, value)) + "}'"
    return f"'{value}'"


class Table:
    """Rows under columns such as "id bigint, geom geometry". Floats keep all their digits."""

    def __init__(self, columns: str, rows: Any) -> None:
        self.columns = [column.split() for column in columns.split(",")]
        self.rows = list(rows)

    def source(self, random: Random) -> str:
        """The query, with its rows in a new order."""
        selected = ", ".join(f"{name}::{kind} AS {name}" for name, kind in self.columns)
        names = ", ".join(name for name, _ in self.columns)
        rows = random.sample(self.rows, len(self.rows)) or [[None] * len(self.columns)]
        values = ", ".join("(" + ", ".join(map(value_text, row)) + ")" for row in rows)
        return f"SELECT {selected} FROM (VALUES {values}) AS t({names}) WHERE {bool(self.rows)}"


class Described(Table):
    """Edges within a call of staloc.network, whose further arguments are given as SQL."""

    def __init__(self, edges: Table, arguments: str) -> None:
        super().__init__(", ".join(map(" ".join, edges.columns)), edges.rows)
        self.arguments = arguments

    def source(self, random: Random) -> Any:
        return AsIs(f"staloc.network($edges${super().source(random)}$edges$, {self.arguments})")
