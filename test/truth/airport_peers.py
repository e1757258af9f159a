"""Three ways to lay out airports and railways. Each gives a Layout or None, and whether that is proven."""

import math
from dataclasses import dataclass

from highs import Model

LOAD_TOLERANCE = 1e-11
# These keep HiGHS to a fraction of a second.
MOST_COMPONENTS = 600
MOST_CUT_ROUNDS = 8
GROWTH_BREADTHS = (4, 1, 1, 1)  # how many ways a component grows from each size


@dataclass
class Problem:
    is_forest: bool
    airports: list[float]
    rails: list[dict[int, float]]  # per city, the cost to each that it can be joined to
    loads: list[float]
    capacity: float
    components: int | None

    def fits(self, cities):
        return math.fsum(self.loads[city] for city in cities) <= self.capacity * (1 + LOAD_TOLERANCE)

    def cost_of(self, layout):
        return math.fsum([self.airports[city] for city in layout.airports]
                         + [self.rails[a][b] for a, b in layout.railways])


@dataclass
class Layout:
    airports: list[int]  # a path of one city has it twice
    railways: list[tuple[int, int]]


def connected_parts(count, railways):
    part_of = [{city} for city in range(count)]
    for a, b in railways:
        if part_of[a] is not part_of[b]:
            part_of[a] |= part_of[b]
            for city in part_of[b]:
                part_of[city] = part_of[a]
    return [part for city, part in enumerate(part_of) if city == min(part)]


def extensions(problem, members, last):
    """(cost, member, city) for each way to add a city: anywhere to a tree, or at the end of a path."""
    return [(cost, member, city) for member in (members if problem.is_forest else [last])
            for city, cost in problem.rails[member].items() if city not in members]


def list_components(problem, is_complete):
    """The cheapest layout of each set of cities as one component, or None if there are too many sets.

    Unless `is_complete`, only of the sets that grow greedily from an airport.
    """
    level = {(frozenset([city]), city): (cost, city, []) for city, cost in enumerate(problem.airports)
             if cost < math.inf and problem.fits([city])}
    cheapest = {}
    while level:
        grown = {}
        for (members, last), (cost, first, railways) in level.items():
            total = cost if problem.is_forest else cost + problem.airports[last]
            if total < cheapest.get(members, [math.inf])[0]:
                cheapest[members] = total, Layout([first] if problem.is_forest else [first, last], railways)
            ways = extensions(problem, members, last)
            if not is_complete:
                ways = sorted(ways)[:(*GROWTH_BREADTHS, 0)[len(members) - 1]]
            for length, member, city in ways:
                key = (members | {city}, None if problem.is_forest else city)
                if cost + length < grown.get(key, [math.inf])[0] and problem.fits(key[0]):
                    grown[key] = cost + length, first, [*railways, (member, city)]
            if is_complete and len(cheapest) + len(grown) / len(members) > MOST_COMPONENTS:
                return None
        level = grown
    return cheapest


def by_partition(problem, is_complete):
    """A column for each possible component. Loads stay out of the model, so they may be of any size."""
    components = list_components(problem, is_complete)
    if components is None:
        return None, False
    model = Model()
    columns = [model.column(cost) for cost, _ in components.values()]
    for city in range(len(problem.airports)):
        model.row([(column, 1) for column, members in zip(columns, components) if city in members], 1, 1)
    if problem.components:
        model.row([(column, 1) for column in columns], problem.components, problem.components)
    solution = model.solve()
    is_proven = solution.is_proven and is_complete
    if solution.values is None:
        return None, is_proven
    layouts = [layout for _, layout in components.values()]
    chosen = [layouts[i] for i in solution.chosen(columns)]
    return Layout([city for part in chosen for city in part.airports],
                  [railway for part in chosen for railway in part.railways]), is_proven


def by_arcs(problem):
    """Each city has a way on or an airport, and on a path a way in or another. Cuts follow as needed."""
    model = Model()
    cities = range(len(problem.airports))
    allowed = [city for city in cities if problem.airports[city] < math.inf]
    arcs = {(a, b): model.column(cost) for a in cities for b, cost in problem.rails[a].items()}
    ends = [{city: model.column(problem.airports[city]) for city in allowed}
            for _ in range(1 if problem.is_forest else 2)]
    for side, airports in enumerate(ends):
        for city in cities:
            own = [(airports[city], 1)] if city in airports else []
            model.row(own + [(column, 1) for arc, column in arcs.items() if arc[side] == city], 1, 1)
    for a, b in arcs:
        if a < b:
            model.row([(arcs[a, b], 1), (arcs[b, a], 1)], high=1)
    if problem.components:
        model.row([(column, 1) for column in ends[0].values()], problem.components, problem.components)

    for _ in range(MOST_CUT_ROUNDS):
        solution = model.solve()
        if solution.values is None:
            return None, solution.is_proven
        layout = Layout([city for side in ends for city, column in side.items() if solution.values[column]],
                        [arc for arc, column in arcs.items() if solution.values[column]])
        faulty = [part for part in connected_parts(len(cities), layout.railways)
                  if not problem.fits(part) or part.isdisjoint(layout.airports)]
        if not faulty:
            return layout, solution.is_proven
        for part in faulty:
            model.row([(column, 1) for (a, b), column in arcs.items() if a in part and b in part],
                      high=len(part) - (1 if problem.fits(part) else 2))
    return None, False


def grow_trees(problem, airports):
    """Prim's algorithm from all the airports at once. Per city that is reached, in order, its next one."""
    nexts = {}
    offers = {city: (-1, None) for city in airports}
    while offers:
        city = min(offers, key=lambda other: offers[other][0])
        nexts[city] = offers.pop(city)[1]
        for other, cost in problem.rails[city].items():
            if other not in nexts and cost < offers.get(other, [math.inf])[0]:
                offers[other] = cost, city
    return nexts


def dearest_on_the_way(problem, nexts):
    """Per city, the cost and the start of the dearest railway between it and its airport."""
    dearest = {}

    def look_up(city):
        if nexts[city] is None:
            return -math.inf, city
        if city not in dearest:
            dearest[city] = max(look_up(nexts[city]), (problem.rails[city][nexts[city]], city))
        return dearest[city]

    return {city: look_up(city) for city in nexts}


def by_exchanges(problem):
    """Forests without a capacity, as spanning trees with a given degree at one more vertex, the air.

    The best with one more airport comes from the best exchange of a railway for an airport.
    """
    nexts = {}
    for city in sorted(range(len(problem.airports)), key=problem.airports.__getitem__):
        if city not in nexts:
            nexts.update(grow_trees(problem, [city]))
    airports = [city for city in nexts if nexts[city] is None]
    while len(airports) < (problem.components or len(nexts)):
        change, city, cut = min((problem.airports[city] - cost, city, start)
                                for city, (cost, start) in dearest_on_the_way(problem, nexts).items())
        if change == math.inf or (change >= 0 and not problem.components):
            break
        airports.append(city)
        previous = None
        while previous != cut:
            nexts[city], previous, city = previous, city, nexts[city]
    layout = Layout(airports, [(city, other) for city, other in nexts.items() if other is not None])
    is_solution = problem.cost_of(layout) < math.inf and problem.components in (None, len(airports))
    return layout if is_solution else None, True
