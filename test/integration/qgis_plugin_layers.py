"""Layers of every kind give the same answer, and results can be saved in the usual formats."""
from qgis.core import (QgsCoordinateReferenceSystem, QgsFeature, QgsField, QgsGeometry,
                       QgsProcessingException,
                       QgsProcessingFeatureSourceDefinition, QgsProject, QgsWkbTypes)
from qgis.PyQt.QtCore import QVariant

from qgis_desk import SCRATCH, PluginTest, address, column, main, opened, processing, sql, table
from qgis_maps import legend_counts


def best(plots="true", homes="true"):
    """The names of the best three plots, and their weighted distance."""
    return sql(f"""SELECT array_agg(name ORDER BY name), min(objective) FROM plots JOIN staloc.p_median(
                   $$SELECT id, geom FROM plots WHERE {plots}$$,
                   $$SELECT id, geom, people AS weight FROM homes WHERE {homes}$$, 3) USING (id)""")[0]


def converted(name, crs, file=None):
    target = str(SCRATCH / file) if file else "TEMPORARY_OUTPUT"
    return processing.run("native:reprojectlayer",
                          {"INPUT": table(name), "TARGET_CRS": crs, "OUTPUT": target})["OUTPUT"]


def selected(layer, expression):
    layer.selectByExpression(expression)
    return QgsProcessingFeatureSourceDefinition(layer.id(), selectedFeaturesOnly=True)


