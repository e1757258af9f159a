"""Covering on a line or ring, on seeded rows, beside PostgreSQL's sort and the paper's recurrences."""

import math
import statistics
import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from database import connect
from datasets import Dataset
from measure import Measurement, measure
from peers import line_recurrences
from report import Report, format_number, format_ratio, format_seconds

GENERATED = Dataset("line")
MEAN_SPACING = 100
MAX_MEGABYTES = 400
SORT_RUNS = 3

FUNCTIONS = {"given": "max_cover_intervals", "points": "place_intervals", "stretches": "place_intervals",
             "mixed": "place_intervals", "centres": "line_centers"}
SPREAD = ("stretches", "mixed")


@dataclass(frozen=True)
class Case:
    kind: str
    count: int
    k: int
    is_ring: bool = False
    share: float | None = None  # of the weight that centres must serve
    max_sorts: float | None = None  # the target, as a multiple of the time to sort
    has_peer: bool = False
    fill: float = 0.5  # the share of the extent that k intervals cover

    @property
    def name(self) -> str:
        share = f"/share={self.share}" if self.share else ""
        fill = f"/fill={self.fill}" if self.fill != Case.fill else ""
        return f"{self.kind}/{'ring' if self.is_ring else 'line'}/n={self.count}/k={self.k}{share}{fill}"

    @property
    def extent(self) -> int:
        return self.count * MEAN_SPACING

    @property
    def length(self) -> int:
        return int(self.fill * self.extent) // self.k


CASES = [
    *(Case(kind, 1_000_000, 1000, is_ring, max_sorts=5)
      for kind in ("given", "points", "stretches", "mixed") for is_ring in (False, True)),
    *(Case("mixed", 1_000_000, 1000, is_ring=True, max_sorts=5, fill=fill) for fill in (0.99, 0.999, 0.9999)),
    Case("given", 20_000, 100, is_ring=True),
    *(Case("centres", 100_000, 100, is_ring, share) for is_ring in (False, True) for share in (None, 0.8)),
    Case("given", 200_000, 300, has_peer=True),
    Case("given", 2000, 30, is_ring=True, has_peer=True),
    Case("points", 200_000, 1000, has_peer=True),
    Case("stretches", 5000, 100, has_peer=True),
    Case("mixed", 5000, 100, has_peer=True),
]

COLUMNS = ["case", "objective", "checks", "time", "memory", "sort", "against sort", "paper", "speed-up"]


@dataclass(frozen=True)
class Rows:
    """Whole numbers, so that the checks are exact. A point is at `lo`; on a ring `hi` may be below `lo`."""

    lo: np.ndarray
    hi: np.ndarray
    weights: np.ndarray


def generate(case: Case) -> Rows:
    random = np.random.default_rng(case.count)
    lo = random.integers(0, case.extent, case.count)
    if case.kind == "given":
        # Similar lengths, or most intervals would lie within others and be dropped at once.
        hi = lo + case.length + random.integers(0, 10 * MEAN_SPACING, case.count)
    elif case.kind in SPREAD:
        is_stretch = np.arange(case.count) % 2 if case.kind == "mixed" else 1
        hi = lo + is_stretch * random.integers(1, 10 * MEAN_SPACING, case.count)
    else:
        hi = lo
    return Rows(lo, hi % case.extent if case.is_ring else hi, random.integers(1, 100, case.count))


def store(case: Case, rows: Rows) -> str:
    columns = {"given": {"lo": rows.lo, "hi": rows.hi},
               **dict.fromkeys(SPREAD, {"lo": rows.lo, "hi": rows.hi, "weight": rows.weights}),
               }.get(case.kind, {"pos": rows.lo, "weight": rows.weights})
    return GENERATED.store(case.name, ", ".join(["id integer", *(f"{name} float8" for name in columns)]),
                           zip(range(case.count), *(values.tolist() for values in columns.values())))


def arguments(case: Case, rows: Rows, table: str) -> dict[str, Any]:
    named: dict[str, Any] = {"intervals" if case.kind == "given" else "demand": table, "k": case.k,
                             "circumference": case.extent if case.is_ring else None}
    if case.kind in ("points", *SPREAD):
        named["length"] = case.length
    if case.share:
        named["min_weight"] = case.share * int(rows.weights.sum())
    return named


def sort_seconds(table: str, count: int) -> float:
    """By position, in memory and on one core, without sending any rows."""
    times = []
    with connect() as session:
        session.execute("SET work_mem = '1GB'; SET max_parallel_workers_per_gather = 0")
        for _ in range(SORT_RUNS):
            start = time.perf_counter()
            session.execute(f"SELECT * FROM {table} ORDER BY 2 OFFSET {count}")
            times.append(time.perf_counter() - start)
    return statistics.median(times)


