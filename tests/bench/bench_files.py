# SPDX-License-Identifier: MIT
"""Loading a large file."""

from __future__ import annotations

import gzip
import random
from collections.abc import Callable

from edids import edid, patched
from rig import Rig
from spellings import table
from timing import DDCPROG, medians, peak_mib, timed


def growing_files(data: bytes) -> list[tuple[str, Callable[[int], bytes], tuple[str, ...]]]:
    """A name, the file for a size, and the options that load it."""

    def bad_reads(size: int) -> bytes:
        row = "[    3.200000] [00] BAD  {0}"
        reads = (patched(data[:128], 40, n % 256, n // 256) for n in range(size // 584))
        return "".join(table(read, "{:02x}", joint=" ", row=row) for read in reads).encode()

    def other_hex(size: int) -> bytes:
        rng = random.Random(1)
        lines = "".join(
            f"[{n:4}.1] {'ghijk'[n % 5]}: {rng.randbytes(24).hex(' ')} 00 ff\n" for n in range(999)
        )
        return (lines * (size // len(lines) - 1) + f"EDID:\n{data.hex()}\n").encode()

    def firmware(size: int) -> bytes:
        return random.Random(1).randbytes(size - len(data)) + data

    return [
        ("different bad reads", bad_reads, ("--pick", "1")),
        ("a log of other hex", other_hex, ()),
        ("binary firmware", firmware, ("--pick", "1")),
    ]


def bench(rig: Rig) -> None:
    data = edid(1, 2)
    rows = "".join(
        f"[    7.100] (II) modeset(0): \t{data[at:at + 16].hex()}\n" for at in range(0, 256, 16)
    )
    noise = '[    7.099] (II) modeset(0): Modeline "1280x1024"x60.0  108.00  1280 1328 1440 1688\n'
    probe = noise * 12 + "[    7.100] (II) modeset(0): EDID (in hex):\n" + rows
    commands = [
        (DDCPROG, "convert", "-q", rig.file(probe * ((mib << 20) // len(probe)), f"log{mib}"))
        for mib in (4, 16)
    ]
    small, large = medians(lambda: timed(rig, *commands[0]), lambda: timed(rig, *commands[1]))
    print(
        f"A 16 MiB log (goal: under 1 s and 64 MiB): {large:.0f} ms, {large / small:.2f} times a "
        f"4 MiB one; {peak_mib(rig, *commands[1]):.1f} MiB"
    )
    log = probe * ((16 << 20) // len(probe))
    listed = noise * 12 + table(data, "{}")
    for name, contents in (
        ("gzipped", gzip.compress(log.encode())),
        ("with its EDIDs in decimal", (listed * ((16 << 20) // len(listed))).encode()),
    ):
        other = (DDCPROG, "convert", "-q", rig.file(contents, "other"))
        plain, changed = medians(lambda: timed(rig, *commands[1]), lambda: timed(rig, *other))
        print(
            f"The same log {name}: {changed / plain:.2f} times as long; "
            f"{peak_mib(rig, *other):.1f} MiB"
        )
    for name, unit, words in growing_files(data):
        sized = [
            (DDCPROG, "convert", "-q", *words, rig.file(unit(mib << 20), f"grown{mib}"))
            for mib in (4, 16)
        ]
        small, large = medians(
            lambda: timed(rig, *sized[0]), lambda: timed(rig, *sized[1]), count=3
        )
        print(
            f"16 MiB of {name}: {large:.0f} ms, {large / small:.2f} times 4 MiB; "
            f"{peak_mib(rig, *sized[1]):.1f} MiB"
        )
