"""The textbook covering models, over sets that each have a cost and cover some elements."""

import math
from dataclasses import dataclass
from random import Random

from case import Reference, require
from draws import draw_size
from highs import Model

ALL_METHODS = ("greedy", "local_search", "mip", "consecutive", "blocks", "band")
QUOTA_METHODS = ("greedy", "local_search", "mip")
# The share by which a budget or a needed weight may be missed: by the peer, and by staloc.
PEER_SLACK, SLACK = 1e-14, 2e-12
# A limit tightened by this share is beyond HiGHS's feasibility tolerance.
SAFE_SHARE = 1e-5
# HiGHS proves nothing about a limit whose coefficients spread further than this, or differ less than that.
WIDEST_ROW, NARROWEST_ROW = 1e5, 1.001


def draw_covers(random: Random, most: int = 400) -> list[list[int]]:
    """Sets of elements that lie close together, or anywhere."""
    elements, count = draw_size(random, most=most), draw_size(random, most=most)
    width = min(random.choice((4, 10, elements)), elements)
    covers = []
    for _ in range(count):
        first = random.randrange(elements - width + 1)
        covers.append(random.sample(range(first, first + width), random.randint(1, min(width, 8))))
    return covers


def draw_budget(random: Random, costs: list[float]) -> float:
    """Often exactly what these cost, in decimals."""
    return float(f"{math.fsum(costs) * random.choice((1, 1, 1, 0.999, 1.1)):.15g}")


def lacks_structure(code: str, options: dict[str, object]) -> bool:
    return (options.get("method"), code) in (("consecutive", "0A000"), ("band", "54000"))


def suits_highs(values: list[float]) -> bool:
    positive = [value for value in values if value > 0]
    spread = max(positive) / min(positive) if positive else 1
    return spread == 1 or NARROWEST_ROW <= spread <= WIDEST_ROW


@dataclass
class Sets:
    covers: list[set[int]]
    costs: list[float]
    required: frozenset[int] = frozenset()

    def covered(self, chosen: list[int]) -> set[int]:
        require(len(set(chosen)) == len(chosen), "no set is chosen twice")
        require(self.required <= set(chosen), "required sets are chosen")
        return set().union(*(self.covers[i] for i in chosen))

    def cost_of(self, chosen: list[int]) -> float:
        return math.fsum(self.costs[i] for i in chosen)

    def model(self, is_priced: bool) -> Model:
        """Its first columns are the sets."""
        model = Model()
        for i, cost in enumerate(self.costs):
            model.column(cost if is_priced and i not in self.required else 0, low=i in self.required)
        return model

    def terms(self, element: int) -> list[tuple[int, float]]:
        return [(i, 1) for i, elements in enumerate(self.covers) if element in elements]


class CoverAll:
    maximises = False

    def __init__(self, elements: set[int]) -> None:
        self.elements = elements

    def objective(self, covered: set[int], count: int, cost: float) -> float:
        require(self.elements <= covered, "every element is covered")
        return cost

    def reference(self, sets: Sets) -> Reference:
        model = sets.model(is_priced=True)
        for element in self.elements:
            model.row(sets.terms(element), low=1)
        solution = model.solve()
        if solution.values is None:
            return Reference(None, False)
        chosen = solution.chosen(range(len(sets.costs)))
        cost = self.objective(sets.covered(chosen), len(chosen), sets.cost_of(chosen))
        return Reference(cost, solution.is_proven)


@dataclass
class Quota:
    """The most weight within the limits or, given a share of the weight, the least cost."""

    weights: dict[int, float]
    most: int | None = None
    budget: float | None = None
    share: float | None = None

    @property
    def maximises(self) -> bool:
        return self.share is None

    def weight_of(self, covered: set[int]) -> float:
        return math.fsum(self.weights.get(element, 0) for element in covered)

    def allows(self, covered: set[int], count: int, cost: float, slack: float) -> bool:
        if self.share is not None:
            return self.weight_of(covered) >= self.share * math.fsum(self.weights.values()) * (1 - slack)
        return ((self.most is None or count <= self.most)
                and (self.budget is None or cost <= self.budget * (1 + slack)))

    def objective(self, covered: set[int], count: int, cost: float) -> float:
        require(self.allows(covered, count, cost, SLACK), "the limits are kept")
        return self.weight_of(covered) if self.maximises else cost

    def model(self, sets: Sets, tightening: float) -> Model:
        model = sets.model(is_priced=not self.maximises)
        gains = []
        for element, weight in self.weights.items():
            column = model.column(-weight if self.maximises else 0, is_integer=False)
            model.row([*sets.terms(element), (column, -1)], low=0)
            gains.append((column, weight))
        if self.share is not None:
            model.row(gains, low=self.share * math.fsum(self.weights.values()) * (1 + tightening))
        if self.most is not None:
            model.row([(i, 1) for i in range(len(sets.costs))], high=self.most)
        if self.budget is not None:
            left = self.budget * (1 + PEER_SLACK) - sets.cost_of(list(sets.required))
            free = [(i, cost) for i, cost in enumerate(sets.costs) if i not in sets.required]
            model.row([(i, 1) for i, cost in free if cost > left], high=0)
            model.row([(i, cost) for i, cost in free if cost <= left], high=left * (1 - tightening))
        return model

    def reference(self, sets: Sets) -> Reference:
        """HiGHS may pass a limit by its tolerance. A tighter one then gives a solution, but no proof."""
        for tightening in (0, SAFE_SHARE):
            solution = self.model(sets, tightening).solve()
            if solution.values is None:
                continue
            chosen = solution.chosen(range(len(sets.costs)))
            choice = sets.covered(chosen), len(chosen), sets.cost_of(chosen)
            if self.allows(*choice, PEER_SLACK):
                is_tame = suits_highs(list(self.weights.values())) and suits_highs(sets.costs)
                return Reference(self.objective(*choice), solution.is_proven and is_tame and not tightening)
        return Reference(None, False)
