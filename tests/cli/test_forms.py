# SPDX-License-Identifier: MIT
"""EDIDs in other spellings than rows of hex, in branches or gzipped; and choosing among them."""

import base64
import gzip
import json
import random

from edids import SAMPLE, SPD, edid, patched, summed
from rig import CORPUS, IS_THOROUGH, RigTest, needs, needs_corpus
from sampling import sample
from spellings import sources, spellings, table

FIRST, SECOND = edid(1, 2), edid(2)


def elements(data, form="0x{:02x}"):
    return table(data, form, row="  {0},")


class FormTest(RigTest):
    def load(self, text, *words, code=0, says=""):
        return self.expect(code, "convert", self.rig.file(text, "dump"), *words, says=says).out

    def choose(self, text):
        return self.expect(2, "info", self.rig.file(text, "dump"), "--json").json

    def assert_picks(self, text, *expected):
        self.assertEqual(len(self.choose(text)["choices"]), len(expected))
        for pick, data in enumerate(expected, 1):
            self.assertEqual(self.load(text, "--pick", pick), data)


class Spellings(FormTest):
    def test_every_spelling_loads(self):
        """Choosing.test_every_spelling_is_found_in_one_file has them all in one file."""
        for name, text in sample(spellings(FIRST), 6):
            with self.subTest(name):
                self.assertEqual(self.load(text), FIRST)

    def test_raw_gives_no_fragment_of_a_list(self):
        texts = dict(spellings(FIRST))
        for name in texts if IS_THOROUGH else ("device tree", "sketch", "csv", "unpadded"):
            with self.subTest(name):
                self.assertEqual(self.load(texts[name], "--raw"), FIRST)

    def test_raw_never_takes_some_decimals_for_hex(self):
        data = bytes(range(20, 40)) + SECOND[20:]
        for width in (1, 4, 16):
            self.load(table(data, "{}", width), "--raw", code=2, says="not two-digit hex")
        self.assertEqual(
            self.load(f"2026-01-02 10:20:30\n\n{table(data, '{:02x}', joint=' ')}", "--raw"), data
        )

    def test_an_array_without_its_closing_brace_is_refused(self):
        self.load(f"char rom[] = {{\n{elements(FIRST[:128])}", code=2, says="no closing brace")

    def test_a_report_that_is_split_into_python_strings_loads(self):
        rows = table(FIRST, "{:02x}", joint="", row="    b'\\t\\t{0}\\n'")
        self.assertEqual(self.load(f"out = (\n    b'\\tEDID:\\n'\n{rows})\n"), FIRST)

    def test_a_damaged_edid_loads_for_repair(self):
        for number, offset in enumerate((0, 40, 140)):
            data = patched(FIRST, offset, 7)
            for name, text in sample(spellings(data), 21, 7 * number):
                with self.subTest(name):
                    self.assertEqual(self.load(text), data)

    def test_a_lost_line_is_never_made_up_from_what_follows(self):
        for name, text in sample(spellings(SECOND), 8):
            lines = text.splitlines(keepends=True)
            if len(lines) > 4:
                middle = len(lines) // 2
                del lines[middle : middle + 2]
                with self.subTest(name):
                    self.load("".join(lines) + "and 7 more\n" * 40, code=2, says="line ")

    def test_a_doubled_row_is_not_cut_off_at_the_end(self):
        for form, joint in (("{:02x}", ""), ("{:x}", " ")):
            rows = table(FIRST, form, joint=joint, row="[7.1] (II) modeset(0): {0}").splitlines(
                True
            )
            self.load("".join(rows[:10] + rows[9:]), code=2, says="272 bytes")

    def test_a_file_that_ends_within_a_number_is_refused(self):
        data = summed(patched(SECOND, 40, (SECOND[40] + SECOND[127] - 0xAB) & 255))
        for spell in (hex, str):
            text = ", ".join(map(spell, data))
            self.assertEqual(self.load(text), data)
            self.load(text[:-1].replace(", ", ",\n"), code=2, says="line ")

    def test_a_copy_that_a_log_cut_off_is_no_second_edid(self):
        log = table(FIRST, "{:02x}", joint=" ", row="[3.2] {0}")
        self.assertEqual(self.load(log + log[: log.index("\n", 500) + 8]), FIRST)

    def test_addresses_show_the_wrong_order_that_a_checksum_cannot(self):
        for form in ("rom[{1}] = 8'h{0:02x};", "write({1}, {0});"):
            lines = table(SECOND, form, 1).splitlines(keepends=True)
            lines[40], lines[41] = lines[41], lines[40]
            self.load("".join(lines), code=2, says="line 4")

    def test_words_in_the_wrong_order_are_not_taken_as_written(self):
        words = ", ".join(f"64'h{SECOND[at:at + 8][::-1].hex()}" for at in range(0, 128, 8))
        self.load(words, code=2, says="line 1")

    def test_a_leading_zero_is_settled_by_the_checksum(self):
        self.assertEqual(self.load(table(SECOND, "{:03}")), SECOND)
        self.load(table(patched(SECOND, 40, 7), "{:03}"), code=2, says="more than one way")

    def test_an_expression_is_refused(self):
        for element in ("1 + 2", "WEEK", "0x100", "1.5"):
            values = [*map(str, SECOND[:16]), element, *map(str, SECOND[17:])]
            self.load(f"rom = [{', '.join(values)}]\n", code=2, says="line 1")

    @needs("xxd", "hexdump", "od")
    def test_a_dump_that_lost_its_line_breaks_loads(self):
        data = SECOND[:126] + b"\1\0"
        data = summed(data) + summed(b"\x02\x03\x04".ljust(128, b"\0"))
        for tool in sample(("xxd", "xxd -g1", "hexdump -C", "od -x"), 2):
            lines = self.rig.tool(*tool.split(), self.rig.file(data)).decode().splitlines()
            with self.subTest(tool):
                self.assertEqual(self.load("I get " + " ".join(" ".join(lines).split())), data)
                self.assertEqual(self.load("Code:" + " ".join(lines)), data)
                self.load(" ".join(lines[:3] + lines[4:]), code=2, says="a row is missing")

    @needs_corpus
    def test_the_forms_in_public_reports_load(self):
        cases = CORPUS.parent / "cases"
        others = ("form-branches.txt", "form-before-after.txt", "form-no-edid.log")
        for path in sample(sorted(cases.glob("form-*")), 3):
            if path.name not in others:
                loaded = self.expect(0, "convert", path).out
                self.assertEqual(loaded, (cases / "unit.bin").read_bytes(), path.name)


