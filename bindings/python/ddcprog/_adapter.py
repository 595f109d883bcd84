# SPDX-License-Identifier: MIT
"""An I2C adapter whose driver is written in Python."""

from __future__ import annotations

import errno
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from ._error import bad_input
from ._libddcprog import ffi

# What an adapter may raise in the normal course of a job, as the kernel's drivers do.
BUS_ERRORS = (errno.ENXIO, errno.EREMOTEIO, errno.EIO, errno.ETIMEDOUT, errno.EOPNOTSUPP)
PINS = ("scl", "sda", "vclk", "wp", "power")


@dataclass(frozen=True)
class Message:
    """One I2C message to a 7-bit address: a write of `data`, or a read of `size` bytes."""

    address: int
    is_read: bool
    size: int
    data: bytes


class Adapter(Protocol):
    """What a Socket needs of an adapter.

    Its `name` tells this bus from the others, from one run to the next, and names the journal.
    One that also drives pins of the part lists them in `pins`, from "vclk", "wp", "power", "scl"
    and "sda", and has set_pin(pin, is_high). With "scl" or "sda" it has get_pin(pin) too.
    """

    name: str

    def transfer(self, messages: Sequence[Message]) -> bytes:
        """Sends the messages with repeated STARTs between them, and returns the bytes read.

        Raises OSError with ENXIO for a missing acknowledge, EIO or ETIMEDOUT for a fault on the
        bus, and EOPNOTSUPP for a transfer that is too long. Any other exception stops the job.
        """


def wired_pins(adapter: Adapter) -> int:
    names = set(getattr(adapter, "pins", ()))
    if not names <= set(PINS):
        raise bad_input(f"{sorted(names)} are not all pins", f"choose from {', '.join(PINS)}")
    return sum(1 << PINS.index(name) for name in names)


def transfer(adapter: Adapter, messages: Sequence[Any]) -> None:
    """Makes a transfer of the library's messages. The adapter sees only copies of them."""
    buffers = [ffi.buffer(message.data, message.size) for message in messages]
    copies = [
        Message(message.address, message.is_read, message.size, b"" if message.is_read else data[:])
        for message, data in zip(messages, buffers)
    ]
    expected = sum(copy.size for copy in copies if copy.is_read)
    received = bytearray(memoryview(adapter.transfer(copies) or b""))
    if len(received) != expected:
        raise bad_input(
            f"the adapter returned {len(received)} bytes from a transfer that reads {expected}",
            "make it raise OSError: EOPNOTSUPP if the transfer is too long, or EIO if it failed",
        )
    for copy, data in zip(copies, buffers):
        if copy.is_read:
            data[:] = received[: copy.size]
            del received[: copy.size]
