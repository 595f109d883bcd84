# SPDX-License-Identifier: MIT
"""edit, create, the field options and backups."""

import os
import pty

from edids import (
    BAD_CHECKSUM,
    SAMPLE,
    displayid,
    hdmi_edid,
    hdmi_forum_edid,
    mapped_edid,
    patched,
    summed,
    unit,
    with_cta,
)
from rig import RigTest, put

HDMI = hdmi_edid()
DVI = summed(patched(SAMPLE, 20, 0x80))
BLOCKS = "43010203 23090707 65030c001000"
MODE = "74.25 1920 2008 2052 2200 1080 1084 1094 1125 interlace +hsync +vsync"


def full(*last):
    """An HDMI EDID whose CTA block is full of six timings: unlike any other, but for `last`."""
    timings = [patched(SAMPLE[54:72], 1, 0x30 + n) for n in range(6 - len(last))] + [*last]
    data = with_cta(BLOCKS, timings=0)
    return data[:128] + summed(patched(data[128:], data[130], *b"".join(timings)))


FULL = full()
VIDEO_CODE_2 = bytes.fromhex("8c0ad08a20e02d10103e9600000000000018")


class Fields(RigTest):
    def edited(self, data, *words):
        return self.expect(0, "edit", self.rig.file(data), *words, "-o", "-").out

    def test_an_edit_changes_its_own_bytes_and_lists_them(self):
        for words, offsets in (
            (("--maker", "len", "--product", "0x40A3"), [8, 9, 10, 11, 127]),
            (("--name", "ddcprog memo"), [103, 127]),
            (("--screen-size", "330x270"), [21, 66, 127, 128 + HDMI[130] + 12, 255]),
            (("--physical-address", "2.0.0.0"), [146, 255]),
        ):
            result = self.expect(0, "edit", self.rig.file(HDMI), *words, "-o", "-", "--json").json
            after = bytes.fromhex(result["data"])
            self.assertEqual([at for at in range(256) if after[at] != HDMI[at]], offsets)
            self.assertEqual([item["offset"] for item in result["changes"]], offsets)

    def test_an_interlaced_mode_is_encoded_with_the_old_screen_size(self):
        outcome = self.expect(0, "convert", self.rig.file(SAMPLE), "--mode", MODE)
        self.assertEqual(outcome.out[54:72].hex(), "011d8018711c1620582c2500540e1100009e")
        fast = MODE.replace("74.25", "148.5")
        self.expect(
            0, "convert", "image.bin", "--mode", fast, says="outside the EDID's range limits"
        )

    def test_audio_off_takes_the_audio_blocks_out(self):
        self.assertEqual(self.edited(HDMI, "--audio", "off"), hdmi_edid(audio=False))

    def test_screen_size_also_sets_the_size_in_displayid(self):
        def sized(width, height):
            size = width.to_bytes(2, "little") + height.to_bytes(2, "little")
            return displayid(b"\x01\x00\x0c" + size + bytes(8))

        after = self.edited(mapped_edid(sized(3400, 2700)), "--screen-size", "310x174")
        self.assertEqual(after[256:], sized(3100, 1740))

    def test_fit_puts_the_map_and_the_counts_right(self):
        cta = HDMI[128:]
        long = mapped_edid(cta, displayid(b"", 1), displayid(bytes(3)))
        self.assertEqual(self.edited(long, "--fit", 600), mapped_edid(cta, displayid(b"")))
        self.assertEqual(self.edited(long, "--fit", 256), summed(patched(SAMPLE, 126, 1)) + cta)
        self.assertEqual(self.edited(hdmi_forum_edid(4), "--fit", 384), hdmi_forum_edid(3))

    def test_screen_size_is_rounded_to_the_nearest_centimetre(self):
        for size, centimetres in (("315x176", [32, 18]), ("314x174", [31, 17])):
            self.assertEqual(list(self.edited(SAMPLE, "--screen-size", size)[21:23]), centimetres)

    def test_screen_size_turns_off_the_hdmi_blocks_units_of_5_cm_after_any_latencies(self):
        for header in (
            "6a030c001000000020",
            "6c030c0010000000a01818",
            "6e030c0010000000e018181818",
        ):
            after = self.edited(with_cta(header + "1800"), "--screen-size", "340x270")
            self.assertEqual(after, with_cta(header + "1000"))

    def test_week_54_exists_only_from_edid_1_4_on(self):
        self.assertEqual(self.edited(SAMPLE, "--date", "2020-W53")[16:18], bytes([53, 30]))
        self.expect(2, "convert", self.rig.file(SAMPLE), "--date", "2020-W54", says="up to 53")
        self.assertEqual(self.edited(summed(patched(SAMPLE, 19, 4)), "--date", "2020-W54")[16], 54)

    def test_each_byte_of_the_base_block_is_listed_under_its_field(self):
        self.rig.socket(contents=bytes(byte ^ 0x55 for byte in SAMPLE))
        found = self.expect(1, "verify", self.rig.file(SAMPLE), "-d", 1, "--json").json
        names = [item["field"] for item in found["differences"]]
        starts = [at for at, name in enumerate(names) if at == 0 or name != names[at - 1]]
        self.assertEqual(
            starts, [0, 8, 10, 12, 16, 17, 18, 20, 25, 35, 38, 54, 72, 90, 108, 126, 127]
        )

    def test_maker_and_product_also_change_displayid(self):
        def named(tag, maker, product):
            payload = maker + product + bytes(7)
            return mapped_edid(displayid(bytes([tag, 0, 12]) + payload))

        words = ("--maker", "len", "--product", "0x40A3")
        for tag, old, new in ((0x00, b"QQX", b"LEN"), (0x20, b"\1\2\3", b"\1\2\3")):
            after = self.edited(named(tag, old, b"\x21\0"), *words)
            self.assertEqual(after[128:], named(tag, new, b"\xa3\x40")[128:])

    def test_audio_on_lists_stereo_only_where_lpcm_is_missing(self):
        self.assertEqual(
            self.edited(hdmi_edid(audio=False), "--audio", "on"),
            with_cta("4101 65030c001000 23090707 83010000"),
        )
        self.assertEqual(
            self.edited(with_cta("23150750 830f0000 65030c001000"), "--audio", "on"),
            with_cta("26090707 150750 830f0000 65030c001000"),
        )
        surround = "4101 230f7f07 65030c001000"
        self.assertEqual(self.edited(with_cta(surround, 0x81), "--audio", "on"), with_cta(surround))

    def test_a_list_of_audio_formats_keeps_those_named_and_always_lpcm(self):
        before = with_cta("260f7f07 3d07c0 830f0000 23570600 65030c001000")
        self.assertEqual(
            self.edited(before, "--audio", "EAC3, ac3"),
            with_cta("290f7f07 150750 570600 830f0000 65030c001000"),
        )

    def test_audio_on_gives_a_dvi_edid_a_cta_block_and_hdmi(self):
        outcome = self.expect(0, "convert", self.rig.file(DVI), "--audio", "on", says="HDMI data")
        expected = with_cta("e2004a e3050020 65030c001000 23090707 83010000", timings=0)
        self.assertEqual(outcome.out, expected)

    def test_hdr_on_merges_with_what_is_there_and_hdr_off_takes_every_kind_out(self):
        hdmi = "65030c001000"
        self.assertEqual(
            self.edited(with_cta(f"{hdmi} e3050300 e6060900606020", 0xF1), "--hdr", "on"),
            with_cta(f"{hdmi} e305c300 e6060d01606020", 0xF1),
        )
        self.assertEqual(
            self.edited(with_cta(hdmi), "--hdr", "on"), with_cta(f"{hdmi} e3058000 e3060501")
        )
        every = with_cta(f"e305e300 e3060d01 e5018b849001 e50146d00000 {hdmi} e5011a000001")
        self.assertEqual(
            self.edited(every, "--hdr", "off"), with_cta(f"e3050300 {hdmi} e5011a000001")
        )

    def test_hdr_off_reaches_the_cta_data_blocks_inside_displayid(self):
        panel = mapped_edid(displayid(bytes.fromhex("810008 e3060501 e3058000")))
        expected = mapped_edid(displayid(bytes.fromhex("810004 e3050000 00000000")))
        self.assertEqual(self.edited(panel, "--hdr", "off"), expected)

    def test_rgb_only_clears_every_offer_of_ycbcr_and_names_the_lost_modes(self):
        before = with_cta(
            "4110 67030c001000383c 67d85dc401788007 e200ca e305ff81 e20e61 e20f01", 0xF1
        )
        outcome = self.expect(
            0, "convert", self.rig.file(before), "--rgb-only", says="loses 3840x2160@60\n"
        )
        self.assertEqual(
            outcome.out, with_cta("4110 67030c001000303c 67d85dc401788000 e2004a e3059080")
        )

    def test_bits_that_mean_ycbcr_only_for_a_digital_edid_1_4_follow_the_input(self):
        for revision, before, words, after in (
            (4, (0xA5, 0x1E), "--rgb-only", (0xA5, 0x06)),
            (3, (0x80, 0x0E), "--rgb-only", (0x80, 0x0E)),
            (4, (0x08, 0x0E), "--rgb-only", (0x08, 0x0E)),
            (4, (0xA5, 0x1E), "--input=analog", (0x08, 0x0E)),
            (4, (0x0E, 0x0E), "--input=digital", (0x80, 0x06)),
            (3, (0x0E, 0x0E), "--input=digital", (0x80, 0x0E)),
            (4, (0xA5, 0x1E), "--input=digital", (0xA5, 0x1E)),
        ):
            data = summed(patched(patched(SAMPLE, 19, revision, before[0]), 24, before[1]))
            edited = self.edited(data, words)
            self.assertEqual((edited[20], edited[24]), after, (revision, before, words))

    def test_drop_block_puts_the_map_and_the_counts_right(self):
        cta, first, second = HDMI[128:], displayid(b"", 1), displayid(bytes(3))
        long = mapped_edid(cta, first, second)
        alone = summed(patched(SAMPLE, 126, 1))
        self.assertEqual(self.edited(long, "--drop-block", 2), mapped_edid(first, second))
        self.assertEqual(self.edited(long, "--drop-block", 3), mapped_edid(cta, second))
        self.assertEqual(self.edited(long, "--drop-block=2", "--drop-block=3"), alone + second)
        self.assertEqual(self.edited(long, *(f"--drop-block={n}" for n in (2, 3, 4))), SAMPLE)
        self.assertEqual(self.edited(HDMI[:128], "--drop-block", 1), DVI)
        self.expect(2, "convert", self.rig.file(long), "--drop-block", 1, says="block map")

    def test_drop_block_keeps_the_hdmi_forum_count_or_replaces_it_with_a_map(self):
        long = hdmi_forum_edid(4)
        self.assertEqual(
            self.edited(long, "--drop-block", 2), hdmi_forum_edid(3)[:256] + long[384:]
        )
        after = self.edited(long, "--drop-block", 1)
        self.assertEqual((after[126], after[128:132], after[256:]), (3, b"\xf0\2\2\0", long[256:]))

    def test_fit_names_what_is_lost_and_refuses_to_leave_no_mode(self):
        path = self.rig.file(with_cta("43011004 23090707 65030c001000"))
        lost = "loses audio, HDMI signalling, 1920x1080@60, 1280x720@60\n"
        self.expect(0, "convert", path, "--fit", 128, says=lost)
        bare = patched(with_cta("4110"), 35, 0, 0, 0, *[1] * 16, 0, 0, 0, 0x10, *bytes(14))
        path = self.rig.file(summed(bare) + bare[128:])
        for words in (("--fit", 128), ("--drop-block", 1)):
            self.expect(2, "convert", path, *words, says="no mode")

    def test_fit_refuses_a_field_that_makes_the_edid_longer_again(self):
        words = ("--fit", 256, "--add-mode", "5120x1440@60")
        self.expect(2, "convert", self.rig.file(HDMI), *words, says="needs 512 bytes")

    def test_a_full_cta_block_gives_up_a_timing_only_if_it_is_listed_twice(self):
        for repeated in (SAMPLE[54:72], VIDEO_CODE_2):
            before = full(repeated, patched(repeated, 1, 0x40))
            for words in (("--hdr", "on"), ("--audio", "ac3"), ("--add-mode", "3840x2160@60")):
                outcome = self.expect(0, "convert", self.rig.file(before), *words, says="twice")
                timings = outcome.out[128 + outcome.out[130] : 255].rstrip(b"\0")
                self.assertEqual(timings, before[146:218] + before[236:254])
                self.assertNotIn("warning", outcome.err)

    def test_a_repeated_timing_stays_if_it_is_native_or_may_be_named_by_its_position(self):
        data = full(SAMPLE[54:72])
        native = patched(data[128:], 3, 0xC7)
        preference = patched(data[128:], 4, 0xE3, 0x0D, 0x87, 0x81)
        for cta in (native, preference):
            path = self.rig.file(data[:128] + summed(cta))
            self.expect(2, "convert", path, "--hdr", "on", says="no room")

    def test_a_fast_mode_gets_a_warning_where_the_hdmi_2_data_block_has_no_room(self):
        words = ("convert", self.rig.file(FULL), "--mode", "3840x2160@60")
        outcome = self.expect(0, *words, says="warning: HDMI needs one more data block")
        self.assertEqual(outcome.out[54:56].hex(), "08e8")

    def test_a_new_preferred_mode_names_the_old_one_if_that_is_lost(self):
        self.expect(0, "create", "--mode", "1920x1080@60", "-o", "old.bin")
        words = ("convert", "old.bin", "--mode", "1280x720@60")
        self.expect(0, *words, says="loses 1920x1080@60\n")
        self.assertNotIn("loses", self.expect(0, *words[:3], "1920x1080@60").err)

    def test_a_mode_too_fast_for_dvi_gets_a_note_unless_the_edid_is_for_hdmi_or_vga(self):
        for words in (("create",), ("convert", self.rig.file(DVI))):
            self.expect(0, *words, "--mode", "3840x2160@60", says="165 MHz")
            for more in (("3840x2160@60", "--audio", "on"), ("1920x1080@60",)):
                self.assertNotIn("165 MHz", self.expect(0, *words, "--mode", *more).err)
        self.assertNotIn("165", self.expect(0, "create", "--analog", "--mode=2048x1536@75").err)

    def test_a_dvi_edid_becomes_hdmi_even_with_a_mode_above_255_hz(self):
        after = self.edited(DVI, "--mode", "1280x720@360", "--audio", "on")
        self.assertEqual(after[19], 3)
        self.assertIn(bytes.fromhex("65030c00"), after[128:])

    def test_create_says_when_an_arcade_monitor_is_also_offered_31_khz(self):
        modes = ("--mode=720x480i@60", "--add-mode=720x240@60", "--add-mode=720x576i@50")
        self.expect(0, "create", "--analog", *modes, says="31 kHz")

    def test_what_does_not_fit_or_has_no_place_is_refused(self):
        no_slot = summed(patched(patched(SAMPLE, 93, 0xFE), 111, 0xFE))
        for data, option, value, says in (
            (SAMPLE, "--maker", "LE1", "three letters"),
            (SAMPLE, "--product", "0x10000", "out of range"),
            (SAMPLE, "--product", "0021", "hex or decimal"),
            (SAMPLE, "--name", "fourteen chars", "14 characters"),
            (SAMPLE, "--screen-size", "310x", "not a screen size"),
            (SAMPLE, "--screen-size", "2600x174", "out of range"),
            (SAMPLE, "--mode", "1920x1080", "not a modeline"),
            (SAMPLE, "--mode", MODE + " doublescan", "no place for 'doublescan'"),
            (SAMPLE, "--mode", "700 8 9 10 11 8 9 10 11", "655.35"),
            (SAMPLE, "--mode", "70 8 9 10 11 8 90 91 92", "front porch is 82"),
            (SAMPLE, "--mode", "70 8 9 9 11 8 9 10 11", "make no timing"),
            (SAMPLE, "--fit", "127", "no EDID fits"),
            (SAMPLE, "--audio", "on", "no CTA block"),
            (SAMPLE, "--physical-address", "1.0.0.0", "no HDMI data block"),
            (HDMI, "--physical-address", "1.0.1.0", "only zeros"),
            (HDMI, "--physical-address", "1.0.0", "not a physical address"),
            (HDMI, "--audio", "yes", "on or off"),
            (HDMI, "--audio", "lpcm,,ac3", "'' is not an audio format"),
            (HDMI, "--hdr", "yes", "on or off"),
            (HDMI, "--input", "vga", "digital or analog"),
            (HDMI, "--drop-block", "2", "no extension of this EDID"),
            (HDMI, "--add-mode", "1920x1080@0", "out of range"),
            (SAMPLE, "--mode", "184x4000@200", "out of range"),
            (HDMI, "--add-mode", "1920x1081i@60", "even height"),
            (HDMI, "--add-mode", "5120x2880i@60", "only for a progressive mode"),
            (SAMPLE, "--hdr", "on", "analog input"),
            (summed(patched(DVI, 19, 2)), "--audio", "on", "version 1.2"),
            (HDMI[:128], "--add-mode", "5120x1440@60", "declares 256 bytes and has 128"),
            (FULL, "--hdr", "on", "no room"),
            (FULL, "--audio", "ac3,dts", "no room"),
            (no_slot, "--name", "A", "no free slot"),
            (BAD_CHECKSUM, "--name", "A", "hide its damage"),
            (patched(HDMI, 250, 1), "--audio", "on", "hide its damage"),
        ):
            self.expect(2, "edit", self.rig.file(data), option, value, "-o", "out", says=says)
        self.expect(2, "edit", "image.bin", "-o", "out", says="needs a field")
        self.expect(2, "edit", "image.bin", "--name", "A", says="nowhere to go")
        self.assertFalse((self.rig.root / "out").exists())

    def test_create_offers_a_wider_mode_for_a_slow_one(self):
        self.expect(2, "create", says="needs --mode")
        self.expect(2, "create", "--mode", MODE, "--analog", "--audio", "on", says="no audio")
        self.expect(2, "create", "--mode", MODE, "--fit", 128, "--audio", "on", says="needs 256")
        slow = '"320x240" 6.7 320 336 368 426 240 244 247 262 -hsync -vsync'
        wide = self.expect(2, "create", "--mode", slow, says="10 MHz").err.split("'")[-2]
        made = self.expect(0, "create", "--mode", wide, "--analog").out
        mode = self.expect(0, "info", "-", "--json", feed=made).json["preferred_mode"]
        self.assertEqual((mode["width"], mode["height"], mode["refresh_hz"]), (640, 240, 60.029))


