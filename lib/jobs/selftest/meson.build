# SPDX-License-Identifier: MIT
library_sources += files(
  'checks.c',
  'geometry.c',
  'modes.c',
  'selftest.c',
  'wires.c',
)
