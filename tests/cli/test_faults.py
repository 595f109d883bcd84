# SPDX-License-Identifier: MIT
"""A small, fixed choice from the fault sweep."""

import contextlib
import io
import unittest

from rig import WRAPPER
from sweep import sweep


class Sweep(unittest.TestCase):
    def test_every_promise_holds(self):
        runs = 80 if WRAPPER else 800
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            tally = sweep(runs, seed=7)
        self.assertNotIn("FAILED", tally, printed.getvalue())
        self.assertEqual(sum(tally.values()), runs)
        self.assertIn("exit -9", tally)