class Branches(FormTest):
    def test_each_branch_is_a_pick(self):
        third = patched(edid(3), 40, 7)
        self.assert_picks(
            f"char rom[] = {{\n#if A\n{elements(FIRST)}#elif B\n{elements(SECOND)}"
            f"#else\n{elements(third)}#endif\n}};\n",
            FIRST,
            SECOND,
            third,
        )

    def test_branches_share_what_is_outside_them(self):
        other = summed(patched(SECOND, 32, 1, 2, 3))
        text = "rom = {\n"
        for start, end in ((0, 32), (32, 48), (48, 127), (127, 128)):
            one, two = elements(SECOND[start:end]), elements(other[start:end])
            text += one if one == two else f"#ifdef WIDE\n{one}#else\n{two}#endif\n"
        self.assert_picks(text + "};\n", SECOND, other)

    def test_a_repeated_condition_takes_the_same_branch(self):
        other = edid(4, 2)
        text = "".join(
            f"#if A\n{elements(FIRST[at:at + 128])}#else\n{elements(other[at:at + 128])}#endif\n"
            for at in (0, 128)
        )
        self.assert_picks(f"char rom[] = {{\n{text}}};\n", FIRST, other)

    def test_a_broken_branch_is_named(self):
        text = (
            f"char rom[] = {{\n#if A\n{elements(SAMPLE[:-1])}#else\n{elements(SECOND)}#endif\n}};"
        )
        result = self.choose(text)
        self.assertEqual([choice["pick"] for choice in result["choices"]], [2])
        self.assertIn("127 bytes", result["refused_choices"][0]["message"])


