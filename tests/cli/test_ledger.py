# SPDX-License-Identifier: MIT
"""The ledger's versions, and what log makes of it."""

import csv
import io
import json
import os
import shutil
import sqlite3
from contextlib import closing, contextmanager
from itertools import chain, takewhile

from edids import SAMPLE, numbered, patched
from rig import PROJECT, Outcome
from sampling import sample
from stations import CORRECTED, COUNTER, StationTest, fields, serial_of

STORED = PROJECT / "tests/stored"
COLUMNS_1 = """unit time socket part serial serial_text result status cause message retries
    write_cycle_us lock image""".split()
NOBODY = 65534


def fnv(data):
    value = 0xCBF29CE484222325
    for byte in data:
        value = (value ^ byte) * 0x100000001B3 % 2**64
    return value >> 1


class Versions(StationTest):
    def sql(self, query):
        with closing(sqlite3.connect(self.rig.root / "ledger")) as database, database:
            return database.execute(query).fetchall()

    @contextmanager
    def killed_line(self, version):
        """Leaves the version's sample in the ledger's file, and what is added here in its WAL."""
        for path in self.rig.root.glob("ledger*"):
            path.unlink()
        with closing(sqlite3.connect(self.rig.root / "live")) as database:
            database.executescript((STORED / f"ledger-v{version}.sql").read_text())
            database.executescript("PRAGMA journal_mode = WAL; PRAGMA wal_autocheckpoint = 0")
            yield database
            database.commit()
            for suffix in ("", "-wal"):
                shutil.copy(self.rig.root / f"live{suffix}", self.rig.root / f"ledger{suffix}")
        (self.rig.root / "live").unlink()

    def version_1(self, more_units=1):
        image = numbered(patched(SAMPLE, 16, 9, 34), 3)
        with self.killed_line(1) as database:
            database.executemany(
                "INSERT INTO units (time, socket, serial, image, image_hash, result, lock) "
                "VALUES ('2026-12-21T00:00:00Z', '1', ?, ?, ?, 'passed', 'not-tried')",
                [(3, image, fnv(image))] + [(n, SAMPLE, n) for n in range(4, 3 + more_units)],
            )
        return image

    def version_2(self, more_units=0):
        with self.killed_line(2) as database:
            database.executemany(
                "INSERT INTO units (id, serial, attempt, result, has_passed) "
                "VALUES (?, ?, 1, 'passed', 1)",
                [(n, n) for n in range(3, 3 + more_units)],
            )
            database.execute(
                "INSERT INTO attempts (unit, attempt, time, socket, image, result, on_unit) "
                "SELECT id, 1, '2026-12-21T00:00:00Z', '1', ?, 'passed', 'pending' FROM units "
                "WHERE id > 2",
                (SAMPLE,),
            )

    def test_log_leaves_version_2_as_it_is_and_batch_migrates_it_with_its_wal(self):
        self.version_2(1)
        before = self.units()
        self.assertEqual(fields(before, "serial"), [(1,), (1,), (2,), (2,), (3,)])
        self.assertEqual(self.once(0, self.sockets(1), *COUNTER, "--dry-run")[0]["serial"], 4)
        self.assertEqual(self.sql("PRAGMA user_version"), [(2,)])
        self.version_2(1)
        self.once(0, self.sockets(1), *COUNTER, says="1 unit is undelivered")
        self.assertEqual((self.units()[:5], self.sql("PRAGMA user_version")), (before, [(3,)]))

    def test_log_and_a_dry_run_leave_version_1_as_it_is_and_batch_migrates_it_whole(self):
        self.version_1()
        before = self.units()
        self.assertEqual(fields(before, "serial", "attempt"), [(1, 1), (2, 1), (3, 1)])
        self.assertEqual(self.summary("--since", "2026-12-21")["units"], 1)
        self.assertEqual(self.once(0, self.sockets(1), *COUNTER, "--dry-run")[0]["serial"], 4)
        self.assertEqual(self.sql("PRAGMA user_version"), [(1,)])
        dated = self.version_1()
        sockets = [self.rig.socket(1, contents=dated), self.rig.socket(2)]
        reports = self.once(0, sockets, *COUNTER, says="migrated")
        self.assertEqual(
            sorted(fields(reports, "serial", "result")), [(3, "already-done"), (4, "passed")]
        )
        self.assertEqual((self.units()[:3], self.sql("PRAGMA user_version")), (before, [(3,)]))
        self.template = CORRECTED
        self.assertEqual(self.once(1, sockets[:1], *COUNTER)[0]["cause"], "other-template")

    def kill_during_migration(self, version, units, rows, growths):
        """Kills batch as the WAL grows by each amount, and then until a kill has come in time."""
        make_ledger = {1: self.version_1, 2: self.version_2}[version]
        wal, versions = self.rig.root / "ledger-wal", set()
        for growth in chain(growths, takewhile(lambda _: version not in versions, [1] * 20)):
            make_ledger(units - 2)
            size = wal.stat().st_size
            (socket,) = self.sockets(1)
            socket.seen.is_absent = 1
            process = self.start([socket], *COUNTER)
            while wal.stat().st_size < size + growth and not socket.seen.transfers:
                self.assertIsNone(process.poll())
            process.kill()
            Outcome(process)
            for suffix in ("", "-wal"):
                shutil.copy(self.rig.root / f"ledger{suffix}", self.rig.root / f"copy{suffix}")
            with closing(sqlite3.connect(self.rig.root / "copy")) as copy:
                versions |= set(copy.execute("PRAGMA user_version").fetchone())
            socket.insert()
            self.once(0, [socket], *COUNTER)
            self.assertEqual(serial_of(socket), units + 1)
            self.assertEqual(self.sql("SELECT count(image) FROM attempts"), [(rows + 1,)])
            self.assertEqual(self.sql("PRAGMA integrity_check"), [("ok",)])
        self.assertEqual(versions - {3}, {version})

    def test_a_kill_during_the_migration_from_version_1_loses_nothing(self):
        self.kill_during_migration(1, 30000, 30000, sample(range(1, 8_000_000, 250_000), 16))

    def test_a_kill_during_the_migration_from_version_2_loses_nothing(self):
        self.kill_during_migration(2, 60000, 60002, sample(range(1, 800_000, 50_000), 8))

    def test_a_read_only_ledger_behind_a_link_shows_its_newest_rows(self):
        self.version_1()
        (self.rig.root / "link").symlink_to("ledger")
        for path in self.rig.root.glob("ledger*"):
            path.chmod(0o444)
        self.rig.root.chmod(0o777)
        # Root may write anything, unless its real user, which access() goes by, is another.
        demote = (lambda: os.setreuid(NOBODY, -1)) if os.getuid() == 0 else None
        self.assertEqual(self.expect(0, "log", "link", preexec_fn=demote).out.count(b"\n"), 4)

    def load_sample(self, version):
        with closing(sqlite3.connect(self.rig.root / "ledger")) as database:
            database.executescript((STORED / f"ledger-v{version}.sql").read_text())

    def test_the_sample_of_version_3_opens_whole(self):
        self.load_sample(3)
        self.assertEqual(
            fields(self.units(), "serial_text", "result", "kind"),
            [("A1", "passed", None), ("A1", "passed", "replacement"), ("A1", "failed", "visit")],
        )
        self.assertEqual(fields([self.summary()], "passed", "undelivered"), [(1, 1)])
        twin = self.sockets(1, contents=bytes.fromhex(self.units()[0]["image"]))
        self.assertEqual(self.once(1, twin, *COUNTER)[0]["cause"], "duplicate")

    def test_a_label_that_version_2_gave_again_after_a_failed_lock_may_have_a_twin(self):
        for lock, code in (("not-tried", 0), ("open", 1)):
            self.version_2()
            self.sql("UPDATE units SET source = 'scanner', attempt = 2 WHERE id = 2")
            self.sql("DELETE FROM attempts WHERE input = 'HDMI1'")
            self.sql("UPDATE attempts SET attempt = 2 WHERE unit = 2")
            self.sql(f"UPDATE attempts SET unit = 2, lock = '{lock}' WHERE unit = 1")
            self.template = bytes.fromhex(self.units()[-1]["image"])
            self.once(code, self.sockets(1, contents=self.template), *COUNTER)

    def test_the_sample_of_version_2_opens_whole(self):
        self.load_sample(2)
        self.assertEqual(
            fields(self.units(), "serial", "input", "result"),
            [
                (1, "VGA", "failed"),
                (1, "HDMI1", "failed"),
                (2, "VGA", "passed"),
                (2, "HDMI1", "passed"),
            ],
        )
        self.assertEqual(self.once(0, self.sockets(1), *COUNTER)[0]["serial"], 3)