def unwrapped(case: Case, lo: np.ndarray, hi: np.ndarray) -> np.ndarray:
    return np.where(hi < lo, hi + case.extent, hi)


def covered_by(case: Case, rows: Rows, lo: np.ndarray, hi: np.ndarray) -> float:
    """The length or weight in the union of these intervals."""
    laps = (-case.extent, 0, case.extent) if case.is_ring else (0,)
    lo, hi = line_recurrences.undominated(*(np.concatenate([ends + lap for lap in laps])
                                            for ends in (lo, unwrapped(case, lo, hi))))
    latest = np.searchsorted(lo, rows.lo, side="right") - 1
    at_points = rows.weights[(rows.lo == rows.hi) & (latest >= 0) & (rows.lo <= hi[latest])].sum()
    lo[1:] = np.maximum(lo[1:], hi[:-1])
    if case.kind == "given":
        return float((hi.clip(0, case.extent) - lo.clip(0, case.extent) if case.is_ring else hi - lo).sum())
    ends = np.column_stack((lo, hi)).ravel()
    covered_before = np.cumsum(np.column_stack((np.zeros(len(lo)), hi - lo)))
    row_ends = unwrapped(case, rows.lo, rows.hi)
    covered = np.interp(row_ends, ends, covered_before) - np.interp(rows.lo, ends, covered_before)
    return float(at_points + (rows.weights * covered / np.maximum(row_ends - rows.lo, 1)).sum())


def result_faults(case: Case, rows: Rows, measured: Measurement) -> list[str]:
    is_centres = case.kind == "centres"
    ends = "pos - objective AS lo, pos + objective AS hi" if is_centres else "lo, hi"
    lo, hi = np.array(measured.session.rows(f"SELECT {ends} FROM result")).T
    covered = covered_by(case, rows, lo, hi)
    checks = {
        "not proven optimal": measured.run.status == "optimal",
        "more than k rows": len(lo) <= case.k,
        f"the rows cover {covered}": (covered >= (case.share or 1) * rows.weights.sum() if is_centres
                                      else math.isclose(covered, measured.run.objective)),
        f"more than {MAX_MEGABYTES} MB": measured.megabytes <= MAX_MEGABYTES,
    }
    return [fault for fault, holds in checks.items() if not holds]


def paper_optimum(case: Case, rows: Rows) -> float:
    if case.kind == "given":
        lo, hi = rows.lo.astype(float), rows.hi.astype(float)
        return (line_recurrences.given_arcs(lo, hi, case.k, case.extent) if case.is_ring
                else line_recurrences.given_intervals(lo, hi, case.k))
    if case.kind == "points":
        return line_recurrences.placed_intervals(rows.lo, rows.weights, case.length, case.k)
    # Ends and length are whole, so some optimum is too, and each unit cell can stand as one point.
    densities, cells = rows.weights / np.maximum(rows.hi - rows.lo, 1), rows.hi.max() + 1
    in_cell = np.cumsum(np.bincount(rows.lo, densities, cells) - np.bincount(rows.hi, densities, cells))
    if case.kind == "stretches":
        return line_recurrences.placed_intervals(np.arange(cells), in_cell, case.length - 1, case.k)
    at_point = np.bincount(rows.lo, rows.weights * (rows.lo == rows.hi), cells)
    return line_recurrences.placed_over_cells(at_point, in_cell, case.length, case.k)


def run(case: Case, report: Report, with_peers: bool) -> None:
    rows = generate(case)
    table = store(case, rows)
    sorting = sort_seconds(table, case.count)
    with measure(FUNCTIONS[case.kind], **arguments(case, rows, table)) as measured:
        faults = result_faults(case, rows, measured)
    peer_cells = []
    if with_peers and case.has_peer:
        start = time.perf_counter()
        optimum = paper_optimum(case, rows)
        seconds = time.perf_counter() - start
        peer_cells = [format_seconds(seconds), format_ratio(seconds / measured.seconds)]
        if not math.isclose(optimum, measured.run.objective):
            faults.append(f"the paper's recurrence gives {optimum}")
    passed = report.check(not faults, f"{case.name}: {'; '.join(faults)}")
    report.row(case.name, format_number(measured.run.objective), "pass" if passed else "FAIL",
               format_seconds(measured.seconds), f"{measured.megabytes:.0f} MB", format_seconds(sorting),
               format_ratio(measured.seconds / sorting, at_most=case.max_sorts), *peer_cells)
