# SPDX-License-Identifier: MIT
"""A bench in a temporary folder: the built ddcprog, and stand-in buses with parts on them."""

from __future__ import annotations

import ctypes
import json
import mmap
import os
import shlex
import shutil
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

PROJECT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("DDCPROG_BUILD", PROJECT / "build")).resolve()
# Another build of the command to put on this stand-in, such as an earlier release.
PROGRAM = os.environ.get("DDCPROG_PROGRAM", str(BUILD / "ddcprog"))
CORPUS = PROJECT.parent / "shared" / "edid"
# An emulator to run a cross build under.
WRAPPER = shlex.split(os.environ.get("DDCPROG_WRAPPER", ""))
# Whole sweeps in place of samples; see ./dev test-thorough.
IS_THOROUGH = bool(os.environ.get("DDCPROG_THOROUGH"))
STATE_SIZE = 16384
MAX_PART_SIZE = 4096
# The kinds of part that the sweeps go through. tests/cli/test_parts.py covers every row.
SIZES = {
    "24LCS21": 128,
    "24LCS21A": 128,
    "ST24LC21": 128,
    "24LC21A": 128,
    "24LCS22A": 256,
    "BR24C21": 128,
    "24C01": 128,
    "24C02": 256,
    "CAT24C208": 512,
}
# What else may answer at 0x50. The model has these; the tool has no name for them.
STRANGERS = {"24C16": 2048, "24C32": 4096, "RAM": 256}
FUSED = ("24LCS21", "24LCS21A", "24LCS22A")
DUAL_MODE = (*FUSED, "ST24LC21", "24LC21A", "BR24C21")

# An ignored signal, as under nohup, would stay ignored in ddcprog and test nothing. A handled one
# goes back to its default there.
for inherited in (signal.SIGINT, signal.SIGHUP):
    if signal.getsignal(inherited) == signal.SIG_IGN:
        signal.signal(inherited, lambda number, frame: None)

COUNTERS = """
    is_loaded is_absent fuse write_cycles violations transfers
    vclk wp scl_falls vclk_rises vclk_span_us
    adapter_opens line_requests push_pull_requests
    segment_messages empty_messages adapter_settings unselected_messages
    fuse_writes shared_fuse_writes
    segment holds_sda torn_cycles page_writes nacks transfer_span_us"""
FIELDS: list[Any] = [(name, ctypes.c_uint32) for name in COUNTERS.split()]


class Witness(ctypes.Structure):
    """struct witness of standin/standin.h."""

    _fields_ = FIELDS + [
        ("memory", ctypes.c_uint8 * MAX_PART_SIZE),
        ("before_fuse", ctypes.c_uint8 * 512 * 8),
    ]


def put(path: Path, data: bytes | str) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return path


class Socket:
    """Bus N and GPIO chip N. A strap of None leaves that pin to its GPIO line."""

    def __init__(self, root: Path, number: int, adapter: str) -> None:
        self.root, self.number = root, number
        self.bus = f"/dev/i2c-{number}"
        self.part = "24LCS21A"
        put(root / f"dev/i2c-{number}", "")
        put(root / f"dev/gpiochip{number}", "")
        put(root / f"sys/class/i2c-dev/i2c-{number}/name", adapter + "\n")
        put(root / f"sys/bus/gpio/devices/gpiochip{number}/dev", f"254:{number}\n")
        with put(root / f"socket{number}.state", bytes(STATE_SIZE)).open("r+b") as file:
            self.state = mmap.mmap(file.fileno(), STATE_SIZE)
        self.seen = Witness.from_buffer(self.state)

    def configure(self, **options: Any) -> None:
        """Replaces the straps, quirks and faults, from the next process on.

        The keys are those of a sim: socket (ddcprog-sockets(7)) and of struct quirks in
        standin/standin.h. To swap two wires, give vclk=None, wp=None, swaps_vclk_wp=1: the line
        named VCLK then drives the WP pin, and the reverse. A strap, and `seen`, still mean the
        part's pin; `inverted_lines` means the line.
        """
        merged = {"part": self.part, "vclk": "high", "wp": "open", **options}
        words = (
            f"{key.replace('_', '-')}={value}" for key, value in merged.items() if value is not None
        )
        put(self.root / f"socket{self.number}.conf", " ".join(words))

    def insert(self, contents: bytes = b"", fuse: bool = False) -> None:
        fresh = Witness(is_absent=1, fuse=fuse)
        ctypes.memmove(fresh.memory, contents.ljust(MAX_PART_SIZE, b"\xff"), MAX_PART_SIZE)
        self.state[: ctypes.sizeof(fresh)] = bytes(fresh)
        self.seen.is_absent = 0

    def lines(self, *pins: str) -> str:
        return "".join(f",{pin}={pin.upper()}{self.number}" for pin in pins)

    def gpio(self, *more: str) -> str:
        return "gpio" + self.lines("scl", "sda", *more)

    @property
    def memory(self) -> bytes:
        return bytes(self.seen.memory)[: (SIZES | STRANGERS)[self.part]]


