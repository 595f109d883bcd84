# SPDX-License-Identifier: MIT
"""What people and other programs do to a ledger's files, during a run and after a kill."""

import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import unittest
from contextlib import closing

from ledgers import start_reader
from rig import PROGRAM, Outcome, native_only, needs
from stations import BLANK, COUNTER, StationTest, eventually

OWNER, READER, GROUP = 60001, 60002, 60003
FAKE_FILE_SYSTEM = """
#include <stdlib.h>
#include <sys/vfs.h>
int statfs64(const char *path, struct statfs64 *system)
{
    system->f_type = strtol(getenv("MAGIC"), NULL, 16);
    return 0;
}
"""


class FilesTest(StationTest):
    def path(self, name="ledger"):
        return self.rig.root / name

    def names(self):
        return sorted(path.name for path in self.rig.root.glob("ledger*"))

    def serials(self, name="ledger"):
        return [row["serial"] for row in self.expect(0, "log", name, "--json").json["units"]]

    def serials_in_copy(self):
        """Those that the ledger's own file has."""
        shutil.copy(self.path(), self.path("copy"))
        with closing(sqlite3.connect(f"file:{self.path('copy')}?immutable=1", uri=True)) as copy:
            query = "SELECT serial FROM units WHERE result = 'passed' ORDER BY id"
            return [serial for (serial,) in copy.execute(query)]

    def start_line(self):
        """Returns once the line has made one unit."""
        (self.socket,) = self.sockets(1)
        self.line = self.follow(*self.words([self.socket], *COUNTER))
        self.line.unit()

    def make_unit(self):
        self.socket.insert()
        return self.line.unit()["serial"]

    def assert_line_stops(self, says):
        self.socket.insert()
        self.assertEqual((self.line.wait(), self.socket.memory), (2, BLANK))
        self.assertIn(says, self.line.seen[-1]["message"])

    def next_serial(self):
        return self.once(0, self.sockets(1, first=2), *COUNTER)[0]["serial"]

    def assert_refused(self, says):
        sockets = self.sockets(1, first=2)
        for more in ((), ("--dry-run",)):
            self.once(2, sockets, *COUNTER, *more, says=says)
        self.assertEqual(sockets[0].memory, BLANK)

    def make_other_ledger(self):
        self.once(0, self.sockets(3), "--serial-start", 500)
        self.path().rename(self.path("other"))


class DuringARun(FilesTest):
    def test_a_copy_of_the_file_has_every_unit_and_a_clean_end_leaves_no_side_file(self):
        self.start_line()
        self.assertEqual(self.serials_in_copy(), [1])
        self.assertEqual((self.make_unit(), self.serials_in_copy()), (2, [1, 2]))
        self.assertEqual((self.line.stop(), self.names()), (0, ["ledger"]))

    def test_removing_sqlites_side_files_stops_the_line_and_loses_nothing(self):
        for turn, names in enumerate(
            (["ledger-wal"], ["ledger-shm"], ["ledger-wal", "ledger-shm"])
        ):
            self.start_line()
            for name in names:
                self.path(name).unlink()
            self.assert_line_stops("removed")
            self.assertEqual(self.next_serial(), 2 * turn + 2)

    def test_a_second_line_is_refused_while_the_first_has_other_side_files(self):
        self.start_line()
        self.line.process.send_signal(signal.SIGSTOP)
        for name in ("ledger-wal", "ledger-shm", "ledger-last"):
            self.path(name).unlink()
        self.once(2, self.sockets(1, first=2), *COUNTER)
        self.line.process.send_signal(signal.SIGCONT)
        self.assert_line_stops("removed")
        self.assertEqual(self.next_serial(), 2)

    def test_a_hard_link_stops_the_line_until_it_is_removed(self):
        self.start_line()
        os.link(self.path(), self.path("link"))
        self.assert_line_stops("hard link")
        self.assert_refused("hard link")
        self.assertEqual(self.serials("link"), [1])
        self.path("link").unlink()
        self.assertEqual(self.next_serial(), 2)

    def test_a_moved_ledger_keeps_its_units_and_no_new_one_starts_in_its_place(self):
        self.start_line()
        self.expect(2, "log", "ledger", "-o", "ledger-wal", says="a part of the ledger")
        self.path().rename(self.path("moved"))
        self.assert_refused("ledger-last")
        self.assert_line_stops("was moved")
        self.assert_refused("ledger-last")
        self.assertEqual((self.serials("moved"), self.path().exists()), ([1], False))
        self.path("moved").rename(self.path())
        self.assertEqual(self.next_serial(), 2)

    def test_a_ledger_that_is_replaced_is_rescued_and_the_other_is_left_alone(self):
        self.make_other_ledger()
        other = self.path("other").read_bytes()
        self.start_line()
        self.path("other").rename(self.path())
        self.assert_line_stops("replaced")
        self.assert_refused("not the ledger that the last run wrote to")
        self.assertEqual(self.path().read_bytes(), other)
        (rescued,) = self.rig.root.glob("ledger.rescued-*")
        self.assertIn(rescued.name, self.line.seen[-1]["hint"])
        rescued.rename(self.path())
        self.assertEqual((self.next_serial(), self.serials()), (2, [1, 2]))

    def test_copying_an_older_ledger_over_it_stops_the_line(self):
        self.start_line()
        older = self.path().read_bytes()
        self.assertEqual(self.next_serial(), 2)
        self.make_unit()
        self.path().write_bytes(older)
        self.assert_line_stops("overwritten")
        self.assert_refused("newest units are missing")
        self.assertEqual(self.path().read_bytes(), older)
        self.path("ledger-last").unlink()
        self.once(0, self.sockets(1), "--serial-start", 4)


