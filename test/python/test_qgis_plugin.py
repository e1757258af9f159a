"""The parts of the QGIS plugin that need no QGIS: the SQL that it builds, and its session."""

import configparser
import re
import sys
import unittest
from contextlib import closing
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "qgis"))

from staloc import chart, sql  # noqa: E402
from staloc.question import Answers, Choice, Field, Layer, Number, Shape, Switch, UserError  # noqa: E402
from staloc.questions import QUESTIONS  # noqa: E402
from staloc.session import NEEDED_VERSION, Cancelled, Session, extension_problem  # noqa: E402

ODD_TEXTS = ("O'Neil", 'say "no"', "back\\slash\\", "\\'", "$q$", "$q", "$$ $plan$", "%s {0}", "a\n-- b",
             "ü東")
PLACES = "(SELECT id, ST_Point(100 * id, {y}, 25832) AS geom FROM generate_series(1, 4) AS id) AS layer"
LINES = ("(SELECT id, ST_MakeLine(ST_Point(100 * id, 0, 25832), ST_Point(100 * id + 100, 0, 25832)) AS geom "
         "FROM generate_series(0, 4) AS id) AS layer")
AREAS = "(SELECT 1 AS id, ST_MakeEnvelope(0, 0, 500, 500, 25832) AS geom) AS layer"
COLUMNS = {"required": "id = 1", "existing": "id = 2", "demand": "true", "oneway": "'no'", "trip": "1",
           "sequence": "id", "source": "id", "target": "id + 1", "capacity": "50", "radius": "900",
           "junction": "''", "highway": "''", "other_tags": "''", "reverse_cost": "2"}
VALUES = {"RADIUS": 250, "MAX_NEW": 1, "MAX_SITES": 6, "MAX_STOPS": 2, "BUDGET": 40, "COVERAGE": 50,
          "TARGET": 10,
          "MAX_ACCESS": 80, "CAPACITY": 9, "COST": 5, "CORRIDOR": 15, "TIME_LIMIT": 1, "NEW_SITES": 2}


class Listener:
    def __init__(self):
        self.messages, self.reports = [], []
        self.cancels_search = False

    def is_cancelled(self):
        return self.cancels_search and bool(self.reports)

    def progress(self, seconds, objective, bound):
        self.reports.append((objective, bound))

    def message(self, text, is_warning):
        self.messages.append((text, is_warning))


def answers_to(question, extra):
    """What the question needs, and the optional parts in `extra`."""
    def is_given(part):
        return part in extra or not getattr(part, "optional", not isinstance(part, Choice))

    tables, values = {}, {}
    for part in filter(is_given, question.parameters):
        if isinstance(part, Layer):
            relation = {Shape.LINE: LINES, Shape.POLYGON: AREAS}.get(part.shapes[0],
                                                                     PLACES.format(y=len(tables)))
            columns = {field.column: COLUMNS.get(field.column, "1") for field in question.parameters
                       if isinstance(field, Field) and field.layer == part.name and is_given(field)
                       and field.column != "id"}
            tables[part.name] = sql.Table(relation, columns=columns,
                                          field_names=dict.fromkeys(columns, "{x}"))
        elif isinstance(part, Choice):
            values[part.name] = next(iter(part.options))
        elif isinstance(part, Number):
            values[part.name] = VALUES.get(part.name, part.default or 1)
        elif isinstance(part, Switch):
            values[part.name] = True
    return Answers(tables, values, [output.name for output in question.outputs], step_schema="pg_temp.")


class WithSession(unittest.TestCase):
    def setUp(self):
        self.listener = Listener()
        self.session = self.enterContext(closing(Session("", self.listener)))
        self.session.begin()


class Quoting(WithSession):
    def test_text_comes_back_as_it_was(self):
        for setting in ("on", "off"):
            self.session.execute(f"SET standard_conforming_strings = {setting}")
            for text in ODD_TEXTS:
                query = f"SELECT {sql.literal(text)} AS {sql.identifier(text)}"
                cursor = self.session.execute(query)
                self.assertEqual((cursor.description[0].name, cursor.fetchone()[0]), (text, text))
                self.assertEqual(self.session.rows(f"SELECT {sql.source(text)}, {sql.source(query)}"),
                                 [(text, query)])

    def test_the_logged_call_publishes_the_query(self):
        query = f"SELECT {sql.source('$plan$')}::text AS note"
        self.session.execute(sql.publish("it's", query))
        self.assertEqual(self.session.rows("SELECT note FROM \"it's\""), [("$plan$",)])

    def test_uploads(self):
        rows = [(None, (ODD_TEXTS[i % len(ODD_TEXTS)], i / 3 or float("inf"))) for i in range(2100)]
        table = self.session.upload("many", {"id": "text", "weight": "float8"}, 0, rows)
        self.assertEqual(self.session.rows(f"SELECT id, weight FROM {table}"), [values for _, values in rows])


