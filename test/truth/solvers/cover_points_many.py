"""cover_points for so many points that they are sieved, and that a dense matrix may be left."""

import numpy

from case import require
from draws import Table
from geography import Geography, Places, draw_plane
from solvers.cover_points import CoverPoints

DENSE_FROM_ROWS = 4000


def draw_scattered(random, site_count, demand_count):
    """Each point has as many sites at random, so hardly any row contains another."""
    distances = numpy.full((demand_count, site_count), numpy.inf)
    each = random.randint(8, 10)
    rows = [(site, point, random.randint(1, 9))
            for point in range(demand_count) for site in random.sample(range(site_count), each)]
    for site, point, distance in rows:
        distances[point, site] = distance
    table = Table("site_id bigint, demand_id bigint, distance float8", rows)
    return Geography("table", Places(site_count), Places(demand_count), distances, {"distances": table})


class CoverManyPoints(CoverPoints):
    methods = ("local_search",)
    effort = 30

    def draw_counts(self, random):
        return random.randint(18, 30), random.randint(5300, 5600)

    def draw_geography(self, random, site_count, demand_count):
        return random.choice((draw_plane, draw_scattered))(random, site_count, demand_count)

    def draw_limits(self, random):
        self.times = random.choice((1, 1, 2))
        return {"radius": 9 if self.geography.kind == "table" else self.draw_radius(random),
                "times": self.times}

    def replay(self, rows, cursor):
        cursor.execute("SELECT details FROM staloc.last_run()")
        kept = cursor.fetchone().details["rows"]
        if self.geography.kind == "table":
            require(kept >= DENSE_FROM_ROWS, "the matrix is dense")
        else:
            require(kept < len(self.reach) / 2, "the points were sieved")
        return super().replay(rows, cursor)


CASE = CoverManyPoints
