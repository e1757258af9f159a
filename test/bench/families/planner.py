"""locate on the published sets for facility location, beside HiGHS on the textbook model."""

import statistics
from collections import Counter
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy
from scipy.spatial.distance import cdist

from datasets import Dataset
from measure import measure
from peers import highs_facilities
from peers.highs_facilities import Facilities
from report import Report, format_number, format_ratio, format_seconds, geometric_mean

UNCAPACITATED, CAPACITATED, MEDIANS = Dataset("uflp"), Dataset("cflp"), Dataset("cpmp")

# Many published values have two decimals.
PUBLISHED_ERROR = 0.011
# The peer gets the first instance of each set, and every so many after it, if its model is not too large.
PEER_STRIDE, MOST_PEER_PAIRS = 8, 110_000
LEAST_SPEEDUP = 20
FIRST_SHORT_LIMIT = 0.01


@dataclass(frozen=True)
class Case:
    kind: str  # uflp, split, single or cpmp
    group: str
    row: dict[str, str]  # of values.csv
    is_for_peer: bool

    @property
    def name(self) -> str:
        return f"{self.kind}/{self.group}/{self.row['instance']}/"


@dataclass(frozen=True)
class Result:
    case: Case
    excess: float  # 0 within the published value's rounding
    is_proven: bool


@dataclass(frozen=True)
class Target:
    prefix: str  # of the cases' names
    found: int = 0
    proven: int = 0
    mean_excess: float = numpy.inf
    worst_excess: float = numpy.inf


TARGETS = [
    Target("uflp/", found=36, worst_excess=0.0002),
    Target("uflp/orlib/", proven=15),
    Target("split/", found=49, proven=45),
    Target("single/holmberg/", found=69, proven=60),
    *(Target(f"single/{group}/", mean_excess=0.002)
      for group in ("orlib", "diaz_fernandez", "yang", "avella_boccia")),
    Target("cpmp/pmedcap/", found=20),
    Target("cpmp/SJC/", worst_excess=0.0005),
    Target("cpmp/others/", mean_excess=0.007),
]


def list_cases() -> list[Case]:
    listed = [("uflp", row["set"], row) for row in UNCAPACITATED.values()]
    listed += sorted(((row["assignment"], row["set"], row) for row in CAPACITATED.values()),
                     key=lambda entry: entry[0] != "split")
    for row in MEDIANS.values():
        group = next((group for group in ("pmedcap", "SJC") if group in row["instance"]), "others")
        listed.append(("cpmp", group, row))
    seen: Counter[tuple[str, str]] = Counter()
    cases = []
    for kind, group, row in listed:
        pairs = int(row["points"]) ** 2 if kind == "cpmp" else int(row["sites"]) * int(row["customers"])
        is_small = pairs <= MOST_PEER_PAIRS
        cases.append(Case(kind, group, row, is_small and seen[kind, group] % PEER_STRIDE == 0))
        seen[kind, group] += is_small
    return cases


CASES = list_cases()
COLUMNS = ["case", "best known", "objective", "excess", "gap", "found after", "time", "memory", "HiGHS",
           "found after", "staloc there after", "speed-up"]
results: list[Result] = []
speedups: list[float] = []
peer_tally: Counter[str] = Counter()


@cache
def all_records(dataset: Dataset, name: str) -> list[dict[str, str]]:
    return dataset.records(name)


def column_of(dataset: Dataset, file: str, instance: str, column: str) -> Any:
    values = {int(row["id"]): float(row[column]) for row in all_records(dataset, file)
              if row["instance"] == instance}
    return numpy.array([values[number] for number in sorted(values)])


def read_costs(dataset: Dataset, file: str) -> Any:
    sites, points, values = numpy.loadtxt(dataset.file(file), delimiter=",", skiprows=1, unpack=True)
    costs = numpy.full((int(points.max()), int(sites.max())), numpy.nan)
    costs[points.astype(int) - 1, sites.astype(int) - 1] = values
    return costs


