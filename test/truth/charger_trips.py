"""What the cases of place_chargers share: the trips, a flow model of them, and the replay of their rows."""

import heapq
import math
import struct
from collections import defaultdict, namedtuple
from itertools import groupby

from case import Case, Reference, require, require_near
from draws import NUMBER_STYLES, Table, draw_numbers
from highs import Model

Trip = namedtuple("Trip", "stops range weight")
NO_HOP = (math.inf, math.inf)
# A node of a trip's graph is a leg and the site at which it charges on that leg, or one of these.
START, END = (0, -1), (math.inf, -1)
# HiGHS solves models of this size in a fraction of a second.
MOST_ARCS = 1500
# More than the rounding of a length at UTM coordinates, and less than the lengths drawn differ by.
LENGTH_ERROR = 3e-8


def vertices_of(geometry):
    """Of a Point or LineString in hexadecimal EWKB."""
    data = bytes.fromhex(geometry)
    order = "<" if data[0] else ">"
    kind, = struct.unpack_from(order + "I", data, 1)
    has_srid, is_line = bool(kind & 0x20000000), kind & 0xff == 2
    return list(struct.iter_unpack(order + "dd", data[5 + 4 * has_srid + 4 * is_line:]))


def least_cost(arcs, open_sites=None):
    """Of a way from START to END that charges at the open sites only, by default at any."""
    heap, settled = [(0, START)], set()
    while heap:
        cost, node = heapq.heappop(heap)
        if node == END:
            return cost
        if node not in settled:
            settled.add(node)
            for head, more in arcs[node]:
                if head == END or open_sites is None or head[1] in open_sites:
                    heapq.heappush(heap, (cost + more, head))
    return math.inf


