# SPDX-License-Identifier: MIT
"""Keeps Python's signal handlers from running while a part is being written.

The library blocks signals in the thread that writes, but that is not enough here. Another thread
can receive one, and Python then runs the handler in the main thread, perhaps in the middle of an
adapter's transfer.
"""

from __future__ import annotations

import signal
import threading
from contextlib import ExitStack

from ._libddcprog import ffi, lib

ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)


def deliver(numbers: set[int]) -> None:
    """Raises every one of these signals, even if the handler of one raises an exception."""
    with ExitStack() as stack:
        for number in numbers:
            stack.callback(signal.raise_signal, number)


def hold_signals(until: ExitStack) -> None:
    """Signals that arrive from now on are delivered when `until` is closed."""
    if threading.current_thread() is not threading.main_thread():
        return  # Python runs no handler in other threads
    arrived: set[int] = set()
    until.callback(deliver, arrived)
    for number in signal.valid_signals():
        handler = signal.getsignal(number)
        if callable(handler) or (handler is signal.SIG_DFL and number in ENDING_SIGNALS):
            # signal.signal() alone would lose the flags, and a handler that C code has installed.
            action = ffi.new("struct sigaction *")
            lib.sigaction(number, ffi.NULL, action)
            until.callback(lib.sigaction, number, action, ffi.NULL)
            until.callback(signal.signal, number, handler)
            signal.signal(number, lambda held, _: arrived.add(held))
