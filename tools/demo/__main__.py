"""Usage: python3 -m demo OUTPUT_FOLDER, with the variables of docs/demo.md and a server in PGHOST."""

import io
import os
import sys
from collections.abc import Mapping
from pathlib import Path

from . import database
from .coordinates import extent
from .model import DemoError, Summary
from .options import chosen_case
from .picture import draw_map
from .report import describe

LISTED_STOPS = 10


def run(variables: Mapping[str, str], output: Path) -> Summary:
    case = chosen_case(variables, output / "soho")
    summary = database.solve(case)
    if not summary.newly_served and not summary.already_served:
        spans = "; ".join(f"{layer.origin} spans {extent(layer)}" for layer in case.layers.values())
        raise DemoError(
            f"no demand lies within {case.radius:g} m of a track: check the radius, the coordinate "
            f"systems and the order of longitude and latitude. {spans}"
        )
    print(f"\n{describe(case, summary)}\n")
    if summary.stops:
        print(database.first_stops(LISTED_STOPS))
    if summary.stops > LISTED_STOPS:
        print(f" and {summary.stops - LISTED_STOPS:,} more")
    output.mkdir(parents=True, exist_ok=True)
    geopackage, picture = output / "stops.gpkg", output / "map.png"
    database.export(case, geopackage)
    draw_map(case, summary, geopackage, picture)
    print(f"\nWrote {geopackage}\n  and {picture}")
    return summary


if __name__ == "__main__":
    # An id may have letters that the terminal's encoding lacks.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        run(os.environ, Path(sys.argv[1]).resolve())
    except DemoError as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
