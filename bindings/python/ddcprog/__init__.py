# SPDX-License-Identifier: MIT
"""Reads, writes, verifies and locks the EEPROMs that identify monitors.

    image = ddcprog.Image.load("panel.bin")
    with ddcprog.Socket("1,vclk=GPIO17", part="24LCS21A") as socket:
        result = socket.write(image.edit(serial=1042), lock=True)

A failure raises ddcprog.Error, and an argument of the wrong type TypeError.
"""

from ._adapter import Adapter, Message
from ._convert import text
from ._error import Error, Finding
from ._image import Image
from ._libddcprog import lib
from ._result import Check, Plan, Result
from ._socket import Socket
from ._tables import Bus, Part, buses, parts

__version__ = text(lib.ddcprog_version())
__all__ = [
    "Adapter",
    "Bus",
    "Check",
    "Error",
    "Finding",
    "Image",
    "Message",
    "Part",
    "Plan",
    "Result",
    "Socket",
    "buses",
    "parts",
]

# A traceback then shows ddcprog.Error, without the private module between.
Error.__module__ = __name__
del lib, text
