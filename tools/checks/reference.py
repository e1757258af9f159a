"""Usage: reference.py

Prints docs/reference.md with each function's summary and declaration as the current database has them. A
function's heading, which links to its page, is the author's.
"""

import json
import re
import subprocess
import textwrap
from dataclasses import dataclass
from pathlib import Path

PAGE = Path(__file__).resolve().parents[2] / "docs" / "reference.md"
WIDTH = 110
ENTRY = re.compile(r"^(?P<heading>### \[(?P<name>\w+)\]\(.*\)\n)(?:(?!#).*\n)*", re.MULTILINE)
SHORT_TYPES = {"double precision": "float8", "public.": ""}

CATALOG = r"""
SELECT json_agg(json_build_object(
    'name', proname,
    'summary', regexp_replace(obj_description(function.oid, 'pg_proc'), ' Geometry: .*$', ''),
    'arguments', ARRAY(
        SELECT concat_ws(' ', nullif(proargnames[place], ''), format_type(type, NULL),
                         '= ' || regexp_replace(pg_get_function_arg_default(function.oid, place::integer),
                                                '::[\w ."\[\]]+$', ''))
        FROM unnest(proargtypes::oid[]) WITH ORDINALITY AS types (type, place) ORDER BY place),
    'columns', ARRAY(
        SELECT name || ' ' || format_type(type, NULL)
        FROM (SELECT name, type, place
              FROM unnest(proargnames, proallargtypes, proargmodes)
                   WITH ORDINALITY AS outputs (name, type, mode, place)
              WHERE mode IN ('t', 'o')
              UNION ALL
              SELECT attname, atttypid, attnum FROM pg_attribute JOIN pg_type ON typrelid = attrelid
              WHERE pg_type.oid = prorettype AND attnum > 0) AS outputs
        ORDER BY place),
    'returns', format_type(prorettype, NULL),
    'has_twin', EXISTS (SELECT FROM pg_proc WHERE proname = function.proname || '_text'
                                              AND pronamespace = function.pronamespace))
    ORDER BY proname, pg_get_function_identity_arguments(function.oid) COLLATE "C")
FROM pg_proc AS function WHERE pronamespace = 'staloc'::regnamespace AND proname !~ '^_|_text$'"""


@dataclass(frozen=True)
class Function:
    name: str
    summary: str
    arguments: list[str]
    columns: list[str]
    returns: str
    has_twin: bool


def public_functions() -> list[Function]:
    printed = subprocess.run(["psql", "-X", "-At", "-c", CATALOG], check=True, text=True, capture_output=True)
    return [Function(**fields) for fields in json.loads(printed.stdout)]


def wrapped(start: str, items: list[str], end: str = "") -> str:
    """Breaks lines only between the items."""
    for long, short in SHORT_TYPES.items():
        items = [item.replace(long, short) for item in items]
    text = start + ", ".join(item.replace(" ", "\0") for item in items) + end
    return textwrap.fill(text, WIDTH, subsequent_indent="    ", break_on_hyphens=False).replace("\0", " ")


def declaration(function: Function) -> str:
    return (wrapped(f"{function.name}(", function.arguments, ")") + "\n"
            + wrapped("  → ", function.columns or [function.returns]))


def entry(forms: list[Function]) -> str:
    summaries = list(dict.fromkeys(form.summary for form in forms))
    if any(form.has_twin for form in forms):
        summaries.append(f"Twin: `{forms[0].name}_text`.")
    declarations = "\n".join(map(declaration, forms))
    return f"\n{textwrap.fill(' '.join(summaries), WIDTH)}\n\n```text\n{declarations}\n```\n\n"


def current_page(functions: list[Function]) -> str:
    def renewed(found: re.Match[str]) -> str:
        return found["heading"] + entry([form for form in functions if form.name == found["name"]])

    return ENTRY.sub(renewed, PAGE.read_text())


if __name__ == "__main__":
    print(current_page(public_functions()), end="")
