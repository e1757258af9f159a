"""cover_points on roads that are searched in a contraction hierarchy."""

from solvers.cover_points import CoverPoints
from town import CoveringTown


class CoverPointsInTown(CoveringTown, CoverPoints):
    pass


CASE = CoverPointsInTown
