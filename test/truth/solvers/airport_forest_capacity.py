"""airport_forest with a capacity, against a partition into trees."""

from airports import AirportCase


class LimitedForest(AirportCase):
    function = "airport_forest"
    has_capacity = True
    most_cities = 80


CASE = LimitedForest
