# SPDX-License-Identifier: MIT
"""Repairs the EDID in an image handle, and says what the repair could not prove."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from ._convert import c_string, error, listed, require, temporary
from ._error import Error, Finding, bad_input
from ._libddcprog import lib


def require_valid(status: int, image: Any) -> None:
    # Padding can be told from data only once the extension count can be trusted.
    if status == lib.DDCPROG_DIFFERS and lib.ddcprog_image_trim(image):
        status = lib.ddcprog_image_check(image)
    require(status, image)


def offer(mender: Any, references: Iterable[Any]) -> None:
    """References that do not fit are passed over. If none fits, the last one's reason is raised."""
    refusal = bad_input("there is no reference", "give the EDID of another unit of this model")
    is_any_usable = False
    for number, reference in enumerate(references, 1):
        status = lib.ddcprog_mender_offer(mender, reference, c_string(f"reference {number}"))
        if status:
            refusal = error(status, lib.ddcprog_mender_error(mender))
        is_any_usable |= not status
    if not is_any_usable:
        raise refusal


def unproved_blocks(mender: Any) -> Iterator[tuple[int, Any]]:
    for index, block in enumerate(listed(lib.ddcprog_mender_block, mender)):
        if block.proof not in (lib.DDCPROG_PROOF_NOT_NEEDED, lib.DDCPROG_PROOF_HOLDS):
            yield index, block


def notes_on(index: int, block: Any) -> Iterator[Finding]:
    yield Finding("unproved", f"block {index} has a reference's bytes, without proof", "", False)
    for field, is_lost in ("serial", block.loses_serial), ("date", block.loses_date):
        if is_lost:
            hint = f"edit({field}=...) sets the one on its label"
            yield Finding("identity-lost", f"the unit's {field} is lost", hint, False)


def repair_like(image: Any, references: Iterable[Any], how: int) -> list[Finding]:
    """Returns notes on the blocks that were accepted without proof."""
    with temporary("mender", image) as mender:
        offer(mender, references)
        try:
            require_valid(lib.ddcprog_image_repair_like(image, mender, how), image)
        except Error as failure:
            rejected = [index for index, block in unproved_blocks(mender) if not block.is_accepted]
            if rejected and failure.status == "differs":
                failure.cause = "unproved"
                failure.message += f"; no reference proves a repair of block {rejected[0]}"
                failure.hint = "find a nearer dump; fix_checksum=True accepts one without proof"
            raise
        accepted = (pair for pair in unproved_blocks(mender) if pair[1].is_accepted)
        return [note for index, block in accepted for note in notes_on(index, block)]
