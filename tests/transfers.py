# SPDX-License-Identifier: MIT
"""Jobs on a 128-byte part that must stay quick on a USB bridge, and the transfers each may take."""

from __future__ import annotations

from typing import Any, NamedTuple

from edids import BAD_CHECKSUM, BAD_HEADER, SAMPLE, edid
from rig import Rig, Socket


class Job(NamedTuple):
    name: str
    limit: int
    code: int
    words: tuple[str, ...]
    setup: dict[str, Any]
    is_socket_empty: bool = False

    def prepare(self, rig: Rig, latency_us: int) -> Socket:
        rig.file(SAMPLE, "sample")
        socket = rig.socket(**self.setup, latency_us=latency_us)
        socket.seen.is_absent = self.is_socket_empty
        return socket


WRITE = ("write", "sample")
JOBS = (
    Job("read, one byte damaged", 12, 0, ("read",), {"contents": BAD_CHECKSUM}),
    Job("write over that", 30, 0, WRITE, {"contents": BAD_CHECKSUM}),
    Job("repair of a header", 50, 0, ("repair",), {"contents": BAD_HEADER}),
    Job("diagnose, damaged", 70, 1, ("diagnose",), {"contents": BAD_CHECKSUM}),
    Job("write to a protected part", 80, 4, WRITE, {"contents": edid(1), "vclk": "low"}),
    Job("write through dw-hdmi", 300, 0, WRITE, {"adapter": "DesignWare HDMI", "splits_writes": 1}),
    Job("read of an empty socket", 20, 3, ("read",), {}, is_socket_empty=True),
)
