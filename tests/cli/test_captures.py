# SPDX-License-Identifier: MIT
"""The model against real parts: it gets the master's edges, and must answer as they did.

Every acknowledge is predicted. A byte is predicted if its cell was written or read earlier in the
replay; the first read of any other cell only teaches the test what the part held. The counts
in each test say how many answers were of which kind; all but `learnt` were predicted.
"""

import functools
import subprocess
import unittest
from collections import Counter

from capture import Capture, number
from rig import BUILD, PROJECT, WRAPPER

CAPTURES = PROJECT.parent / "shared" / "captures"
PAUSE_NS = 10**9

# The write cycles are fitted: each lies between the longest silence and the earliest answer.
# The 24AA025UID's upper half is protected for good, as a high WP pin does it on a 24C02C.
UID = "size=256 page=16 twr=3600us wp=high wp-half=yes"
M24C02 = "size=256 page=16 twr=3300us"
AA16 = "size=2048 page=16 selects-block=1"
LC64 = "size=4096 page=16 address-bytes=2"  # half of its size, which is the most that fits
MONITOR = "size=256 page=8"

WIRING = {
    "st_m24c02_powerup_and_reset": {"channels": ("SCL", "SDA", "WP")},
    "microsoft-wireless-optical-mouse-init": {"channels": ("0", "1")},
    "amfpga-cpld-board-fx2-init": {"strap": 1},
}
ST, MOUSE, FPGA = WIRING
ACER = "acer_al711_on_dp_dm_hdmi_vga"
PAGE_WRAP = "24aa025uid_seqrndread17_pagewrite17_seqrndread17"
POLLING = "24aa025uid_seqrndread128_bytewrite128_seqrndread128_1ms_delay"
FILL_THEN_READ = ("24aa025uid_bytewrite256_6ms_delay", "24aa025uid_seqrndread256")


@functools.cache
def load(name):
    return Capture(CAPTURES / f"{name}.sr", **WIRING.get(name, {}))


def levels_from(model, captures):
    lines, start = [], PAUSE_NS
    for capture in captures:
        lines += [f"{start + time} {letter}\n" for time, letter in capture.edges]
        start += capture.edges[-1][0] + PAUSE_NS
    command = [*WRAPPER, BUILD / "tests/captures/replay", *model.split()]
    output = subprocess.run(
        command, input="".join(lines), stdout=subprocess.PIPE, text=True, check=True
    )
    return map(int, output.stdout)


def replay(model, *names):
    """Counts the answers by kind, and describes the wrong ones. Several captures go to one chip."""
    captures = [load(name) for name in names]
    levels = levels_from(model, captures)
    counts, wrong, held = Counter(), [], {}
    for answer in (answer for capture in captures for answer in capture.answers):
        digits = [next(levels) for _ in answer.bits]
        low, complement, high = (number([d >> chip & 1 for d in digits]) for chip in range(3))
        real, kind = number(answer.bits), answer.kind
        if kind == "byte" and len(digits) < 8:
            continue  # the master broke it off
        if kind == "ack" and real:
            kind = "nack"
        elif kind == "byte" and low != complement and (high, low) not in held:
            kind, held[high, low] = "learnt", real
        predicted = low if low == complement else held.get((high, low))
        counts[kind] += 1
        if predicted != real:
            wrong.append(f"{kind} at {answer.time} ns: the part {real:#x}, the model {predicted}")
    return counts, wrong


@unittest.skipUnless(CAPTURES.is_dir(), "the captures of real parts are absent")
class Captures(unittest.TestCase):
    def agrees(self, model, *names):
        counts, wrong = replay(model, *names)
        self.assertEqual(wrong[:3], [], names)
        return counts

    def each_agrees(self, model, pattern):
        names = [path.stem for path in sorted(CAPTURES.glob(pattern))]
        return sum((self.agrees(model, name) for name in names), Counter())

    def test_the_model_answers_as_a_real_24aa025uid_did(self):
        counts = self.each_agrees(UID, "24aa025uid_*.sr")
        self.assertEqual(counts, Counter(ack=4360, nack=224, byte=906, learnt=1418))

    def test_24aa025uid_keeps_its_upper_half(self):
        """The second capture reads 00h-7Fh as the first wrote them, so it is taken to follow."""
        counts = self.agrees(UID, *FILL_THEN_READ)
        self.assertEqual(counts, Counter(ack=771, byte=128, learnt=128))

    def test_the_model_answers_as_a_real_m24c02_did(self):
        self.assertEqual(self.agrees(M24C02, ST), Counter(ack=19, nack=1, learnt=48))

    def test_the_model_answers_as_a_real_24aa16_did(self):
        """The predicted byte is read once in its own block, and once by running on into that."""
        self.assertEqual(self.agrees(AA16, MOUSE), Counter(ack=12, byte=1, learnt=1691))

    def test_the_model_answers_as_a_real_24lc64_did(self):
        """It reads only FFh, so one address byte is not refuted, but predicts nothing."""
        self.assertEqual(self.agrees(LC64, FPGA), Counter(ack=5, nack=1, byte=1, learnt=1))
        self.assertEqual(self.agrees(f"{LC64} address-bytes=1 size=256", FPGA)["byte"], 0)

    def test_the_model_answers_as_real_monitors_did(self):
        counts = self.each_agrees(MONITOR, "samsung_*.sr")
        self.assertEqual(counts, Counter(ack=18, byte=2, learnt=384))

    def test_the_model_explains_a_monitor_that_ignores_the_first_transfer(self):
        """What answers there is unknown, but a part that misses its first START would do so."""
        counts = self.agrees(f"{MONITOR} dual-mode=1 miss-start=yes", ACER)
        self.assertEqual(counts, Counter(ack=6, nack=1, silence=23, learnt=256))

    def test_a_wrong_model_disagrees_with_the_captures(self):
        for model, *names in (
            (f"{UID} page=8", PAGE_WRAP),
            (f"{UID} address-bytes=2", PAGE_WRAP),
            (f"{UID} twr=3ms", POLLING),
            (f"{UID} twr=5ms", POLLING),
            (f"{UID} wp=low", *FILL_THEN_READ),
            (f"{M24C02} twr=2ms", ST),
            (f"{M24C02} wp=high", ST),
            (f"{AA16} selects-block=0", MOUSE),
            (f"{MONITOR} size=128 dual-mode=1 miss-start=yes", ACER),
            (MONITOR, ACER),
        ):
            with self.subTest(model):
                self.assertTrue(replay(model, *names)[1])
