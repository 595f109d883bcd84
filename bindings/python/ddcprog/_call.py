# SPDX-License-Identifier: MIT
"""One call into the library on a socket, and the library's calls back into Python.

An exception cannot pass through C. So it is kept, the callback returns a failure, and the exception
is raised again when the library has returned.
"""

from __future__ import annotations

import errno
import threading
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from types import TracebackType
from typing import Any

from . import _adapter
from ._convert import enum_name
from ._libddcprog import ffi, lib
from ._result import Plan, plan_from
from ._signals import hold_signals

Confirm = Callable[[Plan], bool]
Progress = Callable[[str, int, int], object]


@dataclass
class Call:
    confirm: Confirm | None = None
    progress: Progress | None = None
    adapter: Any = None
    plan: Plan | None = None
    is_writing: bool = False
    was_declined: bool = False
    exception: BaseException | None = None  # the first that a callback raised
    is_adapter_broken: bool = False
    bus_error: OSError | None = None  # of the last transfer
    held_signals: ExitStack = field(default_factory=ExitStack)

    def run(self, function: Callable[..., int], *arguments: Any) -> int:
        outer = running.call  # a callback may use another socket
        try:
            running.call = self
            return function(*arguments)
        finally:
            running.call = outer


class Running(threading.local):
    """The library calls back only in the thread that called it."""

    call = Call()


running = Running()


def keep_exception(_: object, exception: BaseException, trace: TracebackType | None) -> None:
    if running.call.exception is None:
        running.call.exception = exception.with_traceback(trace)


def give_up_adapter(kind: object, exception: BaseException, trace: TracebackType | None) -> None:
    """The adapter's driver is in an unknown state, so it is trusted with no further transfer."""
    running.call.is_adapter_broken = True
    keep_exception(kind, exception, trace)


def on_progress(_: Any, phase: int, done: int, total: int) -> None:
    call = running.call
    if call.progress and call.exception is None:
        call.progress(enum_name("phase", "PHASE", phase), done, total)


def on_before_write(_: Any, plan: Any) -> Any:
    call = running.call
    if call.exception is not None:
        return lib.DDCPROG_REFUSED
    call.plan = plan_from(plan)
    # Only True agrees: the "n" from input() and a coroutine that was never run are true as well.
    if call.confirm is not None and call.confirm(call.plan) is not True:
        call.was_declined = True
        return lib.DDCPROG_REFUSED
    hold_signals(call.held_signals)
    call.is_writing = True
    return lib.DDCPROG_OK


def on_before_fuse(_: Any) -> Any:
    """The last point at which a write can be undone, so progress is not reported beyond it."""
    call = running.call
    if call.exception is not None:
        return lib.DDCPROG_REFUSED
    call.progress = None
    return lib.DDCPROG_OK


def on_transfer(_: Any, messages: Any, count: int) -> int:
    call = running.call
    if call.is_adapter_broken:
        return -errno.ENODEV
    try:
        _adapter.transfer(call.adapter, list(messages[0:count]))
    except OSError as failure:
        if failure.errno not in _adapter.BUS_ERRORS:
            raise
        call.bus_error = failure
        return -failure.errno
    call.bus_error = None
    return 0


def on_set_pin(_: Any, pin: int, is_high: bool) -> int:
    """Even a broken adapter is asked, since that is how the part is protected again."""
    running.call.adapter.set_pin(_adapter.PINS[pin], bool(is_high))
    return 0


def on_get_pin(_: Any, pin: int) -> int:
    call = running.call
    if call.is_adapter_broken:
        return -errno.ENODEV
    return 1 if call.adapter.get_pin(_adapter.PINS[pin]) else 0


# `error` is what the library gets from a callback that raises.
ffi.def_extern(onerror=keep_exception)(on_progress)
ffi.def_extern(onerror=keep_exception, error=lib.DDCPROG_REFUSED)(on_before_write)
ffi.def_extern(onerror=keep_exception, error=lib.DDCPROG_REFUSED)(on_before_fuse)
ffi.def_extern(onerror=give_up_adapter, error=-errno.ENODEV)(on_transfer)
ffi.def_extern(onerror=give_up_adapter, error=-errno.ENODEV)(on_set_pin)
ffi.def_extern(onerror=give_up_adapter, error=-errno.ENODEV)(on_get_pin)