class Layers(PluginTest):
    def choose(self, sites=None, demand=None, **more):
        given = {"SITES": sites or table("plots"), "DEMAND": demand or table("homes"),
                 "DEMAND_WEIGHT": "people"}
        return self.run_algorithm("choose_sites", **{**given, "GOAL": 2, "MAX_SITES": 3, **more})

    def assert_best(self, result, wanted, copies):
        self.assertEqual(sorted(column(result["OUTPUT"], "name")), wanted[0])
        # The grid is 0.04% shorter than the ground.
        self.assertAlmostEqual(result["OBJECTIVE"] / wanted[1], 1, delta=5e-4)
        self.assertEqual(sum("is copied to" in line for line in self.log.infos), copies)

    def test_filter_and_selection(self):
        sites = selected(table("plots", "cost < 8 OR name LIKE '%/0'"), "id % 3 > 0")
        result = self.choose(sites, table("homes", '"homes".people > 10'))
        self.assert_best(result, best("(cost < 8 OR name LIKE '%/0') AND id % 3 > 0", "people > 10"),
                         copies=0)

    def test_empty_selection(self):
        result = self.choose(demand=selected(table("homes"), "false"))
        self.assertEqual(result["OUTPUT_DEMAND"].featureCount(), 0)

    def test_files_in_mixed_coordinate_systems(self):
        for sites, demand, crs in (
            (converted("plots", "EPSG:4326", "plots.gpkg"), converted("homes", "EPSG:25832", "homes.shp"),
             25832),
            (converted("plots", "EPSG:3857", "plots.shp"), converted("homes", "EPSG:4326"), 4326),
            (converted("plots", "EPSG:3857"), converted("homes", "EPSG:3857", "homes.gpkg"), 4326),
            (converted("plots", "PROJ:+proj=utm +zone=32 +ellps=GRS80 +units=ft"), table("homes"), 25832),
        ):
            with self.subTest(sites=sites):
                result = self.choose(sites, demand)
                self.assert_best(result, best(), copies=1
                                 if crs == 25832 and not isinstance(sites, str) else 2)
                self.assertEqual(result["OUTPUT"].crs().authid(), f"EPSG:{crs}")

    def test_selection_in_a_file(self):
        sites = opened(converted("plots", "EPSG:4326", "some.gpkg"), "some", "ogr")
        self.assert_best(self.choose(selected(sites, "cost = 6")), best("cost = 6"), copies=1)

    def csv(self, name, people="people", options="&crs=EPSG:4326"):
        rows = sql(f"SELECT {people}, ST_X(place), ST_Y(place) FROM homes, ST_Transform(geom, 4326) AS place")
        (SCRATCH / name).write_text("people,lon,lat\n" + "".join(f"{a},{b},{c}\n" for a, b, c in rows))
        return opened(f"{(SCRATCH / name).as_uri()}?xField=lon&yField=lat{options}", name, "delimitedtext")

    def test_csv(self):
        self.assert_best(self.choose(demand=self.csv("typed.csv")), best(), copies=1)
        as_text = self.csv("text.csv", options="&crs=EPSG:4326&detectTypes=no")
        self.assert_best(self.choose(demand=as_text), best(), copies=1)

    def test_faults_in_a_file(self):
        with self.assertRaisesRegex(QgsProcessingException, "\"people\" of \"word.csv\".*'many' at id"):
            self.choose(demand=self.csv("word.csv", "CASE id WHEN 9 THEN 'many' ELSE people::text END"))
        bare = self.csv("bare.csv", options="")
        bare.setCrs(QgsCoordinateReferenceSystem())
        with self.assertRaisesRegex(QgsProcessingException, '"bare.csv" has no coordinate system'):
            self.choose(demand=bare)
        with self.assertRaisesRegex(QgsProcessingException, 'has no field "persons"'):
            self.choose(DEMAND_WEIGHT="persons")

    def test_layers_without_a_coordinate_system(self):
        sql("CREATE TABLE bare (id integer PRIMARY KEY, name text, people integer, geom geometry(Point))")
        sql("INSERT INTO bare VALUES (1, 'a', 1, 'POINT(0 0)'), (2, 'b', 2, 'POINT(3000 4000)')")
        sites = opened("Point", "sites", "memory")
        sites.setCrs(QgsCoordinateReferenceSystem())
        site = QgsFeature()
        site.setGeometry(QgsGeometry.fromWkt("POINT(0 0)"))
        sites.dataProvider().addFeatures([site])
        self.assertEqual(self.choose(sites, table("bare"))["OBJECTIVE"], 10000)
        self.assert_logged("their own unit", self.log.warnings)

    def test_database_layers_of_other_kinds(self):
        sql("""CREATE TABLE on_globe (id integer PRIMARY KEY, people numeric(4), geog geography(Point));
               INSERT INTO on_globe SELECT id, people, ST_Transform(geom, 4326) FROM homes;
               CREATE TABLE mixed (id uuid PRIMARY KEY, name text, geom geometry);
               INSERT INTO mixed SELECT gen_random_uuid(), name, ST_Force3D(geom) FROM plots
               UNION ALL SELECT gen_random_uuid(), 'polygon', ST_Buffer(geom, 1) FROM corners""")
        self.assert_best(self.choose(demand=table("on_globe", geometry="geog")), best(), copies=0)
        points = address()
        points.setWkbType(QgsWkbTypes.PointZ)
        points.setSrid("25832")
        self.assert_best(self.choose(table("mixed", uri=points)), best(), copies=0)
        query = table("(SELECT * FROM plots WHERE cost = 6)", schema="", key="id")
        self.assert_best(self.choose(query), best("cost = 6"), copies=0)

    def test_what_only_qgis_knows_is_copied(self):
        homes = table("homes")
        homes.addExpressionField("people * 2", QgsField("twice", QVariant.Int))
        names, distance = best()
        self.assert_best(self.choose(demand=homes, DEMAND_WEIGHT="twice"), (names, 2 * distance), copies=1)

        sql("GRANT DELETE ON plots TO planner")
        plots = table("plots")
        plots.startEditing()
        plots.deleteFeatures([plot.id() for plot in plots.getFeatures() if plot["cost"] != 6])
        self.assert_best(self.choose(plots), best("cost = 6"), copies=1)
        plots.rollBack()

        self.assert_best(self.choose(table("plots", uri=address(user="postgres"))), best(), copies=1)

    def test_flags(self):
        sql("CREATE TABLE flagged AS SELECT *, id = 1 AS truth, (id = 1)::integer::numeric(3, 1) AS number, "
            "CASE id WHEN 1 THEN 'yes' WHEN 2 THEN '' END AS word FROM plots")
        sql("ALTER TABLE flagged ADD PRIMARY KEY (id)")
        for layer in (table("flagged"), converted("flagged", "EPSG:25832")):
            for flag in ("truth", "number", "word"):
                sites = self.choose(layer, SITES_REQUIRED=flag, OUTPUT_DEMAND=None,
                                    OUTPUT_ROUTES=None)["OUTPUT"]
                self.assertEqual([site["id"] for site in sites.getFeatures() if not site["is_new"]], [1])

    def test_one_way_streets_as_loaders_write_them(self):
        wanted = sql("SELECT objective FROM staloc.allocate('stations', 'homes', edges => staloc.network("
                     "'streets', cost => 'minutes')) LIMIT 1")[0][0]
        sql("""CREATE TABLE ways AS SELECT id, kmh, minutes AS cost,
                      ST_Multi(ST_Transform(geom, 4326)) AS geom,
                      CASE oneway WHEN 'yes' THEN -1 ELSE minutes END AS reverse_cost FROM streets;
               ALTER TABLE ways ADD PRIMARY KEY (id), ALTER geom TYPE geometry(MultiLineString, 4326)""")
        for roads, given in ((table("ways"), {"ROADS_TRAVEL_TIME": "cost"}),
                             (table("ways"), {"ROADS_SPEED": "kmh"}),
                             (converted("streets", "EPSG:4326", "streets.shp"), {"ROADS_SPEED": "kmh"})):
            for travel in (0, 2):
                result = self.run_algorithm("allocate_demand", SITES=converted("stations", "EPSG:4326"),
                                            ROADS=roads,
                                            DEMAND=converted("homes", "EPSG:4326"), TRAVEL=travel, **given)
                self.assertEqual(abs(result["OBJECTIVE"] / wanted - 1) < 1e-3, travel == 0, (given, travel))

    def test_quotes_stay_text(self):
        odd = """ O'Neil's "$q$ $plan$ $$ %s {0} \\ <&> ü; --"""
        sql('''CREATE SCHEMA "it's ""odd""";
               CREATE TABLE "it's ""odd"""."$q$; %% --" ("k""ey'" text PRIMARY KEY, name text,
                   "we'ight ""{}" integer, "the ""geom'" geometry(Point, 25832));
               INSERT INTO "it's ""odd"""."$q$; %% --" SELECT id || %s, name, 1, geom FROM plots''', odd)
        stored = table("$q$; % --", schema='it\'s "odd"', geometry='the "geom\'')
        copy = processing.run("native:savefeatures", {"INPUT": stored, "OUTPUT": str(SCRATCH / "o'dd.gpkg")})
        for layer, copies in ((stored, 0), (opened(copy["OUTPUT"], "o'dd", "ogr"), 1)):
            with self.subTest(layer.providerType()):
                result = self.choose(selected(layer, "name NOT LIKE '%/4'"), SITES_ID='k"ey\'',
                                     SITES_COST='we\'ight "{}')
                self.assert_best(result, best("name NOT LIKE '%/4'"), copies)
                ids = column(result["OUTPUT"], "id")
                self.assertEqual([key[-len(odd):] for key in ids], [odd] * 3)
                self.assertEqual(set(legend_counts(result["OUTPUT_ROUTES"])), set(ids))
                if not copies:
                    sql(self.log.commands[0], user="planner")
                    self.assertCountEqual([row[0] for row in sql("SELECT id FROM planner.chosen_sites")], ids)

    def test_results_in_files_load_styled(self):
        homes = converted("homes", "EPSG:25832", "keyed.gpkg")
        for suffix in ("gpkg", "shp"):
            with self.subTest(suffix):
                files = {name: str(SCRATCH / f"{name}.{suffix}")
                         for name in ("OUTPUT", "OUTPUT_DEMAND", "OUTPUT_ROUTES")}
                self.choose(demand=homes, runner=processing.runAndLoadResults,
                            EXISTING=table("stations", "id = 1"),
                            SITES_CAPACITY="places", SPLIT=True, GOAL=0, RADIUS=700, TIME_LIMIT=1, **files)
                loaded = {layer.source().partition("|")[0]: layer
                          for layer in QgsProject.instance().mapLayers().values()}
                self.assertEqual(legend_counts(loaded[files["OUTPUT"]]), {"New": 2, "Existing": 1})
                demand = loaded[files["OUTPUT_DEMAND"]]
                self.assertGreater(demand.featureCount(), sql("SELECT count(*) FROM homes")[0][0])
                self.assertLessEqual({"Unserved", "Up to 200 m"}, set(legend_counts(demand)))
                self.assertEqual(len(legend_counts(loaded[files["OUTPUT_ROUTES"]])), 3)


if __name__ == "__main__":
    main()
