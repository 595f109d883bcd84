# SPDX-License-Identifier: MIT
"""Made-up contents for parts, all derived from the project's sample."""

from __future__ import annotations

import random

from rig import PROJECT

SAMPLE = bytes.fromhex((PROJECT / "examples/sample.hex").read_text())
# The start of a DDR3 module's SPD.
SPD = bytes.fromhex("92100b0203190009030101080c003e00").ljust(256, b"\0")


def summed(block: bytes) -> bytes:
    return bytes(block[:127]) + bytes([-sum(block[:127]) & 255])


def patched(data: bytes, offset: int, *values: int) -> bytes:
    return data[:offset] + bytes(values) + data[offset + len(values) :]


def edid(seed: int = 0, blocks: int = 1) -> bytes:
    """A valid EDID that differs from those of other seeds in nearly every page."""
    rng = random.Random(seed)
    base = patched(SAMPLE, 10, *rng.randbytes(6))
    base = patched(base, 21, *rng.randbytes(33))
    base = patched(base, 95, *f"Panel {seed}\n".ljust(13).encode())
    extensions = (summed(b"\x02\x03\x04\x00" + rng.randbytes(124)) for _ in range(blocks - 1))
    return summed(patched(base, 126, blocks - 1)) + b"".join(extensions)


def hdmi_forum_edid(blocks: int) -> bytes:
    """Byte 7Eh says one extension, and block 1 gives the true count."""
    data = edid(9, blocks)
    first = summed(patched(data[128:256], 2, 7, 0, 0xE2, 0x78, blocks - 1))
    return summed(patched(data[:128], 126, 1)) + first + data[256:]


def numbered(data: bytes, serial: int) -> bytes:
    return summed(patched(data[:128], 12, *serial.to_bytes(4, "little"))) + data[128:]


BAD_HEADER = patched(SAMPLE, 0, 0x55, 0)
BAD_CHECKSUM = patched(SAMPLE, 40, 7)


def with_cta(data_blocks: str, flags: int = 0xC1, timings: int = 1) -> bytes:
    """The sample as a digital input's, with a CTA block that has these data blocks, in hex."""
    blocks = bytes.fromhex(data_blocks)
    cta = bytes([2, 3, 4 + len(blocks), flags]) + blocks + SAMPLE[54:72] * timings
    return summed(patched(patched(SAMPLE, 20, 0x80), 126, 1)) + summed(cta.ljust(128, b"\0"))


def hdmi_edid(audio: bool = True) -> bytes:
    """The sample as an HDMI input's: a CTA block with the address 1.0.0.0 and one timing."""
    stereo = "23090707 83010000" if audio else ""
    return with_cta(f"4101 {stereo} 65030c001000", 0xC1 if audio else 0x81)


def displayid(section: bytes, followers: int = 0) -> bytes:
    body = bytes([0x12, len(section), 0, followers]) + section
    return summed((b"\x70" + body + bytes([-sum(body) & 255])).ljust(128, b"\0"))


def mapped_edid(*extensions: bytes) -> bytes:
    """The sample with a block map, and these blocks after it."""
    block_map = bytes([0xF0, *(block[0] for block in extensions)]).ljust(128, b"\0")
    base = patched(SAMPLE, 126, len(extensions) + 1)
    return summed(base) + summed(block_map) + b"".join(extensions)


def unit(serial: int, blocks: int = 1) -> bytes:
    """One unit of the sample's model, with its own serial, week and serial text."""
    data = hdmi_edid() if blocks == 2 else SAMPLE
    base = patched(data[:128], 16, serial % 52 + 1)
    base = patched(base, 111, 0xFF, 0, *f"SN{serial:06}\n".ljust(13).encode())
    return numbered(base, serial) + data[128:]
