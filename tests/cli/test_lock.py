# SPDX-License-Identifier: MIT
"""Locking, and the question that comes before it."""

import os
import pty

from edids import SAMPLE, edid, patched
from rig import FUSED, SIZES, Outcome, RigTest


class Locking(RigTest):
    def test_a_locked_part_refuses_the_next_write(self):
        for part in FUSED:
            for answer in ("ack", "busy", "nack"):
                with self.subTest(part=part, answer=answer):
                    socket = self.rig.socket(part=part, wp="low", protected=answer)
                    result = self.expect(
                        0, "write", self.rig.file(SAMPLE), "-d", 1, "--lock", "--json"
                    )
                    self.assertEqual(result.json["lock"], "proved")
                    self.expect(4, "write", self.rig.file(edid(1)), "-d", 1)
                    self.assertEqual((socket.memory[:128], socket.seen.fuse), (SAMPLE, 1))

    def test_wp_high_or_open_is_exit_8_with_the_byte_put_back(self):
        for options in ({"wp": "high"}, {"wp": "open"}, {"vclk": "vsync"}):
            socket = self.rig.socket(contents=SAMPLE, **options)
            self.expect(8, "lock", "-d", 1, says="WP is high or open")
            self.assertEqual((socket.memory, socket.seen.fuse), (SAMPLE, 1))

    def test_fuse_only_skips_the_proof(self):
        socket = self.rig.socket(contents=SAMPLE)
        self.assertEqual(
            self.expect(0, "lock", "-d", 1, "--fuse-only", "--json").json["lock"], "fuse-only"
        )
        self.assertEqual((socket.seen.fuse, socket.memory), (1, SAMPLE))

    def test_a_glitch_cannot_lose_the_write_to_7fh(self):
        for flags in ((), ("--fuse-only",)):
            for transfer in range(1, 8):
                for seed in range(4):
                    socket = self.rig.socket(
                        contents=SAMPLE, vclk=None, wp="low", glitch=transfer, seed=seed
                    )
                    self.expect(0, "lock", "-d", socket.gpio("vclk"), *flags)
                    self.assertEqual(socket.seen.fuse, 1)

    def test_fuse_only_fails_on_a_write_protected_part(self):
        socket = self.rig.socket(contents=SAMPLE, vclk="low")
        self.expect(4, "lock", "-d", 1, "--fuse-only")
        self.assertEqual(socket.seen.fuse, 0)

    def test_a_refusal_without_a_vclk_line_is_not_called_a_lock(self):
        socket = self.rig.socket(contents=SAMPLE, vclk="low")
        result = self.expect(0, "lock", "-d", 1, "--json", "-q", says="fuse still clear")
        self.assertEqual((result.json["lock"], socket.seen.fuse), ("refusing", 0))

    def test_require_proof_fails_a_part_that_only_refuses_writes(self):
        for words in (("lock",), ("write", self.rig.file(SAMPLE), "--lock")):
            command = (*words, "--require-proof", "-d", 1, "--json")
            socket = self.rig.socket(contents=SAMPLE, vclk="low", wp="low")
            said = self.expect(4, *command).json
            self.assertEqual(
                (said["lock"], said["cause"], socket.seen.fuse), ("refusing", "unproved", 0)
            )
            socket.configure(wp="low")
            self.assertEqual(
                (self.expect(0, *command).json["lock"], socket.seen.fuse), ("proved", 1)
            )

    def test_require_proof_fails_a_unit_that_only_refuses_writes(self):
        self.rig.socket(contents=SAMPLE, vclk="low", wp="low")
        words = ("batch", self.rig.file(SAMPLE), "--once", "--lock", "--rework", "-d", 1, "--json")
        self.assertEqual(self.expect(0, *words, "--ledger", "a").json_lines[0]["lock"], "refusing")
        unit = self.expect(1, *words, "--ledger", "b", "--require-proof").json_lines[0]
        self.assertEqual((unit["result"], unit["cause"]), ("failed", "unproved"))

    def test_require_proof_is_refused_where_no_proof_would_be_made(self):
        socket, image = self.rig.socket(), self.rig.file(SAMPLE)
        for words in (
            ("write", image),
            ("lock", "--fuse-only"),
            ("batch", image, "--once", "--ledger", "l"),
        ):
            self.expect(2, *words, "--require-proof", "-d", 1, says="proof")
        self.assertEqual(socket.seen.write_cycles, 0)

    def test_an_erase_says_when_it_sets_the_fuse(self):
        for part, contents, naming, is_said in (
            ("24LCS21A", SAMPLE, (), True),
            ("24LCS21A", SAMPLE, ("-p", "24LCS21A"), True),
            ("24LCS21A", patched(SAMPLE, 127, 255), (), False),
            ("24C02", SAMPLE, ("-p", "24C02"), False),
        ):
            socket = self.rig.socket(part=part, contents=contents)
            said = self.expect(0, "erase", "-q", "-d", 1, *naming).err
            self.assertEqual(("sets the fuse" in said, socket.seen.fuse), (is_said, is_said))

    def test_a_wp_line_is_lowered_and_a_note_says_that_this_does_not_last(self):
        socket = self.rig.socket(contents=SAMPLE, vclk=None, wp=None)
        self.expect(
            0, "lock", "-d", "1" + socket.lines("vclk", "wp"), "-p", "24LCS21", says="outlast"
        )
        self.assertEqual(socket.seen.fuse, 1)

    def test_only_a_valid_edid_is_locked(self):
        for contents in (b"", patched(SAMPLE, 40, 7)):
            socket = self.rig.socket(contents=contents, wp="low")
            self.expect(7, "lock", "-d", 1, says="valid EDID")
            self.assertEqual(socket.seen.fuse, 0)
            self.expect(0, "lock", "-d", 1, "--force")
            self.assertEqual(socket.seen.fuse, 1)

    def test_a_part_with_no_fuse_says_what_to_do(self):
        for part in set(SIZES) - set(FUSED):
            socket = self.rig.socket(part=part, contents=SAMPLE)
            self.expect(7, "lock", "-d", 1, "-p", part, "--force", says="to protect it")
            self.assertEqual(socket.seen.write_cycles, 0)


class Asking(RigTest):
    def answer(self, reply, *words):
        keyboard, terminal = pty.openpty()
        os.write(keyboard, reply)
        outcome = Outcome(self.rig.start(*words, "-d", 1, stdin=terminal))
        os.close(keyboard)
        os.close(terminal)
        return outcome

    def test_the_question_warns_of_the_fuse_even_on_a_blank_part(self):
        socket = self.rig.socket()
        for reply in (b"n\n", b"\n", b"\x04"):
            outcome = self.answer(reply, "write", self.rig.file(SAMPLE))
            self.assertIn("sets the fuse for ever", outcome.err)
            self.assertEqual((outcome.code, socket.seen.write_cycles), (7, 0))
        self.assertEqual(self.answer(b"y\n", "write", "image.bin").code, 0)
        self.assertEqual(socket.memory, SAMPLE)

    def test_a_write_that_leaves_7fh_alone_gets_no_warning_of_the_fuse(self):
        self.rig.socket(contents=SAMPLE)
        outcome = self.answer(b"yes\n", "write", self.rig.file(b"\1\2"), "--offset", 30)
        self.assertEqual(
            (outcome.code, "[y/N]" in outcome.err, "7Fh" in outcome.err), (0, True, False)
        )

    def test_yes_skips_the_question(self):
        self.rig.socket(contents=SAMPLE, wp="low")
        outcome = self.answer(b"n\n", "lock", "-y")
        self.assertEqual((outcome.code, "[y/N]" in outcome.err), (0, False))
