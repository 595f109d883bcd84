# SPDX-License-Identifier: MIT
"""The Python package: sockets on separate buses, each in a thread of its own."""

from __future__ import annotations

from edids import SAMPLE
from rig import BUILD, Outcome, Rig
from timing import Contender, medians

# It times itself, since the interpreter's start would hide a difference.
SCRIPT = """
import sys, time, ddcprog
from concurrent.futures import ThreadPoolExecutor

def program(bus):
    with ddcprog.Socket(bus, part="24LCS21A") as socket:
        socket.write(image)

image, count = ddcprog.Image.load("sample"), int(sys.argv[1])
began = time.perf_counter()
with ThreadPoolExecutor(count) as pool:
    list(pool.map(program, range(1, count + 1)))
print((time.perf_counter() - began) * 1000)
"""


def bench(rig: Rig) -> None:
    if not (BUILD / "bindings/python/ddcprog").is_dir():
        print("Python: skipped, since the package is not built")
        return
    from binding import start_python

    def in_threads(count: int) -> Contender:
        def contend() -> float:
            sockets = [rig.socket(number) for number in range(1, count + 1)]
            outcome = Outcome(start_python(rig, "-c", SCRIPT, str(count)))
            assert all(socket.memory == SAMPLE for socket in sockets), outcome.err
            return float(outcome.out)

        return contend

    one, eight = medians(in_threads(1), in_threads(8))
    print(f"Python: one socket {one:.1f} ms")
    print(f"  8 buses in threads (goal: at most 1.25): {eight:.1f} ms, ratio {eight / one:.3f}")
