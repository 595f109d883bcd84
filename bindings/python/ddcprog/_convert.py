# SPDX-License-Identifier: MIT
"""Converts values between Python and the library."""

from __future__ import annotations

import itertools
import operator
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ._error import Error, Finding, bad_input
from ._libddcprog import ffi, lib

FilePath = str | os.PathLike[str]


def text(pointer: Any) -> str:
    data: bytes = ffi.string(pointer)
    return data.decode(errors="replace")


def c_string(value: FilePath) -> Any:
    """The library may use the string only while Python holds what this returns."""
    try:
        data = os.fsencode(value)
    except UnicodeError:
        raise bad_input(f"{value!r} cannot be encoded", "check where it comes from") from None
    if b"\0" in data:
        raise bad_input(f"{value!r} contains a NUL character", "check where it comes from")
    return ffi.new("char[]", data)


def optional_string(value: FilePath | None) -> Any:
    return ffi.NULL if value is None else c_string(value)


def unsigned(name: str, value: int, bits: int = 32) -> int:
    number = operator.index(value)
    if not 0 <= number < 1 << bits:
        raise bad_input(
            f"{name}={number} is out of range", f"it cannot be negative, and must fit {bits} bits"
        )
    return number


def boolean(name: str, value: bool) -> bool:
    """Refuses such values as the string "no" from a configuration file, which counts as true."""
    if value not in (False, True):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return value


def flags(prefix: str, **wanted: bool) -> int:
    """flags("JOB", raw=True) is DDCPROG_JOB_RAW."""
    names = (name for name, value in wanted.items() if boolean(name, value))
    return sum(getattr(lib, f"DDCPROG_{prefix}_{name.upper()}") for name in names)


def enum_name(enum: str, prefix: str, value: int) -> str:
    """The name as JSON has it: DDCPROG_LOCK_FUSE_ONLY, with the prefix LOCK, is "fuse-only"."""
    name: str = ffi.string(ffi.cast(f"enum ddcprog_{enum}", value))
    return name.removeprefix(f"DDCPROG_{prefix}_").lower().replace("_", "-")


def new_struct(kind: str, **members: Any) -> Any:
    """A struct for the library to read. The caller must keep what its pointers point to."""
    size = ffi.sizeof(f"struct ddcprog_{kind}")
    return ffi.new(f"struct ddcprog_{kind} *", {"struct_size": size, **members})


def listed(item_at: Callable[..., Any], *handle: Any) -> Iterator[Any]:
    """The items of a list that the library gives by index, and ends with NULL."""
    return itertools.takewhile(bool, (item_at(*handle, index) for index in itertools.count()))


def allocated(handle: Any) -> Any:
    if not handle:
        raise bad_input("out of memory", "close other programs", "no-memory")
    return handle


@contextmanager
def temporary(kind: str, *arguments: Any) -> Iterator[Any]:
    """A handle from ddcprog_KIND_new(), for the length of a `with` block."""
    handle = allocated(getattr(lib, f"ddcprog_{kind}_new")(*arguments))
    try:
        yield handle
    finally:
        getattr(lib, f"ddcprog_{kind}_free")(handle)


def finding(detail: Any) -> Finding:
    return Finding(
        cause=text(lib.ddcprog_cause_name(detail.cause)),
        message=text(detail.message),
        hint=text(detail.hint),
        is_fault=detail.is_fault,
        offset=None if detail.offset < 0 else detail.offset,
        line=detail.line or None,
    )


def error(status: int, detail: Any) -> Error:
    return Error(text(lib.ddcprog_status_name(status)), finding(detail))


def require(status: int, image: Any) -> None:
    """Raises the error of an image handle, unless the call on it succeeded."""
    if status:
        raise error(status, lib.ddcprog_image_error(image))
