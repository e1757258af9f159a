"""Roads with so many junctions that staloc searches them in a contraction hierarchy."""

from random import Random
from typing import Any

import numpy
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from case import require
from draws import draw_numbers
from geography import HEADINGS, Arc, Geography, Places, draw_directions, open_arcs, timed_roads
from given_sites import SitesCase

LEAST_SIDE, MOST_SIDE = 46, 52


def distances_from(starts: list[int], node_count: int, arcs: list[Arc]) -> numpy.ndarray:
    shortest: dict[tuple[int, int], float] = {}
    for tail, head, length in arcs:
        shortest[tail, head] = min(length, shortest.get((tail, head), length))
    graph = csr_matrix((list(shortest.values()), tuple(zip(*shortest))), shape=(node_count, node_count))
    return dijkstra(graph, indices=starts)


def draw_town(random: Random, site_count: int, demand_count: int) -> Geography:
    """A grid with gaps, one-way streets and a few fast roads across it."""
    side = random.randint(LEAST_SIDE, MOST_SIDE)
    nodes = range(side * side)
    ends = [(node, node + 1) for node in nodes if node % side < side - 1]
    ends += [(node, node + side) for node in nodes[:-side] if node % side == 0 or random.random() < 0.6]
    ends += [(random.choice(nodes), random.choice(nodes)) for _ in range(random.choice((0, 5, 40)))]
    costs = draw_numbers(random, len(ends), ("unit", "whole", "cents", "real", "zeros"))
    share, travel = random.choice((0, 0.02, 0.1)), random.choice(HEADINGS)
    roads = [(*pair, *draw_directions(random, cost, random.choice(costs), share))
             for pair, cost in zip(ends, costs)]
    sites, demand = random.choices(nodes, k=site_count), random.choices(nodes, k=demand_count)
    table = timed_roads(roads, travel=travel)
    distances = distances_from(sites, len(nodes), open_arcs(roads, travel))[:, demand].T
    return Geography("network", Places(site_count, nodes=sites), Places(demand_count, nodes=demand),
                     distances, {"edges": table})


class InTown(SitesCase):
    """Comes before a solver's own case among the bases."""

    effort = 15
    place_counts = (42, 50)  # enough for sweeps and lists of near sites

    def draw_counts(self, random: Random) -> tuple[int, int]:
        return random.randint(*self.place_counts), random.randint(*self.place_counts)

    def draw_geography(self, random: Random, site_count: int, demand_count: int) -> Geography:
        return draw_town(random, site_count, demand_count)

    def replay(self, rows: list[Any], cursor: Any) -> float:
        cursor.execute("SELECT details FROM staloc.last_run()")
        require(cursor.fetchone().details.get("contracted_nodes", 0) > 0, "the roads were contracted")
        return super().replay(rows, cursor)


class CoveringTown(InTown):
    place_counts = (300, 340)  # with a wide radius, enough for the pairs within it

    def draw_radius(self, random: Random) -> float:
        distances = self.distances[numpy.isfinite(self.distances)]
        while True:
            radius = super().draw_radius(random)
            if (distances <= radius).mean() > 0.3:
                return radius
