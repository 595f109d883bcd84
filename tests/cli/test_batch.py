# SPDX-License-Identifier: MIT
"""The production line, on sockets that are filled and emptied by the test."""

import csv
import fcntl
import io
import json
import signal
import sqlite3
import subprocess
import time
from contextlib import closing

from edids import SAMPLE, SPD, edid, numbered
from rig import IS_THOROUGH, Outcome
from stations import BLANK, COUNTER, StationTest, serial_of


class Units(StationTest):
    def test_32_sockets_each_get_their_own_serial_and_lock(self):
        sockets = self.sockets(32, wp="low")
        reports = self.once(0, sockets, *COUNTER, "--serial-format", "A%%%04X", "--lock")
        self.assertEqual(sorted(map(serial_of, sockets)), list(range(1, 33)))
        self.assertEqual(
            {(item["result"], item["lock"]) for item in reports}, {("passed", "proved")}
        )
        self.assertEqual(
            {(unit["socket"], unit["image"], unit["serial_text"]) for unit in self.units()},
            {(s.bus, s.memory.hex(), f"A%{serial_of(s):04X}") for s in sockets},
        )
        self.expect(2, *self.words(sockets + ["33"]), says="more than 32")

    def test_a_bad_unit_is_neither_passed_nor_locked_and_its_serial_is_spent(self):
        bad = [self.rig.socket(1, stuck="0x00:0:1"), self.rig.socket(2, contents=SPD, part="24C02")]
        good = self.rig.socket(3, wp="low")
        self.once(1, bad, *COUNTER, "--lock")
        self.once(0, [good], *COUNTER, "--lock")
        self.assertEqual(([socket.seen.fuse for socket in bad], serial_of(good)), ([0, 0], 3))
        summary = self.expect(0, "log", "ledger", "--summary", "--json").json["summary"]
        self.assertEqual(
            (summary["yield_percent"], summary["by_cause"], len(summary["by_socket"])),
            (33.33, [{"cause": "spd", "units": 1}, {"cause": "write-failed", "units": 1}], 3),
        )

    def test_empty_and_missing_sockets_fail_alone(self):
        good, empty = self.sockets(2)
        empty.seen.is_absent = 1
        self.once(1, [good, empty, "9", "gpio,scl=NOWHERE"], *COUNTER, says="out of use")
        self.assertEqual(serial_of(good), 1)
        self.once(3, ["9"], *COUNTER)

    def test_a_passed_part_keeps_its_serial_and_can_be_locked_later(self):
        sockets = self.sockets(1, wp="low")
        self.once(0, sockets, *COUNTER)
        for more, lock in (((), "not-tried"), (("--lock",), "refusing")):
            (report,) = self.once(0, sockets, *COUNTER, *more)
            self.assertEqual((report["result"], report["serial"]), ("already-done", 1))
            self.assertEqual([unit["lock"] for unit in self.units()], [lock])

    def test_count_is_never_exceeded_and_a_failure_does_not_use_it_up(self):
        sockets = self.sockets(6) + self.sockets(2, first=7, vclk="low")
        self.rig.run(*self.words(sockets, *COUNTER, "--count", 3))
        self.assertEqual(sum(socket.memory != BLANK for socket in sockets), 3)

    def test_the_ddc1_stream_is_checked_before_7fh(self):
        good, noisy = self.rig.socket(1, vclk=None), self.rig.socket(2)
        devices = [
            f"{socket.number}" + socket.lines("vclk", "sda", "power") for socket in (good, noisy)
        ]
        self.once(1, devices, *COUNTER, "--check-ddc1")
        self.assertEqual((good.seen.fuse, noisy.seen.fuse, noisy.memory), (1, 0, BLANK))
        self.once(2, [good], *COUNTER, "--check-ddc1", says="power line")

    def test_mistakes_show_before_the_first_part(self):
        sockets = self.sockets(1)
        smbus = self.rig.socket(2, adapter="SMBus I801")
        for code, devices, more in (
            (2, ["1", "/dev/i2c-1"], COUNTER),
            (7, [*sockets, smbus], COUNTER),
            (7, sockets, ("--lock", "-p", "24C01")),
            (2, sockets, ("--serial-end", 5)),
            (2, sockets, ("--serial-start", 9, "--serial-end", 5)),
            *(
                (2, sockets, (*COUNTER, "--serial-format", text))
                for text in ("%s", "%n", "%u%u", "AB", "%", "%014u", "%99999999999u", "é%u")
            ),
        ):
            self.once(code, devices, *more)
        self.assertEqual((sockets[0].memory, (self.rig.root / "ledger").exists()), (BLANK, False))

    def test_a_backup_folder_that_cannot_be_written_shows_before_the_first_part(self):
        sockets = self.sockets(1, contents=edid(5))
        self.rig.file("not a folder", "state")
        for more in (("--dry-run",), ()):
            self.once(2, sockets, *COUNTER, *more, says="cannot save backups in")
        self.assertEqual(sockets[0].seen.transfers, 0)
        self.once(0, sockets, *COUNTER, "--no-backup")
        self.assertEqual(serial_of(sockets[0]), 1)

    def test_a_kill_at_every_write_cycle_spends_the_serial(self):
        cycles = range(1, 18) if IS_THOROUGH else (1, 2, 9, 16, 17)
        for turn, cycle in enumerate(cycles, 1):
            socket = self.rig.socket(wp="low", signal=9, signal_cycle=cycle)
            self.once(-9, [socket], *COUNTER, "--lock", "-p", socket.part)
            self.assertEqual(self.units()[-1]["result"], "interrupted")
            socket.configure(wp="low")
            (report,) = self.once(0, [socket], *COUNTER, "--lock")
            # Once 7Fh is in, the part can only keep the serial that it has.
            self.assertEqual(report["serial"], 2 * turn - (cycle == 17))
            self.assertEqual(socket.memory, numbered(SAMPLE, report["serial"]))
        self.assertEqual(sum(unit["result"] == "passed" for unit in self.units()), len(cycles))

    def test_two_processes_share_a_new_ledger(self):
        groups = [self.sockets(8), self.sockets(8, first=9)]
        commands = [self.words(group, *COUNTER, "--once") for group in groups]
        processes = [self.rig.start(*words) for words in commands]
        self.assertEqual([Outcome(process).code for process in processes], [0, 0])
        self.assertEqual(sorted(map(serial_of, groups[0] + groups[1])), list(range(1, 17)))


