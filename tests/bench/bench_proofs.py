# SPDX-License-Identifier: MIT
"""How often repair --like proves a wrong result, on real monitors. DDCPROG_SEED sets the seed."""

from __future__ import annotations

import os

from proof_trial import SISTERS, across_blocks, flipped, scattered, trial, wiped
from rig import Rig

ROUNDS = 40
DAMAGES = {
    "1 to 3 bytes": scattered,
    "a wiped run": wiped,
    "1 to 3 bits": flipped,
    "across blocks": across_blocks,
}


def bench(rig: Rig) -> None:
    if not SISTERS.exists():
        print(f"the trial of proofs is skipped: there is no {SISTERS}")
        return
    seed = int(os.environ.get("DDCPROG_SEED", 2000))
    print(f"repair --like, seed {seed} (goal: at most 1 wrong in 1000 proofs)")
    for name, damage in DAMAGES.items():
        for references, score in trial(damage, seed, ROUNDS).items():
            proofs = score.right + score.wrong
            print(
                f"  {name}, {references}: {score.cases} cases, "
                f"{score.right / score.cases:.1%} repaired; "
                f"{score.wrong} wrong in {proofs} proofs, {1000 * score.wrong / proofs:.2f} in 1000"
                f"; a wrong byte written in {1000 * score.harmful / proofs:.2f} in 1000"
            )
