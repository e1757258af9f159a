"""place_stops with a coverage."""

from covering import QUOTA_METHODS, CoverAll, Quota
from solvers.place_stops import PlaceStops


class PlaceStopsShare(PlaceStops):
    methods = QUOTA_METHODS
    most_points = 150

    def draw_goal(self, random, reachable):
        share = random.choice((0, 0.1, 0.3, 0.5, 0.5, 0.75, 0.8, 0.9, 0.9, 0.99, 1))
        self.arguments["coverage"] = share
        if share == 1:
            return CoverAll({point for point in reachable if self.weights[point] > 0})
        return Quota({point: self.weights[point] for point in reachable}, share=share)


CASE = PlaceStopsShare