class AfterAKill(FilesTest):
    def test_the_serial_of_a_unit_under_way_is_in_the_ledgers_own_file(self):
        self.once(-9, self.sockets(1, signal=9, signal_cycle=3), *COUNTER)
        for path in self.rig.root.glob("ledger-*"):
            path.unlink()
        self.assertEqual(self.next_serial(), 2)

    def test_the_rows_of_a_moved_ledger_reach_no_other(self):
        self.make_other_ledger()
        self.start_line()
        with start_reader(self.rig) as reader:
            self.make_unit()
            self.line.stop(signal.SIGKILL)
            reader.kill()
        self.path().rename(self.path("moved"))
        self.assert_refused("ledger-wal holds units")
        self.path("other").rename(self.path())
        self.assert_refused("ledger-wal holds units")
        self.assertEqual(self.serials(), [500, 501, 502])
        self.path("ledger-wal").rename(self.path("moved-wal"))
        self.assertEqual(self.serials("moved"), [1, 2])

    def test_rows_in_the_wal_go_along_with_a_copy_of_all_files_and_are_missed_without_it(self):
        self.start_line()
        with start_reader(self.rig) as reader:
            self.make_unit()
            self.line.stop(signal.SIGKILL)
            reader.kill()
        for name in self.names():
            shutil.copy(self.path(name), self.path(name.replace("ledger", "copy")))
        self.assertEqual(self.serials("copy"), [1, 2])
        self.path("ledger-wal").unlink()
        self.assert_refused("newest units are missing")


class Readers(FilesTest):
    def test_another_programs_transaction_only_delays_the_checkpoint(self):
        self.once(0, self.sockets(1), *COUNTER)
        with start_reader(self.rig):
            self.start_line()
            self.line.warning("another program is reading")
            self.assertEqual((self.make_unit(), self.serials()), (3, [1, 2, 3]))
        eventually(lambda: self.path("ledger-wal").stat().st_size == 0)
        self.assertEqual(self.serials_in_copy(), [1, 2, 3])
        self.assertEqual(sum(item.get("event") == "warning" for item in self.line.seen), 1)

    def test_rows_that_a_reader_kept_in_a_removed_wal_are_rescued(self):
        self.start_line()
        with start_reader(self.rig):
            self.make_unit()
            self.path("ledger-wal").unlink()
            self.assert_line_stops("removed")
        (rescued,) = self.rig.root.glob("ledger.rescued-*")
        self.assertEqual(self.serials(rescued), [1, 2])

    def stalled_log(self, **how):
        """`log` with more to print than a pipe takes."""
        process = self.rig.start("log", "ledger", **how)
        self.addCleanup(Outcome, process)
        self.addCleanup(process.kill)
        self.assertIn(b"serial", process.stdout.readline())

    def make_long_ledger(self):
        self.once(0, self.sockets(1), *COUNTER)
        with closing(sqlite3.connect(self.path())) as database, database:
            database.execute("UPDATE attempts SET message = hex(zeroblob(100000))")

    def test_a_log_that_waits_for_its_pager_leaves_no_side_file_and_holds_nothing_back(self):
        self.make_long_ledger()
        self.stalled_log()
        self.assertEqual(self.names(), ["ledger"])
        self.start_line()
        self.stalled_log()
        self.assertEqual((self.make_unit(), self.serials_in_copy()), (3, [1, 2, 3]))

    @native_only
    @unittest.skipUnless(os.getuid() == 0, "only root can be two users")
    def test_side_files_of_another_user_do_not_shut_the_line_out(self):
        line = {"user": OWNER, "group": OWNER, "extra_groups": [GROUP]}
        other = {"user": READER, "group": READER, "extra_groups": [GROUP]}
        if any(
            subprocess.run(["test", "-x", program], **other).returncode
            for program in (PROGRAM, sys.executable)
        ):
            self.skipTest("other users cannot run the build")
        self.make_long_ledger()
        self.rig.root.chmod(0o777)
        os.chown(self.path(), OWNER, GROUP)
        self.path().chmod(0o664)
        self.stalled_log(**other)
        self.once(0, ["sim:a"], *COUNTER, "--no-backup", **line)
        with start_reader(self.rig, **other) as reader:
            self.once(2, ["sim:b"], *COUNTER, "--no-backup", says="another user", **line)
            reader.kill()
        self.assertEqual(self.once(0, ["sim:b"], *COUNTER, "--no-backup", **line)[0]["serial"], 3)


class FileSystems(FilesTest):
    @native_only
    @needs("cc")
    def test_a_network_file_system_is_refused_by_batch_and_read_by_log(self):
        self.rig.file(FAKE_FILE_SYSTEM, "fake.c")
        command = ["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", "fake.so", "fake.c"]
        subprocess.run(command, cwd=self.rig.root, check=True)
        self.rig.env |= {"LD_PRELOAD": f"{self.rig.env['LD_PRELOAD']} ./fake.so", "MAGIC": "6969"}
        self.assert_refused("network file system (NFS)")
        self.assertEqual(self.names(), [])
        self.rig.env["MAGIC"] = "ef53"
        self.next_serial()
        self.rig.env["MAGIC"] = "fe534d42"
        self.assert_refused("(SMB)")
        self.assertEqual(self.serials(), [1])
