"""p_center on roads that are searched in a contraction hierarchy."""

from solvers.p_center import PCenter
from town import InTown


class PCenterInTown(InTown, PCenter):
    pass


CASE = PCenterInTown
