"""place_chargers with straight hops, in the plane and in lon/lat."""

import math

from case import require
from charger_trips import ChargerCase, vertices_of
from draws import OFFSETS, Table, draw_points, draw_size, point_text

EQUATOR, FLATTENING = 6378137, 1 / 298.257223563
# Vincenty's series is cut short, which errs by less than this over the lengths drawn.
GEODESIC_ERROR = 1e-5


def geodesic(start, end):
    """Vincenty's inverse formula on WGS 84, for points that are far from antipodal."""
    if start == end:
        return 0
    u1, u2 = (math.atan((1 - FLATTENING) * math.tan(math.radians(at[1]))) for at in (start, end))
    turn = longitude = math.radians(end[0] - start[0])
    for _ in range(7):
        north = math.sin(u2 - u1) + 2 * math.sin(u1) * math.cos(u2) * math.sin(turn / 2) ** 2
        sine = math.hypot(math.cos(u2) * math.sin(turn), north)
        cosine = math.sin(u1) * math.sin(u2) + math.cos(u1) * math.cos(u2) * math.cos(turn)
        arc = math.atan2(sine, cosine)
        azimuth_sine = math.cos(u1) * math.cos(u2) * math.sin(turn) / sine
        azimuth_cosine2 = 1 - azimuth_sine ** 2
        middle = cosine - 2 * math.sin(u1) * math.sin(u2) / azimuth_cosine2
        c = FLATTENING / 16 * azimuth_cosine2 * (4 + FLATTENING * (4 - 3 * azimuth_cosine2))
        turn = longitude + (1 - c) * FLATTENING * azimuth_sine * (
            arc + c * sine * (middle + c * cosine * (2 * middle ** 2 - 1)))
    u = azimuth_cosine2 * ((1 - FLATTENING) ** -2 - 1)
    a = 1 + u / 16384 * (4096 + u * (-768 + u * (320 - 175 * u)))
    b = u / 1024 * (256 + u * (-128 + u * (74 - 47 * u)))
    third = b / 6 * middle * (4 * sine ** 2 - 3) * (4 * middle ** 2 - 3)
    correction = b * sine * (middle + b / 4 * (cosine * (2 * middle ** 2 - 1) - third))
    return EQUATOR * (1 - FLATTENING) * a * (arc - correction)


def draw_decimal_grid(random, count):
    """Its distances tie with decimal ranges, but are not exact in binary."""
    left, bottom = random.choice(OFFSETS)
    side, spacing = math.ceil(math.sqrt(count)), random.choice((0.7, 10.1, 33.3))
    return [(round(left + spacing * (i % side), 1), round(bottom + spacing * (i // side), 1))
            for i in range(count)]


class StraightChargers(ChargerCase):
    def __init__(self, random):
        count = draw_size(random)
        points = (draw_decimal_grid if random.random() < 0.25 else draw_points)(random, count + 6)
        random.shuffle(points)
        self.is_lonlat = count < 40 and random.random() < 0.2
        if self.is_lonlat:
            self.length_error = GEODESIC_ERROR
            points = [(9 + round(x % 1000) / 1000, 50 + round(y % 1000) / 1000) for x, y in points]
        self.detour = random.choice((1, 1, 1.2, 0.5))
        self.site_places = points[:count]
        self.stop_places = dict(enumerate(points[count - 4:], 1000))
        self.arguments = {"detour": self.detour, "directed": random.choice((None, None, True))}
        self.draw_trips(random)
        srid = "SRID=4326;" if self.is_lonlat else ""
        self.arguments["stops"] = Table("id bigint, geom geometry", [
            (stop, srid + point_text(at)) for stop, at in self.stop_places.items()])
        self.arguments["sites"] = Table("id bigint, geom geometry, cost float8", [
            (site, srid + point_text(at), self.site_costs[site]) for site, at in enumerate(self.site_places)])

    def hop(self, start, end):
        length = self.detour * (geodesic if self.is_lonlat else math.dist)(start, end)
        return length, length

    def check_geometry(self, row, start, end):
        require(vertices_of(row.geom) == [end], f"row {row.seq} has its point")
        require(row.hop is None if start is None else vertices_of(row.hop) == [start, end],
                f"row {row.seq} has the line from the last visit")


CASE = StraightChargers