class Choosing(FormTest):
    def test_picks_show_line_size_and_validity(self):
        damaged = patched(FIRST, 40, 7)
        good, bad = (table(data, "{:02x}", joint=" ") for data in (FIRST, damaged))
        result = self.choose(f"before:\n{bad}\nafter:\n{good}\nagain:\n{good}")
        self.assertEqual(
            [
                [one[key] for key in ("line", "size", "sound", "copies")]
                for one in result["choices"]
            ],
            [[2, 256, False, 1], [20, 256, True, 2]],
        )
        self.assertIn("line 2, 256 bytes, invalid", result["hint"])
        self.assertIn("line 20, 256 bytes, valid", result["hint"])

    def test_every_spelling_is_found_in_one_file(self):
        names = list(dict(spellings(SAMPLE)))
        texts = [dict(spellings(edid(number))) for number in range(len(names))]
        text = "".join(f"The next one\n{texts[n][name]}\n" for n, name in enumerate(names))
        result = self.choose(text + f"EDID:\n{edid(99).hex()}\n")
        self.assertEqual(
            [choice["name"] for choice in result["choices"]],
            [f"Panel {number}" for number in (*range(len(names)), 99)],
        )
        self.assertEqual({(one["size"], one["sound"]) for one in result["choices"]}, {(128, True)})

    def test_a_list_that_lost_or_gained_an_early_line_is_listed(self):
        lines = table(SECOND, "{}", 1).splitlines(keepends=True)
        texts = ["".join(lines[:3] + lines[4:]), "".join(lines[:4] + lines[3:])]
        for _, text in sample(spellings(SECOND), 15):
            lines = text.splitlines(keepends=True)
            texts += ["".join(lines[:1] + lines[2:])] if len(lines) > 6 else []
        for text in texts:
            result = self.choose(f"{text}\nEDID:\n{FIRST.hex()}\n")
            self.assertEqual(len(result["choices"] + result.get("refused_choices", [])), 2, text)

    def test_a_list_without_its_start_is_listed_last(self):
        text = f"{table(SECOND[32:], '{}')}\nEDID:\n{FIRST.hex()}\n"
        self.assertEqual(self.load(text, "--pick", 1), FIRST)
        self.load(text, "--pick", 2, code=2, says="bytes before them are missing")

    def test_the_end_of_a_copy_is_no_second_edid(self):
        self.assertEqual(self.load(f"{table(SECOND[32:], '{}')}\nEDID:\n{SECOND.hex()}\n"), SECOND)

    def test_a_commented_list_with_a_damaged_header_is_listed(self):
        data = patched(SECOND, 0, *range(20, 28))
        self.assert_picks(table(data, "{}", 1, row="// {0},") + FIRST.hex(), data, FIRST)

    def test_the_padding_of_base64_joins_no_lines(self):
        text = f"{base64.b64encode(SECOND).decode()}\nchar rom[] = {{\n{elements(FIRST)}}};\n"
        self.assertEqual(len(self.choose(text)["choices"]), 2)

    def test_a_second_edid_in_a_binary_file_is_named(self):
        self.assertRegex(
            self.expect(1, "info", self.rig.file(SECOND + FIRST)).out,
            rb"another EDID\n.*--offset 128",
        )
        self.assertEqual(self.load(SECOND + FIRST, "--offset", 128), FIRST)

    def test_several_edids_on_one_line_are_listed(self):
        for spell in (bytes.hex, list, lambda data: base64.b64encode(data).decode()):
            self.assert_picks(json.dumps([spell(SECOND), spell(FIRST)]), SECOND, FIRST)

    def test_bad_edid_loads_from_a_kernel_log_but_not_from_the_registry(self):
        rows = table(SECOND, "{:02x}", joint=" ", row="[4.2] \t[00] GOOD {0}")
        self.assertEqual(self.load(f"[4.2] [drm:connector_bad_edid] invalid:\n{rows}"), SECOND)
        values = f'"BAD_EDID"=hex:{FIRST.hex(",")}\n"EDID"=hex:{SECOND.hex(",")}\n'
        self.assertEqual(self.load(values), SECOND)

    def test_hex_that_is_no_edid_is_not_offered(self):
        other = patched(SPD, 9, 2)
        text = "".join(
            "A device\n" + table(data, "{:02x}", joint=" ", row="{1:02x}: {0}")
            for data in (SPD, other)
        )
        self.load(text, code=2, says="no EDID in it")
        self.assertEqual(self.load(text, "--raw", "--pick", 2), other)
        self.assertEqual(self.load(text + table(SECOND, "{}")), SECOND)

    def test_raw_contents_stay_whole_around_an_edid(self):
        data = SPD[:40] + SECOND
        for form in ("c", "ihex"):
            self.assertEqual(self.load(self.load(data, "--raw", "-f", form), "--raw"), data)
        rows = table(data, "{:02x}", joint=" ", row="{1:04x}: {0}")
        self.assertEqual(self.load(rows, "--raw"), data)

    def test_hex_inside_a_decoding_is_no_second_edid(self):
        rows = table(SECOND, "{:02x}", joint=" ")
        shown = table(FIRST, "{:02x}", joint=" ", row="  {0} '................'")
        self.assertEqual(self.load(f"{rows}\nBlock 1, Unknown:\n{shown}"), SECOND)

    def test_a_header_in_source_code_is_no_second_edid(self):
        text = "const header = [0, 255, 255, 255, 255, 255, 255, 0];\nconst sizes = [\n"
        self.assertEqual(self.load(f"{text}{elements(SPD, '{}')}];\n{SECOND.hex()}\n"), SECOND)


