"""The arc-cover model of flow refuelling, with a variable for each tied path, in HiGHS as SciPy ships it."""

import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import shortest_path

TIME_LIMIT_SECONDS = 30
# Lengths are decimals, whose sums differ by rounding.
ROUNDING = 1e-9


@dataclass(frozen=True)
class Answer:
    stations: set[int]
    is_proven: bool
    seconds: float


class Highways:
    """Undirected roads with a site at each node. The two directions of a flow are one."""

    def __init__(self, edges: Iterable[tuple[int, int, float]],
                 flows: Iterable[tuple[int, int, float]]) -> None:
        self.arcs: dict[int, dict[int, float]] = defaultdict(dict)
        for source, target, length in edges:
            self.arcs[source][target] = self.arcs[target][source] = length
        self.node_count = max(self.arcs) + 1
        direct = numpy.zeros((self.node_count, self.node_count))
        for node, lengths in self.arcs.items():
            direct[node, list(lengths)] = list(lengths.values())
        self.between: Any = shortest_path(direct)
        self.weights: dict[tuple[int, int], float] = defaultdict(float)
        for origin, destination, weight in flows:
            self.weights[min(origin, destination), max(origin, destination)] += weight

    def paths(self, start: int, end: int) -> Iterator[list[int]]:
        if start == end:
            yield [end]
        for node, length in self.arcs[start].items():
            if length + self.between[node, end] <= self.between[start, end] + ROUNDING:
                yield from ([start, *rest] for rest in self.paths(node, end))

    def covers(self, path: list[int], reach: float) -> list[frozenset[int]]:
        """For each arc of the round trip, the nodes at which a full tank gets the vehicle over it."""
        tour = path + path[-2:0:-1]
        found = set()
        for arc in range(len(tour)):
            nodes, used = set(), 0.0
            for back in range(len(tour)):
                used += self.arcs[tour[arc - back - 1]][tour[arc - back]]
                if used > reach + ROUNDING:
                    break
                nodes.add(tour[arc - back - 1])
            found.add(frozenset(nodes))
        return [nodes for nodes in found if not any(other < nodes for other in found)]

    def served_weight(self, stations: set[int], reach: float) -> float:
        return sum(weight for pair, weight in self.weights.items()
                   if any(all(nodes & stations for nodes in self.covers(path, reach))
                          for path in self.paths(*pair)))

    def solve(self, reach: float, count: int) -> Answer:
        """Only HiGHS's own time counts."""
        gains = [0.0] * self.node_count
        rows = [(dict.fromkeys(range(self.node_count), 1), count)]
        for pair, weight in self.weights.items():
            first = len(gains)
            for covers in (self.covers(path, reach) for path in self.paths(*pair)):
                if all(covers):
                    rows += [({len(gains): 1, **dict.fromkeys(nodes, -1)}, 0) for nodes in covers]
                    gains.append(weight)
            if len(gains) > first + 1:
                rows.append((dict.fromkeys(range(first, len(gains)), 1), 1))
        matrix = sparse.lil_matrix((len(rows), len(gains)))
        for row, (terms, _) in enumerate(rows):
            matrix[row, list(terms)] = list(terms.values())
        constraints = LinearConstraint(matrix.tocsc(), -numpy.inf, [high for _, high in rows])
        start = time.perf_counter()
        result = milp(-numpy.array(gains), integrality=numpy.ones(len(gains)), bounds=Bounds(0, 1),
                      constraints=constraints,
                      options={"time_limit": TIME_LIMIT_SECONDS, "mip_rel_gap": 1e-9})
        seconds = time.perf_counter() - start
        values = [] if result.x is None else result.x[:self.node_count]
        stations = {node for node, value in enumerate(values) if value > 0.5}
        return Answer(stations, result.status == 0, seconds)