def read_problem(case: Case) -> tuple[Facilities, Any]:
    """The problem, and the coordinates if its costs are the distances between them."""
    row, name = case.row, case.row["instance"]
    if case.kind == "uflp":
        return Facilities(read_costs(UNCAPACITATED, f"{name}.csv.gz"),
                          column_of(UNCAPACITATED, "sites", name, "cost")), None
    if case.kind != "cpmp":
        return Facilities(read_costs(CAPACITATED, row["file"]), column_of(CAPACITATED, "sites", name, "cost"),
                          column_of(CAPACITATED, "sites", name, "capacity"),
                          column_of(CAPACITATED, "customers", name, "demand"),
                          is_split=case.kind == "split"), None
    points = numpy.array([[float(point[key]) for key in ("x", "y", "demand")]
                          for point in MEDIANS.records(name)])
    distances, is_exact = cdist(points[:, :2], points[:, :2]), row["rounding"] == "exact"
    problem = Facilities(distances if is_exact else numpy.floor(distances), numpy.zeros(len(points)),
                         numpy.full(len(points), float(row["capacity"])), points[:, 2], int(row["p"]))
    return problem, points[:, :2] if is_exact else None


def stored(name: str, columns: dict[str, Any], coordinates: Any) -> str:
    """A source with ids from 0, and those of the columns that are not None."""
    columns = {column: values.tolist() for column, values in columns.items() if values is not None}
    definitions = ["id int", *(f"{column} float8" for column in columns)]
    if coordinates is not None:
        definitions.append("geom geometry")
        columns["geom"] = [f"POINT({x!r} {y!r})" for x, y in coordinates.tolist()]
    rows = ([number, *values] for number, values in enumerate(zip(*columns.values())))
    return Dataset("planner").store(name, ", ".join(definitions), rows)


def arguments_of(case: Case, problem: Facilities, coordinates: Any) -> dict[str, Any]:
    """The costs are those of a whole point, so each weighs 1, and its demand is its load."""
    name = f"{case.kind}_{case.row['instance']}"
    weights = numpy.ones(len(problem.serving_costs))
    arguments = {
        "sites": stored(f"{name}_sites", {"cost": problem.opening_costs, "capacity": problem.capacities},
                        coordinates),
        "demand": stored(f"{name}_demand", {"weight": weights, "load": problem.loads}, coordinates),
        "goal": "cost", "max_sites": problem.max_sites, "split": problem.is_split}
    if coordinates is None:
        pairs = ((point, site, cost) for point, costs in enumerate(problem.serving_costs.tolist())
                 for site, cost in enumerate(costs))
        arguments["distances"] = Dataset("planner").store(name, "demand_id int, site_id int, distance float8",
                                                          pairs)
    return arguments


def cost_of_rows(problem: Facilities, rows: list[Any]) -> float:
    """Infinite if they break a rule."""
    served, cost = numpy.zeros(len(problem.serving_costs)), 0.0
    is_right = len({row.id for row in rows}) == len(rows) <= (problem.max_sites or len(rows))
    for row in rows:
        shares = numpy.array(row.shares)
        served[row.covers] += shares
        cost += problem.opening_costs[row.id] + shares @ problem.serving_costs[row.covers, row.id]
        is_right &= bool((shares > 0 if problem.is_split else shares == 1).all())
        if problem.capacities is not None:
            is_right &= shares @ problem.loads[row.covers] <= problem.capacities[row.id] * (1 + 1e-9)
    return cost if is_right and numpy.allclose(served, 1, rtol=0, atol=1e-9) else numpy.inf


def seconds_to_reach(objective: float, arguments: dict[str, Any], outcome: Any) -> float | None:
    """From the start of the call. A better plan may have passed it earlier, which shorter calls show."""
    if outcome.objective > objective * (1 + 1e-8):
        return None
    found, limit = outcome.details["best_found_seconds"], FIRST_SHORT_LIMIT
    while outcome.objective < objective * (1 - 1e-8) and limit < found:
        with measure("locate", **arguments, time_limit=limit) as measured:
            if measured.run.objective <= objective * (1 + 1e-8):
                return min(found, measured.run.details["best_found_seconds"])
        limit *= 2
    return found