class OnAPart(RigTest):
    def test_an_edit_of_a_part_is_backed_up_and_writes_the_checksum_alone(self):
        socket = self.rig.socket(contents=SAMPLE)
        self.expect(0, "edit", "-d", 1, "--product", 7, "--dry-run", says="would make 2 writes")
        self.expect(0, "edit", "-d", 1, "--product", 7)
        self.assertEqual(
            (socket.memory, self.rig.backups()), (summed(patched(SAMPLE, 10, 7)), [SAMPLE])
        )
        self.assertEqual(socket.seen.shared_fuse_writes, 0)
        self.expect(0, "edit", "-d", 1, "--product", 7, says="nothing was written")
        self.expect(0, "verify", self.rig.file(SAMPLE), "-d", 1, "--product", 7)

    def test_a_part_that_lacks_its_declared_extension_is_edited_only_with_fit(self):
        socket = self.rig.socket(contents=HDMI[:128])
        self.expect(2, "edit", "-d", 1, "--product", 7, says="add --fit 128")
        self.assertEqual(socket.seen.write_cycles, 0)
        self.expect(0, "edit", "-d", 1, "--product", 7, "--fit", 128)
        self.assertEqual(socket.memory, summed(patched(patched(HDMI, 126, 0), 10, 7)))

    def test_an_edid_that_outgrows_its_part_is_refused_before_any_write(self):
        for number, (part, contents, *words) in enumerate(
            (
                ("24LCS21A", DVI, "--audio", "on"),
                ("24LCS21A", DVI, "--audio", "on", "-p", "24LCS21A"),
                ("24C02", HDMI, "--add-mode", "5120x1440@60"),
            )
        ):
            socket = self.rig.socket(number, part, contents)
            said = self.expect(7, "edit", "-d", number, *words, "--json").json
            self.assertEqual((said["cause"], socket.seen.write_cycles), ("too-small", 0))
            self.assertIn("add -o", said["hint"])

    def test_an_edid_grows_on_a_part_that_has_room(self):
        socket = self.rig.socket(part="24C02", contents=DVI)
        self.expect(0, "edit", "-d", 1, "--audio", "on")
        self.expect(0, "verify", self.rig.file(DVI), "-d", 1, "--audio", "on")
        self.assertEqual((socket.memory[126], socket.memory[128]), (1, 2))

    def test_write_takes_a_file_whose_damaged_block_is_dropped(self):
        socket = self.rig.socket()
        self.expect(0, "write", self.rig.file(patched(HDMI, 250, 1)), "-d", 1, "--drop-block", 1)
        self.assertEqual(socket.memory, DVI)

    def test_a_job_file_takes_switches_and_repeated_fields_and_gives_their_notes(self):
        socket = self.rig.socket(part="24C02")
        self.rig.file(with_cta("4101", 0xF1))
        modes = "add-mode = 1280x720@60\nadd-mode = 1920x1080@60\n"
        job = self.rig.file(f"[job]\ntemplate = image.bin\nrgb-only = yes\n{modes}", "job")
        self.expect(
            0, "batch", "--job", job, "-d", 1, "--once", "--ledger", "l", says="range limits"
        )
        self.assertEqual(socket.memory[128:], with_cta("43010410")[128:])

    def test_write_fits_a_long_edid_to_a_small_part(self):
        socket = self.rig.socket()
        words = ("write", self.rig.file(HDMI), "-d", 1, "-p", "24LCS21A")
        self.expect(7, *words, says="--fit 128")
        self.expect(0, *words, "--fit", 128)
        self.assertEqual(socket.memory, summed(patched(HDMI, 126, 0)))

    def test_a_new_identity_is_announced_before_the_question(self):
        socket = self.rig.socket(contents=unit(1))
        keyboard, terminal = pty.openpty()
        self.addCleanup(os.close, keyboard)
        self.addCleanup(os.close, terminal)
        os.write(keyboard, b"n\n")
        path = self.rig.file(unit(2))
        asked = self.expect(7, "write", path, "-d", 1, stdin=terminal).err
        self.assertRegex(
            asked, r"(?s)from QQX 0021 \(serial 1, 'SN000001'.* to .*serial 2.*\[y/N\]"
        )
        self.assertIn(
            "identity", str(self.expect(0, "repair", path, "-d", 1, "--json").json["notes"])
        )
        self.assertEqual(socket.memory, unit(2))
        self.assertNotIn("identity", self.expect(0, "write", path, "-d", 1, "--name", "A").err)

    def test_the_hint_for_a_write_protected_panel_gives_the_kernel_override_and_names_no_pin(self):
        self.rig.socket(contents=SAMPLE, vclk="low")
        self.rig.connector("card0-eDP-1", SAMPLE, aux=1)
        path = self.rig.file(unit(1))
        for code, *words in (
            (4, "edit", "--name", "A"),
            (4, "write", path),
            (0, "diagnose", "--write-test"),
        ):
            said = self.expect(code, *words, "-d", "eDP-1", "--json").out.decode()
            self.assertIn("drm.edid_firmware=eDP-1:", said)
            self.assertNotRegex(said, r"pin \d")


class Backups(RigTest):
    def test_backups_are_listed_oldest_first_with_paths_that_can_be_written_back(self):
        self.assertEqual(self.expect(0, "backups", "--json").json["backups"], [])
        socket = self.rig.socket(contents=unit(1))
        self.expect(0, "edit", "-d", 1, "--serial", 2)
        folder = self.rig.root / "state/ddcprog"
        put(
            folder / "backup-v1-20200102T030405Z-i2c-3-50-df90cc75.bin.1",
            summed(patched(SAMPLE, 95, 27)),
        )
        put(folder / "backup-v2-later", "")
        put(folder / "unfinished-other", "")
        old, new = self.expect(0, "backups", "--json").json["backups"]
        self.assertEqual((old["time"], old["socket"]), ("2020-01-02T03:04:05Z", "i2c-3-50"))
        self.assertEqual((new["socket"], new["serial"], new["sound"]), ("i2c-1-50", 1, True))
        self.assertIn(b"QQX 0021 \\x1bdcprog", self.expect(0, "backups", says="left out 1").out)
        self.expect(0, "write", new["path"], "-d", 1)
        self.assertEqual(socket.memory, unit(1))
