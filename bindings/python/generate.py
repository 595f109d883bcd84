# SPDX-License-Identifier: MIT
"""Usage: generate.py HEADER OUTPUT

Writes the C source of the extension module. cffi reads the declarations from the public header
itself, and the compiler then checks every layout and prototype against that header.
"""

import re
import sys
from pathlib import Path

import cffi  # type: ignore

EXTRA_DECLARATIONS = """
extern "Python" {
    void on_progress(void *, enum ddcprog_phase, size_t, size_t);
    enum ddcprog_status on_before_write(void *, const struct ddcprog_plan *);
    enum ddcprog_status on_before_fuse(void *);
    int on_transfer(void *, const struct ddcprog_message *, size_t);
    int on_set_pin(void *, enum ddcprog_pin, bool);
    int on_get_pin(void *, enum ddcprog_pin);
}
void progress_if_wanted(void *, enum ddcprog_phase, size_t, size_t);
struct sigaction { ...; };
int sigaction(int, const struct sigaction *, struct sigaction *);
"""

SOURCE = """
#include <ddcprog.h>
#include <signal.h>

static void on_progress(void *, enum ddcprog_phase, size_t, size_t);

/* A call into Python waits for the GIL, which would slow every job beside a busy thread. */
static void progress_if_wanted(void *is_wanted, enum ddcprog_phase phase, size_t done, size_t total)
{
    if (*(bool *)is_wanted)
        on_progress(NULL, phase, done, total);
}
"""


def declarations(header: str) -> str:
    """The header without the preprocessor's lines, which cffi cannot read."""
    constants = re.findall(r"^#define (DDCPROG_\w+) ", header, re.MULTILINE)
    header = re.sub(r"#ifdef __cplusplus.*?#endif", "", header, flags=re.DOTALL)
    header = re.sub(r"^#(.*\\\n)*.*", "", header, flags=re.MULTILINE)
    header = re.sub(r"\[DDCPROG_.*?\]", "[...]", header)  # the compiler supplies the length
    return header + "".join(f"#define {name} ...\n" for name in constants)


def main(header: str, output: str) -> None:
    ffi = cffi.FFI()
    ffi.cdef(declarations(Path(header).read_text()) + EXTRA_DECLARATIONS)
    ffi.set_source("ddcprog._libddcprog", SOURCE)
    ffi.emit_c_code(output)


if __name__ == "__main__":
    main(*sys.argv[1:])
