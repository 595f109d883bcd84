# SPDX-License-Identifier: MIT
"""One write, beside a bare loop and a script."""

from __future__ import annotations

from edids import SAMPLE
from rig import BUILD, Rig
from timing import DDCPROG, MORE_ROUNDS, medians, on_blank, peak_mib, timed


def script() -> str:
    writes = (
        f"i2ctransfer -y 1 w9@0x50 {at} {' '.join(map(str, SAMPLE[at:at + 8]))}; sleep 0.01"
        for at in range(0, 128, 8)
    )
    return "; ".join(("set -e", *writes, "i2ctransfer -y 1 w1@0x50 0 r128"))


def bench(rig: Rig) -> None:
    print("128 bytes onto a blank part (goal: with -p, 1.05 times the bare loop; under 5 MiB)")
    write = (DDCPROG, "write", "-q", "sample", "-d", 1)
    for khz in (100, 400):
        for cycle in (3, 5, 10):
            options = {"khz": khz, "twr": f"{cycle}ms"}
            named, unnamed, bare, shell = medians(
                on_blank(rig, options, *write, "-p", "24LCS21A"),
                on_blank(rig, options, *write),
                on_blank(rig, options, BUILD / "tests/bare", "/dev/i2c-1", "sample"),
                on_blank(rig, options, "sh", "-c", script()),
                count=MORE_ROUNDS,
            )
            print(
                f"  {khz} kHz, {cycle:2} ms: {named:6.1f} ms; bare loop {bare:6.1f} ms, "
                f"ratio {named / bare:.3f}; without -p {unnamed - named:+.1f} ms; "
                f"i2ctransfer {shell:6.1f} ms, ratio {named / shell:.2f}"
            )
    socket = rig.socket()
    print(f"  peak memory: {peak_mib(rig, *write):.1f} MiB")
    for name, more in (("unchanged", ()), ("one page changed", ("--serial", 7))):
        earlier = socket.seen.write_cycles
        timed(rig, *write, *more)
        print(f"  {name}: {socket.seen.write_cycles - earlier} write cycles")
