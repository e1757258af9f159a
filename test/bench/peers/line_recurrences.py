"""The recurrences of Cohen and Gonen, On Interval and Circular-Arc Covering Problems, for optimal values."""

import numpy as np


def undominated(lo: np.ndarray, hi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The intervals that lie within no other, in ascending order."""
    order = np.lexsort((-hi, lo))
    lo, hi = lo[order], hi[order]
    reaches_further = hi > np.concatenate(([-np.inf], np.maximum.accumulate(hi)[:-1]))
    return lo[reaches_further], hi[reaches_further]


def given_intervals(lo: np.ndarray, hi: np.ndarray, k: int) -> float:
    """Algorithms 1 and 2, in O(n k²): the longest union, as disjoint chains of overlapping intervals."""
    lo, hi = undominated(lo, hi)
    first_overlapping = np.searchsorted(hi, lo)
    chain_starts = [np.arange(len(lo))]
    for _ in range(k):
        chain_starts.append(first_overlapping[chain_starts[-1]])
    chain_lengths = [hi - lo[start] for start in chain_starts]
    best = np.zeros((k + 1, len(lo) + 1))
    for used in range(1, k + 1):
        ending_here = best[used, 1:]
        for links in range(1, used + 1):
            np.maximum(ending_here, chain_lengths[links - 1] + best[used - links][chain_starts[links]],
                       out=ending_here)
        np.maximum.accumulate(ending_here, out=ending_here)
    return float(best[k, -1])


def given_arcs(lo: np.ndarray, hi: np.ndarray, k: int, circumference: float) -> float:
    """Algorithm 3, in O(n² k²): take each arc in turn, and solve the line that it leaves."""
    hi = np.where(hi < lo, hi + circumference, hi)
    lo, hi = undominated(*(np.concatenate((ends - circumference, ends, ends + circumference))
                           for ends in (lo, hi)))
    best = 0.0
    for start, end in zip(lo, hi):
        if 0 <= start < circumference:
            rest = (end, start + circumference)
            best = max(best, end - start + given_intervals(lo.clip(*rest), hi.clip(*rest), k - 1))
    return best


def placed_intervals(positions: np.ndarray, weights: np.ndarray, length: float, k: int) -> float:
    """Algorithm 4, in O(m k): the most weight of points in k closed intervals."""
    order = np.argsort(positions)
    positions, weight_before = positions[order], np.concatenate(([0], np.cumsum(weights[order])))
    first_within = np.searchsorted(positions, positions - length)
    weight_within = weight_before[1:] - weight_before[first_within]
    best = np.zeros(len(positions) + 1)
    for _ in range(k):
        best[1:] = np.maximum.accumulate(weight_within + best[first_within])
    return float(best[-1])


def placed_over_cells(at_point: np.ndarray, in_cell: np.ndarray, length: int, k: int) -> float:
    """The same for intervals at whole positions, over the points there and the unit cells after them."""
    below = np.concatenate((np.zeros(length + 1), np.cumsum(at_point + in_cell)))
    up_to = below + np.concatenate((np.zeros(length), at_point, [0]))
    best = np.zeros(len(below))
    for _ in range(k):
        # The interval before may end at the point where this one starts.
        before = np.maximum(np.concatenate(([0], best[:-1])) - below, best - up_to)
        best[length:] = np.maximum.accumulate(before[:-length] + up_to[length:])
    return float(best[-1])
