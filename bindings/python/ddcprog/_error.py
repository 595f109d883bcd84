# SPDX-License-Identifier: MIT
"""The one exception, and the findings of a check."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._result import Result


@dataclass(frozen=True)
class Finding:
    """One thing that a check found. `offset` is the byte concerned, `line` a text file's line."""

    cause: str
    message: str
    hint: str = ""
    is_fault: bool = True
    offset: int | None = None
    line: int | None = None


class Error(Exception):
    """A call failed. `status` and `cause` are spelt as in ddcprog-json(7).

    `result` says what a call on a socket had done by then, and is None for other calls.
    """

    def __init__(self, status: str, detail: Finding, result: Result | None = None) -> None:
        super().__init__(status, detail)
        self.status = status
        self.cause = detail.cause
        self.message = detail.message
        self.hint = detail.hint
        self.offset = detail.offset
        self.line = detail.line
        self.result = result

    def __str__(self) -> str:
        return printable(self.message + (f" (next: {self.hint})" if self.hint else ""))


def printable(text: str) -> str:
    """Escapes control characters: a message may quote a file or a part, and reach a terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def bad_input(message: str, hint: str, cause: str = "usage") -> Error:
    return Error("bad-input", Finding(cause, message, hint))
