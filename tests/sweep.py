# SPDX-License-Identifier: MIT
"""Strikes each command with each fault at each transfer, and checks what must always hold.

A case is a part, a transport, a command, a fault and the number of a transfer. Everything else
about it comes from its seed, so a failure can be run again alone with --only. One seed strikes
every transfer with one fault, and six seeds in a row with all of them.
"""

from __future__ import annotations

import argparse
import collections
import itertools
import multiprocessing
import random
import signal
import sys
from dataclasses import dataclass
from typing import Any

from edids import edid, numbered, patched, summed
from rig import DUAL_MODE, FUSED, SIZES, Outcome, Rig, Socket, scratch_rig

TRANSPORTS: dict[str, dict[str, int]] = {
    "i2c-dev": {},
    "smbus-block": {"smbus": 1},
    "smbus-byte": {"smbus": 2},
    "gpio": {},
}
COMMANDS = ("write", "lock", "fuse-only", "repair", "batch", "selftest")
FAULTS = ("signal", "kill", "power-cut", "pull", "bus-error", "noise")
# Shortens the polls of each write cycle, which are all alike, to a few.
WRITE_CYCLE = "600us"


@dataclass(frozen=True)
class Scene:
    """What is on the part, and how the part behaves where its datasheet is silent."""

    part: str
    transport: str
    command: str
    variant: int

    def contents(self) -> tuple[bytes, bytes]:
        """Before the command, and after it."""
        blocks = min(SIZES[self.part] // 128, 4 if self.transport in ("i2c-dev", "gpio") else 2)
        valid = edid(1, blocks)
        if self.command in ("lock", "fuse-only", "selftest"):
            return valid, valid
        if self.command == "repair" and self.variant % 2:
            return patched(valid, 0, 0x21, 0x43), valid
        if self.command == "repair":
            damaged = patched(patched(valid, 0, 0x21), 40, valid[40] ^ 4)
            return damaged, summed(patched(damaged, 0, 0)) + valid[128:]
        return edid(2, blocks) if self.variant % 2 else b"\xff" * len(valid), valid

    def straps(self) -> dict[str, Any]:
        rng = random.Random(repr(self))
        is_open = self.command == "fuse-only" or (self.command == "lock" and self.variant % 2)
        return {
            **TRANSPORTS[self.transport],
            "twr": WRITE_CYCLE,
            "wp": "low" if self.part in FUSED and not is_open else "open",
            "vclk": None if self.transport == "gpio" else "high",
            "protected": rng.choice(("ack", "busy", "nack")),
            "upper": rng.choice(("mirror", "blank", "nack")),
            "miss_start": rng.choice(("yes", "no")),
        }

    def locks(self) -> bool:
        return self.part in FUSED and self.straps()["wp"] == "low"

    def is_named(self) -> bool:
        """A named part with no fuse would be refused a lock before the first transfer."""
        is_drawn = random.Random(repr(self)).random() < 0.5
        return is_drawn and (self.command != "lock" or self.part in FUSED)

    def words(self, rig: Rig, socket: Socket) -> list[Any]:
        image = rig.file(self.contents()[1])
        lock = ["--lock"] if self.locks() else []
        words: dict[str, list[Any]] = {
            "write": ["write", image, *lock],
            "lock": ["lock"],
            "selftest": ["selftest"],
            "fuse-only": ["lock", "--fuse-only"],
            "repair": ["repair"] + ([] if self.variant % 2 else ["--fix-checksum"]),
            "batch": ["batch", image, "--ledger", "ledger", "--once", "--serial-start", 1, *lock],
        }
        return [
            *words[self.command],
            "--json",
            *(["-p", self.part] if self.is_named() else []),
            "-d",
            socket.gpio("vclk") if self.transport == "gpio" else socket.bus,
        ]

    def finished_code(self) -> int:
        if self.command == "selftest":
            # An unnamed part with no VCLK pin cannot be told from a dead wire.
            is_doubtful = self.transport == "gpio" and self.part not in DUAL_MODE
            return int(is_doubtful and not self.is_named())
        return 8 if self.command == "lock" and not self.locks() else 0


def fault_options(scene: Scene, fault: str, at: int, rng: random.Random) -> dict[str, Any]:
    waits = rng.choice((signal.SIGINT, signal.SIGTERM, signal.SIGHUP))
    choices: dict[str, list[dict[str, Any]]] = {
        "signal": [{"signal": int(waits), "signal_at": at}],
        "kill": [{"signal": 9, "signal_at": at}],
        "power-cut": [{"signal": 9, "signal_at": at, "cuts_power": 1}, {"tear": at}],
        "pull": [{"pull": at}],
        "bus-error": [{"glitch": at}] + ([] if scene.transport == "gpio" else [{"error_at": at}]),
        "noise": [{"noise": level, "noise_from": at} for level in (3, 20, 80)],
    }
    return {**rng.choice(choices[fault]), "seed": rng.getrandbits(31)}


class Trial:
    def __init__(self, scene: Scene, rig: Rig) -> None:
        self.scene, self.rig = scene, rig
        self.earlier, self.wanted = scene.contents()
        self.socket = rig.socket(part=scene.part, contents=self.earlier)
        self.words = scene.words(rig, self.socket)

    def run(self, **faults: Any) -> Outcome:
        self.socket.configure(**self.scene.straps(), **faults)
        return self.rig.run(*self.words)

    def held(self) -> bytes:
        return self.socket.memory[: len(self.earlier)]

    def good_images(self) -> list[bytes]:
        return (
            [numbered(self.wanted, n) for n in (1, 2)]
            if self.scene.command == "batch"
            else [self.wanted]
        )

    def untruth(self, outcome: Outcome, fault: str) -> str | None:
        code, held = outcome.code, self.held()
        if self.scene.command == "batch" and code == 1:
            code = {
                "unreachable": 3,
                "protected": 4,
                "restored": 5,
                "damaged": 6,
                "refused": 7,
                "unlocked": 8,
            }.get(outcome.json_lines[0]["status"], 7)
        is_new, is_old = held in self.good_images(), held == self.earlier
        must_be_fused = self.scene.command == "fuse-only" or (
            self.scene.locks() and self.scene.command not in ("repair", "selftest")
        )
        truths = {
            0: is_new and (self.socket.seen.fuse or not must_be_fused),
            1: is_old,
            3: is_old or is_new,
            4: is_old,
            5: is_old,
            6: True,
            7: is_old,
            8: is_new and not self.scene.locks(),
            -9: fault in ("kill", "power-cut"),
        }
        is_true = truths.get(code, code < 0 and fault == "signal" and (is_old or is_new))
        return None if is_true else f"exit {code} is untrue"

    def harm(self) -> str | None:
        seen = self.socket.seen
        for snapshot in seen.before_fuse[: min(seen.fuse_writes, 8)]:
            then = patched(bytes(snapshot)[: len(self.earlier)], 127, 0)
            if all(then != patched(image, 127, 0) for image in (self.earlier, *self.good_images())):
                return "7Fh was written over wrong contents"
        is_kept = (
            self.held() == self.earlier
            or set(self.earlier) == {255}
            or any(backup.startswith(self.earlier) for backup in self.rig.backups())
        )
        return (
            "7Fh was not written alone"
            if seen.shared_fuse_writes
            else (None if is_kept else "the earlier contents are lost")
        )

    def is_beyond_help(self) -> bool:
        """The power failed in the very cycle that set the fuse, and WP is tied low."""
        held, seen = self.held(), self.socket.seen
        return (
            self.scene.locks()
            and bool(seen.fuse)
            and held not in self.good_images()
            and any(held[:120] == image[:120] for image in self.good_images())
        )

    def names_backup_of_corrupted_page(self, left: bytes, second: Outcome) -> bool:
        """Only a file can give back a corrupted page, but for the header, which is constant."""
        images = (self.earlier, self.wanted)
        corrupted = [at for at in range(8, len(left)) if all(left[at] != x[at] for x in images)]
        return (
            self.scene.command not in ("write", "batch")
            and (second.code != 0 or self.scene.command == "selftest")
            and bool(corrupted)
            and all(self.held()[at] == left[at] for at in corrupted)
            and any(
                str(path) in str(second.json["notes"])
                and path.read_bytes().startswith(self.earlier)
                for path in self.rig.root.glob("state/ddcprog/backup-*")
            )
            and not self.harm()
        )

    def verdict(self, fault: str, options: dict[str, Any]) -> str:
        first = self.run(**options)
        problem = self.untruth(first, fault) or self.harm()
        if problem:
            return f"FAILED: {problem}: {first.err}"
        is_lost = fault in ("power-cut", "pull") and self.is_beyond_help()
        left = self.held()
        second = self.run()
        if is_lost:
            # lock and repair have only the checksum to go by, which is right once in 256 times.
            is_hidden = (
                self.scene.command in ("lock", "repair") and sum(self.held()[:128]) % 256 == 0
            )
            return (
                "corrupted in the fuse's own cycle"
                if second.code or is_hidden
                else "FAILED: a corrupted part passed"
            )
        if fault in ("power-cut", "pull") and self.names_backup_of_corrupted_page(left, second):
            return "a page corrupted, and its backup named"
        if second.code != self.scene.finished_code() or self.untruth(second, ""):
            return f"FAILED: exit {first.code}, then exit {second.code}: {second.err}"
        return f"FAILED: {self.harm()}" if self.harm() else f"exit {first.code}"


def count_transfers(scene: Scene) -> int:
    rig = scratch_rig()
    trial = Trial(scene, rig)
    outcome = trial.run()
    assert outcome.code == scene.finished_code(), (scene, outcome.err)
    rig.close()
    return int(trial.socket.seen.transfers)


def run_case(case: tuple[Scene, str, int, int]) -> tuple[str, str]:
    scene, fault, at, seed = case
    name = f"{scene.part}/{scene.transport}/{scene.command}/{scene.variant}/{fault}/{at}/{seed}"
    rig = scratch_rig()
    verdict = Trial(scene, rig).verdict(fault, fault_options(scene, fault, at, random.Random(name)))
    rig.close()
    return name, verdict


def sweep(runs: int, seed: int) -> collections.Counter[str]:
    scenes = [
        Scene(*each)
        for each in itertools.product(SIZES, TRANSPORTS, COMMANDS, (0, 1))
        if each[2] != "fuse-only" or each[0] in FUSED
    ]
    rng = random.Random(seed)
    scenes = rng.sample(scenes, min(len(scenes), max(runs // 8, 1))) if runs else scenes
    tally: collections.Counter[str] = collections.Counter()
    with multiprocessing.Pool() as pool:
        counts = pool.map(count_transfers, scenes)
        cases = [
            (scene, FAULTS[(at + index + seed) % len(FAULTS)], at, seed)
            for index, scene in enumerate(scenes)
            for at in range(1, counts[index] + 1)
        ]
        rng.shuffle(cases)
        print(f"running {min(runs or len(cases), len(cases))} of {len(cases)} cases", flush=True)
        for name, verdict in pool.imap_unordered(run_case, cases[: runs or None], 16):
            if verdict.startswith("FAILED"):
                print(name, verdict.strip(), flush=True)
            tally[verdict.split(":")[0]] += 1
    return tally


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--runs", type=int, default=0, help="a random choice of cases (default: all)"
    )
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", metavar="CASE", help="one case, as a failure names it")
    arguments = parser.parse_args()
    if arguments.only:
        part, transport, command, variant, fault, at, seed = arguments.only.split("/")
        verdict = run_case(
            (Scene(part, transport, command, int(variant)), fault, int(at), int(seed))
        )[1]
        print(verdict)
        return verdict.startswith("FAILED")
    tally = sweep(arguments.runs, arguments.seed)
    for verdict, count in sorted(tally.items()):
        print(f"{count:8} {verdict}")
    return "FAILED" in tally


if __name__ == "__main__":
    sys.exit(main())
