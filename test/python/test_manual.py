"""The manual against the catalog, the messages and itself. STALOC_REWRITE_DOCS=1 renews the reference."""

import os
import re
import sys
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tools" / "checks"))

import reference  # noqa: E402

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def prose_of(page):
    return re.sub(r"^ *```.*?^ *```$", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"\]\(.*\)|[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def links_of(page):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", prose_of(page)):
        file, _, anchor = target.partition("#")
        yield (page.parent / file).resolve() if file else page, anchor


def first_cells(text):
    """What stands in backquotes in the first column of the tables."""
    return [name for cell in re.findall(r"^\| (`.*?) \|", text, re.MULTILINE)
            for name in re.findall(r"`([^`]+)`", cell)]


def section(page, heading):
    return re.search(rf"^## {heading}\n(.*?)(?=^## |\Z)", page.read_text(), re.MULTILINE | re.DOTALL)[1]


class Reference(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.functions = reference.public_functions()

    def test_every_function_has_an_entry(self):
        entries = [found["name"] for found in reference.ENTRY.finditer(reference.PAGE.read_text())]
        self.assertCountEqual(entries, {function.name for function in self.functions})

    def test_the_entries_are_those_of_the_catalog(self):
        current = reference.current_page(self.functions)
        if os.environ.get("STALOC_REWRITE_DOCS"):
            reference.PAGE.write_text(current)
        self.assertEqual(reference.PAGE.read_text(), current)

    def test_each_entry_leads_to_a_page_on_its_function(self):
        for name, page in re.findall(r"^### \[(\w+)\]\(([^)#]+)", reference.PAGE.read_text(), re.MULTILINE):
            self.assertIn(name, (reference.PAGE.parent / page).read_text(), page)

    def test_every_argument_and_column_is_explained(self):
        for heading, field in ("Arguments", "arguments"), ("Result columns", "columns"):
            names = {item.split()[0] for function in self.functions for item in getattr(function, field)}
            self.assertCountEqual(first_cells(section(reference.PAGE, heading)), names)


class Troubleshooting(unittest.TestCase):
    def test_every_message_exists(self):
        files = [*ROOT.glob("src/**/*.c"), *ROOT.glob("sql/[0-9]*.sql"), *ROOT.glob("expected/*.out")]
        # A long literal continues on the next line.
        wording = "".join(re.sub(r'"\s*\n\s*"', "", file.read_text()).replace('\\"', '"') for file in files)
        text = (ROOT / "docs" / "troubleshooting.md").read_text()
        messages = first_cells(text[:text.index("## Without a message")])
        self.assertTrue(messages)
        for message in messages:
            pattern = ".*".join(map(re.escape, message.split(" … ")))
            self.assertTrue(re.search(pattern, wording), message)


class Links(unittest.TestCase):
    def test_every_link_leads_somewhere(self):
        broken = [f"{page.name}: {file.name}#{anchor}" for page in PAGES for file, anchor in links_of(page)
                  if not file.exists() or anchor and anchor not in anchors_of(file)]
        self.assertEqual(broken, [])

    def test_every_page_and_picture_is_linked(self):
        linked = {file for page in PAGES for file, _ in links_of(page) if file != page}
        self.assertEqual([file.name for file in (ROOT / "docs").rglob("*.*") if file not in linked], [])
