# SPDX-License-Identifier: MIT
"""selftest, and write --check-ddc1."""

from edids import SAMPLE, SPD, edid
from rig import SIZES, RigTest

ALL_WIRES = ("vclk", "wp", "power")
STREAM_WIRES = (*ALL_WIRES, "sda")
PROGRAMMED = {"contents": SAMPLE, "fuse": True}


class Selftest(RigTest):
    def fixture(self, part="24LCS21A", **options):
        return self.rig.socket(part=part, **{"vclk": None, "wp": None, **options})

    def checks(self, code, socket, device, *words):
        earlier = socket.memory
        said = self.expect(code, "selftest", "--json", "-d", device, *words).json
        self.assertEqual((socket.memory, socket.seen.fuse_writes), (earlier, 0))
        self.assertEqual((socket.seen.violations, socket.seen.torn_cycles), (0, 0))
        self.could_be, self.verdict = said["could_be"], said["message"]
        self.notes = " ".join(said["notes"])
        self.messages = {check["name"]: check["message"] for check in said["checks"]}
        self.assertTrue(all(self.messages.values()))
        return {check["name"]: check["result"] for check in said["checks"]}

    def test_the_24lcs21_24lcs21a_and_st24lc21_are_told_apart_blank_or_not(self):
        for part, names in (
            ("24LCS21", ["24LCS21"]),
            ("24LCS21A", ["24LCS21A", "24LC21A"]),
            ("ST24LC21", ["ST24LC21", "24LC21", "ST24LC21B", "AT24C21"]),
        ):
            for contents in (b"", SAMPLE):
                socket = self.fixture(part, contents=contents, wp="open")
                self.checks(0, socket, socket.gpio("vclk", "power"))
                self.assertEqual(self.could_be, names)
            other = "24LCS21" if part != "24LCS21" else "24LCS21A"
            results = self.checks(1, socket, socket.gpio("vclk", "power"), "-p", other)
            self.assertEqual([name for name in results if results[name] == "fail"], ["part"])

    def test_every_part_passes_under_its_own_name_on_an_adapter(self):
        for part in SIZES:
            socket = self.fixture(part, wp="open")
            self.checks(0, socket, "1" + socket.lines("vclk", "sda", "power"), "-p", part)
            self.assertIn(part, self.could_be)
            self.assertIn("256" if SIZES[part] > 128 else "128", self.messages["size"])

    def test_each_dead_wire_is_named(self):
        for wire, fault in (
            ("scl", {"low_lines": 1}),
            ("sda", {"low_lines": 2}),
            ("vclk", {"vclk": "low"}),
            ("vclk", {"vclk": "high"}),
            ("wp", {"wp": "open"}),
            ("wp", {"wp": "low"}),
            ("power", {"power": "high"}),
            (None, {}),
        ):
            with self.subTest(**fault):
                socket = self.fixture(contents=SAMPLE, fuse=True, **fault)
                results = self.checks(
                    int(bool(wire)), socket, socket.gpio(*ALL_WIRES), "-p", socket.part
                )
                failed = [name for name in ("scl", "sda", *ALL_WIRES) if results[name] == "fail"]
                self.assertEqual(failed, [wire] if wire else [])
        self.assertEqual((set(results.values()), self.could_be), ({"pass"}, ["24LCS21A"]))

    def test_a_line_of_the_wrong_polarity_is_the_verdict(self):
        for part, mask, check in (
            ("24LCS21A", 1 << 2, "vclk"),
            ("24LCS21A", 1 << 3, "wp"),
            ("24C02", 1 << 3, "wp"),
            ("24LCS21A", 1 << 4, "answer"),
        ):
            with self.subTest(part=part, check=check):
                socket = self.fixture(part, contents=SAMPLE, fuse=True, inverted_lines=mask)
                results = self.checks(1, socket, socket.gpio(*ALL_WIRES), "-p", part)
                self.assertRegex(self.verdict, f"'{check}' failed.*:inverted")
                failed = {name for name in results if results[name] == "fail"}
                self.assertEqual(failed - {"write"}, {check})

    def failures(self, code, lines, **setup):
        """The checks that fail on a 24LCS21A behind an adapter, with these lines beside it."""
        socket = self.fixture(**setup)
        results = self.checks(code, socket, "1" + socket.lines(*lines), "-p", "24LCS21A")
        return {name for name in results if results[name] == "fail"}

    def test_the_stream_shows_that_vclk_and_wp_are_swapped(self):
        for part in ({}, PROGRAMMED, {"fuse": True}, {"rise": "4us", "power_up": "20ms"}):
            failed = self.failures(1, STREAM_WIRES, swaps_vclk_wp=1, **part)
            self.assertEqual(failed, {"vclk", "wp"}, part)
            self.assertRegex(self.verdict, "are swapped: the wp line clocks")
            self.assertIn("24LCS21A", self.could_be)

    def test_a_new_part_shows_that_vclk_and_wp_are_swapped(self):
        self.assertEqual(self.failures(1, ("vclk", "wp"), swaps_vclk_wp=1), {"vclk", "wp"})
        self.assertIn("seem to be swapped", self.verdict)
        self.failures(1, ("vclk", "wp"), vclk="high", **PROGRAMMED)
        self.assertNotIn("swapped", self.verdict)

    def test_a_programmed_part_without_a_stream_says_that_a_swap_would_not_show(self):
        for lines, setup in (
            (("vclk", "wp"), {"swaps_vclk_wp": 1}),
            (("vclk", "wp"), {}),
            (("vclk",), {"wp": "open"}),
            (("wp",), {"vclk": "high"}),
        ):
            self.failures(0, lines, **setup, **PROGRAMMED)
            for line in lines:
                self.assertIn("cannot be told apart", self.messages[line])
            self.assertEqual("may be swapped" in self.notes, len(lines) == 2)

    def test_a_swap_that_is_ruled_out_is_not_mentioned(self):
        for lines, part in ((STREAM_WIRES, PROGRAMMED), (("vclk", "wp"), {}), (("vclk",), {})):
            self.failures(0, lines, **part)
            self.assertNotIn("swapped", str(self.messages) + self.notes)

    def test_a_stuck_wp_is_not_blamed_on_vclk(self):
        self.assertEqual(self.failures(1, STREAM_WIRES, wp="low", **PROGRAMMED), {"write", "wp"})
        for lines in (("vclk", "wp"), ("vclk",)):
            self.assertEqual(self.failures(1, lines, wp="low", **PROGRAMMED), {"write"})
            self.assertRegex(
                self.verdict, "'write' failed.*WP write-protects the part, or VCLK is low"
            )

    def test_a_new_part_that_refuses_writes_is_blamed_on_vclk(self):
        self.assertEqual(self.failures(1, ("vclk", "wp"), vclk="low"), {"write", "vclk"})

    def test_a_slow_supply_is_named_and_is_not_taken_for_noise(self):
        for delay in ("5020us", "5500us", "8ms", "60ms"):
            self.failures(0, STREAM_WIRES, power_up=delay, **PROGRAMMED)
            self.assertIn("supply is slow", self.messages["power"], delay)
            self.assertNotIn("nois", str(self.messages))

    def test_a_supply_too_slow_for_ddc1_is_named_as_a_possible_cause(self):
        self.assertEqual(self.failures(1, STREAM_WIRES, power_up="200ms", **PROGRAMMED), {"ddc1"})
        self.assertIn("supply", self.verdict)

    def test_a_slow_sda_is_named_and_is_not_taken_for_a_slow_supply(self):
        self.failures(0, STREAM_WIRES, rise="4us", **PROGRAMMED)
        self.assertIn("SDA rises slowly", self.messages["ddc1"])
        self.assertNotIn("slow", self.messages["power"])

    def test_a_wrong_name_is_the_verdict_though_it_makes_a_wire_look_dead(self):
        socket = self.fixture(contents=SAMPLE, fuse=True)
        self.checks(1, socket, socket.gpio(*ALL_WIRES), "-p", "24C02")
        self.assertIn("'part' failed", self.verdict)
        self.assertIn("with the line low", self.messages["wp"])

    def test_what_the_wiring_does_not_allow_is_skipped_with_the_reason(self):
        socket = self.rig.socket(contents=SAMPLE)
        results = self.checks(0, socket, 1)
        for wire in ALL_WIRES:
            self.assertEqual(results[wire], "skipped")
            self.assertIn(f"no {wire} line", self.messages[wire])
        socket = self.fixture()
        self.assertEqual(
            self.checks(0, socket, socket.gpio(*ALL_WIRES), "-p", socket.part)["wp"], "skipped"
        )

    def test_selftest_reports_what_the_datasheets_leave_open(self):
        for behaviour, words in (
            (("ack", "high", "no", "mirror"), ("at once", "always high", "no sync", "mirror")),
            (("busy", "low", "yes", "blank"), ("busy", "always low", "so the sync", "reads FFh")),
            (("nack", "varies", "no", "nack"), ("not ack", "varies", "no sync", "not acknowledge")),
        ):
            keys = ("protected", "ninth", "resync", "upper")
            socket = self.fixture(contents=SAMPLE, wp="open", **dict(zip(keys, behaviour)))
            self.checks(0, socket, socket.gpio("vclk", "power"))
            for name, word in zip(
                ("protected-answer", "ninth-bit", "recovery-sync", "upper"), words
            ):
                self.assertIn(word, self.messages[name])

    def test_a_memory_module_is_refused_and_a_24c32_ram_or_an_empty_socket_fails(self):
        socket = self.rig.socket(part="24C02", contents=SPD)
        self.expect(7, "selftest", "-d", 1, says="memory module")
        self.assertEqual(socket.seen.write_cycles, 0)
        self.assertEqual(self.checks(1, self.rig.socket(part="24C32"), 1)["write"], "fail")
        self.assertEqual(self.checks(1, self.rig.socket(part="RAM"), 1)["write-cycle"], "fail")
        for quirk in ({}, {"hides_nack": 2}):
            socket = self.rig.socket(**quirk)
            socket.seen.is_absent = 1
            self.assertEqual((self.checks(1, socket, 1)["answer"], self.could_be), ("fail", []))

    def test_a_second_selftest_restores_the_bytes_that_a_killed_one_changed(self):
        contents = SAMPLE.ljust(256, b"\xff")
        for cycle in (1, 14, 15, 16, 17, 18):
            socket = self.rig.socket(part="24C02", contents=contents, signal=9, signal_cycle=cycle)
            self.rig.run("selftest", "-d", 1)
            socket.configure()
            self.expect(0, "selftest", "-d", 1)
            self.assertEqual(socket.memory, contents)

    def test_a_stuck_bit_in_the_test_byte_does_not_hide_the_end_of_a_page(self):
        socket = self.rig.socket(contents=SAMPLE, stuck="0:2:0")
        self.checks(0, socket, 1, "-p", "24LCS21A")
        self.assertIn("after 8 bytes", self.messages["page"])

    def test_a_write_protected_upper_half_is_not_taken_for_a_missing_one(self):
        socket = self.rig.socket(part="24C02", contents=SAMPLE, wp="high", wp_half="yes")
        self.assertEqual(self.checks(1, socket, 1, "-p", "24C02")["part"], "fail")
        self.assertIn("24C02", self.could_be)
        self.assertIn("write-protected", self.messages["part"])


class CheckDdc1(RigTest):
    def test_the_stream_is_checked_before_7fh(self):
        words = ("write", self.rig.file(edid(1)), "--check-ddc1", "-d")
        socket = self.rig.socket(vclk=None)
        self.expect(2, *words, socket.gpio("vclk"), says="power")
        self.expect(0, *words, socket.gpio("vclk", "power"), says="stream equals")
        socket = self.rig.socket(vclk="high")
        self.expect(5, *words, socket.gpio("vclk", "power"))
        self.assertEqual((socket.seen.fuse, set(socket.memory)), (0, {255}))
