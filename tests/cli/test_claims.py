# SPDX-License-Identifier: MIT
"""Only what was seen of the part in the socket is claimed: one case of each kind of mistake."""

import os
import unittest

from claims import BLANK, LONG, ClaimTest
from edids import SAMPLE, edid, mapped_edid, numbered, patched, summed
from rig import IS_THOROUGH


class ProofsOfALock(ClaimTest):
    def test_a_dead_vclk_wire_proves_no_lock(self):
        for flags in ((), ("--fuse-only",)):
            for answer in ("ack", "busy"):
                socket = self.rig.socket(contents=SAMPLE, vclk="low", wp=None, protected=answer)
                device = "1" + socket.lines("vclk", "wp")
                said = self.expect(
                    4, "lock", "-d", device, "-p", socket.part, "--json", *flags
                ).json
                self.assertEqual((said["lock"], said["fuse_written"]), ("not-tried", False))

    def test_a_narrow_vsync_pulse_proves_no_lock(self):
        self.rig.socket(vclk="vsync", vsync_low="15700us", wp="high")
        self.assertEqual(self.write(8, SAMPLE, "--lock", "--json").json["lock"], "open")

    def test_a_lock_is_proved_only_on_a_part_that_accepted_a_write_first(self):
        self.rig.socket(contents=SAMPLE, wp="low")
        for state in ("proved", "refusing"):
            self.assertEqual(self.expect(0, "lock", "-d", 1, "--json").json["lock"], state)

    def test_an_unnamed_part_with_no_fuse_is_not_called_locked(self):
        for code, vclk in ((8, "high"), (7, "low")):
            self.rig.socket(part="ST24LC21", contents=SAMPLE, vclk=vclk)
            self.expect(code, "lock", "--fuse-only", "-d", 1, says="cannot be locked")
        self.rig.socket(part="24C02", contents=SAMPLE)
        self.expect(8, "lock", "-d", 1, says="24C02, which is protected by tying WP (pin 7) high")


