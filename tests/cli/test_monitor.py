# SPDX-License-Identifier: MIT
"""list, info, diagnose and repair."""

import re

from edids import SAMPLE, SPD, edid, numbered, patched, summed
from rig import CORPUS, RigTest, needs, needs_corpus, put

BAD_HEADER = patched(SAMPLE, 0, 0x55, 0)
BAD_CHECKSUM = patched(SAMPLE, 40, 7)


class Connectors(RigTest):
    def setUp(self):
        super().setUp()
        self.sockets = {
            1: self.rig.socket(1, contents=SPD, part="24C02", adapter="SMBus I801 adapter"),
            2: self.rig.socket(2, contents=edid(2), adapter="i915 gmbus dpb"),
            3: self.rig.socket(3, adapter="AMDGPU DM i2c hw bus 0"),
            10: self.rig.socket(10, contents=edid(10), adapter="AMDGPU DM aux hw bus 0"),
            11: self.rig.socket(11, adapter="i2c-1-mux (chan_id 0)"),
        }
        self.rig.connector("card0-HDMI-A-1", edid(2), ddc=2)
        self.rig.connector("card1-DP-1", edid(10), ddc=3, aux=10)
        self.rig.connector("card0-DP-1", b"")

    def test_list_uses_sysfs_alone(self):
        buses = self.expect(0, "list", "--json").json["buses"]
        self.assertEqual(
            [(bus["number"], bus["dangerous"]) for bus in buses],
            [(1, True), (2, False), (3, False), (10, False), (11, True)],
        )
        self.assertEqual(
            (buses[1]["connector"], buses[1]["monitor"]), ("card0-HDMI-A-1", "Panel 2")
        )
        self.assertRegex(self.expect(0, "list").out.decode(), r"i2c-1 .*SMBus.*dangerous")
        self.assertFalse(any(socket.seen.adapter_opens for socket in self.sockets.values()))

    def test_a_connector_selects_its_bus(self):
        self.assertEqual(self.expect(0, "read", "-d", "hdmi-a-1").out, edid(2))
        self.assertEqual(self.expect(0, "read", "-d", "card1-DP-1").out, edid(10))
        self.expect(2, "read", "-d", "DP-1", says="card0-DP-1, card1-DP-1")
        self.expect(3, "read", "-d", "VGA-1", says="card0-HDMI-A-1")
        self.expect(3, "read", "-d", "card0-DP-1", says="does not say which bus")

    def test_after_a_write_the_kernel_copy_is_stale(self):
        self.expect(
            0, "write", self.rig.file(SAMPLE), "-d", "HDMI-A-1", says="card0-HDMI-A-1/status"
        )
        self.assertEqual(self.expect(1, "diagnose", "-d", 2, "--json").json["cause"], "kernel-copy")

    def test_names_stay_text(self):
        name = summed(patched(SAMPLE, 95, *b'\x1b[2J\x9b"\n      '))
        put(self.rig.root / "sys/class/drm/card0-HDMI-A-1/edid", name)
        for words in (("list",), ("info", self.rig.file(name))):
            self.assertIn(b'\\x1b[2J\\x9b"', self.expect(0, *words).out)
            self.assertIn(b'\\u001B[2J\\\\x9b\\"', self.expect(0, *words, "--json").out)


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

    def test_no_answer(self):
        self.rig.socket().seen.is_absent = 1
        self.assertEqual(self.causes(3), ["no-answer"])

    def test_size_and_addresses(self):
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


