"""max_cover_points under capacities, against the single-source assignment model."""

from case import Reference, require
from draws import draw_numbers
from given_sites import PEER_EXCESS
from highs import Model
from solvers.max_cover_points import MaxCoverPoints


class MaxCoverPointsCapacity(MaxCoverPoints):
    most_items = 60
    most_pairs = 360
    dense_share = 0

    def draw_limits(self, random):
        # The peer's model keeps the pairs that no plan can use, so no weight may dwarf the optimum.
        self.weights = draw_numbers(random, len(self.weights),
                                    ("unit", "whole", "cents", "zeros", "population"))
        limits = super().draw_limits(random)
        self.draw_capacities(random, random.randint(3, 12))
        return limits

    def value_of(self, plan, excess):
        listed = [point for points in plan.values() for point in points]
        require(len(set(listed)) == len(listed), "no point has two sites")
        return super().value_of(plan, excess)

    def reference(self):
        if not self.capacities:
            return super().reference()
        model = Model()
        self.site_columns(model)
        is_trusted = self.limit_sites(model)[1]
        pairs = {(point, site): model.column(-self.weights[point])
                 for point, sites in self.reach.items() for site in sites}
        for point, sites in self.reach.items():
            model.row([(pairs[point, site], 1) for site in sites], high=1)
        is_trusted &= self.limit_loads(model, pairs)
        solution = model.solve()
        if solution.values is None:
            return Reference(None, False)
        plan = self.plan_of_pairs(pairs, solution)
        if not (self.fits(plan, PEER_EXCESS) and self.keeps_to_budget(plan, PEER_EXCESS)):
            return Reference(None, False)
        return Reference(self.checked_value(plan, PEER_EXCESS), solution.is_proven and is_trusted)


CASE = MaxCoverPointsCapacity
