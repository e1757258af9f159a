"""What a solver's module provides, and how an answer is judged."""

import math
from dataclasses import dataclass
from random import Random
from typing import Any

# Twice the share within which staloc calls a solution optimal.
TOLERANCE = 2e-9
# HiGHS's proofs count only this far.
PEER_TOLERANCE = 1e-6


class Disagreement(Exception):
    pass


class PeerBeaten(Disagreement):
    """Rows that passed their replay are better than what the peer calls optimal."""


def require(holds: bool, claim: str) -> None:
    if not holds:
        raise Disagreement(f"expected that {claim}")


def require_unbeaten(holds: bool, claim: str) -> None:
    if not holds:
        raise PeerBeaten(f"expected that {claim}")


def require_near(actual: float, expected: float, what: str, margin: float = 0) -> None:
    require(math.isclose(actual, expected, rel_tol=TOLERANCE, abs_tol=margin),
            f"{what} is {expected!r}, not {actual!r}")


@dataclass
class Reference:
    """The peer's answer. `objective` is recomputed from a solution that was checked to be feasible."""

    objective: float | None  # None without a solution
    is_proven: bool  # to be optimal, or that there is no solution


class Case:
    """One random problem. A module in solvers/ subclasses this, and draws the problem in __init__."""

    function: str
    arguments: dict[str, Any]  # a Table becomes a source
    methods: tuple[str, ...] = ()  # beside 'auto'; none for a function without options
    searches_without_methods = False  # it has the other options
    rows_share_outcome = True  # else last_run() has that of the last row
    maximises = False
    effort = 1  # a case takes as long as so many usual ones, and counts as that many
    time_limit = 0.2  # enough to prove most cases
    margin = 0.0  # the absolute rounding error of the objective, where it comes from large coordinates

    def __init__(self, random: Random) -> None:
        raise NotImplementedError

    def reference(self) -> Reference:
        raise NotImplementedError

    def replay(self, rows: list[Any], cursor: Any) -> float:
        """Requires the rows to be a feasible solution, and returns its objective."""
        raise NotImplementedError

    def is_provisional(self, run: Any) -> bool:
        """Whether the objective rests on a first stage that is unproven, so that it may pass the optimum."""
        return False

    def may_refuse(self, code: str, message: str, options: dict[str, Any], reference: Reference) -> bool:
        """Whether this error is a right answer. By default only where there is no solution."""
        return reference.objective is None and code in ("22023", "54000")


def judge(case: Case, reference: Reference, rows: list[Any], run: Any, cursor: Any) -> None:
    """`run` is the row of last_run()."""
    for row in rows if case.rows_share_outcome else []:
        require((row.status, row.objective, row.bound) == (run.status, run.objective, run.bound),
                "each row has the outcome of last_run()")
    require("discarded_bounds" not in run.details, "no bound passed a solution")
    require_near(run.objective, case.replay(rows, cursor), "the objective of the rows", case.margin)

    sign = -1 if case.maximises else 1
    objective, bound = sign * run.objective, sign * run.bound
    require(bound <= objective, f"the bound {run.bound!r} does not pass the objective {run.objective!r}")
    is_final = not case.is_provisional(run)
    require((run.status == "optimal") == (bound == objective and is_final),
            f"the status {run.status} matches the bound")
    if reference.objective is None:
        require(not reference.is_proven, "there is no solution, as the peer proves")
        return
    known = sign * reference.objective
    require(bound == known or bound <= known + TOLERANCE * abs(known) + case.margin,
            f"the bound {run.bound!r} does not pass the peer's solution of {reference.objective!r}")
    is_comparable = reference.is_proven and is_final
    require_unbeaten(not is_comparable or objective >= known - PEER_TOLERANCE * abs(known) - case.margin,
                     f"the objective {run.objective!r} does not beat the peer's {reference.objective!r}")
