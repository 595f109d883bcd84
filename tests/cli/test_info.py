# SPDX-License-Identifier: MIT
"""info."""

import re

from edids import BAD_CHECKSUM, SAMPLE, edid, numbered
from rig import CORPUS, RigTest, needs, needs_corpus
from sampling import sample


class Info(RigTest):
    def test_info_gives_the_identity_of_a_file_and_the_faults_of_a_part(self):
        result = self.expect(
            0, "info", self.rig.file(numbered(edid(1, 2), 0xFFFFFFFE)), "--json"
        ).json
        self.assertEqual(
            (result["name"], result["serial"], result["blocks"], result["findings"]),
            ("Panel 1", 0xFFFFFFFE, ["base", "CTA-861"], []),
        )
        self.assertEqual(result["preferred_mode"]["width"], 1280)
        self.rig.socket(contents=BAD_CHECKSUM)
        self.assertIn(b"block 0 has a bad checksum", self.expect(1, "info", "-d", 1).out)

    def decoded(self, data):
        # edid-decode wants a header, and the base block is all that is compared.
        text = self.rig.tool("edid-decode", "-s", self.rig.file(SAMPLE[:8] + data[8:128])).decode(
            "latin-1"
        )

        def field(pattern, kind=str):
            match = re.search(pattern, text)
            return match and kind(match[1])

        return {
            "maker": field(r"Manufacturer: (...)"),
            "product": field(r"Model: (\d+)", int),
            "serial": field(r"  Serial Number: (\d+)", int) or 0,
            "year": field(r"(?:Made in: (?:week \d+ of )?|Model year: )(\d+)", int),
            "week": field(r"Made in: week (\d+)", int),
            "version": field(r"Revision: (\S+)"),
            "name": field(r"Display Product Name: '(.*)'") or None,
            "serial_text": field(r"Product Serial Number: '(.*)'") or None,
        }

    @needs_corpus
    @needs("edid-decode")
    def test_identity_agrees_with_edid_decode(self):
        for path in sample(sorted((CORPUS / "bin").glob("*.bin")), 16):
            with self.subTest(path.name):
                outcome = self.rig.run("info", path, "--json")
                is_faulty = path.name.startswith(("broken", "made"))
                self.assertIn(outcome.code, (0, 1) if path.name.startswith("odd") else (is_faulty,))
                if outcome.json["contents"] != "edid":
                    self.assertIn("repeat", path.name)
                    continue
                expected = self.decoded(path.read_bytes())
                self.assertEqual({key: outcome.json[key] for key in expected}, expected)
