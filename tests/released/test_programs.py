# SPDX-License-Identifier: MIT
"""Programs that were linked against the released library run on today's."""

from __future__ import annotations

import subprocess
from pathlib import Path

from edids import SAMPLE, numbered
from releases import RELEASED, TODAY, WORK, ReleaseTest, since_1_1


class Programs(ReleaseTest):
    def run_on(self, build: Path, *command: str | Path) -> subprocess.CompletedProcess[str]:
        env = self.folder.env | {
            "LD_LIBRARY_PATH": str(build / "lib"),
            "LD_BIND_NOW": "1",
            "CMOCKA_MESSAGE_OUTPUT": "TAP",
        }
        return subprocess.run(
            command, cwd=self.folder.path, env=env, capture_output=True, text=True, timeout=600
        )

    def test_it_is_todays_library_that_is_loaded(self) -> None:
        loaded = self.run_on(TODAY, "ldd", WORK / "example").stdout
        self.assertIn(f"libddcprog.so.1 => {TODAY}/lib/", loaded)

    def test_the_manuals_example(self) -> None:
        for socket, code in ("sim:part", 0), ("sim:part,vclk=low", 4), ("sim:part,colour=red", 2):
            outcomes = []
            for build in RELEASED, TODAY:
                self.folder.empty()
                done = self.run_on(build, WORK / "example", socket, "one.bin")
                outcomes.append((done.returncode, done.stdout))
            self.assertEqual(outcomes, [(code, outcomes[0][1])] * 2, socket)
            if code == 0:
                self.assertEqual(self.folder.part(), (True, numbered(SAMPLE, 1042)))

    def passes(self, program: str) -> None:
        done = self.run_on(TODAY, WORK / program)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        self.assertIn("\nok 1 ", done.stdout)

    def test_the_released_tests_of_the_api(self) -> None:
        self.passes("test_api")

    def test_the_released_tests_of_ddc1(self) -> None:
        self.passes("test_ddc1")

    def test_the_released_tests_of_the_jobs(self) -> None:
        self.passes("test_eeprom")

    @since_1_1
    def test_the_released_tests_of_repair(self) -> None:
        self.passes("test_mend")

    @since_1_1
    def test_the_released_tests_of_reading(self) -> None:
        self.passes("test_reading")