def picture(seed, size):
    """Runs of set and clear pixels, among them the bytes of a header and of two descriptors."""
    rng = random.Random(seed)
    bits = "".join("0" * rng.randint(1, 40) + "1" * rng.randint(1, 12) for _ in range(size))
    data = int(bits[: 8 * size], 2).to_bytes(size, "big")
    for at in (rng.randrange(24, size - 200), size - 128):
        data = patched(data, at, *SAMPLE[:8])
    return patched(patched(data, size - 170, 0, 0, 0, 0xFC, 0), size - 152, 0, 0, 0, 0xFE, 0)


class Neighbours(FormTest):
    def test_a_picture_beside_an_edid_needs_no_pick(self):
        rom = f"char rom[] = {{\n{elements(FIRST)}}};\n"
        for seed, name in enumerate(sample(dict(sources(SAMPLE)), 4, 2)):
            for size in (600, 601, 640):
                logo = dict(sources(picture(seed, size)))[name]
                with self.subTest(f"{name}, {size} bytes"):
                    self.assertEqual(self.load(f"{logo}\nThe next one\n{rom}"), FIRST)

    def test_a_picture_that_begins_with_a_header_needs_no_pick(self):
        data = picture(1, 640)[-128:] + bytes(384)
        rows = table(data, "{:02x}", joint=" ")
        for logo in (f"char logo[] = {{\n{elements(data)}}};\n", f"Logo\n{rows}"):
            self.assertEqual(self.load(f"{logo}\nEDID:\n{SECOND.hex()}\n"), SECOND)
            self.assertEqual(self.load(logo, "--raw"), data)

    def test_noise_after_a_header_is_listed_if_it_is_called_an_edid_or_logged(self):
        data = picture(1, 640)[-128:]
        for read in (
            f"char edid[] = {{\n{elements(data)}}};\n",
            f"EDID:\n{data.hex()}\n",
            table(data, "{:02x}", joint=" ", row="[4.2] raw: {0}"),
        ):
            self.assert_picks(f"{read}\nEDID:\n{SECOND.hex()}\n", data, SECOND)

    def test_a_glyph_that_looks_like_a_header_needs_no_pick(self):
        font = f"char font[][8] = {{ {{{elements(SAMPLE[:8])}}}, {{{elements(bytes(8))}}} }};\n"
        self.assertEqual(self.load(font + SECOND.hex()), SECOND)

    def test_a_list_with_nothing_after_its_header_is_still_listed(self):
        blank = SAMPLE[:8].ljust(128, b"\xff")
        self.assert_picks(f"rom = {list(blank)}\nEDID:\n{SECOND.hex()}\n", blank, SECOND)

    def test_a_whole_read_straight_after_a_short_one_is_offered(self):
        capture = table(FIRST[:70] + SECOND, "{:02x}", joint=" ")
        self.assertEqual(self.load(capture, "--pick", 2), SECOND)

    def test_a_long_log_of_other_hex_needs_no_pick(self):
        log = "".join(
            f"[{n}.5] {'ghijk'[n % 5]}: {bytes(range(n, n + 28)).hex(' ')} 00 ff ff ff ff ff\n"
            for n in range(2, 202)
        )
        for text in sample((f"EDID:\n{SECOND.hex()}\n", f"rom = {list(SECOND)}\n"), 2, 1):
            self.assertEqual(self.load(log * 80 + text), SECOND)

    def test_an_overlong_line_of_hex_does_not_spoil_the_next_dump(self):
        self.assertEqual(self.load("12 34 " * 30000 + f"\nEDID:\n{SECOND.hex()}\n"), SECOND)

    def test_any_number_of_different_reads_is_listed(self):
        reads = [patched(SECOND, 40, n % 256, n // 256 + 1) for n in range(700)]
        log = "".join(f"EDID:\n{data.hex()}\n" for data in reads + reads[-2:])
        choices = self.choose(log)["choices"]
        self.assertEqual([one["copies"] for one in choices], [1] * 698 + [2, 2])
        self.assertEqual(self.load(log, "--pick", 699), reads[698])

    def test_dumps_that_outgrow_their_file_are_refused(self):
        text = "".join(f"EDID:\n0000000 {n:04x}{' 0000' * 7}\n*\n0008000\n" for n in range(400))
        self.load(text, code=2, says="different dumps")


class Gzip(FormTest):
    TEXT = table(FIRST, "{:02x}", joint=" ").encode()

    def test_gzip_members_and_padding_load(self):
        members = gzip.compress(self.TEXT[:99]) + gzip.compress(self.TEXT[99:])
        for packed in (gzip.compress(FIRST), members, members + bytes(512)):
            self.assertEqual(self.load(packed), FIRST)
        self.assertEqual(self.expect(0, "convert", "-", feed=members).out, FIRST)

    def test_damaged_gzip_is_refused(self):
        packed = gzip.compress(self.TEXT)
        for data, says in (
            (packed[:-1], "cut short"),
            (packed + packed[:40], "cut short"),
            (patched(packed, len(packed) - 8, packed[-8] ^ 1), "damaged"),
            (packed + b"more text", "damaged"),
            (gzip.compress(b""), "empty"),
            (gzip.compress(packed), "twice"),
        ):
            self.load(data, code=2, says=says)

    def test_the_limit_is_on_what_is_unpacked(self):
        full = gzip.compress(self.TEXT.ljust(16 << 20, b"\n"), 1)
        self.assertEqual(self.load(full), FIRST)
        for data in (full + gzip.compress(b"\n"), gzip.compress(bytes(1 << 20)) * 4096):
            self.load(data, code=2, says="16 MiB once unpacked")
