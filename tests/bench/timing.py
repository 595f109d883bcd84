# SPDX-License-Identifier: MIT
"""Times whole processes on the stand-in, in real time. Each figure is a median of rounds in which
the things compared take turns."""

from __future__ import annotations

import statistics
import subprocess
import time
from typing import Any, Callable

from edids import SAMPLE
from rig import BUILD, Rig

DDCPROG = BUILD / "ddcprog"
ROUNDS = 15
MORE_ROUNDS = 31  # for short jobs, whose ratios would else move by more than their margins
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


def medians(*contenders: Contender, count: int = ROUNDS) -> list[float]:
    rounds = [[contender() for contender in contenders] for _ in range(count)]
    return [statistics.median(times) for times in zip(*rounds)]


def on_blank(rig: Rig, options: dict[str, Any], *words: Any) -> Contender:
    def contend() -> float:
        socket = rig.socket(**options)
        elapsed = timed(rig, *words)
        assert socket.memory == SAMPLE and not socket.seen.violations
        return elapsed

    return contend
