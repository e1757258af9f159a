#!/usr/bin/python3
"""Writes the upgrade script: each statement of the fragments in sql/ that the released script lacks.

Run it after every change to a fragment, and to settle a merge conflict in the script.
With --check it only tells whether the script is current.
"""
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RELEASED = ROOT / "test/upgrade/staloc--0.1.0.sql"
UPGRADE = ROOT / "sql/staloc--0.1.0--0.2.0.sql"
HEADER = """-- Written by tools/package/upgrade_script.py from the fragments beside this file.
\\echo Use "ALTER EXTENSION staloc UPDATE" to load this file. \\quit
"""
# The released script makes these in a DO block, where no statement names them.
RELEASED_AGGREGATES = (
    "set_cover", "covering_matrix", "place_stops", "cover_edges", "airport_forest", "airport_paths"
)
MADE_IN_DO_BLOCK = {
    "staloc._collect_row",
    *(f"staloc.{name}_agg" for name in RELEASED_AGGREGATES),
    *(f"staloc._{name}_final" for name in RELEASED_AGGREGATES),
}


def statements(script: str) -> list[str]:
    """A statement starts in the first column, and the lines of a function's body do not start like one."""
    code = re.sub(r"^(--|\\echo).*\n", "", script, flags=re.MULTILINE)
    parts = re.split(r"^(?=(?:CREATE|COMMENT|GRANT|REVOKE|ALTER|DO) )", code, flags=re.MULTILINE)
    return [part.strip() for part in parts if part.strip()]


def replaceable_name(statement: str) -> str | None:
    match = re.match(r"CREATE (?:FUNCTION|VIEW|AGGREGATE) ([\w.]+)", statement)
    return match[1] if match else None


def install_script() -> str:
    command = ["awk", "-f", str(ROOT / "sql/twins.awk"), *sorted(map(str, ROOT.glob("sql/[0-9]*.sql")))]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def upgrade_script() -> str:
    released = statements(RELEASED.read_text())
    released_names = MADE_IN_DO_BLOCK | {name for name in map(replaceable_name, released) if name}
    script = HEADER
    for statement in statements(install_script()):
        if statement in released:
            continue
        if replaceable_name(statement) in released_names:
            statement = statement.replace("CREATE", "CREATE OR REPLACE", 1)
        script += f"\n{statement}\n"
    return script


def main() -> None:
    if sys.argv[1:] != ["--check"]:
        UPGRADE.write_text(upgrade_script())
    elif UPGRADE.read_text() != upgrade_script():
        sys.exit(f"{UPGRADE.name} is out of date: run tools/package/upgrade_script.py")


if __name__ == "__main__":
    main()
