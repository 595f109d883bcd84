# SPDX-License-Identifier: MIT
"""Units whose --on-unit command failed, or never ended."""

import json
import signal

from edids import SAMPLE
from rig import native_only
from stations import COUNTER, StationTest, fields

COLLECT = ("--on-unit", "cat >>sent")
# It ends only when the line does.
STALL = ("--on-unit", "while [ $PPID != 1 ] && kill -0 $PPID; do sleep 0.05; done")


@native_only
class Resend(StationTest):
    def sent(self):
        return list(map(json.loads, (self.rig.root / "sent").read_text().splitlines()))

    def test_units_left_by_a_kill_are_reported_until_they_are_sent_once(self):
        running = self.follow(*self.words(self.sockets(2), *COUNTER, *STALL))
        reports = sorted([running.unit(), running.unit()], key=lambda report: report["unit"])
        running.stop(signal.SIGKILL)
        words = self.words(self.sockets(1), *COUNTER, "--once")
        said = self.expect(0, *(word for word in words if word != "--json")).err
        self.assertIn("2 units are undelivered", said)
        self.assertIn("2 undelivered, for --resend", said)
        self.assertEqual(self.summary()["undelivered"], 2)
        self.assertIn(b"2  undelivered", self.expect(0, "log", "ledger", "--summary").out)
        for _ in range(2):
            words = self.words(self.sockets(1), *COUNTER, "--once", *COLLECT, "--resend")
            outcome = self.expect(0, *words)
            reports.append(outcome.json)
        self.assertNotIn("undelivered", outcome.err)
        self.assertEqual((self.sent(), self.summary()["undelivered"]), (reports, 0))

    def test_a_failed_unit_with_two_inputs_is_sent_as_it_was_reported_but_for_its_hints(self):
        self.rig.socket(1), self.rig.socket(2, stuck="0:0:1")
        job = "[job]\ntemplate = template\n[input A]\n[input B]\n[bay one]\nA = 1\nB = 2\n"
        self.rig.file(SAMPLE, "template")
        words = ("batch", "--job", self.rig.file(job, "job"), "--ledger", "ledger", "--json")
        report = self.expect(1, *words, *COUNTER, "--once", "--on-unit", "false").json
        self.once(0, self.sockets(1), *COUNTER, *COLLECT, "--resend")
        for item in (report, *report["inputs"]):
            item.update(hint=None, offset=None)
        self.assertEqual(self.sent()[0], report)

    def test_what_another_running_line_has_queued_is_left_to_it(self):
        running = self.follow(*self.words(self.sockets(1), *COUNTER, *STALL))
        running.unit()
        self.once(0, self.sockets(1, first=2), *COUNTER, *COLLECT, "--resend")
        self.assertEqual(fields(self.sent(), "serial"), [(2,)])

    def test_a_command_that_a_signal_ends_leaves_its_unit_undelivered(self):
        self.once(1, self.sockets(1), *COUNTER, "--on-unit", "kill -9 $$", says="signal 9")
        self.assertEqual(self.summary()["undelivered"], 1)

    def test_resend_needs_a_command(self):
        self.once(2, self.sockets(1), *COUNTER, "--resend", says="--resend needs --on-unit")
