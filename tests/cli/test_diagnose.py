# SPDX-License-Identifier: MIT
"""diagnose."""

from edids import BAD_CHECKSUM, BAD_HEADER, SAMPLE, SPD, edid, patched
from rig import RigTest


class Diagnosing(RigTest):
    def causes(self, code, *words):
        findings = self.expect(code, "diagnose", "-d", 1, "--json", *words).json["findings"]
        self.assertTrue(all(item["hint"] for item in findings if item["fault"]))
        return [item["cause"] for item in findings]

    def test_each_fault_is_told_apart_without_a_write(self):
        for causes, setup in (
            (["sound"], {"contents": SAMPLE}),
            (["blank"], {}),
            (["spd"], {"contents": SPD, "part": "24C02"}),
            (["foreign"], {"contents": bytes(range(64, 192))}),
            (["bad-header"], {"contents": BAD_HEADER}),
            (["bad-checksum"], {"contents": BAD_CHECKSUM}),
            (["bad-checksum"], {"contents": patched(edid(1, 2), 200, 0, 0), "part": "24C02"}),
            (["extension-missing"], {"contents": edid(1, 2)[:128], "upper": "blank"}),
            (["extension-missing"], {"contents": edid(1, 2)[:128], "upper": "nack"}),
            (["extension-mirror"], {"contents": edid(1, 2)[:128]}),
            (["reads-vary", "sound"], {"contents": SAMPLE, "noise": 30}),
            (["reads-vary", "bad-checksum"], {"contents": BAD_CHECKSUM, "noise": 30}),
            (["reads-garbled", "sound"], {"contents": SAMPLE, "garbles": 1}),
        ):
            with self.subTest(causes):
                socket = self.rig.socket(**setup)
                self.assertEqual(self.causes(int(causes != ["sound"])), causes)
                self.assertEqual((socket.seen.write_cycles, socket.seen.segment_messages), (0, 0))

    def test_an_empty_socket_is_found_as_no_answer(self):
        self.rig.socket().seen.is_absent = 1
        self.assertEqual(self.causes(3), ["no-answer"])

    def test_the_size_and_the_addresses_that_answer_are_reported(self):
        self.rig.socket(part="ST24LC21", contents=SAMPLE)
        result = self.expect(0, "diagnose", "-d", 1, "--json").json
        self.assertEqual((result["part_size"], result["addresses"]), (128, list(range(0x50, 0x58))))

    def test_the_write_test_puts_every_byte_back(self):
        for code, cause, setup in (
            (0, "writable", {"wp": "low"}),
            (0, "protected", {"vclk": "low"}),
            (1, "intermittent", {"vclk": "vsync"}),
        ):
            socket = self.rig.socket(contents=SAMPLE, **setup)
            self.assertEqual(self.causes(code, "--write-test"), ["sound", cause])
            self.assertEqual((socket.memory, socket.seen.fuse), (SAMPLE, 0))
            self.assertIn(SAMPLE, self.rig.backups())
