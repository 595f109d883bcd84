# SPDX-License-Identifier: MIT
"""The parts that the library knows, and the machine's buses."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ._convert import enum_name, error, listed, temporary, text
from ._libddcprog import lib


@dataclass(frozen=True)
class Part:
    """A row of the table of parts. `wp` is "none", "fused-low" or "high"."""

    name: str
    maker: str
    size: int
    page_size: int
    write_cycle_us: int
    wp: str
    has_ddc1: bool
    returns_to_ddc1: bool
    has_full_datasheet: bool


@dataclass(frozen=True)
class Bus:
    """/dev/i2c-`number`. `kind` is "display", "pc-smbus", "gpu-internal" or "other"."""

    number: int
    kind: str
    adapter: str
    connector: str | None
    monitor: str | None


def parts() -> list[Part]:
    """The parts that a Socket can be told to expect."""
    return [
        Part(
            name=text(part.name),
            maker=text(part.maker),
            size=part.size,
            page_size=part.page_size,
            write_cycle_us=part.write_cycle_us,
            wp=enum_name("wp", "WP", part.wp),
            has_ddc1=part.has_ddc1,
            returns_to_ddc1=part.returns_to_ddc1,
            has_full_datasheet=part.has_full_datasheet,
        )
        for part in listed(lib.ddcprog_part_at)
    ]


def bus_from(bus: Any) -> Bus:
    return Bus(
        number=bus.number,
        kind=enum_name("bus_kind", "BUS", bus.kind),
        adapter=text(bus.adapter),
        connector=text(bus.connector) or None,
        monitor=text(bus.monitor) or None,
    )


def buses() -> list[Bus]:
    """The I2C buses, from sysfs. None is opened."""
    with temporary("bus_list") as handle:
        status = lib.ddcprog_bus_list_scan(handle)
        if status:
            raise error(status, lib.ddcprog_bus_list_error(handle))
        return [bus_from(bus) for bus in listed(lib.ddcprog_bus_list_at, handle)]
