"""Each algorithm answers as staloc does in SQL, keeps the input's attributes, and draws a readable map."""
import re
from pathlib import Path

from qgis.core import NULL, QgsProcessingException

from qgis_desk import PICTURES, PluginTest, column, main, sql, table
from qgis_maps import as_background, draw, legend_counts

DRIVING = "staloc.network('streets', cost => 'minutes')"
WALKING = "staloc.network('streets', travel => 'two_way')"
PEOPLE = "'SELECT id, geom, people AS weight FROM homes'"
ALL_SITES = ("'SELECT id, geom, false AS required FROM plots "
             "UNION ALL SELECT -id, geom, true FROM stations'")


def objective(call):
    return sql(f"SELECT objective FROM staloc.{call} LIMIT 1")[0][0]


class Questions(PluginTest):
    def answer(self, name, picture=None, warning="^$", **parameters):
        """Also draws the result, and publishes the SQL of the log to compare it."""
        result = self.run_algorithm(name, **parameters)
        layers = [layer for key, layer in result.items()
                  if key.startswith("OUTPUT") and not isinstance(layer, str) and layer.isSpatial()]
        layers.sort(key=lambda layer: layer.name(), reverse=True)
        self.legends = {layer.name(): legend_counts(layer) for layer in layers}
        if layers:
            draw(PICTURES / f"map-{picture or name}.png", layers, [as_background(table("streets"))])
        self.assert_logged(warning, self.log.warnings)
        published = [sql(command, user="planner")[0][0] for command in self.log.commands]
        if "OBJECTIVE" in result and result["STATUS"] == "optimal":
            stored = sql("SELECT objective FROM staloc.publications WHERE name = %s", published[0])[0][0]
            self.assertAlmostEqual(stored, result["OBJECTIVE"], 5)
        for view in published:
            sql("SELECT staloc.unpublish(%s)", view, user="planner")
        return result

    def town(self, **more):
        return {"SITES": table("plots"), "EXISTING": table("stations"), "DEMAND": table("homes"),
                "DEMAND_WEIGHT": "people", **more}

    def test_choose_sites(self):
        result = self.answer("choose_sites", **self.town(ROADS=table("streets"), ROADS_SPEED="kmh"),
                             RADIUS=1.5, MAX_NEW=3)
        served = objective(
            f"locate({ALL_SITES}, {PEOPLE}, 'max_cover', 1.5, max_new => 3, edges => {DRIVING})")
        self.assertEqual((result["STATUS"], result["OBJECTIVE"]), ("optimal", served))
        self.assertEqual(self.legends["Sites"], {"New": 3, "Existing": 3})
        names = {site["name"] for site in result["OUTPUT"].getFeatures() if not site["is_new"]}
        self.assertEqual(names, {"Mill", "Castle", "Gate"})
        homes = list(result["OUTPUT_DEMAND"].getFeatures())
        self.assertEqual({int(home["demand_id"]): home["people"] for home in homes},
                         dict(sql("SELECT id, people FROM homes")))
        self.assertEqual(sum(home["people"] for home in homes if home["site_id"] != NULL), served)
        self.assertEqual(self.legends["Demand by distance"]["Unserved"],
                         len(homes) - result["OUTPUT_ROUTES"].featureCount())
        self.assertIn("Up to 0.3 min", self.legends["Demand by distance"])
        self.assert_logged(r"\d% of the demand is served(.|\n)*the longest 1.5 min")

    def test_goals_and_rules(self):
        sites, homes = table("plots"), table("homes")
        costs = "'SELECT id, geom, cost FROM plots'"
        for given, call in (
            (dict(GOAL=1, RADIUS=500, COVERAGE=80, SITES_COST="cost"),
             f"locate({costs}, {PEOPLE}, 'cover', 500, coverage => 0.8)"),
            (dict(GOAL=2, MAX_SITES=3), f"p_median({costs}, {PEOPLE}, 3)"),
            (dict(RADIUS=900, BUDGET=12, SITES_COST="cost", SITES_CAPACITY="places", SPLIT=True), "3000"),
        ):
            with self.subTest(given):
                result = self.run_algorithm("choose_sites", SITES=sites, DEMAND=homes, DEMAND_WEIGHT="people",
                                            OUTPUT_DEMAND=None, OUTPUT_ROUTES=None, **given)
                self.assertAlmostEqual(result["OBJECTIVE"], int(call) if call.isdigit() else objective(call),
                                       4)
                self.assertEqual(len(self.log.commands), 1, "nothing is allocated that is not asked for")

    def test_shorten_longest_way(self):
        result = self.answer("shorten_longest_way", **self.town(), NEW_SITES=2)
        self.assertAlmostEqual(result["OBJECTIVE"], objective(f"p_center({ALL_SITES}, {PEOPLE}, 5)"))
        self.assertAlmostEqual(max(column(result["OUTPUT_DEMAND"], "distance")), result["OBJECTIVE"])
        self.assertEqual(self.legends["Sites"], {"New": 2, "Existing": 3})

    def test_spread_sites(self):
        result = self.answer("spread_sites", SITES=table("plots"), EXISTING=table("stations"), NEW_SITES=4)
        self.assertAlmostEqual(result["OBJECTIVE"], objective(f"p_dispersion({ALL_SITES}, 7)"))
        self.assertEqual(self.legends["Sites"], {"New": 4, "Existing": 3})

    def test_market_share(self):
        result = self.answer("market_share", **self.town(COMPETITORS=table("rivals")), MAX_NEW=2)
        sites = ("'SELECT id, geom, false AS required, false AS competitor FROM plots UNION ALL "
                 "SELECT -id, geom, true, false FROM stations UNION ALL "
                 "SELECT 1000 + id, geom, false, true FROM rivals'")
        self.assertAlmostEqual(result["OBJECTIVE"], objective(f"market_share({sites}, {PEOPLE}, 2)"))
        self.assertEqual(self.legends["Sites"], {"New": 2, "Existing": 3})
        market = sql("SELECT sum(people) FROM homes")[0][0]
        self.assert_logged(f"Your share goes from .* to {result['OBJECTIVE'] / market:.1%}")

    def test_place_stops(self):
        result = self.answer("place_stops", warning="demand points are unreachable",
                             ROUTES=table("buses"), EXISTING=table("stations", "id < 3"),
                             DEMAND=table("homes"), DEMAND_WEIGHT="people", ROADS=table("streets"),
                             MAX_STOPS=6)
        gained = objective(f"locate_stops('buses', {PEOPLE}, 400, {WALKING}, "
                           "'SELECT geom FROM stations WHERE id < 3', max_stops => 6)")
        self.assertEqual(result["OBJECTIVE"], gained)
        self.assertEqual(self.legends["Stops"], {"New": 6, "Existing": 2})
        self.assertEqual(set(column(result["OUTPUT"], "name")), {"Line 3", "Line 9", "Mill", "Castle"})
        before = sql(f"SELECT sum(weight) FROM staloc.allocate('SELECT id, geom FROM stations WHERE id < 3', "
                     f"{PEOPLE}, 400, edges => {WALKING}) WHERE site_id IS NOT NULL")[0][0]
        homes = result["OUTPUT_DEMAND"].getFeatures()
        self.assertEqual(sum(home["people"] for home in homes if home["site_id"] != NULL), before + gained)

    def test_place_stops_in_straight_lines(self):
        result = self.answer("place_stops", "straight_stops", ROUTES=table("buses"), DEMAND=table("homes"),
                             RADIUS=700)
        self.assertEqual(result["OBJECTIVE"], objective("place_stops('buses', 'homes', 700)"))
        self.assertNotIn("Unserved", self.legends["Demand by distance"])

    def test_cover_streets(self):
        streets = table("streets", "ST_X(ST_StartPoint(geom)) < 501500")
        for more in ({}, {"EXISTING": table("stations", "id = 1")}):
            result = self.answer("cover_streets", ROADS=streets, RADIUS=700, TIME_LIMIT=1, **more)
            self.assertEqual(self.legends["Facilities"]["New"], result["OBJECTIVE"])
            self.assertEqual(list(self.legends["Coverage of streets"]), ["Covered"])
            self.assertEqual(set(column(result["OUTPUT_STREETS"], "name")), set(column(streets, "name")))

    def test_place_chargers(self):
        result = self.answer("place_chargers", STOPS=table("calls"), STOPS_TRIP="van", STOPS_SEQUENCE="turn",
                             RANGE=1500, SITES=table("plots"), COST=2000, ROADS=table("streets"))
        trips = ("SELECT min(id) AS id, array_agg(id ORDER BY turn) AS stops, 1500 AS range "
                 "FROM calls GROUP BY van")
        self.assertAlmostEqual(result["OBJECTIVE"], objective(
            f"place_chargers('{trips}', 'SELECT id, geom, 2000 AS cost FROM plots', "
            "staloc.network('streets'), 'calls')"))
        chargers = self.legends["Stops and chargers"]["Charger"]
        self.assertAlmostEqual(2000 * chargers + sum(column(result["OUTPUT_ROUTES"], "length")),
                               result["OBJECTIVE"])
        self.assertEqual(set(self.legends["Journeys"]), {"north", "south"})

    def test_place_hubs(self):
        result = self.answer("place_hubs", PLACES=table("plots"), PLACES_COST="cost", COST_PER_LENGTH=0.01,
                             COMPONENTS=4)
        self.assertAlmostEqual(result["OBJECTIVE"], objective(
            "airport_forest('plots', components => 4, cost_per_length => 0.01)"))
        self.assertEqual(self.legends["Places and hubs"], {"Hub": 4, "Linked place": 50})
        with self.assertRaisesRegex(QgsProcessingException, "one cost for all"):
            self.run_algorithm("place_hubs", PLACES=table("plots"))

    def test_allocate_demand(self):
        result = self.answer("allocate_demand", SITES=table("stations"), SITES_ID="name",
                             SITES_CAPACITY="places",
                             DEMAND=table("homes"), DEMAND_WEIGHT="people", SPLIT=True,
                             ROADS=table("streets"),
                             ROADS_TRAVEL_TIME="minutes", TRAVEL=1)
        loads = dict.fromkeys(("Mill", "Castle", "Gate"), 0)
        for way in result["OUTPUT_ROUTES"].getFeatures():
            loads[way["site_id"]] += way["weight"]
        self.assertEqual({name: round(load) for name, load in loads.items()},
                         dict(sql("SELECT name, places FROM stations")))
        self.assertAlmostEqual(result["OBJECTIVE"], objective(
            f"allocate('SELECT id, geom, places AS capacity FROM stations', {PEOPLE}, split => true, "
            "edges => staloc.network('streets', cost => 'minutes', travel => 'to_site'))"), 5)
        self.assertEqual(set(self.legends["Connections by site"]), set(loads))
        for site in result["OUTPUT"].getFeatures():
            self.assertAlmostEqual(site["weight"], site["places"])
        self.assertEqual(self.legends["Sites with their demand"], {"Existing": 3})

    def test_catchments(self):
        result = self.answer("catchments", SITES=table("stations"), ROADS=table("streets"),
                             ROADS_TRAVEL_TIME="minutes",
                             RADIUS=2.5)
        lengths = dict(sql("SELECT name, sum(ST_Length(part.geom)) FROM stations JOIN staloc.catchments("
                           f"'stations', {DRIVING}, 2.5) AS part ON id = site_id GROUP BY name"))
        for name, length in lengths.items():
            parts = [part for part in result["OUTPUT"].getFeatures() if part["name"] == name]
            self.assertAlmostEqual(sum(part.geometry().length() for part in parts), length, 4)
        self.assertEqual(set(self.legends["Catchments"]), {"Site 1", "Site 2", "Site 3"})

    def test_coverage_curve(self):
        result = self.answer("coverage_curve", **self.town(), RADIUS=450, MAX_NEW=6)
        shares = [row[0]
                  for row in sql(f"SELECT share FROM staloc.coverage_curve({ALL_SITES}, {PEOPLE}, 450, 6)")]
        self.assertEqual(column(result["OUTPUT"], "share"), shares)
        page = Path(result["OUTPUT_CHART"]).read_text()
        self.assertEqual(re.findall(r"<tr><td>\d+</td><td>(.*?)</td>", page),
                         [f"{part:.1%}" for part in shares])
        (PICTURES / "curve.html").write_text(page)

    def test_check_network(self):
        result = self.answer("check_network", ROADS=table("faulty_streets"))
        found = {(fault["name"], fault["kind"]) for fault in result["OUTPUT"].getFeatures()}
        self.assertLessEqual({("Island", "scrap"), ("No return", "one_way_trap"), ("Lane 2", "twin")}, found)
        result = self.answer("check_network", "sound_network", ROADS=table("streets"), TRAVEL=1)
        self.assertEqual(result["OUTPUT"].featureCount(), 0)

    def test_spread_demand(self):
        result = self.answer("spread_demand", AREAS=table("wards"), AREAS_WEIGHT="people", SPACING=100)
        for ward, people in sql("SELECT id, people FROM wards"):
            points = [point for point in result["OUTPUT"].getFeatures() if point["area_id"] == ward]
            self.assertAlmostEqual(sum(point["weight"] for point in points), people)
            self.assertEqual({point["people"] for point in points}, {people})


if __name__ == "__main__":
    main()
