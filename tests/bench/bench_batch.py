# SPDX-License-Identifier: MIT
"""A production line."""

from __future__ import annotations

import sqlite3
from contextlib import closing
from typing import Any

from edids import SAMPLE
from rig import Rig
from timing import DDCPROG, Contender, medians, peak_mib, timed

MANY = 1_000_000
COMMON = ("-q", "--once", "-p", "24LCS21A", "--serial-start", 1, "--ledger")


def batch_words(rig: Rig, count: int, ledger: str, **options: Any) -> list[Any]:
    sockets = [rig.socket(number, **options) for number in range(1, count + 1)]
    devices = (word for socket in sockets for word in ("-d", socket.bus))
    return [DDCPROG, "batch", "sample", *COMMON, ledger, *devices]


def batch(rig: Rig, count: int, ledger: str = "ledger", **options: Any) -> Contender:
    return lambda: timed(rig, *batch_words(rig, count, ledger, **options))


def unit_of(rig: Rig, inputs: int) -> Contender:
    numbers = range(1, inputs + 1)
    sections = [f"[input in{number}]\ntemplate = sample\n" for number in numbers]
    bay = "[bay only]\n" + "".join(f"in{number} = {number}\n" for number in numbers)
    job = rig.file("".join(sections) + bay, f"job{inputs}")

    def contend() -> float:
        for number in numbers:
            rig.socket(number)
        return timed(rig, DDCPROG, "batch", "--job", job, *COMMON, "ledger")

    return contend


def fill_ledger(rig: Rig, name: str) -> None:
    batch(rig, 1, name)()
    with closing(sqlite3.connect(rig.root / name)) as database, database:
        database.execute(
            "WITH RECURSIVE n(i) AS (SELECT 2 UNION ALL SELECT i + 1 FROM n WHERE i < ?) "
            "INSERT INTO units (id, serial, serial_text, attempt, result, has_passed) "
            "SELECT i, i, 'AB' || i, 1, 'passed', 1 FROM n",
            (MANY,),
        )
        database.execute(
            "INSERT INTO attempts (unit, attempt, time, socket, image, base_hash, result) "
            "SELECT id, 1, '2026-01-01T00:00:00Z', '1', ?, random(), 'passed' FROM units "
            "WHERE id > 1",
            (SAMPLE,),
        )


def bench_sockets(rig: Rig) -> None:
    others = {
        "8 buses": batch(rig, 8),
        "16 buses (goal: at most 1.15)": batch(rig, 16),
        "8 behind a multiplexer": batch(rig, 8, wire=1),
        f"one socket, {MANY:,} units on record": batch(rig, 1, "full"),
    }
    one, *times = medians(batch(rig, 1), *others.values())
    print(f"batch --once: one socket {one:.1f} ms")
    for name, elapsed in zip(others, times):
        print(f"  {name}: {elapsed:.1f} ms, ratio {elapsed / one:.3f}")
    one, three = medians(unit_of(rig, 1), unit_of(rig, 3))
    print(f"  three inputs to one (goal: at most 1.25): {three:.1f} ms, ratio {three / one:.3f}")


def bench_ledger(rig: Rig) -> None:
    log = (DDCPROG, "log", "full")
    number, text = medians(
        lambda: timed(rig, *log, "--serial", MANY // 2),
        lambda: timed(rig, *log, "--serial-text", f"AB{MANY // 2}"),
    )
    print(f"one serial among {MANY:,} (goal: under 50 ms): {number:.1f} ms, by text {text:.1f} ms")
    print("peak memory (goal: under 16 MiB):")
    for name, ledger in (("16 buses", "ledger"), (f"16 buses, {MANY:,} units on record", "full")):
        print(f"  {name}: {peak_mib(rig, *batch_words(rig, 16, ledger)):.1f} MiB")
    for more in ((), ("--summary",)):
        print(f"  {' '.join(('log', *more))} of them all: {peak_mib(rig, *log, *more):.1f} MiB")


def bench(rig: Rig) -> None:
    fill_ledger(rig, "full")
    bench_sockets(rig)
    bench_ledger(rig)
