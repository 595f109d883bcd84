# SPDX-License-Identifier: MIT
"""What a history is made of: parts on a shelf, a fixture, and the commands that a user gives."""

from __future__ import annotations

import errno
import random
import signal
from dataclasses import dataclass, field
from typing import Any

from edids import SPD, edid, numbered, patched, summed
from rig import FUSED, SIZES, STRANGERS

MODELS = SIZES | STRANGERS
HIGH_WP = ("24C01", "24C02", "24C16", "24C32")
ADAPTERS: list[dict[str, int]] = [
    *[dict[str, int]()] * 6,
    {"smbus": 1},
    {"smbus": 2},
    {"max_messages": 2},
    {"max_read": 16, "max_write": 4},
    {"stops_between": 1, "nack_errno": errno.EIO},
    {"drops_segment": 1},
    {"drops_segment": 2},
    {"refuses_writes": 1},
    {"refuses_writes": 2},
    {"hides_nack": 1},
    {"hides_nack": 2},
    {"hides_nack": 2, "stops_between": 1},
    {"splits_writes": 1},
    {"garbles": 1},
    {"garbles": 2, "smbus": 1},
    {"latency_us": 2000, "max_messages": 2},
]
# Those that go wrong without an error. Most rare faults have been found behind them.
SILENT_ADAPTERS = [
    quirks
    for quirks in ADAPTERS
    if quirks.keys() & {"hides_nack", "garbles", "drops_segment", "splits_writes"}
]


@dataclass
class Part:
    model: str
    memory: bytes
    habits: dict[str, Any]
    fuse: bool = False
    is_module: bool = False
    is_corrupted: bool = False  # by a power loss in a write cycle
    own_dump: bytes = b""  # the valid EDID that its contents were made from


def with_own_descriptor(rng: random.Random, data: bytes) -> bytes:
    """A sister unit that differs in one descriptor: a timing, a name, a text or a serial text."""
    at, number = rng.choice((54, 72, 90, 108)), rng.randrange(1, 4)
    if data[at] or data[at + 1]:
        base = patched(data, at, data[at] ^ number)
    else:
        tag = rng.choice((0xFC, 0xFE, 0xFE, 0xFF))
        base = patched(data, at, 0, 0, 0, tag, 0, *f"UNIT 0000{number}\n".ljust(13).encode())
    return summed(base) + data[128:]


def any_edid(rng: random.Random, size: int) -> bytes:
    """From few models and serials, so that sister units meet."""
    blocks = rng.choice([count for count in (1, 1, 2, 2, 4) if count * 128 <= size])
    model = edid(rng.randrange(2), blocks)
    if rng.random() < 0.5:
        return with_own_descriptor(rng, numbered(model, 1))
    return numbered(model, rng.randrange(1, 4))


def any_contents(rng: random.Random, valid: bytes) -> bytes:
    at = rng.choice((0, 12, 40, 127, rng.randrange(len(valid))))
    return rng.choice(
        (
            *[b"", valid] * 3,
            patched(valid, at, valid[at] ^ rng.randrange(1, 256)),
            patched(valid, 0, 0xFF),
            rng.randbytes(6),
            patched(valid, 127, numbered(valid, 1)[127]),
            valid[:128] * 2,
            valid.ljust(256, b"\xff") + rng.randbytes(3840),
            b"R-Pi" + rng.randbytes(rng.choice((60, 4092))),
        )
    )


def any_part(rng: random.Random, model: str) -> Part:
    is_module = model == "24C02" and rng.random() < 0.3
    own_dump = any_edid(rng, min(MODELS[model], 512 if model == "CAT24C208" else 256))
    memory = (SPD if is_module else any_contents(rng, own_dump)).ljust(4096, b"\xff")[
        : MODELS[model]
    ]
    habits = {
        "twr": rng.choice(("600us", "600us", "3ms", "30ms")),
        "protected": rng.choice(("ack", "busy", "nack")),
        "upper": rng.choice(("mirror", "blank", "nack")),
        "lone_address": rng.choice(("latched", "ignored", "cleared")),
        "ninth": rng.choice(("high", "low", "varies")),
        **{
            key: rng.choice(("yes", "no"))
            for key in ("miss_start", "resync", "wp_half", "wp_upper", "latch_segment")
        },
        "ignore_segment": "yes" if model in ("24C02", "24LCS22A") and rng.random() < 0.3 else "no",
    }
    if rng.random() < 0.08 and not is_module:
        at, bits = rng.randrange(127), rng.sample(range(8), rng.choice((1, 2)))
        level, mask = rng.randrange(2), sum(1 << bit for bit in bits)
        habits["stuck"] = f"{at}:{'+'.join(map(str, bits))}:{level}"
        memory = patched(memory, at, memory[at] & ~mask | mask * level)
    has_fuse_set = model in FUSED and rng.random() < 0.3
    return Part(model, memory, habits, has_fuse_set, is_module, own_dump=own_dump)


