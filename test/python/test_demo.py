"""The demo on small generated files. Every spelling of one case must give one answer."""

import contextlib
import gzip
import io
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

from osgeo import gdal

TOOLS = Path(__file__).resolve().parents[2] / "tools"
sys.path.insert(0, str(TOOLS))

from demo import database, samples  # noqa: E402
from demo.__main__ import run  # noqa: E402
from demo.files import read_layer  # noqa: E402
from demo.model import DemoError  # noqa: E402
from demo.options import chosen_case, parse_radius  # noqa: E402

# At 60 degrees north, EPSG:3857 doubles lengths. Towns 11 and 12 lie 780 m apart, so they share a stop
# only if 500 m is measured truly. Town 13 needs its own, and 14 is 5 km from the track.
TRACKS = 'id,wkt\n7,"LINESTRING (10 60, 10.05 60, 10.1 60)"\n'
TOWNS = {"11": (10.01, 60.001), "12": (10.024, 59.999), "13": (10.08, 60.002), "14": (10.05, 60.045)}
DEMAND = "id,name,lon,lat\n" + "".join(f"{key},Bærum,{lon},{lat}\n" for key, (lon, lat) in TOWNS.items())


def collection(*features):
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}"


def feature(members, coordinates="[1, 2]"):
    return f'{{"type": "Feature", {members}, "geometry": {{"type": "Point", "coordinates": {coordinates}}}}}'


class DemoTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name, """Ann's "new" $maps$; 100%""")
        self.folder.mkdir()
        self.output = self.folder / "out"
        self.tracks = self.write("tracks.csv", TRACKS)
        self.demand = self.write("towns.csv", DEMAND)

    def write(self, name, content):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    def convert(self, source, name, srid=4326, **options):
        columns = ["X_POSSIBLE_NAMES=lon", "Y_POSSIBLE_NAMES=lat", "KEEP_GEOM_COLUMNS=NO"]
        dataset = gdal.OpenEx(source, gdal.OF_VECTOR, open_options=columns)
        target = str(self.folder / name)
        options.setdefault("geometryType", "LINESTRING" if source == self.tracks else "POINT")
        gdal.VectorTranslate(target, dataset, srcSRS="EPSG:4326", dstSRS=f"EPSG:{srid}", **options)
        return target

    def without_prj(self, source, name, srid):
        shapefile = self.convert(source, name, srid)
        Path(shapefile).with_suffix(".prj").unlink()
        return shapefile

    def variables(self, **changes):
        return {"TRACKS": self.tracks, "DEMAND": self.demand, "RADIUS": "500", **changes}

    def case(self, **changes):
        return chosen_case(self.variables(**changes), self.folder / "cache")

    def assert_refused(self, message, **changes):
        with self.assertRaisesRegex(DemoError, message):
            self.case(**changes)

    def ids_and_notes(self, name, content):
        with contextlib.redirect_stderr(io.StringIO()) as notes:
            layer = read_layer(self.write(name, content), "demand")
        return list(layer.geometries), notes.getvalue()

    def assert_towns(self, file):
        layer = read_layer(file, "demand")
        self.assertEqual({key: point.GetPoint_2D() for key, point in layer.geometries.items()}, TOWNS)