class Repairing(RigTest):
    def test_the_header_is_restored_without_touching_7fh(self):
        socket = self.rig.socket(contents=BAD_HEADER)
        self.assertIn(b"header", self.expect(0, "repair", "-d", 1).out)
        self.assertEqual(
            (socket.memory, socket.seen.fuse, self.rig.backups()), (SAMPLE, 0, [BAD_HEADER])
        )
        self.expect(0, "repair", "-d", 1, says="nothing was written")

    def test_a_checksum_is_recomputed_only_when_asked(self):
        socket = self.rig.socket(contents=BAD_CHECKSUM)
        self.expect(1, "repair", "-d", 1, says="--fix-checksum")
        self.expect(1, "repair", "-d", 1, "-o", "out.bin")
        self.assertEqual(
            (socket.seen.write_cycles, (self.rig.root / "out.bin").exists()), (0, False)
        )
        self.expect(0, "repair", "-d", 1, "--fix-checksum")
        self.assertEqual(socket.memory, summed(BAD_CHECKSUM))

    def test_an_extension_that_is_only_a_mirror_is_dropped(self):
        socket = self.rig.socket(contents=edid(1, 2)[:128])
        self.expect(1, "repair", "-d", 1, "--fix-checksum")
        self.expect(0, "repair", "-d", 1, "--drop-bad-extensions")
        self.assertEqual(socket.memory, edid(1))

    def test_a_mend_that_leaves_a_fault_spares_the_fuse(self):
        damaged = patched(edid(1, 2)[:128], 127, 255)
        socket = self.rig.socket(contents=damaged, wp="low")
        self.expect(1, "repair", "-d", 1, "--fix-checksum", says="nothing was written")
        self.assertEqual((socket.memory, socket.seen.fuse), (damaged, 0))
        self.expect(0, "repair", "-d", 1, "--fix-checksum", "--drop-bad-extensions")
        self.assertEqual(socket.memory, edid(1))

    def test_a_protected_part_leads_to_a_firmware_override(self):
        self.rig.socket(contents=BAD_HEADER, vclk="low")
        self.rig.connector("card0-VGA-1", b"", ddc=1)
        self.expect(4, "repair", "-d", "VGA-1", says="drm.edid_firmware=VGA-1:edid/")
        self.expect(0, "repair", "-d", "VGA-1", "-o", "m.bin", says="drm.edid_firmware=VGA-1:edid/")
        self.assertEqual((self.rig.root / "m.bin").read_bytes(), SAMPLE)

    def test_from_a_dump(self):
        dump = self.rig.file(BAD_HEADER.hex(" "), "dump.txt")
        self.expect(2, "repair", dump, says="nowhere to go")
        self.assertEqual(self.expect(0, "repair", dump, "-o", "-").out, SAMPLE)
        socket = self.rig.socket()
        self.expect(1, "repair", self.rig.file(BAD_CHECKSUM), "-d", 1)
        self.assertEqual(socket.seen.write_cycles, 0)
        self.expect(0, "repair", dump, "-d", 1)
        self.assertEqual(socket.memory, SAMPLE)


class Info(RigTest):
    def test_identity_and_faults(self):
        result = self.expect(
            0, "info", self.rig.file(numbered(edid(1, 2), 0xFFFFFFFE)), "--json"
        ).json
        self.assertEqual(
            (result["name"], result["serial"], result["blocks"], result["findings"]),
            ("Panel 1", 0xFFFFFFFE, ["base", "CTA-861"], []),
        )
        self.assertEqual(result["preferred_mode"]["width"], 1280)
        self.rig.socket(contents=BAD_CHECKSUM)
        self.assertIn(b"block 0 has a bad checksum", self.expect(1, "info", "-d", 1).out)

    def decoded(self, data):
        # edid-decode wants a header, and the base block is all that is compared.
        text = self.rig.tool("edid-decode", "-s", self.rig.file(SAMPLE[:8] + data[8:128])).decode(
            "latin-1"
        )

        def field(pattern, kind=str):
            match = re.search(pattern, text)
            return match and kind(match[1])

        return {
            "maker": field(r"Manufacturer: (...)"),
            "product": field(r"Model: (\d+)", int),
            "serial": field(r"  Serial Number: (\d+)", int) or 0,
            "year": field(r"(?:Made in: (?:week \d+ of )?|Model year: )(\d+)", int),
            "week": field(r"Made in: week (\d+)", int),
            "version": field(r"Revision: (\S+)"),
            "name": field(r"Display Product Name: '(.*)'") or None,
            "serial_text": field(r"Product Serial Number: '(.*)'") or None,
        }

    @needs_corpus
    @needs("edid-decode")
    def test_identity_agrees_with_edid_decode(self):
        for path in sorted((CORPUS / "bin").glob("*.bin")):
            with self.subTest(path.name):
                outcome = self.rig.run("info", path, "--json")
                is_faulty = path.name.startswith(("broken", "made"))
                self.assertIn(outcome.code, (0, 1) if path.name.startswith("odd") else (is_faulty,))
                if outcome.json["contents"] != "edid":
                    self.assertIn("repeat", path.name)
                    continue
                expected = self.decoded(path.read_bytes())
                self.assertEqual({key: outcome.json[key] for key in expected}, expected)