class Questions(WithSession):
    def test_each_parameter_reaches_the_server(self):
        """With the least that a question needs, and with each optional part more."""
        for question in QUESTIONS:
            named = {part.name: part for part in question.parameters}
            limits = {"choose_sites": ["RADIUS", "MAX_NEW"], "market_share": ["MAX_NEW"],
                      "place_chargers": ["COST"], "place_hubs": ["COST"]}.get(question.name, [])
            for part in question.parameters:
                if isinstance(part, Field) and part.column == "id":
                    continue
                given = [named[name] for name in self.companions(part, limits) if name in named]
                with self.subTest(question=question.name, part=part.name):
                    plan = question.plan(answers_to(question, [*given, part]))
                    if getattr(part, "optional", isinstance(part, Switch)) and part not in given:
                        self.assertNotEqual(plan.steps, self.steps_or_none(question, given))
                    self.run_plan(question, plan)

    def companions(self, part, limits):
        """The other parts without which this one means nothing."""
        if part.name == "TARGET" or isinstance(part, Field) and part.column == "cost" and "COST" in limits:
            limits = [] if part.name != "ROADS_COST" else limits
        layer = part.layer if isinstance(part, Field) else None
        more = {"ROADS_SOURCE": ["ROADS_TARGET"], "ROADS_TARGET": ["ROADS_SOURCE"],
                "ROADS_COST": ["ROADS_REVERSE_COST"], "ROADS_REVERSE_TRAVEL_TIME": ["ROADS_TRAVEL_TIME"],
                **dict.fromkeys(("SNAP", "ACCESS_COST", "MAX_ACCESS", "CORRIDOR"), ["ROADS"])}
        return [*limits, layer, *more.get(part.name, [])]

    def steps_or_none(self, question, given):
        try:
            return question.plan(answers_to(question, given)).steps
        except UserError:
            return None

    def run_plan(self, question, plan):
        self.session.execute("SAVEPOINT before")
        try:
            for name, query in plan.steps.items():
                self.session.execute(f"CREATE TEMP TABLE {name} AS {query}")
            for output in question.outputs:
                result = plan.results[output.name]
                columns = [origin.column for origin in result.origins]
                if output.shape in (Shape.POINT, Shape.LINE):
                    columns.append(result.geometry)
                self.session.execute(f"SELECT {', '.join(columns)} FROM {result.step}")
            for summary in plan.summaries:
                for row in self.session.rows(summary.query):
                    self.assertTrue(None in row or summary.template.format(*row))
        finally:
            self.session.execute("ROLLBACK TO before")


class Sessions(WithSession):
    def test_messages(self):
        self.session.execute("DO $$BEGIN RAISE NOTICE 'a'; RAISE WARNING 'b' USING HINT = 'c'; END$$")
        self.assertEqual(self.listener.messages, [("NOTICE:  a", False), ("WARNING:  b\nHINT:  c", True)])
        with self.assertRaisesRegex(UserError, "^d\ne\nHint: f$"):
            self.session.execute("DO $$BEGIN RAISE 'd' USING DETAIL = 'e', HINT = 'f'; END$$")

    def test_progress(self):
        self.session.execute("SELECT FROM staloc.set_cover(ARRAY[[1, 0], [0, 1]])")
        self.assertEqual((self.listener.reports[-1], self.listener.messages), ((2, 2), []))

    def test_cancel(self):
        self.listener.cancels_search = True
        with self.assertRaises(Cancelled):
            self.session.execute("DO $$BEGIN RAISE NOTICE 'a: b at 1 s'; PERFORM pg_sleep(3600); END$$")


class WithoutServer(unittest.TestCase):
    def test_what_to_run_for_the_extension(self):
        self.assertIsNone(extension_problem("db", "0.10.0", None))
        for installed, available, wanted in ((None, None, "install staloc.*\nCREATE EXTENSION"),
                                             (None, "0.2.0", "to run this.*\nCREATE EXTENSION"),
                                             ("0.1.0", "0.1.0", "install staloc.*\nALTER EXTENSION"),
                                             ("0.1.0", "0.2.0", "to run this.*\nALTER EXTENSION")):
            self.assertRegex(extension_problem("db", installed, available), wanted)

    def test_the_plugin_has_the_extension_s_version(self):
        metadata = configparser.ConfigParser()
        metadata.read(ROOT / "qgis/staloc/metadata.txt")
        version = re.search("default_version = '(.*)'", (ROOT / "staloc.control").read_text())[1]
        self.assertEqual(metadata["general"]["version"], version)
        self.assertIn(NEEDED_VERSION, metadata["general"]["about"])

    def test_the_chart_shows_what_is_not_proven(self):
        proven = [chart.Point(0, 0, 0, 0, "optimal"), chart.Point(1, 0.5, 50, 50, "optimal")]
        self.assertNotIn("dasharray", chart.page(proven))
        self.assertIn(f'{chart.RIGHT:.1f},{chart.TOP:.1f}" fill="none" stroke="#888888"',
                      chart.page([*proven, chart.Point(2, 0.8, 80, 100, "feasible")]))
        self.assertIn("<td>80.0%</td><td>+30.0%</td><td>no</td>",
                      chart.page([*proven, chart.Point(2, 0.8, 80, 100, "feasible")]))
