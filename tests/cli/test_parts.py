# SPDX-License-Identifier: MIT
"""The table of parts: its rows, their simulated parts, and the names that -p takes."""

from edids import SAMPLE, edid
from rig import SIZES, RigTest

# From the makers' datasheets: bytes, page, WP pin, and whether it has DDC1.
LATER_PARTS = {
    "24LC21": (128, 8, "none", True),
    "24LC22A": (256, 8, "none", True),
    "ST24LC21B": (128, 8, "none", True),
    "ST24FC21": (128, 8, "none", True),
    "AT24C21": (128, 8, "none", True),
    "CAT24C21": (128, 16, "none", True),
    "AT24C01": (128, 8, "high", False),
    "AT24C02": (256, 8, "high", False),
    "M24C01": (128, 16, "high", False),
    "M24C02": (256, 16, "high", False),
    "24LC01B": (128, 8, "high", False),
    "24LC02B": (256, 8, "high", False),
}


class Table(RigTest):
    def parts(self):
        return {part["name"]: part for part in self.expect(0, "parts", "--json").json["parts"]}

    def test_the_rows_hold_the_datasheets_facts_and_the_first_release_keeps_its_places(self):
        parts = self.parts()
        self.assertEqual([(name, parts[name]["size"]) for name in parts][:9], list(SIZES.items()))
        for name, facts in LATER_PARTS.items():
            self.assertEqual(
                tuple(parts[name][key] for key in ("size", "page_size", "wp", "ddc1")), facts, name
            )
        self.assertEqual({part["write_cycle_us"] for part in parts.values()}, {10000})

    def test_the_list_says_which_rows_come_from_a_full_datasheet(self):
        full = ["24LCS21", "24LCS21A", "ST24LC21"]
        self.assertEqual(
            [name for name, row in self.parts().items() if row["full_datasheet"]], full
        )
        lines = self.expect(0, "parts").out.decode().splitlines()
        self.assertEqual([line.split()[0] for line in lines if " full " in line], full)

    def test_every_row_is_simulated_written_and_recognised_by_selftest(self):
        for name, part in self.parts().items():
            with self.subTest(name):
                socket = ("-d", f"sim:{name}", "-p", name)
                image = edid(1, part["size"] // 128)
                self.expect(0, "write", self.rig.file(image), *socket)
                said = self.expect(0, "selftest", "--json", *socket).json
                self.assertIn(name, said["could_be"])
                self.assertEqual(self.expect(0, "read", *socket).out, image)
                page = next(check for check in said["checks"] if check["name"] == "page")
                self.assertIn(f"after {part['page_size']} bytes", page["message"])

    def test_an_unconfirmed_fact_does_not_fail_a_named_part_but_a_confirmed_one_does(self):
        for code, name, model in (
            (0, "24LC21", "24LCS21"),  # which answers at one address
            (1, "ST24LC21B", "24LCS21"),
            (0, "AT24C21", "BR24C21"),  # which returns to DDC1
            (1, "24LC21", "BR24C21"),
            (1, "M24C02", "24C02"),  # whose page is smaller
            (0, "24C02", "m24c02"),
        ):
            device = f"sim:{name}-{model},model={model}"
            said = self.expect(code, "selftest", "--json", "-d", device, "-p", name).json
            self.assertEqual(name in said["could_be"], code == 0, name)

    def test_a_stream_that_may_not_begin_at_00h_is_framed_by_its_edid(self):
        for first in (127, 40):
            socket = ("-d", f"sim:part{first},first-byte={first}", "-p", "AT24C21")
            self.expect(0, "selftest", *socket)
            self.expect(0, "write", self.rig.file(SAMPLE), *socket)
            said = self.expect(0, "read", "--ddc1", "--json", *socket).json
            self.assertEqual((said["data"], said["ddc1_start"]), (SAMPLE.hex(), "found"))
        self.expect(1, "selftest", "-d", "sim:part127,first-byte=127", says="not begin at 00h")


class Names(RigTest):
    def setUp(self):
        super().setUp()
        self.rig.socket()

    def test_a_name_may_have_its_ordering_suffix(self):
        for printed, name in (
            ("24LCS21A-I/SN", "24LCS21A"),
            ("24lcs21at-i/sn", "24LCS21A"),
            ("24LCS21/P", "24LCS21"),
            ("24LC21A I/SN", "24LC21A"),
            ("24LC21T/SN", "24LC21"),
            ("24LC02BI", "24LC02B"),
            ("ST24LC21M1", "ST24LC21"),
            ("ST24LC21BM6TR", "ST24LC21B"),
            ("M24C02-WMN6TP", "M24C02"),
            ("AT24C02C-SSHM-T", "AT24C02"),
            ("CAT24C21WI-GT3", "CAT24C21"),
            ("BR24C21FJ-E2", "BR24C21"),
            ("24C02WP", "24C02"),
        ):
            said = self.expect(0, "read", "-d", 1, "-p", printed, "--length", 1, "--json").json
            self.assertEqual(said["part"], name, printed)

    def hint_for(self, typed):
        return self.expect(2, "read", "-d", 1, "-p", typed, "--json").json["hint"]

    def test_a_typo_gets_the_nearest_name(self):
        for typed, name in (
            ("24LSC21A", "24LCS21A"),
            ("24LCS21S", "24LCS21A"),
            ("24lcs12a-i/sn", "24LCS21A"),
            ("24LCS22", "24LCS22A"),
            ("24CO2", "24C02"),
            ("24LC02D", "24LC02B"),
            ("24LC21B", "ST24LC21B"),
            ("24FC21", "ST24FC21"),
        ):
            self.assertIn(f"did you mean {name}?", self.hint_for(typed), typed)

    def test_a_part_of_another_size_is_not_taken_for_a_typo(self):
        for typed in (
            "24C32",
            "24C04",
            "AT24C32",
            "M24C64-WMN6",
            "24LC04B",
            "24C0128",
            "-",
            "x" * 99,
        ):
            self.assertRegex(self.hint_for(typed), "^the parts are 24LCS21, .*; others")
