"""Market share as a linear integer program in HiGHS, with a variable for each customer and site."""

import time
from dataclasses import dataclass
from typing import Any

import numpy
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

TIME_LIMIT_SECONDS = 10


@dataclass(frozen=True)
class PeerResult:
    captured: float  # recomputed from its sites
    is_proven: bool
    seconds: float  # without building the model


def most_captured(utilities: Any, count: int) -> PeerResult:
    """`utilities` is by customer and site, where the competitors have 1 together. Each customer weighs 1.

    The columns are the sites, the share that each customer leaves to the competitors, and per pair a part of
    what the site would get alone. So no coefficient passes 1, however large a utility is.
    """
    customers, sites = utilities.shape
    alone = (utilities / (1 + utilities)).ravel()
    site_of_pair = sparse.kron(numpy.ones((customers, 1)), sparse.identity(sites))
    customer_of_pair = sparse.kron(sparse.identity(customers), numpy.ones((sites, 1)))
    matrix = sparse.bmat([[-site_of_pair, None, sparse.identity(alone.size)],
                          [None, -customer_of_pair, sparse.diags(1 - alone)],
                          [None, sparse.identity(customers), customer_of_pair.T @ sparse.diags(alone)],
                          [numpy.ones((1, sites)), None, None]], format="csr")
    highs = numpy.concatenate([numpy.zeros(2 * alone.size), numpy.ones(customers), [count]])
    start = time.perf_counter()
    result = milp(numpy.concatenate([numpy.zeros(sites + customers), -alone]),
                  integrality=numpy.arange(matrix.shape[1]) < sites, bounds=Bounds(0, 1),
                  constraints=LinearConstraint(matrix, -numpy.inf, highs),
                  options={"time_limit": TIME_LIMIT_SECONDS, "mip_rel_gap": 1e-6})
    seconds = time.perf_counter() - start
    if result.x is None:
        return PeerResult(0, False, seconds)
    pulls = utilities @ (result.x[:sites] > 0.5)
    return PeerResult(float((pulls / (1 + pulls)).sum()), result.status == 0, seconds)