def run_peer(case: Case, problem: Facilities, arguments: dict[str, Any], outcome: Any,
             report: Report) -> list[str]:
    peer = highs_facilities.solve(problem)
    if peer is None:
        peer_tally.update(unsolved=1)
        return ["no solution"]
    report.check(outcome.bound <= peer.objective * (1 + 1e-7),
                 f"{case.name}: the bound passes the peer's plan")
    cells = [format_number(peer.objective) + (", optimal" if peer.is_proven else ""),
             format_seconds(peer.found_seconds)]
    seconds = seconds_to_reach(peer.objective, arguments, outcome)
    if seconds is None:
        peer_tally.update(better=1)
        return [*cells, "not reached"]
    speedups.append(peer.found_seconds / seconds)
    return [*cells, format_seconds(seconds), format_ratio(speedups[-1])]


def run(case: Case, report: Report, with_peers: bool) -> None:
    problem, coordinates = read_problem(case)
    arguments = arguments_of(case, problem, coordinates)
    # Loading PostGIS into a new backend would take longer than many a solve, so the call is repeated.
    with measure("locate", repeat=case.is_for_peer, **arguments) as measured:
        cost = cost_of_rows(problem, measured.session.rows("SELECT id, covers, shares FROM result"))
    outcome, known = measured.run, float(case.row["value"])
    report.check(abs(cost - outcome.objective) <= 1e-9 * outcome.objective,
                 f"{case.name}: the rows cost {cost}")
    report.check(outcome.bound <= known + PUBLISHED_ERROR, f"{case.name}: the bound passes the best known")
    report.check(case.row["proven"] != "true" or cost >= known - PUBLISHED_ERROR,
                 f"{case.name}: the plan beats the published optimum")
    excess = 0 if abs(cost - known) <= PUBLISHED_ERROR else cost / known - 1
    results.append(Result(case, excess, outcome.status == "optimal"))
    cells = run_peer(case, problem, arguments, outcome, report) if with_peers and case.is_for_peer else []
    report.row(case.name, format_number(known), format_number(outcome.objective), f"{excess:.3%}",
               f"{outcome.gap:.2%}", format_seconds(outcome.details["best_found_seconds"]),
               format_seconds(measured.seconds), f"{measured.megabytes:.0f} MB", *cells)


def summarise_target(target: Target, report: Report) -> None:
    """A miss is shown but fails nothing: what is reached in a given time depends on the machine."""
    own = [result for result in results if result.case.name.startswith(target.prefix)]
    if not own:
        return
    excesses = [result.excess for result in own]
    found, proven = sum(excess <= 0 for excess in excesses), sum(result.is_proven for result in own)
    mean, worst = statistics.mean(excesses), max(excesses)
    is_met = (found >= target.found and proven >= target.proven
              and mean <= target.mean_excess and worst <= target.worst_excess)
    verdict = "meets its target" if is_met else "MISSES its target"
    if len(own) < sum(case.name.startswith(target.prefix) for case in CASES):
        verdict = "only a part was run"
    report.note(f"{target.prefix} best known on {found} of {len(own)}, proven on {proven}, "
                f"mean excess {mean:.3%}, worst {worst:.3%}: {verdict}")


def summarise(report: Report) -> None:
    for target in TARGETS:
        summarise_target(target, report)
    if speedups:
        report.note(f"HiGHS's final objective after at most {highs_facilities.TIME_LIMIT_SECONDS} s is "
                    f"reached {format_ratio(geometric_mean(speedups), at_least=LEAST_SPEEDUP)} sooner on "
                    f"{len(speedups)}, and not at all on {peer_tally['better']}. "
                    f"HiGHS has no solution on {peer_tally['unsolved']} more.")