class Log(StationTest):
    def test_filters_choose_the_rows_and_the_summary(self):
        named = (*COUNTER, "--serial-format", "N%u")
        self.once(0, self.sockets(1), *named, "--order", "A")
        self.once(1, self.sockets(1, vclk="low"), *named, "--order", "A")
        last = self.sockets(1)
        for _ in range(2):
            self.once(0, last, *named, "--order", "' OR 1 --")
        with closing(sqlite3.connect(self.rig.root / "ledger")) as database, database:
            database.execute("UPDATE attempts SET time = '2026-02-1' || unit || 'T06:00:00Z'")
        for words, serials in (
            (("--serial", 2), [2]),
            (("--serial-text", "N3"), [3]),
            (("--order", "' OR 1 --"), [3]),
            (("--order", "A", "--result", "passed"), [1]),
            (("--result", "already-done"), [3]),
            (("--since", "2026-02-12"), [2, 3]),
            (("--since", "2026-02-12T07:01+01:00"), [3]),
        ):
            self.assertEqual([unit["serial"] for unit in self.units(*words)], serials, words)
        self.assertEqual(fields([self.summary("--order", "A")], "units", "failed"), [(2, 1)])
        for words in (("--since", "2026-02-30"), ("--since", "14.2.2026"), ("--result", "good")):
            self.expect(2, "log", "ledger", *words, says=words[1])

    def test_the_released_columns_come_first_and_the_extension_chooses_json(self):
        self.once(0, self.sockets(1), *COUNTER)
        headings = next(csv.reader(io.StringIO(self.expect(0, "log", "ledger").out.decode())))
        self.assertEqual(headings[: len(COLUMNS_1)], COLUMNS_1)
        self.expect(0, "log", "ledger", "-o", "x.JSON")
        (row,) = json.loads((self.rig.root / "x.JSON").read_text())["units"]
        self.assertEqual(list(row), headings)
