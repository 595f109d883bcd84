# SPDX-License-Identifier: MIT
"""Images. Each keeps its bytes in Python, and makes a handle only for the length of one call."""

from __future__ import annotations

import datetime
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

from . import _fields, _files, _repair
from ._convert import FilePath, c_string, enum_name, error, finding, flags, listed, require
from ._convert import temporary, text, unsigned
from ._error import Finding, bad_input
from ._libddcprog import ffi, lib

Bytes = bytes | bytearray | memoryview

EDID_TEXTS = ("maker", "name", "serial_text")
EDID_VALUES = """product serial year week is_model_year version revision declared_size
    width height refresh_millihertz interlaced""".split()


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Image:
    """Bytes for a part, EDID or not. An image never changes: edit() and repair() return new ones.

    bytes(image) gives the bytes. `contents` is "edid", "blank", "spd" or "foreign", and the
    attributes from `maker` on are None unless it is "edid".
    """

    _data: bytes
    contents: str
    is_cut_off: bool  # the adapter could not reach the rest of the EDID
    notes: tuple[Finding, ...] = ()  # from the edit or repair that made this image
    _is_from_log: bool = False
    maker: str | None = None
    product: int | None = None
    serial: int | None = None
    name: str | None = None
    serial_text: str | None = None
    year: int | None = None
    week: int | None = None
    is_model_year: bool | None = None
    version: int | None = None
    revision: int | None = None
    declared_size: int | None = None
    width: int | None = None  # these four are of the preferred mode
    height: int | None = None
    refresh_millihertz: int | None = None
    interlaced: bool | None = None

    def __init__(self, data: Bytes) -> None:
        """Takes exactly these bytes."""
        with handle_with(memoryview(data).tobytes()) as handle:
            vars(self).update(attributes(handle))

    @staticmethod
    def load(path: FilePath, *, pick: int = 0, raw: bool = False, vote: bool = False) -> Image:
        """Loads a file in any form that the command does, and drops padding after the EDID.

        `pick` chooses among several EDIDs, from 1. `raw` takes the bytes whole, EDID or not.
        `vote` first tries to combine several bad reads of one EDID, as `ddcprog repair` does.
        """
        data = _files.read_file(path)
        # A backup is the part's own bytes, even where they happen to be text, gzip or firmware.
        if _files.is_named_as_backup(path) and 0 < len(data) <= lib.DDCPROG_MAX_SIZE:
            whole = Image(data)
            is_other_data = whole.contents != "edid" and len(whole) >= lib.DDCPROG_BLOCK_SIZE
            if raw or (is_other_data and not pick):
                return whole
        return parse(data, os.fspath(path), pick, raw, vote)

    @staticmethod
    def parse(dump: Bytes | str, *, pick: int = 0, raw: bool = False, vote: bool = False) -> Image:
        """As load(), from what a file would hold."""
        data = (
            dump.encode(errors="replace") if isinstance(dump, str) else memoryview(dump).tobytes()
        )
        return parse(data, "the dump", pick, raw, vote)

    @staticmethod
    def create(mode: str, *, analog: bool = False, hdmi: bool = False) -> Image:
        """A new EDID for one mode: a modeline, or a name such as "1920x1080@60"."""
        kind = flags("CREATE", analog=analog, hdmi=hdmi)
        with temporary("image") as handle:
            require(lib.ddcprog_image_create(handle, c_string(mode), kind), handle)
            return image_from(handle, findings_of(handle))

    def edit(
        self,
        *,
        serial: int | None = None,
        serial_text: str | None = None,
        date: datetime.date | tuple[int, int] | None = None,
        maker: str | None = None,
        product: int | None = None,
        name: str | None = None,
        screen_size: tuple[int, int] | None = None,
        physical_address: str | None = None,
        mode: str | None = None,
        add_mode: str | Iterable[str] | None = None,
        audio: bool | str | None = None,
        hdr: bool | None = None,
        rgb_only: bool = False,
        input: Literal["analog", "digital"] | None = None,
        drop_block: int | None = None,
        fit: int | None = None,
    ) -> Image:
        """A copy with these fields set, as by the options of ddcprog-edit(1).

        `date` is a day or (year, week), `screen_size` is in millimetres, and `audio` is True,
        False or formats such as "lpcm,ac3". The copy's `notes` say what else had to change.
        """
        steps = _fields.steps(locals())
        notes: list[Finding] = []
        with handle_of(self) as handle:
            for function, arguments in steps:
                require(function(handle, *arguments), handle)
                notes += findings_of(handle)
            edited = image_from(handle, tuple(dict.fromkeys(notes)))
        if fit is not None and len(edited) > fit:
            message = f"with these fields the EDID needs {len(edited)} bytes, and fit allows {fit}"
            raise bad_input(message, "leave out the field that adds a block, or use a larger part")
        return edited

    @property
    def findings(self) -> tuple[Finding, ...]:
        """All that a check of the structure finds: faults, and findings that only inform."""
        with handle_of(self) as handle:
            lib.ddcprog_image_check(handle)
            return findings_of(handle)

    def check(self) -> None:
        """Raises the first fault, unless this is a valid EDID."""
        with handle_of(self) as handle:
            require(lib.ddcprog_image_check(handle), handle)

    def repair(
        self,
        *,
        like: Image | Iterable[Image] | None = None,
        fix_checksum: bool = False,
        drop_bad_extensions: bool = False,
        raw: bool = False,
    ) -> Image:
        """A valid copy, as from ddcprog-repair(1). Raises if a fault would remain.

        `like` is the EDID of another unit of the model, or any number of EDIDs to search.
        The copy's `notes` name a block that was taken from one without proof, and what it lost.
        """
        how = flags(
            "REPAIR", fix_checksum=fix_checksum, drop_bad_extensions=drop_bad_extensions, raw=raw
        )
        with handle_of(self) as handle:
            # A log that shows only block 0 is no sign that the monitor lacks the rest.
            if drop_bad_extensions and self._is_from_log and len(self) == lib.DDCPROG_BLOCK_SIZE:
                lib.ddcprog_image_set_cut_off(handle, True)
            notes = []
            if like is None:
                _repair.require_valid(lib.ddcprog_image_repair(handle, how), handle)
            else:
                references = each_handle([like] if isinstance(like, Image) else like)
                notes = _repair.repair_like(handle, references, how)
            return image_from(handle, (*notes, *findings_of(handle)))

    def format(self, form: Literal["bin", "hex", "ihex", "srec", "c"]) -> bytes:
        """What a file of that form holds."""
        number = getattr(lib, f"DDCPROG_FORMAT_{form.upper()}", None)
        if number is None:
            raise bad_input(f"there is no format {form!r}", "give bin, hex, ihex, srec or c")
        with handle_of(self) as handle:
            file = bytearray(lib.ddcprog_image_format(handle, number, ffi.NULL, 0))
            lib.ddcprog_image_format(handle, number, ffi.from_buffer(file), len(file))
            return bytes(file)

    def __bytes__(self) -> bytes:
        return self._data

    def __len__(self) -> int:
        return len(self._data)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Image):
            return NotImplemented
        return self._data == other._data

    def __hash__(self) -> int:
        return hash(self._data)

    def __repr__(self) -> str:
        what = self.contents
        if what == "edid":
            what = f"{self.maker} {self.product:04X} {self.name!r}, serial {self.serial}"
        return f"<ddcprog.Image of {len(self)} bytes: {what}>"


