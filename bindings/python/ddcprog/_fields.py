# SPDX-License-Identifier: MIT
"""Turns the arguments of Image.edit() into calls of the library."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ._convert import boolean, c_string, unsigned
from ._error import bad_input
from ._libddcprog import lib

# A function of the library, and its arguments after the image.
Step = tuple[Callable[..., int], tuple[Any, ...]]


def drop_block(block: int) -> Iterator[Step]:
    yield lib.ddcprog_image_drop_block, (unsigned("drop_block", block),)


def fit(size: int) -> Iterator[Step]:
    yield lib.ddcprog_image_fit, (unsigned("fit", size),)


def input_type(word: str) -> Iterator[Step]:
    if word not in ("analog", "digital"):
        raise bad_input(f"input cannot be {word!r}", "give 'analog' or 'digital'")
    yield lib.ddcprog_image_edit_input, (word == "digital",)


def add_mode(modes: str | Iterable[str]) -> Iterator[Step]:
    for mode in [modes] if isinstance(modes, str) else modes:
        yield lib.ddcprog_image_add_mode, (c_string(mode),)


def audio(formats: bool | str) -> Iterator[Step]:
    if not isinstance(formats, str):
        yield lib.ddcprog_image_edit_audio, (boolean("audio", formats),)
    elif formats.lower() in ("on", "off"):
        yield lib.ddcprog_image_edit_audio, (formats.lower() == "on",)
    else:
        yield lib.ddcprog_image_edit_audio_formats, (c_string(formats),)


def hdr(is_on: bool) -> Iterator[Step]:
    yield lib.ddcprog_image_edit_hdr, (boolean("hdr", is_on),)


def rgb_only(is_wanted: bool) -> Iterator[Step]:
    if boolean("rgb_only", is_wanted):
        yield lib.ddcprog_image_edit_rgb_only, ()


def screen_size(millimetres: tuple[int, int]) -> Iterator[Step]:
    width, height = (unsigned("screen_size", side) for side in millimetres)
    yield lib.ddcprog_image_edit_screen_size, (width, height)


def physical_address(address: str) -> Iterator[Step]:
    if not re.fullmatch(r"[0-9a-fA-F](\.[0-9a-fA-F]){3}", address):
        hint = "give four hex digits with dots between, as in '2.0.0.0'"
        raise bad_input(f"{address!r} is not a physical address", hint)
    yield lib.ddcprog_image_edit_physical_address, (int(address.replace(".", ""), 16),)


def date(when: datetime.date | tuple[int, int]) -> Iterator[Step]:
    if isinstance(when, (str, int)):
        raise TypeError(f"date must be a datetime.date or (year, week), not {when!r}")
    year, week = when.isocalendar()[:2] if isinstance(when, datetime.date) else when
    yield lib.ddcprog_image_stamp_date, (unsigned("year", year), unsigned("week", week))


def text_field(function: Callable[..., int], name: str) -> Callable[[str], list[Step]]:
    def checked(value: str) -> list[Step]:
        if not isinstance(value, str):
            raise TypeError(f"{name} must be a str, not {value!r}")
        return [(function, (c_string(value),))]

    return checked


def number_field(function: Callable[..., int], name: str, bits: int) -> Callable[[int], list[Step]]:
    return lambda value: [(function, (unsigned(name, value, bits),))]


# In the order that ddcprog.h asks for, so that no field is set in a block that is then dropped.
FIELDS: dict[str, Callable[[Any], Iterable[Step]]] = {
    "drop_block": drop_block,
    "fit": fit,
    "input": input_type,
    "mode": text_field(lib.ddcprog_image_edit_mode, "mode"),
    "add_mode": add_mode,
    "audio": audio,
    "hdr": hdr,
    "rgb_only": rgb_only,
    "maker": text_field(lib.ddcprog_image_edit_maker, "maker"),
    "product": number_field(lib.ddcprog_image_edit_product, "product", 16),
    "name": text_field(lib.ddcprog_image_edit_name, "name"),
    "screen_size": screen_size,
    "physical_address": physical_address,
    "serial": number_field(lib.ddcprog_image_stamp_serial, "serial", 32),
    "serial_text": text_field(lib.ddcprog_image_stamp_text, "serial_text"),
    "date": date,
}


def steps(values: dict[str, Any]) -> list[Step]:
    given = (name for name in FIELDS if values[name] is not None)
    return [step for name in given for step in FIELDS[name](values[name])]
