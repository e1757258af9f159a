"""Each rule of the layer check, on a tree of a few files."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

CHECK = Path(__file__).resolve().parents[2] / "tools/checks/layers.py"


class Layers(unittest.TestCase):
    def assert_faults(self, includes, *expected):
        """`includes` maps each file to the one header that it includes, or to None."""
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "postgres.h").touch()
            for name, header in includes.items():
                file = Path(folder, "src", name)
                file.parent.mkdir(parents=True, exist_ok=True)
                file.write_text(f'#include "{header}"\n' if header else "")
            command = [sys.executable, CHECK, f"{folder}/src", folder]
            result = subprocess.run(command, capture_output=True, text=True)
        self.assertCountEqual([line.split(", but ")[-1] for line in result.stderr.splitlines()], expected)
        self.assertEqual(result.returncode, 1 if expected else 0)

    def test_includes_may_point_down(self):
        folders = "pg/entry pg/io pg/runtime pg stops cover travel search graph geo base".split()
        headers = [f"{folder}/a.h" for folder in folders]
        self.assert_faults({**dict(zip(headers, headers[1:] + [None])), "base/a.c": "base/a.h"})

    def test_includes_may_not_point_up_or_across(self):
        for lower, upper in [("base", "geo"), ("travel", "cover"), ("cover", "stops"), ("stops", "pg"),
                             ("stops", "sites"), ("graph", "search"),
                             ("pg/runtime", "pg/io"), ("pg/io", "pg/entry")]:
            with self.subTest(lower=lower, upper=upper):
                self.assert_faults({f"{lower}/a.c": f"{upper}/b.h", f"{upper}/b.h": None},
                                   f"{upper} is not below {lower}")

    def test_a_relative_path_is_followed(self):
        self.assert_faults({"base/a.c": "../geo/b.h", "geo/b.h": None}, "geo is not below base")

    def test_glpk_stays_in_mip(self):
        self.assert_faults({"mip/a.c": "glpk.h", "cover/a.c": "glpk.h"}, "only mip may use GLPK")

    def test_postgresql_stays_in_pg(self):
        self.assert_faults({"pg/a.c": "postgres.h", "geo/a.c": "postgres.h"},
                           "only pg may use PostgreSQL's headers")

    def test_every_circle_of_modules_is_reported(self):
        self.assert_faults({"geo/a.c": "geo/b.h", "geo/b.c": "geo/a.h", "geo/a.h": None, "geo/b.h": None,
                            "mip/a.h": "mip/b.h", "mip/b.h": "mip/c.h", "mip/c.h": "mip/a.h"},
                           "include circle: geo/b -> geo/a -> geo/b",
                           "include circle: mip/b -> mip/c -> mip/a -> mip/b")
