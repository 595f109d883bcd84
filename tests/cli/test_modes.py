# SPDX-License-Identifier: MIT
"""Modes by name, where a mode is put, and what changes with it."""

import re

from edids import SAMPLE, displayid, hdmi_edid, mapped_edid, patched, summed, with_cta
from rig import CORPUS, RigTest, needs, needs_corpus
from sampling import sample

HDMI = hdmi_edid()
HDMI_BLOCK = "65030c001000"
NO_FREE_SLOT = summed(patched(SAMPLE, 111, 0xFE, 0, *b"text\n".ljust(13)))
# DisplayID timings of type I, less their flags.
FAST_1440P = ("3d1101", "ff099f002f801f009f05760002000400")
FULL_HD = ("013a00", "7f07170157802b0037042c0003800400")


def timings(*listed):
    """A data block of such timings, each given with whether it is preferred."""
    rows = "".join(f"{clock}{0x88 if mark else 8:02x}{rest}" for (clock, rest), mark in listed)
    return bytes([3, 0, len(rows) // 2]) + bytes.fromhex(rows)


class ModeTest(RigTest):
    def edited(self, data, *words, says=""):
        return self.expect(0, "convert", "-", *words, feed=data, says=says).out

    def preferred(self, data):
        mode = self.expect(0, "info", "-", "--json", feed=data).json["preferred_mode"]
        return f"{mode['width']}x{mode['height']}@{round(mode['refresh_hz'])}"


@needs("edid-decode")
class Names(ModeTest):
    def modeline(self, *words, feed=None):
        """The last timing that edid-decode prints, with its clock in units of 10 kHz."""
        text = self.rig.tool("edid-decode", "-X", *words, feed=feed).decode()
        clock, *rest = re.findall(r'Modeline "\S+" (.*)', text)[-1].split()
        return [int(float(clock) * 100 + 0.501), *rest]

    def created(self, name, *words):
        return self.modeline("-s", feed=self.expect(0, "create", "--mode", name, *words).out)

    def test_a_name_with_a_cta_timing_gets_the_first_such_timing(self):
        first = {}
        listed = self.rig.tool("edid-decode", "--list-vics").decode()
        for code, size, rate, khz in re.findall(r"(\d+): +(\S+) +(\S+) Hz +\S+ +(\S+)", listed):
            # No range limits reach the fastest ones.
            if float(khz) < 400:
                first.setdefault(f"{size}@{round(float(rate))}", code)
        self.assertGreater(len(first), 80)
        for name, code in sample(first.items(), 5):
            expected = self.modeline("--vic", code)
            if expected[0] < 255000:
                self.assertEqual(self.created(name), expected, name)

    def test_any_other_name_gets_cvt_with_reduced_blanking_unless_analog(self):
        names = ((1280, 1024, 75), (1920, 1200, 60), (2560, 1440, 144), (3440, 1440, 100))
        for width, height, rate in (*names, (1024, 768, 85), (1280, 768, 70), (5120, 1440, 60)):
            for reduced, words in ((1, ()), (0, ("--analog",))):
                expected = self.modeline("--cvt", f"w={width},h={height},fps={rate},rb={reduced}")
                self.assertEqual(self.created(f"{width}x{height}@{rate}", *words), expected)
        expected = self.modeline("--cvt", "w=1024,h=768,fps=86,interlaced")
        self.assertEqual(self.created("1024x768i@86", "--analog"), expected)

    def test_a_name_keeps_an_odd_width_an_ntsc_rate_or_a_television_width(self):
        self.assertEqual(self.created("1366x768@60")[1:5], "1366 1416 1448 1528".split())
        self.assertEqual(self.created("1920x1080p@59.94")[:2], [14835, "1920"])
        self.assertEqual(self.created("720x480i@60")[:5], [1350, "720", "739", "801", "858"])


class Preferred(ModeTest):
    def test_mode_takes_the_preference_from_displayid_and_keeps_its_timing(self):
        before = mapped_edid(displayid(timings((FAST_1440P, True))))
        self.assertEqual(self.preferred(before), "2560x1440@165")
        after = self.edited(before, "--mode", "1920x1080@60")
        self.assertEqual(after[256:], displayid(timings((FAST_1440P, False), (FULL_HD, True))))
        self.assertEqual(self.preferred(after), "1920x1080@60")

    def test_mode_replaces_the_preferred_timing_of_a_full_displayid_block(self):
        others = [(FAST_1440P, False)] * 4
        before = mapped_edid(displayid(timings(*others, (FAST_1440P, True))))
        after = self.edited(before, "--mode", "1920x1080@60", says="its preferred 2560x1440@165")
        self.assertEqual(after[256:], displayid(timings(*others, (FULL_HD, True))))

    def test_an_interlaced_mode_leaves_displayid_with_no_preferred_timing(self):
        before = mapped_edid(displayid(timings((FAST_1440P, True))))
        after = self.edited(before, "--mode", "1920x1080i@60")
        self.assertEqual(after[256:], displayid(timings((FAST_1440P, False))))

    def test_info_passes_over_a_larger_displayid_timing_that_is_not_preferred(self):
        data = mapped_edid(displayid(timings((FAST_1440P, False))))
        self.assertEqual(self.preferred(data), "1280x1024@60")

    def test_a_mode_in_displayid_displaces_the_base_timing_only_if_that_is_larger(self):
        self.assertEqual(self.edited(HDMI, "--mode", "5120x1440@60")[54:72], HDMI[54:72])
        large = self.edited(HDMI, "--mode", "3840x2160@60")
        after = self.edited(large, "--mode", "5120x1440@60", says="gets 1920x1080@60")
        self.assertEqual(self.preferred(after), "5120x1440@60")

    def test_mode_removes_the_cta_preference_list_and_other_native_sizes(self):
        before = with_cta(f"428401 e20d04 {HDMI_BLOCK}", flags=0xC2)
        after = self.edited(before, "--mode", "1920x1080@60")
        self.assertEqual(after[128:], with_cta(f"420401 {HDMI_BLOCK}")[128:])

    def test_only_interlaced_sizes_that_linux_misreads_get_a_warning(self):
        for name in ("1920x1080i@50", "720x576i@50", "2880x480i@60", "640x480@60"):
            self.assertNotIn("Linux", self.expect(0, "create", "--mode", name).err)
        for name, nearest in (("768x576i@50", "720x576i@50"), ("1280x960i@60", "1920x1080i@60")):
            self.expect(0, "create", "--mode", name, says=f"nearest that works is {nearest}")

    @needs_corpus
    def test_real_monitors_with_modes_in_displayid(self):
        def case(name):
            return (CORPUS.parent / f"cases/edit/{name}.bin").read_bytes()

        after = self.edited(case("displayid-preferred"), "--mode", "1920x1080@60")
        self.assertEqual(self.preferred(after), "1920x1080@60")
        self.edited(case("fit-loses-mode"), "--fit", 256, says="loses 5120x1440@70")
        after = self.edited(case("fit-loses-mode"), "--drop-block", 1)
        self.assertEqual(after[128:], case("fit-loses-mode")[256:])
        self.assertEqual(self.preferred(case("fit-leaves-no-mode")), "2880x1600@90")
        self.expect(2, "convert", "-", "--fit", 128, feed=case("fit-leaves-no-mode"))


class Added(ModeTest):
    def test_a_standard_mode_becomes_the_last_video_code_and_only_once(self):
        after = self.edited(HDMI, "--add-mode=1280x720@60", "--add-mode=1280x720@60")
        self.assertEqual(after, with_cta(f"420104 23090707 83010000 {HDMI_BLOCK}"))

    def test_a_full_video_data_block_is_followed_by_another(self):
        codes = "5f" + "01" * 31
        after = self.edited(with_cta(codes), "--add-mode", "1280x720@60")
        self.assertEqual(after, with_cta(codes + "4104"))

    def test_a_detailed_timing_goes_before_the_other_descriptors_of_the_base_block(self):
        after = self.edited(SAMPLE, "--add-mode", "1280x720@60")
        self.assertEqual(after[72:90].hex(), "011d007251d01e206e285500540e1100001e")
        self.assertEqual(after[:72] + after[90:126], SAMPLE[:108])

    def test_the_extension_that_is_added_suits_the_mode_and_the_preferred_mode_stays(self):
        for data, name, blocks in (
            (NO_FREE_SLOT, "1280x800@60", ["base", "CTA-861"]),
            (NO_FREE_SLOT, "5120x1440@60", ["base", "DisplayID"]),
            (HDMI, "5120x1440@60", ["base", "block map", "CTA-861", "DisplayID"]),
        ):
            after = self.edited(data, "--add-mode", name)
            self.assertEqual(
                self.expect(0, "info", "-", "--json", feed=after).json["blocks"], blocks
            )
            self.assertEqual(self.preferred(after), "1280x1024@60")

    def test_a_mode_that_was_only_for_ycbcr_420_is_taken_off_that_list(self):
        after = self.edited(with_cta("4101 e30e6160"), "--add-mode", "3840x2160@60")
        self.assertEqual(after[128:], with_cta("420161 e20e60")[128:])

    def test_a_makers_bytes_in_the_padding_are_not_overwritten(self):
        data = HDMI[:128] + summed(patched(HDMI[128:], 124, *b"SN7"))
        after = self.edited(data, "--add-mode", "1280x720@60")
        self.assertEqual(after[128:], data[128:])


class Limits(ModeTest):
    def test_range_limits_widen_only_as_far_as_the_mode_needs(self):
        for name, limits in (
            ("1280x720@60", [56, 75, 30, 81, 14]),
            ("1920x1080@60", [56, 75, 30, 81, 15]),
            ("1920x1080@24", [24, 75, 27, 81, 14]),
            ("2560x1440@120", [56, 120, 30, 183, 50]),
        ):
            self.assertEqual(list(self.edited(HDMI, "--mode", name)[77:82]), limits, name)

    def test_a_rate_above_255_makes_an_edid_1_4_unless_it_is_for_hdmi(self):
        for data, expected in ((with_cta("4101"), (4, 8, 15)), (HDMI, (3, 0, 255))):
            after = self.edited(data, "--add-mode", "3840x2160@120")
            self.assertEqual((after[19], after[76], after[80]), expected)

    def test_an_edid_whose_damaged_block_may_be_for_hdmi_stays_1_3(self):
        after = self.edited(patched(HDMI, 250, 1), "--mode", "1280x720@300", says="damaged")
        self.assertEqual(after[19], 3)

    def test_a_rate_that_no_range_limits_hold_gets_a_warning(self):
        self.edited(HDMI, "--add-mode", "7680x4320@120", says="warning: the range limits")
        self.expect(2, "create", "--mode", "7680x4320@120", says="out of range")

    def test_the_highest_hdmi_rate_rises_to_the_mode(self):
        for name, code, hdmi in (
            ("1280x720@60", "04", "67030c0010000021"),
            ("3840x2160@30", "5f", "67030c001000003c"),
            ("3840x2160@60", "61", "67030c0010000044 67d85dc401778000"),
            ("3840x2160@120", "76", "67030c0010000044 67d85dc401788050"),
        ):
            after = self.edited(with_cta("4101 67030c0010000021"), "--add-mode", name)
            self.assertEqual(after[128:], with_cta(f"4201{code} {hdmi}")[128:], name)
