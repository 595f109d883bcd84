# SPDX-License-Identifier: MIT
"""Damages the EDIDs of real monitors, and repairs each from other units of its model. The library
is called in this process, so a case takes well under a millisecond."""

from __future__ import annotations

import ctypes
import random
from collections import defaultdict
from dataclasses import dataclass
from typing import Callable

from rig import BUILD, CORPUS

SISTERS = CORPUS / "sisters.txt"
Damage = Callable[[random.Random, bytes], bytes]


@dataclass
class Score:
    cases: int = 0
    right: int = 0
    wrong: int = 0
    harmful: int = 0  # those of the wrong results in which the repair itself wrote a wrong byte


def any_block(rng: random.Random, unit: bytes) -> range:
    start = rng.randrange(0, len(unit), 128)
    return range(start, start + 128)


def change_bytes(rng: random.Random, unit: bytes, offsets: range) -> bytes:
    """One to three of these bytes each get a flipped bit, 00h, FFh or any other value."""
    data = bytearray(unit)
    for at in rng.sample(offsets, rng.randint(1, 3)):
        while data[at] == unit[at]:
            data[at] = rng.choice((unit[at] ^ 1 << rng.randrange(8), 0, 255, rng.randrange(256)))
    return bytes(data)


def scattered(rng: random.Random, unit: bytes) -> bytes:
    return change_bytes(rng, unit, any_block(rng, unit))


def across_blocks(rng: random.Random, unit: bytes) -> bytes:
    return change_bytes(rng, unit, range(len(unit)))


def flipped(rng: random.Random, unit: bytes) -> bytes:
    """One to three bytes of one block each get a flipped bit. Two of these often cancel."""
    data = bytearray(unit)
    for at in rng.sample(any_block(rng, unit), rng.randint(1, 3)):
        data[at] ^= 1 << rng.randrange(8)
    return bytes(data)


def wiped(rng: random.Random, unit: bytes) -> bytes:
    """A run of 4 to 32 bytes in one block becomes 00h or FFh."""
    size = rng.randint(4, 32)
    at = rng.randrange(0, len(unit), 128) + rng.randint(0, 128 - size)
    return unit[:at] + bytes([rng.choice((0, 255))]) * size + unit[at + size :]


class Library:
    def __init__(self) -> None:
        pointer, size = ctypes.c_void_p, ctypes.c_size_t
        self.calls = ctypes.CDLL(str(BUILD / "lib/libddcprog.so.1"))
        for name, result, *arguments in (
            ("image_new", pointer),
            ("image_data", pointer, pointer),
            ("image_size", size, pointer),
            ("image_set", ctypes.c_int, pointer, ctypes.c_char_p, size),
            ("image_repair_like", ctypes.c_int, pointer, pointer, ctypes.c_uint),
            ("mender_new", pointer, pointer),
            ("mender_offer", ctypes.c_int, pointer, pointer, ctypes.c_char_p),
            ("mender_free", None, pointer),
        ):
            call = self.calls.__getattr__(f"ddcprog_{name}")
            call.restype, call.argtypes = result, arguments  # type: ignore[assignment]
        self.image = self.calls.ddcprog_image_new()

    def load(self, data: bytes) -> int:
        self.calls.ddcprog_image_set(self.image, data, len(data))
        return int(self.image)

    def repair_like(self, damaged: bytes, references: list[bytes]) -> bytes | None:
        """The result if it is proved."""
        calls = self.calls
        mender = calls.ddcprog_mender_new(self.load(damaged))
        for reference in references:
            calls.ddcprog_mender_offer(mender, self.load(reference), b"")
        status = calls.ddcprog_image_repair_like(self.image, mender, 0)
        calls.ddcprog_mender_free(mender)
        if status:
            return None
        return ctypes.string_at(
            calls.ddcprog_image_data(self.image), calls.ddcprog_image_size(self.image)
        )


def read_models() -> list[list[bytes]]:
    models = defaultdict(list)
    for line in SISTERS.read_text().splitlines():
        model, digits = line.split("\t")
        models[model].append(bytes.fromhex(digits))
    return list(models.values())


def block_sums(data: bytes) -> list[int]:
    """The header is left out, since it is restored without a reference."""
    return [sum(data[max(at, 8) : at + 128]) % 256 for at in range(0, len(data), 128)]


def does_harm(unit: bytes, damaged: bytes, result: bytes) -> bool:
    return len(result) != len(unit) or any(
        byte not in (right, found) for right, found, byte in zip(unit, damaged, result)
    )


def trial(damage: Damage, seed: int, rounds: int) -> dict[str, Score]:
    """Each round damages every unit once. Damage that leaves every block's sum as it was is no
    case, since no check can see it."""
    library, rng = Library(), random.Random(seed)
    scores = {"one sister": Score(), "all sisters": Score()}
    for units in read_models() * rounds:
        for index, unit in enumerate(units):
            damaged = damage(rng, unit)
            sisters = units[:index] + units[index + 1 :]
            if block_sums(damaged) == block_sums(unit):
                continue
            for score, references in zip(scores.values(), ([rng.choice(sisters)], sisters)):
                result = library.repair_like(damaged, references)
                score.cases += 1
                score.right += result == unit
                if result is not None and result != unit:
                    score.wrong += 1
                    score.harmful += does_harm(unit, damaged, result)
    return scores
