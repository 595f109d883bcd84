# SPDX-License-Identifier: MIT
"""The library's hints are for any caller, and the command puts its own options into them."""

import re

from edids import SAMPLE
from rig import PROJECT, RigTest

COMMENT_OR_CHARACTER = r"/\*.*?\*/|'(?:[^'\\]|\\.)'"
STRING = r'"(?:[^"\\]|\\.)*"'


def strings_in(path):
    """Adjacent literals are joined, as the compiler joins them."""
    runs = re.findall(rf"{COMMENT_OR_CHARACTER}|((?:{STRING}\s*)+)", path.read_text(), re.S)
    return ["".join(piece[1:-1] for piece in re.findall(STRING, run)) for run in runs if run]


def library_strings():
    return [text for path in (PROJECT / "lib").rglob("*.[ch]") for text in strings_in(path)]


class Hints(RigTest):
    def test_no_text_in_the_library_names_an_option_or_a_command(self):
        commands = [path.stem for path in (PROJECT / "cli/commands").glob("*.c")]
        pattern = rf"(?:^|[ '(]|\\n)(?:--[a-z]|-[dpofyq]\b|ddcprog (?:{'|'.join(commands)})\b)"
        self.assertEqual([text for text in library_strings() if re.search(pattern, text)], [])

    def test_the_library_still_has_every_phrase_that_the_command_replaces(self):
        phrases = strings_in(PROJECT / "cli/base/hints.c")[1::2]
        library = "\n".join(library_strings())
        self.assertIn("force the job", phrases)
        self.assertEqual([phrase for phrase in phrases if phrase not in library], [])

    def test_the_command_names_its_options_in_a_hint_of_the_library(self):
        self.rig.socket(contents=bytes(range(64, 192)))
        hint = self.expect(7, "write", self.rig.file(SAMPLE), "-d", 1, "--json").json["hint"]
        for words in ("'ddcprog read'", "with -p", "--force"):
            self.assertIn(words, hint)
