"""Mixed-integer models for HiGHS. It too goes wrong on wide costs, so only its solutions are believed."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

SECONDS = 3
# The largest cost that HiGHS sees, so that its absolute tolerances are small beside the objective.
LARGEST_COST = 1e6


@dataclass
class Solution:
    values: list[float] | None
    is_proven: bool  # to be optimal, or without values that there is none

    def chosen(self, columns: Iterable[int]) -> list[int]:
        """The positions among `columns` of those at 1."""
        return [i for i, column in enumerate(columns) if self.values[column] > 0.5]


class Model:
    """Minimises. To maximise, negate the costs."""

    may_presolve = True

    def __init__(self) -> None:
        self.costs: list[float] = []
        self.lows: list[float] = []
        self.highs: list[float] = []
        self.is_integer: list[bool] = []
        self.rows: list[tuple[list[tuple[int, float]], float, float]] = []

    def column(self, cost: float = 0, low: float = 0, high: float = 1, is_integer: bool = True) -> int:
        self.costs.append(cost)
        self.lows.append(low)
        self.highs.append(high)
        self.is_integer.append(is_integer)
        return len(self.costs) - 1

    def row(self, terms: Iterable[tuple[int, float]], low: float = -math.inf, high: float = math.inf) -> None:
        self.rows.append((list(terms), low, high))

    def solve(self) -> Solution:
        """Solves again while the solution shows that integer columns are too dear to matter."""
        costs, highs = numpy.array(self.costs, float), numpy.array(self.highs, float)
        while True:
            solution = self.solve_with(costs, highs)
            if solution.values is None or (costs < 0).any() or min(self.lows, default=0) < 0:
                return solution
            too_dear = (costs > 2 * (costs @ solution.values)) & (costs > 0)
            too_dear &= numpy.array(self.is_integer, bool)
            if not too_dear.any():
                return solution
            costs[too_dear] = highs[too_dear] = 0

    def solve_with(self, costs: numpy.ndarray, highs: numpy.ndarray) -> Solution:
        if not self.costs:
            return Solution([] if all(low <= 0 <= high for _, low, high in self.rows) else None, True)
        scale = LARGEST_COST / (numpy.abs(costs).max() or 1)
        # Its presolve has called feasible models infeasible.
        for presolve in (True, False) if self.may_presolve else (False,):
            result = milp(costs * scale, integrality=self.is_integer, bounds=Bounds(self.lows, highs),
                          constraints=self.constraints(),
                          options={"time_limit": SECONDS, "mip_rel_gap": 1e-10, "presolve": presolve})
            if result.status != 2:
                break
        is_proven = result.status in (0, 2)
        if result.x is None:
            return Solution(None, is_proven)
        return Solution(numpy.where(self.is_integer, numpy.round(result.x), result.x).tolist(), is_proven)

    def constraints(self) -> LinearConstraint | None:
        """Each row is scaled to a largest coefficient of 1."""
        if not self.rows:
            return None
        values, columns, starts, lows, highs = [], [], [0], [], []
        for terms, low, high in self.rows:
            largest = max((abs(value) for _, value in terms), default=0) or 1
            values += [value / largest for _, value in terms]
            columns += [column for column, _ in terms]
            starts.append(len(values))
            lows.append(low / largest)
            highs.append(high / largest)
        matrix = csr_array((values, numpy.array(columns, "int32"), numpy.array(starts, "int32")),
                           shape=(len(self.rows), len(self.costs)), dtype=float)
        matrix.sum_duplicates()
        return LinearConstraint(matrix, lows, highs)
