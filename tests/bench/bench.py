# SPDX-License-Identifier: MIT
"""Times whole processes on the stand-in, in real time. Each figure is a median of rounds in which
the things compared take turns."""

from __future__ import annotations

import random
import sqlite3
import statistics
import subprocess
import sys
import time
from contextlib import closing
from typing import Any, Callable

from edids import SAMPLE, edid, numbered
from rig import BUILD, Rig

DDCPROG = BUILD / "ddcprog"
ROUNDS = 15
Contender = Callable[[], float]


def timed(rig: Rig, *words: Any) -> float:
    command = list(map(str, words))
    began = time.perf_counter()
    subprocess.run(
        command,
        cwd=rig.root,
        env=rig.env,
        check=True,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
    )
    return (time.perf_counter() - began) * 1000


def peak_mib(rig: Rig, *words: Any) -> float:
    timed(rig, "time", "-o", "peak", "-f", "%M", *words)
    return int((rig.root / "peak").read_text()) / 1024


def medians(*contenders: Contender) -> list[float]:
    rounds = [[contender() for contender in contenders] for _ in range(ROUNDS)]
    return [statistics.median(times) for times in zip(*rounds)]


def on_blank(rig: Rig, options: dict[str, Any], *words: Any) -> Contender:
    def contend() -> float:
        socket = rig.socket(**options)
        elapsed = timed(rig, *words)
        assert socket.memory == SAMPLE and not socket.seen.violations
        return elapsed

    return contend


def script() -> str:
    writes = (
        f"i2ctransfer -y 1 w9@0x50 {at} {' '.join(map(str, SAMPLE[at:at + 8]))}; sleep 0.01"
        for at in range(0, 128, 8)
    )
    return "; ".join(("set -e", *writes, "i2ctransfer -y 1 w1@0x50 0 r128"))


def bench_write(rig: Rig) -> None:
    print("128 bytes onto a blank part (goal: at most 1.05 times the bare loop, under 5 MiB)")
    write = (DDCPROG, "write", "-q", "sample", "-d", 1)
    for khz in (100, 400):
        for cycle in (3, 5, 10):
            options = {"khz": khz, "twr": f"{cycle}ms"}
            ours, bare, shell = medians(
                on_blank(rig, options, *write),
                on_blank(rig, options, BUILD / "tests/bare", "/dev/i2c-1", "sample"),
                on_blank(rig, options, "sh", "-c", script()),
            )
            print(
                f"  {khz} kHz, {cycle:2} ms: {ours:6.1f} ms; bare loop {bare:6.1f} ms, "
                f"ratio {ours / bare:.3f}; i2ctransfer {shell:6.1f} ms, ratio {ours / shell:.2f}"
            )
    socket = rig.socket()
    print(f"  peak memory: {peak_mib(rig, *write):.1f} MiB")
    for name, more in (("unchanged", ()), ("one page changed", ("--serial", 7))):
        earlier = socket.seen.write_cycles
        timed(rig, *write, *more)
        print(f"  {name}: {socket.seen.write_cycles - earlier} write cycles")


def bench_gpio(rig: Rig) -> None:
    def vclk_period() -> float:
        socket = rig.socket(contents=SAMPLE, vclk=None)
        timed(rig, DDCPROG, "read", "-q", "--ddc1", "-d", socket.gpio("vclk"))
        assert not socket.seen.violations
        return float(socket.seen.vclk_span_us / (socket.seen.vclk_rises - 1))

    (period,) = medians(vclk_period)
    print(
        "Mean VCLK period (goal: at most 1.25 times 8.7 us): "
        f"{period:.2f} us, ratio {period / 8.7:.3f}"
    )
    write = (DDCPROG, "write", "-q", "sample", "-d")
    lines, adapter = medians(
        on_blank(rig, {}, *write, "gpio,scl=gpiochip1:0,sda=gpiochip1:1"),
        on_blank(rig, {}, *write, 1),
    )
    print(
        f"Bit-banged write (goal: at most 1.15 times an adapter): {lines:.1f} ms against "
        f"{adapter:.1f} ms, ratio {lines / adapter:.3f}"
    )


def batch_words(rig: Rig, count: int, ledger: str, **options: Any) -> list[Any]:
    sockets = [rig.socket(number, **options) for number in range(1, count + 1)]
    return [
        DDCPROG,
        "batch",
        "-q",
        "sample",
        "--once",
        "--serial-start",
        1,
        "--ledger",
        ledger,
        *(word for socket in sockets for word in ("-d", socket.bus)),
    ]


def batch(rig: Rig, count: int, ledger: str = "ledger", **options: Any) -> Contender:
    return lambda: timed(rig, *batch_words(rig, count, ledger, **options))


def fill_ledger(rig: Rig, name: str, units: int) -> None:
    batch(rig, 1, name)()
    rows = ((n, numbered(SAMPLE, n), random.getrandbits(63)) for n in range(2, units + 1))
    with closing(sqlite3.connect(rig.root / name)) as database, database:
        database.executemany(
            "INSERT INTO units (time, socket, serial, image, image_hash, result) "
            "VALUES ('2026-01-01T00:00:00Z', '1', ?, ?, ?, 'passed')",
            rows,
        )


def bench_batch(rig: Rig) -> None:
    fill_ledger(rig, "full", 100_000)
    one, *others = medians(
        batch(rig, 1), batch(rig, 8), batch(rig, 16), batch(rig, 8, wire=1), batch(rig, 1, "full")
    )
    print(f"batch --once (goal: 8 buses at most 1.25 times one): one socket {one:.1f} ms")
    for name, elapsed in zip(
        ("8 buses", "16 buses", "8 behind a multiplexer", "one socket, 100,000 units on record"),
        others,
    ):
        print(f"  {name}: {elapsed:.1f} ms, ratio {elapsed / one:.3f}")
    peaks = [peak_mib(rig, *batch_words(rig, 8, name)) for name in ("ledger", "full")]
    print(f"  peak memory, 8 buses (goal: under 16 MiB): {peaks[0]:.1f} MiB")
    print(f"  with 100,000 units on record: {peaks[1]:.1f} MiB")
    print(f"  log of 100,000 units: {peak_mib(rig, DDCPROG, 'log', '--json', 'full'):.1f} MiB")


def bench_files(rig: Rig) -> None:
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


def main(names: list[str]) -> None:
    benches = {"write": bench_write, "gpio": bench_gpio, "batch": bench_batch, "files": bench_files}
    for name in names or benches:
        rig = Rig()
        rig.use_real_time()
        rig.file(SAMPLE, "sample")
        benches[name](rig)
        rig.close()
        sys.stdout.flush()


if __name__ == "__main__":
    main(sys.argv[1:])
