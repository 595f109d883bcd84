# SPDX-License-Identifier: MIT
serial_sources += files(
  'hints.c',
  'problem.c',
)
cli_sources += files(
  'files.c',
  'text.c',
)
