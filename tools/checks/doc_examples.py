"""Usage: doc_examples.py PAGE

Runs a page's `sql` blocks in one psql session on the current database, and prints TAP. What a block prints,
messages included, must stand in a `text` block right after it. STALOC_REWRITE_DOCS=1 writes it there.
Its `bash` blocks run in their turn, in the current folder, and only have to succeed.
"""

import difflib
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

PSQL = ["psql", "-X", "-q", "-v", "ON_ERROR_STOP=1", "-P", "footer=off"]
SEPARATOR = "-- end of example --"
EXAMPLE = re.compile(r"(?P<block>^(?P<indent> *)```(?P<language>sql|bash) *\n(?P<code>(?:.*\n)*?) *```\n)"
                     r"(?:\n *```text\n(?P<shown>(?:.*\n)*?) *```\n)?", re.MULTILINE)


def as_psql(example: re.Match[str], file: Path) -> str:
    if example["language"] == "sql":
        return f"{example['code']};"
    file.write_text(example["code"])
    script, log = shlex.quote(str(file)), shlex.quote(f"{file}.log")
    return f"\\! bash -e {script} >{log} 2>&1 || {{ cat {log}; echo The commands failed.; }}"


def run(examples: list[re.Match[str]]) -> list[str]:
    if any(re.search(r"^ *CREATE EXTENSION staloc", example["code"], re.MULTILINE) for example in examples):
        subprocess.run([*PSQL, "-c", "DROP EXTENSION staloc CASCADE"], check=True)
    with tempfile.TemporaryDirectory() as folder:
        script = "".join(f"{as_psql(example, Path(folder, str(number)))}\n\\echo {SEPARATOR}\n"
                         for number, example in enumerate(examples))
        session = subprocess.run(PSQL, input=script, text=True, stdout=subprocess.PIPE,
                                 stderr=subprocess.STDOUT)
    outputs = session.stdout.split(SEPARATOR + "\n")
    if session.returncode != 0:
        sys.exit(f"Example {len(outputs)} failed:\n{outputs[-1]}")
    return outputs[:-1]


def laid_out(output: str, indent: str) -> str:
    if not output.strip():
        return ""
    return "".join((indent + line).rstrip() + "\n" for line in output.strip("\n").split("\n"))


def with_output(example: re.Match[str], output: str) -> str:
    indent = example["indent"]
    return example["block"] + (f"\n{indent}```text\n{output}{indent}```\n" if output else "")


def main() -> None:
    page = Path(sys.argv[1])
    text = page.read_text()
    examples = list(EXAMPLE.finditer(text))
    if not examples:
        sys.exit("The page has no sql block.")
    outputs = [laid_out(output, example["indent"]) for example, output in zip(examples, run(examples))]
    if os.environ.get("STALOC_REWRITE_DOCS"):
        remaining = iter(outputs)
        text = EXAMPLE.sub(lambda example: with_output(example, next(remaining)), text)
        page.write_text(text)
        examples = list(EXAMPLE.finditer(text))

    print(f"1..{len(examples)}")
    for number, (example, output) in enumerate(zip(examples, outputs), 1):
        shown = example["shown"] or ""
        line = text.count("\n", 0, example.start()) + 1
        print(f"{'ok' if shown == output else 'not ok'} {number} - line {line}")
        for difference in difflib.unified_diff(shown.splitlines(), output.splitlines(), "shown", "printed"):
            print(f"# {difference.rstrip()}")


if __name__ == "__main__":
    main()
