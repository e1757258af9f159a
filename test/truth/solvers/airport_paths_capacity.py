"""airport_paths with a capacity, against a partition into paths."""

from airports import AirportCase


class LimitedPaths(AirportCase):
    function = "airport_paths"
    has_capacity = True
    most_cities = 80


CASE = LimitedPaths
