"""p_median on roads that are searched in a contraction hierarchy."""

from solvers.p_median import PMedian
from town import InTown


class PMedianInTown(InTown, PMedian):
    pass


CASE = PMedianInTown
