# SPDX-License-Identifier: MIT
"""One write, beside a bare loop and a script."""

from __future__ import annotations

from statistics import median
from typing import Any

from edids import SAMPLE
from rig import BUILD, Rig
from timing import DDCPROG, MORE_ROUNDS, Contender, medians, on_blank, peak_mib, timed

WRITE = (DDCPROG, "write", "-q", "sample", "-d", 1)


def script() -> str:
    writes = (
        f"i2ctransfer -y 1 w9@0x50 {at} {' '.join(map(str, SAMPLE[at:at + 8]))}; sleep 0.01"
        for at in range(0, 128, 8)
    )
    return "; ".join(("set -e", *writes, "i2ctransfer -y 1 w1@0x50 0 r128"))


def with_span(rig: Rig, options: dict[str, Any], spans: list[float], *words: Any) -> Contender:
    """Also notes the time from the first transfer to the end of the last."""

    def contend() -> float:
        socket = rig.socket(**options)
        elapsed = timed(rig, *words)
        assert socket.memory == SAMPLE and not socket.seen.violations
        spans.append(socket.seen.transfer_span_us / 1000)
        return elapsed

    return contend


def compare(rig: Rig, khz: int, cycle: int) -> None:
    options = {"khz": khz, "twr": f"{cycle}ms"}
    own_spans: list[float] = []
    bare_spans: list[float] = []
    named, unnamed, bare, shell = medians(
        with_span(rig, options, own_spans, *WRITE, "-p", "24LCS21A"),
        on_blank(rig, options, *WRITE),
        with_span(rig, options, bare_spans, BUILD / "tests/bare", "/dev/i2c-1", "sample"),
        on_blank(rig, options, "sh", "-c", script()),
        count=MORE_ROUNDS,
    )
    own_span, bare_span = median(own_spans), median(bare_spans)
    print(
        f"  {khz} kHz, {cycle:2} ms: transfers {own_span:6.1f} ms, bare loop {bare_span:6.1f} ms, "
        f"ratio {own_span / bare_span:.3f}; process {named:6.1f} ms, bare loop {bare:6.1f} ms, "
        f"ratio {named / bare:.3f}; without -p {unnamed - named:+.1f} ms; "
        f"i2ctransfer {shell:6.1f} ms, ratio {named / shell:.2f}"
    )


def bench(rig: Rig) -> None:
    print(
        "128 bytes onto a blank part (goal with -p: 1.03 times the bare loop from the first "
        "transfer to the last, and 1.10 times as a process; under 5 MiB)"
    )
    for khz in (100, 400):
        for cycle in (3, 5, 10):
            compare(rig, khz, cycle)
    socket = rig.socket()
    print(f"  peak memory: {peak_mib(rig, *WRITE):.1f} MiB")
    for name, more in (("unchanged", ()), ("one page changed", ("--serial", 7))):
        earlier = socket.seen.write_cycles
        timed(rig, *WRITE, *more)
        print(f"  {name}: {socket.seen.write_cycles - earlier} write cycles")
