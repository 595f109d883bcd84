# SPDX-License-Identifier: MIT
"""repair without a reference."""

from edids import BAD_CHECKSUM, BAD_HEADER, SAMPLE, edid, hdmi_edid, patched, summed
from rig import RigTest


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

    def test_a_repair_that_would_leave_a_fault_does_not_write_7fh(self):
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

    def test_a_dump_is_repaired_into_a_file_or_onto_a_part(self):
        dump = self.rig.file(BAD_HEADER.hex(" "), "dump.txt")
        self.expect(2, "repair", dump, says="nowhere to go")
        self.assertEqual(self.expect(0, "repair", dump, "-o", "-").out, SAMPLE)
        socket = self.rig.socket()
        self.expect(1, "repair", self.rig.file(BAD_CHECKSUM), "-d", 1)
        self.assertEqual(socket.seen.write_cycles, 0)
        self.expect(0, "repair", dump, "-d", 1)
        self.assertEqual(socket.memory, SAMPLE)


class CtaOverrun(RigTest):
    RIGHT = hdmi_edid()

    def with_offset(self, change):
        return patched(self.RIGHT, 130, self.RIGHT[130] + change)

    def overrun(self, change=-2):
        """As a maker wrote it: the checksum holds."""
        return self.RIGHT[:128] + summed(self.with_offset(change)[128:])

    def test_the_offset_at_which_the_data_blocks_fit_is_offered_and_not_taken(self):
        path = self.rig.file(self.overrun())
        result = self.expect(1, "repair", path, "-o", "out", "--json", says="--fix-checksum").json
        self.assertEqual(result["cause"], "cta-overrun")
        self.assertEqual([item["offset"] for item in result["differences"]], [130, 255])
        self.assertFalse((self.rig.root / "out").exists())
        self.assertIn(b"'ddcprog repair --fix-checksum'", self.expect(0, "info", path).out)

    def test_fix_checksum_corrects_the_offset_on_a_part_without_writing_7fh(self):
        socket = self.rig.socket(part="24LCS22A", contents=self.overrun())
        self.expect(1, "repair", "-d", 1, says="--fix-checksum")
        self.assertEqual(socket.seen.write_cycles, 0)
        self.expect(0, "repair", "-d", 1, "--fix-checksum", says="unproved")
        self.assertEqual((socket.memory, socket.seen.fuse_writes), (self.RIGHT, 0))

    def test_a_damaged_offset_is_proved_by_the_stored_checksum(self):
        for change in (-2, -7, 2):
            path = self.rig.file(self.with_offset(change))
            self.assertEqual(self.expect(0, "repair", path, "-o", "-").out, self.RIGHT)

    def test_another_repair_succeeds_and_mentions_the_offset(self):
        path = self.rig.file(patched(self.overrun(), 0, 0x55))
        outcome = self.expect(0, "repair", path, "-o", "-", says="with --fix-checksum")
        self.assertEqual(outcome.out, self.overrun())

    def test_the_offset_never_moves_past_a_timing(self):
        data = self.RIGHT[:128] + summed(patched(self.RIGHT[128:], 14, 0x65 + 18))
        path = self.rig.file(data)
        self.assertEqual(self.expect(0, "repair", path, "--fix-checksum", "-o", "-").out, data)
