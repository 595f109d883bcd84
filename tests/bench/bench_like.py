# SPDX-License-Identifier: MIT
"""repair --like on a folder shaped like linuxhw/EDID. DDCPROG_PAGES sets how many pages it has."""

from __future__ import annotations

import os
import statistics

from edids import edid, patched, unit
from rig import Rig
from timing import DDCPROG, peak_mib, timed

ROUNDS = 3
# A real page goes on for some kilobytes after its hex.
DECODING = (
    "    DTD 1:  1280x1024   60.019740 Hz   5:4     63.981 kHz    108.000000 MHz (34 mm x 27 mm)\n"
    "                 Hfront   48 Hsync 112 Hback  248 Hpol P\n"
    "    Red  : 0.6396, 0.3300\n"
    "  Basic Display Parameters & Features:\n"
) * 18


def page(data: bytes) -> str:
    rows = (
        data[at : at + 16].hex(" ") + "\n" * (1 + (at % 128 == 112))
        for at in range(0, len(data), 16)
    )
    return f"edid-decode (hex):\n\n{''.join(rows)}----------------\n\n{DECODING}"


def bench(rig: Rig) -> None:
    count = int(os.environ.get("DDCPROG_PAGES", 140_000))
    others = [page(edid(seed, 1 + seed % 2)) for seed in range(1000)]
    for number in range(count):
        text = others[number % 1000] if number % 5000 else page(unit(number))
        rig.file(text, f"pages/{number // 2000}/{number // 10}/{number}")
    rig.file(patched(unit(1042), 33, 0), "damaged")
    repair = (DDCPROG, "repair", "-q", "damaged", "--like", "pages", "-o", "repaired")
    scan = ("grep", "-rc", "no such text", "pages")
    rounds = [
        (timed(rig, *repair), timed(rig, "sh", "-c", '"$@" || true', "sh", *scan))
        for _ in range(ROUNDS)
    ]
    ours, grep = (statistics.median(times) for times in zip(*rounds))
    assert (rig.root / "repaired").read_bytes() == unit(1042)
    print(
        f"repair --like on {count} pages (goal for 140000: under 20 s and 32 MiB): "
        f"{ours / 1000:.1f} s, {ours / grep:.1f} times grep -r; {peak_mib(rig, *repair):.1f} MiB"
    )