class Serials(StationTest):
    def issued(self):
        return [unit["serial_text"] for unit in self.units()]

    def test_counter_ranges_are_kept_apart_and_the_run_ends_with_its_range(self):
        self.once(0, self.sockets(1), "--serial-start", 500)
        sockets = self.sockets(3)
        self.expect(0, *self.words(sockets, *COUNTER, "--serial-end", 2))
        self.assertEqual(sorted(map(serial_of, sockets)), [1, 2, 0xFFFFFFFF])
        self.once(1, self.sockets(1), *COUNTER, "--serial-end", 2, says="not programmed")
        self.once(2, self.sockets(1), says="would give none")

    def test_lists_load_as_spreadsheets_save_them(self):
        for number, (text, encoding) in enumerate(
            (
                ("{0}\n\n  {1} \n", "ascii"),
                ("Serial\r{0}\r{1}", "utf-8-sig"),
                ('note,serial\r\n"a, ""b""\nc",{0}\r\n,,\r\né,"{1}"\r\n', "cp1252"),
                ("sep=;\nLot 7\nqty;Serial Number\n1,5;{0}\n2;{1}\n", "utf-16"),
                ('serial\tnote\n="{0}"\tx\n{1}\t\n', "utf-16-le"),
            )
        ):
            serials = [f"00{number}A", f"00{number}B"]
            listing = self.rig.file(text.format(*serials).encode(encoding), "list")
            self.once(0, self.sockets(2), "--serials", listing)
            self.assertEqual(self.issued()[-2:], serials)

    def test_a_doubtful_list_is_refused_whole(self):
        sockets = self.sockets(1)
        for text, says in (
            ("A1\nB2\nA1\n", "'A1' is a duplicate, on lines 1 and 3"),
            ("serial\n1.23E+11\n", "line 2"),
            ('serial,x\n"100,001",a\n', "line 2: '100,001' looks like a value that a spreadsheet"),
            ("serial;x\n999;a\n1.000;b\n", "line 3: '1.000' looks like"),
            ("serial\t\n1'000'001\n", "spreadsheet"),
            ("100,001.00\n", "spreadsheet"),
            ("a,b\n1,2\n", "several columns"),
            ("serial,x\n,1\n", "no serial"),
            ('serial\n"A\n', "closing quote"),
            ("A\n12345678901234\n", "line 2"),
            ("serial\n", "no serial"),
            ("serial,Serial\nA,B\n", "several columns"),
        ):
            self.once(2, sockets, "--serials", self.rig.file(text, "list"), says=says)
        self.assertEqual(sockets[0].seen.adapter_opens, 0)

    def test_a_list_is_taken_up_where_it_was_left(self):
        listing = self.rig.file("".join(f"L{number}\n" for number in range(30)), "list")
        self.once(0, self.sockets(25), "--serials", listing)
        self.once(0, self.sockets(1), "--serials", listing, says="the next 5 of the list")
        self.assertEqual(self.issued()[-1], "L25")

    def test_a_spent_serial_is_refused_by_name_from_any_source(self):
        self.once(0, self.sockets(1), "--serials", "-", feed=b"N1\r\n")
        for more, feed in (
            (("--serials", "-"), b"serial\nN1\n" + b"x" * 300 + b"\nA\0B\nS2"),
            (("--serials", self.rig.file("N1\nS3\n", "list")), None),
            ((*COUNTER, "--serial-format", "N%u"), None),
        ):
            self.once(0, self.sockets(1), *more, feed=feed, says="'N1' is refused as a duplicate")
        self.assertEqual(self.issued(), ["N1", "S2", "S3", "N2"])