class ChargerCase(Case):
    """A subclass sets `stop_places` by stop id and `site_places`, and then calls draw_trips."""

    function = "place_chargers"
    methods = ("independent", "iterative", "local_search", "mip", "mip")
    length_error = LENGTH_ERROR

    def hop(self, start, end):
        """Its length and cost, between two places."""
        raise NotImplementedError

    def check_geometry(self, row, start, end):
        """Of the row that visits `end`. `start` is None on a trip's first row."""
        raise NotImplementedError

    def sites_from(self, place):
        """The length, cost and site of each hop from here to a site, shortest first."""
        if place not in self.known_hops:
            hops = [(*self.hop(place, end), site) for site, end in enumerate(self.site_places)]
            self.known_hops[place] = sorted(hops)
        return self.known_hops[place]

    def arcs_from(self, node, stops, reach):
        """The stretches without a charge, through any number of stops."""
        place = self.stop_places[stops[0]] if node == START else self.site_places[node[1]]
        used = spent = 0
        for leg in range(node[0], len(stops) - 1):
            for length, cost, site in self.sites_from(place):
                if used + length > reach:
                    break
                yield (leg, site), spent + cost
            length, cost = self.hop(place, self.stop_places[stops[leg + 1]])
            place, used, spent = self.stop_places[stops[leg + 1]], used + length, spent + cost
            if used > reach:
                return
        yield END, spent

    def graph_of(self, stops, reach, most_arcs=math.inf):
        """The arcs by their tails, as far as START leads; None if they are too many."""
        arcs, waiting, count = {END: []}, [START], 0
        while waiting:
            node = waiting.pop()
            if node not in arcs:
                arcs[node] = list(self.arcs_from(node, stops, min(reach + self.length_error, 1e300)))
                waiting += [head for head, _ in arcs[node]]
                count += len(arcs[node])
                if count > most_arcs:
                    return None
        return arcs

    def can_run(self, stops, reach):
        return least_cost(self.graph_of(stops, reach)) < math.inf

    def draw_range(self, random, stops):
        """Often exactly the length of some hop."""
        if random.random() < 0.04:
            return random.choice((0, math.inf))
        hops = self.sites_from(random.choice((self.stop_places[stops[0]], random.choice(self.site_places))))
        lengths = [length for length, _, _ in hops if 0 < length < math.inf][:14] or [1]
        length = max(random.choices(lengths, k=2))
        if random.random() < 0.6 and abs(length - round(length, 3)) < LENGTH_ERROR / 10:
            return round(length, 3)
        return round(length * random.uniform(1, 1.6), 1)

    def draw_trips(self, random):
        self.known_hops, self.trips, self.graphs, self.explained = {}, [], [], None
        count = random.randint(2, 14)
        weights = draw_numbers(random, count, ("unit", "whole") * 4 + NUMBER_STYLES)
        arcs_left = MOST_ARCS + 6 * len(self.site_places)
        for weight in weights * 2:
            stops = random.choices(list(self.stop_places), k=random.choice((1, 2, 2, 2, 2, 3, 3, 4)))
            if random.random() < 0.15:
                stops.append(stops[0])
            trip = Trip(stops, self.draw_range(random, stops), weight)
            arcs = self.graph_of(stops, trip.range, arcs_left)
            if arcs is not None and len(self.trips) < count:
                self.trips.append(trip)
                self.graphs.append(arcs)
                arcs_left -= sum(map(len, arcs.values()))
        travel = [least_cost(arcs) for arcs in self.graphs]
        self.served = [i for i, cost in enumerate(travel) if cost < math.inf]
        self.draw_site_costs(random, sorted(self.trips[i].weight * travel[i] for i in self.served))
        self.arguments["trips"] = Table("id bigint, stops bigint[], range float8, weight float8",
                                        [(i, *trip) for i, trip in enumerate(self.trips)])
        self.arguments["on_unreachable"] = random.choice((None, "ignore"))

    def draw_site_costs(self, random, travel):
        """Half of the time in a unit that makes them compete with the travel."""
        self.site_costs = draw_numbers(random, len(self.site_places), NUMBER_STYLES + ("forbidden",) * 2)
        typical = sorted(self.site_costs)[len(self.site_costs) // 2]
        if travel and travel[len(travel) // 2] > 0 and typical > 0 and random.random() < 0.5:
            unit = 10.0 ** round(math.log10(travel[len(travel) // 2] / typical) - 0.5)
            self.site_costs = [cost * unit for cost in self.site_costs]

    def add_flow(self, model, sites, arcs, weight):
        balances, arrivals = defaultdict(list), defaultdict(list)
        for tail, leaving in arcs.items():
            for head, cost in leaving:
                if head != tail:
                    column = model.column(weight * cost)
                    balances[tail].append((column, 1))
                    balances[head].append((column, -1))
                    arrivals[head].append((column, 1))
        for node, terms in balances.items():
            supply = (node == START) - (node == END)
            model.row(terms, supply, supply)
            if not supply:
                model.row(arrivals[node] + [(sites[node[1]], -1)], high=0)

    def reference(self):
        model = Model()
        sites = [model.column(cost) for cost in self.site_costs]
        for i in self.served:
            self.add_flow(model, sites, self.graphs[i], self.trips[i].weight)
        solution = model.solve()
        chosen = set(solution.chosen(sites) if solution.values else range(len(sites)))
        travel = {i: least_cost(self.graphs[i], chosen) for i in self.served}
        if math.inf in travel.values():
            return Reference(None, False)
        terms = [self.site_costs[site] for site in chosen]
        terms += [self.trips[i].weight * travel[i] for i in travel]
        return Reference(math.fsum(terms), solution.is_proven and solution.values is not None)

    def replay_trip(self, trip, rows):
        """Returns its travel cost."""
        require([row.path_seq for row in rows] == list(range(1, len(rows) + 1)), "visits count from 1")
        require(all((row.stop_id is None) != (row.site_id is None) for row in rows), "a row has one visit")
        require([row.stop_id for row in rows if row.site_id is None] == trip.stops, "the stops are in order")
        require(rows[0].site_id is None and rows[-1].site_id is None, "a trip starts and ends at a stop")
        start, used, travel = None, 0, 0
        for row in rows:
            end = self.stop_places[row.stop_id] if row.site_id is None else self.site_places[row.site_id]
            length, cost = (0, 0) if start is None else self.hop(start, end)
            used += length
            travel += trip.weight * cost
            require(cost < math.inf and used <= trip.range + self.length_error, f"row {row.seq} is in range")
            require_near(row.length, length, f"the length of row {row.seq}")
            require_near(row.cost, trip.weight * cost, f"the cost of row {row.seq}")
            require_near(row.range_used, used, f"the range used at row {row.seq}")
            self.check_geometry(row, start, end)
            start, used = end, used if row.site_id is None else 0
        return travel

    def check_unreachable(self, reason):
        trip, leg, least = self.trips[reason["trip_id"]], reason["leg"], reason["least_range"]
        require([reason["from_stop"], reason["to_stop"]] == trip.stops[leg - 1:leg + 1], "the leg is named")
        require(self.can_run(trip.stops[:leg], trip.range), f"the legs before {reason} can be driven")
        require(not self.can_run(trip.stops[:leg + 1], trip.range), f"the leg of {reason} fails")
        if least is not None:
            require(self.can_run(trip.stops, least), f"the range of {reason} suffices")
        if least is not None or len(self.site_places) < 50:
            less = math.inf if least is None else least - 3 * self.length_error
            require(not self.can_run(trip.stops, less), f"no less than the range of {reason} suffices")

    def check_details(self, cursor, open_sites):
        cursor.execute("SELECT unreachable, details FROM staloc.last_run()")
        unreachable, details = cursor.fetchone()
        reasons = details.get("unreachable_trips", [])
        unserved = [i for i in range(len(self.trips)) if i not in self.served]
        require((unreachable or []) == unserved == [reason["trip_id"] for reason in reasons],
                f"the unreachable trips are {unserved}")
        require(details["open_sites"] == len(open_sites), "the open sites are counted")
        if reasons and reasons[0] != self.explained:
            self.check_unreachable(reasons[0])
            self.explained = reasons[0]

    def replay(self, rows, cursor):
        routes = [(trip, list(visits)) for trip, visits in groupby(rows, lambda row: row.trip_id)]
        require([trip for trip, _ in routes] == self.served, f"the trips with rows are {self.served}")
        terms = [self.replay_trip(self.trips[trip], visits) for trip, visits in routes]
        paid = {}
        for row in rows:
            is_first = row.site_id is not None and row.site_id not in paid
            if is_first:
                paid[row.site_id] = self.site_costs[row.site_id]
            require(row.site_cost == (paid[row.site_id] if is_first else 0), "a site is paid at first use")
        self.check_details(cursor, paid)
        return math.fsum(terms + list(paid.values()))

    def may_refuse(self, code, message, options, reference):
        return False
