# SPDX-License-Identifier: MIT
"""What the release stored opens whole today."""

from __future__ import annotations

import json
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any, Iterator

from edids import SAMPLE, numbered
from releases import FILES, RELEASED, TODAY, ReleaseTest, json_lines, since_1_1

# A short write cycle keeps the polls, and so the transfers, few.
SOCKET = "-d sim:part,wp=open,twr=100us"
BATCH = "batch one.bin --ledger ledger --serial-start 1 --json"


class Parts(ReleaseTest):
    def test_every_part_keeps_its_contents_and_its_fuse(self) -> None:
        for part in json.loads(self.folder.do(RELEASED, "parts --json"))["parts"]:
            image = {128: "one.bin", 256: "long.bin", 512: "longest.bin"}[part["size"]]
            name = part["name"]
            self.folder.do(RELEASED, f"write {image} -d sim:{name} -p {name}")
            self.assertEqual(self.folder.do(TODAY, f"read -d sim:{name}"), FILES[image], name)
            if part["wp"] == "fused-low":
                self.folder.do(TODAY, f"write two.bin -d sim:{name},wp=low", code=4)

    @since_1_1
    def test_a_part_in_version_2_of_the_format_keeps_its_contents(self) -> None:
        self.folder.do(RELEASED, "write long.bin -d sim:part,model=24C16")
        self.assertIn("ddcprog-sim 2", (self.folder.path / "part").read_text())
        self.assertEqual(self.folder.do(TODAY, "read -d sim:part"), FILES["long.bin"])

    def test_a_simulated_part_stays_in_i2c_or_ddc1_mode(self) -> None:
        self.folder.do(RELEASED, "write one.bin -d sim:part")
        self.folder.do(TODAY, "read --ddc1 -d sim:part,power=high", code=3)
        self.folder.do(RELEASED, "read --ddc1 -d sim:part")
        self.assertEqual(self.folder.do(TODAY, "read --ddc1 -d sim:part,power=high"), SAMPLE)


class Backups(ReleaseTest):
    def test_a_backup_is_listed_and_restores_the_part(self) -> None:
        self.folder.do(RELEASED, "write one.bin -d sim:part")
        backup = json.loads(self.folder.do(RELEASED, "write two.bin -d sim:part --json"))["backup"]
        self.assertIn(backup.encode(), self.folder.do(TODAY, "backups --json"))
        self.folder.do(TODAY, f"write {backup} -d sim:part")
        self.assertEqual(self.folder.part()[1], SAMPLE)

    def test_the_releases_restore_command_works(self) -> None:
        for message in self.interruptions(f"write two.bin {SOCKET}", stride=9):
            self.folder.do(TODAY, message.split("restore the backup with: ddcprog ")[1])
            self.assertEqual(self.folder.part()[1], SAMPLE)

    def interruptions(self, line: str, stride: int) -> Iterator[str]:
        """Removes the part ever later in the release's job. Yields where a journal is left."""
        journals = 0
        for transfer in range(1, 1000, stride):
            self.folder.empty()
            self.folder.do(RELEASED, f"write one.bin {SOCKET}")
            done = self.folder.run(RELEASED, f"{line},pull={transfer} --json")
            if done.returncode not in (3, 6):
                break
            if self.folder.journals():
                journals += 1
                message = json.loads(done.stdout)["message"]
                yield message.replace(f",pull={transfer}", "")
        self.assertTrue(journals)

    def ending(self, build: Path, line: str, keeps_journal: bool = True) -> tuple[int, bytes, bool]:
        """The exit code, the part, and whether the run names the first job's backup."""
        self.folder.restore()
        for journal in [] if keeps_journal else self.folder.journals():
            journal.unlink()
        backups = self.folder.backups()
        done = self.folder.run(build, f"{line} --json")
        self.assertLessEqual(backups.items(), self.folder.backups().items())
        is_named = any(name.encode() in done.stdout for name in backups)
        return done.returncode, self.folder.part()[1], is_named

    def finishes(self, line: str, stride: int, code: int | None = None) -> None:
        """Today's second run ends as the release's would, also where only the journal lets it."""
        journal_mattered = False
        for _ in self.interruptions(line, stride):
            self.folder.save()
            is_intact = self.folder.part()[1] == SAMPLE
            released_code, part, names_backup = released = self.ending(RELEASED, line)
            journal_mattered |= self.ending(RELEASED, line, keeps_journal=False) != released
            today = self.ending(TODAY, line)
            self.assertEqual(today[:2], (released_code if code is None else code, part))
            # Where the first job had changed nothing, there is no need to name its backup.
            self.assertTrue(today[2] or is_intact or not names_backup)
        self.assertTrue(journal_mattered)

    def test_an_interrupted_write_is_finished(self) -> None:
        self.finishes(f"write two.bin {SOCKET}", stride=5)

    def test_an_interrupted_erase_is_finished(self) -> None:
        self.finishes(f"erase {SOCKET}", stride=5)

    def test_an_interrupted_write_test_is_undone(self) -> None:
        # The release also reported, as a fault, the damage that it had just put right.
        self.finishes(f"diagnose --write-test {SOCKET}", stride=3, code=0)

    def test_an_interrupted_lock_is_undone(self) -> None:
        self.finishes(f"lock {SOCKET}", stride=1)