class Rig:
    def __init__(self, parent: str | None = None) -> None:
        self.root = Path(tempfile.mkdtemp(prefix="ddcprog-", dir=parent))
        self.env = {
            key: value
            for key, value in os.environ.items()
            if key not in ("DDCPROG_DEVICE", "NO_COLOR", "MALLOC_PERTURB_")
        }
        self.env |= {
            "STANDIN": str(self.root),
            "XDG_STATE_HOME": str(self.root / "state"),
            "TERM": "xterm",
            "PATH": os.environ["PATH"] + ":/usr/sbin",
            "ASAN_OPTIONS": "verify_asan_link_order=0:exitcode=99",
            "UBSAN_OPTIONS": "halt_on_error=1:exitcode=99",
        }
        standin = str(BUILD / "tests/libstandin.so")
        self.env |= (
            {"QEMU_SET_ENV": f"LD_PRELOAD={standin}"} if WRAPPER else {"LD_PRELOAD": standin}
        )

    def close(self) -> None:
        shutil.rmtree(self.root)

    def use_real_time(self) -> None:
        self.env["STANDIN_REAL_TIME"] = "1"

    def socket(
        self,
        number: int = 1,
        part: str = "24LCS21A",
        contents: bytes = b"",
        fuse: bool = False,
        adapter: str = "bench adapter",
        **options: Any,
    ) -> Socket:
        socket = Socket(self.root, number, adapter)
        socket.part = part
        socket.configure(**options)
        socket.insert(contents, fuse)
        return socket

    def connector(
        self, name: str, edid: bytes, ddc: int | None = None, aux: int | None = None
    ) -> None:
        folder = put(self.root / "sys/class/drm" / name / "edid", edid).parent
        if ddc is not None:
            (folder / "ddc").symlink_to(f"../../../i2c-{ddc}")
        if aux is not None:
            (folder / f"i2c-{aux}").mkdir()

    def file(self, data: bytes | str, name: str = "image.bin") -> str:
        put(self.root / name, data)
        return name

    def backups(self) -> list[bytes]:
        return [path.read_bytes() for path in sorted(self.root.glob("state/ddcprog/backup-*"))]

    def start(self, *words: Any, **how: Any) -> subprocess.Popen[bytes]:
        how = {
            "stdin": subprocess.DEVNULL,
            "stdout": subprocess.PIPE,
            "stderr": subprocess.PIPE,
            **how,
        }
        command = [*WRAPPER, PROGRAM, *map(str, words)]
        return subprocess.Popen(command, cwd=self.root, env=self.env, **how)

    def run(self, *words: Any, feed: bytes | None = None, **how: Any) -> Outcome:
        if feed is not None:
            how["stdin"] = subprocess.PIPE
        return Outcome(self.start(*words, **how), feed)

    def tool(self, *words: Any, feed: bytes | None = None) -> bytes:
        """Runs another program, which sees the same buses unless they are built for an emulator."""
        return subprocess.run(
            list(map(str, words)),
            cwd=self.root,
            env=self.env,
            input=feed,
            stdout=subprocess.PIPE,
            check=True,
        ).stdout


def scratch_rig() -> Rig:
    """In memory where that can be had, for sweeps in which syncs would take most of the time."""
    return Rig("/dev/shm" if os.access("/dev/shm", os.W_OK) else None)


class Outcome:
    def __init__(self, process: subprocess.Popen[bytes], feed: bytes | None = None) -> None:
        try:
            out, err = process.communicate(feed, timeout=120)
        finally:
            process.kill()
        self.code, self.out = process.returncode, out or b""
        self.err = (err or b"").decode()

    @property
    def json(self) -> Any:
        return json.loads(self.out)

    @property
    def json_lines(self) -> list[Any]:
        return [json.loads(line) for line in self.out.splitlines()]


class RigTest(unittest.TestCase):
    def setUp(self) -> None:
        self.rig = Rig()
        self.addCleanup(self.rig.close)

    def expect(self, code: int, *words: Any, says: str = "", **how: Any) -> Outcome:
        outcome = self.rig.run(*words, **how)
        self.assertEqual(outcome.code, code, f"{words}: {outcome.err}")
        self.assertIn(says, outcome.err)
        return outcome


def needs(*programs: str) -> Any:
    missing = [
        name for name in programs if not shutil.which(name, path=os.environ["PATH"] + ":/usr/sbin")
    ]
    return unittest.skipIf(missing, f"needs {missing}")


needs_corpus = unittest.skipUnless(CORPUS.is_dir(), "the corpus of real EDIDs is absent")
native_only = unittest.skipIf(WRAPPER, "other programs cannot load a cross-built stand-in")


@native_only
class ShellTest(RigTest):
    """For commands as the docs give them: ddcprog is on the PATH, beside examples/."""

    def setUp(self) -> None:
        super().setUp()
        self.rig.env["PATH"] = f"{BUILD}:{self.rig.env['PATH']}"
        (self.rig.root / "examples").symlink_to(PROJECT / "examples")
