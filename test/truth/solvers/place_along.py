"""place_along on a line that runs round a square, against maximum coverage over the positions along it."""

from case import Case, require, require_near
from draws import OFFSETS, Table, line_text, point_text
from on_line import ROUNDING, Axis, Points, best_union


class PlaceAlong(Case):
    function = "place_along"
    maximises = True

    def __init__(self, random):
        axis = self.axis = Axis(random)
        self.offset = random.choice(OFFSETS)
        # An open line ends a tenth short of its start.
        self.end = axis.extent if axis.lap else axis.extent - 1
        self.points = Points(random, axis)
        self.width = axis.draw_length(random)
        self.k = random.randint(0, 8)
        corners = [*range(0, axis.extent, axis.extent // 4), self.end]
        rows = [(i, point_text(self.place(position, random.choice((0, 0, 7)))), self.points.weights[i])
                for i, position in enumerate(self.points.positions)]
        self.arguments = {"line": line_text([self.place(corner) for corner in corners]),
                          "demand": Table("id bigint, geom geometry, weight float8", rows),
                          "radius": self.width / 20, "k": self.k}

    def place(self, position, outwards=0):
        side = self.axis.extent // 4
        turns, along = divmod(position % self.axis.extent, side)
        x, y = along, -outwards
        for _ in range(int(turns)):
            x, y = side - y, x
        return (10 * self.offset[0] + x) / 10, (10 * self.offset[1] + y) / 10

    def reference(self):
        return best_union(self.points.groups(self.width), self.points.weights, self.k)

    def replay(self, rows, cursor):
        require(len(rows) <= self.k, "there are at most k centres")
        covered = [point for row in rows for point in row.covers]
        require(len(covered) == len(set(covered)), "no demand counts twice")
        for row in rows:
            position = row.fraction * self.end
            cursor.execute("SELECT ST_Distance(%s::geometry, %s::geometry)",
                           (row.geom, point_text(self.place(position))))
            require(cursor.fetchone()[0] <= ROUNDING, "a centre stands at its fraction")
            require(set(row.covers) <= self.points.within(position - self.width / 2, self.width),
                    "a centre reaches its demand")
            require_near(row.weight, self.points.weight_of(row.covers), "a centre's weight")
        return self.points.weight_of(covered)


CASE = PlaceAlong
