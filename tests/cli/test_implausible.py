# SPDX-License-Identifier: MIT
"""Blocks that no monitor could have, and blocks that the adapter cannot reach."""

from edids import BAD_HEADER, SAMPLE, edid, hdmi_edid, mapped_edid, patched, summed, unit
from rig import CORPUS, RigTest, needs_corpus
from sampling import sample

SIGNS = {"broken-off", "slipped", "identity-lost", "impossible", "cta-overrun"}
HDMI = hdmi_edid()
IMPLAUSIBLE = (
    ("broken-off", SAMPLE[:90].ljust(126, b"\xff") + SAMPLE[126:]),
    ("slipped", SAMPLE[:66] + b"\1" + SAMPLE[66:125] + SAMPLE[126:]),
    ("identity-lost", patched(SAMPLE, 8, 0, 0, 0, 0)),
    ("impossible", patched(SAMPLE, 16, 208, 255)),
    ("impossible", patched(SAMPLE, 59, 0, 0, 0)),
    ("impossible", patched(HDMI, 128, 0x5B)),
    ("cta-overrun", patched(HDMI, 142, HDMI[142] + 2)),
)


def with_new_checksums(data):
    return b"".join(summed(data[at : at + 128]) for at in range(0, len(data), 128))


class Implausible(RigTest):
    def signs(self, code, path):
        findings = self.expect(code, "info", path, "--json").json["findings"]
        return [(item["cause"], item["fault"]) for item in findings if item["cause"] in SIGNS]

    def test_an_implausible_block_gets_a_checksum_only_with_raw_and_is_then_a_note(self):
        for cause, data in IMPLAUSIBLE:
            with self.subTest(cause):
                path = self.rig.file(data)
                self.assertEqual(self.signs(1, path), [(cause, True)])
                words = ("repair", path, "--fix-checksum", "-o", "-")
                self.assertNotIn("--fix-checksum", self.expect(1, *words).err)
                self.assertEqual(self.expect(0, *words, "--raw").out, with_new_checksums(data))
                self.assertEqual(
                    self.signs(0, self.rig.file(with_new_checksums(data))), [(cause, False)]
                )
        self.rig.socket(part="24C02")
        self.expect(0, "write", path, "-d", 1, says="run past the offset of the timings")

    def test_week_54_and_the_year_2060_are_the_last_possible_dates(self):
        for week, year, signs in ((54, 70, 0), (255, 70, 0), (55, 70, 1), (54, 71, 1)):
            path = self.rig.file(summed(patched(SAMPLE, 16, week, year)))
            self.assertEqual(self.signs(0, path), [("impossible", False)] * signs)

    def test_each_next_step_of_a_finding_names_its_command(self):
        for data, *commands in (
            (BAD_HEADER, "'ddcprog repair' restores"),
            (patched(HDMI, 250, 1), "repair --like", "--drop-bad-extensions", "--fix-checksum"),
            (HDMI[:128], "'ddcprog diagnose'"),
            (SAMPLE + edid(1), "ddcprog convert --length 128", "ddcprog convert --offset 128"),
        ):
            (finding,) = self.expect(1, "info", self.rig.file(data), "--json").json["findings"]
            for command in commands:
                self.assertIn(command, finding["hint"])
        path = self.rig.file(IMPLAUSIBLE[0][1])
        findings = self.expect(1, "repair", path, "--fix-checksum", "-o", "-", "--json").json
        self.assertIn("only with --raw", str(findings))

    def test_notes_hide_no_fault(self):
        ffh = summed(patched(HDMI, 108, *[255] * 18))
        overruns = [summed(patched(IMPLAUSIBLE[-1][1][128:], 120, number)) for number in range(30)]
        many = summed(patched(SAMPLE, 126, 31)) + b"".join(overruns)
        for start in (ffh, many):
            path = self.rig.file(start + patched(HDMI[128:], 120, 99))
            self.assertEqual(self.expect(1, "info", path, "--json").json["cause"], "bad-checksum")

    def test_a_header_and_ffh_is_no_monitor(self):
        path = self.rig.file(SAMPLE[:8].ljust(128, b"\xff"))
        result = self.expect(1, "info", path, "--json").json
        self.assertEqual([item["cause"] for item in result["findings"]], ["broken-off"])
        self.assertNotRegex(str(result), "2245|repair")
        self.expect(
            1, "repair", path, "--fix-checksum", "--drop-bad-extensions", "--raw", "-o", "-"
        )

    def test_a_dump_shifted_by_one_byte_is_reported_as_slipped(self):
        for data in (SAMPLE[1:] + b"\0", b"\x55" + SAMPLE[:127]):
            self.assertEqual(self.signs(1, self.rig.file(data)), [("slipped", True)])

    def test_every_command_says_that_an_identity_is_lost(self):
        wiped = bytes(16) + unit(5)[16:]
        self.rig.socket(contents=wiped)
        self.rig.file(wiped, "w")
        self.rig.file(SAMPLE, "s")
        for words in (
            "info",
            "diagnose",
            "read",
            "repair",
            "convert w",
            "write w",
            "verify s",
            "edit --name A",
        ):
            outcome = self.rig.run(*words.split(), "-d", 1, "--json")
            self.assertIn(b"maker, product and serial number are lost", outcome.out, words)
        self.assertRegex(self.expect(1, "info", "w").out, rb"Serial: +lost\s+as text: SN000005")

    def test_commands_agree_on_other_data_after_the_edid(self):
        path = self.rig.file(SAMPLE + bytes(range(128)))
        self.rig.socket(part="24C02")
        for code, *words in ((1, "info"), (1, "repair", "-o", "-"), (1, "repair"), (2, "write")):
            result = self.expect(code, *words, path, "-d", 1, "--json").json
            self.assertEqual(result["cause"], "trailing-data")

    def test_dropped_extensions_are_removed_from_the_block_map(self):
        cta = HDMI[128:]
        other, bad = summed(patched(cta, 3, 0x80)), patched(cta, 5, 99)
        for given, kept in (((other, bad), mapped_edid(other)), ((bad, other), SAMPLE)):
            path = self.rig.file(mapped_edid(*given))
            self.assertEqual(
                self.expect(0, "repair", path, "--drop-bad-extensions", "-o", "-").out, kept
            )

    def test_a_kernel_copy_with_a_corrected_header_is_only_a_note(self):
        self.rig.socket(contents=patched(SAMPLE, 0, 0x55, 0))
        self.rig.connector("card0-VGA-1", SAMPLE, ddc=1)
        findings = self.expect(1, "diagnose", "-d", 1, "--json").json["findings"]
        self.assertEqual(
            [(item["cause"], item["fault"]) for item in findings],
            [("bad-header", True), ("kernel-copy", False)],
        )

    @needs_corpus
    def test_ordinary_monitors_get_no_notes(self):
        paths = [
            path for path in sorted(CORPUS.glob("bin/*.bin")) if not path.name.startswith("made")
        ]
        for path in sample(paths, 40):
            findings = self.rig.run("info", path, "--json").json["findings"]
            self.assertFalse(SIGNS & {item["cause"] for item in findings}, path.name)


