"""One transaction on the server, whose messages arrive while a statement runs and which can be cancelled."""

from __future__ import annotations

import re
import selectors
import time
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, Protocol

import psycopg2
from psycopg2.extensions import POLL_OK, POLL_READ

from . import sql
from .question import UserError

NEEDED_VERSION = "0.2.0"
POLL_SECONDS = 0.1
CONNECT_SECONDS = 30
# Few enough for Cancel to be prompt, and enough for round trips not to count.
ROWS_PER_INSERT = 2000
PROGRESS = re.compile(r"\S+ +\w+: .+ at (\S+) s(?:, objective (\S+), bound (\S+))?")


class Cancelled(Exception):
    pass


class LoginRefused(UserError):
    pass


class Listener(Protocol):
    def is_cancelled(self) -> bool:
        ...

    def progress(self, seconds: float, objective: float | None, bound: float | None) -> None:
        ...

    def message(self, text: str, is_warning: bool) -> None:
        ...


def is_recent(version: str | None) -> bool:
    def numbers(text: str) -> list[int]:
        return [int(part) for part in re.findall(r"\d+", text)]
    return version is not None and numbers(version) >= numbers(NEEDED_VERSION)


def extension_problem(database: str, installed: str | None, available: str | None) -> str | None:
    if is_recent(installed):
        return None
    if installed:
        state = f"has staloc {installed}, and this plugin needs {NEEDED_VERSION} or later"
        command = "ALTER EXTENSION staloc UPDATE;"
    else:
        state, command = "lacks the extension staloc", "CREATE EXTENSION staloc CASCADE;"
    first = "" if is_recent(available) else (
        f"install staloc {NEEDED_VERSION} or later on the server (make && sudo make install), and then ")
    return f'The database "{database}" {state}. Ask its administrator to {first}run this in it:\n{command}'


class Session:
    """Nothing is ever committed, so closing it removes its temporary tables."""

    def __init__(self, connection_info: str, listener: Listener, **login: str) -> None:
        self.listener = listener
        self.notices: deque[str] = deque()
        self.connection: Any = None
        try:
            self.connection = psycopg2.connect(connection_info, async_=True, client_encoding="UTF8",
                                               fallback_application_name="QGIS staloc", **login)
            self.connection.notices = self.notices
            self.wait_for_login()
        except psycopg2.Error as error:
            self.close()
            kind = LoginRefused if re.search("password|role ", str(error)) else UserError
            raise kind(f"Could not connect to the database: {str(error).strip()}") from None

    def close(self) -> None:
        if self.connection:
            self.connection.close()

    def is_ready(self) -> bool:
        """Waits a moment for the server."""
        try:
            state = self.connection.poll()
        finally:
            self.pass_on_notices()
        if state == POLL_OK:
            return True
        event = selectors.EVENT_READ if state == POLL_READ else selectors.EVENT_WRITE
        with selectors.DefaultSelector() as selector:
            selector.register(self.connection, event)
            selector.select(POLL_SECONDS)
        return False

    def wait_for_login(self) -> None:
        deadline = time.monotonic() + CONNECT_SECONDS
        while not self.is_ready():
            if self.listener.is_cancelled():
                self.close()
                raise Cancelled
            if time.monotonic() > deadline:
                raise psycopg2.OperationalError(f"no answer in {CONNECT_SECONDS} seconds")

    def pass_on_notices(self) -> None:
        while self.notices:
            text = self.notices.popleft().strip()
            if match := PROGRESS.fullmatch(text):
                objective, bound = (None if value is None else float(value) for value in match.groups()[1:])
                self.listener.progress(float(match[1]), objective, bound)
            else:
                self.listener.message(text, is_warning=not text.startswith("NOTICE"))

    def execute(self, statement: str) -> Any:
        """Returns the cursor."""
        if self.listener.is_cancelled():
            raise Cancelled
        try:
            cursor = self.connection.cursor()
            cursor.execute(statement)
            while not self.is_ready():
                # Repeated, as the server ignores a request that overtakes the statement.
                if self.listener.is_cancelled():
                    self.connection.cancel()
            return cursor
        except psycopg2.Error as error:
            if self.listener.is_cancelled():
                raise Cancelled from None
            parts = (error.diag.message_primary or str(error), error.diag.message_detail,
                     error.diag.message_hint and "Hint: " + error.diag.message_hint)
            raise UserError("\n".join(part for part in parts if part)) from None

    def rows(self, query: str) -> list[tuple[Any, ...]]:
        return list(self.execute(query).fetchall())

    def begin(self, role: str = "") -> None:
        self.execute("BEGIN ISOLATION LEVEL REPEATABLE READ")
        if role:
            self.execute(f"SET LOCAL ROLE {sql.identifier(role)}")
        problem = extension_problem(*self.rows(
            "SELECT current_database(), (SELECT extversion FROM pg_extension WHERE extname = 'staloc'), "
            "(SELECT default_version FROM pg_available_extensions WHERE name = 'staloc')")[0])
        if problem:
            raise UserError(problem)
        self.execute("SET LOCAL client_min_messages = notice; SET LOCAL staloc.progress_notices = on")
        path = "concat_ws(', ', nullif(current_setting('search_path'), ''), extnamespace::regnamespace)"
        self.execute(f"SELECT set_config('search_path', {path}, true) "
                     "FROM pg_extension WHERE extname = 'postgis'")

    def upload(self, name: str, types: Mapping[str, str], srid: int,
               rows: Iterable[tuple[bytes | None, Sequence[object]]]) -> str:
        """Makes a temporary table of WKB geometries with values of these types, and returns its name."""
        def listed(wkb: bytes | None, values: Sequence[object]) -> str:
            geom = "NULL" if wkb is None else f"ST_GeomFromWKB(decode('{wkb.hex()}', 'hex'), {srid})"
            return f"({geom}, {', '.join(map(sql.literal, values))})"

        relation = f"pg_temp.{name}"
        columns = ", ".join(f"{column} {type_name}" for column, type_name in types.items())
        self.execute(f"CREATE TABLE {relation} (geom geometry, {columns})")
        rest = iter(rows)
        while batch := [listed(*row) for row in islice(rest, ROWS_PER_INSERT)]:
            self.execute(f"INSERT INTO {relation} VALUES {', '.join(batch)}")
        return relation
