"""airport_forest without a capacity, against a model of arcs, and exchanges on larger input."""

from airports import AirportCase


class Forest(AirportCase):
    function = "airport_forest"
    has_capacity = False
    most_cities = 400


CASE = Forest
