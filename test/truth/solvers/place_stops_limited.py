"""place_stops with max_stops, a budget or both."""

from covering import QUOTA_METHODS, Quota, draw_budget
from solvers.place_stops import PlaceStops


class PlaceStopsLimited(PlaceStops):
    methods = QUOTA_METHODS
    maximises = True
    most_points = 150

    def draw_goal(self, random, reachable):
        count = random.randint(0, 8)
        limits = random.choice(("count", "budget", "both"))
        most = None if limits == "budget" else count
        budget = None if limits == "count" else draw_budget(random, random.choices(self.costs, k=count))
        self.arguments.update(max_stops=most, budget=budget)
        return Quota({point: self.weights[point] for point in self.open}, most, budget)


CASE = PlaceStopsLimited
