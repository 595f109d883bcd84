# SPDX-License-Identifier: MIT
"""docs/repair.md prints what it shows."""

import re

from edids import patched, unit
from rig import PROJECT, ShellTest


class Page(ShellTest):
    def test_each_command_in_the_repair_guide_prints_what_the_guide_shows(self):
        self.rig.socket(0, adapter="SMBus I801 adapter at f040")
        monitor = self.rig.socket(
            2, contents=patched(unit(1042), 58, 0x41), adapter="i915 gmbus vga"
        )
        self.rig.connector("card0-VGA-1", b"", ddc=2)
        self.rig.file(unit(2077).hex(" "), "other-unit.txt")
        for block in re.findall(
            r"```console\n(.*?)```", (PROJECT / "docs/repair.md").read_text(), re.S
        ):
            command, *shown = block.splitlines()
            printed = self.rig.tool("sh", "-c", f"{command[2:]} 2>&1 </dev/null; true").decode()
            pattern = " ".join(" ".join(shown).split())
            self.assertRegex(" ".join(printed.split()), re.escape(pattern).replace("…", ".*"))
        self.assertEqual((monitor.memory, monitor.seen.fuse), (unit(1042), 0))
