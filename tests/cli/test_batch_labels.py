# SPDX-License-Identifier: MIT
"""Labels: from a live scanner, a list or a factory's own command."""

import json
import os
import pty
import signal
import subprocess
import time
import unittest

from edids import SAMPLE, numbered, patched
from rig import IS_THOROUGH, PROJECT, Outcome, native_only, needs
from stations import BLANK, COUNTER, StationTest, eventually, fields, labelled

CASES = PROJECT.parent / "shared" / "cases"
FORMS = (
    *("--label", r"(TV([0-9]{2})([0-9]{2}))-([0-9]+)|SPARE"),
    *("--label-text", r"\1/\4", "--label-number", r"\4", "--label-date", r"20\2-W\3"),
)
SET_CLOCK = """
#include <sys/stat.h>
time_t time(time_t *unused) { struct stat file; stat("clock.c", &file); return file.st_mtime; }
"""


class Scanner(StationTest):
    def scanning(self, sockets, *more):
        return self.follow(*self.words(sockets, "--scanner", "-", *more))

    def test_a_scan_that_no_bay_asked_for_is_ignored(self):
        (socket,) = self.sockets(1)
        socket.seen.is_absent = 1
        running = self.scanning([socket])
        running.event("waiting")
        running.type("DEAD1\nHALF")
        running.warning("'DEAD1' is ignored")
        socket.insert()
        running.event("scan", socket.bus)
        running.type("2\nA1\r\nA2\n")
        self.assertEqual(running.unit()["serial_text"], "A1")
        running.warning("'HALF2' is ignored")
        running.warning("'A2' is ignored")
        self.assertEqual(socket.memory, labelled(SAMPLE, "A1"))

    def test_one_bay_asks_at_a_time_and_a_double_scan_is_refused(self):
        sockets = {socket.bus: socket for socket in self.sockets(2)}
        running = self.scanning(list(sockets), "--count", 2)
        first = running.event("scan")["bay"]
        running.type("A1\n")
        second = running.event("scan")["bay"]
        running.type("A1\n")
        running.warning("'A1' is refused as a duplicate")
        running.event("scan", second)
        running.type("A2\n")
        self.assertEqual(running.wait(), 0)
        self.assertEqual(
            [sockets[bay].memory for bay in (first, second)],
            [labelled(SAMPLE, "A1"), labelled(SAMPLE, "A2")],
        )

    def test_a_request_for_a_scan_ends_when_the_part_leaves_or_changes(self):
        self.once(0, self.sockets(1), "--serials", "-", feed=b"OLD1\n")
        (socket,) = self.sockets(1)
        running = self.scanning([socket])
        running.event("waiting")
        running.event("scan")
        socket.seen.is_absent = 1
        running.event("waiting")
        running.type("A1\n")
        running.warning("'A1' is ignored")
        socket.insert()
        running.event("scan")
        socket.insert(labelled(SAMPLE, "OLD1"))
        running.type("A1\n")
        self.assertEqual(fields([running.unit()], "result", "label"), [("already-done", "OLD1")])
        self.assertEqual(fields(self.units(), "serial_text"), [("OLD1",)])

    def test_a_scanned_label_that_never_passed_can_be_scanned_again(self):
        socket = self.rig.socket(wp="low")
        for fault, code in (
            ({"stuck": "0:0:1"}, 1),
            ({"signal": 9, "signal_cycle": 5}, -9),
            ({}, 0),
        ):
            socket.configure(wp="low", **fault)
            running = self.scanning([socket], "--once", "--lock")
            running.event("scan")
            running.type("A1\n")
            self.assertEqual(running.wait(), code)
        self.assertEqual(
            fields(self.units(), "unit", "serial_text", "result"),
            [(1, "A1", "failed"), (1, "A1", "interrupted"), (1, "A1", "passed")],
        )
        self.assertEqual(
            fields([self.summary()], "units", "yield_percent", "first_pass_yield_percent"),
            [(1, 100, 0)],
        )

    def test_a_spent_or_malformed_label_is_refused_and_the_bay_asks_again(self):
        self.once(1, self.sockets(1, vclk="low"), "--serials", "-", *FORMS, feed=b"TV2607-1\n")
        (socket,) = self.sockets(1)
        running = self.scanning([socket], "--once", *FORMS)
        for label, says in (
            ("TV2607-1", "duplicate"),
            ("xTV2607-2", "does not match"),
            ("TV2699-2", "out of range"),
            ("TV2607-0", "not a number"),
            ("TV2607-1234567", "longer than"),
            ("SPARE", "not a number"),
        ):
            running.event("scan")
            running.type(label + "\n")
            running.warning(says)
        running.event("scan")
        running.type("TV2607-042\n")
        self.assertEqual(running.wait(), 0)
        dated = patched(SAMPLE, 16, 7, 36)
        self.assertEqual(socket.memory, labelled(numbered(dated, 42), "TV2607/042"))

    @unittest.skipUnless(IS_THOROUGH, "it takes 10 s")
    def test_a_bay_that_hangs_while_it_asks_gives_up_its_turn(self):
        hung, good = self.rig.socket(1, hang_at=60), self.rig.socket(2)
        good.seen.is_absent = 1
        running = self.scanning([hung, good])
        running.event("scan", hung.bus)
        good.insert()
        running.event("scan", good.bus)
        running.type("A1\n")
        self.assertEqual(running.unit(good.bus)["result"], "passed")

    def test_a_scan_displaces_older_keys_but_a_typist_may_pause(self):
        sockets = self.sockets(2)
        running = self.scanning(sockets, "--once")
        for keys in (("x", "AB1\n"), ("AB", "2", "3", "\n")):
            running.event("scan")
            for pause, key in zip((0, 1.6, 0.3, 0.3), keys):
                time.sleep(pause)
                running.type(key)
        self.assertEqual(running.wait(), 0)
        running.warning("the keys 'x' are ignored")
        self.assertEqual(fields(self.units(), "serial_text"), [("AB1",), ("AB23",)])

    @unittest.skipUnless(IS_THOROUGH, "it takes 10 s")
    def test_keys_with_no_enter_expire(self):
        running = self.scanning(self.sockets(1))
        running.event("scan")
        running.type("x")
        running.warning("the keys 'x' are ignored")
        running.type("1\n")
        self.assertEqual(running.unit()["serial_text"], "1")

    def test_a_port_that_is_unplugged_fails_the_run_but_the_end_of_input_does_not(self):
        (socket,) = self.sockets(1)
        socket.seen.is_absent = 1
        self.expect(0, *self.words([socket], "--scanner", "-"), feed=b"")
        scanner, port = pty.openpty()
        self.addCleanup(os.close, port)
        running = self.follow(*self.words([socket], "--scanner", os.ttyname(port)))
        running.event("waiting")
        os.close(scanner)
        self.assertEqual(running.wait(), 3)
        self.assertIn("was disconnected", running.seen[-1]["message"])

    def test_a_scanner_or_a_command_with_no_label_pattern_gets_a_warning(self):
        for source in (("--scanner", "-"), ("--serial-command", "true")):
            words = self.words(self.sockets(1), "--dry-run", *source)
            self.expect(0, *words, feed=b"", says="describe the labels with --label")
            self.assertEqual(self.expect(0, *words, "--label", "A.*", feed=b"").err, "")

    def test_a_request_for_a_scan_names_its_bay_in_plain_and_json_output(self):
        os.mkfifo(self.rig.root / "scanner")
        for label, json_words in (("A1", ()), ("A2", ("--json",))):
            words = self.words(self.sockets(1), "--once", "--scanner", "scanner")
            process = self.rig.start(*(w for w in words if w != "--json"), *json_words, bufsize=0)
            self.assertRegex(process.stdout.readline().lower(), rb"scan.*/dev/i2c-1")
            (self.rig.root / "scanner").write_text(label + "\n")
            self.assertIn(label.encode(), Outcome(process).out)
        self.once(2, self.sockets(1), "--scanner", "template", says="not a live scanner")
        self.once(1, self.sockets(1), "--scanner", "-", feed=b"EARLY1\n", says="input ended")