class WhatCouldNotBeSeen(ClaimTest):
    def test_what_an_adapter_cannot_reach_is_not_damage(self):
        for quirk in ({"max_messages": 2}, {"stops_between": 1}, {"drops_segment": 1}):
            socket = self.rig.socket(part="CAT24C208", contents=LONG, **quirk)
            findings = self.expect(0, "diagnose", "-d", 1, "--json").json["findings"]
            self.assertIn("unsupported", [finding["cause"] for finding in findings])
            self.assertNotIn("--drop-bad", str(findings))
            self.expect(7, "repair", "-d", 1, "--drop-bad-extensions", says="--force")
            self.expect(3, "verify", self.rig.file(LONG), "-d", 1)
            self.assertEqual(socket.memory, LONG)

    def test_an_adapter_that_will_not_write_is_named(self):
        for quirk in ({"refuses_writes": 1}, {"refuses_writes": 2}, {"drops_segment": 2}):
            socket = self.rig.socket(part="CAT24C208", contents=LONG, **quirk)
            said = self.write(3, edid(2, 4), "--json").json
            self.assertEqual((said["cause"], socket.memory), ("unsupported", LONG))

    def test_noise_does_not_pass_for_a_write_of_one_bit(self):
        for seed in range(1, 200 if IS_THOROUGH else 12):
            self.rig.socket(contents=SAMPLE, vclk="low", noise=80, noise_from=6, seed=seed)
            words = ("write", self.rig.file(bytes([SAMPLE[127] ^ 2])), "--offset", 127)
            self.assertNotEqual(self.rig.run(*words, "-d", 1).code, 0, seed)

    def test_two_stuck_bits_are_not_write_protection(self):
        self.rig.socket(contents=SAMPLE, stuck="0x0d:0+1:0")
        self.write(5, b"\3", "--offset", 13)

    def test_an_adapter_that_hides_nacks_passes_no_empty_socket(self):
        self.rig.socket(hides_nack=2).seen.is_absent = 1
        for words in (
            ("erase",),
            ("verify", "--blank"),
            ("diagnose",),
            ("lock", "--force"),
            ("write", self.rig.file(SAMPLE)),
        ):
            self.expect(3, *words, "-d", 1, says="empty")
        socket = self.rig.socket(contents=edid(1), hides_nack=2, twr="30ms")
        self.expect(0, "erase", "-d", 1)
        self.assertEqual(socket.memory, BLANK)

    def test_a_part_that_makes_contact_late_is_not_taken_for_blank(self):
        jobs = (
            ("write", self.rig.file(edid(2, 2), "long")),
            ("write", self.rig.file(edid(2), "short"), "-p", "24LCS22A"),
            ("diagnose", "--write-test"),
            ("selftest",),
        )
        for words in jobs:
            for contact_at in range(2, 140, 1 if IS_THOROUGH else 23):
                contents = numbered(edid(1, 2), contact_at)
                socket = self.rig.socket(
                    part="24LCS22A", contents=contents, hides_nack=2, contact_at=contact_at
                )
                outcome = self.rig.run(*words, "-d", 1)
                code = outcome.code
                self.assertEqual(code == 6, "next: reseat the part" in outcome.err)
                self.assertFalse(code == 6 and "saved in" in outcome.err)
                is_kept = socket.memory == contents and not socket.seen.fuse
                is_replaced = code == 0 and words[0] == "write" and contents in self.rig.backups()
                self.assertTrue(is_kept or is_replaced, (words, contact_at, code))

    def test_a_read_does_not_begin_before_the_contact_does(self):
        contents = edid(1, 2)
        for contact_at in range(30, 42, 1 if IS_THOROUGH else 2):
            self.rig.socket(part="24C02", contents=contents, hides_nack=2, contact_at=contact_at)
            read = self.rig.run("read", "-d", 1)
            is_told = read.code == 3 or "may be empty" in read.err
            self.assertTrue(is_told or read.out == contents, contact_at)

    def test_a_half_that_hidden_nacks_make_up_is_not_called_protected(self):
        """After a refused offset, the part sends what follows the byte that it sent last."""
        for contents in (SAMPLE, SAMPLE[:16] + BLANK[16:127] + SAMPLE[127:], bytes(128)):
            socket = self.rig.socket(contents=contents, upper="nack", hides_nack=1, stops_between=1)
            said = self.write(7, bytes(range(1, 41)), "--offset", 200, "--force", "--json").json
            self.assertEqual((said["cause"], socket.memory), ("too-small", contents))
            self.expect(0, "erase", "-d", 1, "--force")
            self.assertEqual(socket.memory, BLANK)
            self.expect(0, "selftest", "-d", 1, "-p", socket.part)

    def test_hidden_nacks_do_not_turn_a_refusal_into_damage(self):
        self.rig.socket(part="24C02", wp="high", wp_half="yes", hides_nack=2)
        self.write(4, edid(2, 2), "-p", "24C02", says="WP")
        self.rig.socket(upper="nack", hides_nack=2)
        self.write(7, edid(2, 2), says="offers 128 bytes")

    def test_an_erase_covers_a_named_part_or_says_how_far_it_reached(self):
        contents = edid(1, 2) + LONG[256:]
        socket = self.rig.socket(part="CAT24C208", contents=contents)
        self.expect(0, "erase", "-d", 1, "-q", says="only the first 256 bytes")
        self.expect(1, "verify", "--blank", "-d", 1, "-p", socket.part)
        self.expect(0, "erase", "-d", 1, "-p", socket.part, says="erased all 512")
        self.assertEqual(set(socket.memory), {255})
        self.rig.socket(part="24C16", contents=contents)
        self.expect(0, "erase", "-d", 1, "-q", says="still data at 0x51:")
        socket = self.rig.socket(part="24C02", contents=SAMPLE * 2, wp="high", wp_half="yes")
        self.expect(4, "erase", "-d", 1, says="as before")
        self.assertEqual(socket.memory, SAMPLE * 2)

    def test_a_segment_that_may_not_have_been_read_is_not_called_blank(self):
        self.rig.socket(part="CAT24C208", contents=BLANK * 2 + LONG[256:], drops_segment=1)
        named = ("-d", 1, "-p", "CAT24C208", "--json")
        said = self.expect(0, "erase", *named).json
        self.assertEqual((said["size"], said["message"][:13]), (256, "the first 256"))
        for words in ((), ("--offset", 256, "--length", 128)):
            said = self.expect(0, "verify", "--blank", *words, *named).json
            self.assertIn("only below offset 256", said["message"])
        blank_range = (self.rig.file(BLANK), "--offset", 256)
        for words in (("read",), ("verify", *blank_range), ("write", *blank_range)):
            self.assertIn("not sure to be blank", str(self.expect(0, *words, *named).json["notes"]))

    def test_a_segment_that_may_not_have_been_read_is_not_saved_as_blank(self):
        named = ("-d", 1, "-p", "CAT24C208")
        for lower in (BLANK + LONG[128:256], BLANK * 2):
            self.rig.socket(part="CAT24C208", contents=lower + LONG[256:], drops_segment=1)
            said = self.expect(1, "diagnose", "--write-test", *named, "--json").json
            self.assertEqual(open(said["backup"], "rb").read(), lower)
        self.assertIn("not sure to be blank", str(said["notes"]))

    def test_a_reference_does_not_cut_what_could_not_be_read(self):
        contents = patched(LONG, 40, LONG[40] ^ 1)
        socket = self.rig.socket(part="CAT24C208", contents=contents, drops_segment=1)
        reference = self.rig.file(summed(patched(LONG, 126, 1)) + LONG[128:256])
        words = ("repair", "--like", reference, "--fix-checksum", "-d", 1)
        self.expect(7, *words, says="--force")
        self.assertEqual(socket.memory, contents)
        self.expect(0, *words, "--drop-bad-extensions", "--force")
        self.assertEqual(socket.memory[126], 1)

    def test_a_field_is_not_missing_because_its_block_is_out_of_reach(self):
        cta = edid(1, 2)[128:]
        self.rig.socket(part="CAT24C208", contents=mapped_edid(cta, cta), max_messages=2)
        for field in (("--audio", "off"), ("--physical-address", "2.0.0.0")):
            said = self.expect(7, "edit", *field, "-d", 1, "--json").json
            self.assertEqual(said["cause"], "unsupported")
        self.expect(0, "edit", "--serial", 5, "-d", 1)
        self.assertIn(b"[incomplete]", self.expect(0, "backups").out)

    def test_writes_with_no_cycle_may_not_outlast_the_power(self):
        for part in ("RAM", "24C02"):
            self.rig.socket(part=part, contents=edid(1))
            self.assertEqual(
                self.write(0, edid(2), "--json").json["may_be_volatile"], part == "RAM"
            )

    def test_a_part_with_two_address_bytes_comes_out_unchanged(self):
        for habit in ("latched", "ignored", "cleared"):
            for contents in (b"", SAMPLE, b"R-Pi" + bytes(range(200)), BLANK * 3 + bytes(80)):
                socket = self.rig.socket(part="24C32", contents=contents, lone_address=habit)
                self.assertNotEqual(
                    self.rig.run("write", self.rig.file(edid(2)), "-d", 1, "--force").code, 0
                )
                self.assertEqual(socket.seen.write_cycles, 0)


