# SPDX-License-Identifier: MIT
"""A small, fixed choice from the fault sweep, and from the histories."""

import contextlib
import io
import unittest

from histories.play import play, play_many
from rig import IS_THOROUGH, WRAPPER
from sweep import sweep


class Sweep(unittest.TestCase):
    def test_no_fault_at_any_transfer_breaks_a_promise(self):
        runs = 2000 if IS_THOROUGH else 40
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            tally = sweep(runs, seed=7)
        self.assertNotIn("FAILED", tally, printed.getvalue())
        self.assertEqual(sum(tally.values()), runs)
        self.assertIn("exit -9", tally)

    def test_every_claim_in_a_history_is_true(self):
        commands = 5000 if IS_THOROUGH else 50 if WRAPPER else 150
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            tally = play_many(commands, first_seed=1)
        self.assertEqual((printed.getvalue(), sum(tally.values())), ("", commands))

    def test_noise_behind_an_adapter_that_garbles_does_not_reach_a_backup(self):
        self.assertEqual(play(12242732)[1], [])
