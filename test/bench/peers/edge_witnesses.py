"""An independent proof that a network needs more than a given number of facilities.

Every cover reaches any finite set of points, the witnesses. Along an edge, a witness is in reach on closed
intervals, so a facility can move on to the next end of one without losing any. Those ends therefore stand for
all positions, and covering the witnesses is a set cover, which HiGHS solves. While few enough facilities
suffice, the points furthest from them become witnesses too.
"""

from typing import Any

import numpy
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

# The proof is for a radius that is longer by this share, so that it does not rest on rounding.
MARGIN = 1e-6
MOST_ROUNDS = 300

Position = tuple[int, float]  # an edge's index, and the offset from its source


class Network:
    def __init__(self, edges: list[Any]) -> None:
        ends = numpy.unique([(edge.source, edge.target) for edge in edges], return_inverse=True)[1]
        self.sources, self.targets = ends.reshape(-1, 2).T
        self.lengths = numpy.array([edge.length for edge in edges])
        direct = numpy.full((ends.max() + 1,) * 2, numpy.inf)
        numpy.minimum.at(direct, (self.sources, self.targets), self.lengths)
        self.between = shortest_path(csgraph_from_dense(direct, null_value=numpy.inf), directed=False)

    def from_nodes(self, points: list[Position]) -> Any:
        """The distances, with a row per node and a column per point."""
        edges, offsets = map(numpy.array, zip(*points))
        return numpy.minimum(self.between[:, self.sources[edges]] + offsets,
                             self.between[:, self.targets[edges]] + self.lengths[edges] - offsets)

    def distances(self, first: list[Position], second: list[Position]) -> Any:
        edges, offsets = map(numpy.array, zip(*first))
        other_edges, other_offsets = map(numpy.array, zip(*second))
        from_nodes = self.from_nodes(second)
        around = numpy.minimum(from_nodes[self.sources[edges]] + offsets[:, None],
                               from_nodes[self.targets[edges]] + (self.lengths[edges] - offsets)[:, None])
        along = numpy.where(edges[:, None] == other_edges, abs(offsets[:, None] - other_offsets), numpy.inf)
        return numpy.minimum(around, along)

    def interval_ends(self, witnesses: list[Position], radius: float) -> list[Position]:
        """Where a facility that moves towards an edge's target is about to lose a witness, or must stop."""
        rests = radius - self.from_nodes(witnesses)[self.sources]
        ends = [(edge, rests[edge, witness]) for edge, witness in numpy.argwhere(rests >= 0)]
        ends += [(edge, offset + radius) for edge, offset in witnesses]
        return [end for end in ends if end[1] < self.lengths[end[0]]] + list(enumerate(self.lengths))

    def far_points(self, facilities: list[Position], radius: float) -> list[Position]:
        """The peaks of the distance to the nearest facility that pass the radius, highest first."""
        nearest = self.from_nodes(facilities).min(axis=1)
        peaks = []
        for edge, length in enumerate(self.lengths):
            stops = [-nearest[self.sources[edge]], *sorted(at for host, at in facilities if host == edge),
                     length + nearest[self.targets[edge]]]
            peaks += [(after - before, (edge, min(max((before + after) / 2, 0), length)))
                      for before, after in zip(stops, stops[1:]) if after - before > 2 * radius]
        return [point for _, point in sorted(peaks, reverse=True)]


def undominated(reaches: Any) -> list[int]:
    """The rows that no other contains, and one of each that are equal."""
    masks = {int.from_bytes(bits.tobytes(), "big"): row
             for row, bits in enumerate(numpy.packbits(reaches, axis=1))}
    kept: list[int] = []
    for mask in sorted(masks, key=int.bit_count, reverse=True):
        if all(mask & other != mask for other in kept):
            kept.append(mask)
    return [masks[mask] for mask in kept]


def fewest_for(network: Network, witnesses: list[Position], radius: float) -> list[Position]:
    positions = network.interval_ends(witnesses, radius)
    reaches = network.distances(positions, witnesses) <= radius * (1 + MARGIN)
    kept = undominated(reaches)
    result = milp(numpy.ones(len(kept)), integrality=1, bounds=Bounds(0, 1), options={"mip_rel_gap": 0},
                  constraints=LinearConstraint(csr_array(reaches[kept].T, dtype=float), lb=1))
    if result.status != 0:
        raise RuntimeError(f"HiGHS did not cover the witnesses: {result.message}")
    return [positions[row] for row, value in zip(kept, result.x) if value > 0.5]


def witnesses_against(edges: list[Any], radius: float, count: int) -> list[Position] | None:
    """Points of a connected network that `count` facilities cannot cover, or None if it finds none."""
    network = Network(edges)
    witnesses = [(0, 0.0)]
    for _ in range(MOST_ROUNDS):
        facilities = fewest_for(network, witnesses, radius * (1 + MARGIN))
        if len(facilities) > count:
            return witnesses
        added: list[Position] = []
        for point in network.far_points(facilities, radius * (1 + 3 * MARGIN)):
            if not added or network.distances([point], added).min() > radius:
                added.append(point)
        if not added:
            break
        witnesses += added
    return None
