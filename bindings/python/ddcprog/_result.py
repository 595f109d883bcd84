# SPDX-License-Identifier: MIT
"""What a call on a socket is about to do, and what it did."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any, Literal, cast

from ._convert import enum_name, finding, listed, text
from ._error import Finding
from ._image import Image, image_from
from ._libddcprog import ffi, lib

FIRST_ADDRESS = 0x50

LockState = Literal["not-tried", "fuse-only", "proved", "refusing", "open"]


@dataclass(frozen=True)
class Plan:
    """What a job is about to do. Both images start at offset 0 of the part."""

    before: Image
    after: Image
    pages: int
    writes_fuse: bool
    is_blank: bool


@dataclass(frozen=True)
class Check:
    """One check of a self-test. `result` is "pass", "fail" or "skipped"."""

    name: str
    result: str
    message: str


@dataclass(frozen=True)
class Result:
    """What a call did.

    `lock` is "not-tried", "fuse-only" (set, but not tested), "proved", "refusing" (the part refuses
    writes, but the fuse is not proved to be why) or "open" (it is still writable).
    `fuse_written` says that 7Fh was written, which sets the fuse of a part that has one.
    `backup` is a path, or None where the part was blank or nothing was to be written.
    `earlier_backup` is that of an unfinished job, which may have been on this part.
    `differs_from_journal`: this job repeats that one, but bytes that it does not write changed.
    `retries` counts writes that were sent again, and `reads_repeated` says that a read was.
    `write_cycle_us` is the shortest write cycle seen, or 0.
    `part_size` is what the part appears to hold at least, and `reach` the bytes that a job covered.
    `may_be_absent`: every byte read FFh, as an empty socket does on this adapter.
    `may_be_volatile`: writes were stored with no write cycle, as into RAM.
    `may_be_swapped`: selftest() passed VCLK and WP, but would also if their wires were swapped.
    `addresses_answered` is from diagnose(); `addresses_unblank` still hold data after erase().
    `ddc1_start` is "not-read", "power-up", "found", or "assumed" if the image may be rotated.
    `findings` are those of diagnose(), and `checks` and `could_be` those of selftest().
    `plan` is None if there was nothing to write.
    `image` is what a read, verify() or diagnose() found on the part.
    """

    lock: LockState
    backup: str | None
    earlier_backup: str | None
    differs_from_journal: bool
    pages_written: int
    retries: int
    write_cycle_us: int
    fuse_written: bool
    reads_repeated: bool
    ddc1_start: str
    part_size: int
    reach: int
    may_be_absent: bool
    may_be_volatile: bool
    may_be_swapped: bool
    addresses_answered: tuple[int, ...]
    addresses_unblank: tuple[int, ...]
    findings: tuple[Finding, ...]
    checks: tuple[Check, ...]
    could_be: tuple[str, ...]
    plan: Plan | None
    image: Image | None


def plan_from(plan: Any) -> Plan:
    before, after = image_from(plan.before), image_from(plan.after)
    return Plan(before, after, plan.pages, plan.writes_fuse, plan.is_blank)


def check_from(check: Any) -> Check:
    result = enum_name("check_result", "CHECK", check.result)
    return Check(text(check.name), result, text(check.message))


def path_from(pointer: Any) -> str | None:
    return os.fsdecode(ffi.string(pointer)) if pointer else None


def addresses_from(bits: int) -> tuple[int, ...]:
    return tuple(FIRST_ADDRESS + bit for bit in range(8) if bits >> bit & 1)


def result_from(socket: Any, plan: Plan | None, image: Image | None) -> Result:
    result = lib.ddcprog_socket_result(socket)
    return Result(
        lock=cast(LockState, enum_name("lock_state", "LOCK", result.lock)),
        backup=path_from(result.backup),
        earlier_backup=path_from(result.earlier_backup),
        differs_from_journal=result.differs_from_journal,
        pages_written=result.pages_written,
        retries=result.retries,
        write_cycle_us=result.write_cycle_us,
        fuse_written=result.fuse_written,
        reads_repeated=result.reads_repeated,
        ddc1_start=enum_name("ddc1_start", "DDC1", result.ddc1_start),
        part_size=result.part_size,
        reach=result.reach,
        may_be_absent=result.may_be_absent,
        may_be_volatile=result.may_be_volatile,
        may_be_swapped=result.may_be_swapped,
        addresses_answered=addresses_from(result.addresses_answered),
        addresses_unblank=addresses_from(result.addresses_unblank),
        findings=tuple(map(finding, listed(lib.ddcprog_socket_finding, socket))),
        checks=tuple(map(check_from, listed(lib.ddcprog_socket_check, socket))),
        could_be=tuple(text(part.name) for part in listed(lib.ddcprog_socket_could_be, socket)),
        plan=plan,
        image=image,
    )
