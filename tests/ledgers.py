# SPDX-License-Identifier: MIT
"""Another program at work on the ledger."""

from __future__ import annotations

import subprocess
import sys
from typing import Any

from rig import Rig

READ_TRANSACTION = """
import sqlite3, sys
database = sqlite3.connect("ledger", isolation_level=None)
database.execute("BEGIN")
print(database.execute("SELECT count(*) FROM units").fetchone(), flush=True)
sys.stdin.read()
"""


def start_reader(rig: Rig, **how: Any) -> subprocess.Popen[bytes]:
    """Keeps a read transaction open until its standard input is closed.

    It is a process of its own, since a test that copies the ledger would drop its locks.
    """
    command = [sys.executable, "-c", READ_TRANSACTION]
    process = subprocess.Popen(
        command, cwd=rig.root, stdin=subprocess.PIPE, stdout=subprocess.PIPE, **how
    )
    assert process.stdout and process.stdout.readline()
    return process
