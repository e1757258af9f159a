"""max_cover_points on roads that are searched in a contraction hierarchy."""

from solvers.max_cover_points import MaxCoverPoints
from town import CoveringTown


class MaxCoverPointsInTown(CoveringTown, MaxCoverPoints):
    pass


CASE = MaxCoverPointsInTown