class Reading(DemoTest):
    def test_spreadsheet_spellings(self):
        semicolons = DEMAND.replace(",", ";")
        header, body = DEMAND.split("\n", 1)
        spellings = {
            "semicolons": semicolons,
            "tabs": DEMAND.replace(",", "\t"),
            "decimal commas": semicolons.replace(".", ","),
            "byte-order mark": DEMAND.encode("utf-8-sig"),
            "UTF-16": DEMAND.encode("utf-16"),
            "UTF-16 without a mark": DEMAND.encode("utf-16-be"),
            "Latin-1": DEMAND.encode("latin-1"),
            "header case": "ID, Name, Longitude, LAT\n" + body,
            "empty rows": f"\n{header}\n,,,\n{body}\n\n",
            "title row": "Towns, 2024\n\n" + DEMAND,
            "separator hint": "sep=;\n" + semicolons,
            "total row": DEMAND + "Total,4,,\n",
            "total row with sums": DEMAND + "Total,,40.164,240.047\n",
            "full-width digits": DEMAND.replace("10.01,", "１０．０１,"),
            "Windows line ends": DEMAND.replace("\n", "\r\n"),
            "old Mac line ends": DEMAND.replace("\n", "\r"),
        }
        for name, content in spellings.items():
            with self.subTest(name):
                self.assert_towns(self.write("variant.csv", content))

    def test_formats_plain_and_gzipped(self):
        others = [self.convert(self.demand, f"towns.{suffix}") for suffix in ("gpkg", "geojson", "shp")]
        for file in map(Path, [self.demand, *others]):
            with self.subTest(file.suffix):
                self.assert_towns(str(file))
                packed = self.write(file.name + ".gz", gzip.compress(file.read_bytes()))
                file.unlink()
                self.assert_towns(packed)

    def test_geojson_in_utf16(self):
        text = Path(self.convert(self.demand, "towns.geojson")).read_text(encoding="utf-8")
        self.assert_towns(self.write("wide.geojson", text.encode("utf-16")))

    def test_ids_are_kept_as_written(self):
        for ids in (["B7", "Ås"], ["01001", "1001"], ["11.0", "11.50"], ["2024-01-05"], ["9" * 30]):
            with self.subTest(ids):
                table = "id,lon,lat\n" + "".join(f"{key},1,2\n" for key in ids)
                self.assertEqual(self.ids_and_notes("ids.csv", table), (ids, ""))
                features = collection(*(feature(f'"properties": {{"id": "{key}"}}') for key in ids))
                self.assertEqual(self.ids_and_notes("ids.geojson", features), (ids, ""))

    def test_geojson_numbers_as_ids(self):
        features = [feature('"id": 70'), feature('"id": 5'), feature('"id": 1, "properties": {"ID": 11.0}')]
        for content in (collection(*features), "\n".join(features)):
            self.assertEqual(self.ids_and_notes("ids.geojson", content), (["70", "5", "11.0"], ""))

    def test_a_place_may_be_called_total(self):
        table = "id,lon,lat\nEsso,9,47\nShell,9.1,47\nTotal,9.2,47\n"
        self.assertEqual(self.ids_and_notes("fuel.csv", table), (["Esso", "Shell", "Total"], ""))

    def test_renumbering_is_noted(self):
        self.assertEqual(self.ids_and_notes("none.csv", "lon,lat\n1,1\n2,2\n"), (["1", "2"], ""))
        for second, cause in (("0", "line 2 and line 3 have the same id, '0'"), ("", "line 3 has no id")):
            ids, notes = self.ids_and_notes("same.csv", f"id,lon,lat\n0,1,1\n{second},2,2\n")
            self.assertEqual(ids, ["1", "2"])
            self.assertIn(f"{cause}, so all rows are numbered from 1", notes)

    def test_a_guessed_encoding_is_noted_if_ids_depend_on_it(self):
        ids, notes = self.ids_and_notes("old.csv", "id,lon,lat\nŠid,1,2\n".encode("cp1252"))
        self.assertEqual(ids, ["Šid"])
        self.assertIn("Windows-1252 gives ids such as 'Šid'", notes)
        self.assertEqual(self.ids_and_notes("old.csv", DEMAND.encode("cp1252")), (list(TOWNS), ""))

    def test_rows_without_coordinates_are_skipped(self):
        sound = feature('"id": "b"')
        for name, content, cause in (
            ("gap.csv", "id,lon,lat\na,,2\nb,1,2\n", "line 2: a coordinate is empty"),
            ("gap.csv", "id,lon,lat\nb,1,2\na,n/a,3\n", "line 3: 'n/a' is not a coordinate"),
            ("gap.csv", "id,wkt\na,NULL\nb,POINT (1 2)\n", "line 2: 'NULL' is not WKT"),
            ("gap.geojson", collection(feature('"id": "a"', "[null, 2]"), sound), "feature 1: null is not a"),
            ("gap.geojson", collection(feature('"id": "a"', "[1]"), sound), "feature 1: {"),
            ("gap.geojson", collection(sound, feature('"id": "a"', '["n/a", 2]')), 'feature 2: "n/a" is not'),
            ("gap.geojson", collection(sound, feature('"id": "a"', "[1, NaN]")), "feature 2: NaN is not a"),
        ):
            with self.subTest(content):
                ids, notes = self.ids_and_notes(name, content)
                self.assertEqual(ids, ["b"])
                self.assertIn(f"skipped 1 of 2 rows without points or polygons; the first is {cause}", notes)

    def test_broken_geojson_names_the_cause(self):
        sound = collection(feature('"id": 1'), feature('"id": 2'))
        faults = {
            "it is empty": " \n",
            "cut off: the JSON breaks off in line 3": sound[:-20],
            "cut off: the JSON breaks off in line 4": sound[:-1],
            "not valid JSON at line 3, column 1.*Expecting ','": sound.replace("},\n", "}\n"),
            "not valid JSON at line 1, column 2.*double quotes": sound.replace('"', "'"),
            "not valid JSON at line 1, column 1, before '<html>": "<html>Not found</html>",
            'lacks "type": "FeatureCollection"': '[{"lon": 1, "lat": 2}]',
            'no list of "features"': '{"type": "FeatureCollection"}',
            'feature 2 lacks "type": "Feature"': collection(feature('"id": 1'), '{"lon": 1}'),
        }
        for message, content in faults.items():
            with self.subTest(message):
                self.assert_refused(f"bad.geojson: .*{message}", DEMAND=self.write("bad.geojson", content))

    def test_line_longer_than_the_csv_default(self):
        vertices = ", ".join(f"{10 + index / 1e5:.5f} 60" for index in range(20_000))
        layer = read_layer(self.write("long.csv", f'wkt\n"LINESTRING ({vertices})"\n'), "tracks")
        self.assertEqual(layer.geometries["1"].GetPointCount(), 20_000)

    def test_layer_choice(self):
        both = self.convert(self.tracks, "both.gpkg", layerName="rails")
        self.convert(self.demand, "both.gpkg", layerName="towns", accessMode="update")
        self.assert_towns(both)
        self.convert(self.demand, "both.gpkg", layerName="farms", accessMode="update")
        self.assert_refused("DEMAND=file:layer; it has .*farms", DEMAND=both)
        self.assert_towns(both + ":farms")

    def test_faulty_files_name_the_cause(self):
        faults = {
            "no header with a wkt column": "id,east,north\n1,2,3\n",
            "among its 2 rows; the first is line 2: '1°' is not a coordinate": "lon,lat\n1°,2°\n3°,4°\n",
            "line 2 has 4 values for 2 columns": "lon,lat\n10,5,60,1\n",
            "line 2: 'POINT 1 2' is not WKT": "wkt\nPOINT 1 2\n",
            "decimals or thousands": "x;y\n512,345;100\n",
            "two columns named LAT": "lon,lat,LAT\n1,2,3\n",
            "no points or polygons among its 0 rows": "lon,lat\n",
            "should hold longitude and latitude": "lon,lat\n35,139\n",
            "mix the SRIDs 3857 and 4326": "wkt\nSRID=4326;POINT(1 2)\nSRID=3857;POINT(1 2)\n",
        }
        for message, content in faults.items():
            with self.subTest(message):
                self.assert_refused(f"DEMAND=.*bad.csv.*{message}", DEMAND=self.write("bad.csv", content))
        self.assert_refused("no such file", DEMAND="absent.csv")
        self.assert_refused("Not a gzipped file", DEMAND=self.write("plain.csv.gz", DEMAND))
        self.assert_refused("not recognized", DEMAND=self.write("broken.gpkg", "hello"))
        self.assert_refused("TRACKS=.*no lines", TRACKS=self.demand)

    def test_variables(self):
        self.assertEqual([parse_radius(text) for text in ("500", "2,5", "2 km", "80m")], [500, 2.5, 2000, 80])
        for radius in ("0", "-5", "nan", "far", "2,000"):
            self.assert_refused(f"RADIUS={radius} ", RADIUS=radius)
        self.assert_refused("DEMAND and RADIUS missing", DEMAND="", RADIUS="")
        self.assert_refused("SRID=99 is not an EPSG code", SRID="99")


