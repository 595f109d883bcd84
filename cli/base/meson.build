# SPDX-License-Identifier: MIT
cli_sources += files(
  'files.c',
  'hints.c',
  'problem.c',
  'text.c',
)
