# SPDX-License-Identifier: MIT
"""Only what was seen of the part in the socket is claimed: one case of each kind of mistake."""

import os
import pty
import shlex
import unittest

from edids import SAMPLE, SPD, displayid, edid, mapped_edid, numbered, patched, summed
from rig import IS_THOROUGH, Outcome, RigTest, put

BLANK = b"\xff" * 128
LONG = edid(1, 4)


class ClaimTest(RigTest):
    def write(self, code, image, *more, **how):
        return self.expect(code, "write", self.rig.file(image), "-d", 1, *more, **how)

    def at_question(self, meanwhile, *words):
        keyboard, terminal = pty.openpty()
        process = self.rig.start(*words, stdin=terminal)
        asked = b""
        while b"[y/N]" not in asked:
            more = os.read(process.stderr.fileno(), 4096)
            self.assertTrue(more, asked)
            asked += more
        os.write(keyboard, meanwhile() or b"y\n")
        outcome = Outcome(process)
        os.close(keyboard)
        os.close(terminal)
        return outcome


class Records(ClaimTest):
    def interrupt(self, contents, image, *more, cycle=3):
        socket = self.rig.socket(contents=contents, signal=9, signal_cycle=cycle, cuts_power=1)
        self.write(-9, image, *more)
        socket.configure()
        return socket

    def test_a_record_does_not_vouch_for_a_memory_module(self):
        self.interrupt(edid(1), edid(2))
        module = self.rig.socket(part="24C02", contents=SPD)
        self.write(7, b"\1\2\3\4", "--offset", 2, says="memory module")
        self.assertEqual(module.memory, SPD)

    def test_another_part_is_saved_and_put_back_as_itself(self):
        self.interrupt(numbered(SAMPLE, 1), edid(2))
        second = patched(numbered(SAMPLE, 1), 12, 2)
        socket = self.rig.socket(contents=second, stuck="0x00:0:0")
        said = self.write(5, patched(edid(2), 0, 1), "--raw", "--json").json
        self.assertEqual((socket.memory, open(said["backup"], "rb").read()), (second, second))

    def test_a_sister_unit_never_gets_the_first_units_serial(self):
        sister = patched(numbered(SAMPLE, 1), 12, 2)
        for words in (("repair",), ("lock", "--fuse-only"), ("diagnose", "--write-test")):
            self.interrupt(numbered(SAMPLE, 1), edid(2))
            socket = self.rig.socket(contents=sister)
            self.assertNotEqual(self.rig.run(*words, "-d", 1).code, 0)
            self.assertEqual((socket.memory, socket.seen.fuse), (sister, 0))

    def test_nor_the_serial_in_its_extension(self):
        product = b"\0\0\x0cQQX\x21\0" + (1).to_bytes(4, "little") + b"\1\x18\0"
        first = summed(patched(SAMPLE, 126, 1)) + displayid(product)
        sister = patched(first, 141, 2)
        for code, words in ((1, ("repair",)), (2, ("edit", "--name", "Left"))):
            self.rig.socket(part="24LCS22A", contents=first, signal=9, signal_cycle=1)
            self.expect(-9, "edit", "--name", "Left", "-d", 1)
            socket = self.rig.socket(part="24LCS22A", contents=sister)
            self.expect(code, *words, "-d", 1)
            self.assertEqual(socket.memory, sister)

    def test_a_record_does_not_vouch_for_what_lies_beyond_it(self):
        self.interrupt(b"", b"\1\2\3\4", "--offset", 32, cycle=1)
        contents = (BLANK * 2)[:250] + bytes.fromhex("0004a3123456")
        socket = self.rig.socket(part="24C02", contents=contents)
        self.expect(7, "erase", "-d", 1, says="not an EDID")
        self.assertEqual(socket.memory, contents)

    def test_a_long_record_sends_no_segment_pointer_to_another_part(self):
        for contents in (b"R-Pi" * 64, edid(3, 2)):
            self.rig.socket(part="CAT24C208", contents=SAMPLE, signal=9, signal_cycle=3)
            self.write(-9, LONG)
            socket = self.rig.socket(part="24C02", contents=contents)
            self.rig.run("erase", "-d", 1)
            self.assertEqual(socket.seen.segment_messages, 0)

    def test_a_blank_part_has_a_record_too(self):
        data = bytes(range(1, 65))
        socket = self.interrupt(b"", data, "--offset", 32)
        self.write(0, data, "--offset", 32)
        self.assertEqual(socket.memory, patched(BLANK, 32, *data))
        self.assertEqual(list(self.rig.root.glob("state/ddcprog/*unfinished*")), [])

    def again(self, code, *words, cycle, cuts_power=0, **part):
        socket = self.rig.socket(**part, signal=9, signal_cycle=cycle, cuts_power=cuts_power)
        self.expect(-9, *words, "-d", 1)
        socket.configure()
        self.expect(code, *words, "-d", 1)
        return socket.memory

    def test_a_range_written_again_leaves_nothing_beside_it(self):
        data = bytes(range(40))
        words = ("write", self.rig.file(data), "--offset", 100)
        for cycle, cuts_power in ((1, 0), (2, 1), (8, 1)):
            memory = self.again(0, *words, cycle=cycle, cuts_power=cuts_power, part="CAT24C208")
            self.assertEqual(memory, patched(BLANK * 4, 100, *data))

    def test_another_range_mends_nothing_beside_it(self):
        socket = self.interrupt(b"", bytes(range(1, 41)), "--offset", 36, cycle=2)
        left = socket.memory
        self.write(0, b"\x77", "--offset", 100)
        self.assertEqual(socket.memory, patched(left, 100, 0x77))

    def test_nor_does_one_beyond_the_record(self):
        socket = self.rig.socket(part="24C02", signal=9, signal_cycle=1, cuts_power=1, seed=2)
        self.write(-9, b"\5", "--offset", 120, "-p", "24C02")
        left = patched(socket.memory, 120, 5)
        socket = self.rig.socket(part="24C02", contents=left)
        self.write(0, b"\4", "--offset", 200, "-p", "24C02")
        self.assertEqual(socket.memory, patched(left, 200, 4))

    def test_a_longer_job_that_takes_up_a_record_can_be_finished(self):
        data = bytes(range(1, 41))
        socket = self.rig.socket(part="24C02", signal=9, signal_cycle=1)
        self.write(-9, data[:4], "--offset", 120)
        socket.configure(signal=9, signal_cycle=3, cuts_power=1)
        self.write(-9, data, "--offset", 120)
        socket.configure()
        self.write(0, data, "--offset", 120)
        self.assertEqual(socket.memory[120:160], data)

    def test_an_erase_that_blanked_the_extension_count_can_be_finished(self):
        memory = self.again(0, "erase", cycle=16, part="24C02", contents=edid(1, 2))
        self.assertEqual(memory, BLANK * 2)

    def test_an_erase_that_was_let_through_once_is_let_through_again(self):
        """The write leaves an EDID's body beside a count of extensions that is garbage."""
        garbage = patched(b"R-Pi" + bytes(range(4, 256)), 126, 0xB8)
        socket = self.rig.socket(part="24C02", contents=garbage, signal=9, signal_cycle=13)
        self.write(-9, SAMPLE, "-p", "24C02")
        socket.configure(signal=9, signal_cycle=3, cuts_power=1)
        self.expect(-9, "erase", "-d", 1)
        socket.configure()
        self.expect(0, "erase", "-d", 1)
        self.assertEqual(socket.memory, BLANK * 2)

    def test_a_write_over_the_remains_of_another_can_be_finished(self):
        socket = self.interrupt(b"", bytes(range(1, 65)), "--offset", 32, cycle=5)
        socket.configure(signal=9, signal_cycle=2)
        self.write(-9, SAMPLE)
        socket.configure()
        self.write(7, edid(2), "--serial", 5, says="not an EDID")
        self.write(0, SAMPLE)
        self.assertEqual(socket.memory, SAMPLE)

    def test_a_forced_write_does_not_vouch_for_an_untouched_twin(self):
        for contents in (b"R-Pi" * 32, SPD[:128]):
            self.interrupt(contents, SAMPLE, "--force")
            socket = self.rig.socket(contents=contents)
            self.write(7, SAMPLE)
            self.assertEqual(socket.memory, contents)

    def test_an_erase_is_not_finished_through_an_adapter_that_reaches_less(self):
        socket = self.rig.socket(part="CAT24C208", contents=LONG, signal=9, signal_cycle=3)
        self.expect(-9, "erase", "-d", 1)
        left = socket.memory
        socket.configure(max_messages=2)
        self.expect(3, "erase", "-d", 1, says="segment pointer")
        self.assertEqual(socket.memory, left)

    def test_a_test_byte_that_was_left_does_not_count_as_the_torn_page(self):
        socket = self.rig.socket(part="CAT24C208", contents=SAMPLE, signal=9, signal_cycle=1)
        self.expect(-9, "selftest", "-d", 1)
        socket.configure(signal=9, signal_cycle=14, cuts_power=1, seed=3)
        self.expect(-9, "erase", "-d", 1)
        socket.configure()
        self.expect(0, "erase", "-d", 1)
        self.assertEqual(socket.memory, BLANK * 4)

    def test_the_byte_that_proves_a_contact_is_put_back(self):
        socket = self.rig.socket(hides_nack=2, signal=9, signal_cycle=3, cuts_power=1)
        words = (bytes(range(1, 41)), "--offset", 32)
        self.write(-9, *words)
        socket.configure(hides_nack=2)
        self.write(0, *words)
        self.assertEqual(socket.memory, patched(BLANK, 32, *words[0]))

    def test_a_selftest_puts_back_the_page_that_it_tore(self):
        for cycle in range(15, 19):
            memory = self.again(
                0, "selftest", cycle=cycle, cuts_power=1, part="24C02", contents=SAMPLE
            )
            self.assertEqual(memory, SAMPLE + BLANK)

    def test_an_edit_that_shortens_can_be_finished(self):
        words = ("edit", "--fit", 256)
        memory = self.again(0, *words, cycle=1, part="CAT24C208", contents=LONG)
        self.assertEqual(memory[:256], self.expect(0, *words, self.rig.file(LONG), "-o", "-").out)

    def test_the_restore_command_restores_all_of_the_backup(self):
        long, short = self.rig.file(edid(5, 4), "long"), self.rig.file(edid(2, 2), "short")
        pulls = range(10, 56, 1 if IS_THOROUGH else 13)
        for part, contents, job, upper in (
            ("CAT24C208", edid(1, 2) + b"y" * 256, ("write", long), "mirror"),
            ("24C02", SAMPLE * 2, ("write", short), "mirror"),
            ("24C02", SAMPLE + BLANK, ("write", short), "mirror"),
            ("24C01", SAMPLE, ("selftest", "-p", "24C01"), "mirror"),
            ("24C01", SAMPLE, ("erase",), "blank"),
        ):
            for pull in pulls:
                socket = self.rig.socket(part=part, contents=contents, upper=upper, pull=pull)
                said = self.rig.run(*job, "-d", 1, "--json").json
                socket.configure(upper=upper)
                if "restore the backup" in said["message"]:
                    words = shlex.split(said["message"].split("with: ddcprog ")[1])
                    self.expect(0, *words)
                    if "without --length" in said["hint"]:
                        self.assertTrue(part == "24C01" or pull < 30, (job, pull))
                        self.expect(0, *words[:2], *words[4:])
                self.assertTrue(socket.memory == contents or said["status"] == "ok", (job, pull))

    def test_a_backup_is_never_decoded(self):
        for contents in (b"00 ff 12 34 56 \n" * 16, b"\x1f\x8b\x08\0" * 64):
            socket = self.rig.socket(part="24C02", contents=contents)
            words = ("-d", 1, "-p", "24C02", "--force")
            saved = self.expect(0, "erase", *words, "--json").json["backup"]
            self.expect(0, "write", "--raw", saved, *words)
            self.assertEqual(socket.memory, contents)

    def test_a_write_test_reports_no_damage_that_it_has_put_right(self):
        self.assertEqual(
            self.again(0, "diagnose", "--write-test", cycle=1, contents=SAMPLE), SAMPLE
        )

    def test_an_edit_can_be_finished_but_not_on_a_sister_unit(self):
        words = ("edit", "--serial", 77, "--serial-text", "A77")
        first, sister = numbered(SAMPLE, 1), patched(numbered(SAMPLE, 1), 12, 2)
        edited = self.expect(0, *words, self.rig.file(first), "-o", "-").out
        for cycle in (1, 3, 4):
            memory = self.again(0, *words, cycle=cycle, contents=first)
            self.assertEqual(memory, edited)
        self.rig.socket(contents=first, signal=9, signal_cycle=1)
        self.expect(-9, "edit", "--name", "Left", "-d", 1)
        socket = self.rig.socket(contents=sister)
        self.expect(2, "edit", "--name", "Left", "-d", 1, says="did not finish")
        self.assertEqual(socket.memory, sister)

    def test_a_link_of_release_1_0_still_puts_a_test_byte_back(self):
        socket = self.rig.socket(contents=patched(SAMPLE, 0, 255), wp="low")
        saved = put(self.rig.root / "state/ddcprog/backup-v1-old.bin", SAMPLE)
        saved.with_name("unfinished-v1-i2c-1-50").symlink_to(saved)
        self.expect(0, "lock", "-d", 1)
        self.assertEqual((socket.memory, os.listdir(saved.parent).count(saved.name)), (SAMPLE, 1))

    def test_a_part_that_comes_during_the_question_is_left_alone(self):
        for words, other in ((("lock",), BLANK), (("write", self.rig.file(edid(2))), edid(3))):
            socket = self.rig.socket(contents=SAMPLE, wp="low")
            outcome = self.at_question(lambda: socket.insert(other), *words, "-d", 1, "--json")
            self.assertEqual((outcome.code, outcome.json["cause"]), (7, "part-changed"))
            self.assertEqual(
                (socket.memory, socket.seen.fuse, outcome.json["backup"]), (other, 0, None)
            )

    def test_so_is_a_simulated_one(self):
        for name, image in (("part", SAMPLE), ("other", edid(3))):
            self.expect(0, "write", self.rig.file(image), "-d", f"sim:{name}")
        other = (self.rig.root / "other").read_bytes()
        outcome = self.at_question(
            lambda: self.rig.file(other, "part") and None, "erase", "-d", "sim:part"
        )
        self.assertEqual((outcome.code, self.expect(0, "read", "-d", "sim:part").out), (7, edid(3)))


class Controls(ClaimTest):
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

    def test_a_fresh_part_is_its_own_control(self):
        self.rig.socket(contents=SAMPLE, wp="low")
        for state in ("proved", "refusing"):
            self.assertEqual(self.expect(0, "lock", "-d", 1, "--json").json["lock"], state)

    def test_an_unnamed_part_with_no_fuse_is_not_called_locked(self):
        for code, vclk in ((8, "high"), (7, "low")):
            self.rig.socket(part="ST24LC21", contents=SAMPLE, vclk=vclk)
            self.expect(code, "lock", "--fuse-only", "-d", 1, says="cannot be locked")
        self.rig.socket(part="24C02", contents=SAMPLE)
        self.expect(8, "lock", "-d", 1, says="24C02, which is protected by tying WP (pin 7) high")


class Silence(ClaimTest):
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

    def test_two_stuck_bits_are_not_protection(self):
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

    def test_nor_is_it_read_or_saved_as_blank(self):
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
