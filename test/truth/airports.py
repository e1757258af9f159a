"""What the cases of airport_forest and airport_paths share: the draws, and the replay of rows."""

import math
import struct
from collections import Counter

import psycopg2

from airport_peers import Layout, Problem, by_arcs, by_exchanges, by_partition, connected_parts
from case import TOLERANCE, Case, Disagreement, Reference, require, require_near
from draws import NUMBER_STYLES, Table, draw_numbers, draw_points, draw_size, point_text

MOST_CITIES_BY_ARCS = 16
MOST_MIP_RAILWAYS = 20000
SCHEMES = ("portals", "chunks", "scheme")


def vertices(geometry):
    """Of a point or a line without an SRID, in hexadecimal EWKB."""
    data = bytes.fromhex(geometry)
    return list(struct.iter_unpack("<dd", data[5 if data[1] == 1 else 9:]))


def draw_capacity(random, loads):
    """Exactly some loads' sum, as a user would write it, or a little more or less."""
    total = math.fsum(random.sample(loads, random.choice((2, 2, 3, 3, 4, len(loads) // 2))))
    return max(float(f"{total * random.choice((1, 1, 1 - 1e-8, 0.96, 1.1)):.13g}"), max(loads))


def draw_railways(random, count):
    """Mostly connected, with loops, parallel rows and infinite costs."""
    order = random.sample(range(count), count)
    pairs = [pair for pair in zip(order, order[1:]) if random.random() < 0.97]
    pairs += [random.choices(order, k=2) for _ in range(random.choice((count // 2, count, 3 * count)))]
    return [(a, b, math.inf if random.random() < 0.02 else cost)
            for (a, b), cost in zip(pairs, draw_numbers(random, len(pairs)))]


class AirportCase(Case):
    has_capacity: bool
    most_cities: int

    def __init__(self, random):
        count = draw_size(random, 10, random.choice((MOST_CITIES_BY_ARCS, self.most_cities)))
        self.is_plain = random.random() < 0.25  # as the schemes need it
        self.is_listed = not self.is_plain and random.random() < 0.5
        # Mostly those that apply, but now and then one that must refuse.
        self.methods = ("mst", *SCHEMES, *(SCHEMES if self.is_plain else ("local_search", "mip", "mip")) * 4)
        self.points = draw_points(random, count)
        costs = draw_numbers(random, count, (*NUMBER_STYLES, "forbidden", "forbidden"))
        if self.is_plain:
            costs = [random.choice((costs[0], 150, 400.25))] * count
        else:
            share = random.choice((0, 0, 0.2, 0.5))
            costs = [math.inf if random.random() < share else cost for cost in costs]
        loads = draw_numbers(random, count) if random.random() < 0.5 else [1] * count
        capacity = draw_capacity(random, loads) if self.has_capacity else None
        components = None
        if not self.is_plain and random.random() < 0.4:
            needed = math.ceil(sum(loads) / capacity) if capacity else 1
            components = max(needed, 1) + random.choice((0, 1, 2, count // 4))

        railways = draw_railways(random, count) if self.is_listed else None
        cost_per_length = random.choice((1, 1, 1, 0.008, 0.1, 1e-6, 1e3, 0))
        self.problem = Problem(self.function == "airport_forest", costs,
                               self.rails_of(railways, cost_per_length), loads,
                               math.inf if capacity is None else capacity, components)
        self.cities = Table("id bigint, cost float8, load float8, geom geometry",
                            zip(range(count), costs, loads, map(point_text, self.points)))
        self.arguments = {
            "cities": self.cities, "capacity": capacity, "components": components,
            "railways": Table("source bigint, target bigint, cost float8", railways) if railways else None,
            "cost_per_length": None if railways else cost_per_length,
            "epsilon": random.choice((None, 0.1, 0.5, 1))}
        self.random = random
        self.awaits_aggregate = (not self.is_listed and cost_per_length == 1 and not components
                                 and set(loads) == {1})

    def rails_of(self, railways, cost_per_length):
        if railways is None:
            places = list(enumerate(self.points))
            return [{b: cost_per_length * math.dist(start, end) for b, end in places if a != b}
                    for a, start in places]
        rails = [{} for _ in self.points]
        for a, b, cost in railways:
            if a != b and cost < rails[a].get(b, math.inf):
                rails[a][b] = rails[b][a] = cost
        return rails

    def cost_of(self, layout):
        problem, count = self.problem, len(self.points)
        require(all(b in problem.rails[a] for a, b in layout.railways), "each railway may be built")
        parts = connected_parts(count, layout.railways)
        require(len(parts) + len(layout.railways) == count, "there is no cycle")
        require(problem.components in (None, len(parts)), "the number of components is the given one")
        require(all(map(problem.fits, parts)), "each component keeps to the capacity")
        if problem.is_forest:
            require(all(sum(city in part for city in layout.airports) == 1 for part in parts),
                    "each tree has one airport")
        else:
            ways = Counter([*layout.airports, *(city for railway in layout.railways for city in railway)])
            require(all(ways[city] == 2 for city in range(count)), "each path has an airport at both ends")
        cost = problem.cost_of(layout)
        require(cost < math.inf, "no airport is forbidden")
        return cost

    def reference(self):
        problem, is_small = self.problem, len(self.points) <= MOST_CITIES_BY_ARCS
        layout, is_proven = by_partition(problem, True) if self.has_capacity else (None, False)
        if is_small and not layout and not is_proven:
            layout, is_proven = by_arcs(problem)
        if not layout and not is_proven:
            is_free_forest = problem.is_forest and not self.has_capacity
            layout, is_proven = by_exchanges(problem) if is_free_forest else by_partition(problem, False)
        return Reference(self.cost_of(layout) if layout else None, is_proven)

    def replay_row(self, row, before, after):
        """`before` are the ids of the earlier rows of its component, and `after` of the later ones."""
        problem = self.problem
        if problem.is_forest:
            airports = int(not before)
            require(row.next_id in (before or [None]), "a tree is listed from its airport outward")
        else:
            airports = (not before) + (not after)
            require(row.next_id == (after or [None])[0], "a path is listed from end to end")
        require(row.is_airport == (airports > 0), "is_airport marks the airports")
        require_near(row.airport_cost, airports and airports * problem.airports[row.id], "airport_cost")
        require(vertices(row.geom) == [self.points[row.id]], "geom is the city")
        if row.next_id is None:
            require(row.railway is None and row.railway_cost == 0, "there is no railway without next_id")
        else:
            require_near(row.railway_cost, problem.rails[row.id].get(row.next_id, math.inf), "railway_cost")
            require(vertices(row.railway) == [self.points[row.id], self.points[row.next_id]],
                    "railway leads to next_id")
        return [row.id] * airports

    def replay(self, rows, cursor):
        require(sorted(row.id for row in rows) == list(range(len(self.points))), "each city has one row")
        require([row.seq for row in rows] == list(range(1, len(rows) + 1)), "seq counts the rows")
        numbers = [row.component for row in rows]
        require(numbers[0] == 1 and all(b - a in (0, 1) for a, b in zip(numbers, numbers[1:])),
                "the components are listed in order")
        airports = []
        for number in range(1, numbers[-1] + 1):
            members = [row for row in rows if row.component == number]
            ids = [row.id for row in members]
            for position, row in enumerate(members):
                airports += self.replay_row(row, ids[:position], ids[position + 1:])
        if self.problem.is_forest and not self.has_capacity and self.is_by_tree(cursor):
            require(rows[0].status == "optimal", "a forest without a capacity is optimal")
        railways = [(row.id, row.next_id) for row in rows if row.next_id is not None]
        cost = self.cost_of(Layout(airports, railways))
        if self.awaits_aggregate:
            self.awaits_aggregate = False
            self.check_aggregate(cost, rows[0].bound, cursor)
        return cost

    @staticmethod
    def is_by_tree(cursor):
        cursor.execute("SELECT method FROM staloc.last_run()")
        return cursor.fetchone().method not in SCHEMES

    def check_aggregate(self, cost, bound, cursor):
        """The aggregate solves the same problem, so neither one's bound may pass the other's solution."""
        statement = f"""
            SET LOCAL staloc.time_limit = 0.1;
            SELECT objective, bound, ST_Length(links) AS length, ST_NumGeometries(links) AS railways
            FROM (SELECT staloc.{self.function}_agg(geom, cost, %s::float8) AS result
                  FROM ({self.cities.source(self.random)}) AS city) AS solved,
                 LATERAL (SELECT (result).*) AS fields
            """
        try:
            cursor.execute(statement, [self.arguments["capacity"]])
        except psycopg2.DatabaseError as error:
            raise Disagreement(f"the aggregate fails: {error}") from error
        result = cursor.fetchone()
        require(result.bound <= cost * (1 + TOLERANCE) and bound <= result.objective * (1 + TOLERANCE),
                "the aggregate agrees with the function")
        if self.is_plain:
            airports = (len(self.points) - result.railways) * (1 if self.problem.is_forest else 2)
            require_near(result.objective, result.length + airports * self.problem.airports[0],
                         "the objective of the aggregate's links")

    def may_refuse(self, code, message, options, reference):
        problem, method = self.problem, options.get("method")
        if code == "22023":
            return reference.objective is None
        if "nor shown to be impossible" in message:
            is_restricted = self.is_listed or problem.components or math.inf in problem.airports
            return is_restricted and (self.has_capacity or not problem.is_forest)
        if method == "mst":
            return code == "0A000" and not (problem.is_forest and problem.fits(range(len(self.points))))
        if method == "mip":
            return code == "54000" and sum(map(len, problem.rails)) > 2 * MOST_MIP_RAILWAYS
        if method == "portals":
            return code in ("0A000", "54000")
        return method in SCHEMES and code == "0A000" and not self.is_plain