class Ledger(StationTest):
    def test_a_file_that_is_no_ledger_is_left_alone(self):
        sockets, path = self.sockets(1), self.rig.root / "ledger"
        with closing(sqlite3.connect(path)) as database:
            database.execute("CREATE TABLE units (id)")
        for contents in (path.read_bytes(), b"serial\n1\n", b"x"):
            path.write_bytes(contents)
            self.once(2, sockets, *COUNTER, says="not a ddcprog ledger")
            self.expect(2, "log", "ledger")
            self.assertEqual((path.read_bytes(), sockets[0].memory), (contents, BLANK))

    def change(self, sql):
        self.once(0, self.sockets(1), *COUNTER)
        with closing(sqlite3.connect(self.rig.root / "ledger")) as database:
            database.executescript(sql)
        return self.sockets(1)

    def test_log_leaves_no_side_files_beside_a_read_only_ledger(self):
        self.once(0, self.sockets(1), *COUNTER)
        (self.rig.root / "ledger").chmod(0o444)
        self.assertEqual((len(self.units()), list(self.rig.root.glob("ledger-*"))), (1, []))

    def test_a_newer_schema_is_left_alone(self):
        self.once(2, self.change("PRAGMA user_version = 4"), *COUNTER, says="newer ddcprog")

    def test_nothing_is_programmed_without_a_commit(self):
        sockets = self.change(
            "CREATE TRIGGER full BEFORE INSERT ON units BEGIN SELECT raise(ABORT, 'disk full'); END"
        )
        self.once(2, sockets, *COUNTER, says="disk full")
        self.assertEqual(sockets[0].memory, BLANK)

    def test_serials_that_look_like_sql_or_formulas_stay_text(self):
        serials = ["=1+1", "');DROP--", 'a"b,c', "@x"]
        self.once(0, self.sockets(4), "--serials", "-", feed="\n".join(serials).encode())
        self.assertEqual([unit["serial_text"] for unit in self.units()], serials)
        table = csv.DictReader(io.StringIO(self.expect(0, "log", "ledger").out.decode()))
        self.assertEqual(
            [row["serial_text"] for row in table], ["'=1+1", "');DROP--", 'a"b,c', "'@x"]
        )
        self.expect(2, "log", "ledger", "-o", "ledger", says="destroy")


class Running(StationTest):
    def wait_for_probes(self, socket, count):
        # An absent part is probed too, and the witness counts every transfer.
        goal, deadline = socket.seen.transfers + count, time.monotonic() + 60
        while socket.seen.transfers < goal:
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.002)

    def test_parts_come_and_go_and_a_bounce_is_no_part(self):
        (socket,) = self.sockets(1)
        socket.seen.is_absent = 2
        process = self.start([socket], *COUNTER, "--count", 2)
        self.wait_for_probes(socket, 24)
        self.assertEqual((socket.memory, self.units()), (BLANK, []))
        socket.seen.is_absent = 0
        self.assertEqual(json.loads(process.stdout.readline())["serial"], 1)
        socket.seen.is_absent = 1
        self.wait_for_probes(socket, 12)
        socket.insert(edid(5))
        self.assertEqual(Outcome(process).json["serial"], 2)
        self.assertEqual((process.returncode, self.rig.backups()), (0, [edid(5)]))

    def test_an_empty_bay_makes_at_most_20_transfers_a_second(self):
        (socket,) = self.sockets(1)
        socket.seen.is_absent = 1
        self.start([socket], *COUNTER)
        self.wait_for_probes(socket, 5)
        began, transfers = time.monotonic(), socket.seen.transfers
        self.wait_for_probes(socket, 12)
        made = socket.seen.transfers - transfers
        self.assertLessEqual(made, 20 * (time.monotonic() - began) + 1)

    def test_ctrl_c_finishes_the_part_under_way(self):
        sockets = self.sockets(1, signal=int(signal.SIGINT), signal_cycle=3)
        self.assertEqual(self.expect(0, *self.words(sockets, *COUNTER)).json["result"], "passed")
        self.assertEqual(sockets[0].memory, numbered(SAMPLE, 1))

    def test_ctrl_c_ends_the_wait_for_a_scan(self):
        (socket,) = self.sockets(1)
        process = self.start([socket], "--serials", "-", stdin=subprocess.PIPE)
        self.wait_for_probes(socket, 6)
        process.send_signal(signal.SIGINT)
        self.assertEqual((process.wait(60), Outcome(process).code, socket.memory), (0, 0, BLANK))

    def test_a_hung_socket_holds_up_no_other(self):
        hung, good = self.rig.socket(1, hang_at=30), self.rig.socket(2)
        reports = self.once(1, [hung, good], *COUNTER)
        self.assertEqual(
            [(item["socket"], item["result"]) for item in reports],
            [(good.bus, "passed"), (hung.bus, "failed")],
        )

    def test_a_socket_in_use_is_waited_for(self):
        busy, free = self.sockets(2)
        with open(self.rig.root / "dev/i2c-1") as holder:
            fcntl.flock(holder, fcntl.LOCK_EX)
            process = self.start([busy, free], *COUNTER, "--count", 2)
            self.assertEqual(json.loads(process.stdout.readline())["socket"], free.bus)
        self.assertEqual(Outcome(process).json["socket"], busy.bus)
