"""p-dispersion by bisection over the distances, with HiGHS on a model of the pairs that are too near."""

import time
from typing import Any

import numpy
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_matrix

TIME_LIMIT_SECONDS = 30
INFEASIBLE = 2


def choose_apart(distances: Any, p: int, least: float, seconds: float) -> Any:
    count = len(distances)
    pairs = numpy.argwhere(numpy.triu(distances < least, 1))
    rows = csr_matrix((numpy.ones(pairs.size), pairs.ravel(), range(0, pairs.size + 1, 2)),
                      (len(pairs), count))
    return milp(numpy.zeros(count), integrality=numpy.ones(count), bounds=Bounds(0, 1),
                constraints=[LinearConstraint(rows, 0, 1), LinearConstraint(numpy.ones((1, count)), p, p)],
                options={"time_limit": seconds})


def farthest_first(distances: Any, p: int) -> float:
    nearest = distances[distances[0].argmax()]
    for _ in range(p - 2):
        nearest = numpy.minimum(nearest, distances[nearest.argmax()])
    return float(nearest.max())


def solve(distances: Any, p: int) -> tuple[float | None, float]:
    """The optimum, or None if time ran out, and the seconds. It needs the triangle inequality."""
    start = time.perf_counter()
    best = farthest_first(distances, p)
    values = numpy.unique(distances[(distances > best) & (distances <= 2 * best)])
    while len(values):
        least = values[len(values) // 2]
        left = start + TIME_LIMIT_SECONDS - time.perf_counter()
        result = choose_apart(distances, p, least, max(left, 0.01))
        if result.x is not None:
            chosen = numpy.flatnonzero(result.x > 0.5)
            best = float(distances[numpy.ix_(chosen, chosen)][numpy.triu_indices(p, 1)].min())
            values = values[values > best]
        elif result.status == INFEASIBLE:
            values = values[values < least]
        else:
            return None, time.perf_counter() - start
    return best, time.perf_counter() - start
