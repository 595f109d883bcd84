# SPDX-License-Identifier: MIT
"""repair --like, and the vote among reads."""

import os
import pty

from edids import SAMPLE, edid, hdmi_forum_edid, patched, summed, unit
from rig import CORPUS, RigTest, needs_corpus

UNIT, SISTER = unit(1042), unit(2077)
DAMAGED = patched(UNIT, 33, 0x40)
CASES = CORPUS.parent / "cases"


def variant(data, offset, by):
    """Another revision of the model, in which one byte is `by` larger."""
    return summed(patched(data, offset, data[offset] + by & 255))


def log(*reads):
    rows = (
        "".join(f"[1.0]  \t{read[at:at + 16].hex(' ')}\n" for at in range(0, len(read), 16))
        for read in reads
    )
    return "".join("[1.0] Raw EDID:\n" + text for text in rows)


class RepairTest(RigTest):
    def repair(self, code, data, *words, says=""):
        path = self.rig.file(data, "dump")
        result = self.expect(code, "repair", path, "-o", "-", "--json", *words, says=says).json
        for word in words:
            if word.startswith("--"):
                self.assertNotIn(word, str([result["hint"], result.get("findings")]))
        return {**result, "data": bytes.fromhex(result.get("data", ""))}


class Like(RepairTest):
    def like(self, code, data, reference, *words, says=""):
        return self.repair(code, data, "--like", self.rig.file(reference, "ref"), *words, says=says)

    def folder(self, *references):
        for number, reference in enumerate(references):
            self.rig.file(reference.hex(" "), f"all/{number % 2}/{number}")
        return ("--like", "all")

    def test_a_proved_repair_keeps_the_serial_and_does_not_write_7fh(self):
        socket = self.rig.socket(contents=DAMAGED)
        outcome = self.expect(
            0, "repair", "-d", 1, "--like", self.rig.file(SISTER), says="is proved"
        )
        self.assertEqual((socket.memory, socket.seen.fuse_writes), (UNIT, 0))
        self.assertEqual(self.rig.backups(), [DAMAGED])
        self.assertNotIn("identity", outcome.err)

    def test_without_a_proof_the_differences_are_shown(self):
        other = variant(SISTER, 21, 1)
        result = self.like(1, DAMAGED, other)
        self.assertEqual((result["cause"], result["data"]), ("unproved", b""))
        self.assertEqual([item["offset"] for item in result["differences"]], [21, 33, 127])
        result = self.like(0, DAMAGED, other, "--fix-checksum", says="unproved")
        self.assertEqual(result["data"], variant(UNIT, 21, 1))

    def test_damage_to_the_serial_is_not_repaired_with_another_units_serial(self):
        result = self.like(1, patched(UNIT, 12, 0x13), unit(1043))
        self.assertIn("damage is in the serial", result["message"])
        self.like(1, patched(UNIT, 16, 200), SISTER, "--fix-checksum", says="date is impossible")

    def test_each_block_is_judged_by_itself(self):
        whole = unit(1042, 2)
        sister = variant(unit(2077, 2)[:128], 21, 1) + whole[128:]
        result = self.like(0, patched(whole, 150, 9), sister)
        self.assertEqual(result["data"], whole)
        self.assertEqual([item["proof"] for item in result["proofs"]], ["not-needed", "holds"])
        result = self.like(1, patched(patched(whole, 150, 9), 33, 0), sister)
        self.assertEqual(result["data"], patched(whole, 33, 0))
        self.like(1, whole[:128] + b"\xff" * 128, sister, says="block 1 is unproved")

    def test_a_damaged_extension_count_on_a_part_is_repaired(self):
        for blocks, count in ((2, 0), (2, 0x41), (1, 1)):
            whole = unit(1042, blocks)
            socket = self.rig.socket(part="24C02", contents=patched(whole, 126, count))
            self.expect(0, "repair", "-d", 1, "--like", self.rig.file(unit(2077, blocks)))
            self.assertEqual((socket.memory[: len(whole)], socket.seen.fuse_writes), (whole, 0))

    def test_a_damaged_or_missing_reference_or_another_model_is_refused(self):
        for words in ((), ("--fix-checksum",)):
            self.assertEqual(
                self.like(2, DAMAGED, variant(SISTER, 10, 1), *words)["cause"], "other-model"
            )
        self.like(2, patched(DAMAGED, 10, 0x77), SISTER, says="damage is in the unit's maker")
        self.like(2, DAMAGED, patched(SISTER, 40, 7), says="no valid base block")
        self.like(2, DAMAGED, patched(SISTER, 40, 7), says="'ddcprog info' shows")
        self.like(2, patched(DAMAGED, 10, 0x77), SISTER, says="--serial, --serial-text and --date")
        self.repair(2, DAMAGED, "--like", "absent", says="cannot read absent")
        self.repair(2, DAMAGED, *self.folder(edid(1)), says="no valid dump of this model")
        self.expect(2, "repair", "dump", "--like", "ref", "-o", "ref", says="destroy the reference")

    def test_a_wiped_identity_gets_its_model_back_but_no_serial(self):
        wiped = b"\xff" * 16 + UNIT[16:]
        words = self.folder(edid(1), SISTER)
        self.repair(1, wiped, *words, says="serial number are lost")
        result = self.repair(0, wiped, *words, "--fix-checksum", says="serial is lost")
        self.assertEqual(result["data"], summed(patched(UNIT, 12, 0, 0, 0, 0)))

    def test_a_slipped_dump_keeps_its_serial_text(self):
        slipped = UNIT[:70] + UNIT[71:] + b"\0"
        self.assertEqual(self.like(0, slipped, SISTER, "--fix-checksum")["data"], UNIT)

    def test_a_folder_is_searched_without_its_hidden_files_pipes_and_links(self):
        words = self.folder(edid(1), variant(SISTER, 21, 1), SISTER, unit(3), DAMAGED)
        self.rig.file("no dump here", "all/README")
        self.rig.file(summed(patched(variant(SISTER, 21, 1), 22, SISTER[22] - 1)), "all/.git/x")
        os.mkfifo(self.rig.root / "all/pipe")
        (self.rig.root / "all/loop").symlink_to(".")
        result = self.repair(0, DAMAGED, *words)
        self.assertEqual((result["data"], result["proofs"][0]["reference"]), (UNIT, "all/0/2"))

    def test_equally_near_references_that_prove_different_results_prove_nothing(self):
        words = self.folder(
            SISTER, variant(variant(SISTER, 33, 0x40 - UNIT[33]), 21, UNIT[33] - 0x40)
        )
        self.assertEqual(self.repair(1, DAMAGED, *words)["proofs"][0]["proof"], "ambiguous")

    def test_the_nearest_reference_outweighs_a_farther_one_with_the_same_sum(self):
        words = self.folder(SISTER, variant(variant(SISTER, 21, 1), 22, -1))
        self.assertEqual(self.repair(0, DAMAGED, *words)["data"], UNIT)

    def test_no_proof_where_part_of_the_change_satisfies_the_checksum(self):
        other = variant(variant(SISTER, 21, 1), 22, -1)
        result = self.like(1, DAMAGED, other, says="more bytes than a checksum can confirm")
        self.assertEqual((result["proofs"][0]["proof"], result["data"]), ("ambiguous", b""))
        result = self.like(0, DAMAGED, other, "--fix-checksum", says="unproved")
        self.assertEqual(result["data"], variant(variant(UNIT, 21, 1), 22, -1))

    def test_three_scattered_bytes_are_proved_and_four_are_not(self):
        damaged = UNIT
        for count, at in enumerate((21, 30, 57, 80), 1):
            damaged = patched(damaged, at, UNIT[at] + 1)
            result = self.like(int(count > 3), damaged, SISTER)
            self.assertEqual(result["data"], b"" if count > 3 else UNIT)

    def test_a_wiped_run_or_a_corrupted_page_counts_as_one_place(self):
        twice = patched(patched(UNIT, 21, UNIT[21] + 1), 100, UNIT[100] + 1)
        page = [byte + 3 & 255 for byte in UNIT[24:31]]
        for at, values in ((27, [0] * 40), (27, [255] * 40), (24, page)):
            self.assertEqual(self.like(0, patched(twice, at, *values), SISTER)["data"], UNIT)
        self.like(1, patched(UNIT, 24, *page[:6]), SISTER)

    def test_a_reference_with_fewer_extensions_drops_no_valid_one(self):
        whole = unit(1042, 2)
        short = summed(patched(unit(2077, 2), 126, 0))
        self.assertEqual(self.like(0, patched(whole, 33, 0), short)["data"], whole)
        same_sum = variant(short, 21, 1)
        self.like(1, patched(whole, 33, 0), same_sum)
        result = self.like(0, patched(whole, 33, 0), same_sum, "--fix-checksum")
        self.assertEqual(result["data"], variant(whole, 21, 1) + whole[128:])

    def test_a_reference_with_a_lower_hdmi_forum_count_drops_no_valid_block(self):
        whole = hdmi_forum_edid(4)
        short = whole[:128] + summed(patched(whole[128:], 6, 2)) + whole[256:384]
        self.assertEqual(self.like(0, patched(whole, 200, whole[200] ^ 1), short)["data"], whole)

    def test_a_vga_dump_is_no_reference_for_a_digital_input(self):
        digital = variant(UNIT, 20, 0x80 - UNIT[20])
        analog = variant(SISTER, 20, 0x0E - SISTER[20])
        for words in ((), ("--fix-checksum",)):
            self.like(2, patched(digital, 33, 0), analog, *words, says="for another input")

    def test_a_folder_with_only_a_vga_dump_is_not_said_to_lack_the_model(self):
        digital = variant(UNIT, 20, 0x80 - UNIT[20])
        folder = self.folder(variant(SISTER, 20, 0x0E - SISTER[20]))
        result = self.repair(2, patched(digital, 33, 0), *folder)
        self.assertIn("0 dumps of this model and kind of input", str(result["notes"]))

    def test_a_new_checksum_over_a_damaged_serial_is_not_credited_to_the_reference(self):
        damaged = patched(UNIT, 13, UNIT[13] ^ 1)
        result = self.like(0, damaged, SISTER, "--fix-checksum", says="serial or the date may be")
        self.assertEqual(result["data"], summed(damaged))

    def test_damage_to_the_input_type_itself_is_repaired(self):
        for damaged in (
            patched(UNIT, 20, UNIT[20] ^ 0x80),
            patched(UNIT, 18, *[~UNIT[20] >> 7 & 255] * 6),
        ):
            self.assertEqual(self.like(0, damaged, SISTER)["data"], UNIT)

    def test_a_damaged_maker_is_repaired_along_with_other_damage(self):
        self.assertEqual(self.like(0, patched(DAMAGED, 9, 0x77), SISTER)["data"], UNIT)

    def test_a_unit_keeps_the_container_id_in_its_cta_block(self):
        def with_id(data, value):
            cta = bytes.fromhex("02031a00 755c12ca0300") + bytes([value]) * 16
            return data[:128] + summed(cta.ljust(128, b"\0"))

        own, other = with_id(unit(1042, 2), 0x11), with_id(unit(2077, 2), 0x22)
        self.assertEqual(self.like(0, patched(own, 131, 0x40), other)["data"], own)

    def test_a_panel_keeps_a_serial_that_is_in_free_text(self):
        own, other = (summed(patched(data, 111, 0xFE)) for data in (UNIT, SISTER))
        self.assertEqual(self.like(0, patched(own, 33, 0), other)["data"], own)

    def test_no_proof_where_damage_in_the_serial_text_cancels_in_the_checksum(self):
        self.like(1, patched(patched(DAMAGED, 125, 0x21), 12, UNIT[12] - 1), SISTER)

    def test_no_proof_where_a_wiped_year_cancels_in_the_checksum(self):
        self.like(1, patched(UNIT, 17, 0), variant(SISTER, 21, UNIT[17]))

    def test_a_blank_part_is_sent_to_write(self):
        socket = self.rig.socket()
        for words in (("--like", self.rig.file(SISTER)), self.folder(SISTER)):
            result = self.expect(
                2, "repair", "-d", 1, "--json", *words, says="'ddcprog write'"
            ).json
            self.assertEqual((result["cause"], socket.seen.write_cycles), ("blank", 0))

    def test_a_reference_that_matches_a_damaged_checksum_loses_to_a_nearer_one(self):
        words = self.folder(SISTER, variant(SISTER, 21, -4))
        self.repair(
            1, patched(UNIT, 127, UNIT[127] + 4), *words, says="the model's bytes are right"
        )

    def test_a_byte_that_differs_from_unit_to_unit_proves_nothing(self):
        words = self.folder(*(variant(SISTER, 33, by) for by in range(8)))
        self.repair(1, DAMAGED, *words, "--fix-checksum", says="different results")

    def test_the_search_of_a_folder_shows_progress_on_a_terminal(self):
        words = self.folder(*[SISTER] * 100)
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.expect(0, "repair", self.rig.file(DAMAGED), *words, "-o", "out", stderr=terminal)
        os.close(terminal)
        self.assertIn(b"searching 100 files", os.read(screen, 4096))

    def test_diagnose_points_to_a_copy_that_proves_a_repair(self):
        socket = self.rig.socket(contents=SISTER)
        self.expect(0, "write", self.rig.file(SAMPLE), "-d", 1)
        self.rig.connector("card0-VGA-1", UNIT, ddc=1)
        for cause in ("kernel-copy", "backup"):
            socket.insert(DAMAGED)
            findings = self.expect(1, "diagnose", "-d", 1, "--json").json["findings"]
            (hint,) = (
                item["hint"] for item in findings if item["cause"] == cause and not item["fault"]
            )
            self.expect(0, "repair", "-d", 1, "--like", hint.split("--like ")[1])
            self.assertEqual(socket.memory, UNIT)
        socket.insert(patched(UNIT, 12, 0))
        self.assertNotIn(b"proves", self.expect(1, "diagnose", "-d", 1).out)

    @needs_corpus
    def test_a_real_monitor_is_repaired_from_a_dump_and_from_a_log(self):
        wanted = (CASES / "unit.bin").read_bytes()
        for name in ("mend-one-byte.bin", "mend-five-reads.log"):
            result = self.like(0, (CASES / name).read_bytes(), (CASES / "sister.bin").read_bytes())
            self.assertEqual(result["data"], wanted)

    @needs_corpus
    def test_real_units_with_the_same_sum_give_the_right_bytes_or_no_proof(self):
        for name, code in (
            ("drops-extension", 1),
            ("five-bytes", 1),
            ("reordered", 1),
            ("other-input", 2),
        ):
            damaged, reference = (
                (CASES / f"like/{name}{end}.bin").read_bytes() for end in ("", ".reference")
            )
            self.assertEqual(self.like(code, damaged, reference)["data"], b"")


