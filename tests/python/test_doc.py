# SPDX-License-Identifier: MIT
"""The examples in docs/python.md run as written."""

import importlib.util
import re
import sqlite3
import unittest
from contextlib import closing

from binding import PackageTest, PartOnAdapter, ddcprog, start_python
from edids import SAMPLE
from rig import PROJECT, Outcome

PAGE = (PROJECT / "docs/python.md").read_text()
FIRST_EXAMPLE, STATION, ADAPTER = re.findall(r"```python\n(.*?)```", PAGE, re.S)


class Driver:
    """The calls that the page expects of an adapter's own library."""

    def __init__(self):
        self.part = PartOnAdapter()

    def start(self, byte):
        self.address = byte >> 1
        self.part.busy_polls -= 1
        return self.address == 0x50 and self.part.busy_polls < 0

    def read(self, size):
        return self.part.transfer([ddcprog.Message(self.address, True, size, b"")])

    def write(self, data):
        self.part.transfer([ddcprog.Message(self.address, False, len(data), data)])
        return True

    def stop(self):
        pass


class Page(PackageTest):
    def setUp(self):
        super().setUp()
        (self.rig.root / "examples").symlink_to(PROJECT / "examples")

    def test_the_first_example_prints_what_its_comment_says(self):
        self.assertEqual(self.script(FIRST_EXAMPLE).out.decode(), FIRST_EXAMPLE.split("# ")[-1])

    @unittest.skipUnless(importlib.util.find_spec("pytest"), "needs pytest")
    def test_the_station_records_a_locked_unit_and_a_failed_one(self):
        name = self.rig.file(STATION, "test_station.py")
        self.rig.env["TMPDIR"] = str(self.rig.root)
        for code in 0, 1:
            outcome = Outcome(start_python(self.rig, "-m", "pytest", name))
            self.assertEqual(outcome.code, code, outcome.out.decode() + outcome.err)
            self.rig.env["PART"] = "sim:other,vclk=low"
        with closing(sqlite3.connect("units.db")) as database:
            rows = database.execute("SELECT * FROM units").fetchall()
        self.assertEqual(rows, [(1, "passed: proved"), (2, "failed: protected")])

    def test_the_adapter_programs_a_part(self):
        names, driver = {}, Driver()
        exec(ADAPTER, names)
        names["program"](driver, ddcprog.Image(SAMPLE))
        self.assertEqual(driver.part.memory_at_fuse, SAMPLE)
