# SPDX-License-Identifier: MIT
"""Jobs behind a bridge that takes 2 ms over each transfer."""

from __future__ import annotations

import time

from rig import Rig
from timing import MORE_ROUNDS, medians
from transfers import JOBS, Job


def measure(rig: Rig, job: Job, latency_us: int, counts: list[int]) -> float:
    socket = job.prepare(rig, latency_us)
    began = time.perf_counter()
    assert rig.run(*job.words, "-d", 1).code == job.code
    counts.append(socket.seen.transfers)
    return (time.perf_counter() - began) * 1000


def bench(rig: Rig) -> None:
    print("With 2 ms a transfer (most transfers in any round; time, and ratio to no such delay)")
    for job in JOBS:
        counts: list[int] = []
        slow, quick = medians(
            lambda: measure(rig, job, 2000, counts),
            lambda: measure(rig, job, 0, []),
            count=MORE_ROUNDS,
        )
        print(
            f"  {job.name}: {max(counts)} (goal: {job.limit}); "
            f"{slow:.0f} ms, ratio {slow / quick:.2f}"
        )
