# SPDX-License-Identifier: MIT
"""A script for the release works today: both builds run each line from the same state."""

from __future__ import annotations

import csv
import re
from pathlib import Path
from typing import Any, Iterator

from lines import CHANGED, SCENES
from releases import RELEASE, RELEASED, TODAY, ReleaseTest, json_lines, since_1_1

# These keep their type alone: they are words for people, or they measure the run.
MAY_VARY = {"message", "hint", "notes", "time", "backup", "write_cycle_us", "retries"}


def losses(old: Any, new: Any, where: str = "", may_vary: bool = False) -> Iterator[str]:
    """What `new` lacks of `old`. Null means the same as absent, and later releases may add."""
    if old is None or (may_vary and where.endswith(".hint") and new is None):
        return
    if type(old) is not type(new):
        yield f"{where} was {old!r}, and is {new!r}"
    elif isinstance(old, dict):
        for key in old:
            yield from losses(old[key], new.get(key), f"{where}.{key}", key in MAY_VARY)
    elif may_vary:
        return
    elif isinstance(old, list):
        rest = iter(new)
        for item in old:
            if not any(not list(losses(item, candidate)) for candidate in rest):
                yield f"{where} had {item!r}, and is {new!r}"
                return
    elif old != new:
        yield f"{where} was {old!r}, and is {new!r}"


class Commands(ReleaseTest):
    def outcome(self, build: Path, line: str) -> dict[str, Any]:
        self.folder.restore()
        done = self.folder.run(build, line)
        outcome: dict[str, Any] = {
            "exit": done.returncode,
            "files": {path.name: path.read_bytes() for path in self.folder.path.glob("out.*")},
            "backups": sorted(self.folder.backups().values()),
        }
        for name in "part", "hdmi":
            if (self.folder.path / name).exists() and (self.folder.path / name).stat().st_size:
                outcome[name] = self.folder.part(name)
        if line.endswith("--json"):
            outcome["json"] = json_lines(done.stdout)
        elif line.startswith(("read", "convert")):
            outcome["data"] = done.stdout
        elif line == "log ledger":
            outcome["csv"] = list(csv.reader(done.stdout.decode().splitlines()))
        return outcome

    def compare(self, scene: str) -> None:
        preparations, lines = SCENES[scene]
        for line in preparations:
            self.folder.run(RELEASED, line)
        self.folder.save()
        found = []
        for line in (line + form for line in lines for form in ("", " --json")):
            old, new = self.outcome(RELEASED, line), self.outcome(TODAY, line)
            if "csv" in old:  # a script may count columns, so new ones go last
                new["csv"] = [row[: len(old["csv"][0])] for row in new["csv"]]
            if "json" in old and len(old["json"]) == len(new["json"]):
                for outcome in old, new:
                    outcome["json"] = dict(enumerate(outcome["json"]))
            changed = CHANGED[RELEASE].get(line.removesuffix(" --json"), [])
            for key in changed if "json" in old else []:
                was, value = old["json"][0].pop(key), new["json"][0][key]
                if key != "offset" or value is not None:  # null where no byte is concerned
                    self.assertIs(type(value), type(was), line)
            if "data" in changed:
                self.assertEqual(old.pop("files").keys(), new["files"].keys(), line)
            found += [f"{line}: {loss}" for loss in losses(old, new)]
        self.assertFalse(found, "\n" + "\n".join(found))

    def test_commands_on_files(self) -> None:
        self.compare("files")

    def test_commands_on_a_blank_part(self) -> None:
        self.compare("blank")

    def test_commands_on_a_written_part(self) -> None:
        self.compare("written")

    def test_commands_on_a_damaged_part(self) -> None:
        self.compare("damaged")

    def test_commands_on_a_memory_module(self) -> None:
        self.compare("spd")

    def test_commands_on_a_part_with_segments(self) -> None:
        self.compare("segments")

    def test_commands_on_a_ledger(self) -> None:
        self.compare("ledger")

    @since_1_1
    def test_editing_and_repairing_files(self) -> None:
        self.compare("editing")

    @since_1_1
    def test_editing_a_part(self) -> None:
        self.compare("monitor")

    @since_1_1
    def test_repairing_a_part_from_a_reference(self) -> None:
        self.compare("worn")

    @since_1_1
    def test_starting_a_production_job(self) -> None:
        self.compare("new job")

    @since_1_1
    def test_commands_after_a_production_job(self) -> None:
        self.compare("finished job")

    def options_of(self, build: Path, command: str) -> set[bytes]:
        """Those that its help lists, and not those that a description merely mentions."""
        text = self.folder.do(build, f"{command} -h")
        rows = re.findall(rb"^  (?:(-\w), |    )(--[\w-]+)", text, re.MULTILINE)
        return {name for row in rows for name in row if name}

    def test_every_command_keeps_its_options(self) -> None:
        listing = self.folder.do(RELEASED, "--help").decode().split("Commands:\n")[1]
        commands = re.findall(r"^  ([a-z]+) ", listing.split("\n\n")[0], re.MULTILINE)
        self.assertIn("write", commands)
        for command in commands:
            old, new = (self.options_of(build, command) for build in (RELEASED, TODAY))
            self.assertIn(b"--json", old)
            self.assertEqual(old - new, set(), command)

    def test_the_comparison_notices_a_changed_or_missing_value(self) -> None:
        old = {"size": 1, "message": "a", "units": [{"serial": 1}]}
        self.assertFalse(list(losses(old, old | {"message": "b", "more": 1})))
        changes: list[dict[str, Any]] = [
            {"size": 2},
            {"size": True},
            {"message": 1},
            {"units": [{}]},
        ]
        for change in changes:
            self.assertTrue(list(losses(old, old | change)), change)
