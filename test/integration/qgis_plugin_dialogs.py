"""Opens each algorithm's dialog, and presses Run and Cancel, which work in another thread."""
import time

from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtWidgets import QTextBrowser, QTextEdit

from qgis_desk import APPLICATION, CONNECTION, PICTURES, PluginTest, main, processing, sql, table
from qgis_maps import legend_counts


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "it did not happen"
        APPLICATION.processEvents()
        time.sleep(0.02)


def log_of(dialog):
    return dialog.findChild(QTextEdit, "txtLog").toPlainText()


class Dialogs(PluginTest):
    def open(self, name, **parameters):
        dialog = processing.createAlgorithmDialog(f"staloc:{name}", {"CONNECTION": CONNECTION, **parameters})
        self.addCleanup(dialog.close)
        dialog.resize(940, 900)
        dialog.show()
        APPLICATION.processEvents()
        return dialog

    def test_each_opens_with_its_help(self):
        for name in ("streets", "homes", "wards"):
            table(name)
        algorithms = QgsApplication.processingRegistry().providerById("staloc").algorithms()
        self.assertEqual(len(algorithms), 13)
        for algorithm in algorithms:
            dialog = self.open(algorithm.name())
            self.assertIn(algorithm.shortHelpString()[:30],
                          dialog.findChild(QTextBrowser, "textShortHelp").toPlainText())
            self.assertTrue(dialog.grab().save(str(PICTURES / f"dialog-{algorithm.name()}.png")))
            dialog.hide()

    def test_run(self):
        dialog = self.open("choose_sites", SITES=table("plots"), EXISTING=table("stations"),
                           DEMAND=table("homes"),
                           DEMAND_WEIGHT="people", ROADS=table("streets"), ROADS_TRAVEL_TIME="minutes",
                           RADIUS=1.5,
                           MAX_NEW=3)
        dialog.grab().save(str(PICTURES / "dialog-filled.png"))
        dialog.runButton().click()
        wait_until(lambda: "finished" in log_of(dialog) or "failed" in log_of(dialog))
        dialog.grab().save(str(PICTURES / "dialog-log.png"))
        self.assertIn("The plan is proven best", log_of(dialog))
        shown = [node.layer() for node in QgsProject.instance().layerTreeRoot().findLayers()
                 if node.layer().providerType() == "memory"]
        self.assertEqual([layer.name() for layer in shown],
                         ["Sites", "Demand by distance", "Connections by site"])
        self.assertEqual(legend_counts(shown[0]), {"New": 3, "Existing": 3})

        copied = log_of(dialog).partition("SELECT staloc.publish")[2].partition("$plan$);")[0]
        sql(f"SELECT staloc.publish{copied.replace('chosen_sites', 'pasted')}$plan$);", user="planner")
        self.assertEqual(sql("SELECT count(*) FROM planner.pasted"), [(6,)])

    def test_cancel(self):
        dialog = self.open("place_hubs", PLACES=table("homes"), COST=300, CAPACITY=9, TIME_LIMIT=3600)
        dialog.runButton().click()
        wait_until(lambda: "Best so far" in log_of(dialog))
        dialog.grab().save(str(PICTURES / "dialog-progress.png"))
        dialog.cancelButton().click()
        wait_until(dialog.runButton().isEnabled)
        self.assertEqual(sql("SELECT count(*) FROM staloc.progress"), [(0,)])


if __name__ == "__main__":
    main()