@contextmanager
def handle_with(data: bytes) -> Iterator[Any]:
    with temporary("image") as handle:
        require(lib.ddcprog_image_set(handle, data, len(data)), handle)
        yield handle


@contextmanager
def handle_of(image: Image) -> Iterator[Any]:
    if not isinstance(image, Image):
        raise TypeError(f"expected a ddcprog.Image, not {type(image).__name__}")
    with handle_with(bytes(image)) as handle:
        lib.ddcprog_image_set_cut_off(handle, image.is_cut_off)
        yield handle


def each_handle(images: Iterable[Image]) -> Iterator[Any]:
    for image in images:
        with handle_of(image) as handle:
            yield handle


def attributes(handle: Any) -> dict[str, Any]:
    edid = lib.ddcprog_image_edid(handle)
    found = {
        "_data": ffi.buffer(lib.ddcprog_image_data(handle), lib.ddcprog_image_size(handle))[:],
        "contents": enum_name("contents", "CONTENTS", edid.contents),
        "is_cut_off": lib.ddcprog_image_is_cut_off(handle),
    }
    if edid.contents == lib.DDCPROG_CONTENTS_EDID:
        found |= {name: text(getattr(edid, name)) for name in EDID_TEXTS}
        found |= {name: getattr(edid, name) for name in EDID_VALUES}
    return found


def image_from(handle: Any, notes: tuple[Finding, ...] = ()) -> Image:
    """Copies from a handle, which may be a borrowed one that must not change."""
    image = object.__new__(Image)
    with temporary("image") as copy:
        lib.ddcprog_image_copy(copy, handle)
        vars(image).update(attributes(copy), notes=notes)
    return image


def findings_of(handle: Any) -> tuple[Finding, ...]:
    return tuple(map(finding, listed(lib.ddcprog_image_finding, handle)))


def parse(file: bytes, name: str, pick: int, raw: bool, vote: bool) -> Image:
    data = _files.unpacked(file, name)
    how = flags("PARSE", raw=raw), unsigned("pick", pick)
    count = ffi.new("size_t *")
    with temporary("image") as handle:
        status = 0
        if not vote or pick or lib.ddcprog_image_vote(handle, data, len(data), count):
            status = lib.ddcprog_image_parse(handle, data, len(data), *how, count)
        if not (status or raw) and lib.ddcprog_image_size(handle) < lib.DDCPROG_BLOCK_SIZE:
            status = lib.ddcprog_image_check(handle)
        if status:
            failure = error(lib.DDCPROG_BAD_INPUT, lib.ddcprog_image_error(handle))
            failure.message = f"{name}: {failure.message}"
            if failure.cause == "several-edids":
                failure.hint = f"choose with pick=N, where N is from 1 to {count[0]}"
            raise failure
        if not raw:
            lib.ddcprog_image_trim(handle)
        image = image_from(handle)
    vars(image).update(_is_from_log=_files.looks_like_log(data))
    return image
