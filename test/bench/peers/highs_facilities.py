"""Facility location as textbooks write it, with x <= y for each pair, in HiGHS as SciPy ships it."""

import ctypes
import os
import re
import tempfile
import time
from dataclasses import dataclass
from multiprocessing import Pipe, Process
from multiprocessing.connection import Connection
from typing import Any

import numpy
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

TIME_LIMIT_SECONDS = 30
# A line of HiGHS's search log: ... best solution, gap, four counters, seconds.
LOG_LINE = re.compile(r"%\s+\S+\s+(\S+)\s+\S+(?:\s+\S+){4}\s+([\d.]+)s$", re.MULTILINE)
LOG_RESOLUTION_SECONDS = 0.1


@dataclass(frozen=True)
class Facilities:
    serving_costs: Any  # by point and site, of the whole point
    opening_costs: Any
    capacities: Any = None
    loads: Any = None
    max_sites: int | None = None
    is_split: bool = False


@dataclass(frozen=True)
class PeerResult:
    objective: float
    is_proven: bool
    found_seconds: float  # until it first had that objective, without building the model


def constraints_of(problem: Facilities) -> list[LinearConstraint]:
    """The sites' columns come first, and then the pairs, by point."""
    points, sites = problem.serving_costs.shape
    each_site, all_sites = sparse.identity(sites), numpy.ones((1, sites))
    rows = [([sparse.csr_matrix((points, sites)), sparse.kron(sparse.identity(points), all_sites)], 1, 1)]
    if problem.opening_costs.any() or problem.max_sites is not None:
        rows.append(([-sparse.kron(numpy.ones((points, 1)), each_site), sparse.identity(points * sites)],
                     -numpy.inf, 0))
    if problem.capacities is not None:
        rows.append(([-sparse.diags(problem.capacities), sparse.kron(problem.loads[None, :], each_site)],
                     -numpy.inf, 0))
    if problem.max_sites is not None:
        rows.append(([sparse.csr_matrix(all_sites), sparse.csr_matrix((1, points * sites))],
                     0, problem.max_sites))
    return [LinearConstraint(sparse.hstack(blocks, format="csr"), low, high) for blocks, low, high in rows]


def send_result(problem: Facilities, log: int, sender: Connection) -> None:
    os.dup2(log, 1)
    costs = numpy.concatenate([problem.opening_costs, problem.serving_costs.ravel()])
    integrality = numpy.ones(costs.size)
    integrality[problem.opening_costs.size:] = problem.capacities is not None and not problem.is_split
    constraints = constraints_of(problem)
    start = time.perf_counter()
    result = milp(costs, integrality=integrality, bounds=Bounds(0, 1), constraints=constraints,
                  options={"time_limit": TIME_LIMIT_SECONDS, "mip_rel_gap": 1e-9, "disp": True})
    seconds = time.perf_counter() - start
    ctypes.CDLL(None).fflush(None)
    sender.send(None if result.x is None else (result.fun, result.status == 0, seconds))


def solve(problem: Facilities) -> PeerResult | None:
    """None if it has no solution in time. It runs in a process of its own, as it can overrun its limit."""
    receiver, sender = Pipe(duplex=False)
    with tempfile.TemporaryFile("w+") as log:
        process = Process(target=send_result, args=(problem, log.fileno(), sender))
        process.start()
        try:
            result = receiver.recv() if receiver.poll(2 * TIME_LIMIT_SECONDS) else None
        finally:
            process.kill()
            process.join()
        if result is None:
            return None
        objective, is_proven, seconds = result
        log.seek(0)
        found = [float(at) + LOG_RESOLUTION_SECONDS / 2 for value, at in LOG_LINE.findall(log.read())
                 if float(value) <= objective * (1 + 1e-9)]
    return PeerResult(objective, is_proven, min([seconds, *found]))