class Lists(StationTest):
    def next_serial(self, text, *more, code=0, says=""):
        listing = self.rig.file(text, "list")
        words = ("--dry-run", "--serials", listing, *more)
        return self.once(code, self.sockets(1), *words, says=says)[0]

    def test_headings_comments_and_totals_in_a_list_are_skipped_with_a_note(self):
        for text in (
            "Barcode\n# shift 2, line 1\nAB01\n-----\nAB02\nTotal: 2\n",
            "# serial, tray\ntray,serial\n-,(text)\n1,AB01\n1,AB02\nSum,2\n",
        ):
            sockets = self.sockets(3)
            self.once(1, sockets, "--serials", self.rig.file(text, "list"), says="is skipped")
            self.assertEqual(fields(self.units(), "serial_text"), [("AB01",), ("AB02",)])
            (self.rig.root / "ledger").unlink()

    def test_a_title_date_or_sum_among_serials_is_refused_with_its_line(self):
        for text, line in (
            ("Widgets\nAB01\nAB02\n", 1),
            ("WO-1182\nAB01\nAB02\n", 1),
            ("AB01\nLot 7\nAB02\n", 2),
            ("1001\n1002\n1003\n3\n", 4),
            ("serial\nAB01\n#N/A\n", 3),
            ("1001\n1002\n1003\n3006\n", 4),
            ("AB01\nTRAY 2\nAB02\n", 2),
            ("14.2.2026\nAB01\nAB02\n", 1),
            ("AB01\nAB02\nEND\n", 3),
        ):
            self.assertEqual(self.next_serial(text, code=2)["line"], line)
        self.assertEqual(self.next_serial("9\n10\n11\n")["serial_text"], "9")
        self.assertEqual(self.next_serial("ABCD\nABD0\n")["serial_text"], "ABCD")
        self.assertEqual(self.next_serial("Lot 7\nAB01\n", "--label", ".*")["serial_text"], "Lot 7")

    def test_a_mistake_in_a_list_has_the_same_line_with_any_line_ending(self):
        for ending in ("\n", "\r\n", "\r"):
            text = ending.join(("serial", "A1", "", "A2", "A1"))
            self.next_serial(text, code=2, says="on lines 2 and 5")

    def test_the_number_of_a_label_must_fit_32_bits(self):
        number = ("--label-number", r"\0")
        self.assertEqual(self.next_serial("4294967295", *number)["serial"], 2**32 - 1)
        self.next_serial("4294967296", *number, code=2, says="not a number from 1 to")

    def test_a_serial_with_a_dot_is_taken_unless_it_reads_as_thousands(self):
        for text in ("100.01", "1000.001", "010.001", "100.0011", "A100.001"):
            self.assertEqual(self.next_serial(text)["serial_text"], text)
        self.next_serial("100.001", code=2, says="--label")
        self.assertEqual(
            self.next_serial("100.001", "--label", "[0-9.]+")["serial_text"], "100.001"
        )

    def test_real_serials_need_not_be_alike(self):
        for text in ("A1\nAB02\nAB03\n", "CN01\nCN02\nUS00001\n", "1001\n1002\n77\n"):
            self.next_serial(text, says="is taken for one")
        mixed = "AB01\nAB 002\nQWERTYU\nx1y2z3\nxkcdqz\nfacade\nXY12345678\nABCD\n"
        self.assertEqual(self.next_serial(mixed)["serial_text"], "AB01")

    def test_a_piped_list_skips_headings_words_and_spreadsheet_values(self):
        feed = b"Barcode\n# shift 2\nLot 7\nSum,2\n1.2E+11\n100.001\nAB01\n"
        (report,) = self.once(0, self.sockets(1), "--serials", "-", feed=feed)
        self.assertEqual(report["serial_text"], "AB01")

    def test_a_piped_serial_is_kept_for_the_next_part_if_its_own_has_left(self):
        (socket,) = self.sockets(1)
        running = self.follow(*self.words([socket], "--serials", "-"))
        running.event("waiting")
        running.event("queued")
        socket.seen.is_absent = 1
        time.sleep(0.06)  # a part that was read within 50 ms is not read again
        running.type("A1\n")
        running.event("waiting")
        socket.insert()
        self.assertEqual(fields([running.unit()], "unit", "serial_text"), [(1, "A1")])

    @unittest.skipUnless(CASES.is_dir(), "the saved cases are absent")
    def test_saved_lists_from_factories_give_only_their_serials(self):
        for path in CASES.glob("serials-*"):
            self.once(1, self.sockets(4), "--serials", path)
            issued = [unit["serial_text"] for unit in self.units()]
            self.assertEqual(issued, [f"AB{n + 1:06}" for n in range(path.read_text().count("AB"))])
            (self.rig.root / "ledger").unlink()

    def test_the_label_rules_hold_for_the_whole_list_before_the_start(self):
        report = self.next_serial("TV2607-1\nTV2608\n", *FORMS, code=2)
        self.assertEqual((report["cause"], report["line"]), ("bad-label", 2))
        self.assertEqual(self.next_serial("TV2607-1\nTV2660-2\n", *FORMS, code=2)["line"], 2)
        self.next_serial("A1\n", "--label", "(", code=2, says="not valid")
        self.next_serial("A1\n", "--label", "A(1)", "--label-text", r"\2", code=2, says="group")

    def test_the_start_names_the_ledger_and_the_next_serial(self):
        more = ("--serial-start", 99, "--serial-format", "A%02u")
        self.once(0, self.sockets(1), *more, says="is new; the next serial is A99 (number 99)")
        outcome = self.expect(0, *self.words(self.sockets(1), "--once", *more), says="outgrown")
        self.assertIn("is continued; the next serial is A100", outcome.err)

    @native_only
    @needs("cc")
    def test_date_today_is_worked_out_anew_for_each_unit(self):
        self.rig.file(SET_CLOCK, "clock.c")
        subprocess.run(
            ["cc", "-shared", "-fPIC", "-o", "clock.so", "clock.c"], cwd=self.rig.root, check=True
        )
        self.rig.env |= {"TZ": "UTC", "LD_PRELOAD": f"{self.rig.env['LD_PRELOAD']} ./clock.so"}
        new_year_2027 = 1798761600
        os.utime(self.rig.root / "clock.c", (0, new_year_2027))
        (socket,) = self.sockets(1)
        running = self.follow(*self.words([socket], *COUNTER, "--date", "today"))
        self.assertEqual((running.unit()["week"], socket.memory[16:18]), (53, bytes([53, 36])))
        os.utime(self.rig.root / "clock.c", (0, new_year_2027 + 7 * 86400))
        socket.insert()
        self.assertEqual((running.unit()["week"], socket.memory[16:18]), (1, bytes([1, 37])))