class LeftBehind(ClaimTest):
    def test_a_segment_pointer_that_latches_is_put_back(self):
        socket = self.rig.socket(part="CAT24C208", contents=LONG, latch_segment="yes")
        for _ in range(2):
            self.assertEqual((self.expect(0, "read", "-d", 1).out, socket.seen.segment), (LONG, 0))
        socket.configure(latch_segment="yes", signal=9, signal_at=13)
        self.expect(-9, "read", "-d", 1)
        self.assertEqual(socket.seen.segment, 1)
        socket.configure(latch_segment="yes")
        self.write(0, edid(2, 2))
        self.assertEqual(socket.memory, edid(2, 2) + LONG[256:])

    def test_a_named_part_is_not_read_where_another_program_left_the_pointer(self):
        contents = edid(1, 2) + edid(5, 2)
        socket = self.rig.socket(part="CAT24C208", contents=contents)
        named = ("-d", 1, "-p", socket.part)
        for transfer in range(10, 99, 2):
            socket.configure(latch_segment="yes", signal=9, signal_at=transfer)
            self.expect(-9, "read", "--offset", 256, *named)
            if socket.seen.segment:
                break
        socket.configure(latch_segment="yes")
        self.assertEqual(self.expect(0, "read", *named).out, contents[:256])

    def test_a_write_that_breaks_a_checksum_says_so(self):
        self.rig.socket(contents=SAMPLE)
        self.write(0, b"\1", "--offset", 30, "-q", says="breaks its checksum")

    def test_read_asks_before_it_replaces_a_different_file(self):
        self.rig.socket(contents=SAMPLE)
        name = self.rig.file(edid(1), "saved.bin")
        for reply, code, held in ((b"n\n", 7, edid(1)), (b"y\n", 0, SAMPLE)):
            outcome = self.at_question(lambda: reply, "read", name, "-d", 1)
            self.assertEqual((outcome.code, (self.rig.root / name).read_bytes()), (code, held))

    @unittest.skipIf(os.geteuid(), "needs root")
    def test_root_leaves_a_users_home_to_that_user(self):
        home = self.rig.root / "home"
        home.mkdir()
        self.rig.root.chmod(0o755)
        try:
            os.chown(home, 1234, 1235)
        except OSError:
            self.skipTest("this root cannot give files away")
        self.rig.env |= {"HOME": str(home), "XDG_STATE_HOME": ""}
        self.rig.socket(contents=SAMPLE, signal=9, signal_cycle=1)
        self.write(-9, edid(2))
        owners = [(path.lstat().st_uid, path.lstat().st_gid) for path in home.rglob("*")]
        self.assertEqual(owners, [(1234, 1235)] * 6)
