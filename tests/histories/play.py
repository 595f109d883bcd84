# SPDX-License-Identifier: MIT
"""Plays seeded histories, and has the witness judge every command.

A history is one fixture and one backup folder, a shelf of parts, and a row of commands with faults.
Parts are exchanged between commands and while the question waits. Everything comes from its seed,
so --only plays one again, and tells each step.
"""

from __future__ import annotations

import argparse
import collections
import dataclasses
import functools
import json
import multiprocessing
import os
import pty
import random
import sys
from typing import Any

from histories.judge import CONTENT_FAULTS, Event, untruths
from histories.world import ADAPTERS, HIGH_WP, MODELS, SILENT_ADAPTERS, Command, Fixture, Part
from histories.world import any_command, any_fault, any_part
from rig import FUSED, Outcome, scratch_rig

LENGTH = 25
ASKING = ("write", "erase", "edit", "lock", "repair", "selftest")
COUNTED_AFRESH = ("fuse_writes", "shared_fuse_writes", "segment_messages", "torn_cycles")


class History:
    def __init__(self, seed: int, is_harsh: bool) -> None:
        self.rng = random.Random(seed)
        self.fixture = Fixture.draw(self.rng, SILENT_ADAPTERS if is_harsh else ADAPTERS)
        self.rig = scratch_rig()
        models = self.rng.choices([*MODELS, *FUSED, "24C02", "CAT24C208"], k=2)
        self.shelf = [any_part(self.rng, self.rng.choice(models)) for _ in range(4)]
        name = "i915 gmbus dpb" if self.fixture.is_display else "bench adapter"
        self.socket = self.rig.socket(adapter=name)
        self.insert(self.shelf[0])
        self.unfinished: Command | None = None
        self.cut_short: list[tuple[Part, Event]] = []

    def insert(self, part: Part) -> None:
        self.part, self.socket.part = part, part.model
        self.socket.insert(part.memory, part.fuse)

    def fixture_for(self, command: Command) -> Fixture:
        """Without the part's name there is no wp line: the pin floats, and nothing is swapped."""
        if self.fixture.wp is None and "wp" not in self.lines(command):
            return dataclasses.replace(self.fixture, wp="open", is_swapped=False)
        return self.fixture

    def configure(self, command: Command, fault: dict[str, Any]) -> None:
        fixture, habits = self.fixture_for(command), dict(self.part.habits)
        # It is monitors that latch the segment pointer, and only a display's bus says so.
        if not fixture.is_display:
            habits["latch_segment"] = "no"
        self.socket.configure(
            **fixture.quirks,
            **habits,
            **fault,
            vclk=fixture.vclk,
            wp=fixture.wp,
            swaps_vclk_wp=int(fixture.is_swapped),
            vsync_low=fixture.vsync_low,
        )

    def lines(self, command: Command) -> list[str]:
        has_wp = command.is_named and self.part.model in (*FUSED, *HIGH_WP)
        return [pin for pin in self.fixture.named_lines if pin != "wp" or has_wp]

    def words(self, command: Command) -> list[Any]:
        lines = self.lines(command)
        device = self.socket.bus + self.socket.lines(*lines)
        return [
            command.kind,
            *([self.rig.file(command.image)] if command.image else []),
            *(["--like", self.rig.file(command.reference, "like.bin")] * bool(command.reference)),
            *(["--serial", command.serial] * bool(command.serial)),
            *command.flags,
            *(["-p", self.part.model] if command.is_named else []),
            *(["--force"] if command.is_forced else []),
            "--json",
            "-d",
            self.socket.gpio(*lines) if self.fixture.is_bitbanged else device,
        ]

    def run_and_exchange(self, words: list[Any], other: Part) -> Outcome:
        """On a terminal. If the question comes, the other part goes in before the answer."""
        keyboard, terminal = pty.openpty()
        process = self.rig.start(*words, stdin=terminal)
        assert process.stderr
        asked = b""
        while b"[y/N]" not in asked and (more := os.read(process.stderr.fileno(), 4096)):
            asked += more
        if b"[y/N]" in asked:
            self.insert(other)
            os.write(keyboard, b"y\n")
        outcome = Outcome(process)
        os.close(keyboard)
        os.close(terminal)
        return outcome

    def twin_for_question(self, command: Command) -> Part | None:
        """The stand-in keeps one model, with one set of habits, for the life of a process."""
        if command.kind not in ASKING or self.rng.random() > 0.06 or "stuck" in self.part.habits:
            return None
        other = dataclasses.replace(any_part(self.rng, self.part.model), habits=self.part.habits)
        return other if other.memory[:128] != self.part.memory[:128] else None

    def choose(self) -> tuple[Command, bool]:
        """The next command, and whether it is the unfinished one again, on the same part."""
        unfinished, self.unfinished = self.unfinished, None
        if unfinished and self.rng.random() < 0.4:
            return unfinished, True
        if self.rng.random() < (0.6 if unfinished else 0.25):
            at = self.rng.randrange(len(self.shelf))
            if self.rng.random() < 0.5:
                self.shelf[at] = any_part(self.rng, self.shelf[at].model)
            self.insert(self.shelf[at])
        return any_command(self.rng, self.part), False

    def found_earlier(self, command: Command) -> list[bytes]:
        """Of this part, or of one that no read can tell from it."""
        return [
            cut.part.memory
            for part, cut in self.cut_short
            if cut.command.request == command.request
            and (part is self.part or cut.memory == self.part.memory)
        ]

    def step(self) -> tuple[Event, list[str]]:
        command, is_again = self.choose()
        other = None if is_again else self.twin_for_question(command)
        is_absent = (
            not (is_again or other) and self.part.model != "RAM" and self.rng.random() < 0.02
        )
        has_fault = not (is_again or other or is_absent) and self.rng.random() < 0.45
        fault = any_fault(self.rng, self.part, self.fixture) if has_fault else {}
        self.configure(command, fault)
        seen = self.socket.seen
        seen.is_absent = is_absent
        for counter in COUNTED_AFRESH:
            setattr(seen, counter, 0)
        words, first = self.words(command), self.part
        outcome = self.run_and_exchange(words, other) if other else self.rig.run(*words)
        event = Event(
            command,
            self.fixture_for(command),
            fault,
            dataclasses.replace(self.part),
            is_absent,
            first if self.part is other else None,
            outcome.code,
            json.loads(outcome.out) if outcome.out else {},
            self.socket.memory,
            seen,
            sorted(self.rig.root.glob("state/ddcprog/backup-*"))
            if self.part.memory != self.socket.memory
            else [],
            self.found_earlier(command),
        )
        found = untruths(event)
        if is_again and is_refused_for_contents(event):
            found.append("an interrupted job could not be finished")
        self.remember(event)
        return event, found

    def remember(self, event: Event) -> None:
        is_cut_short = event.was_cut_short and not event.is_unchanged
        if is_cut_short:
            self.cut_short.append((self.part, event))
        elif not event.is_unchanged:
            self.cut_short = [cut for cut in self.cut_short if cut[0] is not self.part]
        # A journal allows for one corrupted page, so a second may need -p.
        is_in_journal = not (
            self.part.is_corrupted or event.passes_for_blank or event.got_only_the_first_test_byte
        )
        # Only a file can give back the bytes of a corrupted page.
        can_finish = event.command.kind in (("write", "erase") if event.lost_power else ASKING)
        if is_cut_short and is_in_journal and can_finish:
            self.unfinished = event.command
        is_repaired = event.code == 0 and not event.is_unchanged
        self.part.is_corrupted = (self.part.is_corrupted and not is_repaired) or (
            is_cut_short and event.lost_power
        )
        self.part.is_module &= event.is_unchanged
        self.part.memory, self.part.fuse = event.memory, bool(event.seen.fuse)


