# SPDX-License-Identifier: MIT
"""A socket, and the jobs on it."""

from __future__ import annotations

import functools
import os
import weakref
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, Concatenate, ParamSpec, Self, TypeVar

from ._adapter import Adapter, wired_pins
from ._call import Call, Confirm, Progress
from ._convert import FilePath, boolean, c_string, flags, new_struct, optional_string
from ._convert import temporary, unsigned
from ._error import bad_input
from ._handle import Handle
from ._image import Image, handle_of
from ._libddcprog import ffi, lib
from ._result import Result

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


def sets_result(
    method: Callable[Concatenate[Socket, Arguments], Returned]
) -> Callable[Concatenate[Socket, Arguments], Returned]:
    """A call that fails before it reaches the library must not show the last unit's result."""

    @functools.wraps(method)
    def call(self: Socket, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
        self._handle.forget_result()
        return method(self, *args, **kwargs)

    return call


class Socket:
    """Where a part is. Use it in a `with` block, or close() it.

    `device` is a string as in ddcprog-sockets(7), a bus number, or an Adapter. `part` names the
    part, `force` lifts the safety checks on the target, and `trace` is a VCD file to record the
    pins in. `address` is for an Adapter; a string has addr= for it.

    Every job that writes saves a backup and keeps a journal, and holds signals back until it ends.
    Its `confirm` gets the Plan before the first write, and must return True for the job to go on.
    Its `backup` is a path, True for a file in the state folder, or False for none.

    Calls release the GIL. Threads that share a socket take turns, one whole call at a time.
    """

    def __init__(
        self,
        device: FilePath | int | Adapter,
        *,
        part: str | None = None,
        force: bool = False,
        trace: FilePath | None = None,
        address: int | None = None,
    ) -> None:
        self._handle = Handle()
        weakref.finalize(self, self._handle.finalize)
        strings = {"part": optional_string(part), "trace_path": optional_string(trace)}
        options = new_struct(
            "socket_options",
            progress=ffi.addressof(lib, "progress_if_wanted"),
            context=self._handle.wants_progress,
            force=boolean("force", force),
            **strings,
        )
        if not isinstance(device, (str, int, os.PathLike)):
            self._attach(device, address or 0, options)
        elif address is None:
            name = str(device) if isinstance(device, int) else device
            self._handle.run(Call(), lib.ddcprog_socket_open, c_string(name), options)
        else:
            raise bad_input("address is only for an Adapter", "add ,addr=N to the string")

    def _attach(self, adapter: Adapter, address: int, options: Any) -> None:
        if not (hasattr(adapter, "transfer") and hasattr(adapter, "name")):
            raise TypeError(f"{adapter!r} is no string, number or Adapter with name and transfer()")
        name = c_string(adapter.name)
        options.name = name
        backend = new_struct(
            "backend",
            transfer=lib.on_transfer,
            set_pin=lib.on_set_pin,
            get_pin=lib.on_get_pin,
            wired_pins=wired_pins(adapter),
            address=unsigned("address", address, bits=7),
        )
        self._handle.adapter = adapter
        self._handle.run(Call(), lib.ddcprog_socket_attach, backend, options)

    def close(self) -> None:
        """Waits for a call in another thread, and releases the bus and the lines."""
        self._handle.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> Any:
        raise TypeError("a Socket cannot be copied or pickled; open another")

    @property
    def result(self) -> Result:
        """What the last call did, even if it ended in an exception such as KeyboardInterrupt."""
        return self._handle.result

    @sets_result
    def probe(self) -> None:
        """Raises unless a part answers now."""
        self._handle.run(Call(), lib.ddcprog_probe)

    @sets_result
    def read(self, *, offset: int | None = None, size: int | None = None) -> Image:
        """Reads the EDID, however damaged, or the whole part if it holds none.

        With `offset` or `size`, it reads that range, which by default runs to the end of the part.
        """
        if offset is None and size is None:
            return self._read(lib.ddcprog_read)
        if size == 0:
            raise bad_input("size=0 would read nothing", "leave it out to read to the end")
        extent = unsigned("offset", offset or 0), unsigned("size", size or 0)
        return self._read(lib.ddcprog_read_range, *extent)

    @sets_result
    def read_ddc1(self) -> Image:
        """Captures the DDC1 stream. `result.ddc1_start` then says how its start was found."""
        return self._read(lib.ddcprog_read_ddc1)

    def _read(self, function: Callable[..., int], *arguments: Any) -> Image:
        with temporary("image") as found:
            image = self._handle.run(Call(), function, *arguments, found, found=found).image
        assert image is not None
        return image

    @sets_result
    def verify(self, image: Image, *, offset: int = 0) -> Result:
        """Raises, with the status "differs", unless the part holds `image` at `offset`."""
        with handle_of(image) as expected, temporary("image") as found:
            arguments = unsigned("offset", offset), expected, found
            return self._handle.run(Call(), lib.ddcprog_verify, *arguments, found=found)

    @sets_result
    def write(
        self,
        image: Image,
        *,
        lock: bool = False,
        fuse_only: bool = False,
        require_proof: bool = True,
        check_ddc1: bool = False,
        raw: bool = False,
        offset: int = 0,
        expected: Image | None = None,
        dry_run: bool = False,
        backup: bool | FilePath = True,
        confirm: Confirm | None = None,
        progress: Progress | None = None,
    ) -> Result:
        """Programs the part and reads it back. The options are those of ddcprog-write(1).

        An `offset` needs `raw`, which takes any bytes.
        `expected` is what was read from the part to make `image`; any other part is refused.
        progress(phase, done, total) is called until only 7Fh and the lock remain. The phase is
        "read", "write", "verify" or "restore", and the counts are in bytes.
        `fuse_only` sets the fuse without a proof, whatever `lock` is.
        """
        if offset and not raw:
            raise bad_input("an EDID goes at offset 0", "give raw=True to write elsewhere")
        how = flags("JOB", lock=lock, check_ddc1=check_ddc1, raw=raw, dry_run=dry_run)
        if lock or boolean("fuse_only", fuse_only):
            how |= lock_flags(fuse_only, require_proof)
        call = Call(confirm, progress)
        before = nullcontext(ffi.NULL) if expected is None else handle_of(expected)
        with handle_of(image) as handle, before as expected_handle:
            job = Job(how, backup, call, expected=expected_handle, before_fuse=lib.on_before_fuse)
            arguments = unsigned("offset", offset), handle, job.options
            return self._handle.run(call, lib.ddcprog_program, *arguments)

    @sets_result
    def erase(
        self,
        *,
        dry_run: bool = False,
        backup: bool | FilePath = True,
        confirm: Confirm | None = None,
    ) -> Result:
        """Fills the part with FFh. Of an unnamed part, the result's `reach` says how much."""
        return self._job(lib.ddcprog_erase, flags("JOB", dry_run=dry_run), backup, confirm)

    @sets_result
    def lock(
        self,
        *,
        fuse_only: bool = False,
        require_proof: bool = True,
        dry_run: bool = False,
        backup: bool | FilePath = True,
        confirm: Confirm | None = None,
    ) -> Result:
        """Sets the fuse, and proves that the part then refuses a write."""
        how = lock_flags(fuse_only, require_proof) | flags("JOB", dry_run=dry_run)
        return self._job(lib.ddcprog_lock, how, backup, confirm)

    @sets_result
    def selftest(self, *, backup: bool | FilePath = True, confirm: Confirm | None = None) -> Result:
        """Tests each wire. The result has `checks` and `could_be`. Raises if a check fails."""
        return self._job(lib.ddcprog_selftest, 0, backup, confirm)

    @sets_result
    def diagnose(
        self,
        *,
        write_test: bool = False,
        backup: bool | FilePath = True,
        confirm: Confirm | None = None,
    ) -> Result:
        """Examines the part. The result has `findings` and `image`. Raises if one is a fault."""
        call = Call(confirm)
        job = Job(flags("JOB", write_test=write_test), backup, call)
        with temporary("image") as found:
            return self._handle.run(call, lib.ddcprog_diagnose, job.options, found, found=found)

    def _job(
        self,
        function: Callable[..., int],
        how: int,
        backup: bool | FilePath,
        confirm: Confirm | None,
    ) -> Result:
        call = Call(confirm)
        job = Job(how, backup, call)
        return self._handle.run(call, function, job.options)


class Job:
    """A struct ddcprog_job_options, together with the string that it points to."""

    def __init__(self, how: int, backup: bool | FilePath, call: Call, **members: Any) -> None:
        self.backup_path = ffi.NULL if isinstance(backup, bool) else c_string(backup)
        how |= flags(
            "JOB", recoverable=True, no_backup=backup is False, unattended=call.confirm is None
        )
        self.options = new_struct(
            "job_options",
            flags=how,
            before_write=lib.on_before_write,
            backup_path=self.backup_path,
            **members,
        )


def lock_flags(fuse_only: bool, require_proof: bool) -> int:
    return flags("JOB", fuse_only=fuse_only, require_proof=False if fuse_only else require_proof)