@dataclass
class Fixture:
    """A pin whose line is named and which is strapped as well has a dead wire."""

    quirks: dict[str, int]
    is_display: bool
    is_bitbanged: bool
    vclk: str | None
    wp: str | None
    vsync_low: str
    named_lines: list[str]
    is_swapped: bool  # the lines named vclk and wp go to each other's pins

    @staticmethod
    def draw(rng: random.Random, adapters: list[dict[str, int]]) -> Fixture:
        is_bitbanged = rng.random() < 0.05
        vclk = rng.choice((*["high"] * 5, None, None, "low", "vsync"))
        wp = rng.choice(("open", "open", "low", "low", "high", None))
        is_swapped = rng.random() < 0.05
        if is_swapped:
            vclk = wp = None
        return Fixture(
            quirks={} if is_bitbanged else rng.choice(adapters),
            is_display=not is_bitbanged and rng.random() < 0.3,
            is_bitbanged=is_bitbanged,
            vclk=vclk,
            wp=wp,
            vsync_low=rng.choice(("64us", "4ms", "12ms", "15700us")),
            named_lines=[
                pin
                for pin, strap in (("vclk", vclk), ("wp", wp))
                if strap is None or rng.random() < 0.25
            ],
            is_swapped=is_swapped,
        )

    @property
    def hides_nack(self) -> bool:
        return self.quirks.get("hides_nack") == 2


@dataclass
class Command:
    kind: str
    flags: list[Any] = field(default_factory=list)
    image: bytes = b""
    offset: int = 0
    is_named: bool = False
    is_forced: bool = False
    reference: bytes = b""  # for repair --like
    serial: int = 0  # for edit

    @property
    def request(self) -> tuple[Any, ...]:
        """What it asks of a part, whatever checks it lifts and whether or not it then locks."""
        return (self.kind, self.image, self.offset, self.reference, self.serial)


def any_command(rng: random.Random, part: Part) -> Command:
    image = any_edid(rng, rng.choice((MODELS[part.model], 128, 128, 512)))
    offset = rng.choice((2, 32, 120, 200))
    # The first byte is no text, and at offset 2 it is a type of memory module.
    few = bytes([rng.randrange(1, 9)]) + rng.randbytes(rng.choice((0, 3, 39)))
    choices = [
        *[Command("write", [], image)] * 5,
        *[Command("write", ["--lock"], image)] * 2,
        Command("write", ["--fuse-only"], image),
        *[Command("write", ["--offset", offset], few, offset)] * 2,
        *[Command("erase")] * 2,
        *[Command("lock")] * 2,
        Command("lock", ["--fuse-only"]),
        Command("edit", serial=rng.randrange(1, 4)),
        Command("edit", serial=rng.getrandbits(32)),
        Command("repair"),
        Command("repair", reference=rng.choice((part.own_dump, any_edid(rng, 256)))),
        Command("repair", ["--fix-checksum"]),
        Command("repair", ["--drop-bad-extensions"]),
        Command("diagnose", ["--write-test"]),
        Command("diagnose"),
        Command("selftest"),
        Command("read"),
        Command("verify", ["--blank"]),
        Command("verify", ["--raw"], rng.choice((image, part.memory[:128]))),
    ]
    command = rng.choice(choices)
    command.is_named = part.model in SIZES and rng.random() < 0.5
    command.is_forced = rng.random() < 0.05
    return command


def any_fault(rng: random.Random, part: Part, fixture: Fixture) -> dict[str, Any]:
    at = rng.randrange(1, rng.choice((12, 60, 250)))
    cycle = rng.randrange(1, rng.choice((4, 20)))
    faults: list[dict[str, Any]] = [
        {"signal": 9, "signal_at": at},
        {"signal": 9, "signal_cycle": cycle},
        {"signal": int(rng.choice((signal.SIGINT, signal.SIGTERM))), "signal_cycle": cycle},
        {"glitch": at},
        {"noise": rng.choice((3, 20, 80)), "noise_from": at},
    ]
    if not fixture.is_bitbanged:
        faults.append({"error_at": at})
    if part.model != "RAM":
        faults += [
            {"contact_at": at},
            {"pull": at},
            {"pull": at},
            {"tear": at},
            {"signal": 9, "signal_cycle": cycle, "cuts_power": 1},
        ]
    return {**rng.choice(faults), "seed": rng.getrandbits(31)}