@native_only
class Commands(StationTest):
    def test_a_label_is_never_run_by_the_shell(self):
        label = "$(>x);'`>y`"
        self.rig.file(label + "\r\n", "next")
        more = ("--serial-command", "cat next", "--on-unit", "cat >unit; echo printed")
        (report,) = self.once(0, self.sockets(1), *more, says="printed")
        self.assertEqual(json.loads((self.rig.root / "unit").read_text()), report)
        self.assertEqual(fields(self.units(), "serial_text", "on_unit"), [(label, "ok")])
        self.assertEqual(list(self.rig.root.glob("[xy]")), [])
        self.once(2, self.sockets(1), *more, says="all spent")

    def test_a_serial_command_that_fails_stops_the_line(self):
        sockets = self.sockets(2)
        for command, says in (
            ("echo A1; echo no order >&2; exit 3", "exited with 3: no order"),
            ("true", "no serial"),
            ("echo A1; echo A2", "several lines"),
            ("echo Bad Gateway", "printed words"),
            ("echo A1234567890123", "longer than"),
            *[("sleep 100", "did not end within 10 s")] * IS_THOROUGH,
        ):
            (report,) = self.expect(
                2, *self.words(sockets, "--serial-command", command), says=says
            ).json_lines
            self.assertEqual(report["cause"], "command-failed")
        self.assertEqual(([socket.memory for socket in sockets], self.units()), ([BLANK] * 2, []))

    def test_a_slow_command_holds_up_no_bay_and_its_failure_is_recorded(self):
        os.mkfifo(self.rig.root / "gate")
        gate = os.open(self.rig.root / "gate", os.O_RDWR)
        self.addCleanup(os.close, gate)
        (socket,) = self.sockets(1)
        command = "read code <gate; echo no paper >&2; exit $code"
        running = self.follow(*self.words([socket], *COUNTER, "--on-unit", command))
        for serial in (1, 2, 3):
            self.assertEqual(running.unit()["serial"], serial)
            if serial < 3:
                socket.insert()
        self.assertEqual({unit["on_unit"] for unit in self.units()}, {"pending"})
        os.write(gate, b"0\n4\n")
        running.warning("unit 2, serial 2: the command of --on-unit exited with 4: no paper")
        eventually(lambda: running.process.send_signal(signal.SIGINT) or running.process.poll())
        self.assertEqual(running.wait(), 1)
        self.assertEqual(
            [unit["on_unit"].split("--on-unit ")[-1] for unit in self.units()],
            ["ok", "exited with 4: no paper", "was stopped"],
        )


class Suspension(StationTest):
    def stopped(self, number):
        (socket,) = self.sockets(1, signal=int(number), signal_cycle=3)
        words = self.words([socket], *COUNTER)
        process = self.rig.start(*words, preexec_fn=os.setpgrp, stderr=subprocess.DEVNULL)
        self.addCleanup(process.kill)
        self.assertTrue(os.WIFSTOPPED(os.waitpid(process.pid, os.WUNTRACED)[1]))
        return socket, process

    def test_ctrl_z_waits_until_the_part_is_whole(self):
        socket, process = self.stopped(signal.SIGTSTP)
        self.assertEqual(socket.memory, numbered(SAMPLE, 1))
        process.send_signal(signal.SIGCONT)
        process.send_signal(signal.SIGINT)
        self.assertEqual(Outcome(process).code, 0)

    @unittest.skipUnless(IS_THOROUGH, "it takes 11 s")
    def test_a_long_sigstop_is_not_taken_for_a_hung_socket(self):
        socket, process = self.stopped(signal.SIGSTOP)
        time.sleep(11)
        process.send_signal(signal.SIGCONT)
        process.send_signal(signal.SIGINT)
        self.assertEqual((Outcome(process).code, socket.memory), (0, numbered(SAMPLE, 1)))
