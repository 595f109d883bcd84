# SPDX-License-Identifier: MIT
"""The contract that every command shares, and the stored formats."""

import fcntl
import os
import pty
import sqlite3
from contextlib import closing

from edids import SAMPLE, edid, numbered
from rig import PROJECT, SIZES, RigTest

STORED = PROJECT / "tests/stored"


class Usage(RigTest):
    def test_a_mistake_is_exit_2_with_a_next_step_in_json_too(self):
        for words in (
            (),
            ("frobnicate",),
            ("write",),
            ("read",),
            ("read", "--nope"),
            ("read", "-qz"),
            ("lock", "file"),
            ("read", "a", "b"),
            ("parts", "--lock"),
            ("verify", "-d", 1),
            ("read", "-d", 1, "-d", 2),
            ("read", "-d", 1, "-p", "27C64"),
            ("read", "-f", "pdf"),
            ("read", "-d", 1, "--offset", 2**32 - 1, "--length", 2**32 - 1),
            ("erase", "--backup", "b", "--no-backup"),
            ("batch", "x"),
            ("log", "absent"),
        ):
            result = self.expect(2, *words, "--json", says="next: ").json
            self.assertEqual(result["status"], "bad-input", words)
        self.expect(2, "read", "--device", says="needs a value")

    def test_words_from_the_user_stay_text(self):
        for words in (
            ("\x1b[2J",),
            ("read", "--\x1b[2J"),
            ("info", "\x1b[2J\udcff"),
            ("read", "-d", "1,\x1b[2J=\n"),
        ):
            outcome = self.rig.run(*words, "--json")
            self.assertNotIn("\x1b", outcome.err)
            self.assertIn("\x1b[2J", outcome.json["message"])

    def test_options_go_before_or_after_and_the_environment_names_the_socket(self):
        self.rig.socket(contents=SAMPLE)
        self.assertEqual(self.expect(0, "-q", "-d", "1", "read").err, "")
        self.rig.env["DDCPROG_DEVICE"] = "/dev/i2c-1"
        self.assertEqual(self.expect(0, "read", "-").out, SAMPLE)

    def test_a_terminal_gets_hex_and_colour_unless_told_not_to(self):
        self.rig.socket(contents=SAMPLE)
        screen, terminal = pty.openpty()
        self.expect(0, "read", "-d", 1, stdout=terminal)
        self.assertTrue(os.read(screen, 4096).startswith(b"00 ff ff"))
        for no_colour in ("", "1"):
            self.rig.env["NO_COLOR"] = no_colour
            screen, terminal = pty.openpty()
            self.expect(2, "read", stderr=terminal)
            self.assertEqual(b"\x1b[" in os.read(screen, 4096), not no_colour)

    def test_an_unreachable_bus_says_what_to_do(self):
        self.expect(3, "read", "-d", 1, says="modprobe i2c-dev")
        socket = self.rig.socket(is_denied=1)
        self.expect(3, "read", "-d", 2, says="ddcprog list")
        self.expect(3, "read", "-d", 1, says="group i2c")
        self.expect(3, "read", "-d", socket.gpio(), says="group gpio")
        socket.configure()
        with open(self.rig.root / "dev/i2c-1") as holder:
            fcntl.flock(holder, fcntl.LOCK_EX)
            self.expect(3, "read", "-d", 1, says="in use")

    def test_a_report_can_go_to_a_file(self):
        self.assertEqual(self.expect(0, "info", self.rig.file(SAMPLE), "-o", "report").out, b"")
        self.assertIn("ddcprog demo", (self.rig.root / "report").read_text())
        self.assertEqual(self.expect(2, "parts", "--json", "-o", "/dev/full").json["cause"], "file")


class SimulatedParts(RigTest):
    def test_every_part_is_made_blank_and_kept(self):
        for part, size in SIZES.items():
            self.assertEqual(
                set(self.expect(0, "read", "-d", f"sim:{part}", "-p", part).out), {255}
            )
            self.expect(0, "write", self.rig.file(edid(1, size // 128)), "-d", f"sim:{part}")
            self.expect(0, "verify", "image.bin", "-d", f"sim:{part}")
            self.assertRegex((self.rig.root / part).read_text(), r"violations +0\n")


class StoredFormats(RigTest):
    """tests/stored holds one file of each released format. They are never edited."""

    def test_a_simulated_part_of_version_1(self):
        text = (STORED / "part-v1.sim").read_text()
        device = f"sim:{self.rig.file(text, 'part')},wp=low"
        self.assertEqual(self.expect(0, "read", "-d", device).out, SAMPLE)
        self.expect(4, "erase", "-d", device)
        self.rig.file(text.replace("ddcprog-sim 1", "ddcprog-sim 3"), "part")
        self.expect(2, "read", "-d", device, says="newer ddcprog")

    def test_a_ledger_of_version_1(self):
        with closing(sqlite3.connect(self.rig.root / "ledger")) as database:
            database.executescript((STORED / "ledger-v1.sql").read_text())
        units = self.expect(0, "log", "ledger", "--json").json["units"]
        self.assertEqual(
            [(unit["serial"], unit["result"]) for unit in units], [(1, "passed"), (2, "failed")]
        )
        self.rig.socket(1, contents=numbered(SAMPLE, 1))
        self.rig.socket(2)
        reports = self.expect(
            0,
            "batch",
            self.rig.file(SAMPLE),
            "-d",
            1,
            "-d",
            2,
            "--ledger",
            "ledger",
            "--serial-start",
            1,
            "--once",
            "--json",
        ).json_lines
        self.assertEqual(
            {(item["result"], item["serial"]) for item in reports},
            {("already-done", 1), ("passed", 3)},
        )

    def test_a_backup_of_version_1_is_the_bytes_alone(self):
        self.rig.socket(contents=SAMPLE)
        path = self.expect(0, "erase", "-d", 1, "-p", "24LCS21", "--json").json["backup"]
        self.assertRegex(path, r"/ddcprog/backup-v1-\d{8}T\d{6}Z-i2c-1-50-\w{8}\.bin$")
        self.assertEqual(self.rig.backups(), [SAMPLE])
