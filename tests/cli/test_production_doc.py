# SPDX-License-Identifier: MIT
"""docs/production.md runs as written."""

import configparser
import json
import re

from edids import edid
from rig import PROJECT, ShellTest

SCRIPTS = re.findall(r"```sh\n(#!.*?)```", (PROJECT / "docs/production.md").read_text(), re.S)


class Page(ShellTest):
    def test_the_script_of_three_trays_passes_six_units(self):
        self.assertIn(b"100.00%  (all)", self.rig.tool("sh", "-c", SCRIPTS[0]))
        self.assertEqual(len((self.rig.root / "units.csv").read_text().splitlines()), 7)

    def test_the_job_with_two_inputs_stamps_each_label_on_both(self):
        self.assertEqual(self.rig.tool("sh", "-c", SCRIPTS[1]).count(b"TV2607-0002,passed"), 2)
        units = list(map(json.loads, (self.rig.root / "finished.jsonl").read_text().splitlines()))
        self.assertEqual(len(units), 2)
        for unit in units:
            for item in unit["inputs"]:
                info = self.expect(0, "info", "-d", item["socket"], "--json").json
                self.assertEqual((info["serial_text"], info["week"]), (unit["label"], 7))

    def test_the_example_service_keeps_its_backups_in_its_state_directory(self):
        unit = configparser.ConfigParser()
        unit.read(PROJECT / "data/ddcprog-line.service")
        service = unit["Service"]
        name, value = service["Environment"].split("=")
        self.rig.env[name] = f"{self.rig.root}{value}"
        _, *words, job = service["ExecStart"].split()
        text = "[job]\ntemplate = examples/sample.hex\nledger = l\ndevice = 1\ncount = 1\n"
        self.rig.socket(1, contents=edid(5))
        self.expect(0, *words, self.rig.file(text, job.rpartition("/")[2]))
        backups = self.rig.root.glob(f"var/lib/{service['StateDirectory']}/backup-*")
        self.assertEqual([path.read_bytes() for path in backups], [edid(5)])
