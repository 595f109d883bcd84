# SPDX-License-Identifier: MIT
"""One released build and today's, and a folder in which to run either."""

from __future__ import annotations

import json
import os
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

from edids import BAD_CHECKSUM, BAD_HEADER, SAMPLE, SPD, edid, hdmi_edid, patched, unit

WORK = Path(os.environ["DDCPROG_RELEASED"])
RELEASED = WORK / "build"
TODAY = Path(os.environ["DDCPROG_BUILD"])
RELEASE = WORK.name

JOB = r"""
[job]
ledger = ledger
order = WO-1
count = 2
once = yes
serials = labels.txt
label = TV([0-9]{2})([0-9]{2})-([0-9]{4})
label-date = 20\1-W\2
label-number = \3
on-unit = true
lock = yes

[input VGA]
template = one.bin
part = 24LCS21A

[input HDMI1]
template = hdmi.bin
part = 24C02
lock = no
physical-address = 2.0.0.0

[bay left]
VGA = sim:part,wp=low
HDMI1 = sim:hdmi
"""

FILES = {
    "one.bin": SAMPLE,
    "two.bin": edid(2),
    "long.bin": edid(3, 2),
    "longest.bin": edid(4, 4),
    "header.bin": BAD_HEADER,
    "checksum.bin": BAD_CHECKSUM,
    "extension.bin": patched(edid(3, 2), 130, 0x55),
    "spd.bin": SPD,
    "foreign.bin": bytes(range(1, 129)),
    "both.txt": "\n\nEDID:\n".join(data.hex("\n", 16) for data in (SAMPLE, edid(2))).encode(),
    "serials.txt": b"A-1\n=B2\n",
    "hdmi.bin": hdmi_edid(),
    "sister.bin": unit(8),
    "worn.bin": patched(unit(7), 40, 7),
    "reads.txt": "\n\nEDID:\n".join(
        patched(SAMPLE, offset, 7).hex("\n", 16) for offset in (40, 60, 80)
    ).encode(),
    "labels.txt": b"TV2607-0001\nTV2607-0002\n",
    "tv.job": JOB.encode(),
}

since_1_1 = unittest.skipIf(RELEASE == "1.0.0", "release 1.0.0 did not have this")


class Folder:
    """Holds FILES, the simulated parts and the backups. A socket's name depends on its path."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.state = path / "state/ddcprog"
        self.env = {"XDG_STATE_HOME": str(self.state.parent), "PATH": os.environ["PATH"]}

    def start(self, build: Path, line: str) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            [build / "ddcprog", *shlex.split(line)],
            cwd=self.path,
            env=self.env,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )

    def run(self, build: Path, line: str) -> subprocess.CompletedProcess[bytes]:
        process = self.start(build, line)
        try:
            out, err = process.communicate(timeout=120)
        finally:
            process.kill()
        return subprocess.CompletedProcess(line, process.returncode, out, err)

    def do(self, build: Path, line: str, code: int = 0) -> bytes:
        done = self.run(build, line)
        assert done.returncode == code, f"{line}: exit {done.returncode}: {done.stderr.decode()}"
        return done.stdout

    def part(self, name: str = "part") -> tuple[bool, bytes]:
        """The fuse and the memory of a simulated part, from its file."""
        words = (self.path / name).read_text().split()
        memory = bytes.fromhex("".join(words[words.index("memory") + 1 :]))
        return words[words.index("fuse") + 1] == "1", memory

    def backups(self) -> dict[str, bytes]:
        return {path.name: path.read_bytes() for path in self.state.glob("backup-*.bin")}

    def journals(self) -> list[Path]:
        return list(self.state.glob("unfinished-*"))

    def empty(self) -> None:
        shutil.rmtree(self.path, ignore_errors=True)
        self.path.mkdir()
        for name, data in FILES.items():
            (self.path / name).write_bytes(data)

    def save(self) -> None:
        copy_over(self.path, self.path.with_name("saved"))

    def restore(self) -> None:
        copy_over(self.path.with_name("saved"), self.path)


def copy_over(source: Path, target: Path) -> None:
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(source, target, symlinks=True)


def json_lines(output: bytes) -> list[Any]:
    return [json.loads(line) for line in output.splitlines()]


class ReleaseTest(unittest.TestCase):
    def setUp(self) -> None:
        root = Path(tempfile.mkdtemp(prefix="ddcprog-"))
        self.addCleanup(shutil.rmtree, root)
        self.folder = Folder(root / "work")
        self.folder.empty()
