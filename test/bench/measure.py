"""Time, memory and outcome of one whole staloc call."""

import re
import statistics
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from database import Session, connect

MAX_RUNS = 7
REPEAT_FOR_SECONDS = 3.0


@dataclass(frozen=True)
class Measurement:
    session: Session  # holds the call's rows in the temporary table `result`
    seconds: float
    megabytes: float
    run: Any  # the row of staloc.last_run()


def peak_private_megabytes(session: Session) -> float:
    """The backend's peak resident size, less the shared buffers and libraries that it has touched."""
    status = session.value("SELECT pg_read_file('/proc/self/status')")
    kilobytes = {name: int(size) for name, size in re.findall(r"(\w+):\s+(\d+) kB", status)}
    return (kilobytes["VmHWM"] - kilobytes["RssShmem"] - kilobytes["RssFile"]) / 1024


def call_of(function: str, arguments: dict[str, Any]) -> str:
    return f"staloc.{function}({', '.join(f'{name} => %({name})s' for name in arguments)})"


def store_result(session: Session, call: str, parameters: dict[str, Any], columns: str = "*") -> float:
    session.execute("DROP TABLE IF EXISTS pg_temp.result")
    start = time.perf_counter()
    session.execute(f"CREATE TEMP TABLE result AS SELECT {columns} FROM {call}", **parameters)
    return time.perf_counter() - start


@contextmanager
def measure(function: str, repeat: bool = True, stored: str = "*",
            **arguments: Any) -> Iterator[Measurement]:
    """Call staloc.FUNCTION with named arguments. A fast call is repeated, and its median time is given."""
    call = call_of(function, arguments)
    # A backend's peak never falls, so each call needs a backend of its own.
    with connect() as session:
        times = [store_result(session, call, arguments, stored)]
        megabytes = peak_private_megabytes(session)
        while repeat and len(times) < MAX_RUNS and sum(times) < REPEAT_FOR_SECONDS:
            times.append(store_result(session, call, arguments, stored))
        session.execute("ANALYZE result")
        runs = session.rows("SELECT * FROM staloc.last_run()")
        yield Measurement(session, statistics.median(times), megabytes, runs[0] if runs else None)