class Solving(DemoTest):
    def assert_usual_answer(self, **changes):
        summary = database.solve(self.case(**changes))
        self.assertEqual((summary.status, summary.unreachable), ("optimal", 1))
        self.assertEqual(database.psql("-c", "SELECT covers FROM demo.stops ORDER BY 1"), "11 12\n13\n")

    def test_web_mercator_is_solved_in_true_metres(self):
        self.assert_usual_answer(TRACKS=self.convert(self.tracks, "tracks.shp", 3857),
                                 DEMAND=self.convert(self.demand, "towns.gpkg", 3857))

    def test_files_in_different_systems(self):
        # EPSG:3035 lists northing first.
        self.assert_usual_answer(TRACKS=self.convert(self.tracks, "tracks.gpkg", 3035),
                                 DEMAND=self.convert(self.demand, "towns.geojson", 25832))

    def test_missing_prj_is_taken_from_the_other_file(self):
        with contextlib.redirect_stderr(io.StringIO()) as notes:
            self.assert_usual_answer(TRACKS=self.convert(self.tracks, "tracks.gpkg", 25832),
                                     DEMAND=self.without_prj(self.demand, "towns.shp", 25832))
        self.assertIn("using that of TRACKS=", notes.getvalue())

    def test_missing_prj_with_no_clue_needs_srid(self):
        tracks = self.without_prj(self.tracks, "tracks.shp", 25832)
        self.assert_refused(r"tracks.shp names no coordinate system.*\.prj.*SRID=", TRACKS=tracks)
        self.assert_usual_answer(TRACKS=tracks, SRID="EPSG:25832")

    def test_existing_stops(self):
        summary = database.solve(self.case(EXISTING=self.write("stops.csv", "lon,lat\n10.08,60\n")))
        self.assertEqual((summary.stops, summary.newly_served, summary.already_served), (1, 2, 1))

    def test_text_ids_reach_the_geopackage(self):
        towns = DEMAND.replace("11,B", "011,B").replace("13,B", "St. Olav's Å,B").replace("14,B", "14.0,B")
        tracks = self.write("coded.csv", TRACKS.replace("\n7,", "\n007,"))
        run(self.variables(TRACKS=tracks, DEMAND=self.write("named.csv", towns)), self.output)
        geopackage = gdal.OpenEx(str(self.output / "stops.gpkg"))
        stops = [(stop["track_id"], stop["covers"]) for stop in geopackage.GetLayerByName("stops")]
        self.assertCountEqual(stops, [("007", "011 12"), ("007", '"St. Olav\'s Å"')])
        served = {town["id"]: town["served_by"] for town in geopackage.GetLayerByName("demand")}
        self.assertEqual(served, {"011": "new", "12": "new", "St. Olav's Å": "new", "14.0": "unreachable"})

    def test_nothing_left_to_serve(self):
        summary = run(self.variables(EXISTING=self.demand), self.output)
        self.assertEqual((summary.stops, summary.already_served), (0, 4))

    def test_swapped_coordinates_are_an_error(self):
        swapped = self.write("swapped.csv", DEMAND.replace("lon,lat", "lat,lon"))
        with self.assertRaisesRegex(DemoError, "no demand lies within 500 m.*order of longitude"):
            run(self.variables(DEMAND=swapped), self.output)

    def test_generated_town_when_the_download_fails(self):
        with mock.patch.object(samples, "run_quietly", side_effect=FileNotFoundError), \
             mock.patch.object(samples, "SOHO_IN_PACKAGE", [str(self.folder / "absent")]):
            summary = run({}, self.output)
        self.assertEqual((summary.newly_served, summary.status), (300, "optimal"))
        self.assertEqual("300\n", database.psql("-c", """
            SELECT count(*) FROM demo.demand JOIN demo.stops ON seq = stop_seq
            WHERE ST_DWithin(demand.geom::geography, stops.geom::geography, 100)"""))


