"""cover_edges at nodes, against a set cover with a row for every stretch between the ends of reaches."""

from case import require
from streets import StreetCase


class CoverEdgesAtNodes(StreetCase):
    placement = "nodes"
    methods = ("greedy", "mip")

    def require_cover(self, facilities):
        """Nodes reach no further than the ties that they are at, so the model's own rounding is enough."""
        standing = facilities + self.existing
        for index, reached in self.streets.demand_rows(standing + self.streets.nodes(), self.radius):
            require((reached[:, :len(standing)].any(axis=1) == reached.any(axis=1)).all(),
                    f"edge {index} is covered as far as nodes reach")

    def reference(self):
        return self.fewest_among(self.streets.nodes(), True)

    def replay(self, rows, cursor):
        cursor.execute("SELECT unreachable FROM staloc.last_run()")
        named = sorted(cursor.fetchone().unreachable or [])
        everywhere = self.streets.demand_rows(self.streets.nodes() + self.existing, self.radius)
        expected = [index for index, reached in everywhere if not reached.any(axis=1).all()]
        require(named == expected, f"the unreachable edges are {expected}, not {named}")

        facilities = self.positions_of(rows, cursor)
        require(all(fraction in (0, 1) for _, fraction in facilities), "every facility is on a node")
        require(all((row.node_id is not None) == self.has_node_ids for row in rows), "nodes are named")
        self.require_cover(facilities)
        return len(rows)


CASE = CoverEdgesAtNodes