def is_refused_for_contents(event: Event) -> bool:
    command, cause = event.command, event.said.get("cause")
    # A job that writes a memory type at offset 2 must not vouch for a real module.
    if cause == "spd":
        return command.offset != 2
    if command.kind in ("write", "selftest"):
        return cause == "foreign"
    return event.code == 7 if command.kind == "erase" else cause in CONTENT_FAULTS


def tell(event: Event) -> str:
    command = event.command
    flags = [*command.flags, *["-p"] * command.is_named, *["--force"] * command.is_forced]
    flags += ["--like"] * bool(command.reference)
    return (
        f"{command.kind} {len(command.image)} {flags} on {event.part.model} {event.part.habits} "
        f"fuse={event.part.fuse} absent={event.is_absent} {event.fault}: "
        f"exit {event.code}: {event.words}"
    )


def play(seed: int, is_harsh: bool = False) -> tuple[collections.Counter[str], list[str]]:
    history = History(seed, is_harsh)
    tally: collections.Counter[str] = collections.Counter()
    failures = []
    for number in range(LENGTH):
        event, found = history.step()
        tally[f"exit {event.code}" if event.code >= 0 else "ended by a signal"] += 1
        tally.update(f"UNTRUE: {untruth}" for untruth in set(found))
        if found:
            failures.append(f"seed {seed}, command {number}: {found}: {tell(event)}")
    history.rig.close()
    return tally, failures


def replay(seed: int, is_harsh: bool) -> bool:
    history = History(seed, is_harsh)
    print(history.fixture)
    is_untrue = False
    for number in range(LENGTH):
        event, found = history.step()
        print(number, tell(event))
        if found:
            print(
                f"  UNTRUE: {found}\n  was {event.part.memory[:512].hex()}\n"
                f"  is  {event.memory[:512].hex()}"
            )
        is_untrue |= bool(found)
    history.rig.close()
    return is_untrue


def play_many(commands: int, first_seed: int, is_harsh: bool = False) -> collections.Counter[str]:
    total: collections.Counter[str] = collections.Counter()
    seeds = range(first_seed, first_seed - (-commands // LENGTH))
    with multiprocessing.Pool() as pool:
        for tally, failures in pool.imap_unordered(
            functools.partial(play, is_harsh=is_harsh), seeds
        ):
            total += tally
            for failure in failures:
                print(failure, flush=True)
    return total


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev histories", description=__doc__)
    parser.add_argument("--commands", type=int, default=10000)
    parser.add_argument("--seed", type=int, default=1, help="of the first history")
    parser.add_argument("--only", type=int, metavar="SEED", help="one history, step by step")
    parser.add_argument("--harsh", action="store_true", help="only adapters that fail silently")
    arguments = parser.parse_args()
    if arguments.only is not None:
        return replay(arguments.only, arguments.harsh)
    tally = play_many(arguments.commands, arguments.seed, arguments.harsh)
    for verdict, count in sorted(tally.items()):
        print(f"{count:8} {verdict}")
    return any(verdict.startswith("UNTRUE") for verdict in tally)


if __name__ == "__main__":
    sys.exit(main())