class CutOff(RigTest):
    LONG = edid(3, 4)

    def setUp(self):
        super().setUp()
        self.socket = self.rig.socket(part="CAT24C208", contents=self.LONG, max_messages=2)
        self.rig.connector("card0-DP-1", self.LONG, ddc=1)
        self.rig.env["DDCPROG_DEVICE"] = "1"

    def test_what_could_not_be_read_is_not_called_damaged(self):
        for command in ("info", "diagnose"):
            result = self.expect(0, command, "--json").json
            self.assertIn("unsupported", [item["cause"] for item in result["findings"]])
            self.assertIn("as far as it could be read", str(result))
            self.assertIn("/sys/class/drm/card0-DP-1/edid", str(result))
            self.assertNotIn("--drop", str(result))
        outcome = self.expect(0, "read", "-q", says="the file is incomplete")
        self.assertEqual(outcome.out, self.LONG[:256])
        self.assertIn("card0-DP-1/edid", outcome.err)
        self.expect(0, "repair", says="valid as far as it could be read")

    def test_an_adapter_that_loses_the_segment_pointer_leaves_later_blocks_unknown(self):
        for quirk in ("drops_segment", "stops_between"):
            self.socket.configure(**{quirk: 1})
            self.assertIn(b"as far as it could be read", self.expect(0, "diagnose").out)
            self.expect(7, "repair", "--drop-bad-extensions")

    def test_blocks_that_could_not_be_read_are_dropped_only_with_force(self):
        for words in (("repair", "--drop-bad-extensions"), ("edit", "--fit", 256)):
            self.socket.insert(self.LONG)
            self.expect(7, *words, says="--force")
            self.expect(7, *words, "-o", "out")
            self.assertEqual(self.socket.seen.write_cycles, 0)
            self.expect(0, *words, "--force")
            self.assertEqual(self.socket.memory[:256], edid(3, 2))

    def test_an_unproved_reference_does_not_drop_blocks_that_could_not_be_read(self):
        self.socket.insert(patched(self.LONG, 40, self.LONG[40] ^ 1))
        words = ("repair", "--like", self.rig.file(edid(3, 2)), "--fix-checksum")
        self.expect(7, *words, says="add --drop-bad-extensions --force")
        self.assertEqual(self.socket.seen.write_cycles, 0)

    def test_an_edit_leaves_the_blocks_that_could_not_be_read_as_they_are(self):
        self.expect(0, "edit", "--product", 5, says="stays as it is")
        self.assertEqual(self.socket.memory, summed(patched(self.LONG, 10, 5, 0)) + self.LONG[128:])
