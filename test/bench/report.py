"""A Markdown table, printed and saved as it grows, and the checks that failed."""

import math
from collections.abc import Sequence
from pathlib import Path


class Report:
    def __init__(self, title: str, columns: Sequence[str], path: Path) -> None:
        self.columns = columns
        self.path = path
        self.failures: list[str] = []
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("")
        print()
        self._write(f"## {title}\n")
        self.row(*columns)
        self._write("|---" * len(columns) + "|")

    def row(self, *cells: str) -> None:
        """Add a row. Missing cells at its end stay empty."""
        padding = [""] * (len(self.columns) - len(cells))
        self._write(f"| {' | '.join([*cells, *padding])} |")

    def note(self, text: str) -> None:
        self._write(f"\n{text}")

    def check(self, holds: bool, failure: str) -> bool:
        """Fail the run unless the check holds. It goes on, and says so at once in case it is stopped."""
        if not holds:
            print(f"FAILED {failure}", flush=True)
            self.failures.append(failure)
        return holds

    def _write(self, line: str) -> None:
        print(line, flush=True)
        with self.path.open("a", encoding="utf-8") as file:
            file.write(line + "\n")


def geometric_mean(values: Sequence[float]) -> float:
    return math.exp(sum(map(math.log, values)) / len(values))


def format_number(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def format_seconds(seconds: float) -> str:
    return f"{seconds * 1000:.{int(seconds < 0.01)}f} ms" if seconds < 1 else f"{seconds:.1f} s"


def format_ratio(ratio: float, at_least: float | None = None, at_most: float | None = None) -> str:
    """A ratio of times with its target. A miss is shown but fails nothing: it depends on the machine."""
    text = f"{ratio:.1f}×"
    if at_least is not None:
        return f"{text} ({'meets' if ratio >= at_least else 'MISSES'} ≥ {at_least:g}×)"
    if at_most is not None:
        return f"{text} ({'meets' if ratio <= at_most else 'MISSES'} ≤ {at_most:g}×)"
    return text
