# SPDX-License-Identifier: MIT
"""Interrupted jobs and exchanged parts: journals, backups, and the way back."""

import os
import shlex

from claims import BLANK, LONG, ClaimTest
from edids import SAMPLE, SPD, displayid, edid, numbered, patched, summed
from rig import IS_THOROUGH, put


def panel(serial):
    """One unit of a model that keeps its serial in an FEh descriptor."""
    return summed(patched(SAMPLE, 108, 0, 0, 0, 0xFE, 0, *serial.ljust(13)))


class Journals(ClaimTest):
    def interrupt(self, contents, image, *more, cycle=3):
        socket = self.rig.socket(contents=contents, signal=9, signal_cycle=cycle, cuts_power=1)
        self.write(-9, image, *more)
        socket.configure()
        return socket

    def test_a_journal_does_not_lift_the_check_for_a_memory_module(self):
        self.interrupt(edid(1), edid(2))
        module = self.rig.socket(part="24C02", contents=SPD)
        self.write(7, b"\1\2\3\4", "--offset", 2, says="memory module")
        self.assertEqual(module.memory, SPD)

    def test_a_cut_edit_finishes_where_the_adapter_cannot_reach_the_last_blocks(self):
        socket = self.rig.socket(
            part="CAT24C208", contents=LONG, max_messages=2, signal=9, signal_cycle=1
        )
        self.expect(-9, "edit", "--serial", 5, "-d", 1)
        socket.configure(max_messages=2)
        self.expect(0, "edit", "--serial", 5, "-d", 1)
        self.assertEqual(socket.memory, numbered(LONG, 5))

    def test_another_part_is_saved_and_put_back_as_itself(self):
        self.interrupt(numbered(SAMPLE, 1), edid(2))
        second = patched(numbered(SAMPLE, 1), 12, 2)
        socket = self.rig.socket(contents=second, stuck="0x00:0:0")
        said = self.write(5, patched(edid(2), 0, 1), "--raw", "--json").json
        self.assertEqual((socket.memory, open(said["backup"], "rb").read()), (second, second))

    def test_another_unit_never_gets_the_first_units_serial(self):
        sister = patched(numbered(SAMPLE, 1), 12, 2)
        for words in (("repair",), ("lock", "--fuse-only"), ("diagnose", "--write-test")):
            self.interrupt(numbered(SAMPLE, 1), edid(2))
            socket = self.rig.socket(contents=sister)
            self.assertNotEqual(self.rig.run(*words, "-d", 1).code, 0)
            self.assertEqual((socket.memory, socket.seen.fuse), (sister, 0))

    def test_another_unit_never_gets_the_serial_in_the_first_units_extension(self):
        product = b"\0\0\x0cQQX\x21\0" + (1).to_bytes(4, "little") + b"\1\x18\0"
        first = summed(patched(SAMPLE, 126, 1)) + displayid(product)
        sister = patched(first, 141, 2)
        for code, words in ((1, ("repair",)), (2, ("edit", "--name", "Left"))):
            self.rig.socket(part="24LCS22A", contents=first, signal=9, signal_cycle=1)
            self.expect(-9, "edit", "--name", "Left", "-d", 1)
            socket = self.rig.socket(part="24LCS22A", contents=sister)
            self.expect(code, *words, "-d", 1)
            self.assertEqual(socket.memory, sister)

    def test_a_journal_does_not_lift_the_check_for_what_lies_beyond_it(self):
        self.interrupt(b"", b"\1\2\3\4", "--offset", 32, cycle=1)
        contents = (BLANK * 2)[:250] + bytes.fromhex("0004a3123456")
        socket = self.rig.socket(part="24C02", contents=contents)
        self.expect(7, "erase", "-d", 1, says="not an EDID")
        self.assertEqual(socket.memory, contents)

    def test_a_long_journal_sends_no_segment_pointer_to_another_part(self):
        for contents in (b"R-Pi" * 64, edid(3, 2)):
            self.rig.socket(part="CAT24C208", contents=SAMPLE, signal=9, signal_cycle=3)
            self.write(-9, LONG)
            socket = self.rig.socket(part="24C02", contents=contents)
            self.rig.run("erase", "-d", 1)
            self.assertEqual(socket.seen.segment_messages, 0)

    def test_a_blank_part_has_a_journal_too(self):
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

    def cut(self, *words, cycle=1, **part):
        socket = self.rig.socket(**part, signal=9, signal_cycle=cycle)
        self.expect(-9, *words, "-d", 1)
        socket.configure()
        return socket

    def test_an_interrupted_repair_gives_the_next_panel_no_serial_and_no_fuse(self):
        first, second = panel(b"SN-0001"), panel(b"SN-0002")
        self.cut("repair", contents=patched(first, 0, 0x40))
        socket = self.rig.socket(contents=patched(second, 0, 0x40))
        self.expect(0, "repair", "-d", 1)
        self.assertEqual((socket.memory, socket.seen.fuse), (second, 0))

    def test_after_an_interrupted_job_a_panel_with_a_bad_checksum_keeps_its_serial(self):
        first, second = panel(b"SN-0001"), panel(b"SN-0002")
        damaged = patched(second, 127, second[127] ^ 0x10)
        like = ("repair", "--like", self.rig.file(second, "own.bin"))
        for words in (("lock",), ("selftest",), ("diagnose", "--write-test"), like):
            for cut_words, contents in ((("repair",), patched(first, 0, 0x40)), (words, first)):
                if cut_words != like:
                    with self.subTest(words=words, cut=cut_words):
                        self.cut(*cut_words, contents=contents)
                        socket = self.rig.socket(contents=damaged)
                        self.rig.run(*words, "-d", 1)
                        self.assertEqual((socket.memory, socket.seen.fuse), (damaged, 0))

    def test_an_interrupted_selftest_on_a_blank_part_wipes_nothing_of_the_next(self):
        for at in (0, 122):
            self.cut("selftest")
            contents = patched(BLANK, at, 0x00, 0x04, 0xA3, 0x12, 0x34, 0x56)
            socket = self.rig.socket(contents=contents)
            self.rig.run("selftest", "-d", 1)
            self.assertEqual(socket.memory, contents)

    def test_an_interrupted_test_leaves_a_part_alone_that_differs_in_a_later_block(self):
        other = patched(patched(BLANK * 2, 0, 0x12), 128, 0x00, 0x04, 0xA3, 0x12, 0x34, 0x56)
        for words in (("selftest", "-p", "24C02"), ("diagnose", "--write-test", "-p", "24C02")):
            self.cut(*words, part="24C02")
            socket = self.rig.socket(part="24C02", contents=other)
            self.rig.run(*words, "-d", 1)
            self.assertEqual(socket.memory, other, words)

    def test_an_edit_that_corrupted_a_page_says_to_write_the_backup_back(self):
        words = ("edit", "--serial", 77)
        socket = self.rig.socket(contents=SAMPLE, signal=9, signal_cycle=1, cuts_power=1)
        self.expect(-9, *words, "-d", 1)
        socket.configure()
        (backup,) = self.rig.root.glob("state/ddcprog/backup-*")
        self.expect(2, *words, "-d", 1, says=f"write back {backup}")
        self.expect(0, "write", backup, "-d", 1)
        self.expect(0, *words, "-d", 1)
        self.assertEqual(socket.memory, numbered(SAMPLE, 77))

    def test_an_interrupted_range_copies_no_neighbours_onto_the_next_part(self):
        words = ("write", self.rig.file(b"\1\2\3\4"), "--offset", 34)
        self.cut(*words, contents=SAMPLE)
        other = patched(SAMPLE, 38, 0x12, 0x34)
        socket = self.rig.socket(contents=other)
        self.expect(0, *words, "-d", 1, says="that run's backup is /")
        self.assertEqual(socket.memory, patched(other, 34, 1, 2, 3, 4))

    def test_an_interrupted_edit_is_finished_after_tests_have_come_between(self):
        words = ("edit", "--serial", 77)
        socket = self.cut(*words, contents=SAMPLE)
        self.expect(0, "selftest", "-d", 1)
        self.expect(1, "diagnose", "--write-test", "-d", 1)
        self.expect(0, *words, "-d", 1)
        self.assertEqual(socket.memory, numbered(SAMPLE, 77))

    def test_an_interrupted_edit_is_finished_after_a_write_that_changed_nothing(self):
        words = ("edit", "--serial", 77)
        socket = self.cut(*words, contents=SAMPLE)
        socket.configure(vclk="low")
        self.write(4, edid(2))
        socket.configure()
        self.expect(0, *words, "-d", 1)
        self.assertEqual(socket.memory, numbered(SAMPLE, 77))

    def test_an_interrupted_lock_or_test_is_finished_beside_another_parts_journal(self):
        self.cut("edit", "--serial", 77, contents=edid(3))
        for words, contents in (
            (("selftest",), BLANK),
            (("selftest",), SAMPLE),
            (("diagnose", "--write-test"), SAMPLE),
            (("lock", "--fuse-only"), SAMPLE),
        ):
            self.assertEqual(self.again(0, *words, cycle=1, contents=contents), contents)
        left = sorted(path.name for path in self.rig.root.glob("state/ddcprog/unfinished*"))
        self.assertEqual(left, ["unfinished-v1-i2c-1-50", "unfinished-v2-i2c-1-50"])

    def test_a_lock_leaves_the_test_byte_of_an_interrupted_selftest_to_repair(self):
        socket = self.cut("selftest", contents=SAMPLE)
        left = socket.memory
        self.expect(7, "lock", "-d", 1, says="did not finish")
        self.assertEqual(socket.memory, left)
        self.expect(0, "repair", "-d", 1)
        self.assertEqual(socket.memory, SAMPLE)

    def test_a_repair_that_was_interrupted_before_the_checksum_is_finished(self):
        whole = edid(1, 2)
        damaged = patched(whole, 200, whole[200] ^ 1)
        words = ("repair", "--drop-bad-extensions")
        memory = self.again(0, *words, cycle=1, part="24C02", contents=damaged)
        self.assertEqual(memory[:128], summed(patched(whole[:128], 126, 0)))

    def test_a_repair_that_lost_its_power_in_the_header_is_finished(self):
        wrong = patched(SAMPLE, 40, SAMPLE[40] ^ 4)
        words = ("repair", "--fix-checksum")
        memory = self.again(0, *words, cycle=1, cuts_power=1, contents=patched(wrong, 0, 0x21))
        self.assertEqual(memory, summed(wrong))

    def test_a_lock_that_corrupted_the_last_page_is_refused_with_the_backups_name(self):
        socket = self.rig.socket(contents=SAMPLE, signal=9, signal_cycle=5, cuts_power=1)
        self.expect(-9, "lock", "--fuse-only", "-d", 1)
        left = socket.memory
        self.assertNotEqual(left[120:], SAMPLE[120:])
        socket.configure()
        self.expect(7, "lock", "--fuse-only", "-d", 1, says="that run's backup is /")
        self.assertEqual(socket.memory, left)

    def test_a_new_checksum_does_not_hide_an_interrupted_write_unless_forced(self):
        socket = self.cut("edit", "--serial", 77, contents=SAMPLE)
        left = socket.memory
        self.expect(1, "repair", "-d", 1, says="did not finish")
        socket.insert(patched(left, 13, 0x99))
        self.expect(7, "repair", "--fix-checksum", "-d", 1, says="half written")
        self.assertEqual(socket.seen.write_cycles, 0)
        self.expect(0, "repair", "--fix-checksum", "--force", "-d", 1)

    def test_a_selftest_interrupted_under_release_1_1_is_finished(self):
        socket = self.rig.socket(contents=patched(BLANK, 0, 0xAA))
        text = f"ddcprog-unfinished 2\nfound {BLANK.hex()}\nintended {BLANK.hex()}\n"
        journal = put(self.rig.root / "state/ddcprog/unfinished-v2-i2c-1-50", text)
        self.expect(0, "selftest", "-d", 1)
        self.assertEqual((socket.memory, journal.exists()), (BLANK, False))

    def test_a_range_written_again_puts_back_its_test_byte(self):
        data = bytes(range(40))
        memory = self.again(
            0, "write", self.rig.file(data), "--offset", 100, cycle=1, part="CAT24C208"
        )
        self.assertEqual(memory, patched(BLANK * 4, 100, *data))

    def test_a_range_written_again_warns_of_corrupted_neighbours_and_names_the_backup(self):
        words = (b"\1\2\3\4", "--offset", 34)
        socket = self.interrupt(SAMPLE, *words, cycle=1)
        left = socket.memory
        self.assertNotEqual(left[32:34], SAMPLE[32:34])
        (backup,) = self.rig.root.glob("state/ddcprog/backup-*")
        self.write(0, *words, says=f"that run's backup is {backup}")
        self.assertEqual(socket.memory, patched(left, 34, 1, 2, 3, 4))

    def test_another_range_changes_nothing_beside_it(self):
        socket = self.interrupt(b"", bytes(range(1, 41)), "--offset", 36, cycle=2)
        left = socket.memory
        self.write(0, b"\x77", "--offset", 100)
        self.assertEqual(socket.memory, patched(left, 100, 0x77))

    def test_a_range_beyond_the_journal_changes_nothing_beside_it(self):
        socket = self.rig.socket(part="24C02", signal=9, signal_cycle=1, cuts_power=1, seed=2)
        self.write(-9, b"\5", "--offset", 120, "-p", "24C02")
        left = patched(socket.memory, 120, 5)
        socket = self.rig.socket(part="24C02", contents=left)
        self.write(0, b"\4", "--offset", 200, "-p", "24C02")
        self.assertEqual(socket.memory, patched(left, 200, 4))

    def test_a_longer_job_after_an_interrupted_one_can_be_finished(self):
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

    def test_a_forced_write_does_not_lift_the_check_for_an_untouched_copy(self):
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

    def test_a_test_byte_that_was_left_does_not_count_as_the_corrupted_page(self):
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

    def test_a_selftest_that_corrupted_the_upper_half_warns_and_leaves_the_header_to_repair(self):
        warned = 0
        for cycle in range(12, 22):
            socket = self.rig.socket(
                part="24C02", contents=SAMPLE, signal=9, signal_cycle=cycle, cuts_power=1
            )
            self.rig.run("selftest", "-d", 1)
            socket.configure()
            said = self.expect(0, "selftest", "-d", 1).err
            self.assertEqual(socket.memory != SAMPLE + BLANK, "that run's backup is /" in said)
            self.expect(0, "repair", "-d", 1)
            self.assertEqual(socket.memory[:128], SAMPLE)
            warned += socket.memory[128:] != BLANK
        self.assertTrue(warned)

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

    def test_an_edit_can_be_finished_but_not_on_another_unit(self):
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

    def test_an_extension_that_changes_during_the_question_is_left_alone(self):
        first = edid(1, 2)
        other = first[:128] + edid(3, 2)[128:]
        for words in (("write", self.rig.file(edid(2, 2))), ("erase",), ("lock",)):
            socket = self.rig.socket(part="24LCS22A", contents=first)
            outcome = self.at_question(lambda: socket.insert(other), *words, "-d", 1, "--json")
            self.assertEqual((outcome.code, outcome.json["cause"]), (7, "part-changed"))
            self.assertEqual((socket.memory, socket.seen.write_cycles), (other, 0))

    def test_a_simulated_part_that_comes_during_the_question_is_left_alone(self):
        for name, image in (("part", SAMPLE), ("other", edid(3))):
            self.expect(0, "write", self.rig.file(image), "-d", f"sim:{name}")
        other = (self.rig.root / "other").read_bytes()
        outcome = self.at_question(
            lambda: self.rig.file(other, "part") and None, "erase", "-d", "sim:part"
        )
        self.assertEqual((outcome.code, self.expect(0, "read", "-d", "sim:part").out), (7, edid(3)))
