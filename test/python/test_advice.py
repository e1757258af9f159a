"""Input that probably means something else draws one message, whose hint works. Clean input draws none."""

import itertools
import re
import subprocess
import unittest

TABLES = """
CREATE TABLE towns (id integer, population integer, pos float8, geom geometry);
INSERT INTO towns VALUES (1, 10, 0, 'POINT(0 0)'), (2, 10, 1, 'POINT(1 0)'), (3, 900, 90, 'POINT(90 0)');
CREATE TABLE lots AS SELECT id, geom FROM towns;
CREATE TABLE priced AS SELECT id, geom, id * 10 AS cost FROM towns;
CREATE TABLE rails AS SELECT 1 AS id, 'LINESTRING(0 0, 90 0)'::geometry AS geom;
CREATE TABLE sets AS SELECT * FROM staloc.covering_sets('lots', 'lots', 5);
CREATE TABLE spans AS SELECT id, pos - 2 AS lo, pos + 2 AS hi FROM towns;
CREATE TABLE trips AS SELECT 1 AS id, ARRAY[1, 3] AS stops, 100 AS range;
CREATE TABLE flows AS SELECT id, geom AS origin, ST_Point(90, 0) AS destination FROM lots WHERE id < 3;
CREATE TABLE schools (id integer, capacity integer, geom geometry);
INSERT INTO schools VALUES (1, 5, 'POINT(0 0)'), (2, 50, 'POINT(100 0)');
CREATE TABLE pupils AS SELECT id, 4 AS weight, ST_Point(10 * id, 0) AS geom FROM generate_series(1, 3) AS id;
CREATE TABLE plan AS SELECT * FROM staloc.p_median('schools', 'pupils', 2);
CREATE TABLE ring AS
SELECT id, id AS source, id % 5 + 1 AS target, id::float8 AS cost FROM generate_series(1, 5) AS id;
CREATE TABLE matrix AS SELECT start_vid AS site_id, end_vid AS demand_id, agg_cost AS distance
FROM pgr_dijkstraCostMatrix('SELECT * FROM ring', ARRAY[1, 2, 3, 4, 5]);
CREATE TABLE gappy (site_id integer, demand_id integer, distance float8);
INSERT INTO gappy VALUES (7, 1, 1), (7, 2, 1), (7, 3, NULL), (8, 1, 6), (8, 2, 5), (8, 3, 4), (9, 3, 3);
"""
GAPPY = "'SELECT DISTINCT site_id AS id FROM gappy', 'lots'"
END = "end of query"
session = None  # one for all queries, as PostGIS loads slowly


def psql(query):
    """The rows, and the messages with their details and hints."""
    session.stdin.write(f"{query};\n\\echo {END}\n\\warn {END}\n")
    session.stdin.flush()
    rows, log = ("".join(itertools.takewhile(lambda line: line != END + "\n", stream))
                 for stream in (session.stdout, session.stderr))
    if "ERROR:" in log or session.poll() is not None:
        raise AssertionError(log)
    return rows.strip(), re.split(r"^(?:NOTICE|WARNING):  ", log, flags=re.M)[1:]


def quoted(text):
    return "'" + text.replace("'", "''") + "'"


