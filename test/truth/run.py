"""Usage: run.py FILE

Checks the solver of a module in solvers/ against its peer, on the server that PGHOST names, and prints TAP:
a line for each seeded case. STALOC_TRUTH_CASES is the number of cases, and STALOC_TRUTH_SEED the first seed.
Each case is called several times, with its rows shuffled and its options varied. A call that disagrees is
saved in build/truth/.
"""

import importlib
import math
import os
import sys
from collections import Counter
from pathlib import Path
from random import Random
from typing import Any

import psycopg2
from psycopg2.extras import NamedTupleCursor

from case import Case, Disagreement, PeerBeaten, Reference, judge
from draws import Table
from highs import Model

OUTPUT = Path(__file__).resolve().parents[2] / "build" / "truth"
TIME_LIMITS = (0, 0.001, 0.01, 0.1)
GAPS = (0, 0, 0.001, 0.05, 0.3)


def draw_options(case: Case, random: Random) -> list[dict[str, Any]]:
    """The default method with time to prove most cases, the same under pressure, and a named method."""
    if not case.methods and not case.searches_without_methods:
        return [{}, {}]
    methods = ("auto", random.choice(case.methods)) if case.methods else (None, None)
    varied = [{"method": method, "time_limit": random.choice(TIME_LIMITS), "gap": random.choice(GAPS),
               "seed": random.randrange(1000)} for method in methods]
    return [{"time_limit": case.time_limit}, *varied]


def statement_for(case: Case, options: dict[str, Any], random: Random, cursor: Any) -> str:
    values = {name: value.source(random) if isinstance(value, Table) else value
              for name, value in {**case.arguments, **options}.items() if value is not None}
    arguments = ", ".join(f"{name} => %({name})s" for name in values)
    return cursor.mogrify(f"SELECT * FROM staloc.{case.function}({arguments})", values).decode()


def check_call(case: Case, reference: Reference, options: dict[str, Any], statement: str, cursor: Any) -> str:
    """Returns the status, or "refused"."""
    try:
        cursor.execute(statement)
    except psycopg2.DatabaseError as error:
        if error.pgcode and case.may_refuse(error.pgcode, error.diag.message_primary, options, reference):
            return "refused"
        raise Disagreement(f"error {error.pgcode}: {error.diag.message_primary or error}") from error
    rows = cursor.fetchall()
    cursor.execute("SELECT * FROM staloc.last_run()")
    run = cursor.fetchone()
    judge(case, reference, rows, run, cursor)
    return run.status


def check_case(name: str, kind: type[Case], seed: int, cursor: Any, tally: Counter[str],
               may_presolve: bool = True) -> list[str]:
    Model.may_presolve = may_presolve
    random = Random(f"{name} {seed}")
    case = kind(random)
    reference = case.reference()
    tally["peer proven"] += reference.is_proven
    complaints, is_only_beaten = [], True
    for number, options in enumerate(draw_options(case, random)):
        statement = statement_for(case, options, random, cursor)
        try:
            tally["calls " + check_call(case, reference, options, statement, cursor)] += 1
        except Disagreement as disagreement:
            OUTPUT.mkdir(parents=True, exist_ok=True)
            saved = OUTPUT / f"{name}_{seed}_{number}.sql"
            saved.write_text(statement + ";\n")
            complaints.append(f"{options}: {disagreement} ({saved})")
            is_only_beaten &= isinstance(disagreement, PeerBeaten)
    # HiGHS's presolve has cut off optima, so it gets a second try without. That must prove its answer too.
    if complaints and is_only_beaten and may_presolve:
        tally["peer asked again"] += 1
        again: Counter[str] = Counter()
        second_complaints = check_case(name, kind, seed, cursor, again, may_presolve=False)
        if again["peer proven"]:
            return second_complaints
    return complaints


def main() -> None:
    name = Path(sys.argv[1]).stem
    kind = importlib.import_module(f"solvers.{name}").CASE
    count, first = int(os.environ.get("STALOC_TRUTH_CASES", 30)), int(os.environ.get("STALOC_TRUTH_SEED", 0))
    count = math.ceil(count / kind.effort)
    connection = psycopg2.connect("", options="-c client_min_messages=error -c statement_timeout=60s")
    connection.autocommit = True
    cursor = connection.cursor(cursor_factory=NamedTupleCursor)
    tally: Counter[str] = Counter()
    print(f"1..{count}")
    for number, seed in enumerate(range(first, first + count), 1):
        complaints = check_case(name, kind, seed, cursor, tally)
        print(f"{'not ok' if complaints else 'ok'} {number} - seed {seed}")
        for complaint in complaints:
            print(f"# {complaint}")
    OUTPUT.mkdir(parents=True, exist_ok=True)
    counts = ", ".join(f"{what} {tally[what]}" for what in sorted(tally))
    (OUTPUT / f"{name}.txt").write_text(f"{name}: cases {count}, {counts}\n")


if __name__ == "__main__":
    main()
