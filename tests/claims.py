# SPDX-License-Identifier: MIT
"""What the tests of claims share."""

from __future__ import annotations

import os
import pty
from typing import Any, Callable

from edids import edid
from rig import Outcome, RigTest

BLANK = b"\xff" * 128
LONG = edid(1, 4)


class ClaimTest(RigTest):
    def write(self, code: int, image: bytes, *more: Any, **how: Any) -> Outcome:
        return self.expect(code, "write", self.rig.file(image), "-d", 1, *more, **how)

    def at_question(self, meanwhile: Callable[[], bytes | None], *words: Any) -> Outcome:
        keyboard, terminal = pty.openpty()
        process = self.rig.start(*words, stdin=terminal)
        assert process.stderr
        asked = b""
        while b"[y/N]" not in asked:
            more = os.read(process.stderr.fileno(), 4096)
            self.assertTrue(more, asked)
            asked += more
        os.write(keyboard, meanwhile() or b"y\n")
        outcome = Outcome(process)
        os.close(keyboard)
        os.close(terminal)
        return outcome
