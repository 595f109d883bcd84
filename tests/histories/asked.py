# SPDX-License-Identifier: MIT
"""Which bytes a command asks for, worked out from its words alone."""

from __future__ import annotations

from edids import numbered, patched
from histories.world import Command

HEADER = bytes.fromhex("00ffffffffffff00")
EXTENSION_COUNT = 126
CTA_TIMING_OFFSET = 2


def intended(command: Command, earlier: bytes, erased_size: int) -> bytes:
    """What a write, an erase or an edit is to leave on a part. Other commands leave it as it is."""
    if command.kind == "erase":
        return (b"\xff" * erased_size + earlier[erased_size:])[: len(earlier)]
    if command.kind == "edit":
        return numbered(earlier, command.serial)
    if command.kind == "write":
        return patched(earlier, command.offset, *command.image)
    return earlier


def repair_asks_for(command: Command, at: int, value: int) -> bool:
    """The header, the model's bytes from a reference, and what each option names."""
    drops_extensions = "--drop-bad-extensions" in command.flags
    sets_checksums = drops_extensions or "--fix-checksum" in command.flags
    return (
        HEADER[at : at + 1] == bytes([value])
        or command.reference[at : at + 1] == bytes([value])
        or (at % 128 == 127 and sets_checksums)
        or (at == EXTENSION_COUNT and drops_extensions)
        or (at > 128 and at % 128 == CTA_TIMING_OFFSET)
    )


def unasked_changes(
    command: Command, earlier: bytes, now: bytes, allowed: list[bytes]
) -> list[int]:
    """The offsets that changed to a value that neither the command nor any of `allowed` has."""
    return [
        at
        for at, value in enumerate(now)
        if value != earlier[at]
        and not any(image[at : at + 1] == bytes([value]) for image in allowed)
        and not (command.kind == "repair" and repair_asks_for(command, at, value))
    ]
