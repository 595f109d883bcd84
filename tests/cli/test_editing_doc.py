# SPDX-License-Identifier: MIT
"""docs/editing.md prints what it shows."""

import re

from edids import hdmi_edid, unit, with_cta
from rig import PROJECT, ShellTest


class Page(ShellTest):
    def test_each_command_in_the_editing_guide_prints_what_the_guide_shows(self):
        television = with_cta("4101 23090707 83010000 65030c001000", flags=0xF1)
        plug = self.rig.socket(1, "24C02", hdmi_edid(audio=False), adapter="i915 gmbus dpb")
        monitor = self.rig.socket(2, "24C02", television, adapter="i915 gmbus dpc")
        panel = self.rig.socket(3, contents=unit(7), adapter="AUX A/DDI A/PHY A")
        self.rig.connector("card0-HDMI-A-1", hdmi_edid(audio=False), ddc=1)
        self.rig.connector("card0-HDMI-A-2", television, ddc=2)
        self.rig.connector("card0-eDP-1", unit(7), aux=3)
        wide = ("--mode", "1920x1080@60", "--add-mode", "5120x1440@240")
        self.expect(0, "create", *wide, "-o", "wide.bin")
        self.expect(0, "edit", "wide.bin", "--audio", "on", "-o", "wide.bin")
        page = (PROJECT / "docs/editing.md").read_text()
        for block in re.findall(r"```console\n(.*?)```", page, re.S):
            command, *shown = block.splitlines()
            printed = self.rig.tool("sh", "-c", f"{command[2:]} 2>&1 </dev/null").decode()
            pattern = re.escape(" ".join(" ".join(shown).split())).replace("…", ".*")
            self.assertRegex(" ".join(printed.split()), f"^{pattern}$")
        self.assertEqual(plug.memory, (self.rig.root / "stream.bin").read_bytes())
        self.assertEqual(monitor.memory[131], 0xC1)
        self.assertEqual(panel.memory[8:12].hex(), "30aea340")
        self.rig.tool("sh", "-c", re.search(r"```sh\n(.*)", page)[1] + " 2>&1")
        self.assertEqual(len((self.rig.root / "edited.bin").read_bytes()), 512)
