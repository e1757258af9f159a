"""airport_paths without a capacity, against a model of arcs."""

from airports import AirportCase


class Paths(AirportCase):
    function = "airport_paths"
    has_capacity = False
    most_cities = 80


CASE = Paths
