# SPDX-License-Identifier: MIT
"""Reads a dump as the command does: gzipped or not, and up to the same limit."""

from __future__ import annotations

import gzip
import io
import os
import re
import zlib

from ._convert import FilePath, c_string
from ._error import Error, bad_input

MAX_FILE_SIZE = 16 << 20


def bad_form(name: str, fault: str, hint: str = "check that this is the right file") -> Error:
    return bad_input(f"{name} is {fault}", hint, "bad-form")


def read_file(path: FilePath) -> bytes:
    c_string(path)
    try:
        with open(path, "rb") as file:
            return file.read(MAX_FILE_SIZE + 1)
    except OSError as failure:
        message = f"cannot read {os.fspath(path)}: {failure.strerror}"
        raise bad_input(message, "check the name and its permissions", "file") from failure


def is_named_as_backup(path: FilePath) -> bool:
    return bool(re.fullmatch(r"backup-v1-\d{8}T\d{6}Z-.+\.bin", os.path.basename(path)))


def looks_like_log(data: bytes) -> bool:
    """A program's report has a heading or tagged rows, which a bare dump lacks."""
    return len(data) > 128 and any(mark in data for mark in (b"EDID", b"[00] ", b"\n["))


def is_gzip(data: bytes) -> bool:
    """RFC 1952: two marks, the method, and flags of which three are reserved."""
    return len(data) > 3 and data.startswith(b"\x1f\x8b\x08") and data[3] < 0x20


def unpacked(data: bytes, name: str) -> bytes:
    if len(data) <= MAX_FILE_SIZE and is_gzip(data):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_FILE_SIZE + 1)
        except (OSError, EOFError, zlib.error) as failure:
            raise bad_form(name, "a damaged gzip file", "fetch it again") from failure
        if is_gzip(data):
            raise bad_form(name, "gzipped twice", "unpack it with zcat")
    if not data:
        raise bad_form(name, "empty")
    if len(data) > MAX_FILE_SIZE:
        raise bad_form(name, "larger than the limit of 16 MiB")
    return data
