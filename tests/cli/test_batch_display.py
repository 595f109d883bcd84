# SPDX-License-Identifier: MIT
"""The live rows, as a terminal of a given size would show them."""

import fcntl
import os
import pty
import re
import select
import signal
import struct
import subprocess
import termios

from edids import SAMPLE
from rig import Outcome
from stations import COUNTER, StationTest, eventually, labelled

FRAME = re.compile(rb"\033\[\?7l(.*?)\033\[J", re.S)


class Display(StationTest):
    def open(self, sockets, *more, size=(24, 80), **how):
        self.screen, self.terminal = pty.openpty()
        self.addCleanup(os.close, self.screen)
        self.addCleanup(os.close, self.terminal)
        self.shown = b""
        self.resize(*size)
        self.rig.env["NO_COLOR"] = "1"
        words = [word for word in self.words(sockets, *more) if word != "--json"]
        process = self.rig.start(*words, **{"stdin": self.terminal, "stdout": self.terminal, **how})
        self.addCleanup(process.kill)
        return process

    def resize(self, rows, columns):
        fcntl.ioctl(self.screen, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))

    def rows(self):
        while select.select([self.screen], [], [], 0)[0]:
            self.shown += os.read(self.screen, 65536)
        frames = FRAME.findall(self.shown[-20000:])
        return frames[-1].decode().split("\033[K\r\n") if frames else [""]

    def test_the_verdict_comes_first_and_a_failure_rings(self):
        sockets = [self.rig.socket(1), self.rig.socket(2, vclk="low")]
        self.assertEqual(Outcome(self.open(sockets, *COUNTER, "--once")).code, 1)
        good, bad, totals = self.rows()[-3:]
        self.assertRegex(good, r"^PASS  1 /dev/i2c-1 +1 good +0 bad  serial \d: verified$")
        self.assertRegex(bad, r"^FAIL  2 /dev/i2c-2 +0 good +1 bad")
        self.assertRegex(totals, r"^1 passed, 1 failed.* units per hour")
        self.assertEqual((self.shown.count(b"\a"), self.shown.count(b"\033[1;")), (1, 0))

    def test_verdicts_are_large_where_there_is_room_and_the_order_shows_its_progress(self):
        self.once(0, self.sockets(2), *COUNTER, "--order", "WO-7")
        sockets = self.sockets(3) + self.sockets(1, first=4, vclk="low")
        sockets[1].seen.is_absent = sockets[2].seen.is_absent = 1
        self.open(sockets, *COUNTER, "--order", "WO-7", "--count", 12)
        eventually(lambda: self.rows()[-1].startswith("1 passed, 1 failed"))
        eventually(lambda: self.rows()[-2].startswith("3 of 12"))
        rows = [row.rstrip() for row in self.rows()]
        self.assertEqual(
            [(row[:18].rstrip(), row[57:]) for row in rows[:6]],
            [
                (" 1 /dev/i2c-1", " 4 /dev/i2c-4"),
                (" ###  #  ### ###", " ###  #  ### #"),
                (" # # # # #   #", " #   # #  #  #"),
                (" ### ### ### ###", " ##  ###  #  #"),
                (" #   # #   #   #", " #   # #  #  #"),
                (" #   # # ### ###", " #   # # ### ###"),
            ],
        )
        self.assertEqual(rows[-2], f"3 of 12 for order WO-7  [{'#' * 10}{'.' * 30}]")

    def test_blocks_never_outgrow_the_terminal(self):
        process = self.open(self.sockets(5), *COUNTER, "--count", 9)
        eventually(lambda: "5 of 9" in "".join(self.rows()))
        for height, width in (
            (60, 240),
            (40, 120),
            (27, 57),
            (26, 57),
            (15, 45),
            (15, 44),
            (7, 30),
        ):
            self.resize(height, width)
            self.shown = b""
            process.send_signal(signal.SIGWINCH)
            eventually(lambda: self.rows() and FRAME.search(self.shown.partition(b"\033[2J")[2]))
            rows = self.rows()
            self.assertLessEqual(len(rows), height)
            self.assertLess(max(map(len, rows)), width)
            self.assertIn("5 of 9", "".join(rows))

    def test_ctrl_s_does_not_freeze_a_verdict(self):
        for stdin in ({}, {"stdin": subprocess.DEVNULL}):
            (socket,) = self.sockets(1)
            process = self.open([socket], *COUNTER, **stdin)
            eventually(lambda: "PASS  1" in "".join(self.rows()))
            os.write(self.screen, b"\x13")
            socket.seen.is_absent = 1
            eventually(lambda: "waiting for a part" in "".join(self.rows()))
            process.send_signal(signal.SIGINT)
            self.assertEqual(Outcome(process).code, 0)
            self.assertTrue(termios.tcgetattr(self.terminal)[0] & termios.IXON)

    def test_32_bays_fit_any_size(self):
        process = self.open(self.sockets(31) + self.sockets(1, first=32, vclk="low"), *COUNTER)
        eventually(lambda: self.rows()[-1].startswith("31 passed, 1 failed"))
        for height, width, passes in ((50, 20, 31), (24, 80, 31), (10, 40, 31), (4, 18, 3)):
            self.resize(height, width)
            self.rows()
            self.shown = b""
            process.send_signal(signal.SIGWINCH)
            eventually(
                lambda: "FAIL 32" in "".join(self.rows()) and max(map(len, self.rows())) < width
            )
            rows = self.rows()
            self.assertEqual((len(rows) <= height, "".join(rows).count("PASS")), (True, passes))

    def test_serials_on_a_terminal_are_a_scanner_and_typing_shows(self):
        (socket,) = self.sockets(1)
        process = self.open([socket], "--serials", "-", "--once")
        eventually(lambda: self.rows()[-1] == "SCAN  1 /dev/i2c-1 > ")
        os.write(self.screen, b"AX\x7f\x13B\033")
        eventually(lambda: self.rows()[-1].endswith("> AB\\x1b"))
        os.write(self.screen, b"\x7f1\r")
        self.assertEqual((Outcome(process).code, socket.memory), (0, labelled(SAMPLE, "AB1")))
        usual = termios.ECHO | termios.ICANON
        self.assertEqual(termios.tcgetattr(self.terminal)[3] & usual, usual)
