# SPDX-License-Identifier: MIT
"""For the tests of the Python package: the built package, scripts that use it, and an adapter."""

from __future__ import annotations

import errno
import importlib
import os
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rig import BUILD, Outcome, Rig, RigTest

PACKAGE_PATH = str(BUILD / "bindings/python")
sys.path.insert(0, PACKAGE_PATH)
ddcprog: Any = importlib.import_module("ddcprog")


def start_python(rig: Rig, *words: str) -> subprocess.Popen[bytes]:
    """Another Python, which sees the package, the tests' modules and the stand-in's buses."""
    env = rig.env | {
        "LD_PRELOAD": f"{os.environ.get('LD_PRELOAD', '')} {rig.env['LD_PRELOAD']}",
        "ASAN_OPTIONS": rig.env["ASAN_OPTIONS"] + ":detect_leaks=0",
        "PYTHONPATH": f"{PACKAGE_PATH}:{os.path.dirname(os.path.abspath(__file__))}",
        "DDCPROG_BUILD": str(BUILD),
    }
    pipe = subprocess.PIPE
    return subprocess.Popen(
        [sys.executable, *words], cwd=rig.root, env=env, stdin=pipe, stdout=pipe, stderr=pipe
    )


class PackageTest(RigTest):
    """Runs in the rig's folder, with the backups there."""

    def setUp(self) -> None:
        super().setUp()
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.rig.root)
        os.environ["XDG_STATE_HOME"] = self.rig.env["XDG_STATE_HOME"]

    def open(self, device: Any = "sim:part", **options: Any) -> Any:
        socket = ddcprog.Socket(device, **{"part": "24LCS21A", **options})
        self.addCleanup(socket.close)
        return socket

    def script(self, text: str, code: int = 0) -> Outcome:
        outcome = Outcome(start_python(self.rig, "-c", text))
        self.assertEqual(outcome.code, code, outcome.err)
        return outcome

    def journals(self) -> list[str]:
        return [path.name for path in self.rig.root.glob("state/ddcprog/unfinished-*")]

    @contextmanager
    def fails(self, status: str, cause: str) -> Iterator[Any]:
        with self.assertRaises(ddcprog.Error) as caught:
            yield caught
        error = caught.exception
        self.assertEqual((error.status, error.cause), (status, cause), error)


class PartOnAdapter:
    """An adapter in Python, with a 24LCS21A whose WP is tied low. Its write cycle is two polls."""

    name = "test adapter"

    def __init__(self, contents: bytes = b"", longest: int = 128) -> None:
        self.memory = bytearray(contents.ljust(128, b"\xff"))
        self.longest = longest
        self.pointer = self.busy_polls = self.transfers = self.writes = 0
        self.memory_at_fuse: bytes | None = None
        self.is_vclk_high = True
        self.before_transfer: Callable[[], object] = lambda: None

    def transfer(self, messages: Sequence[Any]) -> bytes:
        self.transfers += 1
        self.before_transfer()
        if any(message.size > self.longest for message in messages):
            raise OSError(errno.EOPNOTSUPP, "too long")
        self.busy_polls -= 1
        if self.busy_polls >= 0 or any(message.address != 0x50 for message in messages):
            raise OSError(errno.ENXIO, "no acknowledge")
        received = bytearray()
        for message in messages:
            if message.is_read:
                received += bytes(
                    self.memory[(self.pointer + i) % 128] for i in range(message.size)
                )
                self.pointer += message.size
            else:
                self.pointer = message.data[0] % 128
                self.store(message.data[1:])
        return bytes(received)

    def store(self, data: bytes) -> None:
        if not data or self.memory_at_fuse or not self.is_vclk_high:
            return
        offsets = [self.pointer & ~7 | (self.pointer + i) & 7 for i in range(len(data))]
        for offset, value in zip(offsets, data):
            self.memory[offset] = value
        if 0x7F in offsets:
            self.memory_at_fuse = bytes(self.memory)
        self.writes += 1
        self.busy_polls = 2
