"""Each likely misreading of edges draws one message, whose hint gives the right answer and no message."""

import re
import subprocess
import unittest

TABLES = """
CREATE TEMP TABLE ring (id int, source int, target int, cost float8, reverse_cost float8);
INSERT INTO ring VALUES (1, 2, 1, 2, -1), (2, 1, 3, 5, -1), (3, 3, 2, 6, -1);
CREATE TEMP TABLE ways AS
SELECT 1 AS gid, 1 AS source, 2 AS target, 0.01 AS length, 1113.2 AS length_m, 0.01 AS cost,
       0.01 AS reverse_cost, 80 AS cost_s, 80 AS reverse_cost_s, 'UNKNOWN' AS oneway,
       'SRID=4326;LINESTRING(0 0, 0.01 0)'::geometry AS the_geom;
CREATE TEMP TABLE town (id int, geom geometry);
INSERT INTO town VALUES (1, 'LINESTRING(0 0, 1000 0)'), (2, 'LINESTRING(480 20, 520 20)');
"""
LINK = "SELECT 1 AS id, 1 AS source, 2 AS target, "
LINE = "'LINESTRING(0 0, 1000 0)'::geometry AS geom"
BY_NODES = (
    "SELECT round(distance) FROM staloc.assign('SELECT 1 AS id, 1 AS node', 'SELECT 1 AS id, 2 AS node',"
    " edges => {})"
)
CHARGERS = (
    "SELECT round(max(cost)) FROM staloc.place_chargers("
    "'SELECT 1 AS id, ARRAY[1, 2] AS stops, 5000 AS range', 'SELECT 1 AS id, 1 AS node', {})"
)


def to_point(x, y, radius="NULL"):
    return (
        "SELECT round(distance) FROM staloc.assign('SELECT 1 AS id, ST_Point(0, 0) AS geom',"
        f" 'SELECT 5 AS id, ST_Point({x}, {y}) AS geom', {radius}, edges => {{}})"
    )


def quoted(source):
    return f"$source${source}$source$"


def run(call, edges):
    """The output, and the messages."""
    script = f"BEGIN; {TABLES} {call.format(edges)}; ROLLBACK;"
    result = subprocess.run(["psql", "-XqAt"], input=script, capture_output=True, text=True, check=True)
    return result.stdout.strip(), result.stderr


def messages_in(text):
    return re.findall(r"(?:NOTICE|WARNING|ERROR):  (.*)", text)


class NetworkHintsTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        create = "SET client_min_messages = warning; CREATE EXTENSION IF NOT EXISTS staloc CASCADE"
        subprocess.run(["psql", "-Xq", "-c", create], check=True)

    def follow(self, call, edges, message, before, after):
        output, errors = run(call, edges)
        self.assertEqual(len(messages_in(errors)), 1, errors)
        self.assertRegex(messages_in(errors)[0], message)
        self.assertEqual(output, before)
        hinted = re.search(r"HINT:  .*?[Uu]se edges => (staloc\.network\(.*\))\.\n", errors, re.DOTALL)
        self.assertEqual(run(call, hinted[1]), (after, ""))

    def test_one_way_by_signs(self):
        self.follow(BY_NODES, "'ring'", "3 one-way rows .* id 1", "2", "11")

    def test_one_way_by_tag(self):
        edges = quoted(LINK + "5 AS length, '-1' AS oneway")
        self.follow(BY_NODES, edges, "1 one-way row ", "5", "")

    def test_one_way_in_other_tags(self):
        edges = quoted(LINK + """5 AS length, '"oneway"=>"-1"' AS other_tags""")
        self.follow(BY_NODES, edges, "1 one-way row ", "5", "")

    def test_one_way_for_chargers(self):
        self.follow(CHARGERS, "'ring'", "3 one-way rows", "2", "11")

    def test_one_way_for_edge_covers(self):
        call = "SELECT count(*) FROM staloc.cover_edges({}, 6.5)"
        self.follow(call, "'ring'", "one-way", "1", "1")
        self.follow(call, "staloc.network('ring')", "needs two-way travel", "", "1")

    def test_ignored_cost(self):
        self.follow(BY_NODES, quoted(LINK + f"72 AS cost, {LINE}"), '"cost" is ignored', "1000", "72")

    def test_ignored_reverse_cost(self):
        edges = quoted("SELECT 1 AS id, 2 AS source, 1 AS target, 9 AS cost, 5 AS reverse_cost")
        self.follow(BY_NODES, edges, '"reverse_cost" is ignored', "9", "5")

    def test_cost_in_hours_is_not_taken_for_degrees(self):
        edges = quoted(LINK + "100000 AS length_m, 2 AS cost")
        self.follow(BY_NODES, edges, '"cost" is ignored', "100000", "2")

    def test_ignored_length(self):
        edges = quoted(LINK + "1000 AS length_m, 72 AS length")
        self.follow(BY_NODES, edges, '"length" is ignored', "1000", "72")

    def test_a_second_length(self):
        edges = quoted("SELECT *, cost_s AS length FROM ways")
        self.follow(BY_NODES, edges, '"length" is ignored', "1113", "80")
        self.follow(BY_NODES, f"staloc.network({edges})", '"length" is ignored', "1113", "80")

    def test_negative_length(self):
        edges = quoted("SELECT 1 AS id, 2 AS source, 1 AS target, -72 AS length, 72 AS back")
        self.assertRegex(run(BY_NODES, edges)[1], "is negative\nHINT: .*the cost of .* reverse_cost")
        described = f"staloc.network({edges}, cost => 'length', reverse_cost => 'back')"
        self.assertEqual(run(BY_NODES, described), ("72", ""))

    def test_quotes_and_backslashes_survive(self):
        edges = quoted(LINK + "9 AS length, 7 AS cost, 'it''s \\' AS name -- 100%s\n;")
        self.follow(BY_NODES, edges, "ignored", "9", "7")

    def test_degrees(self):
        edges = quoted("SELECT gid, source, target, length, the_geom FROM ways")
        self.follow(BY_NODES, edges, '"length", which is in degrees', "0", "1113")
        self.follow(BY_NODES, "staloc.network('ways', 'cost')", "degrees", "0", "1113")

    def test_degrees_for_chargers(self):
        self.follow(CHARGERS, "'ways'", '"cost", which is in degrees', "0", "1113")

    def test_a_hint_keeps_bare_rows_directed(self):
        call = CHARGERS.replace("{}", "{}, directed => true, on_unreachable => 'ignore'")
        edges = quoted("SELECT gid, target AS source, source AS target, length, the_geom FROM ways")
        self.follow(call, edges, "degrees", "", "")
        edges = quoted("SELECT gid, source, target, length, the_geom FROM ways")
        self.follow(call, edges, "degrees", "0", "1113")

    def test_attaching_for_chargers(self):
        call = (
            "SELECT round(max(cost)) FROM staloc.place_chargers("
            "'SELECT 1 AS id, ARRAY[1, 2] AS stops, 9000 AS range', 'SELECT 1 AS id, ST_Point(0, 0) AS geom',"
            " {}, 'SELECT 1 AS id, ST_Point(0, 0) AS geom UNION ALL SELECT 2, ST_Point(%s)',"
            " on_unreachable => 'ignore')"
        )
        self.follow(call % "490, 22", "'town'", "scrap .* id 2 of stops", "", "512")
        self.follow(call % "100, -6000", "'town'", "ten mean edge lengths", "100", "6100")

    def test_attaching_for_edge_covers(self):
        existing = quoted("SELECT ST_Point(500, -600) AS geom")
        call = f"SELECT count(*) FROM staloc.cover_edges({{}}, 500, existing => {existing})"
        self.follow(call, quoted(f"SELECT 1 AS id, {LINE}"), "further than the radius", "0", "1")

    def test_scraps_that_are_not_covered(self):
        call = "SELECT count(*) FROM staloc.cover_edges({}, 500)"
        self.follow(call, "staloc.network('town')", "1 row is left out as .* id 2", "1", "2")

    def test_facility_beyond_max_access(self):
        call = (
            "SELECT count(*) FROM staloc.cover_edges(staloc.network('town', min_part => 0, access_cost => 0,"
            " {}), 500, existing => 'SELECT ST_Point(500, -60.5) AS geom')"
        )
        output, errors = run(call, "max_access => 50")
        self.assertEqual(output, "2")
        self.assertRegex(errors, "1 of the facilities is left out")
        self.assertEqual(run(call, re.search(r"pass (max_access => \d+)", errors)[1]), ("1", ""))

    def test_facility_on_a_closed_row(self):
        edges = quoted("SELECT *, 3 - 2 * id AS cost, -1 AS reverse_cost FROM town")
        edges = f"staloc.network({edges}, travel => 'two_way')"
        call = "SELECT bool_or(covered) FROM staloc.edge_coverage(%s, {}, 50)"
        output, errors = run(call % edges, quoted("SELECT 2 AS edge_id, 0.5 AS fraction"))
        self.assertEqual(output, "f")
        self.assertRegex(errors, 'closed both ways.*\nHINT: .*by "geom"')
        self.assertEqual(run(call % edges, quoted("SELECT ST_Point(500, 20) AS geom")), ("t", ""))

    def test_scrap(self):
        self.follow(to_point(490, 22), "'town'", "scrap .* id 5 of demand", "", "512")

    def test_moved_beyond_the_radius(self):
        self.follow(to_point(100, -400, 300), "'town'", "the radius .* up to 400 ", "100", "")

    def test_moved_far_without_a_radius(self):
        self.follow(to_point(100, -6000), "'town'", "ten mean edge lengths", "100", "6100")

    def test_letters_that_can_be_read_in_two_ways(self):
        rows = f"({LINK} 5 AS length, 'T' AS oneway) AS rows"
        _, errors = run(BY_NODES, f"staloc.network({quoted('SELECT * FROM ' + rows)})")
        readings = re.search(r"selects (.*) for the first, or (.*) for the second", errors).groups()
        for reading, expected in zip(readings, ("5", ""), strict=True):
            edges = quoted(f"SELECT *, {reading} FROM {rows}")
            self.assertEqual(run(BY_NODES, f"staloc.network({edges})"), (expected, ""))

    def test_unknown_rule(self):
        edges = quoted(LINK + "5 AS length, 'reversible' AS oneway")
        output, errors = run(BY_NODES, f"staloc.network({edges})")
        self.assertEqual(output, "5")
        self.assertRegex(errors, 'NOTICE: .* 1 row counts as two-way.* "reversible" of id 1')

    def test_clean_input_draws_nothing(self):
        for source in (
            "ways",
            "SELECT gid, source, target, length, length_m, cost, reverse_cost FROM ways",
            LINK + f"1001 AS cost, 999 AS reverse_cost, {LINE}",
            LINK + "5 AS cost, 5 AS reverse_cost UNION ALL SELECT 2, 2, 3, -1, -1",
            LINK + "5 AS length, 'no' AS oneway",
        ):
            with self.subTest(source):
                self.assertEqual(run(BY_NODES, quoted(source))[1], "")
        self.assertEqual(run(to_point(100, -200, 300), "'town'"), ("100", ""))


if __name__ == "__main__":
    unittest.main()