class Vote(RepairTest):
    def reads(self, data, *offsets):
        return [patched(data, at, data[at] ^ 4) for at in offsets]

    def test_bad_reads_outvote_each_others_errors(self):
        text = log(*self.reads(UNIT, 12, 40, 127), edid(1))
        result = self.repair(0, text, says="the part may be undamaged")
        self.assertEqual((result["data"], result["reads"]), (UNIT, 3))
        self.assertIn("1 more in it had no vote", str(result["notes"]))
        self.assertEqual(self.expect(0, "repair", "-", "-o", "-", feed=text.encode()).out, UNIT)
        self.repair(1, text, "--pick", "1")

    def test_damage_in_every_read_is_left_to_the_reference(self):
        text = log(*self.reads(DAMAGED, 12, 40, 60))
        self.assertEqual(self.repair(1, text)["data"], DAMAGED)
        self.assertEqual(self.repair(0, text, "--like", self.rig.file(SISTER))["data"], UNIT)

    def test_a_result_that_still_has_a_fault_is_said_to_be_saved(self):
        path = self.rig.file(b"", "result.bin")
        dump = self.rig.file(log(*self.reads(DAMAGED, 12, 40, 60)))
        self.expect(1, "repair", dump, "-o", path, says="saved, but a fault remains")
        self.expect(1, "repair", dump, "-o", path, "--dry-run", says="no file was written")

    def test_a_vote_that_settles_nothing_says_so(self):
        text = log(*self.reads(UNIT, 30, 40, 50), *self.reads(unit(1043), 60))
        self.assertIn("to a vote, but", str(self.repair(2, text)["notes"]))
        self.assertNotIn("vote", str(self.repair(2, log(UNIT, SISTER)).get("notes")))

    def test_two_units_are_not_put_to_one_vote(self):
        for reads in (
            self.reads(UNIT, 30, 40, 50) + self.reads(unit(1043), 60),
            self.reads(UNIT, 30, 40, 50) + self.reads(edid(1), 60),
            [DAMAGED, UNIT],
        ):
            self.assertEqual(self.repair(2, log(*reads))["cause"], "several-edids")
        outcome = self.expect(
            2, "repair", "-", "-o", "-", "--json", feed=log(UNIT, SISTER).encode()
        )
        self.assertEqual(len(outcome.json["choices"]), 2)

    def noisy_reads(self, count):
        """Different reads, each with one wrong byte among the colours and the modes."""
        return [patched(UNIT, 25 + n % 29, UNIT[25 + n % 29] ^ 1 + n // 29) for n in range(count)]

    def test_a_log_of_a_thousand_different_reads_is_put_to_the_vote(self):
        result = self.repair(0, log(*self.noisy_reads(1000)))
        self.assertEqual((result["data"], result["reads"]), (UNIT, 1000))

    def test_one_read_in_ten_may_look_like_another_edid(self):
        valid_by_chance = patched(UNIT, 30, UNIT[30] + 1, UNIT[31] - 1)
        like_another_unit = patched(patched(UNIT, 12, 0), 127, 0)
        for outlier in (valid_by_chance, like_another_unit):
            result = self.repair(0, log(*self.noisy_reads(9), outlier))
            self.assertIn("1 more in it had no vote", str(result["notes"]))
            self.assertEqual((result["data"], result["reads"]), (UNIT, 9))
            self.repair(2, log(*self.noisy_reads(8), outlier))

    def test_a_valid_read_is_not_outvoted_by_damage_that_every_other_read_has(self):
        reads = [patched(read, 60, UNIT[60] ^ 0x80) for read in self.noisy_reads(20)]
        self.assertEqual(self.repair(2, log(UNIT, *reads))["cause"], "several-edids")

    def test_a_log_of_block_0_is_no_reason_to_drop_an_extension(self):
        text = log(unit(1, 2)[:128])
        self.assertNotIn("--drop", self.repair(1, text)["hint"])
        self.repair(7, text, "--drop-bad-extensions", says="shows only block 0")
        self.assertEqual(self.repair(0, text, "--drop-bad-extensions", "--force")["data"][126], 0)