def setUpModule():
    global session
    session = subprocess.Popen(["psql", "-XqAt", "-v", "SHOW_CONTEXT=never"], text=True,
                               stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    psql(TABLES)


def tearDownModule():
    session.communicate()


class AdviceTest(unittest.TestCase):
    def quiet(self, query):
        rows, messages = psql(query)
        self.assertEqual(messages, [], query)
        return rows

    def one_message(self, query, pattern):
        _, messages = psql(query)
        self.assertEqual(len(messages), 1, (query, messages))
        self.assertRegex(messages[0], pattern)
        return messages[0]

    def follow_hint(self, call, source, pattern):
        """The objective once the source, which stands for {} in the call, is the one in the hint."""
        query = "SELECT DISTINCT objective FROM staloc." + call
        message = self.one_message(query.format(quoted(source)), pattern)
        return float(self.quiet(query.format(re.search(r"HINT:  Pass \w+ => (.*)\.$", message, re.S)[1])))

    def test_population_without_weight(self):
        for call, objective in [
            ("max_cover_points('lots', {}, 5, max_sites => 1)", 900),
            ("coverage_curve('lots', {}, 5, 1) WHERE new_sites = 1", 900),
            ("p_median('lots', {}, 1)", 1790),
            ("locate('lots', {}, 'cost', max_sites => 1)", 1790),
            ("market_share('SELECT *, id < 3 AS competitor FROM lots', {}, 1)", 900),
            ("max_cover('sets', {}, 1)", 900),
            ("place_stops('rails', {}, 5, max_stops => 1)", 900),
            ("place_stops('rails', {}, 5, budget => 1)", 900),
            ("place_stops('rails', {}, 5, coverage => 0.9)", 1),
            ("max_cover_intervals('spans', 1, {})", 900),
            ("place_intervals({}, 5, 1)", 900),
            ("line_centers({}, 1, min_weight => 3)", 0),
            ("place_along('LINESTRING(0 0, 90 0)', {}, 5, 1)", 900),
            ("cover_points('SELECT *, 900 AS capacity FROM lots', {}, 100)", 2),
        ]:
            with self.subTest(call):
                self.assertEqual(self.follow_hint(call, "towns", '"weight".*"population"'), objective)

    def test_polygons_point_to_spread_demand(self):
        for name in "7", "'north'":
            district = f"SELECT {name} AS id, ST_MakeEnvelope(0, 0, 400, 100) AS geom, 80 AS weight"
            call = "max_cover_points_text('SELECT 1 AS id, ST_Point(200, 50) AS geom', {}, 99, 1, " \
                   "on_unreachable => 'ignore')"
            message = self.one_message(f"SELECT FROM staloc.{call.format(quoted(district))}", "spread_demand")
            spread = re.search(r"Pass demand => (.*)\.$", message, re.S)[1]
            self.assertEqual(self.quiet(f"SELECT objective FROM staloc.{call.format(spread)}"), "40")
        self.one_message("SELECT FROM staloc.spread_demand('towns', 10)", '"weight".*"population"')
        self.one_message("SELECT FROM staloc.spread_demand("
                         "'SELECT id, ST_Expand(geom, 0) AS geom FROM lots', 10)", "without area.* 3 rows")

    def test_loads_and_flows(self):
        cities = "SELECT *, 500 AS cost FROM towns"
        for function, objective in ("airport_forest", 1001), ("airport_paths", 2001):
            call = function + "({}, capacity => 900)"
            self.assertEqual(self.follow_hint(call, cities, '"load"'), objective)
        self.assertEqual(self.follow_hint("place_chargers({}, 'lots', stops => 'lots')",
                                          "SELECT *, 3 AS flow FROM trips", '"flow"'), 270)

    def test_the_hint_suits_the_source(self):
        for source in [
            'SELECT id AS gid, geom, population AS "TOT_POP 2020" FROM towns;',
            "SELECT id, geom, population::text AS residents FROM towns -- census",
            "SELECT id, geom, nullif(population, 10) AS pop FROM towns",
            "SELECT id, geom, CASE id WHEN 3 THEN 900 ELSE -9999 END AS pop FROM towns",
            "SELECT id, geom, CASE id WHEN 3 THEN '900' ELSE '' END AS pop FROM towns",
            "SELECT * FROM towns WHERE id > 1",
            "public.towns",
        ]:
            with self.subTest(source):
                objective = self.follow_hint("max_cover_points('lots', {}, 5, 1)", source, "weight")
                self.assertEqual(objective, 900)

    def test_ignored_columns(self):
        for call, pattern in [
            ("p_median('priced', 'lots', 1)", '"cost".*p_median\nHINT.*locate'),
            ("p_median('SELECT *, 1 AS min_load FROM lots', 'lots', 1)", '"min_load".*\nHINT.*locate'),
            ("p_median('lots', 'SELECT *, 1 AS penalty FROM lots', 1)", '"penalty".*\nHINT.*locate'),
            ("cover_points('SELECT *, id AS radius FROM lots', 'lots', 5)", '"radius".*\nHINT.*locate'),
            ("p_center('priced', 'lots', 1)", '"cost".*p_center\nHINT.*cover_points'),
            ("p_dispersion('priced', 2)", '"cost".*p_dispersion\nHINT.*min_spacing'),
            ("p_dispersion('SELECT *, id = 2 AS existing FROM lots', 2)", '"existing".*\nHINT.*"required"'),
            ("market_share('lots', 'lots', 1)", 'no row is a competitor.*\nHINT.*"competitor"'),
            ("market_share('SELECT *, id < 3 AS competitor FROM lots', 'pupils', 1, distances => "
             "'SELECT l.id AS site_id, p.id AS demand_id, 5 AS distance FROM lots l, pupils p "
             "WHERE l.id <> 2')",
             "no demand goes to 1 of the 2 competitors, such as id 2\nHINT.*distances"),
            ("market_share('SELECT *, id = 1 AS competitor, id - 1 AS attraction FROM lots', 'lots', 1, "
             "radius => 5)", "no demand goes to 1 of the 1 competitors.*\nHINT.*attraction"),
            ("market_share('SELECT *, id = 1 AS competitor, id AS radius FROM lots', 'lots', 1)",
             '"radius".*\nHINT.*distances'),
            ("market_share('SELECT *, id = 1 AS competitor FROM priced', 'lots', 1)",
             '"cost".*\nHINT.*budget'),
            ("market_share('SELECT *, id = 1 AS competitor, id = 2 AS existing FROM lots', 'lots', 1)",
             '"existing".*\nHINT.*"required"'),
            ("market_share('SELECT *, id = 1 AS competitor, id AS floor_area FROM lots', 'lots', 1)",
             '"floor_area"\nHINT.*floor_area AS attraction'),
            ("max_cover_points('priced', 'lots', 5, 1)", '"cost".*\nHINT.*budget'),
            ("max_cover('SELECT id, covers, id AS cost FROM sets', NULL, 1)", '"cost".*\nHINT.*budget'),
            ("place_stops('SELECT i AS id, i AS cost, geom FROM rails, generate_series(1, 2) AS i', "
             "'lots', 5, max_stops => 1)", '"cost".*\nHINT.*budget'),
            ("max_cover_intervals('SELECT *, id AS cost FROM spans', 1)", '"cost".*\nHINT.*max_cover'),
            ("covering_sets('schools', 'lots', 5)", '"capacity".*\nHINT.*cover_points'),
            ("set_cover('SELECT *, 1 AS capacity FROM sets')", '"capacity".*\nHINT.*cover_points'),
            ("place_chargers('trips', 'schools', stops => 'lots')", '"capacity"'),
            ("place_chargers('trips', 'SELECT *, id = 1 AS required FROM lots', stops => 'lots')",
             '"required".*\nHINT.*cost of 0'),
            ("place_refuelling('flows', 'SELECT *, id = 1 AS existing FROM lots', 'rails', 200)",
             '"existing".*\nHINT.*"required"'),
            ("place_refuelling('SELECT *, id AS range FROM flows', 'lots', 'rails', 200)",
             '"range".*\nHINT.*place_chargers'),
            ("airport_forest('SELECT *, 1 AS cost FROM schools')", '"capacity".*\nHINT.*argument'),
        ]:
            with self.subTest(call):
                self.one_message("SELECT FROM staloc." + call, pattern)

    def test_flows_that_go_nowhere(self):
        flows = "SELECT id, geom AS origin, ST_Point(90, 0) AS destination FROM lots"
        self.one_message(f"SELECT FROM staloc.place_refuelling('{flows}', 'lots', 'rails', 200)",
                         "same place in 1 row, starting with id 3\nHINT.*Leave it out")
        self.quiet("SELECT FROM staloc.place_refuelling('flows', 'lots', 'rails', 200)")

    def test_the_functions_named_for_cost_use_it(self):
        self.assertEqual(self.quiet("SELECT id FROM staloc.cover_points('priced', 'lots', 100)"), "1")
        chosen = self.quiet("SELECT id FROM staloc.max_cover_points('priced', 'lots', 5, 1, 15)")
        self.assertEqual(chosen, "1")
        chosen = self.quiet("SELECT id FROM staloc.locate('priced', 'lots', 'cost', max_sites => 1)")
        self.assertEqual(chosen, "1")

    def test_clean_input(self):
        for call in [
            "cover_points('priced', 'towns', 5)",
            "p_center('lots', 'towns', 1)",
            "market_share('SELECT *, id > 1 AS competitor FROM lots', 'SELECT * FROM lots WHERE id < 3', "
            "radius => 5)",
            "place_stops('rails', 'towns', 5)",
            "line_centers('towns', 1)",
            "assign('priced', 'towns')",
            "airport_forest('SELECT *, 1 AS cost FROM towns')",
            "p_median('lots', 'SELECT *, 1 AS weight FROM towns', 1)",
            "p_median('lots', 'SELECT *, 7 AS population FROM lots', 1)",
            "p_median('lots', 'SELECT *, id AS pop_density, chr(70 + id) AS people FROM lots', 1)",
            "p_median('SELECT *, 5 AS cost FROM lots', 'lots', 1)",
            "place_chargers('trips', 'SELECT *, false AS required FROM lots', stops => 'lots')",
            "p_median($$SELECT * FROM staloc.cover_points('priced', 'lots', 5)$$, 'lots', 1)",
            "covering_sets('SELECT *, NULL::integer AS capacity FROM lots', 'lots', 5)",
            "assign('SELECT id, geom, 12 AS capacity FROM schools', 'pupils')",
            "assign($$SELECT * FROM staloc.p_median('lots', 'pupils', 2)$$, 'pupils')",
            "assign($$SELECT * FROM staloc.cover_points('lots', 'pupils', 100, times => 2)$$, 'pupils')",
            "assign('plan', 'SELECT id + 2 AS id, geom FROM pupils')",
            "assign('SELECT *, NULL::integer[] AS covers FROM lots', 'pupils')",
            "assign('SELECT *, ARRAY[id] AS covers FROM lots WHERE id < 3', "
            "'SELECT id, ST_Point(0.5, id) FROM lots')",
        ]:
            with self.subTest(call):
                self.quiet("SELECT FROM staloc." + call)

    def test_assign_on_a_capacitated_plan(self):
        message = self.one_message("SELECT FROM staloc.assign('plan', 'pupils')", "2 demand points elsewhere")
        self.assertIn("staloc.allocate", message)
        pairs = self.quiet("SELECT site_id, demand_id FROM staloc.allocate('plan', 'pupils')")
        self.assertEqual(pairs.split(), ["1|1", "2|2", "2|3"])

    def test_assign_beyond_a_capacity(self):
        self.one_message("SELECT FROM staloc.assign('SELECT * FROM plan "
                         "JOIN (SELECT id, capacity FROM schools) AS s USING (id)', 'pupils')", "overloads")
        message = self.one_message("SELECT FROM staloc.assign('schools', 'pupils')", "id 1: 12 for .* 5")
        self.assertIn("staloc.allocate", message)
        loads = self.quiet("SELECT sum(weight) FROM staloc.allocate('schools', 'pupils') "
                           "GROUP BY site_id ORDER BY site_id")
        self.assertEqual(loads.split(), ["4", "8"])

    def test_pairs_of_a_place_with_itself(self):
        for sites, demand, objective in [
            ("SELECT id FROM ring", "SELECT id FROM ring", 0),
            ("SELECT id AS gid FROM ring", "SELECT id FROM ring", 0),
            ("SELECT id FROM ring WHERE id < 4", "SELECT id FROM ring", 3 + 7),
            ("lots", "SELECT id, geom FROM towns", 0),
        ]:
            with self.subTest(sites):
                call = f"p_median({quoted(sites)}, {quoted(demand)}, 5, distances => {{}})"
                self.assertEqual(self.follow_hint(call, "matrix", "no pair with itself"), objective)

    def test_shared_ids_are_not_shared_places(self):
        for sites, demand, distances in [
            ("lots", "pupils", "matrix"),
            ("SELECT id FROM lots", "SELECT id FROM ring",
             "SELECT * FROM matrix WHERE demand_id = site_id + 1"),
            ("SELECT id FROM lots", "SELECT id FROM ring", "TABLE matrix UNION VALUES (1, 1, 8)"),
            ("lots", "lots", "TABLE matrix UNION SELECT id, id, NULL FROM lots"),
        ]:
            with self.subTest(distances):
                self.quiet(f"SELECT FROM staloc.assign('{sites}', '{demand}', distances => '{distances}')")

    def test_null_is_a_missing_pair(self):
        plan = self.quiet(f"SELECT id, objective FROM staloc.p_median({GAPPY}, 1, distances => 'gappy')")
        self.assertEqual(plan, "8|15")

    def test_a_huge_number_for_no_route(self):
        for mark in "99999", "2147483647", "1e30":
            marked = f"SELECT site_id, demand_id, coalesce(distance, {mark}) AS distance FROM gappy"
            for function, objective in ("p_median", 15), ("p_center", 6):
                with self.subTest(mark=mark, function=function):
                    call = f"{function}({GAPPY}, 1, distances => {{}})"
                    rows, _ = psql("SELECT objective, status FROM staloc." + call.format(quoted(marked)))
                    self.assertEqual(rows, f"{objective}|optimal")
                    self.assertEqual(self.follow_hint(call, marked, "no route"), objective)
            self.quiet(f"SELECT FROM staloc.cover_points({GAPPY}, 5, distances => {quoted(marked)})")

    def test_a_huge_number_for_no_route_between_sites(self):
        marked = ("SELECT * FROM (VALUES (1, 2, 4), (1, 3, 6), (2, 3, 99999)) "
                  "AS pairs (site_id, other_id, distance)")
        call = ("p_dispersion('SELECT generate_series(1, 3) AS id', 2, distances => {}, "
                "on_unreachable => 'ignore')")
        self.assertEqual(self.follow_hint(call, marked, "no route"), float("inf"))

    def test_mercator_under_any_code(self):
        psql("INSERT INTO spatial_ref_sys VALUES (910001, 'ESRI', 102100, NULL, NULL), "
             "(910002, 'ESRI', 102113, NULL, NULL), "
             "(910003, NULL, NULL, NULL, '+proj=webmerc +datum=WGS84'), "
             "(910004, NULL, NULL, NULL, '+proj=merc +a=6378137 +b=6378137 +nadgrids=@null'), "
             "(910005, NULL, NULL, NULL, '+proj=nonsense')")
        psql("DELETE FROM spatial_ref_sys WHERE srid = 102100")
        call = "SELECT FROM staloc.assign('SELECT 1 AS id, {0}', 'SELECT 1 AS id, {0}')".format
        for srid in 3857, 3785, 900913, 102113, 910001, 910002, 910003, 910004:
            with self.subTest(srid):
                self.one_message(call(f"ST_Point(1, 2, {srid})"), "Web Mercator")
        self.one_message(call("ST_Point(1, 2, 3395)"), r"\(Mercator\)")
        self.one_message(call("ST_Point(1, 2, 910005)"), "cannot read")
        self.quiet(call("ST_Point(1, 2, 25832)"))
        self.quiet(call("ST_Transform(ST_Point(1, 2, 910001), 4326)"))
        message = self.one_message(call("ST_Point(1, 2, 102100)"), "Web Mercator")
        self.quiet(call(re.search(r"Use (.*\))", message)[1].replace("geom", "ST_Point(1, 2)")))