class Command(DemoTest):
    def demo(self, **changes):
        environment = {**os.environ, "PYTHONPATH": str(TOOLS), **self.variables(**changes)}
        return subprocess.run([sys.executable, "-m", "demo", str(self.output)], env=environment,
                              capture_output=True, text=True)

    def test_prints_the_result_and_replaces_both_files(self):
        self.output.mkdir()
        (self.output / "stops.gpkg").write_text("stale")
        result = self.demo()
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertIn("2 new stops bring 3 demand points within 500 m: proven optimal", result.stdout)
        self.assertEqual((self.output / "map.png").read_bytes()[:4], b"\x89PNG")
        geopackage = gdal.OpenEx(str(self.output / "stops.gpkg"))
        self.assertEqual([stop["track_id"] for stop in geopackage.GetLayerByName("stops")], [7, 7])
        served = {town["id"]: town["served_by"] for town in geopackage.GetLayerByName("demand")}
        self.assertEqual(served, {11: "new", 12: "new", 13: "new", 14: "unreachable"})

    def test_a_fault_is_one_line(self):
        result = self.demo(TRACKS="/absent.gpkg")
        self.assertEqual(result.returncode, 1)
        self.assertEqual(result.stderr, "Error: TRACKS=/absent.gpkg: no such file\n")