class Ledgers(ReleaseTest):
    def units(self, build: Path) -> Any:
        return json.loads(self.folder.do(build, "log ledger --json"))["units"]

    def begins_with(self, old: list[Any], new: list[Any]) -> None:
        self.assertEqual([{key: row.get(key) for key in old[0]} for row in new[: len(old)]], old)

    def goes_on(self, count: int) -> None:
        """The ledger has `count` units; the socket `part` holds the last, under that serial."""
        self.folder.save()
        old = self.units(RELEASED)
        self.assertEqual(len(old), count)
        self.folder.restore()
        self.begins_with(old, self.units(TODAY))
        self.folder.restore()
        (known,) = json_lines(self.folder.do(TODAY, f"{BATCH} --once -d sim:part"))
        self.assertEqual((known["result"], known["serial"]), ("already-done", count))
        self.folder.do(TODAY, f"{BATCH} --once -d sim:next")
        self.assertEqual(self.folder.part("next")[1], numbered(SAMPLE, count + 1))
        self.begins_with(old, self.units(TODAY))

    def test_a_ledger_that_was_closed_cleanly_is_continued(self) -> None:
        self.folder.do(RELEASED, f"{BATCH} --once -d sim:first --serial-format T%u")
        self.folder.do(RELEASED, f"{BATCH} --once -d sim:failed,vclk=low", code=1)
        self.folder.do(RELEASED, f"{BATCH} --once -d sim:part")
        self.goes_on(3)

    def test_a_ledger_with_rows_still_in_its_write_ahead_log_is_continued(self) -> None:
        self.folder.do(RELEASED, f"{BATCH} --once -d sim:first")
        with self.folder.start(RELEASED, f"{BATCH} -d sim:part") as line:
            assert line.stdout
            unit = json.loads(line.stdout.readline())
            line.kill()
        self.assertEqual(unit["result"], "passed")
        without_log = f"file:{self.folder.path}/ledger?immutable=1"
        with closing(sqlite3.connect(without_log, uri=True)) as database:
            self.assertEqual(database.execute("SELECT count(*) FROM units").fetchone(), (1,))
        self.goes_on(2)

    @since_1_1
    def test_a_job_with_two_inputs_goes_on_to_its_count(self) -> None:
        self.folder.do(RELEASED, "batch --job tv.job")
        old = self.units(RELEASED)
        for part in "part", "hdmi":
            (self.folder.path / part).unlink()
        (made,) = json_lines(self.folder.do(TODAY, "batch --job tv.job --json"))
        self.assertEqual((made["result"], made["serial"]), ("passed", 2))
        self.begins_with(old, self.units(TODAY))
