# SPDX-License-Identifier: MIT
"""Owns a struct ddcprog_socket: one call at a time, and none once it is freed."""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from ._adapter import Adapter
from ._call import Call
from ._convert import allocated, error
from ._error import Error, bad_input
from ._image import image_from
from ._libddcprog import ffi, lib
from ._result import Result, result_from
from ._signals import hold_signals


class Handle:
    def __init__(self) -> None:
        self.adapter: Adapter | None = None
        self.call: Call | None = None
        # Reentrant, so that a callback which uses its own socket gets an error and no deadlock.
        self.lock = threading.RLock()
        self.wants_progress = ffi.new("bool *")
        self.pointer = allocated(lib.ddcprog_socket_new())
        self.result = self.empty_result = result_from(self.pointer, None, None)

    def forget_result(self) -> None:
        with self.lock:
            self.result = self.empty_result

    def run(
        self, call: Call, function: Callable[..., int], *arguments: Any, found: Any = None
    ) -> Result:
        """Calls function(socket, *arguments). `found` is an image handle that this fills."""
        with self.lock:
            self.check_usable()
            call.adapter = self.adapter
            self.wants_progress[0] = call.progress is not None
            try:
                self.call = call
                with call.held_signals:
                    status = call.run(function, self.pointer, *arguments)
                    image = image_from(found) if found else None
                    result = self.result = result_from(self.pointer, call.plan, image)
                    self.raise_failure(call, status)
                return result
            finally:
                self.call = None

    def check_usable(self) -> None:
        if self.pointer is None:
            raise bad_input("the socket is closed", "open a new Socket")
        if self.call is not None:
            raise bad_input(
                "a callback or signal handler cannot use a socket that is in a call",
                "to stop, raise an exception, and close the socket in a `with` block or `finally`",
            )

    def failure(self, call: Call, status: int) -> Error:
        failure = error(status, lib.ddcprog_socket_error(self.pointer))
        failure.result = self.result
        if call.bus_error:
            failure.__cause__ = call.bus_error
        if call.is_adapter_broken:
            # The library saw only failed transfers, and would blame the part or its wiring.
            failure.message = "the adapter raised an exception, so the job was not finished"
            failure.hint = "make the adapter work, and repeat the call"
            if status == lib.DDCPROG_DAMAGED:
                failure.message += "; the part may be half written"
        if status == lib.DDCPROG_DAMAGED and self.result.backup:
            failure.message += f"; the earlier contents are saved in {self.result.backup}"
        if call.was_declined:
            failure.hint = "make confirm return True to go ahead"
        return failure

    def raise_failure(self, call: Call, status: int) -> None:
        if call.exception is not None:
            if call.is_writing:
                outcome = str(self.failure(call, status)) if status else "the job was finished"
                call.exception.add_note(f"ddcprog: {outcome}")
            raise call.exception
        if status:
            raise self.failure(call, status)

    def close(self) -> None:
        with self.lock:
            if self.pointer is None:
                return
            self.check_usable()
            call = Call(adapter=self.adapter)
            pointer, self.pointer = self.pointer, None
            try:
                status = call.run(lib.ddcprog_socket_close, pointer)
                if call.exception is not None:
                    raise call.exception
                if status:
                    raise error(status, lib.ddcprog_socket_error(pointer))
            finally:
                call.run(lib.ddcprog_socket_free, pointer)

    def finalize(self) -> None:
        """At exit, another thread may still be writing. Not even Ctrl-C ends the wait for it."""
        call = self.call
        with ExitStack() as held_signals:
            if call and call.is_writing:
                hold_signals(held_signals)
            self.close()
