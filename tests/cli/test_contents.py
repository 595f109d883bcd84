# SPDX-License-Identifier: MIT
"""What a part's contents are taken for: blank, a memory module's SPD, or something else."""

import binascii

from edids import SAMPLE, patched
from rig import RigTest


def spd(start):
    return bytes.fromhex(start).ljust(256, b"\0")


def with_sum(data):
    return patched(data, 63, sum(data[:63]) & 255)


def with_crc(data):
    crc = binascii.crc_hqx(data[: 117 if data[0] & 0x80 else 126], 0)
    return patched(data, 126, *crc.to_bytes(2, "little"))


MODULES = {
    "SDR": spd("8008040c0a01"),
    "DDR": spd("8008070d0a02"),
    "DDR2": spd("8008080e0a61"),
    "FB-DIMM": spd("921109"),
    "DDR3": spd("92110b020419"),
    "DDR3 with the long CRC": spd("13130b030421"),
    "DDR4": spd("23110c028421"),
    "LPDDR4": spd("2411100e"),
    "DDR5": spd("301012020400"),
    "a DDR5 hub": spd("511820"),
    "Rambus, by its checksum": with_sum(spd("02080101")),
    "DDR2 with wrong size bytes": with_sum(spd("0000080e0a61")),
    "DDR3 with wrong size bytes": with_crc(spd("80110b020419")),
    "DDR4 with wrong size bytes": with_crc(spd("00110c028421")),
}
PATTERNS = [bytes(range(128)), *(bytes([value]) * 128 for value in range(1, 0x20))]


class Contents(RigTest):
    def write(self, code, *more):
        return self.expect(code, "write", self.rig.file(SAMPLE), "-d", 1, "--json", *more).json

    def test_every_kind_of_memory_module_is_refused_even_if_the_part_is_named(self):
        socket = self.rig.socket(part="24C02")
        for name, contents in MODULES.items():
            with self.subTest(name):
                socket.insert(contents)
                self.assertEqual(self.write(7, "-p", "24C02")["cause"], "spd")
                self.assertEqual(socket.memory, contents)

    def test_a_test_pattern_is_not_called_a_memory_module(self):
        for pattern in PATTERNS:
            with self.subTest(pattern[:3]):
                said = self.expect(1, "info", self.rig.file(pattern), "--raw", "--json").json
                self.assertEqual(said["cause"], "foreign")

    def test_a_named_part_that_holds_a_test_pattern_is_written(self):
        socket = self.rig.socket()
        for pattern in (bytes(range(128)), b"\x01" * 128, b"\x0f" * 128):
            socket.insert(pattern)
            self.assertEqual(self.write(7)["cause"], "foreign")
            self.write(0, "-p", "24LCS21A")
            self.assertEqual(socket.memory, SAMPLE)

    def test_a_part_full_of_00h_is_blank_and_is_written_without_its_name(self):
        for part, size in (("24LCS21A", 128), ("24C02", 256)):
            socket = self.rig.socket(part=part, contents=bytes(size))
            self.assertEqual(self.expect(1, "info", "-d", 1, "--json").json["cause"], "blank")
            self.write(0)
            self.assertEqual(socket.memory, SAMPLE + bytes(size - 128))
