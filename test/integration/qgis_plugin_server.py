"""Progress, Cancel, the server's messages, and servers that are not ready."""
import os
import threading
import time
from pathlib import Path

from qgis.core import QgsCredentials, QgsProcessingException

from qgis_desk import Log, PluginTest, address, main, save_connection, sql, table

SESSIONS = "SELECT count(*) FROM pg_stat_activity WHERE application_name = 'QGIS staloc'"


def wait_for(query, wanted):
    for _ in range(300):
        if sql(query)[0][0] == wanted:
            return True
        time.sleep(0.1)
    return False


class TypedPassword(QgsCredentials):
    def __init__(self):
        super().__init__()
        self.setInstance(self)
        self.password = ""

    def request(self, realm, user, password, message=""):
        return bool(self.password), user, self.password

    def requestMasterPassword(self, password, stored):
        return False, ""


KEYBOARD = TypedPassword()


class Server(PluginTest):
    def search_long(self, seconds, log=None):
        return self.run_algorithm("place_hubs", log, PLACES=table("homes"), COST=300, CAPACITY=9,
                                  TIME_LIMIT=seconds)

    def allocate(self, **more):
        return self.run_algorithm("allocate_demand", SITES=table("stations"), DEMAND=table("homes"), **more)

    def test_progress(self):
        self.assertEqual(self.search_long(2)["STATUS"], "feasible")
        self.assertRegex(self.log.texts[0], r"Best so far: objective [\d,.]+, gap [\d.]+%")
        self.assertRegex(self.log.texts[-1], "A better plan may exist.*More seconds")
        self.assertEqual(self.log.steps, sorted(self.log.steps))
        self.assertTrue(any(20 < step < 80 for step in self.log.steps), self.log.steps)

    def test_cancel_stops_the_server(self):
        log = Log()
        watcher = threading.Thread(
            target=lambda: wait_for("SELECT count(*) FROM staloc.progress", 1) and log.cancel())
        watcher.start()
        result = self.search_long(3600, log)
        watcher.join()
        self.assertEqual(result, {})
        self.assert_logged("Cancelled")
        self.assertTrue(wait_for(SESSIONS, 0))

    def test_nothing_stays_behind(self):
        relations = "SELECT count(*) FROM pg_class"
        before = sql(relations)
        self.allocate()
        self.assertTrue(wait_for(SESSIONS, 0))
        self.assertEqual(sql(relations), before)

    def test_warnings_and_hints(self):
        given = {"SITES": table("stations"), "DEMAND": table("homes"), "GOAL": 1, "RADIUS": 600}
        self.run_algorithm("choose_sites", **given)
        self.assert_logged("WARNING: .*demand(.|\n)*HINT: ", self.log.warnings)
        with self.assertRaisesRegex(QgsProcessingException,
                                    "max_sites 1\nHint: There is a plan with max_sites"):
            self.run_algorithm("choose_sites", **given, MAX_SITES=1)

    def test_missing_and_old_extension(self):
        sql("CREATE DATABASE bare")
        connection = save_connection("bare", address("bare"))
        with self.assertRaisesRegex(QgsProcessingException,
                                    '"bare" lacks.*\nCREATE EXTENSION staloc CASCADE;'):
            self.allocate(CONNECTION=connection)
        sql("CREATE SCHEMA gis; GRANT USAGE ON SCHEMA gis TO planner; CREATE EXTENSION postgis SCHEMA gis; "
            "CREATE EXTENSION staloc VERSION '0.1.0'", dbname="bare", options="-c search_path=public,gis")
        with self.assertRaisesRegex(QgsProcessingException,
                                    "has staloc 0.1.0.*\nALTER EXTENSION staloc UPDATE;"):
            self.allocate(CONNECTION=connection)
        sql("ALTER EXTENSION staloc UPDATE", dbname="bare")
        self.assertAlmostEqual(self.allocate(CONNECTION=connection)["OBJECTIVE"],
                               self.allocate()["OBJECTIVE"])

    def test_connections_that_fail(self):
        with self.assertRaisesRegex(QgsProcessingException, 'no saved PostgreSQL connection "unsaved"'):
            self.allocate(CONNECTION="unsaved")
        with self.assertRaisesRegex(QgsProcessingException, 'Could not connect.*"absent" does not exist'):
            self.allocate(CONNECTION=save_connection("absent", address("absent")))

    def test_a_password_is_asked_for(self):
        rules = Path(os.environ["PGHOST"]) / "data/pg_hba.conf"
        rules.write_text("local all guest scram-sha-256\n" + rules.read_text())
        sql("CREATE ROLE guest LOGIN PASSWORD 'it''s me'; SELECT pg_reload_conf()")
        wait_for("SELECT pg_conf_load_time() > pg_postmaster_start_time() + '1 s'", True)
        connection = save_connection("guest", address(user="guest"))
        with self.assertRaisesRegex(QgsProcessingException, "Could not connect.*password"):
            self.allocate(CONNECTION=connection)
        KEYBOARD.password = "it's me"
        self.assertEqual(self.allocate(CONNECTION=connection)["STATUS"], "optimal")


if __name__ == "__main__":
    main()
