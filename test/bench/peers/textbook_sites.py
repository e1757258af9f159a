"""The p-median and p-center models as textbooks write them and spopt builds them, through PuLP and CBC."""

import os
import signal
import tempfile
import time
from multiprocessing import Pipe, Process
from multiprocessing.connection import Connection
from typing import Any

import pulp

TIME_LIMIT_SECONDS = 120


def send_optimum(function: str, distances: Any, p: int, folder: str, sender: Connection) -> None:
    os.setpgrp()
    nodes = range(len(distances))
    model = pulp.LpProblem(function, pulp.LpMinimize)
    opened = [pulp.LpVariable(f"y{site}", cat=pulp.LpBinary) for site in nodes]
    largest = pulp.LpVariable("largest", 0)
    travels = []
    for demand in nodes:
        assigned = [pulp.LpVariable(f"x{demand}_{site}", cat=pulp.LpBinary) for site in nodes]
        travels.append(pulp.LpAffineExpression(zip(assigned, distances[demand].tolist())))
        model += pulp.lpSum(assigned) == 1
        for site in nodes:
            model += assigned[site] <= opened[site]
        if function == "p_center":
            model += travels[-1] <= largest
    model += pulp.lpSum(opened) == p
    model += largest if function == "p_center" else pulp.lpSum(travels)
    solver = pulp.COIN_CMD(msg=False, timeLimit=TIME_LIMIT_SECONDS)
    solver.tmpDir = folder
    model.solve(solver)
    sender.send(pulp.value(model.objective) if model.sol_status == pulp.LpSolutionOptimal else None)


def solve(function: str, distances: Any, p: int) -> tuple[float | None, float]:
    """The optimum, or None if CBC has not proven one in time, and the seconds for building and solving."""
    receiver, sender = Pipe(duplex=False)
    folder = tempfile.TemporaryDirectory()
    # CBC overruns its own limit by minutes, so it runs in a process group that can be ended.
    process = Process(target=send_optimum, args=(function, distances, p, folder.name, sender))
    start = time.perf_counter()
    process.start()
    try:
        return receiver.recv() if receiver.poll(TIME_LIMIT_SECONDS) else None, time.perf_counter() - start
    finally:
        assert process.pid is not None
        os.killpg(process.pid, signal.SIGKILL)
        process.join()
        folder.cleanup()
